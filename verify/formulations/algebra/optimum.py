"""The cheapest point of a region, exactly: by a guess and prices where that works, or by z3."""

from collections.abc import Iterator

from verify.formulations.algebra import smt
from verify.formulations.algebra.guesses import guess_point
from verify.formulations.algebra.pricing import best_prices, way_down
from verify.formulations.algebra.region import Clash, Point, Region, Unbounded, Unknown
from verify.formulations.linear import Expression, Values

Optimum = Point | Clash | Unbounded | Unknown

_FEW_VARIABLES = 40  # Up to here z3 is as quick as HiGHS.

_MOST_STEPS_DOWN = 4  # Each shows HiGHS about 7 more digits of the costs.


def cheapest(region: Region) -> Optimum:
    """A point that nothing in the region beats, or else why there is none."""
    if clash := region.plain_clash():
        return clash
    if len(region.variables) > _FEW_VARIABLES:
        start = _guessed(region, region.cost, centre=[0] * region.size)
        if start and (best := _proved_from(region, start)):
            return best
        if not start and isinstance(smt.any_point(region.relaxed()), Clash):
            return Clash()  # This is far quicker to show without integers or an objective.
    if not region.cost.terms:
        return smt.any_point(region)
    return _confirmed(region, smt.least_cost(region))


def _proved_from(region: Region, point: Point) -> Point | None:
    """This point or a better one, if prices prove it the cheapest."""
    if not region.cost.terms:
        return point
    for _ in range(_MOST_STEPS_DOWN):
        priced = best_prices(region, point.values)
        if priced.proves(point.values):
            return point
        better = _guessed(region, way_down(priced, point.values), centre=point.values)
        if better is None or better.cost >= point.cost:
            break
        point = better
    return None


def _guessed(region: Region, aim: Expression, centre: Values) -> Point | None:
    """A point that fits exactly. If HiGHS's does not, a part of it is kept and the rest found."""
    guess = guess_point(region, aim, centre)
    if guess is None:
        return None
    point = region.point(guess)
    if region.holds_at(point.values):
        return point
    for part in _parts_near(region, point.values):
        is_smaller = len(part.variables) < len(region.variables)
        if is_smaller and isinstance(found := cheapest(part), Point):
            return found
    return None


def _parts_near(region: Region, values: Values) -> Iterator[Region]:
    """The points with a guess's integers, and those with its cards, each made whole."""
    integers = [place for place, variable in region.variables.items() if variable.is_integer]
    yield region.given({place: Expression({}, round(values[place])) for place in integers})
    cards = region.cards_at(values)
    yield region.with_cards({pair: round(count) for pair, count in cards.items()})


def _confirmed(region: Region, found: Optimum) -> Optimum:
    """That nothing is cheaper is asked again, and not left to z3's optimiser."""
    if not isinstance(found, Point):
        return found
    if isinstance(smt.any_point(region, smt.costs_less_than(found.cost)), Clash):
        return found
    return Unknown()
