"""The cross-validation suite: many maps, in order, until one fails."""

import time
from collections.abc import Sequence
from concurrent.futures import Executor
from dataclasses import replace
from typing import Unpack

from solver.fares import FaresByStops
from solver.text import Notify, Source, ignore
from verify.engine.engine import Callbacks, Engine, Listener, Progress
from verify.engine.triage import SHRINK_SECONDS, Triage
from verify.jobs.options import SuiteOptions, on_trial
from verify.judge.case_rules import Reason, Stop
from verify.judge.wording import NO_FORMULATION
from verify.maps.budget import MAPS_FOR_A_MODEL, Budget
from verify.maps.limits import Limits
from verify.maps.sequences import EveryMap, MapChoice, any_seed
from verify.names import Choice, Choices
from verify.programs.program import Program
from verify.report.keywords import with_keywords
from verify.report.summary import Summary
from verify.search.below_a_limit import go_on_below
from verify.search.search import sequence_for
from verify.search.to_a_failure import ToAFailure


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
    formulation_only: bool = False,
) -> Summary:
    """Check the models, or a program, on generated maps; shrink the first failure, if any.

    How long: until `maps` maps or `seconds` seconds, whichever are given, or an interrupt.
    Which maps: those of `seed`, from these `families` and within these `limits`; or every map of
    the size `exhaustive`; or maps that test a table of `fares`. Unless their sizes are chosen so, a
    model of yours gets 400 maps by default, and larger ones among them, of up to 100 journeys.
    What is on trial: `models` with a `timeout` and `formulation_only`, as in `compare`; or else a
    `program`.
    Where: in `jobs` processes, or `jobs` tasks at a time on `executor`. With neither, every core
    is used, and users' code takes turns.
    `progress` is called with the maps done and their total. `shrink_seconds`, `out`, `on_failure`,
    `status` and `note` are as in `shrink`.

    >>> summary = verify(50, seed=1)
    >>> summary.verdict, summary.maps
    ('agree', 50)
    """
    start, choice = time.monotonic(), MapChoice(any_seed(seed), families, limits, exhaustive, fares)
    subject = on_trial(
        models, timeout, program, has_fares=bool(fares), formulation_only=formulation_only
    )
    source = sequence_for(subject, choice)
    budget = Budget.of(maps, seconds, source, subject.dealing)
    engine = Engine(Callbacks(progress, on_failure, status, note), jobs, executor, budget.seconds)
    triage = Triage(engine, out, shrink_seconds, choice.bounds)
    summary = Summary(choice.seed, subject.passing, triage.found, engine.notes)
    run, failure = ToAFailure(subject, choice, budget, triage, summary), None
    with engine:
        engine.load(subject)
        failure = run.first_failure(source, budget.maps)
        run.follow(failure)
        go_on_below(run, source)
    if formulation_only and summary.proved and not summary.formulations:
        engine.note(NO_FORMULATION)
    stop = (
        Stop(Reason.FAILURE)
        if failure and not (engine.is_halted or engine.broken)
        else engine.ending
    )
    met = run.search.met & summary.families.keys()
    summary.stop = replace(
        stop,
        left=exhaustive.count - min(summary.maps, run.search.done) if exhaustive else 0,
        untried=[name for name in dict.fromkeys(source.families) if name not in met],
    )
    summary.seconds = time.monotonic() - start
    engine.raise_any_error(summary)
    return summary


def assert_optimal(
    model: Choice, maps: int = MAPS_FOR_A_MODEL, *, seed: int = 1, **options: Unpack[SuiteOptions]
) -> None:
    """For a test: fail, showing a shrunk map, unless `model` is proved right on every map.

    `maps`, `seed` and any other `options` are those of `verify`, such as `formulation_only`. If the
    objective is not the loss, or some maps or answers were not judged, that is printed.
    """
    __tracebackhide__ = True  # pytest then shows the caller's line.
    summary = verify(maps, seed=seed, models=[model], **options)
    if summary.interrupted:
        raise KeyboardInterrupt
    if summary.verdict != "agree":
        found = summary.counterexample
        proved = f"\nthe proved loss is {found.report.proved_loss}" if found else ""
        raise AssertionError(_for_a_test(summary) + proved)
    if summary.caveat() or summary.reach.gave_up:
        print(_for_a_test(summary))  # A warning would be a failure under `-W error`.


def _for_a_test(summary: Summary) -> str:
    return with_keywords("\n".join([summary.headline(), *summary.findings()]))
