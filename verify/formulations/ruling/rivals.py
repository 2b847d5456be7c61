"""Rivals: points that are as good as an optimal plan by the objective, and are not one.

A rival is what shows a formulation wrong. Whoever suggests it, it is checked here exactly.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from random import Random

from verify.formulations.algebra import smt
from verify.formulations.algebra.guesses import guess_point
from verify.formulations.algebra.optimum import cheapest
from verify.formulations.algebra.region import Clash, ExactRow, Point, Region, Unknown
from verify.formulations.linear import Cards, Number, Sense, places_in, weighted_sum
from verify.formulations.ruling.doubts import Doubt, open_doubts
from verify.formulations.ruling.inspection import Inspection
from verify.formulations.ruling.outcomes import Rival
from verify.formulations.ruling.plans import flaw_in


@dataclass(frozen=True)
class Glaring:
    """How large a fault to look for first, since a small one may be excused."""

    miss: Number = 0
    """The cards by which a point must miss being a plan."""
    extra: Number = 0
    """What a plan must pay above the least."""
    discount: Number = 0
    """What it must pay besides, for each card that is out of place."""


def as_rival(inspection: Inspection, point: Point, good: Point) -> Rival | None:
    """A point of the formulation as a rival, if it is one."""
    cards = inspection.region.cards_at(point.values)
    if point.cost > good.cost or inspection.is_optimal_plan(cards):
        return None
    return Rival(point, good, cards, flaw_in(inspection.case, cards))


def with_cards(inspection: Inspection, region: Region, cards: Cards, good: Point) -> Rival | None:
    """The region's best point with these cards, if that is a rival."""
    best = cheapest(region.with_cards(cards))
    if isinstance(best, Point):
        return as_rival(inspection, best, good)
    return None


def guessed(
    inspection: Inspection, region: Region, doubts: Sequence[Doubt], good: Point
) -> Iterator[Cards]:
    """Cards that HiGHS finds within one card of `good`, at no more cost, that are no optimal plan.

    It looks for the least cost, then for the first doubt, and then for a mixture of them all.
    """
    as_good = _as_good(region, good)
    weights = Random(0)
    mixture = weighted_sum((weights.randint(1, 1000), doubt.cards) for doubt in doubts)
    searches = [
        (region, region.cost),
        (as_good, doubts[0].amount.times(-1)),
        (as_good, mixture.times(-1)),
        (as_good, mixture),
    ]
    on_cards = places_in(region.cards.values())
    for where, aim in searches:
        guess = guess_point(where, aim, centre=good.values, held=on_cards)
        if guess is not None:
            amounts = region.cards_at(region.point(guess).values)
            cards = {pair: round(amount) for pair, amount in amounts.items()}
            if not inspection.is_optimal_plan(cards):
                yield cards


def in_whole_cards(inspection: Inspection, region: Region, answer: Cards | None) -> list[Rival]:
    """A region's rivals among the solver's `answer` and HiGHS's guesses. z3 seeks no others."""
    good = cheapest(inspection.optimal_plans(region))
    if not isinstance(good, Point):
        return []
    suspects = [] if answer is None else [answer]
    if doubts := open_doubts(inspection, region):
        suspects += guessed(inspection, region, doubts, good)
    return [rival for cards in suspects if (rival := with_cards(inspection, region, cards, good))]


def searched(
    inspection: Inspection, region: Region, doubts: Sequence[Doubt], good: Point, glaring: Glaring
) -> Iterator[Point | Clash | Unknown]:
    """What z3 finds that is as good: a point that is no plan, and a plan that pays more."""
    as_good = _as_good(region, good)
    misses = [doubt.amount.plus(-glaring.miss) for doubt in doubts if doubt.is_a_miss]
    ways = list(map(smt.is_positive, misses))
    yield from _with_the_fault(as_good, smt.any_of(ways))
    if all((inspection.slack(pair) or 0) <= glaring.discount for pair in region.cards):
        yield Clash()  # No plan pays that much, which z3 is slow to see.
        return
    extra = inspection.extra(region, glaring.discount).plus(-glaring.extra)
    yield from _with_the_fault(inspection.plans(as_good), smt.is_positive(extra))


def _as_good(region: Region, good: Point) -> Region:
    return region.with_rows([ExactRow(region.cost.plus(-good.cost), Sense.AT_MOST)])


def _with_the_fault(region: Region, fault: str) -> Iterator[Point | Clash | Unknown]:
    """A point with that fault. One in whole cards comes first, since it is easier to follow."""
    found = smt.any_point(region, fault)
    if isinstance(found, Point):
        whole = smt.any_point(region, fault, *map(smt.is_whole, region.cards.values()))
        if isinstance(whole, Point):
            yield whole
    yield found
