"""Tables as text. Users' text is never read as markup, and a number is never cut or folded."""

import textwrap
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

from solver.text import printable

_GAP = "  "
_STYLES = {"agree": "32", "disagree": "1;31", "inconclusive": "33", "dim": "2"}


class Styled(str):
    """A cell with a colour: a verdict's, or 'dim'."""

    style: str

    def __new__(cls, text: str, style: str) -> "Styled":
        cell = super().__new__(cls, text)
        cell.style = style
        return cell


@dataclass(frozen=True)
class Table:
    """Headings, then rows. A row of one cell is a title for the rows below it."""

    rows: Sequence[Sequence[str]]
    numeric: Collection[int] = ()
    footer: bool = False
    """Whether the last row is a total."""

    @cached_property
    def widths(self) -> list[int]:
        columns = zip(*(row for row in self.rows if len(row) == len(self.rows[0])), strict=True)
        return [max(_width(printable(cell)) for cell in column) for column in columns]

    def width(self) -> int:
        return sum(self.widths) + len(_GAP) * (len(self.rows[0]) - 1)

    def lines(self, room: int | None = None, *, colour: bool = False) -> Iterator[str]:
        """A line that is longer than `room` goes on below, from the start of a word."""
        widths, rule = self.widths, "-" * self.width()
        for at, row in enumerate(self.rows):
            if at == 1 or (self.footer and at == len(self.rows) - 1):
                yield rule[:room]
            cells = list(map(printable, row))
            if len(row) == len(widths):
                cells = list(map(self._padded, range(len(row)), cells, widths))
            line = _GAP.join(cells).rstrip()
            if room and _width(line) > room:
                yield from wrapped(line, room)
            else:
                yield _GAP.join(map(_painted, row, cells)).rstrip() if colour else line

    def __str__(self) -> str:
        return "\n".join(self.lines())

    def _padded(self, column: int, text: str, width: int) -> str:
        padding = " " * (width - _width(text))
        return padding + text if column in self.numeric else text + padding


def figures(rows: Iterable[Sequence[str]]) -> Table:
    """A table of names on the left, and figures in every other column."""
    rows = list(rows)
    return Table(rows, range(1, len(rows[0])))


def wrapped(line: str, room: int) -> list[str]:
    options = {"break_long_words": False, "break_on_hyphens": False}
    return textwrap.wrap(line, room, subsequent_indent="    ", **options) or [""]  # type: ignore[arg-type]


def _painted(cell: str, text: str) -> str:
    return f"\x1b[{_STYLES[cell.style]}m{text}\x1b[0m" if isinstance(cell, Styled) else text


def _width(text: str) -> int:
    if text.isascii():
        return len(text)
    from rich.cells import cell_len

    return cell_len(text)
