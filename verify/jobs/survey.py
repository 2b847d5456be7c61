"""A survey: every model on every case, scored by group, carrying on past failures."""

import re
from collections.abc import Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import replace

from solver.fares import FaresByStops
from solver.problem import Case
from solver.text import InputError, Notify, Source, ignore
from verify.engine.engine import Callbacks, Engine, Progress
from verify.engine.triage import Triage
from verify.engine.trial import Outcome, Trial
from verify.maps.limits import Limits
from verify.maps.sequences import EveryMap, MapChoice, any_seed
from verify.maps.shrinker import complexity
from verify.maps.stages import stages_of_files, stages_of_maps
from verify.names import DEFAULT_MODELS, Choices
from verify.report.counterexample import Counterexample
from verify.report.survey import Survey
from verify.user_models.choosing import choose
from verify.user_models.session import WARM_UP
from verify.user_models.team import Team
from verify.user_models.versions import versions_of

SHRINK_SECONDS = 3.0


def survey(
    models: Choices = DEFAULT_MODELS,
    cases: Sequence[Case] | Mapping[str, Sequence[Case]] | None = None,
    *,
    maps: int | None = None,
    seconds: float | None = None,
    seed: int | None = None,
    families: Sequence[str] = (),
    sizes: Sequence[int] = (),
    limits: Limits | str | None = None,
    exhaustive: EveryMap | None = None,
    fares: FaresByStops | None = None,
    timeout: float | None = None,
    jobs: int | None = None,
    executor: Executor | None = None,
    shrink_seconds: float = SHRINK_SECONDS,
    out: Source | None = None,
    progress: Progress | None = None,
    status: Notify = ignore,
) -> Survey:
    """Score the `models` on generated maps, or on `cases`, which a dict may group by name.

    With `sizes`, the groups are those numbers of journeys, and `maps` counts the maps of each.
    `seconds`, `seed`, `families`, `limits`, `exhaustive`, `fares`, `timeout`, `jobs`, `executor`,
    `shrink_seconds`, `out`, `progress` and `status` are as in `verify`.

    >>> survey(["greedy", "flow"], maps=16, seed=1).headline()
    'agree: 2 of 2 models were right on all 16 cases'
    """
    chosen = choose(models, timeout, searches=True, lists_libraries=True)
    if cases is None:
        seed = any_seed(seed)
        choice = MapChoice(seed, families, limits, exhaustive, fares)
        stages = stages_of_maps(choice, sizes, maps, seconds)
    elif maps or families or sizes or limits or exhaustive or fares:
        raise InputError("given cases are surveyed as they are: the options for maps do not apply")
    else:
        files = cases if isinstance(cases, Mapping) else {"cases": cases}
        stages = stages_of_files(files)
    groups = [group for stage in stages for group in stage.groups]
    engine = Engine(Callbacks(progress, status=status), jobs, executor, seconds)
    engine.notes += [stage.caveat for stage in stages if stage.caveat]
    result = Survey(seed, Team(chosen).labels, groups, bool(sizes), notes=engine.notes)
    imports: dict[str, Sequence[str]] = {}
    failures: dict[str, dict[str, Counterexample]] = {model.key: {} for model in chosen}
    total = sum(stage.total for stage in stages)
    triage = Triage(engine, None, shrink_seconds)
    warms = cases is None or all(WARM_UP not in some for some in files.values())

    def keep(trial: Trial, outcome: Outcome) -> None:
        (report,) = outcome.reports
        result.count(trial.groups[0], report)
        imports.update(outcome.imports)
        for key in report.at_fault():
            assert outcome.failure
            _keep_simplest(failures[key], outcome.failure.of(key))
        engine.progress(result.done, total or None)

    with engine:
        engine.load(Team(chosen))
        for stage in stages:
            team = Team(model for model in chosen if model.key not in result.spared)
            trials = (Trial(team, [case], [group], warm_up=warms) for group, case in stage.cases)
            engine.evaluate(trials if team.models else (), keep)
        for model in chosen:
            for _, failure in sorted(failures[model.key].items()):
                triage.follow(Team([model]), failure, "")
    result.versions = versions_of(chosen, imports)
    left = total - result.done if cases is not None or exhaustive else 0
    result.stop = replace(engine.stop, left=left, untried=result.untried)
    # After an interrupt, the failures that were not followed up are saved as they are.
    as_found = [failure for sorts in failures.values() for _, failure in sorted(sorts.items())]
    triage.out = out  # Each is saved once, in its simplest form.
    for failure in (*triage.found, *as_found[len(triage.found) :]):
        (key,) = failure.report.results
        name = re.sub(r"[^\w@]+", "-", f"{result.labels[key][:80]} {_sort_of(failure)}")
        result.counterexamples.append(triage.save(failure, name.strip("-")))
    engine.raise_any_error(result)
    return result


def _keep_simplest(by_sort: dict[str, Counterexample], failure: Counterexample) -> None:
    if (sort := _sort_of(failure)) != "unproved":
        known = by_sort.get(sort, failure)
        by_sort[sort] = min(known, failure, key=lambda one: complexity(one.cases))


def _sort_of(failure: Counterexample) -> str:
    """One failure of each sort is kept: each status with each cause, and a refusal."""
    (status,) = map(failure.report.status, failure.report.results)
    return "declined" if failure.is_refusal else f"{status} {failure.cause or ''}".strip()
