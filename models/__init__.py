"""The independent formulations. None of them may import the greedy or another model."""
