"""From the models' answers on one case to a verdict."""

import time
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Literal

from solver.problem import Case, NoAnswer, Plan, Prices, Solution
from verify.checker import Refuted, plan_revenue, revenue_floor
from verify.subjects import registry

Verdict = Literal["agree", "disagree", "inconclusive"]
Status = Literal["optimal", "unproved", "beaten", "refuted", "no answer"]


@dataclass(frozen=True)
class Result:
    """One model's answer to one case, as the checker found it."""

    seconds: float
    loss: int | None = None
    """The loss of its plan, if that is feasible."""
    plan: Plan = field(default=(), repr=False)
    prices: Prices | None = field(default=None, repr=False)
    """Its prices, if they are valid."""
    ceiling: int | None = None
    """The most that any plan can lose, by those prices."""
    fault: str = ""
    """What the checker refuted."""
    error: str = ""
    """Why there is no answer."""


@dataclass(frozen=True)
class Claim:
    """An answer from outside the models: an answer file's, or a program's."""

    verdict: Literal["AC", "WA", "RE", "TLE", "MLE", "unjudged"]
    detail: str = ""


@dataclass(frozen=True)
class CaseReport:
    """Every model's result on one case."""

    number: int
    case: Case = field(repr=False)
    results: Mapping[str, Result]
    claims: Mapping[str, Claim] = field(default_factory=dict)

    @property
    def loss(self) -> int | None:
        """The loss of the best feasible plan."""
        losses = (result.loss for result in self.results.values() if result.loss is not None)
        return max(losses, default=None)

    @property
    def proved(self) -> bool:
        """Whether any model's prices show that no plan loses more."""
        loss = self.loss
        return loss is not None and any(loss == result.ceiling for result in self.results.values())

    @property
    def proved_loss(self) -> int | None:
        return self.loss if self.proved else None

    @property
    def best_plan(self) -> Plan:
        loss = self.loss
        return next(result.plan for result in self.results.values() if result.loss == loss)

    @property
    def verdict(self) -> Verdict:
        found = {*map(self.status, self.results), *(c.verdict for c in self.claims.values())}
        if found <= {"optimal", "unproved", "AC"}:
            return "agree"
        wrong = found - {"optimal", "unproved", "AC", "no answer", "unjudged"}
        return "disagree" if wrong else "inconclusive"

    def status(self, model: str) -> Status:
        result = self.results[model]
        if result.error:
            return "no answer"
        if result.loss is not None and result.loss != self.loss:
            return "beaten"
        if result.fault:
            return "refuted"
        return "optimal" if self.proved else "unproved"

    def holds(self, model: str) -> bool:
        """Whether the model answered, and nothing speaks against its answer."""
        return self.status(model) in ("optimal", "unproved")

    def beaten(self) -> dict[str, Plan]:
        """The feasible plans that another one undercuts, by model."""
        return {m: result.plan for m, result in self.results.items() if self.status(m) == "beaten"}

    def shortfall(self, model: str) -> int | None:
        """How much less the model's plan loses than the best one."""
        best, own = self.loss, self.results[model].loss
        return None if best is None or own is None else best - own

    def findings(self) -> list[str]:
        """A sentence for each model or claim that is wrong or missing."""
        findings = []
        for model, result in self.results.items():
            if result.error:
                findings.append(f"{model} gave no answer: {result.error}")
            elif shortfall := self.shortfall(model):
                by = f"{'' if self.proved else 'at least '}{self.case.money(shortfall)}"
                findings.append(f"{model} is wrong by {by}: a cheaper plan exists")
            elif result.fault:
                findings.append(f"{model} is refuted: {result.fault}")
        for source, claim in self.claims.items():
            if claim.verdict != "AC":
                findings.append(f"{source}: {claim.verdict}: {claim.detail}")
        if self.case.fares and "greedy" in self.beaten():
            findings.append(
                "These fares are outside what the greedy guarantees: "
                "it needs a fare that is a concave function of the number of stops"
            )
        return findings


def overall(verdicts: Iterable[Verdict]) -> Verdict:
    """A disagreement outranks a missing answer, and no verdict at all is not agreement."""
    found = set(verdicts)
    if "disagree" in found:
        return "disagree"
    return "agree" if found == {"agree"} else "inconclusive"


def run_model(name: str, case: Case) -> Result:
    """Run one model and check what it returns. The time is the model's alone."""
    model = registry.load(name)
    start = time.perf_counter()
    try:
        solution = model(case)
    except NoAnswer as error:
        return Result(time.perf_counter() - start, error=str(error) or "it gave no reason")
    except Exception as error:
        return Result(time.perf_counter() - start, error=f"{type(error).__name__}: {error}")
    return audit(case, solution, time.perf_counter() - start)


def audit(case: Case, solution: Solution, seconds: float = 0.0) -> Result:
    """Check a solution's plan, its prices and its own figure for the loss."""
    try:
        loss = case.honest - plan_revenue(case, solution.plan)
    except Refuted as refuted:
        return Result(seconds, fault=str(refuted))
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
    return Result(seconds, loss, solution.plan, prices, ceiling, fault)
