"""Tables for a terminal. Users' text is never read as markup, and a number is never cut."""

import io
from collections.abc import Iterable, Sequence

from rich.box import Box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from solver.text import printable

UNBOUNDED = 1_000_000

# A rule under the header and one over the footer, in ASCII so that any encoding can carry them.
_RULED = Box("    \n    \n -- \n    \n    \n -- \n    \n    \n", ascii=True)


def text(content: str, style: str = "") -> Text:
    return Text(printable(content), style)


def table(
    headings: Sequence[str],
    rows: Iterable[Sequence[str | Text]],
    numeric: Iterable[int] = (),
    footer: Sequence[str] = (),
) -> Table:
    grid = Table(box=_RULED, show_edge=False, pad_edge=False, show_footer=bool(footer))
    right = set(numeric)
    for at, heading in enumerate(headings):
        grid.add_column(
            text(heading),
            text(footer[at] if footer else ""),
            justify="right" if at in right else "left",
            overflow="fold",
        )
    for row in rows:
        grid.add_row(*(cell if isinstance(cell, Text) else text(cell) for cell in row))
    return grid


def plain(grid: Table) -> str:
    """The table as uncoloured text, as wide as it needs to be."""
    output = io.StringIO()
    Console(file=output, width=UNBOUNDED, force_terminal=False, force_jupyter=False).print(grid)
    return "\n".join(line.rstrip() for line in output.getvalue().splitlines())
