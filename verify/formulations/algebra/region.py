"""The points that fit a formulation, or a part of them.

A region is narrowed by adding rows to it, and by putting in what is known of its variables. Those
that are known drop out, so a question about a million variables may be left with a few, or none.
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
    Variable,
    solved_for,
    substituted,
)
from verify.formulations.ruling.margins import Margins, has_rounding, is_rounded

Source = Constraint | Pair | int | None
"""Where a row is from: a constraint, a pair's cards, the variable at a place, or the check."""


class ExactRow(NamedTuple):
    """A condition: the expression is at most, exactly or at least zero, to within `give`."""

    expression: Expression
    sense: Sense
    source: Source = None
    give: Number = 0

    def excess(self, value: Number) -> Number:
        """How far past zero a value of the expression is, on a side that the row forbids."""
        if self.sense is Sense.EQUAL:
            return abs(value)
        return -self.sense * value

    def sides(self) -> Iterator[Expression]:
        """What the row keeps at or below its give: the expression, its negative, or both."""
        if self.sense is not Sense.AT_LEAST:
            yield self.expression
        if self.sense is not Sense.AT_MOST:
            yield self.expression.times(-1)

    def holds_at(self, values: Sequence[Number]) -> bool:
        return bool(self.excess(self.expression.at(values)) <= self.give)

    def is_tight_at(self, values: Sequence[Number]) -> bool:
        return bool(abs(self.expression.at(values)) <= self.give)

    @property
    def always_holds(self) -> bool:
        """Whether it has no variable left, and holds without one."""
        return not self.expression.terms and self.holds_at(())

    def given(self, known: Mapping[int, Expression]) -> "ExactRow":
        return ExactRow(substituted(self.expression, known), self.sense, self.source, self.give)


@dataclass(frozen=True)
class Point:
    values: Sequence[Number]
    """A value for each of the formulation's variables."""
    cost: Number
    """The objective there, signed so that less is better."""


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
    cards: Mapping[Pair, Expression]
    """Pairs that are known to have no cards are left out."""
    wholes: Sequence[tuple[int, Expression]] = ()
    """The place and the value of each integer variable that was put in, and may not be whole."""
    known: Sequence[Mapping[int, Expression]] = ()
    """What was put in, step by step."""

    def with_rows(self, rows: Iterable[ExactRow]) -> "Region":
        """The points that meet these rows too, which hold free variables only."""
        return replace(self, rows=[*self.rows, *rows])

    def given(self, known: Mapping[int, Expression]) -> "Region":
        """The points at which each `known` variable is that expression in the other variables."""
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

    def with_cards(self, counts: Cards, margins: Margins | None) -> "Region":
        """The points that have exactly these cards. With `margins`, rounded counts have give."""
        return self.with_some_cards({**dict.fromkeys(self.cards, 0), **counts}, margins)

    def with_some_cards(self, counts: Cards, margins: Margins | None) -> "Region":
        """The points that have these cards on these pairs, and any on the others.

        A variable that counts towards one pair alone is known from that pair's cards.
        """
        uses = Counter(place for x in self.cards.values() for place in x.terms)
        known = {}
        rows = []
        for pair, count in counts.items():
            x = self.cards.get(pair, ZERO)
            difference = x.plus(-count)
            own = [place for place in x.terms if uses[place] == 1]
            is_plainly_zero = len(x.terms) == 1 and not difference.constant
            if own and (is_plainly_zero or not has_rounding(x)):
                known[own[0]] = solved_for(own[0], difference)
            else:
                give = margins.give(difference) if margins else 0
                rows.append(ExactRow(difference, Sense.EQUAL, pair, give))
        return replace(self, rows=[*rows, *self.rows]).given(known)

    def relaxed(self) -> "Region":
        """The same region, with no variable held to whole numbers."""
        reals = {place: one._replace(is_integer=False) for place, one in self.variables.items()}
        return replace(self, variables=reals, wholes=())

    def plain_clash(self) -> Clash | None:
        """A condition that fails though it has no variable left in it, if there is one."""
        for row in self.rows:
            if not row.expression.terms and not row.holds_at(()):
                return Clash([row.source], row.excess(row.expression.constant))
        for place, value in self.wholes:
            if not value.terms:
                return Clash([place])
        return None

    def holds_at(self, values: Sequence[Number]) -> bool:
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


def region_of(program: LinearProgram, margins: Margins) -> Region:
    """Every point of a formulation. A row that holds a rounded number has some give.

    A rounded bound becomes such a row, so the bounds that are left are exact.
    """
    rows = [ExactRow(one.expression, one.sense, one) for one in program.constraints]
    variables = dict(enumerate(program.variables))
    for place in _with_rounded_bounds(program.variables):
        rows += _bounds_as_rows(place, variables[place], Expression({place: 1}))
        variables[place] = variables[place]._replace(low=-math.inf, high=math.inf)
    rows = [ExactRow(x, sense, source, margins.give(x)) for x, sense, source, _ in rows]
    return Region(len(variables), variables, rows, program.cost, program.cards)


def widened(region: Region, factor: Number) -> Region:
    """The same region, with each row's give multiplied. A factor of 0 takes rows as they stand."""
    rows = [row._replace(give=factor * row.give) if row.give else row for row in region.rows]
    return replace(region, rows=rows)


def _with_rounded_bounds(variables: Sequence[Variable]) -> list[int]:
    bounds = {one.low for one in variables} | {one.high for one in variables}
    rounded = {bound for bound in bounds - {-math.inf, math.inf} if is_rounded(bound)}
    if not rounded:
        return []
    return [place for place, one in enumerate(variables) if {one.low, one.high} & rounded]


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
