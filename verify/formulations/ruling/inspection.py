"""One formulation beside one proved case: what it means for a point to be an optimal plan.

The judge holds proved prices. A pair's *slack* is its fare less the prices of its two ends, and a
plan pays the least revenue plus its *extra*: each pair's slack times its cards. So the optimal
plans are those with no extra, which is a linear condition on any fares.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property

from solver.problem import Pair, cards_by_pair
from verify.formulations.algebra.guesses import snapped
from verify.formulations.algebra.optimum import Optimum, cheapest
from verify.formulations.algebra.prices import Face, find_face
from verify.formulations.algebra.region import ExactRow, Point, Region, region_of, widened
from verify.formulations.explaining import words
from verify.formulations.linear import (
    Cards,
    Expression,
    LinearProgram,
    Number,
    Sense,
    weighted_sum,
)
from verify.formulations.request import Proof
from verify.formulations.ruling.margins import Margins, any_rounded


class Inspection:
    def __init__(self, program: LinearProgram, proof: Proof) -> None:
        self.program = program
        self.case = case = proof.case
        self.best: Cards = cards_by_pair(proof.plan)
        """The proved plan."""
        self.loss = case.honest - case.revenue(proof.plan)
        self._prices = proof.prices
        dearest = max(case.fare(1, case.stations), *(case.fare(*pair) for pair in self.best))
        self.margins = Margins(program, case, dearest)

    @cached_property
    def region(self) -> Region:
        """Every point of the formulation, with some give in each row that may be rounded."""
        return region_of(self.program, self.margins)

    @cached_property
    def is_widened(self) -> bool:
        """Whether rounding may have touched the rows, the bounds or what counts the cards."""
        if any(row.give for row in self.region.rows):
            return True
        counts = self.program.cards.values()
        coefficients = (a for x in counts for a in x.terms.values())
        return any_rounded(coefficients) or any_rounded(x.constant for x in counts)

    def if_widened(self, margin: Number) -> Number:
        """A margin for rounded rows, which is 0 if there are none."""
        if self.is_widened:
            return margin
        return 0

    def slack(self, pair: Pair) -> int | None:
        """The pair's fare less its prices; or None, if no plan can use it."""
        entry, exit = pair
        if entry > exit or entry not in self.case.entries or exit not in self.case.exits:
            return None
        return self.case.fare(entry, exit) - self._prices.entry[entry] - self._prices.exit[exit]

    def extra_of(self, cards: Cards, discount: Number = 0) -> Number:
        """What the cards pay above the least revenue, with a discount on each that has slack."""
        slacks = ((self.slack(pair), count) for pair, count in cards.items())
        return sum((slack - discount) * count for slack, count in slacks if slack)

    def is_optimal_plan(self, cards: Cards) -> bool:
        """Whether the cards are an optimal plan, as nearly as rounded rows allow."""
        if words.no_plan(self.case, cards, self.if_widened(self.margins.miss)):
            return False
        return bool(self.extra_of(cards) <= self.if_widened(self.margins.extra_by_widening))

    def with_cards(self, cards: Cards) -> Region:
        return self.region.with_cards(cards, self.margins)

    def with_cards_exactly(self, cards: Cards) -> Region:
        """The points that have these cards, and meet every row with no give."""
        return widened(self.region, 0).with_cards(cards, margins=None)

    @cached_property
    def solvers_values(self) -> Sequence[Number] | None:
        """The solver's values as exact numbers, made whole where they nearly are."""
        doubles = self.program.attempt.values
        if doubles is None:
            return None
        return [snapped(value) if value else 0 for value in doubles]

    @cached_property
    def solvers_point(self) -> Point | None:
        """The solver's own values, if they meet every row and their cards are an optimal plan."""
        values = self.solvers_values
        if values is None or not self.is_optimal_plan(self.program.cards_at(values)):
            return None
        if not self.region.holds_at(values):
            return None
        return Point(values, self.region.cost.at(values))

    @cached_property
    def solvers_face(self) -> Face | None:
        """The face of the formulation's optima, if prices show the solver's point to be on it."""
        if self.solvers_point is None:
            return None
        return find_face(self.region, self.solvers_point, self.margins)

    @cached_property
    def optimum(self) -> Optimum:
        """The formulation's best point among those whose cards are an optimal plan."""
        return cheapest(self.optimal_plans(self.region))

    def optimal_plans(self, region: Region) -> Region:
        """The points of a region whose cards are an optimal plan."""
        if self.case.fares is None:  # Uncrossing two rides always gains, so there is only one.
            return region.with_cards(self.best, self.margins)
        unused = {pair: 0 for pair in region.cards if self.slack(pair) != 0}
        region = region.with_some_cards(unused, self.margins)
        return self.plans(region)

    def plans(self, region: Region) -> Region:
        """The points of a region whose cards are a plan."""
        rows = self.plan_rows(region)
        return region.with_rows(
            row._replace(give=self.margins.give(row.expression)) for row in rows
        )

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
