"""Following up a failure, of a model or a program: saved, repeated, shrunk and explained."""

import contextlib
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace

from solver.problem import Case
from solver.text import InputError, Notify, Source, ignore
from verify.answers import FailureKind
from verify.engine.engine import Engine
from verify.engine.subject import Subject, isolated
from verify.engine.trial import Outcome, Trial, case_by_case
from verify.maps.shrinker import Shrinker
from verify.report.counterexample import Counterexample
from verify.saving import discard, write_new

SHRINK_SECONDS = 12.0

_RERUNS, _RERUN_SECONDS = 3, 1.0  # A failure is repeated before it is believed to be steady.
_EARLIER_CASES = (0, 1, 8, 64, 4096)  # How many to put before a failure that needs them.

Listener = Callable[[Counterexample], None]


@dataclass
class Triage:
    """Follows up failures. `found` holds the best form of each, even after an interrupt."""

    engine: Engine
    out: Source | None
    seconds: float
    listener: Listener | None = None
    status: Notify = ignore
    note: Notify = ignore
    found: list[Counterexample] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.engine.hold = self.held

    def follow(self, subjects: Sequence[Subject], failure: Counterexample, stem: str) -> None:
        """Add the failure to `found`, and then improve on it there. `stem` names its files."""
        if any(r.failure_kind is FailureKind.LOST for r in failure.report.results.values()):
            subjects = isolated(subjects)  # It may be a built-in model that kills its process.
        for subject in () if self.engine.is_halted else subjects:
            subject.check_setup(failure)
        self.found.append(failure)
        self._record(failure, stem)
        if failure.is_refusal or self.engine.is_halted:  # A refusal has no fault to track down.
            return
        if steady := self._steady(subjects, failure):
            if steady is not failure:
                discard(self.found[-1].path)
                self._record(steady, stem)
            self._shrink(subjects, steady, f"{stem}-shrunk", fresh=len(steady.cases) > 1)
        else:
            self.found[-1] = replace(self.found[-1], flaky=True)
        self.status("looking for the cause")
        hints = list(filter(None, self._hints(subjects, self.found[-1])))
        self.found[-1] = replace(self.found[-1], hints=hints)
        self.status("")

    def save(self, failure: Counterexample, stem: str) -> Counterexample:
        """The failure with its files written. If they cannot be, a note says so."""
        if self.out is None:
            return failure
        try:
            return replace(failure, path=write_new(self.out, stem, failure.files()))
        except InputError as error:
            self.note(f"a counterexample was not saved: {error}")
            return failure

    @contextlib.contextmanager
    def held(self, failure: Counterexample) -> Iterator[None]:
        """Keeps a failure on disk while it is in doubt, and for good if the run is interrupted."""
        path = self.save(failure, "unconfirmed").path
        yield
        discard(path)

    def _record(self, failure: Counterexample, stem: str) -> None:
        self.found[-1] = self.save(failure, stem)
        if self.listener:
            self.listener(self.found[-1])

    def _rerun(self, subjects: Sequence[Subject], cases: Sequence[Case]) -> Counterexample | None:
        return self.engine.examine(Trial(subjects, cases, fresh=True)).failure

    def _steady(
        self, subjects: Sequence[Subject], failure: Counterexample
    ) -> Counterexample | None:
        """The failure in a form that repeats in new processes, with any earlier cases it needs."""
        if failure.kind == "TLE":  # The engine has seen it twice.
            return failure
        self.status("running the failure again")
        for count in sorted({min(count, len(failure.earlier)) for count in _EARLIER_CASES}):
            earlier = failure.earlier[len(failure.earlier) - count :]
            enough = time.monotonic() + _RERUN_SECONDS
            for rerun in range(1, _RERUNS + 1):
                again = self._rerun(subjects, [*earlier, *failure.cases])
                if not failure.repeats_as(again):
                    break
                if rerun == _RERUNS or time.monotonic() > enough:
                    return again if earlier else failure
        return None

    def _shrink(
        self, subjects: Sequence[Subject], failure: Counterexample, stem: str, *, fresh: bool
    ) -> None:
        """Without `fresh` the tries share processes, which is far quicker, and is checked after."""
        deadline, simplest = time.monotonic() + self.seconds, failure

        def fails(cases: Sequence[Case]) -> bool:
            nonlocal simplest
            self.status(f"shrinking: {simplest.size} so far")
            if (left := deadline - time.monotonic()) <= 0:
                raise TimeoutError
            again = self.engine.examine(Trial(subjects, cases, fresh=fresh, seconds=left)).failure
            was_cut_short = time.monotonic() >= deadline
            if again and failure.fails_alike(again) and not was_cut_short:
                simplest = again
            return simplest is again

        try:
            with contextlib.suppress(TimeoutError):
                shrinker = Shrinker(failure.cases, fails)
                if not failure.is_past_a_limit:  # A limit is passed by a whole run.
                    shrinker.attempt([failure.report.case])
                shrinker.run()
            may_need_history = simplest is not failure and simplest.earlier
            if may_need_history and not failure.fails_alike(self._rerun(subjects, simplest.cases)):
                simplest = failure
                self._shrink(subjects, failure, stem, fresh=True)
        finally:
            if simplest is not failure:
                self._record(replace(simplest, shrunk=True), stem)

    def _hints(self, subjects: Sequence[Subject], found: Counterexample) -> Iterator[str]:
        culprits = [subject for subject in subjects if subject.key in found.report.at_fault()]
        if len(found.cases) > 1 and not found.flaky and not found.is_past_a_limit:
            suspects = found.cases if found.kind == "RE" else [found.report.case]
            if not any(self._rerun(culprits, [case]) for case in suspects):
                yield "it is right when the case runs alone: likely state left from an earlier case"
        for subject in culprits:
            yield from subject.hints(found, side_by_side=self.engine.side_by_side)


def first_failure(
    engine: Engine,
    trials: Iterable[Trial],
    count: Callable[[Trial, Outcome], Counterexample | None],
    least: int = 0,
) -> Counterexample | None:
    """The first failure that `count` sees. A refusal is passed over, unless there is none worse."""
    found: Counterexample | None = None

    def keep(trial: Trial, outcome: Outcome) -> bool:
        nonlocal found
        for alone in case_by_case(trial, outcome):
            failure = count(*alone)
            if failure and not failure.is_refusal:
                found = failure
                return True
            found = found or failure
        return False

    engine.evaluate(trials, keep, least=least)
    return found
