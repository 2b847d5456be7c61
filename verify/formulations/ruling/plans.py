"""What keeps some cards from being a plan.

>>> case = Case(6, [(1, 3, 1), (3, 6, 1)])
>>> flaw_in(case, {(1, 6): 1, (3, 3): 1}) is None
True
>>> flaw_in(case, {(1, 6): 1})
Miscount(station=3, is_an_entry=True, due=1, is_short=True)
"""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass

from solver.problem import Case, Pair
from verify.formulations.linear import Cards, Number


@dataclass(frozen=True)
class NegativeCards:
    pair: Pair


@dataclass(frozen=True)
class BackwardCards:
    pair: Pair


@dataclass(frozen=True)
class Miscount:
    """A station issues, or takes, too few cards or too many."""

    station: int
    is_an_entry: bool
    due: int
    is_short: bool


Flaw = NegativeCards | BackwardCards | Miscount


def flaw_in(case: Case, cards: Cards, larger_than: Number = 0) -> Flaw | None:
    """The first flaw of these cards, among those of more than so many cards."""
    issued: dict[int, Number] = defaultdict(int)
    taken: dict[int, Number] = defaultdict(int)
    for (entry, exit), count in cards.items():
        if count < -larger_than:
            return NegativeCards((entry, exit))
        if count > larger_than and entry > exit:
            return BackwardCards((entry, exit))
        issued[entry] += count
        taken[exit] += count
    at_an_entry = _miscount(issued, case.entries, larger_than, is_an_entry=True)
    return at_an_entry or _miscount(taken, case.exits, larger_than, is_an_entry=False)


def _miscount(
    found: Mapping[int, Number], due: Mapping[int, int], larger_than: Number, *, is_an_entry: bool
) -> Miscount | None:
    """The first station with too few cards; or else the first with too many."""
    surplus = {at: found.get(at, 0) - due.get(at, 0) for at in sorted({*found, *due})}
    for station, cards in surplus.items():
        if cards < -larger_than:
            return Miscount(station, is_an_entry, due.get(station, 0), is_short=True)
    for station, cards in surplus.items():
        if cards > larger_than:
            return Miscount(station, is_an_entry, due.get(station, 0), is_short=False)
    return None
