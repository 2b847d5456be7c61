"""A linear program that a model returns unsolved: solving it, and judging it exactly."""
