"""What a run of the suite checked and found."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from solver.problem import Case
from solver.text import counted
from verify.judge import CaseReport, Reason, Stop, Verdict, search_verdict
from verify.report.counterexample import Counterexample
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
    largest: int = 0
    """The most journeys in any map that was checked."""
    gave_up: dict[str, int] = field(default_factory=dict)
    """For each model that timed out or declined on a larger map, the journeys that it got to."""
    climbers: Sequence[str] = ()
    """The models that were still being given larger maps."""
    formulations: dict[tuple[str, str], Rulings] = field(default_factory=dict)
    """By the model's key and label."""
    seconds: float = 0.0
    stop: Stop = field(default_factory=Stop)
    set_aside: int = 0
    """Maps on which all that kept a formulation from being right is that rounding left it open."""

    def count(self, family: str, case: Case, loss: int | None) -> None:
        """Add a map, with its proved loss if it passed."""
        self.families[family] += 1
        self.largest = max(self.largest, len(case.journeys))
        self.nonzero += bool(loss)
        self.proved += loss is not None

    def count_report(self, report: CaseReport) -> None:
        for model, result in report.results.items():
            if result.review:
                rulings = self.formulations.setdefault((model, report.label(model)), Rulings())
                rulings.count(report, model)

    def rulings(self) -> dict[str, Rulings]:
        return {label: rulings for (_, label), rulings in self.formulations.items()}

    @property
    def untried(self) -> Sequence[str]:
        """The families that the run ended too soon for."""
        return self.stop.untried

    @property
    def brute(self) -> int:
        return self.also_by["brute"]

    @property
    def maps(self) -> int:
        return self.families.total()

    @property
    def counterexample(self) -> Counterexample | None:
        return self.counterexamples[-1] if self.counterexamples else None

    @property
    def verdict(self) -> Verdict:
        failures = [found.verdict for found in self.counterexamples]
        if self._never_right():
            failures.append("inconclusive")
        return search_verdict(self.maps - self.set_aside, self.proved, failures, self.stop)

    def _never_right(self) -> bool:
        """Whether some formulation is on trial by itself, and was right on no map."""
        return any(one.is_on_trial and not one.counts["right"] for one in self.rulings().values())

    def headline(self) -> str:
        return f"{self.verdict}: {'; '.join(self._coverage())}{self.caveat()}"

    def findings(self) -> list[str]:
        said = *self.on_formulations(), *self.notes, self._how_far()
        return [*filter(None, said), *map(repr, self.counterexamples)]

    def parts(self) -> Iterator[Part]:
        if self.maps and not self.counterexamples:
            yield from (figures(self.table()), "")
        yield from self.on_formulations()
        yield from self._coverage()
        if self.stop.reason is Reason.TIME:
            yield f"{self.stop.detail}; --time or --maps sets another"
        for found in self.counterexamples:
            yield from found.conclusion(is_last=found is self.counterexample)
        if self.counterexamples:
            return
        if self.untried:
            yield f"not tried: {', '.join(self.untried)}"
        if self.verdict != "agree":
            lack = self.stop.unfinished or "no map showed every formulation right"
            yield f"inconclusive: {lack}, with no failure so far{self.caveat()}"
        elif self.has_rulings_on_trial():
            how_far = self._how_far() and f"; {self._how_far()}"
            yield f"agree: no fault was found{how_far}{self.caveat()}"
        elif self.gave_up:
            yield f"agree: no answer was wrong; {self._how_far()}{self.caveat()}"
        elif self.caveat():
            yield f"agree: no plan was wrong{self.caveat()}"
        else:
            yield f"agree: {self.passing} on every map{' that was tried' if self.untried else ''}"

    def _coverage(self) -> Iterator[str]:
        of_those = [f"{self.nonzero:,} with a non-zero loss"]
        of_those += (f"{maps:,} also by {name}" for name, maps in self.also_by.items())
        counts = [f"{self.proved:,} passed ({', '.join(of_those)})"]
        if self.declined:
            counts.append(f"{self.declined:,} declined")
        if self.set_aside:
            counts.append(f"{self.set_aside:,} undecided by rounding")
        checked = f"{counted(self.maps, 'map')} checked in {self.seconds:.1f} s"
        yield f"{checked} with seed {self.seed}: {', '.join(counts)}"
        if not self.counterexamples:  # A failing run may have larger maps that were not counted.
            yield f"the largest map had {counted(self.largest, 'journey')}"

    def _how_far(self) -> str:
        """How far each model got, if any gave up on the larger maps; otherwise nothing."""
        sentences = []
        others = [label for label in self.climbers if label not in self.gave_up]
        if others and self.gave_up:
            sentences.append(_got_as_far(", ".join(others), self.largest))
        for label, journeys in self.gave_up.items():
            sentences.append(_got_as_far(label, journeys))
        return "; ".join(sentences)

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
            "interrupted": self.interrupted,
            "counterexample": self.counterexample and self.counterexample.to_json(),
            "counterexamples": [found.to_json() for found in self.counterexamples],
            "notes": self.notes,
        }


def _got_as_far(who: str, journeys: int) -> str:
    return f"{who} got as far as {counted(journeys, 'journey')}"
