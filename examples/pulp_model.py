"""Your own PuLP model: the textbook LP, with the cards as integer variables."""

import pulp

from solver import Solution


def plan(case):
    program = pulp.LpProblem("mine", pulp.LpMinimize)
    pairs = [(i, j) for i in case.entries for j in case.exits if i <= j]
    x = {(i, j): program.add_variable(f"x_{i}_{j}", 0, cat="Integer") for i, j in pairs}
    program += pulp.lpSum(case.fare(i, j) * x[i, j] for i, j in pairs)
    for i, cards in case.entries.items():
        program += pulp.lpSum(x[i, j] for j in case.exits if i <= j) == cards
    for j, cards in case.exits.items():
        program += pulp.lpSum(x[i, j] for i in case.entries if i <= j) == cards
    program.solve(pulp.HiGHS(msg=False))
    cards = {pair: round(x[pair].varValue) for pair in pairs}
    return Solution(cards, effort={"variables": len(x)})  # Or just: return cards
