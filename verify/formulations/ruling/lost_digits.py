"""How much of a difference between two plans the given costs may have lost.

A cost such as `fare / 100 - least / 100` is the difference of two rounded numbers, so it may be far
further out than its own last bit. Nothing in the cost says so. leftovers.py looks for the signs,
and where there are any, a rival must pay more than the fares themselves could have lost.

The examples are of the sample's first case. The best plan hands in cards for 1 -> 6 and 3 -> 3, and
the honest one, which pays 6 more, for 1 -> 3 and 3 -> 6. So four costs tell them apart.

>>> from verify.formulations.example import CASE, inspection_of
>>> best, honest = [0, 1, 1, 0], [1, 0, 0, 1]
>>> def given(cost):
...     return GivenCosts(inspection_of(lambda *pair: cost(CASE.fare(*pair))))

`errors_between` adds up each cost's own rounding. Small whole numbers have none, and at 2^60 a last
bit is worth 256:

>>> given(lambda fare: fare).errors_between(best, honest)
Fraction(0, 1)
>>> given(lambda fare: fare + 2.0**60).errors_between(best, honest)
Fraction(1024, 1)

`coarse_errors_between` counts only costs as large as that, and allows for two roundings of each.
They alone excuse a rival that is no plan:

>>> given(lambda fare: fare + 2.0**60).coarse_errors_between(best, honest)
Fraction(2048, 1)
>>> given(lambda fare: fare / 7).coarse_errors_between(best, honest)
Fraction(0, 1)

`blur_between` counts finer errors too, but only if they could hide the extra of 6 in some unit:

>>> given(lambda fare: fare / 1000 + 1e14).blur_between(best, honest, extra=6) > 0
True
>>> given(lambda fare: fare / 1000).blur_between(best, honest, extra=6) > 0
False

`known_error_between` is a bound on all that was lost, where the costs show that there is one. Costs
that are all equal may be what is left of anything:

>>> given(lambda fare: fare).known_error_between(best, honest)
Fraction(0, 1)
>>> given(lambda fare: 1).known_error_between(best, honest) is None
True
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

_Moves = list[tuple[Number, Number]]
"""For each variable that differs between two points, the sizes of its cost and its move."""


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
        return _errors(_moves(self._program.objective, one, other))

    def coarse_errors_between(self, one: Values, other: Values) -> Number:
        """What costs that are past a double's whole numbers may have lost between two points."""
        return _coarse_errors(_moves(self._program.objective, one, other))

    def blur_between(
        self, one: Values, other: Values, extra: Number, costs: Expression | None = None
    ) -> Number:
        """How much better than another a point must be, when it pays `extra` more by the fares.

        Costs with a large part in common, as in `fare / 1000 + 1e14`, are rounded coarsely enough
        to hide that extra, and may even come out whole. They are the objective's, unless a row's
        `costs` are given.
        """
        moves = _moves(costs or self._program.objective, one, other)
        large = sum(cost * move for cost, move in moves if PLAIN_WHOLES <= cost < WHOLE_DOUBLES)
        errors = Fraction(ONE_ROUNDING) * large + _errors(moves)
        coarse = _coarse_errors(moves)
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


def _moves(costs: Expression, one: Values, other: Values) -> _Moves:
    terms = costs.terms.items()
    return [(abs(a), abs(one[at] - other[at])) for at, a in terms if one[at] != other[at]]


def _errors(moves: _Moves) -> Number:
    return sum(Fraction(DOUBLES.error_in(cost)) * move for cost, move in moves)


def _coarse_errors(moves: _Moves) -> Number:
    paid = sum(cost * move for cost, move in moves if cost >= WHOLE_DOUBLES)
    return 2 * Fraction(ONE_ROUNDING) * paid


def has_all_digits(money: Expression) -> bool:
    """Whether some coefficient needs over 15 digits, which shows that no file has cut them."""
    return not keeps(money.terms.values(), digits=15)
