"""Three right formulations, of very different sizes. docs/tutorial.md compares them."""

from collections import defaultdict

import pulp
from pulp import lpSum


def textbook(case, cat="Continuous"):
    """A variable for the cards from each entry station to each exit station."""
    problem = pulp.LpProblem("textbook")
    x = {(i, j): problem.add_variable(f"x_{i}_{j}", 0, cat=cat) for i, j in case.pairs()}
    problem += lpSum(case.fare(*pair) * cards for pair, cards in x.items())
    for entry, issued in case.entries.items():
        problem += lpSum(x[i, j] for i, j in x if i == entry) == issued
    for exit, taken in case.exits.items():
        problem += lpSum(x[i, j] for i, j in x if j == exit) == taken
    return problem, x


def by_journey(case):
    """A variable for the cards that each journey hands to each other journey's riders."""
    problem = pulp.LpProblem("by_journey")
    y = {}
    x = defaultdict(int)
    for giver, (entry, _, _) in enumerate(case.journeys):
        for taker, (_, exit, _) in enumerate(case.journeys):
            if entry <= exit:
                y[giver, taker] = problem.add_variable(f"y_{giver}_{taker}", 0)
                x[entry, exit] += y[giver, taker]
    problem += lpSum(case.fare(*pair) * cards for pair, cards in x.items())
    for journey, (_, _, riders) in enumerate(case.journeys):
        problem += lpSum(y[giver, taker] for giver, taker in y if giver == journey) == riders
        problem += lpSum(y[giver, taker] for giver, taker in y if taker == journey) == riders
    return problem, dict(x)


def no_crossing(case):
    """The textbook formulation in integers, with switches that forbid two rides to cross."""
    problem, x = textbook(case, cat="Integer")
    used = {(i, j): problem.add_variable(f"used_{i}_{j}", cat="Binary") for i, j in x}
    for a, b in x:
        problem += x[a, b] <= sum(case.entries.values()) * used[a, b]
        for c, d in x:
            if a < c <= b < d:
                problem += used[a, b] + used[c, d] <= 1
    return problem, x
