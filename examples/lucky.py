"""A wrong formulation whose answer may be right by luck. docs/formulations.md works through it."""

import pulp


def plan(case):
    """The mistake: each card costs its number of stops, and not its fare."""
    problem = pulp.LpProblem("lucky")
    x = {(i, j): problem.add_variable(f"x_{i}_{j}", lowBound=0) for i, j in case.pairs()}
    problem += pulp.lpSum((j - i) * x[i, j] for i, j in x)
    for entry, issued in case.entries.items():
        problem += pulp.lpSum(x[i, j] for i, j in x if i == entry) == issued
    for exit, taken in case.exits.items():
        problem += pulp.lpSum(x[i, j] for i, j in x if j == exit) == taken
    return problem
