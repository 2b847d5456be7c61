"""Taking a formulation's doubles for the numbers that were meant, where that is plain."""
