"""The maps that a model is spared, once it has shown that they are too large for it."""

from collections import Counter
from dataclasses import dataclass, field, replace

from solver.text import counted
from verify.engine.engine import Engine
from verify.engine.trial import Outcome, Subject, Trial
from verify.judge.answer_data import FailureKind
from verify.judge.case_rules import CaseReport
from verify.judge.search_rules import is_too_large_for
from verify.maps.ladder import LARGER, size_below
from verify.maps.limits import NAMED
from verify.report.reach import Reach
from verify.user_models.model import Model
from verify.user_models.team import Team

_STALLS = 3
"""After so many time-outs or lacks of memory, more would only keep the other models waiting."""


@dataclass
class Sparing:
    engine: Engine
    reach: Reach
    is_on_maps: bool = True
    """A user's own cases are all run."""
    out: set[str] = field(default_factory=set)
    """The models that get no more maps."""
    hurried: set[str] = field(default_factory=set)
    """Those whose exact check has been stopped on a larger map, and now does without z3."""
    _at_their_size: set[str] = field(default_factory=set)
    _stalls: Counter[str] = field(default_factory=Counter)
    _stalls_on_small_maps: Counter[str] = field(default_factory=Counter)

    def any_left(self, subject: Subject) -> bool:
        return not isinstance(subject, Team) or not all(map(self._is_out, subject.labels))

    def takes(self, model: Model, trial: Trial) -> bool:
        if self._is_out(model.key) or (LARGER in trial.groups and model.key in self._at_their_size):
            return False
        return self._stalls[model.key] < _STALLS or all(map(NAMED["small"].holds, trial.cases))

    def amended(self, trial: Trial) -> Trial:
        """The trial without the models that are now to be spared it."""
        team = trial.subject
        if not (isinstance(team, Team) and (self._stalls or self.out or self.engine.broken)):
            return trial
        return replace(trial, subject=team.part(m for m in team.models if self.takes(m, trial)))

    def excuses(self, trial: Trial, outcome: Outcome) -> bool:
        """Learn from an outcome. True if it is not to count."""
        if not self.is_on_maps:
            return False
        if LARGER in trial.groups:
            return self._ends_a_climb(*outcome.reports)
        for report in outcome.reports if outcome.failure else ():
            for model in report.at_fault():
                is_a_refusal = report.results[model].failure_kind is FailureKind.DECLINED
                if is_too_large_for(report, model) and not is_a_refusal:
                    self._count_a_stall(report, model)
        return False

    def _is_out(self, model: str) -> bool:
        return model in self.out or model in self.engine.broken

    def _ends_a_climb(self, report: CaseReport) -> bool:
        """For one model on a larger map. That counts against it if it got through no such size."""
        (model,) = report.results
        is_too_large = is_too_large_for(report, model, may_hurry=model not in self.hurried)
        self.hurried |= report.unchecked()
        if not is_too_large:
            return False
        self._at_their_size.add(model)
        journeys = len(report.case.journeys)
        if size := size_below(journeys):
            self.reach.gave_up[report.label(model)] = size
            where = counted(journeys, "journey")
            self.engine.note(f"the larger maps ended at one of {where}: {report.finding(model)}")
        return bool(size)

    def _count_a_stall(self, report: CaseReport, model: str) -> None:
        said = f"{report.label(model)} ran out of time or memory on {_STALLS}"
        self._stalls[model] += 1
        self._stalls_on_small_maps[model] += NAMED["small"].holds(report.case)
        if self._stalls_on_small_maps[model] >= _STALLS and model not in self.out:
            self.out.add(model)
            self.engine.note(f"{said} maps within the Small limits, and was given no more")
        elif self._stalls[model] == _STALLS:
            self.engine.note(f"{said} maps, and was then given only maps within the Small limits")
