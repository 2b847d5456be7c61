"""What the exact check says of a formulation, and why an answer is not right. It is plain data."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Literal, NamedTuple

Ruling = Literal["right", "wrong", "undecided"]
"""Whether every optimum of a formulation is an optimal plan."""

Meaning = Literal["revenue", "loss", "other"]
"""What a formulation's objective comes to."""


class Cause(StrEnum):
    FORMULATION = "formulation"
    PRECISION = "precision"
    SOLVER = "solver"


NUMERICAL = Cause.PRECISION, Cause.SOLVER
"""The causes that say nothing of a model's logic."""


@dataclass(frozen=True)
class Diagnosis:
    """Why an answer is not right. It is added after the verdict, and never changes one."""

    cause: Cause | None
    words: str
    files: Mapping[str, str] = field(default_factory=dict, repr=False)
    """A bug report for a solver's authors, by suffix."""


class Why(StrEnum):
    """The reason that a formulation is undecided."""

    ROUNDING = "rounding"
    TIME = "time"
    SIZE = "size"
    UNSUPPORTED = "unsupported"
    ERROR = "error"


@dataclass(frozen=True)
class Undecided:
    why: Why
    words: str
    """What stopped the check on this case."""
    has_its_cure: bool = False
    """Whether the words say what to do, so that the usual advice is not needed."""
    is_glaring: bool = False
    """Whether rounding excused a rival that is no plan, or pays more than doubles could lose."""


@dataclass(frozen=True)
class Worth:
    """What an objective comes to at one case's optimal plan. One case may be a coincidence."""

    units: Mapping[Meaning, tuple[float, float]]
    """For the revenue and the loss, the least and the most that the objective is of it."""
    figures: str = ""
    """The objective beside both, in words, if it is neither."""
    rescales: Meaning | None = None
    """Which of them it is in another unit, if the case has the fares to show that."""
    has_other_costs: bool = False
    """Whether its costs are shown not to be the fares in any unit."""
    is_constant: bool = False


class Size(NamedTuple):
    """A formulation's size, as it was copied. It is known even if its solver gives no answer."""

    variables: int
    constraints: int
    nonzeros: int


@dataclass(frozen=True)
class Review:
    """What the exact check made of a returned formulation. It can fail a model, but pass none."""

    ruling: Ruling
    solver: str = ""
    objective: Meaning | None = None
    remark: str = ""
    """What the objective is, if it is neither the revenue nor the loss."""
    undecided: Undecided | None = None
    false_claim: str = ""
    """The figures, if a loss or prices that the model claims are false by more than rounding."""
    worth: Worth | None = field(default=None, compare=False)
    was_cut_short: bool = False
    """Whether the check was stopped before it had learnt all that it would have."""
    size: Size | None = field(default=None, compare=False)


@dataclass(frozen=True)
class Learnt:
    """All that the exact check adds to a model's result."""

    review: Review
    diagnosis: Diagnosis | None = None
