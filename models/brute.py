"""A search over the literal swaps of individual riders, for tiny cases.

The other models take two things as given: that any transportation plan can be reached by real
swaps, and the closed form of the contest's fare. This one assumes neither. It rides the train,
tries every sequence of swaps at every station, and adds up the charges stop by stop.
"""

from collections import Counter
from itertools import combinations

from solver.problem import Case, NoAnswer, Solution

MAX_RIDERS = 7  # A full train holds its cards in up to 7! ways.
MAX_STATIONS = 1000

Train = tuple[tuple[int, int], ...]
"""Each rider on board as (where they leave, the card they hold), sorted."""

History = tuple[int, tuple[tuple[int, int], ...]]
"""What has been paid so far, and each (card, exit) that paid it."""


def solve(case: Case) -> Solution:
    """The cheapest way to ride, with the loss by this module's own arithmetic.

    >>> solve(Case(6, [(1, 3, 1), (3, 6, 1)])).loss
    6
    """
    if sum(case.entries.values()) > MAX_RIDERS or case.stations > MAX_STATIONS:
        raise NoAnswer(f"past its size limit of {MAX_RIDERS} riders and {MAX_STATIONS} stations")
    riders = [(entry, exit) for entry, exit, count in case.journeys for _ in range(count)]
    cheapest: dict[Train, History] = {(): (0, ())}
    trains = 0
    for station in sorted({*case.entries, *case.exits}):
        boarding = [(exit, entry) for entry, exit in riders if entry == station]
        boarded = {tuple(sorted([*train, *boarding])): past for train, past in cheapest.items()}
        swapped = _swap(boarded)
        trains += len(swapped)
        cheapest = _leave(case, station, swapped)
    paid, handed_in = cheapest[()]
    honest = sum(_charge(case, entry, exit) for entry, exit in riders)
    plan = [(entry, exit, cards) for (entry, exit), cards in Counter(handed_in).items()]
    return Solution(plan, loss=honest - paid, effort={"trains": trains})


def _swap(trains: dict[Train, History]) -> dict[Train, History]:
    """Every train that some sequence of swaps reaches, each with its cheapest history."""
    reached: dict[Train, History] = {}
    for start, past in sorted(trains.items(), key=lambda item: item[1]):
        pending = [start]
        while pending:
            train = pending.pop()
            if train in reached:
                continue
            reached[train] = past
            for one, other in combinations(range(len(train)), 2):
                riders = list(train)
                riders[one] = (train[one][0], train[other][1])
                riders[other] = (train[other][0], train[one][1])
                pending.append(tuple(sorted(riders)))
    return reached


def _leave(case: Case, station: int, trains: dict[Train, History]) -> dict[Train, History]:
    """The trains that pull out, once those who leave here have paid for the cards they hold."""
    cheapest: dict[Train, History] = {}
    for train, (paid, handed_in) in trains.items():
        leaving = [(card, exit) for exit, card in train if exit == station]
        staying = tuple(rider for rider in train if rider[0] != station)
        charges = sum(_charge(case, card, exit) for card, exit in leaving)
        past = (paid + charges, (*handed_in, *leaving))
        cheapest[staying] = min(past, cheapest.get(staying, past))
    return cheapest


def _charge(case: Case, card: int, exit: int) -> int:
    if case.fares:
        return case.fare(card, exit)
    return sum(case.stations + 1 - stop for stop in range(1, exit - card + 1))
