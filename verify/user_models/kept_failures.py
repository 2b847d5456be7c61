"""Which of its failures a survey keeps for each model, to shrink and to save."""

import math
from collections.abc import Mapping

from verify.judge.case_rules import Verdict
from verify.judge.search_rules import is_set_aside
from verify.maps.shrinker import complexity
from verify.report.counterexample import Counterexample
from verify.user_models.team import Team


class KeptFailures:
    """The simplest of each sort; or, if only formulations are on trial, of the gravest sort."""

    def __init__(self, team: Team, *, only_the_gravest: bool) -> None:
        self._team = team
        self._only_the_gravest = only_the_gravest
        self._by_model: dict[str, dict[str, Counterexample]] = {key: {} for key in team.labels}

    def add(self, model: str, failure: Counterexample) -> None:
        if (sort := sort_of(failure)) != "unproved":
            by_sort = self._by_model[model]
            known = by_sort.get(sort, failure)
            by_sort[sort] = min(known, failure, key=lambda one: complexity(one.cases))

    def chosen(self, verdicts: Mapping[str, Verdict]) -> list[tuple[str, Counterexample]]:
        """Each after its model's key. A model that passes, by its label's verdict, has none."""
        chosen: list[tuple[str, Counterexample]] = []
        for model, by_sort in self._by_model.items():
            failures = [failure for _, failure in sorted(by_sort.items())]
            if verdicts[self._team.labels[model]] == "agree":
                continue
            if self._only_the_gravest and failures:
                failures = [max(failures, key=self._gravity)]
            chosen += ((model, failure) for failure in failures)
        return chosen

    def _gravity(self, failure: Counterexample) -> tuple[float, ...]:
        report = failure.report
        (result,) = report.results.values()
        return (
            failure.verdict == "disagree",
            result.formulation == "wrong",
            self._team.passes_over(failure) or math.inf,
            not is_set_aside(report),
            not is_set_aside(report, is_larger=True),
        )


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
