"""CSV and its kin, a block at a time."""

import csv
import io
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain, islice, tee

from solver.text import InputError
from solver.transit.rows.table import Block, Table

_DELIMITERS = ",;\t|"
_BLOCK = 2**15  # Characters. Its cells stay in the processor's cache, which is a third quicker.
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
    lines = chain.from_iterable(_unpadded(chain([first], texts), delimiter))
    size = 1 + _BLOCK * first.count("\n") // (len(first) + 1)
    return Table(name, _blocks(lines, name, delimiter, size), delimiter)


def _unpadded(texts: Iterable[str], delimiter: str) -> Iterator[Iterable[str]]:
    """Each text's lines. Padding before an opening quote would hide it from the csv module."""
    padding = " \xa0" if delimiter == "\t" else " \t\xa0"
    padded = re.compile(rf'(?m)(^|{re.escape(delimiter)})[{padding}]+(?=")')
    for text in texts:
        is_padded = '"' in text and any(f'{space}"' in text for space in padding)
        yield io.StringIO(padded.sub(r"\1", text) if is_padded else text)


def _blocks(lines: Iterable[str], name: str, delimiter: str, size: int) -> Iterator[Block]:
    lines, again = tee(lines)
    reader = csv.reader(lines, delimiter=delimiter)
    while True:
        done = reader.line_num
        try:
            rows = list(islice(reader, size))
        except csv.Error:
            rows = []  # It is met again below, where its line is known.
        written = list(islice(again, reader.line_num - done))
        if not written:
            return
        if len(rows) == len(written) and not _spans_lines(rows[-1]):
            yield Block.of(range(done + 1, reader.line_num + 1), rows)
        else:
            yield Block.of(list(_first_lines(written, done + 1, name, delimiter)), rows)


def _first_lines(lines: Sequence[str], start: int, name: str, delimiter: str) -> Iterator[int]:
    """The line on which each row begins."""
    reader, done = csv.reader(lines, delimiter=delimiter), 0
    try:
        for cells in reader:
            # An open quote swallows the lines after it, and their riders with them.
            quotes = sum(line.count('"') for line in lines[done : reader.line_num])
            if quotes % 2 and _spans_lines(cells):
                raise InputError(f"{name}:{start + done}: {_UNCLOSED}")
            yield start + done
            done = reader.line_num
    except csv.Error as error:
        cause = _UNCLOSED if reader.line_num > done + 1 else error
        raise InputError(f"{name}:{start + done}: {cause}") from None


def _spans_lines(cells: Sequence[str]) -> bool:
    return any("\n" in cell for cell in cells)
