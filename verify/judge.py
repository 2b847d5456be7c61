"""The one judge: answers in, verdicts out. It runs nothing, and believes only the checker."""

import contextlib
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Literal

from solver.contest import answer
from solver.problem import Case, Plan, Prices, Solution
from solver.text import quoted
from verify.checker import Refuted, plan_revenue, revenue_floor

Verdict = Literal["agree", "disagree", "inconclusive"]
Status = Literal["optimal", "unproved", "beaten", "refuted", "no answer"]

JUDGE = "judge"
"""The name that the judge's own plan and prices go by. No model may take it."""


class BrokenJudge(Exception):
    """The checker accepted two things that cannot both be true, so no verdict can be trusted."""


@dataclass(frozen=True, slots=True)
class Result:
    """One model's answer to one case, as the checker found it."""

    seconds: float
    loss: int | None = None
    """The loss of its plan, if that is feasible; or its figure, if that is all that it gave."""
    plan: Plan = field(default=(), repr=False)
    prices: Prices | None = field(default=None, repr=False)
    """Its prices, if they are valid."""
    ceiling: int | None = None
    """The most that any plan can lose, by those prices."""
    fault: str = ""
    """What the checker refuted."""
    error: str = ""
    """Why there is no answer."""
    feasible: bool = False
    """Whether a feasible plan stands behind `loss`. A bare figure is evidence of nothing."""
    effort: Mapping[str, int] = field(default_factory=dict, repr=False)

    @property
    def proves(self) -> bool:
        """Whether its prices meet its plan, which settles the case for every model."""
        return self.feasible and self.loss == self.ceiling


@dataclass(frozen=True, slots=True)
class Claim:
    """An answer from outside the models: an answer file's, or a program's."""

    verdict: Literal["AC", "WA", "RE", "TLE", "MLE", "unjudged"]
    detail: str = ""


UNJUDGED = Claim("unjudged", "there is no proved answer to judge it by")

_VERDICTS: dict[str, Verdict] = {
    **dict.fromkeys(("optimal", "AC"), "agree"),
    **dict.fromkeys(("unproved", "no answer", "unjudged"), "inconclusive"),
    **dict.fromkeys(("beaten", "refuted", "WA", "RE", "TLE", "MLE"), "disagree"),
}


@dataclass(frozen=True, slots=True)
class CaseReport:
    """Every model's result on one case."""

    number: int
    case: Case = field(repr=False)
    results: Mapping[str, Result]
    claims: Mapping[str, Claim] = field(default_factory=dict)
    own: Result | None = field(default=None, repr=False)
    """The judge's own result, where no model's proves the case."""
    labels: Mapping[str, str] = field(default_factory=dict, repr=False)
    file: str = ""
    """Where the case is from, if there are several files."""
    loss: int | None = field(init=False)
    """The loss of the best feasible plan."""
    proved: bool = field(init=False)
    """Whether valid prices show that no plan loses more."""

    def __post_init__(self) -> None:
        evidence = self.evidence().values()
        loss = max((result.loss for result in evidence if result.loss is not None), default=None)
        for result in evidence:
            if loss is not None and result.ceiling is not None and loss > result.ceiling:
                raise BrokenJudge(
                    f"a feasible plan loses {loss}, but valid prices allow only {result.ceiling}"
                )
        object.__setattr__(self, "loss", loss)
        object.__setattr__(self, "proved", any(result.proves for result in evidence))

    def evidence(self) -> dict[str, Result]:
        """The results that have a feasible plan, the judge's own among them."""
        results = {**self.results, JUDGE: self.own} if self.own else self.results
        return {model: result for model, result in results.items() if result.feasible}

    @property
    def name(self) -> str:
        name = f"{self.file} #{self.number}" if self.file else str(self.number)
        return f"{name} ({self.case.title})" if self.case.title else name

    @property
    def proved_loss(self) -> int | None:
        return self.loss if self.proved else None

    @property
    def best_plan(self) -> Plan:
        return next(result.plan for result in self.evidence().values() if result.loss == self.loss)

    @property
    def verdict(self) -> Verdict:
        found = [*map(self.status, self.results), *(c.verdict for c in self.claims.values())]
        return verdict_on(found)

    def label(self, model: str) -> str:
        return self.labels.get(model, model)

    def status(self, model: str) -> Status:
        result = self.results[model]
        if result.error:
            return "no answer"
        if (self.shortfall(model) or 0) > 0:
            return "beaten"
        if result.fault or (self.proved and result.loss != self.loss):
            return "refuted"
        return "optimal" if self.proved else "unproved"

    def beaten(self) -> dict[str, Plan]:
        """The feasible plans that another one undercuts, by model."""
        plans = {model: result.plan for model, result in self.results.items() if result.feasible}
        return {model: plan for model, plan in plans.items() if self.status(model) == "beaten"}

    def shortfall(self, model: str) -> int | None:
        """How much less the model loses than the best plan does."""
        best, own = self.loss, self.results[model].loss
        return None if best is None or own is None else best - own

    def finding(self, model: str) -> str:
        """What is wrong with the model's answer, in a sentence; nothing if it is optimal."""
        result, label, status = self.results[model], self.label(model), self.status(model)
        by = self.case.money(abs(self.shortfall(model) or 0))
        match status:
            case "no answer":
                return f"{label} gave no answer: {result.error}"
            case "beaten":
                at_least = "" if self.proved else "at least "
                return f"{label} is wrong by {at_least}{by}: a cheaper plan exists"
            case "refuted":
                cause = result.fault or f"its loss is {by} more than any plan can lose"
                return f"{label} is refuted: {cause}"
            case "unproved":
                cause = (self.own and (self.own.error or self.own.fault)) or "there are no prices"
                return f"{label} is not proved: {cause}"
        return ""

    def findings(self) -> list[str]:
        """A sentence for each model or claim that is wrong, unproved or missing."""
        findings = list(filter(None, map(self.finding, self.results)))
        for source, claim in self.claims.items():
            if claim.verdict != "AC":
                findings.append(f"{source}: {claim.verdict}: {claim.detail}")
        if not self.case.concave and "greedy" in self.beaten():
            findings.append(
                "These fares are outside what the greedy guarantees: "
                "it needs a fare that is a concave function of the number of stops"
            )
        return findings


def verdict_on(statuses: Iterable[str]) -> Verdict:
    """The verdict on models' statuses and claims' verdicts. Only what is proved right agrees."""
    return overall(_VERDICTS[status] for status in statuses)


def overall(verdicts: Iterable[Verdict]) -> Verdict:
    """A disagreement outranks a missing answer, and no verdict at all is not agreement."""
    found = set(verdicts)
    if "disagree" in found:
        return "disagree"
    return "agree" if found == {"agree"} else "inconclusive"


def audit(case: Case, solution: Solution, seconds: float = 0.0) -> Result:
    """Check a solution's plan, its prices and its own figure for the loss."""
    try:
        loss = case.honest - plan_revenue(case, solution.plan)
    except Refuted as refuted:
        return Result(seconds, fault=str(refuted), effort=solution.effort)
    prices, ceiling, fault = solution.prices, None, ""
    if prices is not None:
        try:
            ceiling = case.honest - revenue_floor(case, prices)
        except Refuted as refuted:
            prices, fault = None, str(refuted)
    if ceiling is not None and ceiling != loss:
        fault = f"its prices leave a gap of {case.money(ceiling - loss)} to its plan"
    if solution.loss is not None and solution.loss != loss:
        fault = f"it claims a loss of {solution.loss}, but its plan loses {loss}"
    plan, effort = solution.plan, solution.effort
    return Result(seconds, loss, plan, prices, ceiling, fault, feasible=True, effort=effort)


def audit_figure(loss: float, seconds: float) -> Result:
    """A loss that comes with no plan. It stands or falls by the proved one."""
    if type(loss) is not int:
        return Result(seconds, fault=f"its loss, {loss!r}, is not a whole number")
    return Result(seconds, loss)


def judge_expected(report: CaseReport, expected: str) -> Claim:
    """The verdict on one answer from an answer file."""
    if report.proved_loss is None:
        return UNJUDGED
    found = answer(report.case, report.proved_loss)
    with contextlib.suppress(ArithmeticError):
        if Decimal(expected) == Decimal(found):
            return Claim("AC")
    hint = " (it lacks the modulus)" if expected == str(report.loss) else ""
    return Claim("WA", f"the answer given is {expected}{hint}; the best plan gives {found}")


def judge_output(output: str, answers: Sequence[str]) -> list[Claim]:
    """The verdict on each case of a program's output, token by token."""
    tokens = output.split(maxsplit=3 * len(answers))
    claims = []
    for index, right in enumerate(answers):
        # The last case takes whatever is left over, too.
        found = tokens[3 * index : None if index == len(answers) - 1 else 3 * index + 3]
        expected, printed = f"Case #{index + 1}: {right}", " ".join(found).strip()
        wrong = f"expected {expected!r}, found {quoted(printed) if printed else 'nothing'}"
        claims.append(Claim("AC") if printed == expected else Claim("WA", wrong))
    return claims
