"""One case put to some models, with a proof of its loss wherever one can be had."""

from collections.abc import Sequence
from dataclasses import replace

from solver.problem import Case
from verify.judge import CaseReport, Result
from verify.subjects.registry import Model, built_in
from verify.subjects.runner import ask


def examine(case: Case, models: Sequence[Model]) -> CaseReport:
    results = {model.key: ask(model, case) for model in models}
    report = CaseReport(1, case, results, labels={model.key: model.label for model in models})
    return report if report.proved else replace(report, own=own_result(case))


def own_result(case: Case) -> Result:
    """The judge's own plan and prices. They are checked like anyone's, and shown to no model."""
    if case.concave and (result := ask(built_in("greedy"), case)).proves:
        return result
    result = ask(built_in("flow"), case)
    return replace(result, error=result.error and f"flow, asked for a proof: {result.error}")
