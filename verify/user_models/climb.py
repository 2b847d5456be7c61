"""Taking some models up the ladder of larger maps, each for as long as it can go on."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import reduce

from solver.problem import Case
from solver.text import counted
from verify.engine.engine import Engine, Keep
from verify.engine.trial import Outcome, Trial
from verify.judge.case_rules import CaseReport, merged, passing_loss
from verify.judge.search_rules import giving_up
from verify.maps.ladder import Ladder
from verify.report.counterexample import Counterexample
from verify.report.reach import LARGER, Reach
from verify.user_models.model import Model
from verify.user_models.team import Team

_LEAST_SECONDS = 1.0  # What a map is given, however little of the run's time is left.


@dataclass
class Climb:
    """One map at a time, so that what a model is given does not depend on the jobs."""

    engine: Engine
    models: Sequence[Model]
    ladder: Ladder
    keep: Keep
    """Takes each map's outcome, without the models that gave up on it."""
    reach: Reach
    excuses_any_failure: bool
    """Whether a model may give up by giving no answer for any reason."""
    _hurried: frozenset[str] = field(default=frozenset(), init=False)
    """The models whose exact check has been stopped once, and now does without its slow step."""
    _is_over: bool = field(default=False, init=False)

    @property
    def is_wanted(self) -> bool:
        """Our own models have tests of their own at every size."""
        return bool(self.ladder.owed) and not all(model.is_built_in for model in self.models)

    def as_far_as_is_owed(self, *, on_the_clock: bool) -> None:
        """Only a time limit that the user has set, and so `on_the_clock`, cuts this short."""
        if not self._go(self.ladder.owed, on_the_clock=on_the_clock):
            self.engine.note(
                f"the time ran out before the larger maps of up to {self.ladder.owed[-1]} journeys "
                "were all tried"
            )

    def further(self) -> None:
        self._go(self.ladder.further, on_the_clock=True)

    def _go(self, sizes: Sequence[int], *, on_the_clock: bool) -> bool:
        """False if the time ran out first."""
        engine = self.engine
        for case in self.ladder.maps(sizes):
            climbers = self._climbers(case)
            if self._is_over or engine.stop.is_abrupt or not climbers:
                break
            if on_the_clock and engine.spent >= engine.seconds:
                return False
            seconds = self._share_of_the_time(climbers) if on_the_clock else math.inf
            trial = Trial(Team(climbers), [case], [LARGER], seconds=seconds, hurried=self._hurried)
            self._side_by_side(trial, climbers)
        return True

    def _side_by_side(self, trial: Trial, climbers: Sequence[Model]) -> None:
        """Each model takes the map by itself, so that all the jobs have work."""
        outcomes: list[Outcome] = []
        alone = [replace(trial, subject=Team([model])) for model in climbers]
        self.engine.evaluate(alone, lambda _, outcome: outcomes.append(outcome), least=len(alone))
        if outcomes:
            report = reduce(merged, (outcome.reports[0] for outcome in outcomes))
            failures = filter(None, (outcome.failure for outcome in outcomes))
            earlier = {key: cases for one in failures for key, cases in one.earlier.items()}
            self._count(trial, replace(report, labels=Team(climbers).labels), earlier)

    def _climbers(self, case: Case) -> list[Model]:
        return [m for m in self.models if m.label not in self.reach.gave_up and m.takes(case)]

    def _share_of_the_time(self, climbers: Sequence[Model]) -> float:
        """Each model that may hang gets a share, so that it cannot use up the rest."""
        sharers = sum(not model.is_built_in for model in climbers) or 1
        return max((self.engine.seconds - self.engine.spent) / sharers, _LEAST_SECONDS)

    def _count(
        self, trial: Trial, report: CaseReport, earlier: Mapping[str, Sequence[Case]]
    ) -> None:
        """`earlier` are the cases that each model at fault had seen before."""
        journeys = len(report.case.journeys)
        has_all_its_time = trial.seconds == math.inf
        may_hurry = report.results.keys() - self._hurried if has_all_its_time else set()
        excused = giving_up(report, for_any_reason=self.excuses_any_failure, may_hurry=may_hurry)
        self._hurried |= report.unchecked()
        for model in excused:
            self.reach.give_up(report.label(model))
            size = counted(journeys, "journey")
            self.engine.note(f"the larger maps ended at one of {size}: {report.finding(model)}")
        if others := [model for model in report.results if model not in excused]:
            report = report.of(*others)
            self.reach.climbers = list(map(report.label, others))
            loss = passing_loss(report)
            failure = Counterexample([report], earlier=earlier) if loss is None else None
            theirs = Outcome(0, [loss], [report], failure)
            self._is_over = bool(self.keep(trial, theirs))


def first_half(engine: Engine, trials: Iterator[Trial], least: int) -> Iterator[Trial]:
    """The trials that come before a climb: until half the time is gone, and `least` have begun."""
    for maps, trial in enumerate(trials, 1):
        yield trial
        if engine.spent >= engine.seconds / 2 and maps >= least:
            return
