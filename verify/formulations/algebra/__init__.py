"""Exact answers about any linear program. Nothing here knows of rounding or of fares."""
