"""The judge's own plan and prices. They are checked like anyone's, and shown to no model."""

from dataclasses import replace

from solver import greedy
from solver.problem import Case, NoAnswer
from verify.judge.answer_data import Failed, FailureKind
from verify.judge.case_rules import CaseReport, audit
from verify.judge.result_data import Result


def with_a_proof(report: CaseReport) -> CaseReport:
    """The report, with the judge's own result if no model's proves the case."""
    return report if report.proved else replace(report, own=own_result(report.case))


def own_result(case: Case) -> Result:
    if case.concave and (result := audit(case, greedy.solve(case))).proves:
        return result
    from models import flow  # networkx is slow to import, and seldom needed here.

    try:
        return audit(case, flow.solve(case))
    except NoAnswer as error:
        return audit(case, Failed(FailureKind.DECLINED, f"flow, asked for a proof: {error}"))
