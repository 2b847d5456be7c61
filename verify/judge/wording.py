"""The judge's findings in words. Nothing here decides anything."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from solver.problem import Case
from solver.text import quoted
from verify.judge.answer_data import Printed
from verify.judge.result_data import Claim, Result, Status
from verify.judge.review_data import NUMERICAL, Cause, Diagnosis

NO_PROVED_ANSWER = "there is no proved answer to judge it by"
STOPPED_FIRST = "the run stopped first"
TOO_LARGE_FOR_A_PROOF = "the case is too large for a proof, which the check starts from"
DID_NOT_FINISH = "it did not finish"
JUDGE_IT_ALONE = "to judge the formulation and not its solver's answers, add --formulation-only"
NO_FORMULATION = "no model returned a formulation, so every answer was judged as usual"

_PAST_ITS_PROMISE = (
    "These fares are outside what the greedy guarantees: "
    "it needs a fare that is a concave function of the number of stops"
)


@dataclass(frozen=True, kw_only=True)
class Standing:
    """How one model stands on one case, as the judge has decided."""

    label: str
    case: Case
    result: Result
    status: Status
    shortfall: int
    """How much less it loses than the best plan does."""
    is_proved: bool
    judges_own: Result | None
    is_past_its_promise: bool


def of_case(standings: Sequence[Standing], claims: Mapping[str, Claim], grouped: bool) -> list[str]:
    """A sentence for each model or claim that is wrong, unproved or missing."""
    findings = [of_model(standing, grouped) for standing in standings]
    for source, claim in claims.items():
        if claim.verdict != "AC":
            findings.append(f"{source}: {claim.verdict}: {claim.detail}")
    if any(standing.is_past_its_promise for standing in standings):
        findings.append(_PAST_ITS_PROMISE)
    return list(filter(None, findings))


def of_model(standing: Standing, grouped: bool = False) -> str:
    """What is wrong with the model's answer, and why; or else, with its objective."""
    result = standing.result
    who = standing.label
    if result.formulation_only:
        return _of_a_formulation(who, result)
    if standing.status == "optimal":
        if result.glaring:
            return f"the formulation of {who} is undecided: {result.glaring}"
        if result.remark:
            return f"{who}: its plan is optimal, but {result.remark}"
        return ""
    if result.cause in NUMERICAL and not result.failed:  # The formulation may be right.
        who += "'s answer"
    said = f"{who} {_fault(standing, grouped)}"
    if result.diagnosis:
        said += f"; {why(result.diagnosis)}"
    return said


def _of_a_formulation(who: str, result: Result) -> str:
    """What is wrong with a formulation that is on trial by itself."""
    if result.formulation == "wrong" and result.diagnosis:
        return f"the formulation of {who} is wrong: {result.diagnosis.words}"
    if result.false_claim:
        return f"{who} is refuted: {'; '.join(filter(None, [result.false_claim, result.remark]))}"
    if result.review and result.review.undecided:
        return f"the formulation of {who} is undecided: {result.review.undecided.words}"
    if result.remark:
        return f"the formulation of {who} is right, but {result.remark}"
    return ""


def of_sound_formulations(results: Sequence[Result], *, is_in_doubt: bool) -> str:
    """Whose fault it is that these fail, when their formulations were not ruled wrong.

    One `is_in_doubt` if its numbers lose a glaring rival, here or on another case.
    """
    causes = sorted({_in_full(Cause(result.cause)) for result in results if result.cause})
    blame = f"the cause is {' and '.join(causes)}" if causes else "the solver gave no answer"
    if is_in_doubt or any(result.glaring for result in results):
        return f"{blame}, and the formulation may be wrong too"
    return f"no fault was found in the formulation, and {blame}"


def of_no_cause(stop: str) -> str:
    return f"no cause is known, as {stop}"


def _fault(standing: Standing, grouped: bool) -> str:
    result = standing.result
    if standing.status == "no answer":
        return f"gave no answer: {result.error}"
    if standing.status == "unproved":
        own = standing.judges_own
        cause = own and (own.error or own.fault)
        return f"is not proved: {cause or 'there are no prices'}"
    by = standing.case.money(abs(standing.shortfall), grouped)
    if standing.shortfall > 0:
        at_least = "" if standing.is_proved else "at least "
        share = standing.case.share(standing.shortfall)
        return f"is wrong by {at_least}{by}: a cheaper plan exists ({share})"
    if result.ceiling is not None and not result.feasible:
        return f"is refuted: its prices leave a gap of {by} to the proved loss"
    if standing.shortfall < 0:
        return f"is refuted: {result.fault or f'its loss is {by} more than any plan can lose'}"
    luck = "its plan is optimal only by the solver's luck"
    return f"is refuted: {result.fault or result.error or luck}"


def why(diagnosis: Diagnosis) -> str:
    if diagnosis.cause is None:
        return diagnosis.words
    return f"the cause is {_in_full(diagnosis.cause)}: {diagnosis.words}"


def _in_full(cause: Cause) -> str:
    return "floating-point precision" if cause is Cause.PRECISION else f"the {cause}"


def of_a_fraction(loss: float) -> str:
    return f"its loss, {loss!r}, is not a whole number"


def of_a_gap(case: Case, gap: int) -> str:
    return f"its prices leave a gap of {case.money(gap)} to its plan"


def of_a_false_claim(claimed: int, loss: int) -> str:
    return f"it claims a loss of {claimed}, but its plan loses {loss}"


def of_a_contradiction(loss: int, ceiling: int) -> str:
    return f"a feasible plan loses {loss}, but valid prices allow only {ceiling}"


def of_expected(expected: str, right: str, loss: int) -> str:
    hint = " (it lacks the modulus)" if expected == str(loss) else ""
    return f"the answer given is {expected}{hint}; the best plan gives {right}"


def of_printed(number: int, printed: Printed, right: str) -> str:
    """A long file is run a part at a time, and the message numbers the case as the file does."""
    in_run = f"Case #{printed.position}: "
    in_file = f"Case #{number}: "
    if printed.text.startswith(in_run):
        found = quoted(in_file + printed.text.removeprefix(in_run))
        return f"expected {in_file + right!r}, found {found}"
    found = quoted(printed.text) if printed.text else "nothing"
    return f"expected {in_run + right!r}, found {found}"


def of_what_is_left(cases: int) -> str:
    """Why a run that was not cut short is still not enough."""
    if cases == 1:
        return "1 case is left"
    if cases:
        return f"{cases:,} cases are left"
    return "the time ran out before every family or size was tried"
