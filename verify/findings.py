"""The judge's rulings in words. Nothing here decides anything."""

from typing import TYPE_CHECKING

from solver.text import quoted
from verify.reviews import NUMERICAL, Diagnosis

if TYPE_CHECKING:
    from verify.answers import Printed
    from verify.judge import CaseReport, Stop


def of_case(report: "CaseReport", grouped: bool) -> list[str]:
    """A sentence for each model or claim that is wrong, unproved or missing."""
    findings = [of_model(report, model, grouped) for model in report.results]
    for source, claim in report.claims.items():
        if claim.verdict != "AC":
            findings.append(f"{source}: {claim.verdict}: {claim.detail}")
    if any(map(report.is_past_its_promise, report.results)):
        findings.append(
            "These fares are outside what the greedy guarantees: "
            "it needs a fare that is a concave function of the number of stops"
        )
    return list(filter(None, findings))


def of_model(report: "CaseReport", model: str, grouped: bool = False) -> str:
    """What is wrong with the model's answer, and why; or else, with its objective."""
    fault, result = _fault(report, model, grouped), report.results[model]
    if fault:
        cause = f"; {why(result.diagnosis)}" if result.diagnosis else ""
        who = report.label(model)
        if result.cause in NUMERICAL and not result.failed:  # The formulation may be right.
            who += "'s answer"
        return f"{who} {fault}{cause}"
    if result.remark:
        return f"{report.label(model)}: its plan is optimal, but {not_the_loss(result.remark)}"
    return ""


def not_the_loss(remark: str) -> str:
    return f"its objective is not the loss: {remark}"


def _fault(report: "CaseReport", model: str, grouped: bool) -> str:
    result, shortfall = report.results[model], report.shortfall(model) or 0
    match report.status(model):
        case "optimal":
            return ""
        case "no answer":
            return f"gave no answer: {result.error}"
        case "unproved":
            cause = report.own and (report.own.error or report.own.fault)
            return f"is not proved: {cause or 'there are no prices'}"
    by = report.case.money(abs(shortfall), grouped)
    if shortfall > 0:
        at_least = "" if report.proved else "at least "
        return f"is wrong by {at_least}{by}: a cheaper plan exists ({report.case.share(shortfall)})"
    if result.ceiling is not None and not result.feasible:
        return f"is refuted: its prices leave a gap of {by} to the proved loss"
    if shortfall < 0:
        return f"is refuted: {result.fault or f'its loss is {by} more than any plan can lose'}"
    luck = "its plan is optimal only by the solver's luck"
    return f"is refuted: {result.fault or result.error or luck}"


def why(diagnosis: Diagnosis) -> str:
    if diagnosis.cause is None:
        return diagnosis.words
    which = "floating-point" if diagnosis.cause == "precision" else "the"
    return f"the cause is {which} {diagnosis.cause}: {diagnosis.words}"


def of_expected(report: "CaseReport", expected: str, right: str) -> str:
    hint = " (it lacks the modulus)" if expected == str(report.loss) else ""
    return f"the answer given is {expected}{hint}; the best plan gives {right}"


def of_printed(report: "CaseReport", printed: "Printed", right: str) -> str:
    """A long file is run a part at a time, and the message numbers the case as the file does."""
    heading, in_file, text = f"Case #{printed.position}: ", f"Case #{report.number}: ", printed.text
    if text.startswith(heading):
        text = in_file + text.removeprefix(heading)
    elif report.number != printed.position:
        in_file = heading
    return f"expected {in_file + right!r}, found {quoted(text) if text else 'nothing'}"


def of_stop(stop: "Stop") -> str:
    """What keeps a run from passing, even if nothing failed; otherwise nothing."""
    if stop.is_enough:
        return ""
    if stop.is_abrupt:
        return stop.detail or stop.reason
    if stop.left:
        return "1 case is left" if stop.left == 1 else f"{stop.left:,} cases are left"
    return "the time ran out before every family or size was tried"
