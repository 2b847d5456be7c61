"""What one row, or one bound, was meant to say.

A row says the same whatever it is multiplied by. So x/√2 + y/√2 = 5/√2 is read as x + y = 5,
though none of its numbers is plain as it stands.
"""

import math
from collections.abc import Mapping
from enum import Enum, auto
from functools import cached_property

from solver.problem import Case, Pair
from verify.formulations.linear import ByPlace, Expression, Number, exact, quotient
from verify.formulations.reading.digits import Precision
from verify.formulations.reading.fares import are_short_and_whole, as_fares, fares_by_place
from verify.formulations.reading.plain import (
    if_all_plain,
    plain,
    plain_expression,
    plain_number,
    plain_ratio,
)

_CONSTANT = -1
"""The place of a row's constant, where that is read along with its coefficients."""


class RowIs(Enum):
    """How a row that holds a rounded number was read."""

    FARES = auto()
    PLAIN = auto()
    MARKED = auto()


class RowReader:
    """Reads the rows, the bounds and the costs of one formulation."""

    def __init__(
        self, cards: Mapping[Pair, Expression], precision: Precision, case: Case | None
    ) -> None:
        """`cards` are as given. With no `case`, nothing is taken for a fare."""
        self._given_cards = cards
        self._precision = precision
        self._case = case
        self.rounded_counts = _rounded_among(cards, precision)
        """The expressions that count cards in rounded numbers, as given."""

    @cached_property
    def cards(self) -> Mapping[Pair, Expression]:
        """What counts each pair's cards: as meant where that is plain, and otherwise as given."""
        if not self.rounded_counts:
            return self._given_cards
        counts = self.rounded_counts.items()
        read = {pair: plain_expression(x, self._precision) or x for pair, x in counts}
        return {**self._given_cards, **read}

    def row(self, given: Expression) -> tuple[Expression, RowIs]:
        """The first reading of a row in which every number is plain; or else the row as given."""
        if meant := self._as_money(given):
            return meant, RowIs.FARES
        if meant := self._in_cards(given) or plain_expression(given, self._precision):
            return meant, RowIs.PLAIN
        return given, RowIs.MARKED

    def bound(self, place: int, given: Number) -> Number:
        """A bound that is a plain number of cards, or plain as it stands; or else as given."""
        if math.isinf(given):
            return given
        if place in self._units:
            cards = plain_ratio(float(given * self._given_units[place]), self._precision)
            if cards is not None and cards % 1 == 0:
                return quotient(cards, self._units[place])
        meant = plain_number(given, self._precision)
        return given if meant is None else meant

    def cost(self, given: Expression) -> tuple[Expression, ByPlace]:
        """The cost as meant, and those of its terms that stay as given."""
        if are_short_and_whole(given.terms):
            return given, {}
        fares = self._as_fares(given.terms, self._fares)
        if fares is None:
            return given, given.terms
        others = {place: a for place, a in given.terms.items() if place not in fares}
        return Expression({**fares, **others}, given.constant), others

    def _as_money(self, given: Expression) -> Expression | None:
        """A row that adds up fares in some unit, and whose other numbers are plain.

        Its constant may also be the honest revenue in that unit, as in `loss + paid == honest`.
        """
        money = {place: a for place, a in given.terms.items() if place in self._units}
        constant = plain_number(given.constant, self._precision)
        if constant is None:
            money[_CONSTANT] = given.constant
        if self._case is None or len(money) == 1 or are_short_and_whole(money):
            return None
        due = {place: self._fares[place] for place in money if place in self._fares}
        if constant is None:
            due[_CONSTANT] = -self._case.honest
        fares = self._as_fares(money, due)
        if fares is None:
            return None
        others = given.terms.keys() - fares.keys()
        terms = {place: plain_number(given.terms[place], self._precision) for place in others}
        constant = fares.pop(_CONSTANT, constant)
        return if_all_plain({**fares, **terms}, constant)

    def _in_cards(self, given: Expression) -> Expression | None:
        """The row with its variables measured in cards, and divided by its smallest coefficient."""
        units = self._given_units
        a_card = {place: float(a) / units.get(place, 1.0) for place, a in given.terms.items()}
        smallest = min(map(abs, a_card.values()), default=0.0)
        if not smallest:
            return None
        ratios = {place: plain_ratio(a / smallest, self._precision) for place, a in a_card.items()}
        size = abs(float(given.constant)) + self._taken_from_the_constant(a_card)
        constant = plain(float(given.constant) / smallest, self._precision.share * size / smallest)
        measured = if_all_plain(ratios, constant)
        if measured is None:
            return None
        terms = {at: exact(a * self._units.get(at, 1)) for at, a in measured.terms.items()}
        return Expression(terms, measured.constant)

    def _taken_from_the_constant(self, a_card: Mapping[int, float]) -> float:
        """If cards are `riders + more - less`, a row's constant is a difference, and as rounded."""
        offsets = self._offsets
        return sum(abs(a_card[place] * offsets[place]) for place in a_card.keys() & offsets.keys())

    def _as_fares(self, costs: ByPlace, fares: ByPlace) -> dict[int, Number] | None:
        return as_fares(costs, fares, self._precision, self._units)

    @cached_property
    def _fares(self) -> ByPlace:
        if self._case is None:
            return {}
        return fares_by_place(self._case, self.cards)

    @cached_property
    def _units(self) -> ByPlace:
        """For each variable that counts cards, how many it counts."""
        return {place: a for x in self.cards.values() for place, a in x.terms.items()}

    @cached_property
    def _given_units(self) -> Mapping[int, float]:
        counts = self._given_cards.values()
        return {place: float(a) for x in counts for place, a in x.terms.items()}

    @cached_property
    def _offsets(self) -> Mapping[int, float]:
        """For each variable whose pair has cards when it is 0, how many."""
        counts = [x for x in self._given_cards.values() if x.constant]
        return {place: float(x.constant) for x in counts for place in x.terms}


def _rounded_among(
    cards: Mapping[Pair, Expression], precision: Precision
) -> Mapping[Pair, Expression]:
    """It looks at each only if some number is rounded, which is seldom so."""
    numbers = {a for x in cards.values() for a in x.terms.values()}
    numbers.update(x.constant for x in cards.values())
    if not precision.any_rounded(numbers):
        return {}
    return {pair: x for pair, x in cards.items() if precision.has_rounding(x)}
