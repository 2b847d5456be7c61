"""Baseline: the textbook networkx flow, with an arc for every pair, on a contest file."""

import sys

import networkx as nx

from solver.contest import answer, format_answers, read_cases
from solver.problem import Case


def dense_flow_loss(case: Case) -> int:
    network: nx.DiGraph[int] = nx.DiGraph()
    network.add_nodes_from((entry, {"demand": -cards}) for entry, cards in case.entries.items())
    network.add_nodes_from((-exit, {"demand": cards}) for exit, cards in case.exits.items())
    network.add_weighted_edges_from(
        (entry, -exit, case.fare(entry, exit))
        for entry in case.entries
        for exit in case.exits
        if entry <= exit
    )
    revenue: int = nx.network_simplex(network)[0]
    return case.honest - revenue


if __name__ == "__main__":
    print(format_answers([answer(c, dense_flow_loss(c)) for c in read_cases(sys.argv[1])]), end="")
