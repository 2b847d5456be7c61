"""A table: its first rows, to settle the layout on, and the rest as a stream of blocks."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import compress, zip_longest
from typing import NamedTuple

from solver.text import InputError, Notify, ignore

_MOST_HELD = 1_000_000


class Stored(str):
    """A number from a workbook or Parquet, in plain notation: unlike text, it cannot be misread."""


class Cell(NamedTuple):
    text: str
    line: int
    column: int


@dataclass(frozen=True)
class Row:
    """A row's cells, trimmed, and without the empty ones at its end."""

    line: int
    cells: Sequence[str]

    @staticmethod
    def of(line: int, cells: Iterable[str]) -> "Row":
        trimmed = list(map(trim, cells))
        while trimmed and not trimmed[-1]:
            trimmed.pop()
        return Row(line, trimmed)

    def __getitem__(self, column: int) -> str:
        """The cell, or nothing where the row stops short of it."""
        return self.cells[column] if 0 <= column < len(self.cells) else ""

    def cell(self, column: int) -> Cell:
        return Cell(self[column], self.line, column)


@dataclass(frozen=True)
class Block:
    """A run of rows, column by column and untrimmed, so that they are quick to add up."""

    lines: Sequence[int]
    columns: Sequence[Sequence[str]]
    _different: dict[int, set[str]] = field(default_factory=dict)

    @staticmethod
    def of(lines: Sequence[int], rows: Iterable[Sequence[str]]) -> "Block":
        return Block(lines, list(zip_longest(*rows, fillvalue="")))

    def __getitem__(self, column: int) -> Sequence[str]:
        return self.columns[column] if 0 <= column < len(self.columns) else [""] * len(self.lines)

    def different(self, column: int) -> set[str]:
        """A column's different cells. Several steps ask, and it is worked out once."""
        if column not in self._different:
            self._different[column] = set(self[column])
        return self._different[column]

    def only(self, keep: Sequence[bool]) -> "Block":
        return Block([*compress(self.lines, keep)], [[*compress(c, keep)] for c in self.columns])

    def rows(self) -> Iterator[Row]:
        """Those that are not blank."""
        rows = map(Row.of, self.lines, zip(*self.columns, strict=True))
        return (row for row in rows if row.cells)


@dataclass
class Table:
    name: str
    rest: Iterator[Block]
    """What has not been read into `rows`. It can be gone through once."""
    delimiter: str = ","
    rows: list[Row] = field(default_factory=list)
    merged: Sequence[tuple[int, int]] = ()
    """The line and column of each cell that is merged with the one above, and repeats it."""
    sheet: str = ""
    """Which of its file's sheets or tables it is, if there are several."""
    notify: Notify = ignore
    sheets: Sequence[str] = ()
    """All the sheets of its workbook."""

    def note(self, text: str) -> None:
        self.notify(f"{self.name}: {text}")

    def error(self, cause: str, at: Row | Cell | None = None) -> InputError:
        return InputError(f"{self.place(at) if at else self.name}: {cause}")

    def read(self, rows: float) -> bool:
        """Read on until there are this many rows, and say whether there are."""
        while len(self.rows) < rows and (block := next(self.rest, None)):
            self.rows += block.rows()
        return len(self.rows) >= rows

    def whole(self) -> "Table":
        """With every row read, as a matrix or a list of stations must be."""
        if self.read(_MOST_HELD):
            raise InputError(f"{self.name}: only a list may have {_MOST_HELD:,} rows or more")
        return self

    def blocks(self, after: Row | None) -> Iterator[Block]:
        """Every row below this one."""
        rows = [row for row in self.rows if not after or row.line > after.line]
        yield Block.of([row.line for row in rows], (row.cells for row in rows))
        yield from self.rest

    def refuse_merged(self, column: int, header: Row | None) -> None:
        """A count that is merged over several rows may be each one's, or theirs together."""
        below = header.line + 1 if header else 0
        if lines := [line for line, at in self.merged if at == column and line > below]:
            cause = "the count is merged with the cell above; give each row its own"
            raise self.error(cause, Cell("", lines[0], column))

    def place(self, at: Row | Cell) -> str:
        column = f": column {at.column + 1}" if isinstance(at, Cell) else ""
        return f"{self.name}:{at.line}{column}"


def trim(cell: str) -> str:
    return cell if isinstance(cell, Stored) else cell.strip()
