"""The cross-validation suite: many maps, in order, until one fails."""

import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from solver.fares import FaresByStops
from solver.problem import Case
from solver.text import Notify, Source, counted, ignore
from verify.engine.engine import Engine, Progress
from verify.engine.subject import Subject
from verify.engine.triage import SHRINK_SECONDS, Listener, Triage, first_failure
from verify.engine.trial import Outcome, Trial
from verify.judge import Reason, Stop, excused_on_a_larger_map, passing_losses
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
from verify.programs.program import Program
from verify.report.counterexample import Counterexample
from verify.report.summary import Summary
from verify.user_models.choosing import Choices, for_search
from verify.user_models.model import Choice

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
    climb = larger_maps(summary.seed, limits, fares) if climbs else []

    def keep_note(text: str) -> None:
        summary.notes.append(text)
        note(text)

    engine = Engine(jobs, executor, seconds=budget.seconds, note=keep_note)
    triage = Triage(engine, out, shrink_seconds, on_failure, status, keep_note)
    with engine:
        engine.load(subjects)
        _Search(subjects, source, budget, triage, summary, progress, climb).run()
    failed = any(not found.is_refusal for found in triage.found)
    stop = Stop(Reason.FAILURE) if failed and not engine.is_halted else engine.stop
    summary.stop = replace(
        stop,
        left=exhaustive.count - summary.maps if exhaustive else 0,
        untried=[name for name in dict.fromkeys(source.families) if name not in summary.families],
    )
    summary.counterexamples, summary.retried = triage.found, engine.retried
    summary.seconds = time.monotonic() - start
    engine.raise_any_error(summary)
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
    larger: Sequence[Case]

    def run(self) -> None:
        """The larger maps come when half the time is gone, or sooner if the usual ones are done."""
        self.summary.reached = {one.label: 0 for one in self.subjects if one.name != "brute"}
        trials = self._trials(self.source, self.budget.maps)
        stretches: list[Callable[[], Counterexample | None]]
        stretches = [partial(self._first_failure, trials, self.budget.least)]
        if self.larger:
            stretches = [
                partial(self._first_failure, self._first_half(trials), self.budget.least),
                self._climb,
                partial(self._first_failure, trials, 0),
            ]
        failure = None
        for stretch in stretches:
            found = stretch()
            if found and not found.is_refusal:
                failure = found
                break
            failure = failure or found
        if failure:
            self._follow(failure)
        if failure and failure.is_past_a_limit:
            self._go_on_below([self.triage.found[0]])

    def _first_half(self, trials: Iterator[Trial]) -> Iterator[Trial]:
        engine, maps = self.triage.engine, 0
        for trial in trials:
            yield trial
            maps += len(trial.cases)
            if engine.spent >= engine.seconds / 2 and maps >= self.budget.least:
                return

    def _climb(self) -> Counterexample | None:
        """One map at a time, so that what a model is given does not depend on the jobs."""
        engine = self.triage.engine
        for case in self.larger:
            climbers = [one for one in self.subjects if one.label not in self.summary.gave_up]
            climbers = [one for one in climbers if one.takes(case)]
            # Each model that may hang gets a share of the time, so that it cannot use up the rest.
            share = (engine.seconds - engine.spent) / max(sum(one.external for one in climbers), 1)
            seconds = max(share, _CLIMB_GRACE_SECONDS)
            trials = [Trial(climbers, [case], [CLIMB], brief=True, seconds=seconds)]
            if climbers and (failure := first_failure(engine, trials, self._count_larger)):
                return failure
        return None

    def _count_larger(self, trial: Trial, outcome: Outcome) -> Counterexample | None:
        for report in outcome.reports:
            excused = excused_on_a_larger_map(report)
            for model in excused:
                size = counted(len(report.case.journeys), "journey")
                self.summary.gave_up.append(report.label(model))
                self.triage.note(f"the climb ended at a map of {size}: {report.finding(model)}")
            others = [one for one in trial.subjects if one.key not in excused]
            if not others:
                return None
            reports = [report.of(*(one.key for one in others))]
            trial = replace(trial, subjects=others)
            outcome = replace(outcome, reports=reports, losses=passing_losses(reports))
        return self._count(trial, outcome)

    def _go_on_below(self, too_large: list[Counterexample]) -> None:
        """A limit must not hide a wrong answer, so a round of smaller maps of each sort follows."""
        triage, maps = self.triage, min(self.budget.maps or ROUND, ROUND)
        for ladder in SMALLER_MAPS:
            for limits in ladder:
                if triage.engine.is_halted:
                    return
                if any(all(map(limits.holds, known.cases)) for known in too_large):
                    continue
                triage.note(f"going on with maps of up to {limits}")
                before = self.summary.proved
                trials = self._trials(Limited(self.source, limits), maps)
                failure = self._first_failure(trials, self.budget.least)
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
        ran = [*failure.report.results, *failure.report.claims]
        subjects = [one for one in self.subjects if one.key in ran or one.name == "brute"]
        self.triage.follow(subjects, failure, f"{name}-{which}")

    def _first_failure(self, trials: Iterator[Trial], least: int) -> Counterexample | None:
        return first_failure(self.triage.engine, trials, self._count, least)

    def _trials(self, source: Maps, maps: int | None) -> Iterator[Trial]:
        if any(subject.isolated for subject in self.subjects):
            most = self.subjects[0].cases_per_run, JOURNEYS_PER_RUN
        else:
            most = SMALL_CASES_AT_ONCE, SMALL_CASES_AT_ONCE * FEW_JOURNEYS
        for indices in batches(source, maps, *most):
            families, cases = zip(*map(source.draw, indices), strict=True)
            yield Trial(self.subjects, cases, families, brief=True)

    def _count(self, trial: Trial, outcome: Outcome) -> Counterexample | None:
        """Add a trial to the summary, and give its failure if it has one."""
        failure, reached = outcome.failure, self.summary.reached
        self.summary.count(trial.groups, trial.cases, outcome.losses)
        passed = trial.cases[: len(outcome.losses)]
        largest = max((len(case.journeys) for case in passed), default=0)
        for subject in trial.subjects:
            if subject.name == "brute":
                self.summary.brute += sum(map(subject.takes, passed))
            else:
                reached[subject.label] = max(reached[subject.label], largest)
        self.summary.declined += bool(failure and failure.is_refusal)
        if self.progress:
            self.progress(
                self.summary.maps, self.budget.maps and max(self.budget.maps, self.summary.maps)
            )
        return failure
