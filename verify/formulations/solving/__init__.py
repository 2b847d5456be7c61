"""Solving what a model returned, and copying it as plain data."""
