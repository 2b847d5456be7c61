"""CSV and its kin, a block at a time."""

import csv
import io
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain

from solver.text import InputError
from solver.transit.rows.table import Block, Table

_DELIMITERS = ",;\t|"
_UNCLOSED = "a quote is opened and never closed"


def by_cells(text: str) -> str:
    """The delimiter that leaves most cells near the top whole: a number, or free of delimiters."""
    lines = text[:50_000].split("\n")[:200]
    whole = re.compile(r"[^,;\t|]+|[^,;\t|\w]*\d[\d.,]*\d[^,;\t|\w]*")

    def whole_cells(delimiter: str) -> int:
        rows = (cells for line in lines for cells in csv.reader([line], delimiter=delimiter))
        return sum(bool(whole.fullmatch(c.strip())) for row in rows if len(row) > 1 for c in row)

    return max(_DELIMITERS, key=whole_cells)


def parse(texts: Iterator[str], name: str, choose: Callable[[str], str] = by_cells) -> Table:
    """The table in these pieces of text, each of whole lines."""
    first = next(texts, "")
    if declared := re.match(r"sep=(.)(?=\n)", first, re.IGNORECASE):
        delimiter, first = declared[1], first[declared.end() :]
    else:
        delimiter = choose(first)
    return Table(name, _blocks(chain([first], texts), name, delimiter), delimiter)


def _blocks(texts: Iterable[str], name: str, delimiter: str) -> Iterator[Block]:
    # Padding before an opening quote would hide the quote from the csv module.
    padding = " \xa0" if delimiter == "\t" else " \t\xa0"
    padded = re.compile(rf'(?m)(^|{re.escape(delimiter)})[{padding}]+(?=")')
    start, unclosed = 1, ""
    for piece in texts:
        text = unclosed + piece
        if '"' in text and any(f'{space}"' in text for space in padding):
            text = padded.sub(r"\1", text)
        lines = io.StringIO(text).readlines()
        numbers, rows, done = _rows(lines, start, name, delimiter)
        yield Block.of(numbers, rows)
        start, unclosed = start + done, "".join(lines[done:])
    if unclosed:
        raise InputError(f"{name}:{start}: {_UNCLOSED}")


def _rows(
    lines: Sequence[str], start: int, name: str, delimiter: str
) -> tuple[Sequence[int], list[list[str]], int]:
    """Each row's line, the rows, and the count of lines used: a last, open quote is left over."""
    try:
        rows = list(csv.reader(lines, delimiter=delimiter))
        if len(rows) == len(lines) and not (rows and _spans_lines(rows[-1])):
            return range(start, start + len(rows)), rows, len(lines)
    except csv.Error:
        pass  # It is met again below, where its line is known.
    reader = csv.reader(lines, delimiter=delimiter)
    numbers, rows, done = list[int](), [], 0
    try:
        for cells in reader:
            # An open quote swallows the lines after it, and their riders with them.
            quotes = sum(line.count('"') for line in lines[done : reader.line_num])
            if quotes % 2 and _spans_lines(cells):
                if reader.line_num == len(lines):
                    break
                raise csv.Error(_UNCLOSED)
            numbers.append(start + done)
            rows.append(cells)
            done = reader.line_num
    except csv.Error as error:
        cause = _UNCLOSED if reader.line_num > done + 1 else error
        raise InputError(f"{name}:{start + done}: {cause}") from None
    return numbers, rows, done


def _spans_lines(cells: Sequence[str]) -> bool:
    return any("\n" in cell for cell in cells)
