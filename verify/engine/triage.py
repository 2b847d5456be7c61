"""Following up a failure: it is saved, repeated, shrunk and explained."""

import contextlib
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace

from solver.problem import Case
from solver.text import InputError, Source
from verify.engine.engine import Engine
from verify.engine.trial import Subject, Trial
from verify.judge.review_data import Cause
from verify.maps.limits import NAMED, Limits
from verify.maps.shrinker import Shrinker
from verify.processes import clock
from verify.report.counterexample import Counterexample
from verify.saving import discard, write_new

SHRINK_SECONDS = 12.0

_RERUNS, _RERUN_SECONDS = 3, 1.0  # A failure is repeated before it is believed to be steady.
_EARLIER_CASES = (0, 1, 8, 64, 4096)  # How many to put before a failure that needs them.


@dataclass
class Triage:
    """Follows up failures. `found` holds the best form of each, even after an interrupt."""

    engine: Engine
    out: Source | None
    seconds: float
    limits: Limits = field(default_factory=Limits)
    """Those that were chosen for the maps. Shrinking keeps within them."""
    found: list[Counterexample] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.engine.hold, self._status = self._held, self.engine.callbacks.status

    def follow(self, subject: Subject, failure: Counterexample, stem: str) -> None:
        """Add the failure to `found`, and then improve on it there. `stem` names its files."""
        subject = subject.to_follow(failure)
        if not self.engine.is_halted and (mistake := subject.setup_mistake(failure)):
            raise InputError(mistake)
        self.keep(failure, stem)
        if not failure.is_worth_shrinking or self.engine.is_halted:
            return
        if steady := self._steady(subject, failure):
            if steady is not failure:
                discard(self.found[-1].path)
                self._record(steady, stem)
            self._shrink(subject, steady, f"{stem}-shrunk", fresh=len(steady.cases) > 1)
        else:
            self.found[-1] = replace(self.found[-1], flaky=True)
        self._status("looking for the cause")
        hints = list(filter(None, self._hints(subject, self.found[-1])))
        self.found[-1] = replace(self.found[-1], hints=hints)
        self._status("")

    def add_hints(self, hints: Iterable[str]) -> None:
        """Add them to those of the last failure that was found."""
        last = self.found[-1]
        self.found[-1] = replace(last, hints=[*last.hints, *hints])

    def keep(self, failure: Counterexample, stem: str) -> None:
        """Add the failure to `found` as it is."""
        self.found.append(failure)
        self._record(failure, stem)

    def save(self, failure: Counterexample, stem: str) -> Counterexample:
        """The failure with its files written. If they cannot be, a note says so."""
        if self.out is None or failure.path:
            return failure
        try:
            return replace(failure, path=write_new(self.out, stem, failure.files()))
        except InputError as error:
            self.engine.note(f"a counterexample was not saved: {error}")
            return failure

    @contextlib.contextmanager
    def _held(self, failure: Counterexample) -> Iterator[None]:
        """Keeps a failure on disk while it is in doubt, and for good if the run is interrupted."""
        path = self.save(failure, "unconfirmed").path
        yield
        discard(path)

    def _record(self, failure: Counterexample, stem: str) -> None:
        self.found[-1] = self.save(failure, stem)
        if on_failure := self.engine.callbacks.on_failure:
            on_failure(self.found[-1])

    def _rerun(self, subject: Subject, cases: Sequence[Case]) -> Counterexample | None:
        return self.engine.examine(Trial(subject, cases, fresh=True)).failure

    def _again(
        self, subject: Subject, failure: Counterexample, cases: Sequence[Case]
    ) -> Counterexample | None:
        """A rerun's failure. If only the exact check had found the first, it may not get so far."""
        outcome = self.engine.examine(Trial(subject, cases, fresh=True))
        at_fault = set(failure.report.at_fault())
        was_cut_short = any(at_fault & report.unchecked() for report in outcome.reports)
        if was_cut_short and not outcome.failure and failure.cause == Cause.FORMULATION:
            return failure
        return outcome.failure

    def _repeats(self, subject: Subject, failure: Counterexample) -> bool:
        again = self._again(subject, failure, failure.cases)
        return again is not None and (failure.fails_alike(again) or failure.repeats_as(again))

    def _steady(self, subject: Subject, failure: Counterexample) -> Counterexample | None:
        """The failure in a form that repeats in new processes, with any earlier cases it needs."""
        if failure.has_repeated():
            return failure
        self._status("running the failure again")
        history = max(failure.earlier.values(), key=len, default=())
        for count in sorted({min(count, len(history)) for count in _EARLIER_CASES}):
            earlier = history[len(history) - count :]
            enough = clock.now() + _RERUN_SECONDS
            for rerun in range(1, _RERUNS + 1):
                again = self._again(subject, failure, [*earlier, *failure.cases])
                if not (again and failure.repeats_as(again)):
                    break
                if rerun == _RERUNS or clock.now() > enough:
                    is_better_known = failure.report.unchecked() > again.report.unchecked()
                    return again if earlier or is_better_known else failure
        return None

    def _shrink(self, subject: Subject, failure: Counterexample, stem: str, *, fresh: bool) -> None:
        """Without `fresh` the tries share processes, which is far quicker, and is checked after."""
        deadline, simplest = clock.now() + self.seconds, failure

        def fails(cases: Sequence[Case]) -> bool:
            nonlocal simplest
            self._status(f"shrinking: {simplest.size} so far")
            if (left := deadline - clock.now()) <= 0:
                raise TimeoutError
            again = self.engine.examine(Trial(subject, cases, fresh=fresh, seconds=left)).failure
            was_cut_short = clock.now() >= deadline
            if again and failure.fails_alike(again) and not was_cut_short:
                simplest = again
            return simplest is again

        try:
            with contextlib.suppress(TimeoutError):
                shrinker = Shrinker(failure.cases, fails, self._limits_for(failure))
                shrinker.attempt(failure.suspects[:1])
                shrinker.run()
            may_need_history = simplest is not failure and any(simplest.earlier.values())
            if may_need_history and not self._repeats(subject, simplest):
                simplest = failure
                self._shrink(subject, failure, stem, fresh=True)
        finally:
            if simplest is not failure:
                self._record(replace(simplest, shrunk=True), stem)

    def _limits_for(self, failure: Counterexample) -> Limits:
        """A failure within the Small set's numbers stays so: larger ones may show another fault."""
        small = replace(NAMED["small"], journeys=None)
        return self.limits & small if all(map(small.holds, failure.cases)) else self.limits

    def _hints(self, subject: Subject, found: Counterexample) -> Iterator[str]:
        suspects = found.suspects if len(found.cases) > 1 and not found.flaky else ()
        if suspects and not any(self._rerun(subject, [case]) for case in suspects):
            yield "it is right when the case runs alone: likely state left from an earlier case"
        yield from subject.hints(found, side_by_side=self.engine.side_by_side)
