"""How much of a difference between two plans the given costs may have lost.

A cost such as `fare / 100 - least / 100` is the difference of two rounded numbers, so it may be far
further out than its own last bit. Nothing in the cost says so. leftovers.py looks for the signs,
and where there are any, a rival must pay more than the fares themselves could have lost.
"""

from collections.abc import Collection, Iterator, Set
from fractions import Fraction
from functools import cached_property

from verify.formulations.linear import ByPlace, Expression, Number, Values, places_in
from verify.formulations.reading.digits import (
    ARITHMETIC,
    DOUBLES,
    FILE_DIGITS,
    ONE_ROUNDING,
    PLAIN_WHOLES,
    WHOLE_DOUBLES,
    keeps,
)
from verify.formulations.reading.rows import RowIs
from verify.formulations.ruling.inspection import Inspection
from verify.formulations.ruling.leftovers import grain, look_exact, may_be_leftovers, spread

LOST_DIGITS = Fraction(1, 2**40)
"""The share that is lost by keeping 13 digits, or by taking one large number from another."""

_LOST_IN_A_FILE = Fraction(10, 10**FILE_DIGITS)
"""What two numbers lose between them in a file that cuts them short."""

_SMALLEST_SCALE = Fraction(1, 2**20)
"""A cost's rounding is taken to hide an extra only if costs may be this share of fares, or more."""


class GivenCosts:
    """The costs as the solver was given them, beside the case's fares."""

    def __init__(self, inspection: Inspection) -> None:
        self._inspection = inspection
        self._program = inspection.program
        self._case = inspection.case

    @cached_property
    def dearest_fare(self) -> int:
        """The largest fare that the formulation is likely to have worked with."""
        paid = [self._case.fare(*pair) for pair in self._inspection.best]
        return max(self._case.fare(1, self._case.stations), *paid)

    @property
    def lost_share(self) -> Number:
        """The share of a number that cancellation, or the writing of a file, may have lost."""
        if self._inspection.reading.precision == DOUBLES:
            return LOST_DIGITS
        return _LOST_IN_A_FILE

    @property
    def hidden_fare(self) -> Number:
        """What costs that have lost digits could hide of the fares along one card's exchange."""
        if not self._program.has_objective:
            return 0
        return self.lost_share * self.dearest_fare * self._inspection.longest_exchange

    def errors_between(self, one: Values, other: Values) -> Number:
        """How far each cost's own rounding may have moved the difference between two points."""
        moves = self._costs_and_moves(one, other)
        return sum(Fraction(DOUBLES.error_in(cost)) * move for cost, move in moves)

    def coarse_errors_between(self, one: Values, other: Values) -> Number:
        """What costs that are past a double's whole numbers may have lost between two points."""
        moves = self._costs_and_moves(one, other)
        paid = sum(cost * move for cost, move in moves if cost >= WHOLE_DOUBLES)
        return 2 * Fraction(ONE_ROUNDING) * paid

    def blur_between(self, one: Values, other: Values, extra: Number) -> Number:
        """How much better than another a point must be, when it pays `extra` more by the fares.

        Costs with a large part in common, as in `fare / 1000 + 1e14`, are rounded coarsely enough
        to hide that extra, and may even come out whole.
        """
        moves = self._costs_and_moves(one, other)
        large = sum(cost * move for cost, move in moves if PLAIN_WHOLES <= cost < WHOLE_DOUBLES)
        errors = Fraction(ONE_ROUNDING) * large + self.errors_between(one, other)
        coarse = self.coarse_errors_between(one, other)
        if errors > _SMALLEST_SCALE * extra:
            return max(coarse, errors)
        return coarse

    def known_error_between(self, one: Values, other: Values) -> Number | None:
        """How far rounding has moved the difference between two plans' objectives, at most.

        It is None if the costs that tell them apart may have lost any number of digits.
        """
        fares = self._fares_that_move(one, other)
        in_rows = list(self._costs_in_rows(fares))
        for row in in_rows:
            if may_be_leftovers(row, fares, self.dearest_fare) or not look_exact(row):
                return None
        errors = self.errors_between(one, other)
        objective = self._program.objective
        if in_rows and self._on_cards.isdisjoint(objective.terms):
            return errors
        costs = {place: abs(objective.terms.get(place, 0)) for place in fares}
        if may_be_leftovers(costs, fares, self.dearest_fare):
            return None
        if look_exact(costs):
            return errors
        share = Fraction(ARITHMETIC) if has_all_digits(objective) else _LOST_IN_A_FILE
        each = max(share * max(costs.values()), 2 * grain(costs))
        return errors + each * sum(abs(one[place] - other[place]) for place in fares)

    def _costs_and_moves(self, one: Values, other: Values) -> Iterator[tuple[Number, Number]]:
        """For each variable that differs between two points, the sizes of its cost and its move."""
        for place, cost in self._program.objective.terms.items():
            if one[place] != other[place]:
                yield abs(cost), abs(one[place] - other[place])

    def _fares_that_move(self, one: Values, other: Values) -> ByPlace:
        """For each variable that moves cards from one plan to the other, its pair's fare."""
        fares = {}
        for pair, x in self._inspection.region.cards.items():
            if x.at(one) != x.at(other):
                moved = (place for place in x.terms if one[place] != other[place])
                fares.update(dict.fromkeys(moved, self._case.fare(*pair)))
        return fares

    def _costs_in_rows(self, places: Collection[int]) -> Iterator[ByPlace]:
        """These variables' coefficients, in each row that may add up money and was not read."""
        kinds = self._inspection.reading.rounded_rows
        for index, row in enumerate(self._program.constraints):
            terms = row.expression.terms
            if kinds.get(index) is not RowIs.FARES and not terms.keys() <= self._on_cards:
                costs = {place: abs(terms[place]) for place in places if place in terms}
                if spread(costs):
                    yield costs

    @cached_property
    def _on_cards(self) -> Set[int]:
        return places_in(self._program.cards.values())


def has_all_digits(money: Expression) -> bool:
    """Whether some coefficient needs over 15 digits, which shows that no file has cut them."""
    return not keeps(money.terms.values(), digits=15)
