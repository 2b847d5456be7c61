"""Judging another solver's solution to an exported model."""

from solver.problem import Case, NoAnswer, Solution
from solver.text import Source
from verify.checker import Refuted
from verify.engine.own_proof import own_result
from verify.interchange.solution_file import read_plan
from verify.judge.answer_data import Failed, FailureKind
from verify.judge.case_rules import CaseReport, audit
from verify.judge.result_data import Result

SOLUTION = "solution"

_DIGITS = (
    "a solver's file may keep too few digits for these counts: "
    "CBC's has 8, lp_solve's 6, glpsol -o 6 and -w 15"
)


def check_solution(case: Case, path: Source) -> CaseReport:
    """The report on a solver's plan for the `case`, read from `path` and named 'solution'."""
    try:
        result = audit(case, Solution(read_plan(case, path)))
    except NoAnswer as error:
        result = Result(0.0, failed=Failed(FailureKind.DECLINED, str(error)))
    except Refuted as refuted:
        result = Result(0.0, fault=str(refuted))
    if result.fault and max(case.entries.values()) >= 10**6:
        result = Result(0.0, fault=f"{result.fault} ({_DIGITS})")
    return CaseReport(1, case, {SOLUTION: result}, own=own_result(case))
