"""What the judge finds of one answer: a model's result, or an outside claim. It is plain data."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Literal

from solver.problem import Plan, Prices, Statistic
from verify.judge.answer_data import Failed, FailureKind
from verify.judge.review_data import Diagnosis, Meaning, Review, Ruling

Status = Literal["optimal", "unproved", "beaten", "refuted", "no answer"]


@dataclass(frozen=True)
class Result:
    """One model's answer to one case, as the checker found it."""

    seconds: float
    loss: int | None = None
    """Its plan's, or else its own figure, which is evidence of nothing."""
    feasible: bool = False
    """Whether it has a plan that hands in every card."""
    plan: Plan = field(default=(), repr=False)
    prices: Prices | None = field(default=None, repr=False)
    """Those that came with its plan, if they are valid."""
    ceiling: int | None = None
    """The most that any plan can lose, by its valid prices."""
    fault: str = ""
    """What the checker refuted, if anything."""
    failed: Failed | None = None
    effort: Mapping[str, Statistic] = field(default_factory=dict, repr=False)
    diagnosis: Diagnosis | None = None
    review: Review | None = None
    solver_seconds: float | None = None
    """If it returned a formulation: the part of `seconds` that its solver took."""
    formulation_only: bool = False
    """Whether the ruling on its formulation is on trial, and its solver's answer is not."""
    is_only_prices: bool = field(default=False, compare=False)
    """Whether the answer is the dual alone."""
    in_a_search: bool = False
    """Whether the case is one of many that together stand for the formulation."""
    is_hurried: bool = False
    """Whether its check had only its quick steps, as it had been stopped on an earlier map."""

    @property
    def formulation(self) -> Ruling | None:
        return self.review.ruling if self.review else None

    @property
    def why_undecided(self) -> str | None:
        """If its formulation is undecided: 'rounding', 'time', 'size', 'unsupported' or 'error'."""
        if self.review and self.review.undecided:
            return self.review.undecided.why.value
        return None

    @property
    def glaring(self) -> str:
        """What its formulation's numbers lose, if that is too much for a search to pass over."""
        undecided = self.review and self.review.undecided
        return undecided.words if undecided and undecided.is_glaring else ""

    @property
    def false_claim(self) -> str:
        """If its formulation alone is on trial: how what it claims is false, if it is."""
        return self.review.false_claim if self.review and self.formulation_only else ""

    @property
    def objective(self) -> Meaning | None:
        return self.review.objective if self.review else None

    @property
    def remark(self) -> str:
        return self.review.remark if self.review else ""

    @property
    def cause(self) -> str | None:
        """Whose fault it is, where that was shown: 'formulation', 'precision' or 'solver'."""
        return self.diagnosis.cause.value if self.diagnosis and self.diagnosis.cause else None

    @property
    def proves(self) -> bool:
        """Whether its prices meet its plan, which settles the case for every model."""
        return self.feasible and self.loss == self.ceiling

    @property
    def failure_kind(self) -> FailureKind | None:
        return self.failed.kind if self.failed else None

    @property
    def error(self) -> str:
        """Why there is no answer, if there is none."""
        return self.failed.words if self.failed else ""

    def without_plan(self) -> "Result":
        """The same result, without the plan and prices that take most of its memory."""
        diagnosis = self.diagnosis and replace(self.diagnosis, files={})
        return replace(self, plan=(), prices=None, diagnosis=diagnosis)


ClaimVerdict = Literal["AC", "WA", "RE", "TLE", "MLE", "unjudged"]


@dataclass(frozen=True)
class Claim:
    """An answer from outside the models: an answer file's, or a program's."""

    verdict: ClaimVerdict
    detail: str = ""
    so_far: "Claim | None" = field(default=None, repr=False)
    """For a run that ended badly: the verdict on this answer, if it had been printed in full."""
