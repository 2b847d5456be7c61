"""One trial: a subject on a case or a few. The engine knows what is on trial only by this."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import count

from solver.problem import Case
from solver.text import InputError, Notify
from verify.judge.case_rules import CaseReport
from verify.maps.budget import Dealing
from verify.processes.pool import Pool
from verify.processes.warm import Imports
from verify.report.counterexample import Counterexample

CASE_WEIGHT = 50  # What any case costs, however small it is.


class CannotLoad(InputError):
    """A model cannot be loaded. That is bad input, and nothing against any other model."""


@dataclass(frozen=True)
class Trial:
    subject: "Subject"
    cases: Sequence[Case]
    groups: Sequence[str] = ()
    """The family, size or file of each case."""
    numbers: Sequence[int] = ()
    """The cases' numbers, if they come from a file."""
    fresh: bool = False
    """Whether nothing may be kept from earlier trials."""
    place: int = 0
    """Where its first case stands in a search."""
    warm_up: bool = False
    brief: bool = False
    """Whether a pass needs no reports, which saves sending them back."""
    seconds: float = math.inf
    """What each model or program has for all the cases."""
    hurried: frozenset[str] = frozenset()
    """The parts of the subject, by key, for which any slow check is left out."""

    def numbered(self) -> Iterable[tuple[int, Case]]:
        return zip(self.numbers or count(1), self.cases, strict=False)

    @cached_property
    def weight(self) -> int:
        """Roughly how long it takes, beside other trials."""
        return sum(map(self.subject.weight, self.cases))


@dataclass(frozen=True)
class Outcome:
    seconds: float
    """The time taken, apart from loading and warming up."""
    losses: Sequence[int | None]
    """The proved loss of each case that passes."""
    reports: Sequence[CaseReport] = ()
    failure: Counterexample | None = None
    imports: Mapping[str, Sequence[str]] = field(default_factory=dict)
    """The modules that each newly started model has loaded."""
    errors: Mapping[str, str] = field(default_factory=dict)
    """For each model that could not be loaded, why. If none answered, there are no `losses`."""


Retry = Callable[[Counterexample], Outcome | None]
"""Runs a failure's trial again, unless the run has been stopped."""


class Subject:
    """What is on trial, in a form that can be sent to any worker: some models, or a program."""

    label: str
    passing: str
    """What it means that it passed, in a few words."""
    dealing: Dealing
    patience: float
    """The longest that its own limits let one trial take."""
    imports: Imports | None = None
    """What a job needs for it, if its jobs may be started warm."""

    def load(self, pool: Pool) -> None:
        """Raise `InputError` now if it cannot be loaded."""

    def examine(self, trial: Trial, pool: Pool) -> Outcome:
        """Get its answers, in processes that the pool keeps, and have the judge rule on them."""
        raise NotImplementedError

    def weight(self, case: Case) -> int:
        """Roughly how a case's time grows. It only decides how work is shared out."""
        return CASE_WEIGHT + len(case.journeys) ** 2

    def runs(self, numbers: Sequence[int]) -> Iterable[Sequence[int]]:
        """A file's case numbers, in the groups that pass or fail together."""
        return ([number] for number in numbers)

    def extra_checks(self, case: Case) -> Iterable[str]:
        """What else a pass on this case covers, by name, that it does not on every case."""
        return ()

    def few_at_a_time(self) -> Sequence["Subject"]:
        """It in parts, each of which a job can keep loaded."""
        return [self]

    def isolated(self) -> "Subject":
        """The same, with each part in a process of its own, where it can die alone."""
        return self

    def confirmed(self, outcome: Outcome, retry: Retry, note: Notify) -> Outcome | None:
        """The outcome that counts, if any does, after any second try that the rules allow."""
        return outcome

    def to_follow(self, failure: Counterexample) -> "Subject":
        """What must run again to repeat the failure."""
        return self

    def setup_mistake(self, failure: Counterexample) -> str:
        """What to change, if this failure only shows that it is being run wrongly."""
        return ""

    def hints(self, failure: Counterexample, *, side_by_side: bool) -> Iterable[str]:
        """What the fault is likely to be. If `side_by_side`, several copies had run at once."""
        return ()
