"""The judge's rules for a case, and for a run of them: answers in, verdicts out."""

import contextlib
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from enum import StrEnum
from functools import cached_property
from typing import Literal

from solver.contest import answer
from solver.problem import Case, Plan, Solution
from verify.checker import Refuted, plan_revenue, revenue_floor
from verify.judge import wording
from verify.judge.answer_data import Failed, FailureKind, LossOnly, ModelAnswer, PricesOnly, Printed
from verify.judge.result_data import Claim, ClaimVerdict, Result, Status
from verify.judge.review_data import NUMERICAL
from verify.judge.wording import Standing

Verdict = Literal["agree", "disagree", "inconclusive"]

JUDGE = "judge"
"""The name that the judge's own plan and prices go by. No model may take it."""


class BrokenJudge(Exception):
    """The checker accepted two things that cannot both be true, so no verdict can be trusted."""


UNJUDGED = Claim("unjudged", wording.NO_PROVED_ANSWER)

_VERDICTS: dict[str, Verdict] = {
    **dict.fromkeys(("optimal", "AC"), "agree"),
    **dict.fromkeys(("unproved", "no answer", "unjudged"), "inconclusive"),
    **dict.fromkeys(("beaten", "refuted", "WA", "RE", "TLE", "MLE"), "disagree"),
}

_MISHAPS: dict[FailureKind, ClaimVerdict] = {
    FailureKind.CRASHED: "RE",
    FailureKind.TIMED_OUT: "TLE",
    FailureKind.OUT_OF_MEMORY: "MLE",
    FailureKind.MALFORMED: "WA",
}


class Reason(StrEnum):
    """Why a run stopped."""

    FINISHED = "finished"
    FAILURE = "failure"
    TIME = "time"
    INTERRUPTED = "interrupted"
    EXECUTOR = "executor"
    ERROR = "error"
    """Bad input that showed only once the run was under way, such as a file saved with a typo."""


@dataclass(frozen=True)
class Stop:
    """Why a run stopped, and what it had not done by then."""

    reason: Reason = Reason.FINISHED
    detail: str = ""
    left: int = 0
    """Cases that were not checked, of a set that a sample cannot stand for, such as a file's."""
    untried: Sequence[str] = ()
    """The families, sizes or files of which no case was checked."""

    @property
    def interrupted(self) -> bool:
        return self.reason is Reason.INTERRUPTED

    @property
    def is_abrupt(self) -> bool:
        return self.reason in (Reason.INTERRUPTED, Reason.EXECUTOR, Reason.ERROR)

    @property
    def is_enough(self) -> bool:
        """Whether what was checked may stand for what was not."""
        return not (self.is_abrupt or self.left or (self.reason is Reason.TIME and self.untried))

    @property
    def unfinished(self) -> str:
        """What keeps the run from passing, even if nothing failed; otherwise nothing."""
        if self.is_enough:
            return ""
        if self.is_abrupt:
            return self.detail or self.reason
        return wording.of_what_is_left(self.left)


@dataclass(frozen=True)
class CaseReport:
    """Every model's result on one case."""

    number: int
    case: Case = field(repr=False)
    results: Mapping[str, Result]
    claims: Mapping[str, Claim] = field(default_factory=dict)
    own: Result | None = field(default=None, repr=False)
    """The judge's own result, where no model's proves the case."""
    labels: Mapping[str, str] = field(default_factory=dict, repr=False)
    names: Mapping[str, str] = field(default_factory=dict, repr=False)
    """What each model is called on the command line, whatever its label."""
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
                raise BrokenJudge(wording.of_a_contradiction(loss, result.ceiling))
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

    @cached_property
    def optimal(self) -> list[str]:
        """The models whose answers are proved right."""
        return [model for model in self.results if self.status(model) == "optimal"]

    @property
    def has_plans(self) -> bool:
        """Whether its plans were kept, after they were checked."""
        return all(result.plan for result in self.evidence().values())

    @property
    def best_plan(self) -> Plan:
        return next(result.plan for result in self.evidence().values() if result.loss == self.loss)

    @property
    def verdict(self) -> Verdict:
        on_claims = (_VERDICTS[claim.verdict] for claim in self.claims.values())
        return overall([*map(self.verdict_of, self.results), *on_claims])

    def verdict_of(self, model: str) -> Verdict:
        """The verdict on what is on trial of a model: its answer, or else its formulation."""
        result = self.results[model]
        if not result.formulation_only:
            verdict = _VERDICTS[self.status(model)]
            is_lucky = verdict == "agree" and result.in_a_search and result.glaring
            return "inconclusive" if is_lucky else verdict
        if result.formulation == "wrong" or result.false_claim:
            return "disagree"
        return "agree" if result.formulation == "right" else "inconclusive"

    def label(self, model: str) -> str:
        return self.labels.get(model, model)

    def status(self, model: str) -> Status:
        result = self.results[model]
        if (self.shortfall(model) or 0) > 0:
            return "beaten"
        if result.formulation == "wrong" or result.false_claim:
            return "refuted"
        if result.failed:
            return "no answer"
        if result.fault or (self.proved and result.loss != self.loss):
            return "refuted"
        return "optimal" if self.proved else "unproved"

    def is_past_its_promise(self, model: str) -> bool:
        """Whether this is the greedy, under any label, beaten on fares that are not concave."""
        is_greedy = self.names.get(model, model) == "greedy"
        return is_greedy and not self.case.concave and self.status(model) == "beaten"

    def at_fault(self) -> list[str]:
        """The models that are not proved right."""
        return [model for model in self.results if self.verdict_of(model) != "agree"]

    def is_undecided(self, model: str) -> bool:
        """Whether all that keeps a model from passing is that its formulation is undecided."""
        if self.verdict_of(model) != "inconclusive":
            return False
        return self.results[model].formulation_only or self.status(model) == "optimal"

    def is_only_its_answer(self, model: str) -> bool:
        """Whether a model fails by what a solver made of a formulation with no known fault."""
        result = self.results[model]
        if result.formulation_only or result.formulation in (None, "wrong"):
            return False
        return result.cause in NUMERICAL or result.failure_kind is FailureKind.UNSOLVED

    def unchecked(self) -> set[str]:
        """The models whose exact check was cut short."""
        reviews = {model: result.review for model, result in self.results.items()}
        return {model for model, review in reviews.items() if review and review.was_cut_short}

    def with_result(self, model: str, result: Result) -> "CaseReport":
        return replace(self, results={**self.results, model: result})

    def of(self, *models: str) -> "CaseReport":
        """The report on these models alone. The best of the evidence stays as the judge's own."""
        proof = max(self.evidence().values(), key=lambda r: (r.loss, r.proves), default=None)
        return replace(self, results={model: self.results[model] for model in models}, own=proof)

    def without_plans(self) -> "CaseReport":
        results = {model: result.without_plan() for model, result in self.results.items()}
        return replace(self, results=results, own=self.own and self.own.without_plan())

    def beaten(self) -> dict[str, Plan]:
        """The feasible plans that another one undercuts, by model."""
        plans = {model: result.plan for model, result in self.results.items() if result.plan}
        return {model: plan for model, plan in plans.items() if self.status(model) == "beaten"}

    def shortfall(self, model: str) -> int | None:
        """How much less the model loses than the best plan does."""
        best, own = self.loss, self.results[model].loss
        return None if best is None or own is None else best - own

    def finding(self, model: str) -> str:
        return wording.of_model(self._standing(model))

    def findings(self, *, grouped: bool = False) -> list[str]:
        standings = [self._standing(model) for model in self.results]
        return wording.of_case(standings, self.claims, grouped)

    def _standing(self, model: str) -> Standing:
        return Standing(
            label=self.label(model),
            case=self.case,
            result=self.results[model],
            status=self.status(model),
            shortfall=self.shortfall(model) or 0,
            is_proved=self.proved,
            judges_own=self.own,
            is_past_its_promise=self.is_past_its_promise(model),
        )


def verdict_on(statuses: Iterable[str]) -> Verdict:
    """The verdict on models' statuses and claims' verdicts. Only what is proved right agrees."""
    return overall(_VERDICTS[status] for status in statuses)


def run_verdict(verdicts: Iterable[Verdict], stop: Stop) -> Verdict:
    """The verdict on a whole run: on what it checked, and on whether that was enough."""
    verdict = overall(verdicts)
    return "inconclusive" if verdict == "agree" and not stop.is_enough else verdict


def overall(verdicts: Iterable[Verdict]) -> Verdict:
    """A disagreement outranks a missing answer, and no verdict at all is not agreement."""
    found = set(verdicts)
    if "disagree" in found:
        return "disagree"
    return "agree" if found == {"agree"} else "inconclusive"


def passing_loss(report: CaseReport) -> int | None:
    """The proved loss, if the case passes."""
    return report.loss if report.verdict == "agree" else None


def merged(known: CaseReport | None, more: CaseReport) -> CaseReport:
    """Two reports on one case as one. The judge's own result is kept only while it is needed."""
    if known is None:
        return more
    results = {**known.results, **more.results}
    own = None if any(result.proves for result in results.values()) else known.own or more.own
    claims, names = {**known.claims, **more.claims}, {**known.names, **more.names}
    return replace(known, results=results, claims=claims, own=own, names=names)


def with_gaps_filled(
    report: CaseReport, labels: Mapping[str, str], sources: Sequence[str]
) -> CaseReport:
    """The report with every model and claim in order. Those that a stop cut off have no answer."""
    if report.labels == labels and list(report.claims) == sources:
        return report
    no_result = Result(0.0, failed=Failed(FailureKind.UNFINISHED, wording.STOPPED_FIRST))
    no_claim = Claim("unjudged", wording.DID_NOT_FINISH)
    results = {model: report.results.get(model, no_result) for model in labels}
    claims = {source: report.claims.get(source, no_claim) for source in sources}
    return replace(report, results=results, claims=claims, labels=labels)


def wrong_before_its_time_out(first: Sequence[CaseReport]) -> list[CaseReport]:
    """A run whose time-out is forgiven, judged by what it had printed; nothing if that was right.

    Only then does the second try count in its place.
    """
    reports = []
    for report in first:
        claims = {source: claim.so_far or UNJUDGED for source, claim in report.claims.items()}
        reports.append(replace(report, claims=claims))
    return reports if overall(report.verdict for report in reports) == "disagree" else []


def audit(case: Case, given: ModelAnswer, seconds: float = 0.0) -> Result:
    """Check all that can be checked of a model's answer without knowing the best plan."""
    try:
        match given:
            case Solution():
                return _audit_solution(case, given, seconds)
            case LossOnly(loss) if type(loss) is int:
                return Result(seconds, loss)
            case LossOnly(loss):
                raise Refuted(wording.of_a_fraction(loss))
            case PricesOnly(prices):
                ceiling = case.honest - revenue_floor(case, prices)
                return Result(seconds, ceiling, ceiling=ceiling, is_only_prices=True)
    except Refuted as refuted:
        result = Result(seconds, fault=str(refuted), effort=getattr(given, "effort", {}))
        return replace(result, is_only_prices=isinstance(given, PricesOnly))
    return Result(seconds, failed=given)


def _audit_solution(case: Case, solution: Solution, seconds: float) -> Result:
    loss = case.honest - plan_revenue(case, solution.plan)
    prices, ceiling, fault = solution.prices, None, ""
    if prices is not None:
        try:
            ceiling = case.honest - revenue_floor(case, prices)
        except Refuted as refuted:
            prices, fault = None, str(refuted)
    if ceiling is not None and ceiling != loss:
        fault = wording.of_a_gap(case, ceiling - loss)
    if solution.loss is not None and solution.loss != loss:
        fault = wording.of_a_false_claim(solution.loss, loss)
    return Result(seconds, loss, True, solution.plan, prices, ceiling, fault, None, solution.effort)


def judge_expected(report: CaseReport, expected: str) -> Claim:
    """The verdict on one answer from an answer file."""
    if report.proved_loss is None:
        return UNJUDGED
    found = answer(report.case, report.proved_loss)
    with contextlib.suppress(ArithmeticError):
        if Decimal(expected) == Decimal(found):
            return Claim("AC")
    return Claim("WA", wording.of_expected(expected, found, report.proved_loss))


def judge_printed(report: CaseReport, printed: Printed) -> Claim:
    """The verdict on what a program printed for one case, token by token."""
    if mishap := printed.mishap:
        so_far = _judge_text(report, printed) if printed.is_whole else None
        return Claim(_MISHAPS.get(mishap.kind, "unjudged"), mishap.words, so_far)
    return _judge_text(report, printed)


def _judge_text(report: CaseReport, printed: Printed) -> Claim:
    if report.proved_loss is None:
        return UNJUDGED
    right = answer(report.case, report.proved_loss)
    if printed.text == f"Case #{printed.position}: {right}":
        return Claim("AC")
    return Claim("WA", wording.of_printed(report.number, printed, right))
