"""A contestant's program: building it, running it within limits, and saying why it fails."""
