"""A model's formulation and its solver's answer, as plain data. A double is an exact fraction."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from solver.problem import Pair

Number = Any
"""An integer, a fraction or a double. Only a bound may be infinite."""

MOST_VARIABLES = 500
"""Up to here, every point of a formulation is searched. That is about 25 journeys."""


@dataclass(frozen=True)
class Variable:
    name: str
    low: float
    high: float
    is_integer: bool


@dataclass(frozen=True)
class Expression:
    terms: Mapping[int, Number]
    """Coefficients, by the variable's place in the formulation."""
    constant: Number = 0

    def at(self, values: Sequence[Number]) -> Number:
        terms = (exact(a) * values[at] for at, a in self.terms.items() if values[at])
        return exact(self.constant) + sum(terms)

    @property
    def is_rounded(self) -> bool:
        return is_rounded(self.constant) or any(map(is_rounded, self.terms.values()))


@dataclass(frozen=True)
class Constraint:
    name: str
    """It may have none."""
    expression: Expression
    sense: int
    """The expression is at most (-1), exactly (0) or at least (1) zero."""


@dataclass(frozen=True, kw_only=True)
class Attempt:
    """What a solver made of a formulation."""

    solver: str
    options: Sequence[str]
    status: str
    """In PuLP's words. It is empty if PuLP refused the formulation."""
    limit: str
    """What it stopped at, such as 'time limit', if anything."""
    values: Sequence[float] | None
    """Of each variable, if it gave a plan."""


@dataclass(frozen=True, kw_only=True)
class LinearProgram:
    variables: Sequence[Variable]
    constraints: Sequence[Constraint]
    objective: Expression
    has_objective: bool
    maximises: bool
    cards: Mapping[Pair, Expression]
    claim: Expression | None
    """The loss, by the model's own account."""
    is_whole: bool
    """Whether `constraints` are all that there are. Special ordered sets are left out."""
    attempt: Attempt

    @property
    def sign(self) -> int:
        """What to multiply the objective by, so that less is better."""
        return -1 if self.maximises else 1

    def cards_at(self, values: Sequence[Number]) -> dict[Pair, Number]:
        return {pair: cards for pair, x in self.cards.items() if (cards := x.at(values))}


PROGRAM_TYPES = (Variable, Expression, Constraint, Attempt, LinearProgram)


def exact(number: Number) -> Number:
    """Integers are far quicker to work with than fractions."""
    return int(number) if number == int(number) else Fraction(number)


def is_rounded(number: Number) -> bool:
    """Whether a double may differ from the number that was meant."""
    return math.isfinite(number) and (abs(number) >= 2**52 or number != int(number))
