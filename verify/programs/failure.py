"""What a program's run left behind, and an input on which it fails."""

from collections.abc import Sequence
from dataclasses import dataclass

from solver.contest import format_case
from solver.problem import Case
from verify.judge.answer_data import Failed
from verify.report.counterexample import Counterexample, Fault

SOURCE = "program"
"""What its claims are called in a report."""


@dataclass(frozen=True)
class Run:
    """One run of a program: what it wrote, and what went wrong, if it did not end well."""

    output: str
    errors: str
    mishap: Failed | None = None
    exception: Failed | None = None
    """What stderr shows to have killed a thread, in a program that still ended well."""
    files: Sequence[str] = ()
    """The other files that it made in its folder."""


@dataclass(frozen=True, repr=False, kw_only=True)
class ProgramFailure(Counterexample):
    """A run that fails. Its cases stand or fall together."""

    run: Run

    @property
    def kind(self) -> str:
        return self.report.claims[SOURCE].verdict

    @property
    def detail(self) -> str:
        return self.report.claims[SOURCE].detail

    @property
    def is_past_a_limit(self) -> bool:
        return self.kind in ("TLE", "MLE")

    def has_repeated(self) -> bool:
        return self.kind == "TLE"  # It would not have counted otherwise.

    @property
    def suspects(self) -> Sequence[Case]:
        if self.is_past_a_limit:  # A limit is passed by a whole run.
            return ()
        return self.cases if self.kind == "RE" else [self.report.case]

    @property
    def identity(self) -> set[Fault]:
        return {Fault(SOURCE, self.kind, None, self.run.mishap or self.run.exception)}

    def repeats_as(self, other: Counterexample) -> bool:
        """A wrong answer must also be the same each time."""
        return self.fails_alike(other) and (self.kind != "WA" or self.detail == other.detail)

    def by_place(self) -> dict[int, Counterexample]:
        return {min(super().by_place()): self}

    def files(self) -> dict[str, str]:
        texts = super().files()
        case = texts.pop(".in")
        return {**texts, ".out": self.run.output, ".err": self.run.errors, ".in": case}

    def shown_input(self) -> tuple[str, Sequence[str]]:
        """A whole run is too long to read until it is shrunk."""
        title, lines = super().shown_input()
        if lines and (self.shrunk or len(self.cases) == 1):
            return title, lines
        one_case = format_case(self.report.case).splitlines() if self.kind == "WA" else ()
        return f"case {self.report.number}", one_case
