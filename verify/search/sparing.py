"""The maps that a model is spared, once it has shown that they are too large for it."""

from dataclasses import dataclass, field

from solver.problem import Case
from solver.text import Notify, counted
from verify.judge.case_rules import CaseReport
from verify.judge.search_rules import is_too_large_for
from verify.maps.ladder import LARGER, size_below
from verify.report.reach import Reach
from verify.user_models.model import Model


@dataclass
class Sparing:
    reach: Reach
    note: Notify
    hurried: set[str] = field(default_factory=set)
    """The models whose exact check has been stopped on a larger map, and now does without z3."""
    _at_their_size: set[str] = field(default_factory=set)

    def takes(self, model: Model, family: str, case: Case) -> bool:
        return model.takes(case) and not (family == LARGER and model.key in self._at_their_size)

    def excuses(self, report: CaseReport) -> bool:
        """Take one model's report on a larger map. True if it is not to count against the model.

        It does count if the model has got through no larger size.
        """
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
            self.note(f"the larger maps ended at one of {where}: {report.finding(model)}")
        return bool(size)
