"""What the exact check made of one model's formulations, over many cases."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, get_args

from solver.text import counted
from verify.findings import not_the_loss
from verify.judge import CaseReport
from verify.reviews import NUMERICAL, Meaning, Ruling, Why

_ADVICE = {
    Why.ROUNDING: "try the fares themselves as costs, and simple fractions below 10^15 in rows",
    Why.TIME: "try a smaller case, or `compare` with a longer --timeout",
    Why.SIZE: "try a smaller case",
    Why.UNSUPPORTED: "write that part with plain rows and finite numbers",
    Why.ERROR: "that is a fault of ticketswap's, so please report it",
}
"""What to do about each reason for being undecided."""


@dataclass
class Rulings:
    counts: Counter[Ruling] = field(default_factory=Counter)
    reasons: Counter[Why] = field(default_factory=Counter)
    """The cases that are undecided, by reason."""
    first_words: dict[Why, str] = field(default_factory=dict)
    """What stopped the check on the first case with each reason."""
    objectives: Counter[Meaning] = field(default_factory=Counter)
    mishaps: Counter[str] = field(default_factory=Counter)
    """What went wrong where the formulation was not to blame, in words."""
    remark: str = ""
    """The figures of the first optimal plan whose objective was not the loss."""

    def __bool__(self) -> bool:
        return bool(self.counts)

    def count(self, report: CaseReport, model: str) -> None:
        result, status = report.results[model], report.status(model)
        if not (review := result.review):
            return
        self.counts[review.ruling] += 1
        if undecided := review.undecided:
            self.reasons[undecided.why] += 1
            self.first_words.setdefault(undecided.why, undecided.words)
        self.objectives.update(filter(None, [review.objective]))
        if status == "optimal":
            self.remark = self.remark or review.remark
        elif result.cause in NUMERICAL and result.loss == report.loss:
            self.mishaps["doubles rounded its claim"] += 1
        elif result.cause in NUMERICAL:
            said = " gave no answer" if result.failed else "'s answer was wrong"
            self.mishaps[review.solver + said] += 1

    @property
    def objective(self) -> Meaning | None:
        """On one case, the loss may happen to equal the revenue, or any other figure."""
        if self.objectives["other"]:
            return "other"
        return max(self.objectives, key=self.objectives.__getitem__, default=None)

    @property
    def brief(self) -> str:
        """As in 'right 38, undecided 2'."""
        return ", ".join(f"{ruling} {n:,}" for ruling, n in self.counts.most_common())

    def sentence(self, noun: str) -> str:
        right, wrong, undecided = (self.counts[ruling] for ruling in get_args(Ruling))
        return (
            f"the formulation is right on {counted(right, noun) if right else f'no {noun}'}, "
            f"wrong on {_or_none(wrong)} and undecided on {_or_none(undecided)}"
        ) + "".join(f"; {what} on {n:,}" for what, n in self.mishaps.items())

    def gaps(self, noun: str) -> str:
        """What was not decided, as in 'undecided on 3 cases (rounding 2, time 1)'."""
        reasons = ", ".join(f"{why} {count:,}" for why, count in self.reasons.most_common())
        return f"undecided on {counted(self.reasons.total(), noun)} ({reasons})"

    def advice(self, noun: str) -> Iterator[str]:
        """For each reason for being undecided: what happened, and what to do about it."""
        for why, count in self.reasons.most_common():
            where = counted(count, noun)
            yield f"undecided ({why}) on {where}: {self.first_words[why]}; {_ADVICE[why]}"

    def to_json(self) -> dict[str, Any]:
        return {**{one: self.counts[one] for one in get_args(Ruling)}, "objective": self.objective}


def sentences(by_label: Mapping[str, Rulings], noun: str, *, passed: bool) -> Iterator[str]:
    """A few for each model that returned formulations. After a pass, `caveat` says the rest."""
    for label, rulings in by_label.items():
        if rulings:
            yield f"{label}: {rulings.sentence(noun)}"
        yield from advice({label: rulings}, noun)
        if rulings.remark and not passed:
            yield f"{label}: where its plans are optimal, {not_the_loss(rulings.remark)}"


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


def caveat(by_label: Mapping[str, Rulings]) -> str:
    """What a closing line that says 'agree' must add."""
    return "".join(
        f"; the plans of {label} are optimal, but {not_the_loss(rulings.remark)}"
        for label, rulings in by_label.items()
        if rulings.remark
    )


def _or_none(count: int) -> str:
    return f"{count:,}" if count else "none"
