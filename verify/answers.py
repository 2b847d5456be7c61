"""What a subject can give for a case. It is plain data, and none of it has been checked."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum, auto

from solver.problem import Prices, Solution
from verify.formulations.linear import PROGRAM_TYPES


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


@dataclass(frozen=True)
class Failed:
    """No answer, and why."""

    kind: FailureKind
    words: str
    origin: str = ""
    """What tells it from other failures of its kind, such as an exception's type and place."""


@dataclass(frozen=True)
class LossOnly:
    loss: int | float


@dataclass(frozen=True)
class PricesOnly:
    prices: Prices


@dataclass(frozen=True)
class Run:
    """One run of a program: what it wrote, and what went wrong, if it did not end well."""

    output: str
    errors: str
    mishap: Failed | None = None
    exception: Failed | None = None
    """What stderr shows to have killed a thread, in a program that still ended well."""
    files: Sequence[str] = ()
    """The other files that it made in its folder."""


@dataclass(frozen=True)
class Printed:
    """The words of a program's output that stand where one case's answer should."""

    text: str
    position: int
    """The case's number within the run."""
    run: Run
    is_whole: bool = False
    """Whether white space follows it, so that it was not cut off in the middle."""


ModelAnswer = Solution | LossOnly | PricesOnly | Failed
Answer = ModelAnswer | Printed

MODEL_REPLY_TYPES = (Solution, Prices, LossOnly, PricesOnly, Failed, FailureKind, *PROGRAM_TYPES)
"""The only classes that may come back from a model's process."""
