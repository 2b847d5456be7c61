"""Every model's score on every group of cases."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from solver.text import counted, duration
from verify.judge.answer_data import FailureKind
from verify.judge.case_rules import CaseReport, Stop, Verdict, overall
from verify.judge.search_rules import Tally
from verify.maps.ladder import LARGER
from verify.names import source_file
from verify.report import ranking, sizes
from verify.report.counterexample import Counterexample
from verify.report.reach import Reach
from verify.report.rulings import ANSWERS_UNJUDGED, Rulings
from verify.report.score import Score, largest, scoreboard
from verify.report.shown import Shown
from verify.report.tables import Part, Styled, figures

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
    journeys: Counter[str] = field(default_factory=Counter)
    """The most in any case, by group."""
    reach: Reach = field(default_factory=Reach)
    notes: list[str] = field(default_factory=list)
    formulation_only: bool = False
    broken: dict[str, str] = field(default_factory=dict)
    """For a model that cannot be loaded, the error."""
    stop: Stop = field(default_factory=Stop)
    stop_of_the_others: Stop = field(default_factory=Stop)
    """Why the run of the models that could be loaded stopped."""
    tallies: dict[str, Tally] = field(init=False)

    def __post_init__(self) -> None:
        self.totals = {label: Score() for label in self.labels.values()}
        self.tallies = {model: Tally() for model in self.labels}

    def count(self, group: str, report: CaseReport) -> None:
        self.reach.count(report.case)
        self.journeys[group] = max(self.journeys[group], len(report.case.journeys))
        self.done += 1
        for model, result in report.results.items():
            self.scores.setdefault((model, group), Score()).count(report, model)
            self.totals[self.labels[model]].count(report, model)
            self.tallies[model].count_model(report, model, is_larger=group == LARGER)
            timed_out = result.failure_kind is FailureKind.TIMED_OUT
            if timed_out and self.by_size and group != self.groups[-1]:
                self.spared[model] = self.groups[self.groups.index(group) + 1]

    @property
    def largest(self) -> int:
        """The most journeys in any case that was checked."""
        return self.reach.largest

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
        return overall(self.verdicts.values())

    @property
    def verdicts(self) -> dict[str, Verdict]:
        """Each model's own verdict, by its label."""
        return {label: self._verdict_of(model) for model, label in self.labels.items()}

    def _verdict_of(self, model: str) -> Verdict:
        failures: list[Verdict] = ["inconclusive"] if model in self.broken else []
        return self.tallies[model].verdict(failures, self.stop_of_the_others)

    def has_rulings_on_trial(self) -> bool:
        return self.formulation_only

    def _groups_of_sizes(self) -> list[str]:
        """Sizes are ranked on maps that all met: not the larger ones, if a right model gave up."""
        verdicts = self.verdicts
        is_uneven = self.formulation_only and "agree" in map(verdicts.get, self.reach.gave_up)
        return [group for group in self.tried if not (group == LARGER and is_uneven)]

    def where_sizes_are_from(self) -> str:
        """What is said under a table of the formulations' sizes, if there is one."""
        groups = self._groups_of_sizes()
        if self.by_size or not any(score.size or score.measures for score in self.totals.values()):
            return ""
        most = counted(max(self.journeys[group] for group in groups), "journey")
        said = f"each size is the most that the model needed, on cases of up to {most}"
        return (
            said if groups == self.tried else f"{said}, as some did not get through the larger maps"
        )

    def ranking(self) -> list[ranking.Entry]:
        verdicts, groups = self.verdicts, self._groups_of_sizes()
        entries = []
        for model, label in self.labels.items():
            size = largest(self.score(model, group).size for group in groups)
            entries.append(ranking.Entry(label, verdicts[label], self.totals[label].on_trial, size))
        return ranking.ranked(entries)

    def score(self, model: str, group: str) -> Score:
        return self.scores.get((model, group)) or Score()

    def is_spared(self, model: str, group: str) -> bool:
        return model in self.spared and int(group) >= int(self.spared[model])

    def rulings(self) -> dict[str, Rulings]:
        return {label: score.rulings for label, score in self.totals.items()}

    def rivals(self, group: str) -> list[Score]:
        """The scores on this group of the models that were always right; failing those, of all."""
        verdicts = self.verdicts
        right = [model for model, label in self.labels.items() if verdicts[label] == "agree"]
        return [self.score(model, group) for model in right or self.labels]

    def headline(self) -> str:
        return self.counts() + self.caveat()

    def caveat(self) -> str:
        if not self.formulation_only:
            how_far = self.reach.of_those_that_gave_up()
            return super().caveat() + "".join(f"; {clause}" for clause in how_far)
        has_rulings = any(rulings.is_on_trial for rulings in self.rulings().values())
        said = [*self.reach.of_those_that_gave_up(), *([ANSWERS_UNJUDGED] if has_rulings else [])]
        return "".join(f"; {clause}" for clause in said)

    def counts(self, aside: str = "") -> str:
        """The headline, without what it must add about formulations."""
        totals = self.totals.values()
        right = sum(score.verdict == "agree" for score in totals)
        cases = max(score.cases for score in totals)
        unfinished = self.stop_of_the_others.unfinished
        short = f" ({unfinished})" if unfinished else ""
        if self.broken:
            short += f"; {len(self.broken):,} could not be loaded"
        if self.formulation_only:
            passed = sum(verdict == "agree" for verdict in self.verdicts.values())
            who = f"{passed} of {counted(len(totals), 'model')}"
            where = f"{counted(cases, 'case')} of {self.reach.up_to()}"
            return f"{self.verdict}: no fault was found in {who}, on {where}{aside}{short}"
        where = "the one case" if cases == 1 else f"all {cases:,} cases"
        who = f"{right} of {counted(len(totals), 'model')}"
        verb = "was" if 1 in (right, len(totals)) else "were"
        return f"{self.verdict}: {who} {verb} right on {where}{short}{aside}"

    def table(self) -> list[Sequence[str]]:
        """How many cases of each group each model had right; by size, its time on one."""

        def cell(model: str, group: str) -> str:
            score = self.score(model, group)
            if not score.cases:
                return "spared" if self.is_spared(model, group) else "-"
            right = f"{score.on_trial['right']}/{score.cases}"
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
            rows += [[Styled(label, self.verdicts[label])], *self.detail_rows(model)]
        yield from (figures(rows), "", figures(scoreboard(self.totals)), "")
        if self.formulation_only:
            yield from (*self.on_formulations(), "")
        yield from (*(f"{model}: {versions}" for model, versions in self.versions.items()), "")

    def parts(self) -> Iterator[Part]:
        origin = [said] if (said := self.where_sizes_are_from()) else []
        if self.formulation_only:
            yield ranking.as_text(ranking.rows(self.ranking()))
            yield from (*origin, "")
            yield from self._failures()
        if self.tried:
            if self.formulation_only:
                yield f"{self.grid_title.lower()}:"
            yield from (figures(self.table()), "")
        if self.by_size or not self.formulation_only:
            yield from sizes.parts(self.size_rows())
        if not self.formulation_only:
            if sentences := [*origin, *self.on_formulations()]:
                yield from (*sentences, "")
            yield from self._failures()
        yield from (*self.caveats(), f"the largest case had {counted(self.largest, 'journey')}")
        seed = "" if self.seed is None else f", with seed {self.seed}"
        yield self.counts(seed) + self.caveat()

    @property
    def grid_title(self) -> str:
        if self.by_size:
            return "Time a case, by number of journeys"
        return "Ruled right, by group" if self.formulation_only else "Answers right, by group"

    def _failures(self) -> Iterator[str]:
        yield from self.errors()
        for found in self.counterexamples:
            yield from (found.detail, *(f"  hint: {hint}" for hint in found.hints))
            if found.flaky:
                yield "  flaky: it did not fail twice in the same way"
            yield f"  on {found.size}: {found.path or 'not saved'}"
        if self.counterexamples or self.broken:
            yield ""

    def errors(self) -> list[str]:
        """A sentence for each model that cannot be loaded."""
        return [
            f"{self.labels[key]}{' is inconclusive' * (self._verdict_of(key) != 'disagree')}: "
            + error.removeprefix(f"{source_file(key)}: ")
            for key, error in self.broken.items()
        ]

    def findings(self) -> list[str]:
        details = ("; hint: ".join([one.detail, *one.hints]) for one in self.counterexamples)
        rulings = () if self.formulation_only else self.on_formulations()
        return [*rulings, *self.errors(), *details, *self.caveats()]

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
        rivals = {group: self.rivals(group) for group in self._groups_of_rows()}
        return [
            {
                "model": model,
                "label": label,
                "group": group,
                **self.score(model, group).to_json(rivals[group]),
                "spared": self.is_spared(model, group),
                "error": self.broken.get(model),
            }
            for model, label in self.labels.items()
            for group in rivals
        ]

    def _groups_of_rows(self) -> Sequence[str]:
        """A model that cannot be loaded has a row even if no case was tried."""
        if self.broken and not self.tried:
            return self.groups[:1] or [""]
        return self.tried

    def to_json(self) -> dict[str, Any]:
        rulings = {key: self.totals[label].rulings for key, label in self.labels.items()}
        return {
            **super().to_json(),
            "verdicts": self.verdicts,
            "seed": self.seed,
            "rows": self.rows,
            "formulations": {key: one.to_json() for key, one in rulings.items() if one},
            "largest": self.largest,
            "untried": self.untried,
            "notes": self.notes,
            "versions": dict(self.versions),
            "counterexamples": [found.to_json() for found in self.counterexamples],
        }

    def _all_spared(self, group: str) -> bool:
        return all(self.is_spared(model, group) for model in self.labels)
