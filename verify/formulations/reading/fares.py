"""Costs that are the fares in some unit, as nearly as their digits can say.

On a long line a fare needs 18 digits, and a double has 16. So the textbook's costs may tie where
the fares do not, though the fares are what it means.

>>> from verify.formulations.reading.digits import DOUBLES
>>> fares = {0: 10**17 + 1, 1: 10**17 + 2}
>>> as_fares({0: 10**17, 1: 10**17}, fares, DOUBLES, units={})
{0: 100000000000000001, 1: 100000000000000002}

A flat cost is some multiple of those two fares as well, but not a plain one:

>>> as_fares({0: 10**15 + 7, 1: 10**15 + 7}, fares, DOUBLES, units={}) is None
True
"""

import math
from collections.abc import Mapping

from solver.problem import Case, Pair
from verify.formulations.linear import ByPlace, Expression, Number, exact
from verify.formulations.reading.digits import PLAIN_WHOLES, Precision
from verify.formulations.reading.plain import plain_ratio

_SIMPLE_MULTIPLE = 2**30
"""A fraction whose top times its bottom is at most this fits by chance 1 time in 400,000."""


def fares_by_place(case: Case, cards: Mapping[Pair, Expression]) -> dict[int, Number]:
    """What each variable adds to the revenue, among those that count cards which a plan can use."""
    fare = case.fare
    entries = case.entries
    exits = case.exits
    fares: dict[int, Number] = {}
    for (entry, exit), x in cards.items():
        if entry <= exit and entry in entries and exit in exits:
            for place, unit in x.terms.items():
                fares[place] = fares.get(place, 0) + unit * fare(entry, exit)
    return fares


def are_short_and_whole(costs: ByPlace) -> bool:
    """Whether the costs are surely just what was meant."""
    return all(cost.denominator == 1 and abs(cost) < PLAIN_WHOLES for cost in costs.values())


def as_fares(
    costs: ByPlace, fares: ByPlace, precision: Precision, units: ByPlace
) -> dict[int, Number] | None:
    """One plain multiple of these `fares`, if the `costs` at their places are that.

    `units` are the cards that each variable counts, where that is not 1.
    """
    multiple = _multiple(costs, fares, precision)
    if not multiple:
        return None
    is_simple = abs(multiple.numerator) * multiple.denominator <= _SIMPLE_MULTIPLE
    if not is_simple and _all_tie(fares, units, precision):
        return None
    meant = {}
    for place, fare in fares.items():
        cost = fare if multiple == 1 else exact(multiple * fare)
        if not _may_stand_for(costs.get(place, 0), cost, fare, precision):
            return None
        if cost:
            meant[place] = cost
    return meant


def _multiple(costs: ByPlace, fares: ByPlace, precision: Precision) -> Number | None:
    """The first cost's ratio to its fare, if that is plain."""
    for place, fare in fares.items():
        if fare:
            return plain_ratio(float(costs.get(place, 0) / fare), precision)
    return None


def _all_tie(fares: ByPlace, units: ByPlace, precision: Precision) -> bool:
    """Whether the fares are so alike that any flat cost would be a multiple of them."""
    a_card = [abs(fare / units.get(place, 1)) for place, fare in fares.items() if fare]
    return math.isclose(min(a_card), max(a_card), rel_tol=2 * precision.share)


def _may_stand_for(given: Number, meant: Number, fare: Number, precision: Precision) -> bool:
    """Whether rounding may be all that tells a cost from that multiple of its fare."""
    if not math.isclose(given, meant, rel_tol=precision.share_of_a_cost):
        return False
    return given == meant or any(map(precision.is_rounded, (given, meant, fare)))
