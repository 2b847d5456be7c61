"""What every kind of subject provides. The engine knows a model or a program only by this."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, ClassVar

from solver.problem import Case

if TYPE_CHECKING:
    from verify.answers import Answer
    from verify.judge import CaseReport, Diagnosis
    from verify.report.counterexample import Counterexample


class Session:
    """A subject at work in one place. It owns its processes, its scratch folder and its clock."""

    history: Sequence[Case] = ()
    """The latest cases that it has seen, if it may keep anything from one case to the next."""
    is_closed = False

    def wait_until_ready(self) -> None:
        """Raise `InputError` if the subject cannot be loaded. Until then, others load too."""

    def warm_up(self) -> bool:
        """Get one-off costs, such as late imports, out of the way. True if that adds to history."""
        return False

    def forget(self) -> None:
        """Start afresh, if it has any history."""

    def run(self, cases: Sequence[Case], deadline: float) -> Iterator[tuple["Answer", float]]:
        """Each case's answer and the seconds that it took. The deadline is on `time.monotonic`."""
        raise NotImplementedError

    def explain(self, report: "CaseReport", answer: "Answer") -> "Diagnosis | None":
        """Why its answer to a proved case is not right, if that can be told."""

    def imports(self) -> Sequence[str]:
        """The Python modules that it has loaded, where those are its own choice."""
        return ()

    def close(self) -> None:
        """End its processes. Once it `is_closed`, a new session takes its place."""


@dataclass(frozen=True, kw_only=True)
class Subject:
    """What is on trial, in a form that can be sent to any worker."""

    key: str
    """Its name in results and in JSON."""
    label: str
    """Its name in tables."""
    name: str = ""
    """What chooses it on the command line, if anything can."""
    external: bool = True
    """Whether it is not built in, and so may hang, crash or meddle."""
    isolated: bool = True
    """Whether it runs in a process of its own."""
    timeout: float | None = None
    """The seconds that it has for a case."""
    takes: Callable[[Case], bool] = bool
    """Whether it joins in on a case. By default it always does."""

    cases_per_run: ClassVar[int] = 1

    def open(self) -> Session:
        raise NotImplementedError

    @property
    def patience(self) -> float:
        """The longest that its own limits let one run take, if it has any."""
        return self.timeout or 0.0

    def weight(self, case: Case) -> int:
        """Roughly how a case's time grows. It only decides how work is shared out."""
        return len(case.journeys) ** 2

    def check_setup(self, failure: "Counterexample") -> None:
        """Raise `InputError` if this failure only shows that the subject is being run wrongly."""

    def hints(self, failure: "Counterexample", *, side_by_side: bool) -> Iterable[str]:
        """What the fault is likely to be. If `side_by_side`, several copies had run at once."""
        return ()


def isolated(subjects: Iterable[Subject]) -> list[Subject]:
    """The subjects, each in a process of its own, where it can die alone."""
    return [replace(subject, isolated=True) for subject in subjects]
