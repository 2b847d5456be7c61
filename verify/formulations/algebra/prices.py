"""Prices for a formulation's rows, which prove that a point is optimal and say what else is.

Give each row that is tight at the point a price. A variable's *reduced cost* is its cost, less the
prices of its rows times its coefficients in them. Any move away from the point then changes the
objective by each variable's reduced cost times its move, plus each row's price times the room that
opens in it. If none of those can be negative, the point is optimal, even among fractions. And any
point that is as good leaves every variable with a reduced cost where it is, and every row with a
price tight: it lies on the *face* that these define.

HiGHS only guesses which reduced costs are 0. The prices are solved for from those in fractions,
and every sign is checked exactly.
"""

import math
from collections.abc import Iterator, Mapping, Sequence, Set
from dataclasses import dataclass, replace
from enum import Enum
from fractions import Fraction

from verify.formulations.algebra.elimination import eliminate
from verify.formulations.algebra.guesses import HighsColumn, guess_basis
from verify.formulations.algebra.region import ExactRow, Point, Region
from verify.formulations.linear import (
    ZERO,
    Expression,
    Number,
    Sense,
    quotient,
    substituted,
    weighted_sum,
)
from verify.formulations.ruling.margins import Margins, error_in

_MOST_GUESSES = 8  # Each gains about 10 digits. One or two is the rule.

_SAVING_SCALE = 2**14
"""The largest saving that is left is shown to HiGHS as this, far above its tolerance of 1e-7."""

_LARGEST_SHOWN = 2**20
"""Costs are cut to this many times that saving, since no exchange of cards could pay for them."""


@dataclass(frozen=True)
class Rise:
    """How much more a point costs than the priced one, and how much of that may be rounding."""

    amount: Expression
    errors: Mapping[int, Number]
    """For each variable, how far rounding may have changed what it costs to move by 1."""
    error_a_card: Number
    """The most that rounding may have changed the cost of one card."""


@dataclass(frozen=True)
class Face:
    """What holds at every point that is as good as the priced one."""

    fixed: Mapping[int, Expression]
    """The value of each variable that cannot move."""
    tight: Sequence[int]
    """The indices of the inequalities that cannot have room."""
    rise: Rise
    """What is left of the objective there: the reduced costs that are too small to fix anything."""

    def of(self, region: Region) -> Region:
        """The part of the region that is on this face."""
        rows = list(region.rows)
        for index in self.tight:
            rows[index] = rows[index]._replace(sense=Sense.EQUAL)
        return replace(region, rows=rows).given(self.fixed)


class Move(Enum):
    """Which ways a variable can go from the point. The value is its range, as HiGHS is shown it."""

    UP = (0.0, math.inf)
    DOWN = (-math.inf, 0.0)
    EITHER = (-math.inf, math.inf)
    NEITHER = (0.0, 0.0)


def find_face(region: Region, point: Point, margins: Margins | None) -> Face | None:
    """The face of the region's optima, if prices prove that `point` is one of them.

    With `margins`, it holds however the costs were rounded: a reduced cost that rounding could
    explain fixes nothing, and the point may be short of the optimum by as little.
    """
    pricing = _Pricing(region, point, margins)
    pricing.make_free(pricing.two_way)
    for _ in range(_MOST_GUESSES):
        if pricing.is_a_proof():
            return pricing.face()
        if not pricing.improve():
            break
    return None


class _Pricing:
    """Prices for the rows that are tight at a point, improved until they prove it optimal.

    The room in each such inequality is a variable too, placed after the formulation's own. So every
    row is an equation, and only variables have signs to check.
    """

    def __init__(self, region: Region, point: Point, margins: Margins | None) -> None:
        self._region = region
        self._values = point.values
        self._margins = margins
        self._moves = {place: self._move_of(place) for place in region.variables}
        self._rows: list[ExactRow] = []
        self._equations: list[Mapping[int, Number]] = []
        for index, row in enumerate(region.rows):
            if row.sense is Sense.EQUAL or row.is_tight_at(point.values):
                self._add(index, row)
        self.two_way = [place for place, move in self._moves.items() if move is Move.EITHER]
        # Prices and reduced costs are kept times `_scale`, which makes them whole, and so quick.
        costs = region.cost.terms
        self._scale = math.lcm(*{cost.denominator for cost in costs.values()})
        self._prices = [0] * len(self._rows)
        self._reduced = dict.fromkeys(self._moves, 0)
        for place, cost in costs.items():
            self._reduced[place] = cost.numerator * (self._scale // cost.denominator)
        self._savings: dict[int, Number] = {}
        """For each variable that can move to a lower cost, how much it saves on each unit."""

    def make_free(self, places: Sequence[int], unpriced: Sequence[int] = ()) -> None:
        """Correct the prices, so that these variables cost nothing to move.

        The rows with the indices `unpriced` keep the prices that they have.
        """
        columns: dict[int, dict[int, Number]] = {place: {} for place in places}
        for index, terms in enumerate(self._equations):
            for place in columns.keys() & terms.keys():
                columns[place][index] = terms[place]
        equations = [Expression(column, -self._reduced[at]) for at, column in columns.items()]
        equations += (Expression({index: 1}) for index in unpriced)
        for index, correction in eliminate(equations).items():
            self._raise_price(index, correction.constant)
        self._savings = self._find_savings()

    def improve(self) -> bool:
        """Correct the prices by HiGHS's guess. False if it finds that the point is not optimal.

        It is shown only the reduced costs, scaled up, so each guess adds digits to the last.
        """
        saving = max(self._savings.values())
        most = _LARGEST_SHOWN * saving
        rounding = self._scale * self._error_a_card()
        columns = {}
        for place, move in self._moves.items():
            shown = _SAVING_SCALE * float(max(-most, min(self._reduced[place], most)) / saving)
            columns[place] = HighsColumn(shown, move.value)
        for place in filter(self._moves_only_cards, self._moves if rounding else ()):
            columns[place] = self._burdened(columns[place], place, rounding / saving)
        basis = guess_basis(columns, self._equations)
        if basis is None:
            return False
        self.make_free([*self.two_way, *basis.columns], basis.rows)
        return True

    def is_a_proof(self) -> bool:
        """Whether no variable can move to a lower cost, by more than rounding explains."""
        if not self._savings:
            return True
        if not (self._margins and all(map(self._moves_only_cards, self._savings))):
            return False
        rounding = self._scale * self._error_a_card() * self._margins.longest_exchange
        return bool(self._saving_a_card() <= rounding)

    def face(self) -> Face:
        """What the prices fix, once they are a proof."""
        priced = [place for place, cost in self._reduced.items() if cost]
        faint = self._faint(priced)
        size = self._region.size
        dear = [place for place in priced if place not in faint]
        fixed = {place: _constant(self._values[place]) for place in dear if place < size}
        tight = [place - size for place in dear if place >= size]
        amount = weighted_sum((self._reduced[place], self._move(place)) for place in faint)
        amount = substituted(amount, fixed).times(Fraction(1, self._scale))
        errors = self._errors(self._region.variables.keys() - fixed.keys())
        return Face(fixed, tight, Rise(amount, errors, self._error_a_card()))

    def _faint(self, priced: Sequence[int]) -> set[int]:
        """The variables whose reduced costs the rounding along one exchange could explain."""
        blur = self._scale * self._error_a_card()
        if not (self._margins and blur):
            return set()
        limit = float(blur + self._saving_a_card()) * self._margins.longest_exchange / self._scale
        reduced = self._reduced
        return {at for at in priced if abs(reduced[at]) / self._scale * self._step(at) <= limit}

    def _move(self, place: int) -> Expression:
        """How far a variable is from the point."""
        if place < self._region.size:
            return Expression({place: 1}, -self._values[place])
        row = self._region.rows[place - self._region.size]
        if row.give and self._reduced[place] > 0:
            return ZERO  # The room in the row that was meant is not known, but it saves nothing.
        room = row.expression.plus(-row.expression.at(self._values))
        return room.times(quotient(row.sense, _smallest(row)))

    def _errors(self, places: Set[int]) -> dict[int, Number]:
        """How far rounding may have changed each of these variables' reduced costs."""
        costs = self._region.cost.terms
        errors = {place: error_in(costs[place]) for place in places & costs.keys()}
        for row, price in self._priced_and_rounded():
            terms = row.expression.terms
            for place in places & terms.keys():
                errors[place] = errors.get(place, 0) + price * error_in(terms[place])
        return errors

    def _move_of(self, place: int) -> Move:
        _, low, high, _ = self._region.variables[place]
        if low == high:
            return Move.NEITHER
        if self._values[place] == low:
            return Move.UP
        if self._values[place] == high:
            return Move.DOWN
        return Move.EITHER

    def _add(self, index: int, row: ExactRow) -> None:
        terms = row.expression.terms
        if row.sense is not Sense.EQUAL:
            room = self._region.size + index
            terms = {**terms, room: -row.sense * _smallest(row)}
            self._moves[room] = Move.UP
        self._rows.append(row)
        self._equations.append(terms)

    def _raise_price(self, index: int, amount: Number) -> None:
        if not amount:
            return
        self._prices[index] += amount
        reduced = self._reduced
        for place, coefficient in self._equations[index].items():
            reduced[place] -= amount * coefficient

    def _find_savings(self) -> dict[int, Number]:
        savings = {}
        for place, move in self._moves.items():
            cost = self._reduced[place]
            if cost > 0 and move is Move.UP:
                continue
            if cost < 0 and move is Move.DOWN:
                continue
            if cost and move is not Move.NEITHER:
                savings[place] = abs(cost)
        return savings

    def _saving_a_card(self) -> Number:
        return max((saving * self._step(at) for at, saving in self._savings.items()), default=0)

    def _error_a_card(self) -> Number:
        """A priced row's coefficients are costs too, once they are multiplied by its price."""
        if not self._margins:
            return 0
        errors = [self._margins.error_a_card]
        for row, price in self._priced_and_rounded():
            errors.append(price * self._margins.error_a_card_in(row.expression))
        return max(errors)

    def _priced_and_rounded(self) -> Iterator[tuple[ExactRow, Number]]:
        """Each row that may be rounded and has a price, with the size of its price."""
        for row, price in zip(self._rows, self._prices, strict=True):
            if price and row.give:
                yield row, quotient(abs(price), self._scale)

    def _step(self, place: int) -> float:
        """How far a variable moves with one card. For any that counts no cards, 1 is the least."""
        assert self._margins
        return self._margins.card_reach.get(place, 1.0)

    def _moves_only_cards(self, place: int) -> bool:
        """Only then is a small saving sure to stay small: any other variable may have no bound."""
        assert self._margins
        if place < self._region.size:
            return place in self._margins.card_reach
        row = self._region.rows[place - self._region.size]
        return row.expression.terms.keys() <= self._margins.card_reach.keys()

    def _burdened(self, column: HighsColumn, place: int, rounding: Number) -> HighsColumn:
        """The column, made dearer by its rounding, so that HiGHS does not chase that."""
        burden = _SAVING_SCALE * float(rounding) / self._step(place)
        if self._moves[place] is Move.UP:
            return HighsColumn(column.cost + burden, column.bounds)
        if self._moves[place] is Move.DOWN:
            return HighsColumn(column.cost - burden, column.bounds)
        return column


def _smallest(row: ExactRow) -> Number:
    """The unit of a row's room: its smallest coefficient, so that moving a card opens 1 or more."""
    return min(map(abs, row.expression.terms.values()), default=1)


def _constant(value: Number) -> Expression:
    if value == 0:
        return ZERO
    return Expression({}, value)
