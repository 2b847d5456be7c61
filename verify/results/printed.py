"""How a result shows itself at a Python prompt and in a notebook."""

from collections.abc import Sequence


class Printed:
    """A result that prints as a few lines, and as a table in a notebook."""

    def headline(self) -> str:
        raise NotImplementedError

    def table(self) -> list[Sequence[str]]:
        """The headings, and then the rows."""
        raise NotImplementedError

    def __repr__(self) -> str:
        headings, *rows = self.table()
        lines = (zip(headings[1:], row[1:], strict=True) for row in rows)
        cells = (", ".join(f"{heading} {cell}" for heading, cell in line) for line in lines)
        said = (f"  {row[0]}: {text}" for row, text in zip(rows, cells, strict=True))
        return "\n".join([self.headline(), *said])

    def _repr_html_(self) -> str:
        from html import escape

        def row(tag: str, cells: Sequence[str]) -> str:
            return f"<tr>{''.join(f'<{tag}>{escape(cell)}</{tag}>' for cell in cells)}</tr>"

        headings, *rows = self.table()
        body = row("th", headings) + "".join(row("td", cells) for cells in rows)
        return f"<table><caption>{escape(self.headline())}</caption>{body}</table>"
