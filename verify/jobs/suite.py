"""The cross-validation suite: many maps, in order, until one fails."""

import contextlib
import time
from collections import deque
from collections.abc import Iterator, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from typing import Any

from solver.fares import FaresByStops
from solver.problem import Case
from solver.text import Notify, Source, counted, ignore
from verify.answers import FailureKind
from verify.jobs.engine import Engine, Progress
from verify.jobs.triage import SHRINK_SECONDS, Listener, Triage, first_of
from verify.jobs.trial import Outcome, Trial, case_by_case
from verify.judge import Reason, Stop
from verify.maps.budget import (
    CLIMB,
    JOURNEYS_PER_RUN,
    PROGRAM_ROUND,
    ROUND,
    SMALL_CASES_AT_ONCE,
    SMALLER_MAPS,
    Budget,
    batches,
    larger_maps,
)
from verify.maps.families import FEW_JOURNEYS
from verify.maps.limits import NAMED, Limits
from verify.maps.sequences import EveryMap, Limited, Maps, choose_maps, new_seed
from verify.results.counterexample import Counterexample
from verify.results.summary import Summary
from verify.subjects.model import Choice
from verify.subjects.program import Program
from verify.subjects.registry import Choices, for_search
from verify.subjects.subject import Subject

_CLIMB_GRACE_SECONDS = 1.0  # The least that a larger map is given, however late it begins.


def verify(
    maps: int | None = None,
    *,
    seconds: float | None = None,
    seed: int | None = None,
    families: Sequence[str] = (),
    limits: Limits | str | None = None,
    exhaustive: EveryMap | None = None,
    fares: FaresByStops | None = None,
    models: Choices | None = None,
    program: Program | None = None,
    timeout: float | None = None,
    jobs: int | None = None,
    executor: Executor | None = None,
    shrink_seconds: float = SHRINK_SECONDS,
    out: Source | None = None,
    progress: Progress | None = None,
    on_failure: Listener | None = None,
    status: Notify = ignore,
    note: Notify = ignore,
) -> Summary:
    """Check the models, or a program, on generated maps; shrink the first failure, if any.

    How long: until `maps` maps or `seconds` seconds, whichever are given, or an interrupt.
    Which maps: those of `seed`, from these `families` and within these `limits`; or every map of
    the size `exhaustive`; or maps that test a table of `fares`.
    What is on trial: `models` with a `timeout`, as in `compare`; or else a `program`.
    Where: in `jobs` processes (by default, one a core), or `jobs` tasks at a time on `executor`.
    `progress` is called with the maps done and their total. `shrink_seconds`, `out`, `on_failure`,
    `status` and `note` are as in `shrink`.

    >>> summary = verify(50, seed=1)
    >>> summary.verdict, summary.maps
    ('agree', 50)
    """
    summary, start = Summary(new_seed() if seed is None else seed), time.monotonic()
    usual = PROGRAM_ROUND if program else ()
    source = choose_maps(summary.seed, families, limits, exhaustive, fares, usual=usual)
    subjects = for_search(models, program, timeout, has_fares=bool(fares))
    budget = Budget.of(maps, seconds, source, subjects[0].cases_per_run)

    has_usual_maps = not (maps or families or exhaustive or program)
    climbs = has_usual_maps and any(subject.external for subject in subjects)
    climb = deque(larger_maps(summary.seed, limits, fares) if climbs else ())

    def keep_note(text: str) -> None:
        summary.notes.append(text)
        note(text)

    engine = Engine(jobs, executor, seconds=budget.seconds, note=keep_note)
    triage = Triage(engine, out, shrink_seconds, on_failure, status, keep_note)
    with engine:
        engine.load(subjects)
        _Search(subjects, source, budget, triage, summary, progress, climb).run()
    failed = any(not found.is_refusal for found in triage.found)
    stop = Stop(Reason.FAILURE) if failed and not engine.stop.interrupted else engine.stop
    summary.stop = replace(
        stop,
        left=exhaustive.count - summary.maps if exhaustive else 0,
        untried=[name for name in dict.fromkeys(source.families) if name not in summary.families],
    )
    summary.counterexamples, summary.retried = triage.found, engine.retried
    summary.seconds = time.monotonic() - start
    return summary


def assert_optimal(model: Choice, maps: int = 400, *, seed: int = 1, **options: Any) -> None:
    """For a test: fail, showing a shrunk map, unless `model` is proved right on every map.

    `maps`, `seed` and any other `options` are those of `verify`.
    """
    __tracebackhide__ = True  # pytest then shows the caller's line.
    summary = verify(maps, seed=seed, models=[model], **options)
    if summary.interrupted:
        raise KeyboardInterrupt
    if summary.verdict != "agree":
        found = summary.counterexample
        proved = f"\nthe proved loss is {found.report.proved_loss}" if found else ""
        raise AssertionError("\n".join([summary.headline(), *summary.findings()]) + proved)


@dataclass
class _Search:
    subjects: Sequence[Subject]
    source: Maps
    budget: Budget
    triage: Triage
    summary: Summary
    progress: Progress | None
    climb: deque[Case]
    """The larger maps that are still to be tried."""
    climb_is_over: bool = False

    def run(self) -> None:
        failure = self._first_failure(self._trials(self.source, self.budget.maps))
        if failure:
            self._follow(failure)
        if failure and failure.is_past_a_limit:
            self._go_on_below([self.triage.found[0]])

    def _go_on_below(self, too_large: list[Counterexample]) -> None:
        """A limit must not hide a wrong answer, so a round of smaller maps of each sort follows."""
        triage, maps = self.triage, min(self.budget.maps or ROUND, ROUND)
        for ladder in SMALLER_MAPS:
            for limits in ladder:
                if any(all(map(limits.holds, known.cases)) for known in too_large):
                    continue
                triage.note(f"going on with maps of up to {limits}")
                before = self.summary.proved
                failure = self._first_failure(self._trials(Limited(self.source, limits), maps))
                if limits == NAMED["small"] and self.summary.proved - before == maps:
                    hint = (
                        f"it is right on {maps} small maps: for the Small set, add --limits small"
                    )
                    triage.found[0] = replace(triage.found[0], hints=[*triage.found[0].hints, hint])
                if failure is None:
                    break
                if not failure.is_past_a_limit:
                    self._follow(failure)
                    return
                too_large.append(failure)

    def _follow(self, failure: Counterexample) -> None:
        name = "exhaustive" if isinstance(self.source, EveryMap) else f"seed-{self.summary.seed}"
        which = "declined" if failure.is_refusal else f"map-{self.summary.maps}"
        self.triage.follow(self.subjects, failure, f"{name}-{which}")

    def _first_failure(self, trials: Iterator[Trial]) -> Counterexample | None:
        run = self.triage.engine.evaluate(trials, least=self.budget.least, hold=self.triage.held)
        with contextlib.closing(run):
            return first_of(self._count(*one) for both in run for one in case_by_case(*both))

    def _trials(self, source: Maps, maps: int | None) -> Iterator[Trial]:
        """The climb begins when half of the time is gone, or sooner if the usual maps are done."""
        engine = self.triage.engine
        if any(subject.isolated for subject in self.subjects):
            most = self.subjects[0].cases_per_run, JOURNEYS_PER_RUN
        else:
            most = SMALL_CASES_AT_ONCE, SMALL_CASES_AT_ONCE * FEW_JOURNEYS
        for indices in batches(source, maps, *most):
            if engine.spent >= engine.seconds / 2 and indices.start >= len(source.families):
                yield from self._climbing()
            families, cases = zip(*map(source.draw, indices), strict=True)
            yield Trial(self.subjects, cases, families, brief=True)
        yield from self._climbing()

    def _climbing(self) -> Iterator[Trial]:
        engine = self.triage.engine
        while self.climb and not self.climb_is_over:
            seconds = max(engine.seconds - engine.spent, _CLIMB_GRACE_SECONDS)
            yield Trial(self.subjects, [self.climb.popleft()], [CLIMB], brief=True, seconds=seconds)

    def _count(self, trial: Trial, outcome: Outcome) -> Counterexample | None:
        """Add a trial to the summary, and give its failure if it has one."""
        failure, excuses = outcome.failure, (FailureKind.DECLINED, FailureKind.TIMED_OUT)
        if failure and CLIMB in trial.groups and failure.report.fails_only_by(*excuses):
            if not self.climb_is_over:  # Larger maps may be under way, and fail in the same way.
                size = counted(len(failure.report.case.journeys), "journey")
                self.triage.note(f"the climb ended at a map of {size}: {failure.detail}")
            self.climb_is_over = True
            return None
        self.summary.count(trial.groups, trial.cases, outcome.losses)
        for brute in (subject for subject in trial.subjects if subject.key == "brute"):
            passed = trial.cases[: len(outcome.losses)]
            self.summary.brute += sum(map(brute.takes, passed))
        self.summary.declined += bool(failure and failure.is_refusal)
        if self.progress:
            self.progress(
                self.summary.maps, self.budget.maps and max(self.budget.maps, self.summary.maps)
            )
        return failure
