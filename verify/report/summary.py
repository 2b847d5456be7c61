"""What a run of the suite checked and found."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from solver.problem import Case
from solver.text import counted
from verify.judge.case_rules import CaseReport, Reason, Stop, Verdict
from verify.judge.search_rules import Tally, is_set_aside
from verify.maps.ladder import LARGER
from verify.report.counterexample import Counterexample
from verify.report.reach import Reach
from verify.report.rulings import Rulings
from verify.report.shown import Shown
from verify.report.tables import Part, figures


@dataclass(repr=False)
class Summary(Shown):
    """What a run of the suite checked, and what it found."""

    noun = "map"

    seed: int
    passing: str
    """What a pass means for what was on trial, in a few words."""
    counterexamples: Sequence[Counterexample]
    """The failure, if any; a program that is both slow and wrong has two."""
    notes: Sequence[str]
    families: Counter[str] = field(default_factory=Counter)
    """Maps checked, by family. A failing map counts."""
    nonzero: int = 0
    proved: int = 0
    """The maps that passed: every answer on them was proved right."""
    also_by: Counter[str] = field(default_factory=Counter)
    """The maps that passed a check which only some maps get, by its name."""
    declined: int = 0
    """Maps on which all that was wrong is that a model raised `NoAnswer`."""
    reach: Reach = field(default_factory=Reach)
    formulations: dict[tuple[str, str], Rulings] = field(default_factory=dict)
    """By the model's key and label."""
    seconds: float = 0.0
    stop: Stop = field(default_factory=Stop)
    set_aside: int = 0
    """Maps that the judge holds against no model, though a formulation is undecided on them."""
    tally: Tally = field(default_factory=Tally)

    def count(self, family: str, case: Case, loss: int | None, report: CaseReport | None) -> None:
        """Add a map, with its proved loss if it passed."""
        self.reach.count(case)
        self.families[family] += 1
        self.nonzero += bool(loss)
        self.proved += loss is not None
        if not report:
            self.tally.count_map(has_passed=loss is not None)
            return
        self.tally.count(report, is_larger=family == LARGER)
        self.set_aside += loss is None and is_set_aside(report, is_larger=family == LARGER)
        if family == LARGER:
            self.reach.climbers = list(map(report.label, report.results))
        for model in (model for model, result in report.results.items() if result.review):
            key = model, report.label(model)
            self.formulations.setdefault(key, Rulings()).count(report, model)

    def rulings(self) -> dict[str, Rulings]:
        return {label: rulings for (_, label), rulings in self.formulations.items()}

    @property
    def untried(self) -> Sequence[str]:
        """The families that the run ended too soon for."""
        return self.stop.untried

    @property
    def maps(self) -> int:
        return self.families.total()

    @property
    def largest(self) -> int:
        """The most journeys in any map that was checked."""
        return self.reach.largest

    @property
    def counterexample(self) -> Counterexample | None:
        return self.counterexamples[-1] if self.counterexamples else None

    @property
    def verdict(self) -> Verdict:
        return self.tally.verdict((found.verdict for found in self.counterexamples), self.stop)

    def headline(self) -> str:
        return f"{self.verdict}: {'; '.join(self._coverage())}{self.caveat()}"

    def findings(self) -> list[str]:
        said = *self.on_formulations(), *self.notes, self.reach.of_each()
        return [*filter(None, said), *map(repr, self.counterexamples)]

    def parts(self) -> Iterator[Part]:
        if self.maps and not self.counterexamples:
            yield from (figures(self.table()), "")
        yield from self.on_formulations()
        yield from self._coverage()
        if self.stop.reason is Reason.TIME:
            yield f"{self.stop.detail}; --time or --maps sets another"
        for found in self.counterexamples:
            is_last = found is self.counterexample
            yield from found.conclusion(is_last=is_last, is_in_doubt=self.is_in_doubt())
        if self.counterexamples:
            return
        if self.untried:
            yield f"not tried: {', '.join(self.untried)}"
        if self.verdict != "agree":
            lack = self.stop.unfinished or "no map showed every formulation right"
            yield f"inconclusive: {lack}, with no failure so far{self.caveat()}"
        else:
            yield f"agree: {self._what_passed()}{self.caveat()}"

    def _what_passed(self) -> str:
        """What was shown, and on maps of up to how many journeys."""
        of_each = self.reach.of_each()
        where = f"; {of_each}" if of_each else f" on maps of {self.reach.up_to()}"
        if self.has_rulings_on_trial():
            return f"no fault was found{where}"
        if of_each:
            return f"no answer was wrong{where}"
        if self.caveat():
            return f"no plan was wrong{where}"
        tried = " that was tried" if self.untried else ""
        return f"{self.passing} on every map{tried}, of {self.reach.up_to()}"

    def _coverage(self) -> Iterator[str]:
        of_those = [f"{self.nonzero:,} with a non-zero loss"]
        of_those += (f"{maps:,} also by {name}" for name, maps in self.also_by.items())
        counts = [f"{self.proved:,} passed ({', '.join(of_those)})"]
        if self.declined:
            counts.append(f"{self.declined:,} declined")
        if self.set_aside:
            counts.append(f"{self.set_aside:,} passed over as undecided")
        checked = f"{counted(self.maps, 'map')} checked in {self.seconds:.1f} s"
        yield f"{checked} with seed {self.seed}: {', '.join(counts)}"
        if not self.counterexamples:  # A failing run may have larger maps that were not counted.
            yield f"the largest map had {counted(self.largest, 'journey')}"

    def table(self) -> list[Sequence[str]]:
        return [("family", "maps"), *((name, f"{n:,}") for name, n in self.families.items())]

    def to_json(self) -> dict[str, Any]:
        return {
            **super().to_json(),
            "seed": self.seed,
            "maps": self.maps,
            "nonzero": self.nonzero,
            "proved": self.proved,
            "declined": self.declined,
            "largest": self.largest,
            "families": dict(self.families),
            "formulations": {key: one.to_json() for (key, _), one in self.formulations.items()},
            "untried": list(self.untried),
            "seconds": round(self.seconds, 3),
            "counterexample": self.counterexample and self.counterexample.to_json(),
            "counterexamples": [found.to_json() for found in self.counterexamples],
            "notes": self.notes,
        }
