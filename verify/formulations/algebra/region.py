"""The points that fit a formulation, or a part of them.

A region is narrowed by adding rows to it, and by putting in what is known of its variables. Those
that are known drop out, so a question about a million variables may be left with a few, or none.
Each method that makes a region says whether it takes points away or adds them.

Here are the points with x + y = 5 and both at least 0, and then the one of them with x = 2:

>>> x, y = Variable("x", 0, math.inf, False), Variable("y", 0, math.inf, False)
>>> adds_up = ExactRow(Expression({0: 1, 1: 1}, -5), Sense.EQUAL)
>>> line = Region(2, {0: x, 1: y}, [adds_up], cost=ZERO, cards={})
>>> line.holds_at([1, 4]), line.holds_at([6, -1])
(True, False)
>>> line.given({0: Expression({}, 2)}).point({1: 3}).values
[2, 3]
"""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from solver.problem import Pair
from verify.formulations.linear import (
    ZERO,
    Cards,
    Constraint,
    Expression,
    LinearProgram,
    Number,
    Sense,
    Values,
    Variable,
    solved_for,
    substituted,
)

Source = Constraint | Pair | int | None
"""Where a row is from: a constraint, a pair's cards, the variable at a place, or the check."""


class ExactRow(NamedTuple):
    """A condition: the expression is at most, exactly or at least zero."""

    expression: Expression
    sense: Sense
    source: Source = None

    def excess(self, value: Number) -> Number:
        """How far past zero a value of the expression is, on a side that the row forbids."""
        if self.sense is Sense.EQUAL:
            return abs(value)
        return -self.sense * value

    def sides(self) -> Iterator[Expression]:
        """What the row keeps at or below zero: the expression, its negative, or both."""
        if self.sense is not Sense.AT_LEAST:
            yield self.expression
        if self.sense is not Sense.AT_MOST:
            yield self.expression.times(-1)

    def holds_at(self, values: Values) -> bool:
        return bool(self.excess(self.expression.at(values)) <= 0)

    def is_tight_at(self, values: Values) -> bool:
        return not self.expression.at(values)

    @property
    def always_holds(self) -> bool:
        """Whether it has no variable left, and holds without one."""
        return not self.expression.terms and self.holds_at(())

    def given(self, known: Mapping[int, Expression]) -> "ExactRow":
        return ExactRow(substituted(self.expression, known), self.sense, self.source)


@dataclass(frozen=True)
class Point:
    values: Values
    """A value for each of the formulation's variables."""
    cost: Number
    """The region's cost there."""


@dataclass(frozen=True)
class Clash:
    """No point fits. The `sources` cannot hold together, where that was asked or is plain."""

    sources: Sequence[Source] = ()
    by: Number = 0
    """How far a single source is from holding."""


@dataclass(frozen=True)
class Unbounded:
    """Points fit, and their cost falls without end."""


@dataclass(frozen=True)
class Unknown:
    """z3 reached its bound on work before it could tell."""


@dataclass(frozen=True)
class Region:
    size: int
    """How many variables the formulation has."""
    variables: Mapping[int, Variable]
    """The variables that are still free, by place. The fields below hold no others."""
    rows: Sequence[ExactRow]
    cost: Expression
    """Less is better."""
    cards: Mapping[Pair, Expression]
    """Pairs that are known to have no cards are left out."""
    wholes: Sequence[tuple[int, Expression]] = ()
    """The place and the value of each integer variable that was put in, and may not be whole."""
    known: Sequence[Mapping[int, Expression]] = ()
    """What was put in, step by step."""

    def with_rows(self, rows: Iterable[ExactRow]) -> "Region":
        """Takes away the points that break these rows, which hold free variables only."""
        return replace(self, rows=[*self.rows, *rows])

    def given(self, known: Mapping[int, Expression]) -> "Region":
        """Takes away the points at which a `known` variable is not that expression in the rest."""
        rows = [row.given(known) for row in self.rows]
        wholes = [(place, substituted(value, known)) for place, value in self.wholes]
        for place, value in known.items():
            variable = self.variables[place]
            if value.terms or not variable.low <= value.constant <= variable.high:
                rows += _bounds_as_rows(place, variable, value)
            if variable.is_integer and value is not ZERO:
                wholes.append((place, value))
        return Region(
            self.size,
            {place: one for place, one in self.variables.items() if place not in known},
            [row for row in rows if not row.always_holds],
            substituted(self.cost, known),
            dict(_cards_given(self.cards, known)),
            [(place, value) for place, value in wholes if value.terms or value.constant % 1],
            [*self.known, known],
        )

    def with_cards(self, counts: Cards) -> "Region":
        """Takes away the points that do not have exactly these cards."""
        return self.with_some_cards({**dict.fromkeys(self.cards, 0), **counts})

    def with_some_cards(self, counts: Cards) -> "Region":
        """Takes away the points that do not have these cards on these pairs.

        A variable that counts towards one pair alone is known from that pair's cards.
        """
        uses = Counter(place for x in self.cards.values() for place in x.terms)
        known = {}
        rows = []
        for pair, count in counts.items():
            difference = self.cards.get(pair, ZERO).plus(-count)
            own = [place for place in difference.terms if uses[place] == 1]
            if own:
                known[own[0]] = solved_for(own[0], difference)
            else:
                rows.append(ExactRow(difference, Sense.EQUAL, pair))
        return replace(self, rows=[*rows, *self.rows]).given(known)

    def without_rows(self, indices: Iterable[int]) -> "Region":
        """Adds the points that break only the rows with these indices."""
        dropped = set(indices)
        kept = [row for index, row in enumerate(self.rows) if index not in dropped]
        return replace(self, rows=kept)

    def relaxed(self) -> "Region":
        """Adds the points at which integer variables are not whole."""
        reals = {place: one._replace(is_integer=False) for place, one in self.variables.items()}
        return replace(self, variables=reals, wholes=())

    def in_free_variables(self, expression: Expression) -> Expression:
        """An expression in any of the formulation's variables, with the known ones put in."""
        for step in self.known:
            expression = substituted(expression, step)
        return expression

    def plain_clash(self) -> Clash | None:
        """A condition that fails though it has no variable left in it, if there is one."""
        for row in self.rows:
            if not row.expression.terms and not row.holds_at(()):
                return Clash([row.source], row.excess(row.expression.constant))
        for place, value in self.wholes:
            if not value.terms:
                return Clash([place])
        return None

    def holds_at(self, values: Values) -> bool:
        """Whether the free variables' `values` meet every condition."""
        for place, (_, low, high, is_integer) in self.variables.items():
            value = values[place]
            if not low <= value <= high or (is_integer and value % 1):
                return False
        if any(value.at(values) % 1 for _, value in self.wholes):
            return False
        return all(row.holds_at(values) for row in self.rows)

    def point(self, free: Mapping[int, Number]) -> Point:
        """The point at which the `free` variables have these values, or else 0."""
        values = [0] * self.size
        for place, value in free.items():
            values[place] = value
        for step in reversed(self.known):
            for place, expression in step.items():
                if expression is not ZERO:
                    values[place] = expression.at(values)
        return Point(values, self.cost.at(values))

    def cards_at(self, values: Values) -> Cards:
        """The pairs that have cards at a point, with their counts."""
        return {pair: count for pair, x in self.cards.items() if (count := x.at(values))}


def region_of(program: LinearProgram) -> Region:
    """Every point of a formulation, with each number just as the solver was given it."""
    rows = [ExactRow(one.expression, one.sense, one) for one in program.constraints]
    variables = dict(enumerate(program.variables))
    return Region(len(variables), variables, rows, program.cost, program.cards)


def _bounds_as_rows(place: int, variable: Variable, value: Expression) -> Iterator[ExactRow]:
    if variable.low > -math.inf:
        yield ExactRow(value.plus(-variable.low), Sense.AT_LEAST, place)
    if variable.high < math.inf:
        yield ExactRow(value.plus(-variable.high), Sense.AT_MOST, place)


def _cards_given(
    cards: Mapping[Pair, Expression], known: Mapping[int, Expression]
) -> Iterator[tuple[Pair, Expression]]:
    zeros = {place for place, value in known.items() if value is ZERO}
    for pair, x in cards.items():
        if x.constant or not zeros.issuperset(x.terms):
            yield pair, substituted(x, known)
