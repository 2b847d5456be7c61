"""A case as a transportation problem: sources issue cards, sinks take them in.

Sources and sinks are the case's entries and exits, numbered from 0 in station order.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from solver.problem import Case, Prices, Solution

Pair = tuple[int, int]
"""(source, sink)"""

Cards = dict[Pair, int]
"""The cards on each pair that carries any."""


@dataclass(frozen=True)
class Transport:
    """Move every source's supply to meet every sink's demand, on these pairs, at least cost."""

    supply: Sequence[int]
    demand: Sequence[int]
    fares: dict[Pair, int]


@dataclass(frozen=True)
class Duals:
    """A price for each source and each sink."""

    source: list[int]
    sink: list[int]

    def slack(self, problem: Transport) -> dict[Pair, int]:
        """Each pair's reduced cost: its fare less the prices of its two ends."""
        source, sink = self.source, self.sink
        return {(i, j): fare - source[i] - sink[j] for (i, j), fare in problem.fares.items()}


class Effort(dict[str, int]):
    """How many problems a model has solved for one case, and the size of the largest."""

    def count(self, **sizes: int) -> None:
        self.update({name: max(size, self.get(name, 0)) for name, size in sizes.items()})
        self["solves"] = self.get("solves", 0) + 1


def is_balanced(problem: Transport, cards: Cards) -> bool:
    """Whether the cards use up every supply and meet every demand."""
    supply, demand = list(problem.supply), list(problem.demand)
    for (i, j), count in cards.items():
        supply[i] -= count
        demand[j] -= count
    return not any(supply) and not any(demand) and min(cards.values()) > 0


def whole_problem(case: Case) -> Transport:
    """The textbook problem, with a pair for every entry and every exit at or after it."""
    fares = {
        (i, j): case.fare(entry, exit)
        for i, entry in enumerate(case.entries)
        for j, exit in enumerate(case.exits)
        if entry <= exit
    }
    return Transport(list(case.entries.values()), list(case.exits.values()), fares)


def opening_prices(problem: Transport) -> Duals:
    """A guess that takes out what the fares have in common, and leaves their differences.

    It is exact for the first source's pairs, and for those of the last sink.
    """
    sources, sinks = range(len(problem.supply)), range(len(problem.demand))
    sink = [problem.fares[0, j] for j in sinks]
    return Duals([problem.fares[i, sinks[-1]] - sink[-1] for i in sources], sink)


def as_solution(case: Case, cards: Cards, duals: Duals | None, effort: Effort) -> Solution:
    entries, exits = list(case.entries), list(case.exits)
    plan = [(entries[i], exits[j], count) for (i, j), count in sorted(cards.items())]
    prices = None
    if duals:
        entry_prices = dict(zip(entries, duals.source, strict=True))
        prices = Prices(entry_prices, dict(zip(exits, duals.sink, strict=True)))
    return Solution(plan, prices, effort=dict(effort))


def tighten(problem: Transport, used: Iterable[Pair], near: Duals) -> tuple[Duals, list[int]]:
    """Prices that add up to the fare exactly along a spanning forest of the used pairs.

    Each tree's root keeps its price from `near`. Also returns the root of each node, with the
    sinks numbered after the sources.
    """
    sources = len(near.source)
    neighbours = defaultdict(list)
    for i, j in used:
        neighbours[i].append((sources + j, problem.fares[i, j]))
        neighbours[sources + j].append((i, problem.fares[i, j]))
    price = near.source + near.sink
    root_of = [-1] * len(price)
    for root in range(len(price)):
        if root_of[root] >= 0:
            continue
        root_of[root] = root
        tree = [root]
        for node in tree:
            for other, fare in neighbours[node]:
                if root_of[other] < 0:
                    root_of[other], price[other] = root, fare - price[node]
                    tree.append(other)
    return Duals(price[:sources], price[sources:]), root_of
