"""The search for prices that prove a point optimal. Whatever it finds, prices.py checks.

HiGHS only guesses which reduced costs are 0. The prices are solved for from those in fractions.
HiGHS is then shown the reduced costs that are left, scaled up, so each guess adds digits.
"""

import math
from collections.abc import Iterable, Mapping
from enum import Enum
from functools import cached_property
from typing import NamedTuple

from verify.formulations.algebra.elimination import eliminate
from verify.formulations.algebra.guesses import HighsColumn, guess_basis
from verify.formulations.algebra.prices import Priced
from verify.formulations.algebra.region import ExactRow, Region
from verify.formulations.linear import Expression, Number, Sense, Values, Variable

_MOST_GUESSES = 8  # Each gains about 10 digits. One or two is the rule.

_SAVING_SCALE = 2**14
"""The largest saving that is left is shown to HiGHS as this, far above its tolerance of 1e-7."""

_LARGEST_SHOWN = 2**20
"""Costs are cut to this many times that saving, since no exchange of cards could pay for them."""


class Room(NamedTuple):
    """The room in an inequality, as a variable of its own, which makes the row an equation."""

    row: int


Mover = int | Room
"""What can move from the point: the variable at a place, or a row's room."""


class Move(Enum):
    """Which ways a mover can go from the point. The value is its range, as HiGHS is shown it."""

    UP = (0.0, math.inf)
    DOWN = (-math.inf, 0.0)
    EITHER = (-math.inf, math.inf)
    NEITHER = (0.0, 0.0)


def best_prices(region: Region, values: Values) -> Priced:
    """Prices that prove a point of the region optimal; or the nearest to that that were found."""
    corner = _Corner(region, values)
    priced = corner.corrected(Priced(region, {}), free=corner.two_way, kept=())
    for _ in range(_MOST_GUESSES):
        if priced.proves(values):
            break
        better = corner.improved(priced)
        if better is None:
            break
        priced = better
    return priced


def way_down(priced: Priced, values: Values) -> Expression:
    """For a point that is not optimal: a cost in which HiGHS can see the savings that are left."""
    region = priced.region
    equations = {at: p for at, p in priced.prices.items() if region.rows[at].sense is Sense.EQUAL}
    most = _LARGEST_SHOWN * _Corner(region, values).largest_saving(priced)
    costs = Priced(region, equations).reduced_costs
    return Expression({place: _cut(cost, most) for place, cost in costs.items()})


class _Corner:
    """A region as it looks from one point: the rows that are tight, and what can move."""

    def __init__(self, region: Region, values: Values) -> None:
        self._moves: dict[Mover, Move] = {
            place: _move_of(variable, values[place]) for place, variable in region.variables.items()
        }
        self._equations: dict[int, Mapping[Mover, Number]] = {}
        """The terms of each tight row, by its index."""
        self._rooms: dict[Room, Number] = {}
        """The coefficient of each room in its row."""
        for index, row in enumerate(region.rows):
            if row.sense is Sense.EQUAL or row.is_tight_at(values):
                self._add(index, row)

    @cached_property
    def two_way(self) -> list[Mover]:
        """What can move either way, and so must cost nothing to move."""
        return [mover for mover, move in self._moves.items() if move is Move.EITHER]

    def corrected(self, priced: Priced, *, free: Iterable[Mover], kept: Iterable[int]) -> Priced:
        """Prices at which these cost nothing to move. The `kept` rows' prices do not change."""
        costs = self._costs(priced)
        columns: dict[Mover, dict[int, Number]] = {mover: {} for mover in free}
        for index, terms in self._equations.items():
            for mover in columns.keys() & terms.keys():
                columns[mover][index] = terms[mover]
        wanted = [Expression(column, -costs.get(mover, 0)) for mover, column in columns.items()]
        wanted += (Expression({index: 1}) for index in kept)
        prices = dict(priced.prices)
        for index, correction in eliminate(wanted).items():
            prices[index] = prices.get(index, 0) + correction.constant
        return Priced(priced.region, {index: price for index, price in prices.items() if price})

    def improved(self, priced: Priced) -> Priced | None:
        """The prices as corrected by HiGHS's guess; or None, if it finds a better point."""
        costs = self._costs(priced)
        saving = self.largest_saving(priced)
        most = _LARGEST_SHOWN * saving
        columns = {}
        for mover, move in self._moves.items():
            shown = _SAVING_SCALE * float(_cut(costs.get(mover, 0), most) / saving)
            columns[mover] = HighsColumn(shown, move.value)
        basis = guess_basis(columns, self._equations)
        if basis is None:
            return None
        return self.corrected(priced, free=[*self.two_way, *basis.columns], kept=basis.rows)

    def largest_saving(self, priced: Priced) -> Number:
        """The most that any one thing saves, by these prices, on each unit that it moves."""
        largest = 0
        for mover, cost in self._costs(priced).items():
            saves_going = Move.DOWN if cost > 0 else Move.UP
            if self._moves[mover] in (saves_going, Move.EITHER):
                largest = max(largest, abs(cost))
        return largest

    def _costs(self, priced: Priced) -> Mapping[Mover, Number]:
        """The reduced costs of the variables and of the rooms. Those that are 0 may be left out."""
        costs: dict[Mover, Number] = dict(priced.reduced_costs.items())
        for room, coefficient in self._rooms.items():
            costs[room] = -coefficient * priced.prices.get(room.row, 0)
        return costs

    def _add(self, index: int, row: ExactRow) -> None:
        """A room's unit is its row's smallest coefficient, so that any move opens 1 or more."""
        terms: dict[Mover, Number] = dict(row.expression.terms.items())
        if row.sense is not Sense.EQUAL:
            room = Room(index)
            smallest = min(map(abs, terms.values()), default=1)
            terms[room] = self._rooms[room] = -row.sense * smallest
            self._moves[room] = Move.UP
        self._equations[index] = terms


def _move_of(variable: Variable, value: Number) -> Move:
    if variable.low == variable.high:
        return Move.NEITHER
    if value == variable.low:
        return Move.UP
    if value == variable.high:
        return Move.DOWN
    return Move.EITHER


def _cut(cost: Number, most: Number) -> Number:
    if abs(cost) <= most:
        return cost
    return most if cost > 0 else -most
