"""A linear program that a model returns unsolved: solving it, and judging it exactly.

solving/     hands it to a solver, and copies it as the plain data of linear.py
reading/     takes its doubles for the numbers that were meant, where that is plain
algebra/     answers exact questions about any linear program
ruling/      asks whether every optimum is an optimal plan, and whether rounding excuses a fault
explaining/  puts that into words, and finds the cause of a wrong answer

exact_check.py runs the last four, and docs/formulations.md has the method.
"""
