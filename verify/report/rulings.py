"""What the exact check made of one model's formulations, over many cases."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, get_args

from solver.text import counted
from verify.findings import not_the_loss
from verify.judge import NUMERICAL, CaseReport, Meaning, Ruling


@dataclass
class Rulings:
    counts: Counter[Ruling] = field(default_factory=Counter)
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

    def to_json(self) -> dict[str, Any]:
        return {**{one: self.counts[one] for one in get_args(Ruling)}, "objective": self.objective}


def sentences(by_label: Mapping[str, Rulings], noun: str, *, passed: bool) -> Iterator[str]:
    """One for each model that returned formulations. After a pass, `caveat` says the rest."""
    for label, rulings in by_label.items():
        if rulings:
            yield f"{label}: {rulings.sentence(noun)}"
        if rulings.remark and not passed:
            yield f"{label}: where its plans are optimal, {not_the_loss(rulings.remark)}"


def caveat(by_label: Mapping[str, Rulings]) -> str:
    """What a closing line that says 'agree' must add."""
    return "".join(
        f"; the plans of {label} are optimal, but {not_the_loss(rulings.remark)}"
        for label, rulings in by_label.items()
        if rulings.remark
    )


def _or_none(count: int) -> str:
    return f"{count:,}" if count else "none"
