"""An input on which something fails, with the evidence."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from solver.contest import FARES_SUFFIX, MODULUS, answer, format_answers, format_cases
from solver.problem import Case
from solver.saved_fares import format_fares
from solver.text import counted
from verify.judge.answer_data import Failed, FailureKind
from verify.judge.case_rules import CaseReport, Stop, Verdict, overall, run_verdict
from verify.judge.review_data import NUMERICAL
from verify.judge.wording import of_sound_formulations
from verify.report.comparison import case_json
from verify.report.rulings import ANSWERS_UNJUDGED
from verify.report.shown import Shown

_MOST_LINES = 30


@dataclass(frozen=True)
class Fault:
    """Who is at fault, how and why, and at what place: what shrinking must keep."""

    who: str
    status: str
    cause: str | None
    failed: Failed | None
    is_glaring: bool = False
    """Whether the formulation's numbers lose a glaring rival."""

    @property
    def is_refusal(self) -> bool:
        return self.failed is not None and self.failed.kind is FailureKind.DECLINED

    @property
    def is_past_a_limit(self) -> bool:
        limits = FailureKind.TIMED_OUT, FailureKind.OUT_OF_MEMORY
        return self.failed is not None and self.failed.kind in limits


@dataclass(frozen=True, repr=False)
class Counterexample:
    reports: Sequence[CaseReport]
    """One for each case: whatever keeps state may need several to fail."""
    path: Path | None = None
    """The saved `.in` file. The `.ans` is beside it."""
    flaky: bool = False
    shrunk: bool = False
    hints: Sequence[str] = ()
    """What the fault is likely to be."""
    earlier: Mapping[str, Sequence[Case]] = field(default_factory=dict)
    """What each model at fault had already been run on, in the same process."""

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
        """Disagree or inconclusive for the models; WA, RE, TLE or MLE for a program."""
        return self.verdict

    @property
    def is_refusal(self) -> bool:
        """Whether all that is wrong is that models declined the case."""
        return all(fault.is_refusal for fault in self.identity)

    @property
    def is_undecided(self) -> bool:
        """Whether all that is wrong is that a formulation which is on trial was not decided."""
        return {fault.status for fault in self.identity} == {"undecided"}

    @property
    def shows_no_fault(self) -> bool:
        """Whether nothing was shown to be wrong, though the case did not pass."""
        return self.is_refusal or self.is_undecided

    @property
    def is_glaring(self) -> bool:
        return any(fault.is_glaring for fault in self.identity)

    @property
    def is_worth_shrinking(self) -> bool:
        return self.is_glaring or not self.shows_no_fault

    @property
    def is_only_an_answer(self) -> bool:
        """Whether all that is wrong is what solvers made of formulations with no known fault."""
        report = self.report
        return {report.is_only_its_answer(model) for model in report.at_fault()} == {True}

    @property
    def is_numerical(self) -> bool:
        """Whether all that is wrong is shown to be the doubles' fault, or a solver's."""
        return all(fault.cause in NUMERICAL for fault in self.identity)

    @property
    def suspects(self) -> Sequence[Case]:
        """The cases that might fail alone."""
        return [self.report.case]

    @property
    def cause(self) -> str | None:
        """Whose fault it is, where that was shown."""
        report = self.report
        judged = (model for model in report.at_fault() if not report.is_undecided(model))
        causes = [cause for model in judged if (cause := report.results[model].cause)]
        return min(causes, key=lambda cause: cause != "formulation", default=None)

    @property
    def detail(self) -> str:
        return "; ".join(self.report.findings())

    @property
    def answers(self) -> list[str] | None:
        """The proved answers, as an answer file gives them, if they could be proved."""
        answers = [answer(r.case, r.proved_loss) for r in self.reports if r.proved_loss is not None]
        return answers if len(answers) == len(self.reports) else None

    @property
    def identity(self) -> set[Fault]:
        """What tells this failure from another."""
        report, faults = self.report, set()
        for model in report.at_fault():
            result = report.results[model]
            is_glaring = bool(result.glaring)
            if result.formulation == "wrong":  # What a solver then makes of it is luck.
                faults.add(Fault(model, "wrong", result.cause, None))
            elif report.is_undecided(model):
                faults.add(Fault(model, "undecided", None, None, is_glaring))
            elif result.formulation_only:
                faults.add(Fault(model, "refuted", None, None))
            else:
                status = report.status(model)
                faults.add(Fault(model, status, result.cause, result.failed, is_glaring))
        # A refusal beside a fault is no part of it, and `brute` joins in only on some maps.
        faults = {one for one in faults if one.status != "undecided"} or faults
        faults = {one for one in faults if not one.is_refusal} or faults
        return {one for one in faults if report.names.get(one.who) != "brute"} or faults

    def fails_alike(self, other: "Counterexample | None") -> bool:
        return other is not None and self.identity == other.identity

    def has_repeated(self) -> bool:
        """Whether it has been seen twice already."""
        return False

    def repeats_as(self, other: "Counterexample") -> bool:
        """Whether a rerun of the same cases shows the failure to be steady.

        A cause or a ruling that the exact check did not reach, on either run, is no difference.
        Nor is which of time and memory ran out first.
        """
        unchecked = self.report.unchecked() | other.report.unchecked()

        def steady_part(fault: Fault) -> object:
            if fault.who in unchecked:
                return fault.who
            return (fault.who, "past a limit") if fault.is_past_a_limit else fault

        return set(map(steady_part, self.identity)) == set(map(steady_part, other.identity))

    def by_place(self) -> dict[int, "Counterexample"]:
        """Each case that fails by its place, as a failure of its own."""
        failing = {at: one for at, one in enumerate(self.reports) if one.verdict != "agree"}
        return {at: replace(self, reports=[replace(one, number=1)]) for at, one in failing.items()}

    def of(self, model: str) -> "Counterexample":
        return Counterexample([self.report.of(model)], earlier={model: self.earlier[model]})

    def files(self) -> dict[str, str]:
        """What is saved of it, by suffix. The input comes last."""
        texts = {".ans": format_answers(self.answers)} if self.answers else {}
        for result in self.report.results.values():
            texts = {**(result.diagnosis.files if result.diagnosis else {}), **texts}
        if any(case.fares for case in self.cases):
            texts[FARES_SUFFIX] = format_fares(self.cases)
        return {**texts, ".in": format_cases(self.cases)}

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

    def __repr__(self) -> str:
        hints = "".join(f"hint: {hint}\n" for hint in self.hints)
        return f"{self.kind}: {self.detail}\n{hints}{format_cases(self.cases)}".rstrip()

    def shown_input(self) -> tuple[str, Sequence[str]]:
        """A title, and the lines of input that are worth reading, if any are."""
        whole = format_cases(self.cases).splitlines()
        return "input", whole if len(self.cases) == 1 or len(whole) <= _MOST_LINES else ()

    def parts(self) -> Iterator[str]:
        """What is printed as soon as it is found, and again once it is shrunk."""
        report, case = self.report, self.report.case
        stage = "Declined on" if self.is_refusal else "Failed on"
        if self.is_undecided:
            stage = "Undecided on"
        yield f"{'Shrunk to' if self.shrunk else stage} {self.size}. {self.kind}: {self.detail}"
        yield from _block(*self.shown_input())
        if report.results:
            yield "  losses:"
        for model, result in report.results.items():
            loss = "none" if result.loss is None else case.money(result.loss)
            yield f"    {report.label(model)}: {loss} ({report.status(model)})"
        if report.proved_loss is None:
            yield from _block("proved answer", ["none"])
        elif len(self.cases) == 1 or self.kind == "WA":
            printed = answer(case, report.proved_loss)
            yield from _block("proved answer", [f"Case #{report.number}: {printed}"])
            if printed != case.money(report.proved_loss):
                yield f"    (the exact loss, {report.proved_loss}, modulo {MODULUS})"
        if self.path:
            beside = ", ".join(suffix for suffix in self.files() if suffix != ".in")
            yield f"  saved:  {self.path} and {beside}" if beside else f"  saved:  {self.path}"

    def passing_over(self, number: int) -> str:
        """What is said as soon as a search goes on past it, on the map with this number."""
        saved = f", saved as {self.path}" if self.path else ""
        return f"going on past {self._what} on map {number:,}{saved}"

    @property
    def _what(self) -> str:
        return f"a {self.cause} failure" if self.cause else "a missing answer"

    def conclusion(self, *, is_last: bool = True, is_in_doubt: bool = False) -> Iterator[str]:
        """What is printed when the run is over. It `is_in_doubt` if any rival was glaring."""
        yield from (f"hint: {hint}" for hint in self.hints)
        place = self.path or "the input above, which was not saved"
        if self.is_refusal:
            yield f"{self.verdict}: nothing failed, but a model declined cases such as {place}"
        elif self.is_undecided and self.is_glaring:
            yield f"{self.verdict}: a formulation may be wrong, by what its numbers lose on {place}"
        elif self.is_undecided:
            yield f"{self.verdict}: nothing failed, but a formulation is undecided on {place}"
        elif self.report.results and not is_last:
            yield f"{self.verdict}: the run went on past {self._what} on {place}"
        elif self.flaky:
            yield f"flaky: it did not fail twice in the same way ({self.kind}) on {place}"
        elif self.is_only_an_answer:
            results = [self.report.results[model] for model in self.report.at_fault()]
            blame = of_sound_formulations(results, is_in_doubt=is_in_doubt)
            yield f"{self.verdict}: {blame}; the simplest failure found is {place}"
        else:
            kind = "" if self.kind == self.verdict else f" ({self.kind})"
            yield f"{self.verdict}: the simplest failure found{kind} is {place}"


@dataclass
class Shrinking(Shown):
    """What came of shrinking a file."""

    counterexample: Counterexample | None
    stop: Stop
    formulation_only: bool = False

    @property
    def verdict(self) -> Verdict:
        found = self.counterexample
        return run_verdict([found.verdict if found else "agree"], self.stop)

    def has_rulings_on_trial(self) -> bool:
        return self.formulation_only

    def to_json(self) -> dict[str, Any]:
        found = self.counterexample and self.counterexample.to_json()
        return {**super().to_json(), "counterexample": found}

    def parts(self) -> Iterator[str]:
        if self.counterexample:
            yield from self.counterexample.conclusion()
        elif self.stop.unfinished:
            yield f"{self.verdict}: {self.stop.unfinished}, with no failure so far"
        else:
            unjudged = f"; {ANSWERS_UNJUDGED}" if self.formulation_only else ""
            yield f"agree: nothing fails, so nothing was shrunk{unjudged}"


def _block(title: str, lines: Sequence[str]) -> Iterator[str]:
    if lines:
        yield f"  {title}:"
    yield from (f"    {line}" for line in lines[:_MOST_LINES])
    if len(lines) > _MOST_LINES:
        yield f"    ... and {len(lines) - _MOST_LINES:,} more lines"
