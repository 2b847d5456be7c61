"""A model's linear program and its solver's answer, as plain data."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from solver.problem import Pair

SOLVER_ERROR = "Error"


@dataclass(frozen=True)
class Variable:
    name: str
    low: float
    high: float
    is_integer: bool


@dataclass(frozen=True)
class Expression:
    terms: Mapping[int, float]
    """Coefficients, by the variable's place in the program."""
    constant: float


@dataclass(frozen=True)
class Constraint:
    name: str
    expression: Expression
    sense: int
    """The expression is at most (-1), exactly (0) or at least (1) zero."""


@dataclass(frozen=True, kw_only=True)
class LinearProgram:
    variables: Sequence[Variable]
    rows: Sequence[Constraint]
    objective: Expression
    maximises: bool
    cards: Mapping[Pair, Expression]
    has_ordered_sets: bool
    """Whether it has special ordered sets, which are constraints that `rows` leave out."""
    solver: str
    status: str
    """In PuLP's words, or `SOLVER_ERROR`. It is empty if PuLP refused the program."""
    answer: Mapping[Pair, float] | None
    """The solver's cards before rounding, if it found an optimum."""

    @property
    def sign(self) -> int:
        """What to multiply the objective by, so that less is better."""
        return -1 if self.maximises else 1


PROGRAM_TYPES = (Variable, Expression, Constraint, LinearProgram)
