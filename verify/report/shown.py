"""How a result shows itself at a Python prompt and in a notebook."""

from collections.abc import Sequence

_MOST_FINDINGS = 10


class Printed:
    """A result that prints as a few lines, and as a table in a notebook."""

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
