"""Every model's score on every group of cases."""

import csv
import io
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from solver.text import Source, counted, duration, printable
from verify.answers import FailureKind
from verify.judge import CaseReport, Stop, Verdict, run_verdict
from verify.report import sizes
from verify.report.counterexample import Counterexample
from verify.report.rulings import Rulings
from verify.report.score import MEASURES, Score, scoreboard
from verify.report.shown import Shown
from verify.report.tables import Part, Styled, figures
from verify.reviews import Cause
from verify.saving import write_whole

HEADINGS = ("optimal", "beaten", "refuted", "no answer", "worst by", "time", "ratio", "causes")


@dataclass(repr=False)
class Survey(Shown):
    """Each model's score on each group of cases: a family, a size or a file."""

    seed: int | None
    labels: Mapping[str, str]
    """The models' labels, by key."""
    groups: Sequence[str]
    by_size: bool = False
    scores: dict[tuple[str, str], Score] = field(default_factory=dict)
    """By model and group."""
    totals: dict[str, Score] = field(init=False)
    """Over all the groups, by label."""
    spared: dict[str, str] = field(default_factory=dict)
    """For a model that timed out, the size from which it was not run."""
    counterexamples: list[Counterexample] = field(default_factory=list)
    versions: Mapping[str, str] = field(default_factory=dict)
    done: int = 0
    largest: int = 0
    """The most journeys in any case that was checked."""
    notes: list[str] = field(default_factory=list)
    stop: Stop = field(default_factory=Stop)

    def __post_init__(self) -> None:
        self.totals = {label: Score() for label in self.labels.values()}

    def count(self, group: str, report: CaseReport) -> None:
        self.largest = max(self.largest, len(report.case.journeys))
        self.done += 1
        for model, result in report.results.items():
            self.scores.setdefault((model, group), Score()).count(report, model)
            self.totals[self.labels[model]].count(report, model)
            timed_out = result.failure_kind is FailureKind.TIMED_OUT
            if timed_out and self.by_size and group != self.groups[-1]:
                self.spared[model] = self.groups[self.groups.index(group) + 1]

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
        return run_verdict((score.verdict for score in self.totals.values()), self.stop)

    def score(self, model: str, group: str) -> Score:
        return self.scores.get((model, group)) or Score()

    def is_spared(self, model: str, group: str) -> bool:
        return model in self.spared and int(group) >= int(self.spared[model])

    def rulings(self) -> dict[str, Rulings]:
        return {label: score.rulings for label, score in self.totals.items()}

    def rivals(self, group: str) -> list[Score]:
        """The scores on this group of the models that were always right; failing those, of all."""
        right = [
            model for model, label in self.labels.items() if self.totals[label].verdict == "agree"
        ]
        return [self.score(model, group) for model in right or self.labels]

    def headline(self) -> str:
        return self.counts() + self.caveat()

    def counts(self) -> str:
        """The headline, without what it must add about formulations."""
        totals = self.totals.values()
        right = sum(score.verdict == "agree" for score in totals)
        cases = max(score.cases for score in totals)
        short = f" ({self.stop.unfinished})" if self.stop.unfinished else ""
        where = "the one case" if cases == 1 else f"all {cases:,} cases"
        who = f"{right} of {counted(len(totals), 'model')}"
        verb = "was" if 1 in (right, len(totals)) else "were"
        return f"{self.verdict}: {who} {verb} right on {where}{short}"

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

    def size_rows(self) -> list[Sequence[str]]:
        """The formulations' size and effort: at each number of journeys, or else over all."""
        if not self.by_size:
            return sizes.rows(self.totals)
        groups = {}
        for group in self.tried:
            scores = {label: self.score(model, group) for model, label in self.labels.items()}
            groups[counted(int(group), "journey")] = scores
        return sizes.rows_by_group(groups)

    def detail_rows(self, model: str, *, grouped: bool = False) -> Iterator[Sequence[str]]:
        """One model's rows: the group, and then the figures under `HEADINGS`."""
        for group in self.tried:
            score = self.score(model, group)
            if score.cases:
                counts = (score.statuses[s] for s in ("optimal", "beaten", "refuted", "no answer"))
                worst = format(score.worst, ",f" if grouped else "f") if score.worst else "-"
                timing = score.timing(self.rivals(group))
                yield group, *(f"{n:,}" for n in counts), worst, *timing, score.blame or "-"

    def details(self) -> Iterator[Part]:
        """What --verbose adds."""
        rows: list[Sequence[str]] = [("journeys" if self.by_size else "", *HEADINGS)]
        for model, label in self.labels.items():
            rows += [[Styled(label, self.totals[label].verdict)], *self.detail_rows(model)]
        yield from (figures(rows), "", figures(scoreboard(self.totals)), "")
        yield from (*(f"{model}: {versions}" for model, versions in self.versions.items()), "")

    def parts(self) -> Iterator[Part]:
        yield from (figures(self.table()), "")
        yield from sizes.parts(self.size_rows())
        if said := list(self.on_formulations()):
            yield from (*said, "")
        for found in self.counterexamples:
            yield from (found.detail, *(f"  hint: {hint}" for hint in found.hints))
            if found.flaky:
                yield "  flaky: it did not fail twice in the same way"
            yield f"  on {found.size}: {found.path or 'not saved'}"
        if self.counterexamples:
            yield ""
        yield from (*self.caveats(), f"the largest case had {counted(self.largest, 'journey')}")
        seed = "" if self.seed is None else f", with seed {self.seed}"
        yield self.counts() + seed + self.caveat()

    def findings(self) -> list[str]:
        details = (found.detail for found in self.counterexamples)
        return [*self.on_formulations(), *details, *self.caveats()]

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
                **self._measures_json(model, group),
            }
            for model, label in self.labels.items()
            for group in rivals
        ]

    def _measures_json(self, model: str, group: str) -> dict[str, float | None]:
        """Every row has these, if any model returned a formulation."""
        if not any(score.measures for score in self.totals.values()):
            return {}
        score = self.score(model, group)
        seconds = score.solver_seconds and round(score.solver_seconds, 6)
        return {**{name: score.measures.get(name) for name in MEASURES}, "solver_seconds": seconds}

    def to_json(self) -> dict[str, Any]:
        rulings = {key: self.totals[label].rulings for key, label in self.labels.items()}
        return {
            **super().to_json(),
            "seed": self.seed,
            "rows": self.rows,
            "formulations": {key: one.to_json() for key, one in rulings.items() if one},
            "largest": self.largest,
            "untried": self.untried,
            "interrupted": self.interrupted,
            "notes": self.notes,
            "versions": dict(self.versions),
            "counterexamples": [found.to_json() for found in self.counterexamples],
        }

    def _all_spared(self, group: str) -> bool:
        return all(self.is_spared(model, group) for model in self.labels)


def write_csv(survey: Survey, path: Source) -> None:
    """Save the rows of a `survey`'s JSON as the file `path`, with a column for each cause."""
    text, rows = io.StringIO(), survey.rows
    for row in rows:
        measures = {name: row.pop(name) for name in (*MEASURES, "solver_seconds") if name in row}
        row.update(row.pop("causes"), **measures)  # A column keeps its place in every release.
    names = ("model", "label") if survey.by_size else ("model", "label", "group")
    writer = csv.writer(text, quoting=csv.QUOTE_NONNUMERIC, lineterminator="\n")
    writer.writerows(list(row) for row in rows[:1])
    for row in rows:
        writer.writerow(_as_text(cell) if name in names else cell for name, cell in row.items())
    write_whole(path, [text.getvalue()])


def _as_text(name: str) -> str:
    """An apostrophe keeps a spreadsheet from taking a name for a formula, a number or a date."""
    name = printable(name)
    return f"'{name}" if re.match(r"\s*[-=+@']|[\d\s.,:/%eE+-]*\d[\s%]*$", name) else name
