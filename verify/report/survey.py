"""Every model's score on every group of cases."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from solver.text import counted, duration
from verify.answers import FailureKind
from verify.judge import CaseReport, Cause, Stop, Verdict, run_verdict
from verify.report.comparison import stop_json
from verify.report.counterexample import Counterexample
from verify.report.score import Score
from verify.report.shown import Printed


@dataclass(repr=False)
class Survey(Printed):
    """Each model's score on each group of cases: a family, a size or a file."""

    seed: int | None
    labels: Mapping[str, str]
    """The models' labels, by key."""
    groups: Sequence[str]
    by_size: bool = False
    scores: dict[tuple[str, str], Score] = field(default_factory=dict)
    """By model and group."""
    spared: dict[str, str] = field(default_factory=dict)
    """For a model that timed out, the size from which it was not run."""
    counterexamples: list[Counterexample] = field(default_factory=list)
    versions: Mapping[str, str] = field(default_factory=dict)
    done: int = 0
    largest: int = 0
    """The most journeys in any case that was checked."""
    notes: list[str] = field(default_factory=list)
    stop: Stop = field(default_factory=Stop)

    def count(self, group: str, report: CaseReport) -> None:
        self.largest = max(self.largest, len(report.case.journeys))
        self.done += 1
        for model, result in report.results.items():
            self.scores.setdefault((model, group), Score()).count(report, model)
            timed_out = result.failure_kind is FailureKind.TIMED_OUT
            if timed_out and self.by_size and group != self.groups[-1]:
                self.spared[model] = self.groups[self.groups.index(group) + 1]

    @property
    def interrupted(self) -> bool:
        return self.stop.interrupted

    @property
    def tried(self) -> list[str]:
        """The groups that any model met or was spared."""
        met = dict.fromkeys(group for _, group in self.scores)
        return [g for g in {**dict.fromkeys(self.groups), **met} if g in met or self._all_spared(g)]

    @property
    def untried(self) -> list[str]:
        return [group for group in self.groups if group not in self.tried]

    @property
    def verdict(self) -> Verdict:
        return run_verdict((score.verdict for score in self.totals().values()), self.stop)

    def score(self, model: str, group: str) -> Score:
        return self.scores.get((model, group)) or Score()

    def is_spared(self, model: str, group: str) -> bool:
        return model in self.spared and int(group) >= int(self.spared[model])

    def totals(self) -> dict[str, Score]:
        """Each model's score over all the groups, by label."""
        totals = {label: Score() for label in self.labels.values()}
        for (model, _), score in self.scores.items():
            totals[self.labels[model]].add(score)
        return totals

    def rivals(self, group: str) -> list[Score]:
        """The scores on this group of the models that were always right; failing those, of all."""
        totals = self.totals()
        right = [model for model, label in self.labels.items() if totals[label].verdict == "agree"]
        return [self.score(model, group) for model in right or self.labels]

    def headline(self) -> str:
        totals = self.totals().values()
        right = sum(score.verdict == "agree" for score in totals)
        cases = max(score.cases for score in totals)
        short = self.stop.unfinished
        return (
            f"{self.verdict}: {right} of {len(totals)} models were right on all "
            f"{counted(cases, 'case')}{f' ({short})' if short else ''}"
        )

    def table(self) -> list[Sequence[str]]:
        """How many cases of each group each model had right; by size, its time on one."""

        def cell(model: str, group: str) -> str:
            score = self.score(model, group)
            if not score.cases:
                return "spared" if self.is_spared(model, group) else "-"
            right = f"{score.statuses['optimal']}/{score.cases}"
            if not self.by_size or score.pace is None:
                return right
            return duration(score.pace) + ("" if score.verdict == "agree" else f" ({right})")

        rows = (
            [label, *(cell(m, group) for group in self.tried)] for m, label in self.labels.items()
        )
        return [["model", *self.tried], *rows]

    def findings(self) -> list[str]:
        return [*(found.detail for found in self.counterexamples), *self.caveats()]

    def caveats(self) -> list[str]:
        """What the survey left out."""
        spared = (
            f"{self.labels[model]} timed out, and was spared the sizes from {size} journeys up"
            for model, size in self.spared.items()
        )
        untried = [f"not tried: {', '.join(self.untried)}"] if self.untried else []
        return [*self.notes, *spared, *untried]

    @property
    def rows(self) -> list[dict[str, Any]]:
        rivals = {group: self.rivals(group) for group in self.tried}
        return [
            {
                "model": model,
                "label": label,
                "group": group,
                **self.score(model, group).to_json(rivals[group]),
                "spared": self.is_spared(model, group),
                "causes": {c.value: self.score(model, group).causes[c.value] for c in Cause},
            }
            for model, label in self.labels.items()
            for group in rivals
        ]

    def to_json(self) -> dict[str, Any]:
        return {
            "version": 1,
            "verdict": self.verdict,
            "seed": self.seed,
            "rows": self.rows,
            "largest": self.largest,
            "untried": self.untried,
            "interrupted": self.interrupted,
            "stopped": stop_json(self.stop),
            "notes": self.notes,
            "versions": dict(self.versions),
            "counterexamples": [found.to_json() for found in self.counterexamples],
        }

    def _all_spared(self, group: str) -> bool:
        return all(self.is_spared(model, group) for model in self.labels)
