"""Baseline: a plain loop over the greedy, networkx and PuLP with CBC, on the suite's own maps."""

import sys
import warnings

import pulp

from benchmarks.dense_flow import dense_flow_loss
from solver import greedy
from solver.problem import Case
from verify.maps.sequences import generate


def cbc_loss(case: Case) -> int:
    program = pulp.LpProblem("plain", pulp.LpMinimize)
    pairs = [(i, j) for i in case.entries for j in case.exits if i <= j]
    x = {(i, j): program.add_variable(f"x_{i}_{j}", lowBound=0) for i, j in pairs}
    program += pulp.lpSum(case.fare(*pair) * x[pair] for pair in pairs)
    for end, due in enumerate((case.entries, case.exits)):
        for station, cards in due.items():
            program += pulp.lpSum(x[pair] for pair in pairs if pair[end] == station) == cards
    program.solve(pulp.PULP_CBC_CMD(msg=False))
    return case.honest - case.revenue([(*pair, round(x[pair].varValue or 0)) for pair in pairs])


def disagrees(case: Case) -> bool:
    greedy_loss = case.honest - case.revenue(greedy.solve(case).plan)
    return len({greedy_loss, dense_flow_loss(case), cbc_loss(case)}) > 1


if __name__ == "__main__":
    warnings.simplefilter("ignore", DeprecationWarning)
    print(sum(map(disagrees, generate(int(sys.argv[1]), seed=1))))
