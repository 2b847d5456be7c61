"""What a user can ask for: solve, compare, the suite, the survey, and following up a failure."""
