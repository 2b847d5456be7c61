"""Results laid out for people and for other tools. A new output format goes here."""
