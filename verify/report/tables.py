"""Tables as text. Users' text is never read as markup, and a number is never cut or folded."""

import shlex
import textwrap
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

from solver.text import printable

_GAP = "  "
_INDENT, _NARROWEST_WORDS = 4, 24
_STYLES = {"agree": "32", "disagree": "1;31", "inconclusive": "33", "dim": "2"}


class Styled(str):
    """A cell with a colour: a verdict's, or 'dim'."""

    style: str

    def __new__(cls, text: str, style: str) -> "Styled":
        cell = super().__new__(cls, text)
        cell.style = style
        return cell


@dataclass(frozen=True)
class TextTable:
    """Headings, then rows. A row of one cell is a title for the rows below it."""

    rows: Sequence[Sequence[str]]
    numeric: Collection[int] = ()
    footer: bool = False
    """Whether the last row is a total."""
    keys: int = 1
    """How many columns at the left say what a row is about."""
    narrow: Callable[[], "TextTable"] | None = None
    """Its form for a terminal that it does not fit."""
    usual_room: int | None = None
    """The width that it keeps to where there is no terminal to fit."""

    @cached_property
    def widths(self) -> list[int]:
        columns = zip(*(row for row in self.rows if len(row) == len(self.rows[0])), strict=True)
        return [max(_width(printable(cell)) for cell in column) for column in columns]

    def lines(self, room: int | None = None, *, colour: bool = False) -> Iterator[str]:
        """Its lines. If it is wider than `room`, its columns are dealt into several tables."""
        room = room or self.usual_room
        if self.narrow and room and sum(self.widths) + len(_GAP) * (len(self.widths) - 1) > room:
            yield from self.narrow().lines(room, colour=colour)
            return
        for number, columns in enumerate(self._panels(room)):
            if number:
                yield ""
            yield from self._lines_of(columns, room, colour)

    def _panels(self, room: int | None) -> list[list[int]]:
        """The columns of each table, with the keys. A last column of words can wrap instead."""
        keys, last = list(range(self.keys)), len(self.widths) - 1
        panels = [keys.copy()]
        for column in range(self.keys, last + 1):
            used = sum(self.widths[earlier] + len(_GAP) for earlier in panels[-1])
            can_wrap = column == last and column not in self.numeric
            needed = min(self.widths[column], _NARROWEST_WORDS) if can_wrap else self.widths[column]
            if room and used + needed > room and panels[-1] != keys:
                panels.append(keys.copy())
            panels[-1].append(column)
        return panels

    def _lines_of(self, columns: Sequence[int], room: int | None, colour: bool) -> Iterator[str]:
        indent = sum(self.widths[column] + len(_GAP) for column in columns[:-1])
        rule = "-" * (indent + self.widths[columns[-1]])
        for at, row in enumerate(self.rows):
            if at == 1 or (self.footer and at == len(self.rows) - 1):
                yield rule[:room]
            is_title = len(row) != len(self.widths)
            cells = row if is_title else [row[column] for column in columns]
            texts = list(map(printable, cells))
            if not is_title:
                texts = list(map(self._padded, columns, texts))
            line = _GAP.join(texts).rstrip()
            if room and _width(line) > room:
                yield from wrapped(line, room, _INDENT if is_title else min(indent, room // 2))
            else:
                yield _GAP.join(map(_painted, cells, texts)).rstrip() if colour else line

    def _padded(self, column: int, text: str) -> str:
        padding = " " * (self.widths[column] - _width(text))
        return padding + text if column in self.numeric else text + padding


@dataclass(frozen=True)
class ShellCommand:
    """A command to copy. Where it does not fit, a backslash continues it between two words."""

    label: str
    words: Sequence[str]

    def lines(self, room: int | None = None, *, colour: bool = False) -> Iterator[str]:
        line = self.label
        for word in map(printable, map(shlex.quote, self.words)):
            if room and _width(f"{line} {word} \\") > room:
                yield f"{line} \\"
                line = " " * _INDENT + word
            else:
                line += f" {word}"
        yield line


Part = str | TextTable | ShellCommand
"""Of a result's text. A string is a sentence, and an empty one is a blank line."""


def lines_of(parts: Iterable[Part], room: int | None, *, colour: bool = False) -> Iterator[str]:
    for part in parts:
        if isinstance(part, str):
            yield from wrapped(printable(part), room)
        else:
            yield from part.lines(room, colour=colour)


def figures(rows: Iterable[Sequence[str]]) -> TextTable:
    """A table of names on the left, and figures in every other column."""
    rows = list(rows)
    return TextTable(rows, range(1, len(rows[0])))


def without_empty_columns(rows: Sequence[Sequence[str]]) -> list[Sequence[str]]:
    """The first row has the headings."""
    columns = [column for column in zip(*rows, strict=True) if len(rows) == 1 or any(column[1:])]
    return list(zip(*columns, strict=True))


def wrapped(line: str, room: int | None, indent: int = _INDENT) -> list[str]:
    """A line in pieces that fit, broken only at spaces."""
    if room is None or len(line) <= room:
        return [line]
    return textwrap.wrap(
        line, room, subsequent_indent=" " * indent, break_long_words=False, break_on_hyphens=False
    )


def _painted(cell: str, text: str) -> str:
    return f"\x1b[{_STYLES[cell.style]}m{text}\x1b[0m" if isinstance(cell, Styled) else text


def _width(text: str) -> int:
    if text.isascii():
        return len(text)
    from rich.cells import cell_len

    return cell_len(text)
