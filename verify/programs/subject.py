"""A program on trial: run as a contest would run it, and judged by proved answers."""

import tempfile
import time
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from solver.contest import CASES_PER_FILE
from solver.text import InputError, Notify
from verify.engine.own_proof import with_a_proof
from verify.engine.trial import Outcome, Retry, Subject, Trial
from verify.judge.case_rules import (
    CaseReport,
    judge_printed,
    passing_loss,
    wrong_before_its_time_out,
)
from verify.maps.budget import Dealing
from verify.maps.families import MOST_JOURNEYS, WIDE_ROUND
from verify.processes.pool import Pool
from verify.programs import build, hints, limits, setup
from verify.programs.failure import SOURCE, ProgramFailure, Run
from verify.programs.launch import FOR_A_RUN, KEPT, Launch, new_worker, split_output
from verify.report.counterexample import Counterexample

DEFAULT_SECONDS = 15.0

_JOURNEYS_PER_RUN = 12_002  # As many as the official Large file has.
_ROUND = WIDE_ROUND * CASES_PER_FILE + ("full",) * (_JOURNEYS_PER_RUN // MOST_JOURNEYS)
"""Every run mixes all the families, and the last is as heavy as the official Large file."""
_SANITIZER_COST = 8  # Times the time and memory of a plain build.


class ProgramSubject(Subject):
    label, passing = "the program", "AC"
    imports = replace(FOR_A_RUN, first=["verify.engine.engine", "verify.programs.subject"])

    def __init__(self, launch: Launch, source: str, command: str) -> None:
        """`source` is the file that it was built from, if any."""
        self._launch, self._source, self._command = launch, source, command
        self.patience = limits.ceiling(launch.time_limit)
        self.dealing = Dealing(
            CASES_PER_FILE, _JOURNEYS_PER_RUN, _ROUND, DEFAULT_SECONDS, CASES_PER_FILE
        )

    def examine(self, trial: Trial, pool: Pool) -> Outcome:
        start = time.monotonic()
        run = self._launch.run_in(pool.get(SOURCE, new_worker), trial.cases, trial.seconds)
        reports, answers = [], split_output(run, len(trial.cases))
        for (number, case), printed in zip(trial.numbered(), answers, strict=True):
            report = with_a_proof(CaseReport(number, case, {}))
            claim = judge_printed(report, printed)
            if claim.verdict == "WA" and (hint := hints.from_the_output(report, printed.text, run)):
                claim = replace(claim, detail=f"{claim.detail}; {hint}")
            reports.append(replace(report, claims={SOURCE: claim}))
        outcome = _outcome(time.monotonic() - start, reports, run)
        return replace(outcome, reports=()) if trial.brief else outcome

    def runs(self, numbers: Sequence[int]) -> Iterable[Sequence[int]]:
        return (numbers[at : at + CASES_PER_FILE] for at in range(0, len(numbers), CASES_PER_FILE))

    def confirmed(self, outcome: Outcome, retry: Retry, note: Notify) -> Outcome | None:
        """A time-out stands only if it happens again. Until it has, it does not count."""
        first = outcome.failure
        if not (isinstance(first, ProgramFailure) and first.kind == "TLE"):
            return outcome
        again = retry(first)
        if again and again.failure and again.failure.kind == "TLE":
            return again
        if reports := wrong_before_its_time_out(first.reports):
            return _outcome(outcome.seconds, reports, first.run)
        if again:
            note("the time-out did not repeat, so it does not count and is not kept")
        return again

    def setup_mistake(self, failure: Counterexample) -> str:
        def rerun(input_name: str | None, output_name: str | None) -> Run:
            reads, writes = input_name or launch.input_name, output_name or launch.output_name
            return replace(launch, input_name=reads, output_name=writes).run_once(setup.SIMPLEST)

        assert isinstance(failure, ProgramFailure)
        launch = self._launch
        has_names = bool(launch.input_name or launch.output_name)
        return setup.mistake(failure.run, self._command, rerun, has_names=has_names)

    def hints(self, failure: Counterexample, *, side_by_side: bool) -> Iterator[str]:
        assert isinstance(failure, ProgramFailure)
        yield hints.from_the_shrunk_case(failure)
        yield setup.python_2(self._source, self._command, failure.run.errors)
        if build.is_native(self._source):
            yield from self._under_the_sanitizers(failure)

    def _under_the_sanitizers(self, failure: ProgramFailure) -> Iterator[str]:
        """What a build with warnings, and the address and undefined-behaviour sanitizers, finds."""
        with tempfile.TemporaryDirectory(prefix="ticketswap-") as folder:
            binary = Path(folder, "program")
            try:
                said = build.build_native(self._source, binary, build.SANITIZERS)
            except InputError:
                yield "it could not be built with the sanitizers, so they were not tried"
                return
            yield hints.serious_warning(said)
            cost = 1 if failure.is_past_a_limit else _SANITIZER_COST
            launch = replace(
                self._launch,
                argv=[str(binary), *self._launch.argv[1:]],
                time_limit=cost * self._launch.time_limit,
                memory_limit=cost * self._launch.memory_limit,
            )
            report = hints.sanitizer_report(launch.run_once(failure.cases).errors)
        if report or not failure.is_past_a_limit:
            yield f"the sanitizers report {report}" if report else "the sanitizers find nothing"


def _outcome(seconds: float, reports: Sequence[CaseReport], run: Run) -> Outcome:
    losses, kept = list(map(passing_loss, reports)), replace(run, output=run.output[:KEPT])
    failure = ProgramFailure(reports, run=kept) if None in losses else None
    return Outcome(seconds, losses, reports, failure)
