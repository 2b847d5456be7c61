"""What a run of the suite checked and found."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from solver.problem import Case
from solver.text import counted
from verify.judge import Stop, Verdict, search_verdict
from verify.report.comparison import stop_json
from verify.report.counterexample import Counterexample
from verify.report.shown import Printed


@dataclass(repr=False)
class Summary(Printed):
    """What a run of the suite checked, and what it found."""

    seed: int
    families: Counter[str] = field(default_factory=Counter)
    """Maps checked, by family. A failing map counts."""
    nonzero: int = 0
    proved: int = 0
    brute: int = 0
    declined: int = 0
    """Maps on which all that was wrong is that a model raised `NoAnswer`."""
    largest: int = 0
    """The most journeys in any map that was checked."""
    reached: dict[str, int] = field(default_factory=dict)
    """By label, the most journeys in any map that a model was right on."""
    gave_up: list[str] = field(default_factory=list)
    """The models that timed out or declined on a larger map."""
    retried: int = 0
    """Maps checked a second time, because their worker was lost."""
    seconds: float = 0.0
    counterexamples: Sequence[Counterexample] = ()
    """The failure, if any; a program that is both slow and wrong has two."""
    notes: list[str] = field(default_factory=list)
    stop: Stop = field(default_factory=Stop)

    def count(
        self, families: Sequence[str], cases: Sequence[Case], losses: Sequence[int | None]
    ) -> None:
        """Add the maps of one trial: those that passed with these losses, and one that failed."""
        for family, case in zip(families[: len(losses) + 1], cases, strict=False):
            self.families[family] += 1
            self.largest = max(self.largest, len(case.journeys))
        self.nonzero += sum(map(bool, losses))
        self.proved += len(losses)

    @property
    def untried(self) -> Sequence[str]:
        """The families that the run ended too soon for."""
        return self.stop.untried

    @property
    def interrupted(self) -> bool:
        return self.stop.interrupted

    @property
    def maps(self) -> int:
        return self.families.total()

    @property
    def counterexample(self) -> Counterexample | None:
        return self.counterexamples[-1] if self.counterexamples else None

    @property
    def verdict(self) -> Verdict:
        failures = (found.verdict for found in self.counterexamples)
        return search_verdict(self.maps, self.proved, failures, self.stop)

    def how_far(self) -> str:
        """How far each model got, if any gave up on the larger maps; otherwise nothing."""
        if not self.gave_up:
            return ""
        by_size: dict[int, list[str]] = {}
        for label, size in sorted(self.reached.items(), key=lambda pair: -pair[1]):
            by_size.setdefault(size, []).append(label)
        return "; ".join(
            f"{', '.join(labels)} got as far as {counted(size, 'journey')}"
            for size, labels in by_size.items()
        )

    def headline(self) -> str:
        declined = f", and {self.declined:,} declined" if self.declined else ""
        return (
            f"{self.verdict}: {counted(self.maps, 'map')} checked with seed {self.seed}, "
            f"the largest of {counted(self.largest, 'journey')}{declined}"
        )

    def findings(self) -> list[str]:
        return [*self.notes, *filter(None, [self.how_far()]), *map(repr, self.counterexamples)]

    def table(self) -> list[Sequence[str]]:
        return [("family", "maps"), *((name, f"{n:,}") for name, n in self.families.items())]

    def to_json(self) -> dict[str, Any]:
        return {
            "version": 1,
            "verdict": self.verdict,
            "seed": self.seed,
            "maps": self.maps,
            "nonzero": self.nonzero,
            "proved": self.proved,
            "declined": self.declined,
            "largest": self.largest,
            "families": dict(self.families),
            "untried": list(self.untried),
            "seconds": round(self.seconds, 3),
            "interrupted": self.interrupted,
            "stopped": stop_json(self.stop),
            "counterexample": self.counterexample and self.counterexample.to_json(),
            "counterexamples": [found.to_json() for found in self.counterexamples],
            "notes": self.notes,
        }
