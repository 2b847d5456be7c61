"""What a run of the suite checked and found."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from solver.text import counted
from verify.judge import Verdict, overall
from verify.results.counterexample import Counterexample
from verify.results.printed import Printed


@dataclass(repr=False)
class Summary(Printed):
    """What a run of the suite checked, and what it found."""

    seed: int
    families: Counter[str] = field(default_factory=Counter)
    """Maps checked, by family. A failing map counts."""
    untried: Sequence[str] = ()
    """The families that the run ended too soon for."""
    nonzero: int = 0
    proved: int = 0
    brute: int = 0
    retried: int = 0
    """Maps checked a second time, because their worker was lost."""
    seconds: float = 0.0
    counterexamples: Sequence[Counterexample] = ()
    """The failure, if any; a program that is both slow and wrong has two."""
    notes: list[str] = field(default_factory=list)
    cut_off: float | None = None
    """The time limit, if that ended the run short of its maps."""
    interrupted: bool = False
    unfinished: str = ""
    """Why the run fell short of what was asked, if it did."""

    @property
    def maps(self) -> int:
        return self.families.total()

    @property
    def counterexample(self) -> Counterexample | None:
        return self.counterexamples[-1] if self.counterexamples else None

    @property
    def verdict(self) -> Verdict:
        complete = self.maps and not (self.interrupted or self.unfinished)
        found = (counterexample.verdict for counterexample in self.counterexamples)
        return overall(["agree" if complete else "inconclusive", *found])

    def headline(self) -> str:
        found = "".join(f"\n{counterexample!r}" for counterexample in self.counterexamples)
        return f"{self.verdict}: {counted(self.maps, 'map')} checked with seed {self.seed}{found}"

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
            "families": dict(self.families),
            "untried": list(self.untried),
            "seconds": round(self.seconds, 3),
            "interrupted": self.interrupted,
            "counterexample": self.counterexample and self.counterexample.to_json(),
            "counterexamples": [found.to_json() for found in self.counterexamples],
            "notes": self.notes,
        }
