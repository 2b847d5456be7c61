"""How grave each failure is, and which of them a survey keeps to shrink and to save."""

from collections.abc import Mapping
from enum import IntEnum, auto

from verify.judge.case_rules import Verdict
from verify.judge.search_rules import is_set_aside, is_too_large_for
from verify.maps.shrinker import complexity
from verify.report.counterexample import Counterexample


class Gravity(IntEnum):
    """From the least grave to the most."""

    FAINT = auto()
    """Undecided, and held against no model."""
    UNDECIDED = auto()
    TOO_LARGE = auto()
    """A refusal; or on a larger map, a lack of time or memory."""
    UNSOLVED = auto()
    GLARING = auto()
    BROKEN = auto()
    """No answer for any other reason, such as an exception."""
    ROUNDED_CLAIM = auto()
    ROUNDED_PLAN = auto()
    WRONG = auto()
    WRONG_FORMULATION = auto()

    @property
    def stops_verify(self) -> bool:
        """The others show no fault in a model's logic, so `verify` goes on to look for one."""
        return self in (Gravity.BROKEN, Gravity.WRONG, Gravity.WRONG_FORMULATION)


def gravity_of(failure: Counterexample, *, is_larger: bool = False) -> Gravity:
    report = failure.report
    results = {model: report.results[model] for model in report.at_fault()}
    if is_set_aside(report, is_larger=is_larger):
        return Gravity.FAINT
    if failure.is_undecided:
        return Gravity.GLARING if failure.is_glaring else Gravity.UNDECIDED
    if failure.verdict != "disagree":
        if failure.is_refusal or (is_larger and all(is_too_large_for(report, m) for m in results)):
            return Gravity.TOO_LARGE
        return Gravity.UNSOLVED if failure.is_numerical else Gravity.BROKEN
    if failure.is_numerical:
        has_best_plans = all(one.failed or one.loss == report.loss for one in results.values())
        return Gravity.ROUNDED_CLAIM if has_best_plans else Gravity.ROUNDED_PLAN
    is_in_a_formulation = any(result.formulation == "wrong" for result in results.values())
    return Gravity.WRONG_FORMULATION if is_in_a_formulation else Gravity.WRONG


class KeptFailures:
    """The simplest of each sort; or, if only formulations are on trial, of the gravest sort."""

    def __init__(self, labels: Mapping[str, str], *, only_the_gravest: bool) -> None:
        self._labels = labels
        self._only_the_gravest = only_the_gravest
        self._by_model: dict[str, dict[str, tuple[Gravity, Counterexample]]] = {
            model: {} for model in labels
        }

    def add(self, model: str, failure: Counterexample, *, is_larger: bool) -> None:
        if (sort := sort_of(failure)) != "unproved":
            by_sort, new = (
                self._by_model[model],
                (gravity_of(failure, is_larger=is_larger), failure),
            )
            rivals = by_sort.get(sort, new), new
            by_sort[sort] = min(rivals, key=lambda one: (-one[0], complexity(one[1].cases)))

    def chosen(self, verdicts: Mapping[str, Verdict]) -> list[tuple[str, Gravity, Counterexample]]:
        """Each after its model's key. A model that passes, by its label's verdict, has none."""
        chosen: list[tuple[str, Gravity, Counterexample]] = []
        for model, by_sort in self._by_model.items():
            if by_sort and verdicts[self._labels[model]] != "agree":
                kept = [by_sort[sort] for sort in sorted(by_sort)]
                if self._only_the_gravest:
                    kept = [max(kept, key=lambda one: one[0])]
                chosen += ((model, *one) for one in kept)
        return chosen


def sort_of(failure: Counterexample) -> str:
    """Each status with each cause is a sort, as are a refusal and each reason for no ruling."""
    ((model, result),) = failure.report.results.items()
    if failure.is_refusal:
        return "declined"
    if failure.is_undecided:
        return "undecided" if result.glaring else f"undecided {result.why_undecided}"
    if result.formulation_only:
        return "wrong" if result.formulation == "wrong" else "false claim"
    return f"{failure.report.status(model)} {failure.cause or ''}".strip()
