"""A survey: every model on every case, scored by group, carrying on past failures."""

import contextlib
import re
from collections.abc import Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import replace

from solver.fares import FaresByStops
from solver.problem import Case
from solver.text import InputError, Notify, Source, ignore
from verify.engine.engine import Callbacks, Engine, Progress
from verify.engine.triage import Triage
from verify.engine.trial import CannotLoad, Outcome, Trial
from verify.judge.wording import NO_FORMULATION
from verify.maps.ladder import LARGER
from verify.maps.limits import Limits
from verify.maps.sequences import EveryMap, MapChoice, any_seed
from verify.maps.stages import ONE_AT_A_TIME, Files, Stage, by_family, by_size
from verify.names import DEFAULT_MODELS, Choices
from verify.report.survey import Survey
from verify.search import advice
from verify.search.failures import KeptFailures, sort_of
from verify.search.search import Search, sequence_for
from verify.search.sparing import Sparing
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
    formulation_only: bool = False,
) -> Survey:
    """Score the `models` on generated maps, or on `cases`, which a dict may group by name.

    With `sizes`, the groups are those numbers of journeys, and `maps` counts the maps of each.
    `seconds`, `seed`, `families`, `limits`, `exhaustive`, `fares`, `timeout`, `jobs`, `executor`,
    `shrink_seconds`, `out`, `progress`, `status` and `formulation_only` are as in `verify`.

    If a model cannot be loaded, the others are still judged. The `InputError` comes at the end, and
    has the survey as its `result`.

    >>> survey(["greedy", "flow"], maps=16, seed=1).headline()
    'agree: 2 of 2 models were right on all 16 cases'
    """
    chosen = choose(
        models, timeout, searches=True, formulation_only=formulation_only, lists_libraries=True
    )
    team, choice, must_meet, warm_up = Team(chosen), None, 0, True
    if cases is None:
        seed = any_seed(seed)
        choice = MapChoice(seed, families, limits, exhaustive, fares)
        must_meet = exhaustive.count if exhaustive else 0
        if sizes:
            stages = by_size(choice, sizes, maps)
        else:
            stages = [by_family(sequence_for(team, choice), maps, seconds)]
    elif maps or families or sizes or limits or exhaustive or fares:
        raise InputError("given cases are surveyed as they are: the options for maps do not apply")
    else:
        files = Files(cases if isinstance(cases, Mapping) else {"cases": cases})
        must_meet, warm_up = len(files.cases), all(case != WARM_UP for _, case in files.cases)
        stages = [Stage(files, must_meet)]

    engine = Engine(Callbacks(progress, status=status), jobs, executor, seconds)
    engine.notes += [stage.caveat for stage in stages if stage.caveat]
    groups = list(dict.fromkeys(group for stage in stages for group in stage.source.families))
    result = Survey(
        seed,
        team.labels,
        groups,
        bool(sizes),
        notes=engine.notes,
        broken=engine.broken,
        formulation_only=formulation_only,
    )
    failures = KeptFailures(team.labels, only_the_gravest=formulation_only)
    imports: dict[str, Sequence[str]] = {}
    total = sum(stage.total or 0 for stage in stages)

    def keep(trial: Trial, outcome: Outcome) -> None:
        (group,), (report,) = trial.groups, outcome.reports
        result.count(group, report)
        imports.update(outcome.imports)
        for key in report.at_fault():
            assert outcome.failure
            failures.add(key, outcome.failure.of(key), is_larger=group == LARGER)

    sparing = Sparing(engine, result.reach, is_on_maps=cases is None)
    search = Search(
        engine=engine,
        subject=team,
        dealing=ONE_AT_A_TIME,
        sparing=sparing,
        keep=keep,
        total=total or None,
        warm_up=warm_up,
    )
    triage = Triage(engine, None, shrink_seconds, choice.bounds if choice else Limits())
    with engine:
        for stage in stages:
            search.run(stage.source, stage.total)
            sparing.out.update(result.spared)
        for model, gravity, failure in failures.chosen(result.verdicts):
            alone = Team(one for one in chosen if one.key == model)
            with contextlib.suppress(CannotLoad):
                triage.follow(alone, failure, "")
                advice.add_to_the_last(triage, alone, choice, gravity)
    if len(engine.broken) == len(chosen) and not any(model.file for model in chosen):
        raise InputError(engine.ending.detail)  # It is a usage error.
    result.versions = versions_of([m for m in chosen if m.key not in engine.broken], imports)
    as_found = [failure for *_, failure in failures.chosen(result.verdicts)]
    untried = [group for group in groups if group not in search.met]
    result.stop_of_the_others = replace(
        engine.stop, left=max(0, must_meet - search.done), untried=untried
    )
    result.stop = engine.ending if engine.broken else result.stop_of_the_others
    triage.out = out  # Each is saved once, in its simplest form.
    # After an interrupt, the failures that were not followed up are saved as they are.
    for failure in (*triage.found, *as_found[len(triage.found) :]):
        (key,) = failure.report.results
        name = re.sub(r"[^\w@]+", "-", f"{result.labels[key][:80]} {sort_of(failure)}")
        result.counterexamples.append(triage.save(failure, name.strip("-")))
    if formulation_only and result.verdict == "agree" and not any(result.rulings().values()):
        engine.note(NO_FORMULATION)
    engine.raise_any_error(result)
    return result
