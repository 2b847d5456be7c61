"""A matrix: stations along the top and down the left, and a number for each pair."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from solver.text import quoted, some
from solver.transit.layout.columns import Column, columns_of
from solver.transit.layout.labels import End, end_mentioned, is_total, row_clues
from solver.transit.line import Line, key
from solver.transit.numbers import is_number
from solver.transit.rows.table import Cell, Row, Table

Entry = tuple[str, str, Cell]
"""An origin, a destination, and where their number stands."""


@dataclass(frozen=True)
class Matrix:
    table: Table
    line: Line
    header: Row
    labels: int
    """The column of the rows' names."""
    columns: Sequence[int]

    def entries(self) -> list[Entry]:
        """The cells, as if the rows were entries."""
        header, labels = self.header, self.labels

        def is_data(row: Row) -> bool:
            if row.line <= header.line or row.cells == header.cells:
                return False
            has_number = any(is_number(row[column]) for column in self.columns)
            return bool(self.line.find(row[labels])) or (has_number and _is_name(row[labels]))

        rows = list(filter(is_data, self.table.whole().rows))
        self._refuse_repeats([header.cell(column) for column in self.columns])
        self._refuse_a_stack(rows)
        self._refuse_repeats([row.cell(labels) for row in rows])
        return [(row[labels], header[c], row.cell(c)) for row in rows for c in self.columns]

    def unused(self) -> list[Column]:
        """The columns that are neither stations nor their totals."""
        spare = (c for c in columns_of(self.table, self.header) if not is_total(c.heading))
        return [column for column in spare if column.index not in (self.labels, *self.columns)]

    def is_captioned_by(self, row: Row) -> bool:
        """Whether a row above with 'origin' and 'destination' in it may be a mere caption."""
        over_numbers = any(end_mentioned(row[column]) for column in self.columns)
        over_each = all(row[column] for column in (self.labels, *self.columns))
        return over_numbers and not over_each

    def clues(self) -> list[tuple[End, str]]:
        rows = self.table.whole().rows
        above = [row for row in rows if row.line < self.header.line]
        below = rows[len(above) + 1 :]
        return list(dict.fromkeys(row_clues(above, self.header, below, self.labels)))

    def directed(self, entries: list[Entry], rows: End | None, option: str) -> list[Entry]:
        """The cells from entry to exit, going by `rows` or else by the matrix's own labels."""
        clues = self.clues()
        said, labels = {end for end, _ in clues}, ", ".join(quoted(text) for _, text in clues)
        if rows:
            reason = f"as {option} says"
            if said - {rows}:
                reason += f", against its labels {labels}"
        elif len(said) == 1:
            rows, reason = said.pop(), f"going by its labels {labels}"
        else:
            cause = f"its labels {labels} disagree on" if said else "no label says"
            raise self.table.error(
                f"{cause} which way the matrix runs; "
                f"say what its rows are with {option} entries or {option} exits"
            )
        self.table.note(f"a matrix whose rows are {rows}, {reason}")
        return entries if rows == "entries" else transposed(entries)

    def _refuse_a_stack(self, rows: Sequence[Row]) -> None:
        """Refuse several matrices, one below another. Each starts at its header if it has one."""
        names = [key(row[self.labels]) for row in rows]
        if len(names) - len(set(names)) < 2:
            return
        heading = [self.header[column] for column in self.columns]
        starts = [r.line for r in self.table.rows if [r[c] for c in self.columns] == heading]
        if len(starts) < 2:
            starts = [row.line for row, name in zip(rows, names, strict=True) if name == names[0]]
        if len(starts) > 1:
            raise self.table.error(
                f"there are {len(starts)} matrices in it, which begin on lines "
                f"{some(list(map(str, starts)))}; give one of them"
            )

    def _refuse_repeats(self, labels: Sequence[Cell]) -> None:
        seen: set[str] = set()
        for cell in labels:
            if key(cell.text) in seen:
                raise self.table.error(f"the matrix names {quoted(cell.text)} twice", cell)
            seen.add(key(cell.text))


def transposed(entries: Sequence[Entry]) -> list[Entry]:
    return [(destination, origin, cell) for origin, destination, cell in entries]


def find_matrix(table: Table, line: Line) -> Matrix | None:
    """The matrix whose header is the first row that names two stations, if that fits."""
    at = line.first_pair_in(table)
    if at is None:
        return None
    header, below = table.rows[at], table.rows[at + 1 :]
    if below and _lacks_corner(header, below):
        header = Row(header.line, ["", *header.cells])
    named = [column for column, text in enumerate(header.cells) if line.find(text)]
    hits = Counter(c for row in below for c in range(named[0]) if line.find(row[c]))
    labels = max(hits, key=hits.__getitem__, default=None)
    if labels is None or is_number(header[labels]):
        return None
    # Under a list's first row stand more stations; under a matrix's header, only numbers.
    body = [row for row in below if line.find(row[labels])]
    under = {row[column] for row in body for column in named if row[column]}
    if any(line.find(text) and not is_number(text) for text in under):
        return None
    is_short = len({line.find(header[column]) for column in named}) < len(line.names) - 1
    if is_short and len({key(row[labels]) for row in body}) < len(body):
        return None
    # A column of words, such as remarks, belongs to no station.
    columns = [
        c
        for c in range(labels + 1, len(header.cells))
        if c in named or (_is_name(header[c]) and any(is_number(row[c]) for row in below))
    ]
    return Matrix(table, line, header, labels, columns)


def _is_name(text: str) -> bool:
    return bool(text) and not is_total(text)


def _lacks_corner(header: Row, below: Sequence[Row]) -> bool:
    """Whether the header starts with the first column's name, as R writes a matrix."""
    shifted = all(len(row.cells) == len(header.cells) + 1 and is_number(row[1]) for row in below)
    return shifted and key(header[0]) in {key(row[0]) for row in below}
