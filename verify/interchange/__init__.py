"""Files for and from a solver outside Python."""
