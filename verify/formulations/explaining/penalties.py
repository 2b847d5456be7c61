"""A rival that is no plan, and pays a penalty for that: how large must the penalty be?

A point that pays the penalty on n units, and is c cheaper than the optimal plan, is stopped by
raising it by over c / n. The best point may then be another, so that is repeated. This is
Dinkelbach's method, and takes a step or two.
"""

from collections.abc import Set
from dataclasses import dataclass, replace

from verify.formulations.algebra.optimum import cheapest
from verify.formulations.algebra.region import Point
from verify.formulations.explaining.clues import is_a_fare
from verify.formulations.linear import Expression, Number, places_in, quotient
from verify.formulations.ruling.inspection import Inspection
from verify.formulations.ruling.outcomes import Rival
from verify.formulations.ruling.plans import BackwardCards, Flaw

_MOST_STEPS = 8


@dataclass(frozen=True)
class WeakPenalty:
    place: int
    """A variable on which the rival pays it."""
    given: Number
    needed: Number
    """Above this, on every variable of its kind, no point that pays it is as good."""


def weak_penalty(inspection: Inspection, rival: Rival, flaw: Flaw) -> WeakPenalty | None:
    """The penalty that lets a rival have this flaw, if a larger one would stop it."""
    costs = inspection.region.cost.terms
    kind = {at for at in _suspects(inspection, flaw) if costs.get(at, 0) > 0}
    penalised = {at for at in kind if not rival.good.values[at]}
    paid = [at for at in sorted(penalised) if rival.point.values[at] > 0]
    if not paid:
        return None
    place = min(paid, key=costs.__getitem__)
    needed = _needed(inspection, rival.good, penalised, start=costs[place])
    if needed is None:
        return None
    return WeakPenalty(place, *map(inspection.reading.in_money, (costs[place], needed)))


def _suspects(inspection: Inspection, flaw: Flaw) -> Set[int]:
    """The variables that penalise backward cards; or for any other flaw, those that count none."""
    region = inspection.region
    if isinstance(flaw, BackwardCards):
        if is_a_fare(inspection, flaw.pair):
            return set()
        return places_in(x for (entry, exit), x in region.cards.items() if entry > exit)
    return region.variables.keys() - places_in(region.cards.values())


def _needed(inspection: Inspection, good: Point, places: Set[int], start: Number) -> Number | None:
    """None, if some point is better than the good one without paying any penalty."""
    region = inspection.region
    penalty = start
    for _ in range(_MOST_STEPS):
        costs = {**region.cost.terms, **dict.fromkeys(places, penalty)}
        best = cheapest(replace(region, cost=Expression(costs, region.cost.constant)))
        if not isinstance(best, Point):
            return None
        if best.cost >= good.cost:
            return penalty
        units = sum(best.values[place] for place in places)
        if units <= 0:
            return None
        penalty += quotient(good.cost - best.cost, units)
    return None
