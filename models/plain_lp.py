"""The textbook linear program: every pair at once, with the fares as they are, for any solver."""

import pulp

from solver.problem import Case


def formulate(case: Case) -> pulp.LpProblem:
    """The formulation, unsolved. The variable x_3_6 is the cards from station 3 handed in at 6."""
    program = pulp.LpProblem("ticket_swapping", pulp.LpMinimize)
    # PuLP 3 orders variables by name, so numbers of one width keep them in station order.
    width = len(str(case.stations))
    names = {(i, j): f"x_{i:0{width}}_{j:0{width}}" for i, j in case.pairs()}
    x = {pair: program.add_variable(name, lowBound=0) for pair, name in names.items()}
    revenue = pulp.lpSum([])
    for (i, j), cards_from_i_to_j in x.items():
        revenue.addterm(cards_from_i_to_j, case.fare(i, j))
    program += revenue
    for i, cards in case.entries.items():
        program += pulp.lpSum(x[i, j] for j in case.exits if i <= j) == cards, f"issued_{i}"
    for j, cards in case.exits.items():
        program += pulp.lpSum(x[i, j] for i in case.entries if i <= j) == cards, f"taken_{j}"
    return program
