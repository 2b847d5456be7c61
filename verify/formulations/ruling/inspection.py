"""One formulation beside one proved case: what it means for a point to be an optimal plan.

The judge holds proved prices. A pair's *slack* is its fare less the prices of its two ends, and a
plan pays the least revenue plus its *extra*: each pair's slack times its cards. So the optimal
plans are those with no extra, which is a linear condition on any fares.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping
from functools import cached_property

from solver.problem import Pair, cards_by_pair
from verify.formulations.algebra.guesses import snapped
from verify.formulations.algebra.optimum import Optimum, cheapest
from verify.formulations.algebra.prices import Priced
from verify.formulations.algebra.pricing import best_prices
from verify.formulations.algebra.region import ExactRow, Point, Region
from verify.formulations.linear import (
    Cards,
    Expression,
    LinearProgram,
    Number,
    Sense,
    Values,
    weighted_sum,
)
from verify.formulations.reading.meant import Reading
from verify.formulations.request import Proof
from verify.formulations.ruling.plans import flaw_in


class Inspection:
    def __init__(self, program: LinearProgram, reading: Reading, proof: Proof) -> None:
        self.program = program
        """The formulation as the solver was given it."""
        self.reading = reading
        self.region = reading.region
        """Every point of the formulation as it was meant."""
        self.proof = proof
        self.case = case = proof.case
        self.best: Cards = cards_by_pair(proof.plan)
        """The proved plan."""
        self.loss = case.honest - case.revenue(proof.plan)
        self.longest_exchange = len(case.entries) + len(case.exits)
        """The most pairs that change when one card is passed round: one for each station."""

    def slack(self, pair: Pair) -> int | None:
        """The pair's fare less its prices; or None, if no plan can use it."""
        entry, exit = pair
        if entry > exit or entry not in self.case.entries or exit not in self.case.exits:
            return None
        prices = self.proof.prices
        return self.case.fare(entry, exit) - prices.entry[entry] - prices.exit[exit]

    def extra_of(self, cards: Cards, discount: Number = 0) -> Number:
        """What the cards pay above the least revenue, with a discount on each that has slack."""
        slacks = ((self.slack(pair), count) for pair, count in cards.items())
        return sum((slack - discount) * count for slack, count in slacks if slack)

    def is_optimal_plan(self, cards: Cards) -> bool:
        return not (flaw_in(self.case, cards) or self.extra_of(cards))

    @cached_property
    def solvers_values(self) -> Values | None:
        """The solver's values as exact numbers, made whole where they nearly are."""
        doubles = self.program.attempt.values
        if doubles is None:
            return None
        return [snapped(value) if value else 0 for value in doubles]

    @cached_property
    def solvers_point(self) -> Point | None:
        """The solver's own values, if they meet every row and their cards are an optimal plan."""
        values = self.solvers_values
        if values is None or not self.is_optimal_plan(self.region.cards_at(values)):
            return None
        if not self.region.holds_at(values):
            return None
        return Point(values, self.region.cost.at(values))

    @cached_property
    def solvers_prices(self) -> Priced | None:
        """Prices that prove the solver's point an optimum of the formulation, if there are any."""
        if self.solvers_point is None:
            return None
        return self.prices_for(self.solvers_point)

    def prices_for(self, point: Point) -> Priced | None:
        """Prices that prove a point an optimum of the formulation, if any are found."""
        priced = best_prices(self.region, point.values)
        if priced.proves(point.values):
            return priced
        return None

    @cached_property
    def optimum(self) -> Optimum:
        """The formulation's best point among those whose cards are an optimal plan."""
        if self.solvers_point and self.solvers_prices:
            return self.solvers_point
        return cheapest(self.optimal_plans(self.region))

    def optimal_plans(self, region: Region) -> Region:
        """Takes away the points whose cards are not an optimal plan."""
        if self.case.fares is None:  # Uncrossing two rides always gains, so there is only one.
            return region.with_cards(self.best)
        unused = {pair: 0 for pair in region.cards if self.slack(pair) != 0}
        return self.plans(region.with_some_cards(unused))

    def plans(self, region: Region) -> Region:
        """Takes away the points whose cards are not a plan."""
        return region.with_rows(self.plan_rows(region))

    def plan_rows(self, region: Region) -> Iterator[ExactRow]:
        """What makes a region's cards a plan, apart from what its bounds make sure of."""
        issued = defaultdict(list)
        taken = defaultdict(list)
        for (entry, exit), x in region.cards.items():
            if self.slack((entry, exit)) is None:
                yield ExactRow(x, Sense.EQUAL)
                continue
            issued[entry].append((1, x))
            taken[exit].append((1, x))
            if _least_value(x, region) < 0:
                yield ExactRow(x, Sense.AT_LEAST)
        for parts, counts in ((issued, self.case.entries), (taken, self.case.exits)):
            for station, count in counts.items():
                yield ExactRow(weighted_sum(parts[station]).plus(-count), Sense.EQUAL)

    def misplaced(self, region: Region) -> Expression:
        """The cards on pairs with slack, which no optimal plan uses."""
        return weighted_sum((1, region.cards[pair]) for pair in self._slacks(region))

    def extra(self, region: Region, discount: Number = 0) -> Expression:
        """What a region's cards pay above the least, with a discount on each that is misplaced."""
        slacks = self._slacks(region).items()
        return weighted_sum((slack - discount, region.cards[pair]) for pair, slack in slacks)

    def _slacks(self, region: Region) -> Mapping[Pair, int]:
        return {pair: slack for pair in region.cards if (slack := self.slack(pair))}


def _least_value(expression: Expression, region: Region) -> Number:
    """The least that an expression can be, by its variables' bounds alone."""
    least = expression.constant
    for place, coefficient in expression.terms.items():
        variable = region.variables[place]
        bound = variable.low if coefficient > 0 else variable.high
        if math.isinf(bound):
            return -math.inf
        least += coefficient * bound
    return least
