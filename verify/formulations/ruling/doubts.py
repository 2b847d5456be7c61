"""Can a point that is as good as an optimal plan fail to be one? Each way it might is a doubt."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from verify.formulations.algebra import smt
from verify.formulations.algebra.implications import Implications
from verify.formulations.algebra.prices import Rise
from verify.formulations.algebra.region import Clash, Point, Region, Unknown
from verify.formulations.linear import Expression, Number, Sense, quotient
from verify.formulations.ruling.inspection import Inspection


@dataclass(frozen=True)
class Doubt:
    """A point is no optimal plan if its `amount` is over the `limit`."""

    amount: Expression
    limit: Number
    cards: Expression
    """How many cards are out of place there."""

    @property
    def condition(self) -> str:
        return smt.exceeds(self.amount, self.limit)


def misses(inspection: Inspection, region: Region, limit: Number) -> Iterator[Doubt]:
    """Each way in which a region's cards might miss being a plan, by more than `limit`."""
    for row in inspection.plan_rows(region):
        for amount in row.sides():
            yield Doubt(amount, limit, amount)


def open_doubts(inspection: Inspection, region: Region) -> list[Doubt]:
    """The doubts that a region's rows do not plainly settle. On a face, there are seldom any."""
    margins = inspection.margins
    implied = Implications(region.rows)
    doubts = []
    extra = inspection.extra(region)
    allowed = inspection.if_widened(margins.extra_by_widening)
    if not implied.at_most(extra, allowed):
        doubts.append(Doubt(extra, allowed, inspection.misplaced(region)))
    for doubt in misses(inspection, region, inspection.if_widened(margins.miss)):
        if not implied.at_most(doubt.amount, doubt.limit):
            doubts.append(doubt)
    return doubts


def doubt_nearby(region: Region, doubts: Sequence[Doubt], good: Point) -> Point | Clash | Unknown:
    """The quick question: is any doubt true of any point, if some conditions are dropped?

    It drops integrality, the objective, and the rows that have room at the `good` point. That only
    adds points, so a `Clash` holds for the region too.
    """
    tight = [row for row in region.rows if row.sense is Sense.EQUAL or row.is_tight_at(good.values)]
    relaxed = replace(region, rows=tight).relaxed()
    return smt.any_point(relaxed, smt.any_of([doubt.condition for doubt in doubts]))


def doubt_as_good(
    region: Region, doubts: Sequence[Doubt], rise: Rise, longest_exchange: int
) -> Point | Clash | Unknown:
    """The full question: is any doubt true of a point that may cost no more than the good one?

    Each card that is out of place may seem dearer than was meant, by the rounding of every cost
    along its exchange.
    """
    return smt.any_point(replace(region, cost=rise.amount), _any(doubts, rise, longest_exchange))


def doubt_cost_by_cost(
    region: Region, doubts: Sequence[Doubt], rise: Rise, longest_exchange: int, good: Point
) -> Point | Clash | Unknown:
    """The full question again, allowing only for the rounding of the costs that really move.

    An exchange among short rides is then not blurred by a long ride's fare. It is slower to ask.
    """
    explained = smt.costs_at_most_distance(list(_errors_and_moves(region, rise, good)))
    doubted = _any(doubts, rise, longest_exchange)
    return smt.any_point(replace(region, cost=rise.amount), doubted, explained)


def _errors_and_moves(
    region: Region, rise: Rise, good: Point
) -> Iterator[tuple[Number, Expression]]:
    """Each rounded cost's error, and how far what it is paid on has moved from the `good` point.

    The variables that count one pair's cards share one fare, and so one rounding.
    """
    others = {place: error for place, error in rise.errors.items() if error}
    for x in region.cards.values():
        errors = (quotient(rise.errors.get(place, 0), abs(a)) for place, a in x.terms.items())
        if error := max(errors, default=0):
            yield error, x.plus(-x.at(good.values))
        for place in x.terms:
            others.pop(place, None)
    for place, error in others.items():
        yield error, Expression({place: 1}, -good.values[place])


def _any(doubts: Sequence[Doubt], rise: Rise, longest_exchange: int) -> str:
    conditions = []
    for doubt in doubts:
        blur = doubt.cards.times(rise.error_a_card * longest_exchange)
        conditions.append(smt.all_of([doubt.condition, smt.costs_at_most(blur)]))
    return smt.any_of(conditions)
