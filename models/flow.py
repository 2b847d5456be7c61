"""Ticket swapping as a min-cost flow, solved by networkx on Python integers.

Each entry station is a node that supplies its cards, and each exit station a node that demands
them. An arc runs from an entry to any exit at or after it, and costs the fare.
"""

from collections import defaultdict
from functools import partial

import networkx as nx

from models.sifting import sift
from models.transport import Cards, Duals, Effort, Transport, as_solution, tighten, whole_problem
from solver.problem import Case, NoAnswer, Solution

MAX_STATIONS = 3000
"""The most entry stations, and the most exit stations. docs/performance.md has the reason."""


def solve(case: Case) -> Solution:
    """The cheapest plan, and prices that prove it.

    >>> solve(Case(6, [(1, 3, 1), (3, 6, 1)])).plan
    [(1, 6, 1), (3, 3, 1)]
    """
    effort = Effort()
    cards, duals = sift(case, partial(_optimise, effort), MAX_STATIONS)
    return as_solution(case, cards, duals, effort)


def solve_plain(case: Case) -> Solution:
    """The textbook form: the same network with every arc at once, and no prices."""
    problem, effort = whole_problem(case), Effort()
    _count(effort, problem)
    return as_solution(case, min_cost_flow(problem), None, effort)


def min_cost_flow(problem: Transport) -> Cards:
    """The model. Source i is node i, and sink j is node ~j."""
    network: nx.DiGraph[int] = nx.DiGraph()
    for i, cards in enumerate(problem.supply):
        network.add_node(i, demand=-cards)
    for j, cards in enumerate(problem.demand):
        network.add_node(~j, demand=cards)
    network.add_edges_from((i, ~j, {"weight": fare}) for (i, j), fare in problem.fares.items())
    _, flow = nx.network_simplex(network)
    return {(i, j): flow[i][~j] for i, j in problem.fares if flow[i][~j]}


def _count(effort: Effort, problem: Transport) -> None:
    effort.count(arcs=len(problem.fares), nodes=len(problem.supply) + len(problem.demand))


def _optimise(effort: Effort, problem: Transport, near: Duals) -> tuple[Cards, Duals]:
    _count(effort, problem)
    # Taking prices off the fares moves no optimum, and leads networkx to it in fewer pivots.
    cards = min_cost_flow(Transport(problem.supply, problem.demand, near.slack(problem)))
    return cards, _potentials(problem, cards, near)


def _potentials(problem: Transport, cards: Cards, near: Duals) -> Duals:
    """The prices of an optimal flow, which networkx does not return.

    The arcs in use fix the prices within each tree that they form, up to one shift a tree: plus
    on its sources and minus on its sinks. No arc may cost less than its ends' prices, which
    makes the shifts shortest distances between the trees (Bellman-Ford).
    """
    duals, root_of = tighten(problem, cards, near)
    sources = len(duals.source)
    arcs_into = defaultdict(list)
    for (i, j), slack in duals.slack(problem).items():
        arcs_into[root_of[sources + j]].append((root_of[i], slack))
    shift = dict.fromkeys(root_of, 0)
    changed = set(shift)
    for sweep in range(len(shift) + 1):
        for tree in sorted(shift, reverse=sweep % 2 == 1):
            if tree in changed:
                changed.remove(tree)
                for other, slack in arcs_into[tree]:
                    if shift[tree] + slack < shift[other]:
                        shift[other] = shift[tree] + slack
                        changed.add(other)
        if not changed:
            return Duals(
                [price + shift[root_of[i]] for i, price in enumerate(duals.source)],
                [price - shift[root_of[sources + j]] for j, price in enumerate(duals.sink)],
            )
    raise NoAnswer("networkx's flow leaves a negative cycle, so it is not optimal")
