"""The cheapest point of a region, exactly: by a guess and prices where that works, or by z3."""

from verify.formulations.algebra import smt
from verify.formulations.algebra.guesses import guess_point
from verify.formulations.algebra.prices import find_face
from verify.formulations.algebra.region import Clash, Point, Region, Unbounded, Unknown
from verify.formulations.linear import Expression

Optimum = Point | Clash | Unbounded | Unknown

_FEW_VARIABLES = 40  # Up to here z3 is as quick as HiGHS.


def cheapest(region: Region) -> Optimum:
    """A point that nothing in the region beats, or else why there is none."""
    if clash := region.plain_clash():
        return clash
    if len(region.variables) > _FEW_VARIABLES:
        point = _guessed(region)
        if point and (not region.cost.terms or find_face(region, point, margins=None)):
            return point
        if not point and isinstance(smt.any_point(region.relaxed()), Clash):
            return Clash()  # This is far quicker to show without integers or an objective.
    if not region.cost.terms:
        return smt.any_point(region)
    return _confirmed(region, smt.least_cost(region))


def _guessed(region: Region) -> Point | None:
    """A point that fits exactly. If HiGHS's does not, its integers are kept and the rest found."""
    guess = guess_point(region, region.cost, centre=[0] * region.size)
    if guess is None:
        return None
    point = region.point(guess)
    if region.holds_at(point.values):
        return point
    integers = [place for place, variable in region.variables.items() if variable.is_integer]
    if not integers:
        return None
    rest = region.given({place: Expression({}, round(guess[place])) for place in integers})
    found = cheapest(rest)
    if isinstance(found, Point):
        return found
    return None


def _confirmed(region: Region, found: Optimum) -> Optimum:
    """That nothing is cheaper is asked again, and not left to z3's optimiser."""
    if not isinstance(found, Point):
        return found
    if isinstance(smt.any_point(region, smt.costs_less_than(found.cost)), Clash):
        return found
    return Unknown()
