"""The cross-validation suite: many maps, in order, until one fails."""

import contextlib
import itertools
import math
import time
from collections import Counter, deque
from collections.abc import Iterator, Sequence
from concurrent.futures import BrokenExecutor, Executor, Future
from dataclasses import dataclass, field
from typing import Any

from solver.fares import FaresByStops
from solver.text import InputError, Source
from verify.executors.workers import cores
from verify.jobs.compare import Progress
from verify.jobs.follow_up import SHRINK_SECONDS, Counterexample, Listener, Pursuit
from verify.jobs.trial import Failure, Outcome, Trial, trial_for
from verify.judge import Verdict
from verify.maps.families import FAMILIES
from verify.maps.sequences import (
    FEW_JOURNEY_FAMILIES,
    EveryMap,
    Maps,
    MapsForFares,
    RandomMaps,
    new_seed,
)
from verify.subjects import registry
from verify.subjects.program import CASES_PER_RUN, Program

DEFAULT_MAPS = 10_000
DEFAULT_SECONDS = 8.0
PROGRAM_SECONDS = 15.0

_BATCH = 100  # Maps a task: enough that sending it costs little beside checking it.
_BATCH_FOR_USER_MODELS = 10
_TRIVIAL_MAPS = 300


@dataclass
class Summary:
    """What a run of the suite checked, and what it found."""

    seed: int
    families: Counter[str] = field(default_factory=Counter)
    """Maps checked, by family. A failing map counts."""
    nonzero: int = 0
    proved: int = 0
    brute: int = 0
    retried: int = 0
    """Maps checked a second time, because their worker was lost."""
    seconds: float = 0.0
    counterexample: Counterexample | None = None
    interrupted: bool = False
    unfinished: str = ""
    """Why the run fell short of what was asked, if it did."""

    @property
    def maps(self) -> int:
        return self.families.total()

    @property
    def verdict(self) -> Verdict:
        if self.counterexample:
            return self.counterexample.verdict
        return (
            "agree" if self.maps and not (self.interrupted or self.unfinished) else "inconclusive"
        )

    def to_json(self) -> dict[str, Any]:
        return {
            "version": 1,
            "verdict": self.verdict,
            "seed": self.seed,
            "maps": self.maps,
            "nonzero": self.nonzero,
            "proved": self.proved,
            "families": dict(self.families),
            "seconds": round(self.seconds, 3),
            "interrupted": self.interrupted,
            "counterexample": self.counterexample and self.counterexample.to_json(),
        }


def verify(
    maps: int | None = None,
    *,
    seconds: float | None = None,
    seed: int | None = None,
    families: Sequence[str] = (),
    exhaustive: EveryMap | None = None,
    fares: FaresByStops | None = None,
    models: Sequence[str] | None = None,
    program: Program | None = None,
    timeout: float | None = None,
    jobs: int | None = None,
    executor: Executor | None = None,
    shrink_seconds: float = SHRINK_SECONDS,
    out: Source | None = None,
    progress: Progress | None = None,
    on_failure: Listener | None = None,
) -> Summary:
    """Check the models, or a program, on generated maps; shrink the first failure, if any.

    The run ends after `maps` maps or `seconds` seconds, whichever are given. An interrupt ends it
    too, and is reported in the summary. Nothing is written unless `out` names a folder.

    >>> summary = verify(50, seed=1)
    >>> summary.verdict, summary.maps
    ('agree', 50)
    """
    summary = Summary(new_seed() if seed is None else seed)
    pursuit = Pursuit(trial_for(models, program, timeout), out, shrink_seconds, on_failure)
    source = _source(summary.seed, families, exhaustive, fares, program)
    if exhaustive:
        maps = min(maps or exhaustive.count, exhaustive.count)
    elif maps is None and seconds is None:
        maps, seconds = DEFAULT_MAPS, PROGRAM_SECONDS if program else DEFAULT_SECONDS
    size = _batch_size(families, models, program)
    if not (executor or program) and size == _BATCH and maps and maps <= _TRIVIAL_MAPS:
        jobs = 1
    jobs = jobs or cores()

    start = time.monotonic()
    try:
        with contextlib.nullcontext(executor) if executor else pursuit.trial.executor(jobs) as pool:
            search = _Search(source, pursuit.trial, summary, start + (seconds or math.inf))
            failure = search.run(pool, _batches(maps, size), jobs, progress, maps)
        if failure:
            name = "exhaustive" if exhaustive else f"seed-{summary.seed}"
            pursuit.follow(failure, f"{name}-map-{summary.maps}")
    except KeyboardInterrupt:
        summary.interrupted = True
    except BrokenExecutor as error:
        summary.unfinished = str(error)
    summary.counterexample = pursuit.found
    if exhaustive and summary.maps < exhaustive.count and not summary.unfinished:
        summary.unfinished = f"{exhaustive.count - summary.maps:,} maps are left"
    if len(set(models or ())) == 1 and summary.proved < summary.maps:
        summary.unfinished = "one model without prices has nothing to be checked against"
    summary.seconds = time.monotonic() - start
    return summary


def check_batch(
    source: Maps, trial: Trial, indices: range, apart: bool = False
) -> tuple[list[str], Outcome]:
    """One task: the families of a stretch of maps, and how the trial went on them."""
    families, cases = zip(*map(source.draw, indices), strict=True)
    return list(families), trial.check(cases, apart=apart)


@dataclass(frozen=True)
class _Search:
    source: Maps
    trial: Trial
    summary: Summary
    deadline: float

    def run(
        self,
        executor: Executor,
        batches: Iterator[range],
        jobs: int,
        progress: Progress | None,
        total: int | None,
    ) -> Failure | None:
        """Take results in order, so that the first failure is the same for any number of jobs."""
        pending: deque[tuple[range, Future[tuple[list[str], Outcome]]]] = deque()
        window = 1 if jobs == 1 else 4 * jobs
        try:
            while True:
                for batch in itertools.islice(batches, window - len(pending)):
                    task = executor.submit(check_batch, self.source, self.trial, batch)
                    pending.append((batch, task))
                if not pending:
                    return None
                failure = self._count(*pending.popleft())
                if progress:
                    progress(self.summary.maps, total)
                if failure or time.monotonic() >= self.deadline:
                    return failure
        finally:
            for _, task in pending:
                task.cancel()

    def _count(self, batch: range, task: Future[tuple[list[str], Outcome]]) -> Failure | None:
        try:
            families, outcome = task.result()
        except InputError:
            raise
        except Exception:  # Each executor has its own word for a lost worker. Redo it here.
            self.summary.retried += len(batch)
            families, outcome = check_batch(self.source, self.trial, batch, apart=True)
        self.summary.families.update(families[: len(outcome.losses) + bool(outcome.failure)])
        self.summary.nonzero += sum(map(bool, outcome.losses))
        self.summary.proved += outcome.proved
        self.summary.brute += outcome.brute
        return outcome.failure


def _source(
    seed: int,
    families: Sequence[str],
    exhaustive: EveryMap | None,
    fares: FaresByStops | None,
    program: Program | None,
) -> Maps:
    if bool(families) + bool(exhaustive) + bool(fares) > 1:
        raise InputError("families, exhaustive and fares each choose the maps: give only one")
    if fares and program:
        raise InputError("a program reads the contest's format, which has no place for fares")
    if fares:
        return MapsForFares(seed, fares)
    if exhaustive:
        return exhaustive
    if program and not families:
        return RandomMaps(seed, tuple(FAMILIES), streak=CASES_PER_RUN)
    return RandomMaps(seed, families or FEW_JOURNEY_FAMILIES)


def _batch_size(
    families: Sequence[str], models: Sequence[str] | None, program: Program | None
) -> int:
    if program:
        return CASES_PER_RUN
    if not set(families) <= set(FEW_JOURNEY_FAMILIES):
        return 1
    return _BATCH_FOR_USER_MODELS if registry.foreign(models or ()) else _BATCH


def _batches(maps: int | None, size: int) -> Iterator[range]:
    if maps is None:
        return (range(start, start + size) for start in itertools.count(0, size))
    return (range(start, min(start + size, maps)) for start in range(0, maps, size))
