"""What a subject can give for a case. It is plain data, and none of it has been checked."""

from dataclasses import dataclass, field
from enum import Enum, auto

from solver.problem import Prices, Solution


class Malformed(Exception):
    """What the model returned is no answer."""


class FailureKind(Enum):
    DECLINED = auto()
    """The model raised `NoAnswer`."""
    UNSOLVED = auto()
    """The solver found no optimum of the program that the model returned."""
    CRASHED = auto()
    """A model raised anything else, or a program ended badly."""
    MALFORMED = auto()
    TIMED_OUT = auto()
    OUT_OF_MEMORY = auto()
    LOST = auto()
    """The process that was to answer ended first."""
    UNFINISHED = auto()
    """The run was stopped first."""

    def __reduce_ex__(self, protocol: object) -> tuple[object, ...]:
        return FailureKind, (self.value,)  # Early releases of Python 3.11 would send `getattr`.


IN_THE_SOLVER = "in the solver"
"""The origin of a time-out that came after the model had returned its formulation."""


@dataclass(frozen=True)
class Failed:
    """No answer, and why."""

    kind: FailureKind
    words: str = field(compare=False)
    origin: str = ""
    """What tells it from other failures of its kind, such as an exception's type and place."""


@dataclass(frozen=True)
class LossOnly:
    loss: int | float


@dataclass(frozen=True)
class PricesOnly:
    prices: Prices


@dataclass(frozen=True)
class Printed:
    """The words of a program's output that stand where one case's answer should."""

    text: str
    position: int
    """The case's number within the run."""
    mishap: Failed | None = None
    """What went wrong, if the run did not end well."""
    is_whole: bool = False
    """Whether white space follows it, so that it was not cut off in the middle."""


ModelAnswer = Solution | LossOnly | PricesOnly | Failed
