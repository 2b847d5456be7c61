"""An input on which something fails, with the evidence."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from solver.contest import answer, format_cases
from solver.problem import Case
from verify.judge import CaseReport, Claim, Verdict, overall
from verify.results.comparison import case_json


@dataclass(frozen=True)
class Run:
    """One run of a program: the verdict on each case, and what it wrote."""

    claims: Sequence[Claim]
    output: str
    errors: str


@dataclass(frozen=True, repr=False)
class Counterexample:
    """An input on which a program or a model fails."""

    reports: Sequence[CaseReport]
    """One for each case: a program may need several to fail."""
    run: Run | None = None
    path: Path | None = None
    """The saved `.in` file. The `.ans` is beside it."""
    flaky: bool = False
    shrunk: bool = False
    hints: Sequence[str] = ()
    """What the fault is likely to be."""

    @property
    def cases(self) -> list[Case]:
        return [report.case for report in self.reports]

    @property
    def verdict(self) -> Verdict:
        return overall(report.verdict for report in self.reports)

    @property
    def report(self) -> CaseReport:
        """On the first case that fails."""
        return next(report for report in self.reports if report.verdict != "agree")

    @property
    def kind(self) -> str:
        """WA, RE, TLE or MLE for a program; disagree or inconclusive for the models."""
        return self.report.claims["program"].verdict if self.run else self.verdict

    @property
    def detail(self) -> str:
        report = self.report
        return report.claims["program"].detail if self.run else "; ".join(report.findings())

    @property
    def answers(self) -> list[str] | None:
        """The proved answers, as an answer file gives them, if they could be proved."""
        answers = [answer(r.case, r.proved_loss) for r in self.reports if r.proved_loss is not None]
        return answers if len(answers) == len(self.reports) else None

    @property
    def culprits(self) -> dict[str, str]:
        """Each model at fault, with its status. `brute` only joins in on some maps."""
        statuses = {model: self.report.status(model) for model in self.report.results}
        return {m: status for m, status in statuses.items() if status != "optimal" and m != "brute"}

    def fails_alike(self, other: "Counterexample | None") -> bool:
        return other is not None and (self.kind, self.culprits) == (other.kind, other.culprits)

    def __repr__(self) -> str:
        return f"{self.kind}: {self.detail}\n{format_cases(self.cases)}".rstrip()

    def to_json(self) -> dict[str, Any]:
        return {
            "kind": self.kind,
            "detail": self.detail,
            "hints": list(self.hints),
            "flaky": self.flaky,
            "shrunk": self.shrunk,
            "input": format_cases(self.cases),
            "answers": self.answers,
            "path": self.path and str(self.path),
            "results": case_json(self.report)["results"] or None,
        }
