"""Putting a ruling into words, and finding whose fault a wrong answer is."""
