"""Can a point that is as good as an optimal plan fail to be one? Each way it might is a doubt."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction

from verify.formulations.algebra import smt
from verify.formulations.algebra.implications import Implications
from verify.formulations.algebra.region import Clash, Point, Region, Unknown
from verify.formulations.linear import Expression, Number, weighted_sum
from verify.formulations.ruling.inspection import Inspection
from verify.formulations.ruling.leeway import Contenders


@dataclass(frozen=True)
class Doubt:
    """A point is no optimal plan if this `amount` is over 0 there."""

    amount: Expression
    cards: Expression
    """How many cards are out of place there."""
    is_a_miss: bool = False
    """Whether the amount is cards by which it misses being a plan, and not what a plan pays."""


def _misses(inspection: Inspection, region: Region) -> Iterator[Expression]:
    """For each way in which a region's cards might miss being a plan, by how many cards."""
    for row in inspection.plan_rows(region):
        yield from row.sides()


def open_doubts(inspection: Inspection, region: Region) -> list[Doubt]:
    """The doubts that a region's rows do not plainly settle. On a face, there are seldom any."""
    implied = Implications(region.rows)
    doubts = [Doubt(inspection.extra(region), inspection.misplaced(region))]
    doubts += (Doubt(miss, miss, is_a_miss=True) for miss in _misses(inspection, region))
    return [doubt for doubt in doubts if not implied.rules_out(doubt.amount)]


def doubt_nearby(region: Region, doubts: Sequence[Doubt], good: Point) -> Point | Clash | Unknown:
    """The quick question: is any doubt true of any point, if some conditions are dropped?

    It drops integrality, the objective, and the rows that have room at the `good` point. That only
    adds points, so a `Clash` holds for the region too.
    """
    with_room = [index for index, row in enumerate(region.rows) if not row.is_tight_at(good.values)]
    nearby = region.without_rows(with_room).relaxed()
    return smt.any_point(nearby, smt.any_of([smt.is_positive(doubt.amount) for doubt in doubts]))


def doubt_as_good(
    contenders: Contenders, doubts: Sequence[Doubt], good: Point
) -> Point | Clash | Unknown:
    """The full question: is any doubt true of a point that may cost no more than the good one?

    Where costs have errors, a point may seem dearer than was meant. It does so by no more than the
    blur for each card that is out of place, and by no more than the errors of the costs that move.
    """
    region = contenders.region
    rise = region.cost.plus(-good.cost)
    blur = Fraction(contenders.blur)
    ways = []
    for doubt in doubts:
        beyond_the_blur = weighted_sum([(1, rise), (-blur, doubt.cards)])
        ways.append(smt.all_of([smt.is_positive(doubt.amount), smt.at_most(beyond_the_blur)]))
    within_the_errors = smt.at_most(rise, list(_errors_and_moves(contenders, good)))
    return smt.any_point(region, smt.any_of(ways), within_the_errors)


def _errors_and_moves(contenders: Contenders, good: Point) -> Iterator[tuple[Number, Expression]]:
    """Each rounded cost's error, and how far what it is paid on has moved from the `good` point.

    The variables that count one pair's cards share one fare, and so one rounding.
    """
    errors = contenders.errors
    others = dict(errors)
    for x in contenders.region.cards.values():
        a_card = [errors[place] / abs(a) for place, a in x.terms.items() if place in errors]
        if a_card:
            yield Fraction(max(a_card)), x.plus(-x.at(good.values))
        for place in x.terms:
            others.pop(place, None)
    for place, error in others.items():
        yield Fraction(error), Expression({place: 1}, -good.values[place])
