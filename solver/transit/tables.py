"""CSV, TSV and xlsx files as rows of trimmed text, each row with its place in the file."""

import csv
import io
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from solver.text import InputError, Source, decode, quoted, read_bytes, source_name
from solver.transit.workbook import Stored, Workbook

Note = Callable[[str], None]
"""Hears of each choice that a reader made on the user's behalf."""

_DELIMITERS = ",;\t|"
_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


@dataclass(frozen=True)
class Row:
    line: int
    cells: Sequence[str]

    def __getitem__(self, column: int) -> str:
        """The cell, or nothing where the row stops short of it."""
        return self.cells[column] if 0 <= column < len(self.cells) else ""


@dataclass(frozen=True)
class Table:
    """The rows that are not blank, without their empty trailing cells."""

    name: str
    rows: Sequence[Row]
    delimiter: str = ","

    def place(self, row: Row, column: int | None = None) -> str:
        return f"{self.name}:{row.line}" + ("" if column is None else f": column {column + 1}")


def read_table(
    source: Source,
    note: Note,
    encoding: str,
    sheet: str | None = None,
    fits: Callable[[Table], object] = bool,
) -> Table:
    """Of a workbook, the named sheet; or else the first that `fits`, or else the first."""
    data, name = read_bytes(source), source_name(source)
    if data.startswith(_ZIP):
        return _choose_sheet(data, name, sheet, fits, note)
    if data.startswith(_OLD_EXCEL):
        raise InputError(f"{name}: this workbook is .xls or has a password; save it as xlsx or CSV")
    if sheet is not None:
        raise InputError(f"{name}: there is no sheet {quoted(sheet)}: this is not a workbook")
    return parse_table(decode(data, name, encoding), name)


def parse_table(text: str, name: str) -> Table:
    if declared := re.match(r"sep=(.)(?=\n)", text, re.IGNORECASE):
        delimiter, text = declared[1], text[declared.end() :]
    else:
        delimiter = max(_DELIMITERS, key=lambda candidate: _clean_cells(text, candidate))
    # Padding before an opening quote would hide the quote from the csv module.
    padding = " " if delimiter == "\t" else " \t"
    text = re.sub(rf'(?m)(^|{re.escape(delimiter)})[{padding}\xa0]+(?=")', r"\1", text)
    lines = io.StringIO(text).readlines()
    reader = csv.reader(lines, delimiter=delimiter)
    rows, line = [], 1
    try:
        for cells in reader:
            # An open quote swallows the lines after it, and their riders with them.
            if any("\n" in cell for cell in cells) and _odd_quotes(
                lines[line - 1 : reader.line_num]
            ):
                raise csv.Error("a quote is opened and never closed")
            rows.append(_row(line, cells))
            line = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"{name}:{line}: {error}") from None
    return _table(name, rows, delimiter)


def _odd_quotes(lines: Sequence[str]) -> bool:
    return sum(line.count('"') for line in lines) % 2 == 1


def _clean_cells(text: str, delimiter: str) -> int:
    """How many cells near the top this delimiter leaves whole: a number, or free of delimiters."""
    lines = text[:50_000].split("\n")[:200]
    rows = (cells for line in lines for cells in csv.reader([line], delimiter=delimiter))
    cells = (cell.strip() for row in rows if len(row) > 1 for cell in row)
    return sum(bool(re.fullmatch(r"[^,;\t|]+|[^,;\t|\w]*\d[\d.,]*\d[^,;\t|\w]*", c)) for c in cells)


def _row(line: int, cells: Sequence[str]) -> Row:
    trimmed = [cell if isinstance(cell, Stored) else cell.strip() for cell in cells]
    while trimmed and not trimmed[-1]:
        trimmed.pop()
    return Row(line, trimmed)


def _table(name: str, rows: Sequence[Row], delimiter: str) -> Table:
    filled = [row for row in rows if row.cells]
    if not filled:
        raise InputError(f"{name}:1: the table is empty")
    return Table(name, filled, delimiter)


def _choose_sheet(
    data: bytes, name: str, wanted: str | None, fits: Callable[[Table], object], note: Note
) -> Table:
    book = Workbook(data, name)
    if wanted is None:
        titles = book.titles
    else:
        titles = [t for t in book.titles if t.strip().casefold() == wanted.strip().casefold()]
    if not titles:
        known = ", ".join(map(repr, book.titles))
        raise InputError(f"{name}: there is no sheet {quoted(wanted or '')}; it has {known}")
    first = None
    for title in titles:
        rows = [_row(line, cells) for line, cells in enumerate(book.cells(title), 1)]
        table = Table(f"{name}[{title}]", [row for row in rows if row.cells])
        if table.rows and fits(table):
            if len(titles) > 1:
                note(f"{name}: read the sheet {title!r}, of {', '.join(map(repr, titles))}")
            return table
        first = first or (table if table.rows else None)
    return first or _table(name, [], ",")
