"""The judge's rules for a search: what it may pass over, what is too large, and when it passes."""

from collections.abc import Iterable

from verify.judge.answer_data import FailureKind
from verify.judge.case_rules import CaseReport, Stop, Verdict, run_verdict
from verify.judge.review_data import Why

_OF_SIZE = FailureKind.DECLINED, FailureKind.TIMED_OUT, FailureKind.OUT_OF_MEMORY


class Tally:
    """What a search's maps have shown of one model, of a team or of a program."""

    def __init__(self) -> None:
        self._verdicts: set[Verdict] = set()
        self._on_trial: set[str] = set()
        """The models whose formulations are on trial by themselves."""
        self._right_somewhere: set[str] = set()

    def count_map(self, *, has_passed: bool) -> None:
        """Add a map that came back with no report, as no formulation was ruled on."""
        self._verdicts.add("agree" if has_passed else "inconclusive")

    def count(self, report: CaseReport, *, is_larger: bool = False) -> None:
        """Add a map. One that does not pass keeps the search from passing, unless it is set aside.

        Whether it is a disagreement is left to the failure that is kept.
        """
        for model in report.results:
            self._note_the_ruling(report, model)
        if not is_set_aside(report, is_larger=is_larger):
            self.count_map(has_passed=report.verdict == "agree")

    def count_model(self, report: CaseReport, model: str, *, is_larger: bool) -> None:
        """Add a map for one model alone, in a search that goes on past every failure."""
        self._note_the_ruling(report, model)
        if not _is_left_open(report, model, is_larger=is_larger):
            self._verdicts.add(report.verdict_of(model))

    def _note_the_ruling(self, report: CaseReport, model: str) -> None:
        result = report.results[model]
        if result.formulation_only:
            self._on_trial.add(model)
        if result.formulation == "right":
            self._right_somewhere.add(model)

    def verdict(self, failures: Iterable[Verdict], stop: Stop) -> Verdict:
        """A formulation that is on trial by itself must also have been right on some map."""
        verdicts = [*self._verdicts, *failures]
        if self._on_trial - self._right_somewhere:
            verdicts.append("inconclusive")
        return run_verdict(verdicts, stop)


def is_set_aside(report: CaseReport, *, is_larger: bool = False) -> bool:
    """Whether a search counts a map that does not pass, and holds nothing against the models.

    So it does if all that is wrong is that rounding left a ruling open, and excused nothing that is
    glaring. On a larger map, the check may also have run out of work or of time, unless it was
    stopped even in its quick steps.
    """
    at_fault = report.at_fault()
    return {_is_left_open(report, model, is_larger=is_larger) for model in at_fault} == {True}


def is_too_large_for(report: CaseReport, model: str, *, may_hurry: bool = False) -> bool:
    """Whether all that keeps a model from passing is a lack of time or memory, or a refusal.

    If it `may_hurry`, a check that was stopped is not yet that: its quick steps may still do.
    """
    result = report.results[model]
    if report.verdict_of(model) != "inconclusive" or result.glaring:
        return False
    if not result.formulation_only:
        return result.failure_kind in _OF_SIZE
    if result.why_undecided == Why.TIME:
        return model in report.unchecked() and not may_hurry
    return result.why_undecided == Why.SIZE


def _is_left_open(report: CaseReport, model: str, *, is_larger: bool) -> bool:
    result = report.results[model]
    is_slow_even_so = result.is_hurried and model in report.unchecked()
    reasons = {Why.ROUNDING, Why.TIME} if is_larger and not is_slow_even_so else {Why.ROUNDING}
    return report.is_undecided(model) and not result.glaring and result.why_undecided in reasons
