"""One model's results on many cases, added up."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any

from solver.text import duration
from verify.judge import CaseReport, Status, Verdict, verdict_on


@dataclass
class Score:
    """How one model did on some cases."""

    statuses: Counter[Status] = field(default_factory=Counter)
    seconds: float = 0.0
    worst: Decimal = Decimal()
    """Its largest shortfall, in money."""
    effort: Counter[str] = field(default_factory=Counter)
    """The most that any case took, of each thing that the model reports."""

    def count(self, report: CaseReport, model: str) -> None:
        result, status = report.results[model], report.status(model)
        self.statuses[status] += 1
        self.seconds += result.seconds
        for name, amount in result.effort.items():
            self.effort[name] = max(amount, self.effort[name])
        if status == "beaten":
            self.worst = max(self.worst, Decimal(report.case.money(report.shortfall(model) or 0)))

    def add(self, other: "Score") -> None:
        self.statuses += other.statuses
        self.seconds += other.seconds
        self.worst = max(self.worst, other.worst)
        self.effort |= other.effort

    @property
    def cases(self) -> int:
        return self.statuses.total()

    @property
    def verdict(self) -> Verdict:
        return verdict_on(self.statuses)

    @property
    def right(self) -> str:
        return f"{self.statuses['optimal']:,} of {self.cases:,}"

    def ratio(self, rivals: Iterable["Score"]) -> float | None:
        """Its time a case, over that of the fastest rival that was always right."""
        paces = [rival.seconds / rival.cases for rival in rivals if rival.verdict == "agree"]
        return self.seconds / self.cases / min(paces) if self.cases and min(paces or [0]) else None

    def timing(self, rivals: Iterable["Score"]) -> tuple[str, str]:
        """Its time and that ratio, as text."""
        ratio = self.ratio(rivals)
        if not ratio:
            return duration(self.seconds), "-"
        return duration(self.seconds), f"{ratio:,.1f}x" if ratio >= 0.1 else f"{ratio:.1g}x"

    def to_json(self, rivals: Iterable["Score"]) -> dict[str, Any]:
        statuses: tuple[Status, ...] = ("optimal", "beaten", "refuted", "no answer", "unproved")
        ratio = self.ratio(rivals)
        return {
            "cases": self.cases,
            **{status.replace(" ", "_"): self.statuses[status] for status in statuses},
            "worst_shortfall": f"{self.worst:f}",
            "seconds": round(self.seconds, 6),
            "ratio": ratio and round(ratio, 3),
        }


def scoreboard(scores: Mapping[str, Score]) -> list[Sequence[str]]:
    """A table with a row for each label: cases right, total time, ratio."""
    rows = ((label, s.right, *s.timing(scores.values())) for label, s in scores.items())
    return [("model", "right", "time", "ratio"), *rows]
