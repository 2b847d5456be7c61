"""What the exact check made of one model's formulations, over many cases."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from enum import Enum
from pathlib import Path
from typing import Any, get_args

from solver.text import counted
from verify.judge.case_rules import CaseReport
from verify.judge.review_data import NUMERICAL, Meaning, Ruling, Undecided, Why
from verify.report.objectives import Objectives

_ADVICE = {
    Why.ROUNDING: "try the fares themselves as costs, and simple fractions below 10^15 in rows",
    Why.TIME: "try a smaller case, or `compare` with a longer --timeout",
    Why.SIZE: "try a smaller case",
    Why.UNSUPPORTED: "write that part with plain rows and finite numbers",
    Why.ERROR: "that is a fault of ticketswap's, so please report it",
}
"""What to do about each reason for being undecided."""


ANSWERS_UNJUDGED = "the solver's answers were not judged"


class Mishap(Enum):
    """What may go wrong with an answer, by no fault of its formulation. The value words it."""

    WRONG_ANSWER = "{}'s answer was wrong"
    NO_ANSWER = "{} gave no answer"
    ROUNDED_CLAIM = "doubles rounded its claim"


@dataclass
class Rulings:
    counts: Counter[Ruling] = field(default_factory=Counter)
    reasons: Counter[Why] = field(default_factory=Counter)
    """The cases that are undecided, by reason."""
    firsts: dict[Why, Undecided] = field(default_factory=dict)
    """What stopped the check on the first case with each reason."""
    glaring: int = 0
    """The cases on which rounding excused a glaring rival."""
    first_glaring: str = ""
    """What the formulation's numbers lose on the first of those, and what to change."""
    objectives: Objectives = field(default_factory=Objectives)
    mishaps: Counter[Mishap] = field(default_factory=Counter)
    """What went wrong where the formulation was not to blame."""
    solver: str = ""
    why_unanswered: str = ""
    """Why the solver gave no answer, on the first case that it did not."""
    unanswered_at: Path | None = None
    """Where that case is saved, if it is."""
    has_passed: bool = False
    """Whether any case passed. Otherwise its findings say all that there is to say."""
    is_on_trial: bool = False
    """Whether the rulings alone count, and the solver's answers do not."""

    def __bool__(self) -> bool:
        return bool(self.counts)

    def count(self, report: CaseReport, model: str) -> None:
        result = report.results[model]
        if not (review := result.review):
            return
        self.counts[review.ruling] += 1
        self.solver = review.solver or self.solver
        self.is_on_trial |= result.formulation_only
        if undecided := review.undecided:
            self.reasons[undecided.why] += 1
            self.firsts.setdefault(undecided.why, undecided)
        self.glaring += bool(result.glaring)
        self.first_glaring = self.first_glaring or result.glaring
        self.objectives.count(review)
        self.has_passed |= report.verdict_of(model) == "agree"
        if mishap := _mishap(report, model):
            self.mishaps[mishap] += 1
        if mishap is Mishap.NO_ANSWER and not self.why_unanswered:
            error = "" if result.cause else result.error
            why = result.diagnosis.words if result.diagnosis else ""
            self.why_unanswered = "; ".join(filter(None, [error, why]))

    @property
    def objective(self) -> Meaning | None:
        return self.objectives.meaning

    @property
    def remark(self) -> str:
        """What the objective is, if that is worth saying and is not the revenue or the loss."""
        return self.objectives.remark if self.has_passed and not self.glaring else ""

    @property
    def brief(self) -> str:
        """As in 'right 38, undecided 2'."""
        return ", ".join(f"{ruling} {n:,}" for ruling, n in self.counts.most_common())

    def sentence(self, noun: str) -> str:
        right, wrong, undecided = (self.counts[ruling] for ruling in get_args(Ruling))
        solver = self.solver or "the solver"
        return (
            f"the formulation is right on {counted(right, noun) if right else f'no {noun}'}, "
            f"wrong on {_or_none(wrong)} and undecided on {_or_none(undecided)}"
        ) + "".join(f"; {what.value.format(solver)} on {n:,}" for what, n in self.mishaps.items())

    def unanswered(self) -> str:
        """Why the solver gave no answer, where it first did not."""
        saved = f", which is saved as {self.unanswered_at}" if self.unanswered_at else ""
        return f"on the first case with no answer{saved}: {self.why_unanswered}"

    def coverage(self, noun: str) -> str:
        """What was decided, as in 'right on 38 maps and undecided on none'."""
        rest = self.gaps(noun) if self.reasons else "undecided on none"
        return f"right on {counted(self.counts['right'], noun)} and {rest}"

    def gaps(self, noun: str) -> str:
        """What was not decided, as in 'undecided on 3 cases (rounding 2, time 1)'."""
        reasons = ", ".join(f"{why} {count:,}" for why, count in self.reasons.most_common())
        return f"undecided on {counted(self.reasons.total(), noun)} ({reasons})"

    def advice(self, noun: str) -> Iterator[str]:
        """For each reason for being undecided: what happened, and what to do about it."""
        for why, count in self.reasons.most_common():
            first = self.firsts[why]
            if why is Why.ROUNDING and self.glaring:
                yield (
                    f"undecided ({why}) on {counted(count, noun)}, and it may be wrong on "
                    f"{self.glaring:,} of those; on the first, {self.first_glaring}"
                )
                continue
            cure = "" if first.has_its_cure else f"; {_ADVICE[why]}"
            yield f"undecided ({why}) on {counted(count, noun)}: {first.words}{cure}"

    def to_json(self) -> dict[str, Any]:
        unjudged = self.mishaps if self.is_on_trial else Counter()
        return {
            **{one: self.counts[one] for one in get_args(Ruling)},
            "objective": self.objective,
            "unjudged": {one.name.lower(): unjudged[one] for one in Mishap},
        }


def _mishap(report: CaseReport, model: str) -> Mishap | None:
    result = report.results[model]
    is_unjudged = result.formulation_only and report.verdict_of(model) != "disagree"
    is_a_mishap = is_unjudged or result.cause in NUMERICAL
    if not is_a_mishap or report.status(model) in ("optimal", "unproved"):
        return None
    if result.failed:
        return Mishap.NO_ANSWER
    return Mishap.ROUNDED_CLAIM if result.loss == report.loss else Mishap.WRONG_ANSWER


def sentences(by_label: Mapping[str, Rulings], noun: str, *, passed: bool) -> Iterator[str]:
    """A few for each model that returned formulations. After a pass, `caveat` says the rest."""
    for label, rulings in by_label.items():
        if rulings:
            yield f"{label}: {rulings.sentence(noun)}"
        if rulings.why_unanswered:
            yield f"{label}: {rulings.unanswered()}"
        yield from advice({label: rulings}, noun)
        if rulings.remark and not passed:
            yield f"{label}: at the optimal plans, {rulings.remark}"


def advice(by_label: Mapping[str, Rulings], noun: str) -> Iterator[str]:
    """Why each formulation is undecided, where it is, and what to do about it."""
    for label, rulings in by_label.items():
        yield from (f"{label}: {sentence}" for sentence in rulings.advice(noun))


def gaps(by_label: Mapping[str, Rulings], noun: str) -> str:
    """What any closing line must add: the formulations that the check did not decide."""
    return "".join(
        f"; the formulation of {label} is {rulings.gaps(noun)}"
        for label, rulings in by_label.items()
        if rulings.reasons
    )


def coverage(by_label: Mapping[str, Rulings], noun: str) -> str:
    """What a closing line must add if formulations alone were on trial, and none was wrong."""
    each = (
        f"; the formulation of {label} is {one.coverage(noun)}"
        for label, one in by_label.items()
        if one
    )
    return f"{''.join(each)}; {ANSWERS_UNJUDGED}"


def caveat(by_label: Mapping[str, Rulings]) -> str:
    """What a closing line that says 'agree' must add."""
    return "".join(
        f"; as for {label}, {rulings.remark}"
        if rulings.is_on_trial
        else f"; the plans of {label} are optimal, but {rulings.remark}"
        for label, rulings in by_label.items()
        if rulings.remark
    )


def _or_none(count: int) -> str:
    return f"{count:,}" if count else "none"
