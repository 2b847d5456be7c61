"""What came of checking a saved proof, or another solver's solution."""

from collections.abc import Iterator, Sequence

from verify.checker import Refuted
from verify.judge.case_rules import CaseReport


def of_a_proof(reports: Sequence[CaseReport], cases: int) -> Iterator[str]:
    """A proof may cover only some of a file's `cases`."""
    for report in reports:
        assert report.loss is not None
        yield f"case {report.number}: the loss is {report.case.money(report.loss)}"
        for finding in report.findings():
            yield f"case {report.number}: {finding}"
    yield f"proved: {len(reports)} of {cases} cases"


def of_a_refuted_proof(refuted: Refuted) -> str:
    return f"not proved: {refuted}"


def of_a_solution(report: CaseReport) -> str:
    """The status of the report's one plan, its loss, and the proved loss."""
    ((name, result),) = report.results.items()
    money = report.case.money
    status: str = report.status(name)
    if status == "refuted":
        status = "infeasible"
    own = result.error or result.fault or f"its plan loses {money(result.loss or 0)}"
    if report.proved_loss is None:
        return f"{status}: {own}; nothing is proved"
    return f"{status}: {own}; the proved loss is {money(report.proved_loss)}"
