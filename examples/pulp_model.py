"""Your own PuLP model: the textbook LP. It is returned unsolved, so that any solver can have it."""

import pulp

from solver import Solution


def plan(case):
    return formulate(case, [(i, j) for i in case.entries for j in case.exits if i <= j])


def mistaken(case):
    """It forgets that a card can be handed in at the station where it was issued."""
    return formulate(case, [(i, j) for i in case.entries for j in case.exits if i < j])


def formulate(case, pairs):
    lp = pulp.LpProblem("mine", pulp.LpMinimize)
    x = {(i, j): lp.add_variable(f"x_{i}_{j}", lowBound=0) for i, j in pairs}
    lp += pulp.lpSum(case.fare(i, j) * x[i, j] for i, j in pairs)
    for entry, cards in case.entries.items():
        lp += pulp.lpSum(x[i, j] for i, j in pairs if i == entry) == cards, f"issued_{entry}"
    for exit, cards in case.exits.items():
        lp += pulp.lpSum(x[i, j] for i, j in pairs if j == exit) == cards, f"taken_{exit}"
    return Solution(lp, loss=case.honest - lp.objective)
