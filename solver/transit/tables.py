"""CSV, TSV and xlsx files as rows of trimmed text, each row with its place in the file."""

import csv
import io
import re
import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from solver.text import InputError, Source, decode, quoted, read_bytes, source_name

Note = Callable[[str], None]
"""Hears of each choice that a reader made on the user's behalf."""

_DELIMITERS = ",;\t|"
_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


class Stored(str):
    """A workbook's number, in plain notation: unlike typed text, it cannot be misread."""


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


def read_table(source: Source, note: Note, encoding: str, sheet: str | None = None) -> Table:
    data, name = read_bytes(source), source_name(source)
    if data.startswith(_ZIP):
        return _read_workbook(data, name, sheet, note)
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
    reader = csv.reader(io.StringIO(text), delimiter=delimiter)
    rows, line = [], 1
    try:
        for cells in reader:
            # An open quote swallows the lines after it, and their riders with them.
            if any("\n" in cell for cell in cells) and _odd_quotes(text, line, reader.line_num):
                raise csv.Error("a quote is opened and never closed")
            rows.append(_row(line, cells))
            line = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"{name}:{line}: {error}") from None
    return _table(name, rows, delimiter)


def _odd_quotes(text: str, first: int, last: int) -> bool:
    return sum(line.count('"') for line in text.split("\n", last)[first - 1 : last]) % 2 == 1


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


def _read_workbook(data: bytes, name: str, sheet: str | None, note: Note) -> Table:
    try:
        titles, title, values = _sheet_values(data, name, sheet, computed=False)
        if any(str(value).startswith("=") for row in values for value in row):
            # A formula that was never computed stays as text, so it cannot pass for a blank.
            computed = _sheet_values(data, name, title, computed=True)[2]
            values = [
                [formula if value is None else value for value, formula in zip(*rows, strict=True)]
                for rows in zip(computed, values, strict=True)
            ]
    except InputError:
        raise
    except Exception as error:  # openpyxl passes on whatever its zip and XML readers raise.
        raise InputError(f"{name}: this is not a readable xlsx workbook: {error}") from None
    if sheet is None and len(titles) > 1:
        note(f"{name}: read the sheet {title!r}, of {', '.join(map(repr, titles))}")
    rows = [_row(line, list(map(_cell_text, row))) for line, row in enumerate(values, 1)]
    return _table(f"{name}[{title}]", rows, ",")


def _sheet_values(
    data: bytes, name: str, wanted: str | None, *, computed: bool
) -> tuple[list[str], str, Sequence[Sequence[Any]]]:
    """The sheets' titles, the chosen one's, and its cells. The default is the first in use."""
    import openpyxl

    with warnings.catch_warnings(action="ignore"):  # They are about styles and extensions.
        book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=computed)
        titles = [sheet.title for sheet in book.worksheets]
        for sheet in sorted(book.worksheets, key=lambda sheet: sheet.sheet_state != "visible"):
            if wanted is None or sheet.title.strip().casefold() == wanted.strip().casefold():
                sheet.reset_dimensions()  # Some writers state a wrong size.
                values = list(sheet.iter_rows(values_only=True))
                if wanted is not None or any(map(any, values)):
                    return titles, sheet.title, values
    if wanted is None:
        raise InputError(f"{name}: the workbook is empty")
    raise InputError(f"{name}: there is no sheet {quoted(wanted)}; it has {', '.join(titles)}")


def _cell_text(value: object) -> str:
    if isinstance(value, float):
        return Stored(f"{value:.15g}")  # The digits that a spreadsheet shows: 2.55, not 2.5499...
    return Stored(value) if type(value) is int else "" if value is None else str(value)
