"""Models on trial, ours and a user's: choosing, loading and hosting them, and what they return."""
