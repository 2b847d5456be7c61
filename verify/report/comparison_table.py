"""A comparison's cases as a table: wide where there is room, and tall where there is not."""

from collections.abc import Iterator, Sequence

from solver.text import duration
from verify.judge.case_rules import CaseReport, verdict_on
from verify.judge.result_data import Result
from verify.report.tables import Styled, TextTable

MOST_SIDE_BY_SIDE = 4
"""With more models than this, each has a row."""


def of(reports: Sequence[CaseReport]) -> TextTable:
    """A row a case, with two columns a model. The proved loss has its own if no model shows it."""
    first, claims = reports[0], claim_names(reports)
    if len(first.results) > MOST_SIDE_BY_SIDE:
        return _tall(reports)
    proved = any(map(_lacks_its_loss, reports))
    headings = ["case", "proved loss"] if proved else ["case"]
    headings += [heading for model in first.results for heading in (first.label(model), "time")]
    rows: list[Sequence[str]] = [[*headings, *claims, "verdict"]]
    for report in reports:
        row = [report.name, _proved_loss(report)] if proved else [report.name]
        for model in report.results:
            loss, status, time = _cells(report, model)
            said = loss if status == "optimal" else Styled(f"{loss} {status}".strip(), status.style)
            row += said, time
        row += (report.claims[name].verdict if name in report.claims else "" for name in claims)
        rows.append([*row, Styled(_verdict(report), report.verdict)])
    first_numeric = 1 if first.file or first.case.title else 0  # A case's bare number is one.
    return TextTable(rows, range(first_numeric, len(headings)), narrow=lambda: _tall(reports))


def _tall(reports: Sequence[CaseReport]) -> TextTable:
    """A title a case, then a row a model: three 30-digit losses do not fit side by side."""

    def rows(report: CaseReport) -> Iterator[Sequence[str]]:
        yield [Styled(f"case {report.name}: {_verdict(report)}", report.verdict)]
        if _lacks_its_loss(report):
            yield "  proved loss", _proved_loss(report), "", ""
        for model in report.results:
            yield f"  {report.label(model)}", *_cells(report, model)
        for name, claim in report.claims.items():
            yield f"  {name}", "", Styled(claim.verdict, verdict_on([claim.verdict])), ""

    body = (row for report in reports for row in rows(report))
    return TextTable([("  model", "loss", "status", "time"), *body], (1, 3))


def claim_names(reports: Sequence[CaseReport]) -> list[str]:
    return sorted({name for report in reports for name in report.claims})


def _lacks_its_loss(report: CaseReport) -> bool:
    shown = (result.loss for result in report.results.values() if not result.formulation_only)
    return report.proved and report.loss not in shown


def status_and_cause(report: CaseReport, model: str) -> str:
    status, cause = report.status(model), report.results[model].cause
    return f"{status} ({cause})" if cause else status


def ruling_and_reason(result: Result) -> str:
    """As in 'right' or 'undecided (time)'; or nothing, if there is no ruling."""
    reason = "false claim" if result.false_claim else result.why_undecided
    return f"{result.formulation} ({reason})" if reason else result.formulation or ""


def _proved_loss(report: CaseReport) -> str:
    return "" if report.proved_loss is None else report.case.money(report.proved_loss)


def _cells(report: CaseReport, model: str) -> tuple[str, Styled, Styled]:
    """A model's loss, status and time. Where its ruling is on trial, that is its status."""
    result = report.results[model]
    time = Styled(duration(result.seconds), "dim")
    if result.formulation_only:
        return "", Styled(ruling_and_reason(result), report.verdict_of(model)), time
    loss = "" if result.loss is None else report.case.money(result.loss)
    return loss, Styled(status_and_cause(report, model), verdict_on([report.status(model)])), time


def _verdict(report: CaseReport) -> str:
    return f"{report.verdict}, {'proved' if report.proved else 'not proved'}"
