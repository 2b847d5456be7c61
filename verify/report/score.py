"""One model's results on many cases, added up."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any, get_args

from solver.problem import Statistic
from solver.text import duration
from verify.judge.answer_data import FailureKind
from verify.judge.case_rules import CaseReport, Verdict, overall, verdict_on
from verify.judge.result_data import Status
from verify.judge.review_data import Cause, Ruling, Size
from verify.report.rulings import Rulings
from verify.report.tables import Styled, without_empty_columns

MEASURES = ("variables", "integers", "constraints", "nonzeros", "iterations", "branch_nodes")
"""What is counted of a formulation and its solve."""

FALSE_CLAIM, NO_ANSWER = "false claim", "no answer"
_ANSWERS = {"agree": "right", "disagree": "wrong", "inconclusive": NO_ANSWER}


@dataclass
class Score:
    """How one model did on some cases."""

    model: str = ""
    statuses: Counter[Status] = field(default_factory=Counter)
    causes: Counter[str] = field(default_factory=Counter)
    time_outs: int = 0
    seconds: float = 0.0
    solver_seconds: float | None = None
    """If it returns formulations: the part of its `seconds` that its solver took."""
    longest_solve: float | None = None
    seconds_beside: dict[str, float] = field(default_factory=dict)
    """By model, its own among them: its time on the cases that both got right."""
    worst: Decimal = Decimal()
    """Its largest shortfall, in money."""
    effort: dict[str, Statistic] = field(default_factory=dict)
    """The most that any case took, of each thing that the model reports. Of words, the first."""
    rulings: Rulings = field(default_factory=Rulings)
    verdicts: set[Verdict] = field(default_factory=set)
    on_trial: Counter[str] = field(default_factory=Counter)
    """How what was on trial came out: each ruling, or else each answer in the same words."""
    size: Size | None = None
    """Its largest formulation's, of those that were ruled on."""

    def count(self, report: CaseReport, model: str) -> None:
        result, status = report.results[model], report.status(model)
        self.model = model
        self.statuses[status] += 1
        self.verdicts.add(report.verdict_of(model))
        self.time_outs += result.failure_kind is FailureKind.TIMED_OUT
        self.seconds += result.seconds
        if result.solver_seconds is not None:
            self.solver_seconds = (self.solver_seconds or 0) + result.solver_seconds
            self.longest_solve = max(self.longest_solve or 0, result.solver_seconds)
        self.rulings.count(report, model)
        self.on_trial.update(_outcomes(report, model))
        if result.review:
            self.size = largest([self.size, result.review.size])
        for name, amount in result.effort.items():
            known = self.effort.setdefault(name, amount)
            if not (isinstance(known, str) or isinstance(amount, str)):
                self.effort[name] = max(known, amount)
        if result.cause:
            self.causes[result.cause] += 1
        if status == "beaten":
            self.worst = max(self.worst, Decimal(report.case.money(report.shortfall(model) or 0)))
        if status == "optimal":
            for other in report.optimal:
                self.seconds_beside[other] = self.seconds_beside.get(other, 0.0) + result.seconds

    @property
    def pace(self) -> float | None:
        """Its mean time on the cases that it got right, if there are any."""
        right = self.statuses["optimal"]
        return self.seconds_beside[self.model] / right if right else None

    @property
    def measures(self) -> dict[str, int]:
        """If it returns formulations: the most that any case took, of each of the `MEASURES`."""
        if "nonzeros" not in self.effort:
            return {}
        amounts = {name: self.effort.get(name) for name in MEASURES}
        return {name: amount for name, amount in amounts.items() if isinstance(amount, int)}

    @property
    def other_effort(self) -> dict[str, Statistic]:
        """What it reports besides its `measures`."""
        return {name: amount for name, amount in self.effort.items() if name not in self.measures}

    @property
    def failures(self) -> dict[str, int]:
        """The cases that it did not get right, by cause."""
        failures = dict(self.causes.most_common())
        if others := self.cases - self.statuses["optimal"] - self.causes.total():
            failures["no cause shown"] = others
        return failures

    @property
    def blame(self) -> str:
        """The causes that were shown, as in 'solver 3, precision 1'."""
        return ", ".join(f"{cause} {number:,}" for cause, number in self.causes.most_common())

    @property
    def cases(self) -> int:
        return self.statuses.total()

    @property
    def verdict(self) -> Verdict:
        return overall(self.verdicts)

    @property
    def solver_time(self) -> str:
        return "" if self.solver_seconds is None else duration(self.solver_seconds)

    @property
    def right(self) -> str:
        return f"{self.on_trial['right']:,} of {self.cases:,}"

    def ratio(self, rivals: Iterable["Score"]) -> float | None:
        """Its time over the best rival's, on the cases that both got right.

        The best rival is the fastest of those that were right most often.
        """
        best = max(rivals, key=lambda s: (s.statuses["optimal"], -(s.pace or 0)), default=Score())
        theirs = best.seconds_beside.get(self.model)
        return self.seconds_beside[best.model] / theirs if theirs else None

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
            "causes": {cause.value: self.causes[cause.value] for cause in Cause},
            **{name: self.measures.get(name) for name in MEASURES},
            "solver_seconds": self.solver_seconds and round(self.solver_seconds, 6),
            **{ruling: self.rulings.counts[ruling] for ruling in get_args(Ruling)},
        }


def _outcomes(report: CaseReport, model: str) -> list[str]:
    result = report.results[model]
    if result.formulation_only and result.formulation:
        return [result.formulation, FALSE_CLAIM] if result.false_claim else [result.formulation]
    return [_ANSWERS[verdict_on([report.status(model)])]]


def largest(sizes: Iterable[Size | None]) -> Size | None:
    """The most that any has, of each measure."""
    known = list(filter(None, sizes))
    return Size(*map(max, zip(*known, strict=True))) if known else None


def telling_effort(scores: Mapping[str, Score]) -> dict[str, dict[str, Statistic]]:
    """Each model's other effort, without what several report and all of those alike."""
    efforts = {label: score.other_effort for label, score in scores.items()}

    def is_telling(name: str) -> bool:
        amounts = [effort[name] for effort in efforts.values() if name in effort]
        return name in MEASURES or len(amounts) == 1 or len(set(amounts)) > 1

    telling = set(filter(is_telling, {name for effort in efforts.values() for name in effort}))
    return {
        label: {name: amount for name, amount in effort.items() if name in telling}
        for label, effort in efforts.items()
    }


def scoreboard(
    scores: Mapping[str, Score], verdicts: Mapping[str, Verdict] | None = None
) -> list[Sequence[str]]:
    """A table with a row for each label. A column that would be empty is left out.

    It has `verdicts` where rulings are on trial, and then leaves out the causes of wrong answers.
    """
    headings = "verdict", "right", "time", "ratio", "solver time", "causes", "formulation"
    table: list[Sequence[str]] = [("model", *headings, "objective")]
    for label, score in scores.items():
        verdict = Styled(verdicts[label], verdicts[label]) if verdicts else ""
        times = *score.timing(scores.values()), score.solver_time
        blame = "" if verdicts else score.blame
        rulings = score.rulings.brief, score.rulings.objective or ""
        table.append((label, verdict, score.right, *times, blame, *rulings))
    return without_empty_columns(table)
