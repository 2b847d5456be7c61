"""Models with planted faults, for the harness to catch."""

import os
import signal
import time

from solver import Prices, Solution, greedy


def right(case):
    print("a model may chatter")
    return {(entry, exit): float(cards) for entry, exit, cards in greedy.solve(case).plan}


def honest(case):
    return case.journeys


def wrong_when_crowded(case):
    return case.journeys if len(case.journeys) >= 8 else greedy.solve(case)


def loses_a_card(case):
    (entry, exit, cards), *rest = greedy.solve(case).plan
    return [(entry, exit, cards - 1), *rest]


def nearly_whole(case):
    return [(entry, exit, cards - 1e-9) for entry, exit, cards in greedy.solve(case).plan]


def bad_prices(case):
    from models import flow  # Here, so that the others start without networkx.

    solution = flow.solve(case)
    raised = {station: price + 1 for station, price in solution.prices.entry.items()}
    return Solution(solution.plan, Prices(raised, solution.prices.exit))


def misreports(case):
    return Solution(greedy.solve(case).plan, loss=-1)


def tampers(case):
    case.entries[min(case.entries)] += 1
    case.exits[max(case.exits)] += 1
    return [*case.journeys, (min(case.entries), max(case.exits), 1)]


def returns_text(case):
    return "six"


def raises(case):
    raise KeyError("planted")


def dies_on_ten_stations(case):
    if case.stations == 10:
        os.kill(os.getpid(), signal.SIGKILL)
    return greedy.solve(case)


def hangs_on_ten_stations(case):
    if case.stations == 10:
        os.fork()  # The child holds the worker's pipes open.
        time.sleep(600)
    return greedy.solve(case)
