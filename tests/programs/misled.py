"""Models whose authors could easily be misled. Each docstring says what is so."""

import tempfile
from collections import defaultdict
from pathlib import Path

import pulp
from pulp import lpSum

from solver import Prices, Solution


def _build(case, cost=None, pairs=None, row="{}_{}"):
    problem = pulp.LpProblem("mine")
    x = {pair: problem.add_variable("x_{}_{}".format(*pair), 0) for pair in pairs or case.pairs()}
    problem += lpSum((cost or case.fare)(*pair) * cards for pair, cards in x.items())
    for end, counts in enumerate((case.entries, case.exits)):
        for station, count in counts.items():
            total = lpSum(x[pair] for pair in x if pair[end] == station)
            problem += total == count, row.format(("issued", "taken")[end], station)
    return problem, x


def _solved(problem):
    """By CBC, as PuLP's users do. Its solution file keeps eight digits."""
    problem.solve(getattr(pulp, "PULP_CBC_CMD", pulp.COIN_CMD)(msg=False))


# What holds on one map is said of the formulation.


def savings(case):
    """Right, and its objective is the loss, which on some maps has no terms."""
    journeys = dict(enumerate(case.journeys))
    problem = pulp.LpProblem("mine", pulp.LpMaximize)
    gives = [(a, b) for a in journeys for b in journeys if journeys[a][0] <= journeys[b][1]]
    y = {(a, b): problem.add_variable(f"y_{a}_{b}", 0) for a, b in gives}
    rides = {(a, b): (journeys[a][0], journeys[b][1]) for a, b in gives}
    problem += lpSum(
        (case.fare(*journeys[b][:2]) - case.fare(*rides[a, b])) * y[a, b] for a, b in y
    )
    for end in (0, 1):
        for at, (_, _, riders) in journeys.items():
            problem += lpSum(y[two] for two in y if two[end] == at) == riders
    x = defaultdict(int)
    for two, ride in rides.items():
        x[ride] += y[two]
    return problem, x


def by_the_dearest(case):
    """Right. Its unit differs from map to map."""
    dearest = max(case.fare(*pair) for pair in case.pairs())
    return _build(case, lambda i, j: case.fare(i, j) / dearest)


def wrong_triangle(case):
    """Its fare has d(d + 1)/2 for d(d - 1)/2, which on one map is half the fare."""
    problem, _ = _build(case, lambda i, j: (j - i) * case.stations - (j - i) * (j - i + 1) // 2)
    return Solution(problem, loss=case.honest - problem.objective)


# The wrong thing is named.


def bounded_total(case):
    """Wrong past 1,000 riders, by the bound on `riders`. The row `count` is right."""
    problem, x = _build(case)
    riders = problem.add_variable("riders", 0, 1000)
    problem += riders == lpSum(x.values()), "count"
    return problem, x


def backwards_at_the_fare(case):
    """Wrong: cards may go backwards, for the usual fare."""
    pairs = [(i, j) for i in case.entries for j in case.exits]
    return _build(case, lambda i, j: case.fare(min(i, j), max(i, j)), pairs)


def by_position(case):
    """Its keys are places in the lists of entries and exits."""
    problem, x = _build(case)
    entries, exits = list(case.entries), list(case.exits)
    return problem, {(entries.index(i), exits.index(j)): cards for (i, j), cards in x.items()}


def raises_in_networkx(case):
    """Supplies and demands are swapped, which networkx says from code that it generates."""
    import networkx as nx

    network = nx.DiGraph()
    network.add_nodes_from((("in", i), {"demand": cards}) for i, cards in case.entries.items())
    network.add_nodes_from((("out", j), {"demand": -cards}) for j, cards in case.exits.items())
    network.add_weighted_edges_from(
        (("in", i), ("out", j), case.fare(i, j)) for i, j in case.pairs()
    )
    return case.honest - nx.min_cost_flow_cost(network)


def with_a_none(case):
    """PuLP leaves an unused variable's value None."""
    problem, x = _build(case)
    x |= {
        (i, j): problem.add_variable(f"x_{i}_{j}", 0)
        for i in case.entries
        for j in case.exits
        if i > j
    }
    _solved(problem)
    return {pair: cards.value() if pair[0] <= pair[1] else None for pair, cards in x.items()}


def in_a_series(case):
    """Right. Its x is a pandas Series by (entry, exit)."""
    import pandas as pd

    problem, x = _build(case)
    return problem, pd.Series(x)


def rows_by_number(case):
    """Right, but the LP format has no names that begin with a digit."""
    return _build(case, row="{1}_{0}")


def copied(case):
    """Right. PuLP 4's copy has variables of its own."""
    problem, x = _build(case)
    return problem.deepcopy(), x


def column_called_name(case):
    """Right. HiGHS takes the column `name` for a heading, and drops those after it."""
    problem, _ = _build(case)
    problem += problem.add_variable("aaaa", 0) == 1
    path = Path(tempfile.mkdtemp(), "model.mps")
    problem.writeMPS(str(path))
    path.write_text(path.read_text().replace("aaaa", "name"))
    return path


# No advice, or advice that fails.


def solved_by_cbc(case):
    """Right within --limits small."""
    problem, x = _build(case)
    _solved(problem)
    return {pair: cards.value() for pair, cards in x.items()}


def rider_by_rider(case):
    """Right, with a list of every rider."""
    ends = [(entry, exit) for entry, exit, riders in case.journeys for _ in range(riders)]
    problem = pulp.LpProblem("mine")
    gives = [(a, b) for a in range(len(ends)) for b in range(len(ends)) if ends[a][0] <= ends[b][1]]
    y = {(a, b): problem.add_variable(f"y_{a}_{b}", cat="Binary") for a, b in gives}
    problem += lpSum(case.fare(ends[a][0], ends[b][1]) * y[a, b] for a, b in y)
    x = defaultdict(int)
    for end in (0, 1):
        for rider in range(len(ends)):
            problem += lpSum(y[two] for two in y if two[end] == rider) == 1
    for a, b in y:
        x[ends[a][0], ends[b][1]] += y[a, b]
    return problem, x


def dual(case):
    """Right on small numbers. It gives prices alone."""
    problem = pulp.LpProblem("mine", pulp.LpMaximize)
    u = {i: problem.add_variable(f"u_{i}") for i in case.entries}
    v = {j: problem.add_variable(f"v_{j}") for j in case.exits}
    problem += lpSum(case.entries[i] * u[i] for i in u) + lpSum(case.exits[j] * v[j] for j in v)
    for i, j in case.pairs():
        problem += u[i] + v[j] <= case.fare(i, j)
    problem.solve(pulp.HiGHS(msg=False))
    return Prices(*({at: round(price.value()) for at, price in side.items()} for side in (u, v)))
