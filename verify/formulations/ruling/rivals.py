"""Rivals: points that are as good as an optimal plan by the objective, and clearly are not one.

A rival is what shows a formulation wrong. Whoever suggests it, it is checked here exactly.
"""

from collections.abc import Iterator, Sequence
from random import Random

from verify.formulations.algebra import smt
from verify.formulations.algebra.guesses import guess_point
from verify.formulations.algebra.optimum import Optimum, cheapest
from verify.formulations.algebra.region import Clash, ExactRow, Point, Region, Unknown
from verify.formulations.explaining import words
from verify.formulations.linear import Cards, Expression, Number, Sense, weighted_sum
from verify.formulations.ruling.doubts import Doubt, misses
from verify.formulations.ruling.inspection import Inspection
from verify.formulations.ruling.margins import has_rounding


def best_with(inspection: Inspection, cards: Cards) -> Optimum:
    """The formulation's best point with these cards.

    Rows get their give only for a true plan, so that it is never rounding that lets a miss in.
    """
    if words.no_plan(inspection.case, cards, 0):
        return cheapest(inspection.with_cards_exactly(cards))
    return cheapest(inspection.with_cards(cards))


def fault_of(inspection: Inspection, rival: Point, good: Point) -> str | None:
    """What is wrong with a point that is as good as `good`, beyond what rounding can explain."""
    if rival.cost > good.cost:
        return None
    margins = inspection.margins
    cards = inspection.program.cards_at(rival.values)
    miss = inspection.if_widened(margins.clear_miss)
    if loose := words.no_plan(inspection.case, cards, miss):
        blur = margins.coarse_errors_between(rival.values, good.values)
        if rival.cost + blur <= good.cost or _is_absurd(cards, miss):
            return f"{loose}, as in {words.rival(cards, inspection.best)}"
        return None
    if _pays_clearly_more(inspection, rival, good):
        return preference(inspection, cards, strictly=rival.cost < good.cost)
    return None


def _pays_clearly_more(inspection: Inspection, rival: Point, good: Point) -> bool:
    """Whether a plan's extra is not one that the rounding of the costs could have hidden.

    Either that rounding is known to be too small, or the extra is more than any could hide.
    """
    margins = inspection.margins
    cards = inspection.program.cards_at(rival.values)
    extra = inspection.extra_of(cards)
    advantage = good.cost - rival.cost
    if extra > 0 and not inspection.is_widened:
        error = margins.known_error_between(rival.values, good.values)
        if error is not None and advantage >= error:
            return True
    if advantage < margins.blur_between(rival.values, good.values, extra):
        return False
    return bool(inspection.extra_of(cards, margins.hidden_fare) > _clear_extra(inspection))


def preference(inspection: Inspection, cards: Cards, *, strictly: bool) -> str:
    """That the objective prefers these cards to the optimal plan, or ties them, in words."""
    return words.prefers(inspection.program, inspection.case, cards, inspection.best, strictly)


def guessed(
    inspection: Inspection, region: Region, doubts: Sequence[Doubt], good: Point
) -> Iterator[Cards]:
    """Cards that HiGHS finds within one card of `good`, at no more cost, that are no optimal plan.

    It looks for the least cost, then for the first doubt, and then for a mixture of them all.
    """
    as_good = region.with_rows([ExactRow(region.cost.plus(-good.cost), Sense.AT_MOST)])
    weights = Random(0)
    mixture = weighted_sum((weights.randint(1, 1000), doubt.cards) for doubt in doubts)
    searches = [
        (region, region.cost),
        (as_good, doubts[0].amount.times(-1)),
        (as_good, mixture.times(-1)),
        (as_good, mixture),
    ]
    for where, aim in searches:
        guess = guess_point(where, aim, centre=good.values, held=inspection.margins.card_reach)
        if guess is not None:
            amounts = inspection.program.cards_at(region.point(guess).values)
            cards = {pair: round(amount) for pair, amount in amounts.items()}
            if not inspection.is_optimal_plan(cards):
                yield cards


def searched(
    inspection: Inspection, exact: Region, widened: Region, good: Point
) -> Iterator[Point | Clash | Unknown]:
    """What z3 finds that is as good as `good`: a point that is no plan, and a plan that pays more.

    The first must meet the `exact` rows, and the second the `widened` ones. If no number looks
    rounded, a plan that pays only a little more is sought too.
    """
    margins = inspection.margins
    ways = misses(inspection, exact, inspection.if_widened(margins.clear_miss))
    yield from _as_good(exact, good, smt.any_of([way.condition for way in ways]))
    plans = inspection.plans(widened)
    extra = inspection.extra(plans, margins.hidden_fare)
    yield from _as_good(plans, good, smt.exceeds(extra, _clear_extra(inspection)))
    if not (inspection.is_widened or has_rounding(inspection.program.objective)):
        yield from _as_good(plans, good, smt.exceeds(inspection.extra(plans), 0))


def _as_good(region: Region, good: Point, fault: str) -> Iterator[Point | Clash | Unknown]:
    """A point with that fault. One in whole cards comes first, since it is easier to follow."""
    conditions = [fault, smt.costs_at_most(Expression({}, good.cost))]
    rival = smt.any_point(region, *conditions)
    if isinstance(rival, Point):
        in_whole_cards = smt.any_point(
            region, *conditions, *map(smt.is_whole, region.cards.values())
        )
        if isinstance(in_whole_cards, Point):
            yield in_whole_cards
    yield rival


def _is_absurd(cards: Cards, miss: Number) -> bool:
    """Whether some cards are negative or go backwards, which no rounding of the costs excuses."""
    for (entry, exit), count in cards.items():
        if count < -miss or (count > miss and entry > exit):
            return True
    return False


def _clear_extra(inspection: Inspection) -> Number:
    """The extra above which widened rows cannot be the reason."""
    return inspection.if_widened(inspection.margins.money_by_widening)
