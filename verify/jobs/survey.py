"""A survey: every model on every case, scored by group, carrying on past failures."""

import math
import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, field, replace
from functools import cache
from itertools import islice

from solver.fares import FaresByStops
from solver.problem import Case
from solver.text import InputError, Notify, Source, ignore, some
from verify.engine.engine import Callbacks, CutShort, Engine, Progress
from verify.engine.triage import Triage
from verify.engine.trial import Outcome, Trial
from verify.judge.case_rules import Reason
from verify.judge.wording import NO_FORMULATION
from verify.maps.ladder import Ladder
from verify.maps.limits import Limits
from verify.maps.sequences import EveryMap, MapChoice, any_seed
from verify.maps.stages import Stage, stages_of_files, stages_of_maps
from verify.names import DEFAULT_MODELS, Choices
from verify.report.survey import Survey
from verify.user_models.choosing import choose
from verify.user_models.climb import Climb, first_half
from verify.user_models.kept_failures import KeptFailures, sort_of
from verify.user_models.model import Model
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
    `shrink_seconds`, `out`, `progress` and `status` are as in `verify`. So is `formulation_only`,
    with which the larger maps are one more group.

    If a model cannot be loaded, the others are still judged. The `InputError` comes at the end, and
    has the survey as its `result`.

    >>> survey(["greedy", "flow"], maps=16, seed=1).headline()
    'agree: 2 of 2 models were right on all 16 cases'
    """
    chosen = choose(
        models, timeout, searches=True, formulation_only=formulation_only, lists_libraries=True
    )
    ladder = None
    if cases is None:
        seed = any_seed(seed)
        choice = MapChoice(seed, families, limits, exhaustive, fares)
        stages = stages_of_maps(choice, sizes, maps, seconds)
        ladder = Ladder.of(choice, maps) if formulation_only and not sizes else None
    elif maps or families or sizes or limits or exhaustive or fares:
        raise InputError("given cases are surveyed as they are: the options for maps do not apply")
    else:
        files = cases if isinstance(cases, Mapping) else {"cases": cases}
        stages = stages_of_files(files)
    groups = [group for stage in stages for group in stage.groups]
    engine = Engine(Callbacks(progress, status=status), jobs, executor, seconds)
    engine.notes += [stage.caveat for stage in stages if stage.caveat]
    team = Team(chosen)
    result = Survey(
        seed,
        team.labels,
        groups,
        bool(sizes),
        notes=engine.notes,
        formulation_only=formulation_only,
    )
    total = sum(stage.total for stage in stages)
    warms = cases is None or all(WARM_UP not in its for its in files.values())
    run = _Run(engine, result, KeptFailures(team, only_the_gravest=formulation_only), total, warms)
    triage = Triage(engine, None, shrink_seconds)
    with engine:
        run.load(chosen)
        for stage in stages:
            run.go_through(stage, ladder, is_of_so_many_maps=bool(maps))
        for model, failure in run.failures.chosen(result.verdicts):
            triage.follow(Team(one for one in chosen if one.key == model), failure, "")
    result.versions = versions_of(run.models, run.imports)
    left = total - result.done if cases is not None or exhaustive else 0
    as_found = [failure for _, failure in run.failures.chosen(result.verdicts)]
    result.end(replace(engine.stop, left=left, untried=result.untried))
    triage.out = out  # Each is saved once, in its simplest form.
    # After an interrupt, the failures that were not followed up are saved as they are.
    for failure in (*triage.found, *as_found[len(triage.found) :]):
        (key,) = failure.report.results
        name = re.sub(r"[^\w@]+", "-", f"{result.labels[key][:80]} {sort_of(failure)}")
        result.counterexamples.append(triage.save(failure, name.strip("-")))
    if formulation_only and result.verdict == "agree" and not any(result.rulings().values()):
        engine.note(NO_FORMULATION)
    if result.stop.reason is Reason.ERROR:
        raise CutShort(result.stop.detail, result)
    return result


@dataclass
class _Run:
    """Gives the cases to the models, and adds their outcomes to the survey."""

    engine: Engine
    survey: Survey
    failures: KeptFailures
    total: int
    warms_up: bool
    models: list[Model] = field(default_factory=list)
    """Those that could be loaded."""
    imports: dict[str, Sequence[str]] = field(default_factory=dict)

    def load(self, models: Sequence[Model]) -> None:
        for model in models:
            try:
                self.engine.load(Team([model]))
            except InputError as error:
                self.survey.broken[model.key] = str(error)
            else:
                self.models.append(model)
        if not (self.models or any(model.file for model in models)):  # Then it is a usage error.
            raise InputError("; ".join(self.survey.broken.values()))

    def go_through(self, stage: Stage, ladder: Ladder | None, *, is_of_so_many_maps: bool) -> None:
        """A stage's cases, and then the `ladder`; or that at half time, if they have no end."""
        engine = self.engine
        models = [model for model in self.models if model.key not in self.survey.spared]
        cases = iter(stage.cases)
        climb = ladder and Climb(
            engine, models, ladder, self._keep_larger, self.survey.reach, is_of_so_many_maps
        )
        if not (climb and climb.is_wanted):
            engine.evaluate(self._trials(models, cases) if models else (), self._keep)
            return
        self.total += climb.ladder.owed_maps if self.total else 0
        engine.evaluate(self._trials(models, islice(cases, len(stage.groups))), self._keep)
        trials = self._trials(models, cases, spared=self._timed_out())
        engine.evaluate(trials if stage.total else first_half(engine, trials, least=0), self._keep)
        climb.as_far_as_is_owed(on_the_clock=engine.seconds < math.inf)
        engine.evaluate(trials, self._keep)

    def _timed_out(self) -> set[tuple[str, str]]:
        """Each model and family of which a map timed out. More would keep the others waiting."""
        pairs = {pair for pair, score in self.survey.scores.items() if score.time_outs}
        for model, label in self.survey.labels.items():
            if families := [group for group in self.survey.groups if (model, group) in pairs]:
                self.engine.note(f"{label} timed out, and was given no more of {some(families)}")
        return pairs

    def _trials(
        self,
        models: Sequence[Model],
        cases: Iterator[tuple[str, Case]],
        spared: Collection[tuple[str, str]] = (),
    ) -> Iterator[Trial]:
        groups = self.survey.groups
        if spared and len(spared) == len(models) * len(groups):
            return

        @cache
        def team_for(group: str) -> Team:
            return Team(model for model in models if (model.key, group) not in spared)

        for group, case in cases:
            if team_for(group).models:
                yield Trial(team_for(group), [case], [group], warm_up=self.warms_up)

    def _keep_larger(self, trial: Trial, outcome: Outcome) -> None:
        self._keep(trial, outcome, is_larger=True)

    def _keep(self, trial: Trial, outcome: Outcome, *, is_larger: bool = False) -> None:
        (report,) = outcome.reports
        self.survey.count(trial.groups[0], report, is_larger=is_larger)
        self.imports.update(outcome.imports)
        for key in report.at_fault():
            assert outcome.failure
            self.failures.add(key, outcome.failure.of(key))
        self.engine.progress(self.survey.done, self.total or None)
