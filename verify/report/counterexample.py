"""An input on which something fails, with the evidence."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from solver.contest import FARES_SUFFIX, answer, format_answers, format_cases
from solver.problem import Case
from solver.saved_fares import format_fares
from solver.text import counted
from verify.answers import FailureKind, Run
from verify.judge import CaseReport, Verdict, overall
from verify.report.comparison import case_json


@dataclass(frozen=True, repr=False)
class Counterexample:
    """An input on which a program or a model fails."""

    reports: Sequence[CaseReport]
    """One for each case: whatever keeps state may need several to fail."""
    run: Run | None = None
    path: Path | None = None
    """The saved `.in` file. The `.ans` is beside it."""
    flaky: bool = False
    shrunk: bool = False
    hints: Sequence[str] = ()
    """What the fault is likely to be."""
    earlier: Sequence[Case] = ()
    """What the model at fault had already been run on, in the same process."""

    @property
    def cases(self) -> list[Case]:
        return [report.case for report in self.reports]

    @property
    def size(self) -> str:
        journeys = sum(len(case.journeys) for case in self.cases)
        return f"{counted(len(self.cases), 'case')}, {counted(journeys, 'journey')}"

    @property
    def verdict(self) -> Verdict:
        return overall(report.verdict for report in self.reports)

    @property
    def report(self) -> CaseReport:
        """On the first case that is wrong; failing that, on the first that does not pass."""
        verdict = self.verdict
        return next(report for report in self.reports if report.verdict == verdict)

    @property
    def kind(self) -> str:
        """WA, RE, TLE or MLE for a program; disagree or inconclusive for the models."""
        return self.report.claims["program"].verdict if self.run else self.verdict

    @property
    def is_past_a_limit(self) -> bool:
        return self.kind in ("TLE", "MLE")

    @property
    def is_refusal(self) -> bool:
        """Whether all that is wrong is that models declined the case."""
        return self.report.fails_only_by(FailureKind.DECLINED)

    @property
    def cause(self) -> str | None:
        """Whose fault it is, where that was shown."""
        return next(filter(None, (result.cause for result in self.report.results.values())), None)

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
    def identity(self) -> object:
        """What tells this failure from another: who is at fault, how and why, and at what place."""
        report = self.report
        models = [model for model in report.results if model in report.at_fault()]
        # `brute` joins in only on some maps, and a refusal beside a fault is no part of it.
        declined = [m for m in models if report.results[m].failure_kind is FailureKind.DECLINED]
        brutes = [model for model in models if report.names.get(model) == "brute"]
        models = [model for model in models if model not in (*brutes, *declined)] or models
        failures = [report.results[model].failed for model in models]
        failures += [self.run.mishap, self.run.exception] if self.run else []
        statuses = {model: (report.status(model), report.results[model].cause) for model in models}
        return self.kind, statuses, [failed and (failed.kind, failed.origin) for failed in failures]

    def fails_alike(self, other: "Counterexample | None") -> bool:
        return other is not None and self.identity == other.identity

    def repeats_as(self, other: "Counterexample | None") -> bool:
        """Whether a rerun fails alike. A program's wrong answer must also be the same each time."""
        if other is None or not self.fails_alike(other):
            return False
        return self.kind != "WA" or self.detail == other.detail

    def files(self) -> dict[str, str]:
        """What is saved of it, by suffix. The input comes last."""
        texts = {".ans": format_answers(self.answers)} if self.answers else {}
        if self.run:
            texts |= {".out": self.run.output, ".err": self.run.errors}
        for result in self.report.results.values():
            texts = {**(result.diagnosis.files if result.diagnosis else {}), **texts}
        if any(case.fares for case in self.cases):
            texts[FARES_SUFFIX] = format_fares(self.cases)
        return {**texts, ".in": format_cases(self.cases)}

    def __repr__(self) -> str:
        hints = "".join(f"hint: {hint}\n" for hint in self.hints)
        return f"{self.kind}: {self.detail}\n{hints}{format_cases(self.cases)}".rstrip()

    def to_json(self) -> dict[str, Any]:
        return {
            "kind": self.kind,
            "detail": self.detail,
            "cause": self.cause,
            "hints": list(self.hints),
            "flaky": self.flaky,
            "shrunk": self.shrunk,
            "input": format_cases(self.cases),
            "answers": self.answers,
            "path": self.path and str(self.path),
            "results": case_json(self.report)["results"] or None,
        }
