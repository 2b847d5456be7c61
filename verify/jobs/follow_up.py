"""From a failure to a counterexample: proved, saved, confirmed, shrunk and saved again."""

import contextlib
import time
from collections.abc import Callable, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from solver.contest import answer, format_answers, format_cases
from solver.problem import Case
from solver.text import Source
from verify.executors.workers import WorkerLost
from verify.jobs.compare import case_json, compare
from verify.jobs.trial import Failure, ProgramTrial, Trial, is_big, trial_for
from verify.judge import CaseReport, Verdict
from verify.maps.shrinker import Shrinker
from verify.saving import require_writable, write_new
from verify.subjects import registry
from verify.subjects.program import CASES_PER_RUN, Program

SHRINK_SECONDS = 12.0
_RERUNS = 3  # A quick failure is repeated this often before it is believed to be steady.


@dataclass(frozen=True)
class Counterexample:
    """An input on which a program or a model fails."""

    cases: Sequence[Case]
    kind: str
    """WA, RE, TLE or MLE for a program; disagree or inconclusive for the models."""
    detail: str
    answers: Sequence[str] | None
    """The proved answers, as an answer file gives them, if they could be proved."""
    report: CaseReport | None = field(default=None, repr=False)
    path: Path | None = None
    """The saved `.in` file. The `.ans` is beside it."""
    flaky: bool = False
    shrunk: bool = False

    @property
    def verdict(self) -> Verdict:
        unproved = self.kind == "WA" and self.answers is None
        return "inconclusive" if unproved or self.kind == "inconclusive" else "disagree"

    def to_json(self) -> dict[str, Any]:
        return {
            "kind": self.kind,
            "detail": self.detail,
            "flaky": self.flaky,
            "shrunk": self.shrunk,
            "input": format_cases(self.cases),
            "answers": self.answers and list(self.answers),
            "path": self.path and str(self.path),
            "results": case_json(self.report)["results"] if self.report else None,
        }


Listener = Callable[[Counterexample], None]


def shrink(
    cases: Sequence[Case],
    *,
    models: Sequence[str] | None = None,
    program: Program | None = None,
    timeout: float | None = None,
    shrink_seconds: float = SHRINK_SECONDS,
    out: Source | None = None,
    on_failure: Listener | None = None,
) -> Counterexample | None:
    """The simplest form found of the first failure in these cases, or None if nothing fails.

    `on_failure` hears of the failure as it was found, and of its shrunk form.
    """
    pursuit = Pursuit(trial_for(models, program, timeout), out, shrink_seconds, on_failure)
    if program:
        program.require_contest_fares(cases)
    with pursuit.trial.executor(1) as executor:
        runs = (cases[at : at + CASES_PER_RUN] for at in range(0, len(cases), CASES_PER_RUN))
        failure = next(filter(None, (pursuit.probe(executor, run) for run in runs)), None)
    if failure:
        pursuit.follow(failure, "counterexample")
    return pursuit.found


@dataclass
class Pursuit:
    """Follows up one failure. `found` holds the best so far, even after an interrupt."""

    trial: Trial
    out: Source | None
    seconds: float
    listener: Listener | None
    found: Counterexample | None = None
    _simplest: Failure | None = None

    def __post_init__(self) -> None:
        if self.out is not None:
            require_writable(self.out, folder=True)

    def follow(self, failure: Failure, stem: str) -> None:
        try:
            with self.trial.executor(1) as executor:
                failure = self._narrowed(executor, failure)
                self._record(failure, stem)
                if self._is_steady(executor, failure):
                    self._shrink(executor, failure)
        finally:
            if self._simplest:
                self._record(self._simplest, f"{stem}-shrunk", shrunk=True)

    def probe(
        self, executor: Executor, cases: Sequence[Case], deadline: float | None = None
    ) -> Failure | None:
        """How the cases fail, if they do. Raises TimeoutError at the deadline."""
        left = None if deadline is None else deadline - time.monotonic()
        if left is not None and left <= 0:
            raise TimeoutError
        try:
            return executor.submit(self.trial.check, cases).result(left).failure
        except WorkerLost:
            return self.trial.check(cases, apart=True).failure

    def _narrowed(self, executor: Executor, failure: Failure) -> Failure:
        """One case that fails alone, where proving the whole run would hold up the report."""
        if len(failure.cases) > 1 and any(map(is_big, failure.cases)):
            deadline = time.monotonic() + self.seconds
            with contextlib.suppress(TimeoutError):
                for case in sorted(failure.cases, key=lambda case: len(case.journeys)):
                    alone = self.probe(executor, [case], deadline)
                    if alone and failure.same_verdict(alone):
                        return alone
        return failure

    def _is_steady(self, executor: Executor, failure: Failure) -> bool:
        reruns = 1 if failure.kind in ("TLE", "inconclusive") else _RERUNS
        if all(failure.same_way(self.probe(executor, failure.cases)) for _ in range(reruns)):
            return True
        self.found = self.found and replace(self.found, flaky=True)
        return False

    def _shrink(self, executor: Executor, failure: Failure) -> None:
        deadline = time.monotonic() + self.seconds

        def fails(cases: Sequence[Case]) -> bool:
            again = self.probe(executor, cases, deadline)
            if not failure.same_verdict(again):
                return False
            self._simplest = again
            return True

        with contextlib.suppress(TimeoutError):
            Shrinker(failure.cases, fails).run()

    def _record(self, failure: Failure, stem: str, *, shrunk: bool = False) -> None:
        found = Counterexample(
            failure.cases, failure.kind, failure.detail, None, failure.report, shrunk=shrunk
        )
        try:
            found = self._proved(found, failure.losses)
        finally:  # An interrupt during the proof still keeps the input.
            if self.out is not None:
                texts = {".ans": format_answers(found.answers)} if found.answers else {}
                texts[".in"] = format_cases(found.cases)
                found = replace(found, path=write_new(self.out, stem, texts))
            self.found = found
            if self.listener:
                self.listener(found)

    def _proved(self, found: Counterexample, judged_by: Sequence[int]) -> Counterexample:
        if found.report and found.report.proved:
            reports: Sequence[CaseReport] = [found.report]
        else:
            reports = compare(found.cases, [registry.PROVER]).cases
        losses = [report.proved_loss for report in reports if report.proved_loss is not None]
        if len(losses) < len(reports):
            return found
        found = replace(found, answers=list(map(answer, found.cases, losses)))
        if isinstance(self.trial, ProgramTrial) and losses != list(judged_by):
            detail = "the program was judged by the greedy, which the proof refutes here"
            return replace(found, kind="inconclusive", detail=detail)
        return found
