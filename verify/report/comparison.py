"""The models side by side, case by case."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from solver.fares import money, percent
from solver.text import counted
from verify.judge import wording
from verify.judge.case_rules import CaseReport, Stop, Verdict, run_verdict
from verify.judge.result_data import Result
from verify.report import comparison_table, ranking, sizes
from verify.report.rulings import Rulings, advice
from verify.report.score import Score, scoreboard
from verify.report.shown import Shown
from verify.report.tables import Part, figures


@dataclass(frozen=True, repr=False)
class Comparison(Shown):
    """A report for each case, in order."""

    cases: Sequence[CaseReport]
    only: int | None = None
    """The case's number, if one was picked out of its file."""
    stop: Stop = field(default_factory=Stop)
    notes: Sequence[str] = ()
    running: Sequence[str] = ()
    """What had not finished, if it was interrupted."""
    hints: Sequence[str] = ()
    """What to change, if a program that fails is only being run wrongly."""

    @property
    def verdict(self) -> Verdict:
        return run_verdict((report.verdict for report in self.cases), self.stop)

    def headline(self, *, grouped: bool = False) -> str:
        """The verdict in a sentence, with the loss if there is one case and it is proved."""
        return self.counts(grouped) + self.caveat()

    def counts(self, grouped: bool) -> str:
        """The headline, without what it must add about formulations."""
        agreed = sum(report.verdict == "agree" for report in self.cases)
        proved = sum(report.proved for report in self.cases)
        total = len(self.cases)
        if not total:
            return f"{self.verdict}: no case was finished"
        first = self.cases[0]
        if total == 1 and first.proved_loss is not None:
            loss, honest = (first.case.money(n, grouped) for n in (_loss(first), first.case.honest))
            return f"{self.verdict}: the proved loss is {loss}, of an honest revenue of {honest}"
        counts = f"{self.verdict}: {agreed} of {total} cases agree, {proved} of {total} proved"
        if all(r.case.title and not r.file and r.proved for r in self.cases):  # Parts of one table.
            return f"{counts}; the loss is {money(*self._total(_loss), grouped)} in all"
        return counts

    def _total(self, amount: Callable[[CaseReport], int]) -> tuple[int, int]:
        """A sum over cases whose money may have different decimal places, and its own places."""
        places = max(report.case.decimals for report in self.cases)
        return sum(amount(r) * 10 ** (places - r.case.decimals) for r in self.cases), places

    def lead(self, *, grouped: bool = False) -> list[str]:
        """For a real line, the figure to quote, and what must be said beside it."""
        reports = self.cases
        lines = [report.case.real_line for report in reports if report.proved and not report.file]
        facts = [line for line in lines if line]
        if not reports or len(facts) < len(reports) or self.stop.unfinished:
            return []
        lost, paid = self._total(_loss), self._total(lambda report: report.case.honest)
        loss, honest = money(*lost, grouped), money(*paid, grouped)
        unit = facts[0].currency and f" {facts[0].currency}"
        share = percent(lost[0] / paid[0]) if paid[0] else "none"
        part = f"{len(reports)} cases" if len(reports) > 1 else reports[0].case.title
        lead = [
            f"the proved loss is {loss}{unit}, or {share} of the honest revenue of {honest}{unit}, "
            f"for {facts[0].rows}{part and f' ({part})'}. Real riders could save at most that, "
            "as it puts them all on one train" + (" in each case." if len(reports) > 1 else ".")
        ]
        faults = [(r, model) for r in reports for model in r.at_fault()]
        if faults and all(report.is_past_its_promise(model) for report, model in faults):
            lead.append(
                f"{self.verdict}: the greedy is beaten, on fares that it does not promise to solve."
            )
        else:
            agreed = sum(report.verdict == "agree" for report in reports)
            lead.append(f"{self.verdict}: {agreed} of {len(reports)} cases agree{self.caveat()}.")
        lead += dict.fromkeys(f"{line.same_station}." for line in facts)
        riders = sum(sum(report.case.entries.values()) for report in reports)
        return [*lead, f"the loss is for {counted(riders, 'rider')}, {facts[0].counting}."]

    def scores(self) -> dict[str, Score]:
        """Each model's score, by its label."""
        scores: dict[str, Score] = {}
        for report in self.cases:
            for model in report.results:
                if (label := report.label(model)) not in scores:
                    scores[label] = Score()
                scores[label].count(report, model)
        return scores

    def rulings(self) -> dict[str, Rulings]:
        if not any(result.review for report in self.cases for result in report.results.values()):
            return {}  # Which is far quicker than scoring a long file.
        return {label: score.rulings for label, score in self.scores().items()}

    def has_rulings_on_trial(self) -> bool:
        return any(one.formulation_only for report in self.cases for one in report.results.values())

    def table(self) -> list[Sequence[str]]:
        return self._scoreboard(self.scores())

    def _scoreboard(self, scores: Mapping[str, Score]) -> list[Sequence[str]]:
        return scoreboard(scores, self._verdicts(scores) if self.has_rulings_on_trial() else None)

    def _verdicts(self, scores: Mapping[str, Score]) -> dict[str, Verdict]:
        return {label: run_verdict(score.verdicts, self.stop) for label, score in scores.items()}

    def ranking(self) -> list[ranking.Entry]:
        scores = self.scores()
        verdicts = self._verdicts(scores)
        return ranking.ranked(
            ranking.Entry(label, verdicts[label], score.on_trial, score.size)
            for label, score in scores.items()
        )

    def findings(self) -> list[str]:
        return [f"case {r.name}: {finding}" for r in self.cases for finding in r.findings()]

    def _first_findings(self) -> list[str]:
        return [*super()._first_findings(), *self._on_rulings(), *self.notes, *self.hints]

    def _on_rulings(self) -> Iterator[str]:
        """Where answers were not judged, they are counted here."""
        if self.has_rulings_on_trial():
            return self.on_formulations()
        return advice(self.rulings(), self.noun)

    def _blame(self) -> str:
        """Whose fault it is, if all that fails is what solvers made of sound formulations."""
        failing = [(report, model) for report in self.cases for model in report.at_fault()]
        has_a_false_claim = any(c.verdict != "AC" for r in self.cases for c in r.claims.values())
        if has_a_false_claim or {r.is_only_its_answer(model) for r, model in failing} != {True}:
            return ""
        results = [report.results[model] for report, model in failing]
        return wording.of_sound_formulations(results, is_in_doubt=self.is_in_doubt())

    def to_json(self) -> dict[str, Any]:
        scores = self.scores().values() if self.rulings() else ()
        return {
            **super().to_json(),
            "formulations": {one.model: one.rulings.to_json() for one in scores if one.rulings},
            "cases": [case_json(report) for report in self.cases],
            "running": list(self.running),
            "notes": list(self.notes),
            "hints": list(self.hints),
        }

    def parts(self) -> Iterator[Part]:
        """One case leads with its loss, as a real line does. Several close with their count."""
        opening, closing = self.lead(), [self.headline()]
        if self.interrupted:
            running = "; ".join(self.running) or "nothing"
            closing = [f"{self.verdict}: interrupted; still running: {running}"]
        elif len(self.cases) == 1:
            opening, closing = opening or closing, []
        if opening:
            yield from (*opening, "")
        if self.cases:
            yield from (comparison_table.of(self.cases), "")
            if found := self.findings():
                yield from (*found, "")
            scores = self.scores()
            yield from sizes.parts(sizes.rows(scores))
            yield figures(self._scoreboard(scores))
            yield from self._on_rulings()
        yield from (f"hint: {hint}" for hint in self.hints)
        if not self.interrupted and (blame := self._blame()):
            yield f"hint: {wording.JUDGE_IT_ALONE}"
            closing = [f"{closing[0]}; {blame}" if closing else f"{self.verdict}: {blame}"]
        yield from closing


def _loss(report: CaseReport) -> int:
    return report.loss or 0


def _detail(result: Result) -> str:
    why = wording.why(result.diagnosis) if result.diagnosis else ""
    said = [result.error, result.fault, why, result.remark]
    undecided = result.review and result.review.undecided
    if undecided and undecided.words not in why:
        said.append(f"its formulation is undecided: {undecided.words}")
    clauses = "; ".join(filter(None, said)).split("; ")
    return "; ".join(dict.fromkeys(clauses))  # A cause and a remark may name the same cost.


def case_json(report: CaseReport) -> dict[str, Any]:
    def amount(value: int | None) -> str | None:
        return None if value is None else report.case.money(value)

    results = {
        model: {
            "label": report.label(model),
            "loss": amount(result.loss),
            "seconds": round(result.seconds, 6),
            "solver_seconds": result.solver_seconds and round(result.solver_seconds, 6),
            "status": report.status(model),
            "shortfall": amount(report.shortfall(model)),
            "detail": _detail(result),
            "cause": result.cause,
            "formulation": result.formulation,
            "why_undecided": result.why_undecided,
            "objective": result.objective,
            "effort": dict(result.effort),
        }
        for model, result in report.results.items()
    }
    return {
        "file": report.file or None,
        "case": report.number,
        "title": report.case.title or None,
        "verdict": report.verdict,
        "proved": report.proved,
        "honest": amount(report.case.honest),
        "loss": amount(report.loss),
        "results": results,
        **{name: {"verdict": c.verdict, "detail": c.detail} for name, c in report.claims.items()},
    }
