"""What every job's result has, and how it shows itself at a Python prompt and in a notebook."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from verify.judge.case_rules import Stop, Verdict
from verify.report.rulings import Rulings, caveat, coverage, gaps, sentences
from verify.report.tables import Part

_MOST_FINDINGS = 10


class Shown:
    stop: Stop
    noun = "case"
    """What its cases are called."""

    @property
    def verdict(self) -> Verdict:
        raise NotImplementedError

    @property
    def interrupted(self) -> bool:
        return self.stop.interrupted

    def to_json(self) -> dict[str, Any]:
        """The fields that every result has."""
        stop = self.stop
        stopped = {"reason": stop.reason.value, "detail": stop.unfinished or stop.detail}
        return {
            "version": 1,
            "verdict": self.verdict,
            "stopped": stopped,
            "interrupted": self.interrupted,
            "formulation_only": self.has_rulings_on_trial(),
        }

    def rulings(self) -> Mapping[str, Rulings]:
        """On the models' formulations, by label."""
        return {}

    def has_rulings_on_trial(self) -> bool:
        """Whether formulations were judged by themselves, and their solvers' answers were not."""
        return any(rulings.is_on_trial for rulings in self.rulings().values())

    def is_in_doubt(self) -> bool:
        """Whether any formulation's numbers lose a glaring rival."""
        return any(rulings.glaring for rulings in self.rulings().values())

    def on_formulations(self) -> Iterator[str]:
        return sentences(self.rulings(), self.noun, passed=self.verdict == "agree")

    def caveat(self) -> str:
        """What a closing line must add, so that a pass means what a modeller takes it to mean."""
        rulings = self.rulings()
        if self.verdict != "agree":
            return gaps(rulings, self.noun)
        covered = coverage if self.has_rulings_on_trial() else gaps
        return covered(rulings, self.noun) + caveat(rulings)

    def parts(self) -> Iterator[Part]:
        """What its command prints."""
        raise NotImplementedError

    def headline(self) -> str:
        raise NotImplementedError

    def table(self) -> list[Sequence[str]]:
        """The headings, and then the rows."""
        raise NotImplementedError

    def findings(self) -> list[str]:
        """What is wrong, a sentence or a few lines at a time."""
        raise NotImplementedError

    def __repr__(self) -> str:
        headings, *rows = self.table()
        lines = (zip(headings[1:], row[1:], strict=True) for row in rows)
        cells = (", ".join(f"{heading} {cell}" for heading, cell in line if cell) for line in lines)
        said = (f"  {row[0]}: {text}" for row, text in zip(rows, cells, strict=True))
        return "\n".join([self.headline(), *said, *self._first_findings()])

    def _repr_html_(self) -> str:
        from html import escape

        def row(tag: str, cells: Sequence[str]) -> str:
            return f"<tr>{''.join(f'<{tag}>{escape(cell)}</{tag}>' for cell in cells)}</tr>"

        headings, *rows = self.table()
        body = row("th", headings) + "".join(row("td", cells) for cells in rows)
        findings = "".join(
            f'<p style="white-space: pre-wrap">{escape(finding)}</p>'
            for finding in self._first_findings()
        )
        return f"<table><caption>{escape(self.headline())}</caption>{body}</table>{findings}"

    def _first_findings(self) -> list[str]:
        findings = self.findings()
        if (more := len(findings) - _MOST_FINDINGS) > 0:
            return [*findings[:_MOST_FINDINGS], f"and {more:,} more"]
        return findings
