"""A model's formulation and its solver's answer, as plain data.

A double is a fraction with a power of two below the line, so copying one loses nothing. From here
on, every number is a Python integer or a `Fraction`, and no arithmetic rounds.

place   a variable's index in `LinearProgram.variables`
point   a value for each variable, by place
cards   for each (entry, exit), the expression that counts its cards; or what it comes to at a point
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from enum import IntEnum
from fractions import Fraction
from typing import Any, NamedTuple

from solver.problem import Pair, Prices

Number = Any
"""An integer or a fraction. A bound may also be infinite."""

Cards = Mapping[Pair, Number]

Values = Sequence[Number]
"""A value for each variable, by place."""

ByPlace = Mapping[int, Number]
"""A number for each of some variables."""


class Variable(NamedTuple):
    name: str
    low: Number
    high: Number
    is_integer: bool


class Expression(NamedTuple):
    terms: Mapping[int, Number]
    """Coefficients, by the variable's place. None of them is 0."""
    constant: Number = 0

    def at(self, values: Sequence[Number]) -> Number:
        """What the expression comes to at a point."""
        value = self.constant
        for place, coefficient in self.terms.items():
            if values[place]:
                value += coefficient * values[place]
        return value

    def times(self, factor: Number) -> "Expression":
        if not factor:
            return ZERO
        terms = {place: factor * coefficient for place, coefficient in self.terms.items()}
        return Expression(terms, factor * self.constant)

    def plus(self, amount: Number) -> "Expression":
        return Expression(self.terms, self.constant + amount)


ZERO = Expression({})


class Sense(IntEnum):
    """How a row's expression stands to zero. The numbers are PuLP's."""

    AT_MOST = -1
    EQUAL = 0
    AT_LEAST = 1

    @property
    def symbol(self) -> str:
        return {Sense.AT_MOST: "<=", Sense.EQUAL: "=", Sense.AT_LEAST: ">="}[self]

    def __reduce_ex__(self, protocol: object) -> tuple[object, ...]:
        return Sense, (self.value,)  # Early releases of Python 3.11 would send `getattr`.


@dataclass(frozen=True)
class Constraint:
    name: str
    """The modeller's name for the row, or nothing if it was given none."""
    expression: Expression
    sense: Sense


@dataclass(frozen=True, kw_only=True)
class Attempt:
    """What a solver made of a formulation."""

    solver: str
    options: Sequence[str] = ()
    status: str = ""
    """The solver's status in PuLP's words, or nothing if PuLP refused the formulation."""
    limit: str = ""
    """The limit that the solver stopped at, such as 'time limit', if it stopped at one."""
    values: Sequence[float] | None = None
    """The solver's value for each variable, in doubles, if it gave a plan."""


@dataclass(frozen=True)
class Omission:
    """Why a copy of a formulation is not the whole of it, so that no ruling can rest on it."""

    is_for_size: bool
    words: str


@dataclass(frozen=True, kw_only=True)
class LinearProgram:
    variables: Sequence[Variable]
    constraints: Sequence[Constraint]
    objective: Expression
    cards: Mapping[Pair, Expression]
    attempt: Attempt
    has_objective: bool = True
    maximises: bool = False
    claim: Expression | None = None
    """The loss, by the model's own account."""
    prices: Prices | None = None
    """Those that the model claims, which need not be whole here."""
    omission: Omission | None = None
    is_from_a_file: bool = False
    lacks_a_sense: bool = False
    """Whether it is from an MPS file with no OBJSENSE."""
    conventions: Sequence[str] = ()
    """Each reading of its file or its names that its author may not have meant, in words."""
    spoilt: str = ""
    """What kept the solver from getting it whole, if anything did, in words."""

    @property
    def cost(self) -> Expression:
        """The objective, with the sign that makes less better."""
        if self.maximises:
            return self.objective.times(-1)
        return self.objective

    def numbers(self) -> set[Number]:
        """Every coefficient and constant of the objective and the rows."""
        numbers: set[Number] = set()
        for expression in (self.objective, *(row.expression for row in self.constraints)):
            numbers.update(expression.terms.values(), [expression.constant])
        return numbers

    def cards_at(self, values: Sequence[Number]) -> Cards:
        """The pairs that have cards at a point, with their counts."""
        return {pair: count for pair, x in self.cards.items() if (count := x.at(values))}


PROGRAM_TYPES = (
    Attempt,
    Constraint,
    Expression,
    Fraction,
    LinearProgram,
    Omission,
    Prices,
    Sense,
    Variable,
)
"""The classes that a `LinearProgram` is made of."""


def places_in(expressions: Iterable[Expression]) -> set[int]:
    """The places of the variables that any of these expressions holds."""
    return {place for expression in expressions for place in expression.terms}


def arrow(pair: Pair) -> str:
    entry, exit = pair
    return f"{entry} -> {exit}"


def exact(number: Number) -> Number:
    """The same number as an integer if it is whole, which is far quicker, or else as a fraction."""
    whole = int(number)
    if whole == number:
        return whole
    return Fraction(number)


def quotient(top: Number, bottom: Number) -> Number:
    """One number divided by another, exactly."""
    if bottom in (1, -1):
        return top * bottom
    return exact(Fraction(top, bottom))


def weighted_sum(parts: Iterable[tuple[Number, Expression]]) -> Expression:
    """The sum of some expressions, each times its weight."""
    terms: dict[int, Number] = {}
    constant = 0
    for weight, expression in parts:
        constant += weight * expression.constant
        for place, coefficient in expression.terms.items():
            terms[place] = terms.get(place, 0) + weight * coefficient
    return Expression({place: a for place, a in terms.items() if a}, constant)


def substituted(expression: Expression, known: Mapping[int, Expression]) -> Expression:
    """The expression, with each variable that is `known` replaced by what it is known to be."""
    rest = {}
    parts = []
    for place, coefficient in expression.terms.items():
        value = known.get(place)
        if value is None:
            rest[place] = coefficient
        elif value is not ZERO:
            parts.append((coefficient, value))
    remainder = Expression(rest, expression.constant)
    if not parts:
        return remainder
    return weighted_sum([(1, remainder), *parts])


def solved_for(place: int, expression: Expression) -> Expression:
    """What the variable at `place` must be, for the expression to be 0."""
    if len(expression.terms) == 1 and not expression.constant:
        return ZERO
    divisor = -expression.terms[place]
    others = {at: quotient(a, divisor) for at, a in expression.terms.items() if at != place}
    return Expression(others, quotient(expression.constant, divisor))
