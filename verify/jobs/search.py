"""Searching a sequence of maps for failures, within a budget."""

import contextlib
import math
import time
from collections.abc import Sequence
from concurrent.futures import BrokenExecutor, Executor
from dataclasses import dataclass
from functools import partial
from itertools import islice

from solver.text import counted
from verify.executors.workers import in_order, result_or
from verify.jobs.compare import Progress
from verify.jobs.follow_up import Pursuit
from verify.jobs.trial import Outcome, ProgramTrial, Trial
from verify.maps.families import MOST_JOURNEYS
from verify.maps.limits import Limits
from verify.maps.sequences import EveryMap, Limited, Maps, batches
from verify.results.counterexample import Counterexample
from verify.results.summary import Summary
from verify.subjects.program import CASES_PER_RUN

DEFAULT_MAPS = 10_000
DEFAULT_SECONDS = 8.0
PROGRAM_SECONDS = 15.0

_TRIVIAL_BATCHES = 3  # These are done by the time that workers have started.


def check_batch(source: Maps, trial: Trial, indices: range) -> tuple[Sequence[str], Outcome]:
    """One task: the families of a stretch of maps, and how the trial went on them."""
    families, cases = zip(*map(source.draw, indices), strict=True)
    return families, trial.check(cases)


@dataclass(frozen=True)
class Budget:
    """Stop after `maps`; or after `seconds`, once `least` maps are done."""

    maps: int | None
    seconds: float
    least: int = 0

    @staticmethod
    def of(maps: int | None, seconds: float | None, source: Maps, *, is_program: bool) -> "Budget":
        if isinstance(source, EveryMap):
            return Budget(min(maps or source.count, source.count), seconds or math.inf)
        if maps is not None or seconds is not None:
            return Budget(maps, seconds or math.inf)
        if not is_program:
            return Budget(DEFAULT_MAPS, DEFAULT_SECONDS, len(source.families))
        one_round = max(len(source.families), CASES_PER_RUN * len(set(source.families)))
        return Budget(DEFAULT_MAPS, PROGRAM_SECONDS, one_round)


@dataclass
class Search:
    source: Maps
    budget: Budget
    pursuit: Pursuit
    summary: Summary
    executor: Executor | None
    jobs: int
    progress: Progress | None
    spent: float = 0.0
    """Seconds of searching. Following up a failure has a budget of its own."""

    def run(self) -> None:
        summary, start = self.summary, time.monotonic()
        try:
            self._find_failures()
        except KeyboardInterrupt:
            summary.interrupted = True
        except BrokenExecutor as error:
            summary.unfinished = str(error)
        summary.counterexamples = self.pursuit.found
        summary.seconds = time.monotonic() - start
        self._state_coverage()

    def _find_failures(self) -> None:
        """Slowness must not hide a wrong answer, so after a time-out the maps are cut down."""
        source = self.source
        while failure := self._first_failure(source):
            if failure.kind != "TLE" or not self.pursuit.found:
                self.pursuit.follow(failure, self._stem(self.summary.maps))
            journeys = max(len(case.journeys) for case in failure.cases) // 4
            if failure.kind != "TLE" or not journeys:
                return
            source = Limited(self.source, Limits(journeys=journeys))
            self.pursuit.note(f"going on with maps of up to {counted(journeys, 'journey')}")

    def _first_failure(self, source: Maps) -> Counterexample | None:
        trial, summary, budget = self.pursuit.trial, self.summary, self.budget
        stretches = batches(source, summary.maps, budget.maps, *trial.batch)
        jobs = 1 if self._is_trivial() else self.jobs
        with contextlib.ExitStack() as stack:
            executor = self.executor or stack.enter_context(trial.executor(jobs))
            tasks = in_order(executor, partial(check_batch, source, trial), stretches, jobs)
            since = time.monotonic()
            for batch, task in stack.enter_context(contextlib.closing(tasks)):
                families, outcome = result_or(task, partial(self._redo, source, batch))
                self.spent += time.monotonic() - since
                if not self.pursuit.found:
                    outcome = self.pursuit.confirmed(outcome, self._stem(summary.maps + 1))
                since = time.monotonic()
                self._count(families, outcome)
                if outcome.failure or (
                    self.spent >= budget.seconds and summary.maps >= budget.least
                ):
                    return outcome.failure
        return None

    def _is_trivial(self) -> bool:
        trial, maps = self.pursuit.trial, self.budget.maps
        if self.executor or isinstance(trial, ProgramTrial) or maps is None:
            return False
        work = batches(self.source, 0, maps, *trial.batch)
        few = not any(islice(work, _TRIVIAL_BATCHES, None))
        return few and all(self.source.most_journeys(at) < MOST_JOURNEYS for at in range(maps))

    def _redo(self, source: Maps, batch: range) -> tuple[Sequence[str], Outcome]:
        self.summary.retried += len(batch)
        return check_batch(source, self.pursuit.trial.apart(), batch)

    def _count(self, families: Sequence[str], outcome: Outcome) -> None:
        summary = self.summary
        summary.families.update(families[: len(outcome.losses) + bool(outcome.failure)])
        summary.nonzero += sum(map(bool, outcome.losses))
        summary.proved += len(outcome.losses)
        summary.brute += outcome.brute
        if self.progress:
            self.progress(summary.maps, self.budget.maps)

    def _stem(self, number: int) -> str:
        name = "exhaustive" if isinstance(self.source, EveryMap) else f"seed-{self.summary.seed}"
        return f"{name}-map-{number}"

    def _state_coverage(self) -> None:
        """A pass says what it covered. One that the clock kept from a family is no pass."""
        summary, source, budget = self.summary, self.source, self.budget
        summary.untried = [f for f in dict.fromkeys(source.families) if f not in summary.families]
        if summary.counterexamples or summary.interrupted or summary.unfinished:
            return
        if isinstance(source, EveryMap) and summary.maps < source.count:
            summary.unfinished = f"{source.count - summary.maps:,} maps are left"
        elif summary.untried and summary.maps != budget.maps:
            summary.unfinished = "the time ran out before every family was tried"
        elif budget.maps and summary.maps < budget.maps:
            summary.cut_off = budget.seconds
