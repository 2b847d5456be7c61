"""Tables with a number for each pair of stations, laid out as a list or as a matrix."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

from solver.text import InputError, quoted
from solver.transit.labels import End, end_mentioned, is_total, row_clues, words
from solver.transit.line import Line, key
from solver.transit.numbers import is_number
from solver.transit.tables import Note, Row, Table


@dataclass(frozen=True)
class Cell:
    """Where the number for one pair stands."""

    origin: str
    destination: str
    row: Row
    column: int

    def reversed(self) -> "Cell":
        return Cell(self.destination, self.origin, self.row, self.column)


@dataclass(frozen=True)
class Pairs:
    """A table's cells. A matrix's are given as if its rows were entries."""

    table: Table
    cells: Sequence[Cell]
    is_matrix: bool = False
    clues: Sequence[tuple[End, str]] = ()

    def directed(self, rows: End | None, option: str, note: Note) -> Sequence[Cell]:
        """The cells from entry to exit, going by `rows` or else by the matrix's own labels."""
        if not self.is_matrix:
            return self.cells
        said = {end for end, _ in self.clues}
        labels = ", ".join(quoted(text) for _, text in self.clues)
        if rows:
            reason = f"as {option} says" + (f", against its labels {labels}" * bool(said - {rows}))
        elif len(said) == 1:
            rows, reason = said.pop(), f"going by its labels {labels}"
        else:
            cause = f"its labels {labels} disagree on" if said else "no label says"
            raise InputError(
                f"{self.table.name}: {cause} which way the matrix runs; "
                f"say what its rows are with {option} entries or {option} exits"
            )
        note(f"{self.table.name}: a matrix whose rows are {rows}, {reason}")
        return self.cells if rows == "entries" else [cell.reversed() for cell in self.cells]


def find_pairs(table: Table, line: Line, value_words: Sequence[str], note: Note) -> Pairs:
    """Find the layout from where the line's stations stand. `value_words` may head the numbers."""
    for at, row in enumerate(table.rows):
        named = [column for column, text in enumerate(row.cells) if line.find(text)]
        if len(named) >= 2:
            matrix = _as_matrix(table, line, at, named)
            return matrix or _as_list(table, line, at, value_words, note)
    texts = [text for row in table.rows for text in row.cells]
    line.require_all(texts, table.name)
    raise InputError(f"{table.name}: no row names two stations, as a list or a matrix would")


def _as_matrix(table: Table, line: Line, at: int, named: Sequence[int]) -> Pairs | None:
    """The matrix whose header is the row `at`, which names stations in the columns `named`."""
    header, below = table.rows[at], table.rows[at + 1 :]
    if below and _lacks_corner(header, below):
        header, named = Row(header.line, ["", *header.cells]), [column + 1 for column in named]
    under = [row[column] for row in below for column in named if row[column]]
    if 2 * sum(map(is_number, under)) < len(under):
        return None
    hits = Counter(c for row in below for c in range(named[0]) if line.find(row[c]))
    labels = max(hits, key=hits.__getitem__, default=None)
    if labels is None or is_number(header[labels]):
        return None

    def is_station(text: str) -> bool:
        return bool(line.find(text) or (text and not is_total(text)))

    columns = [c for c in range(labels + 1, len(header.cells)) if is_station(header[c])]
    # A column of words, such as remarks, belongs to no station.
    columns = [c for c in columns if c in named or any(is_number(row[c]) for row in below)]
    rows = [
        row
        for row in below
        if line.find(row[labels])
        or (is_station(row[labels]) and any(is_number(row[c]) for c in columns))
        if row.cells != header.cells
    ]
    _refuse_repeats(table, [(header, column) for column in columns])
    _refuse_repeats(table, [(row, labels) for row in rows])
    cells = [Cell(row[labels], header[c], row, c) for row in rows for c in columns]
    return Pairs(table, cells, True, list(row_clues(table.rows[:at], header, below, labels)))


def _lacks_corner(header: Row, below: Sequence[Row]) -> bool:
    """Whether the header starts with the first column's name, as R writes a matrix."""
    shifted = all(len(row.cells) == len(header.cells) + 1 and is_number(row[1]) for row in below)
    return shifted and key(header[0]) in {key(row[0]) for row in below}


def _refuse_repeats(table: Table, labels: Sequence[tuple[Row, int]]) -> None:
    seen: set[str] = set()
    for row, column in labels:
        if key(row[column]) in seen:
            raise InputError(
                f"{table.place(row, column)}: the matrix names {quoted(row[column])} twice"
            )
        seen.add(key(row[column]))


def _as_list(table: Table, line: Line, at: int, value_words: Sequence[str], note: Note) -> Pairs:
    """The list whose first row on the line is the row `at`."""
    ends = _ends_by_heading(table, line, at) or _ends_by_position(table, line)
    origin, destination = ends
    first = table.rows[at]
    # The header is the last row above the data that has words over both station columns, and
    # none of the numbers that the data has beside them.
    numeric = _numeric_columns(table.rows[at:], ends)
    headers = [
        row
        for row in table.rows[:at]
        if row[origin] and row[destination] and not any(is_number(row[c]) for c in numeric)
    ]
    header = headers[-1] if headers else None
    value = _value_column(table, header, first, ends, numeric, value_words)
    shown = [quoted(header[c]) if header else f"column {c + 1}" for c in (*ends, value)]
    note(f"{table.name}: a list from {shown[0]} to {shown[1]}, with the numbers in {shown[2]}")
    body = [row for row in table.rows if not header or row.line > header.line]
    return Pairs(table, list(_list_cells(table, line, body, header, (*ends, value))))


def _ends_by_heading(table: Table, line: Line, at: int) -> tuple[int, int] | None:
    def column_of(header: Row, end: End) -> int | None:
        headed = [c for c, text in enumerate(header.cells) if end_mentioned(text) == end]
        hits = Counter(c for row in table.rows[at:] for c in headed if line.find(row[c]))
        return max(hits, key=hits.__getitem__, default=None)

    for header in table.rows[:at]:
        origin, destination = column_of(header, "entries"), column_of(header, "exits")
        if origin is not None and destination is not None:
            return origin, destination
    return None


def _ends_by_position(table: Table, line: Line) -> tuple[int, int]:
    """The two columns that most often name stations together, and have a number beside them."""
    hits: Counter[tuple[int, int]] = Counter()
    for row in table.rows:
        named = [column for column, text in enumerate(row.cells) if line.find(text)]
        for one, other in pairwise(named):
            if any(map(is_number, row.cells[other + 1 :])) or not is_number(row[other]):
                hits[one, other] += 1
    ranked = hits.most_common(2)
    if not ranked or (len(ranked) == 2 and ranked[0][1] == ranked[1][1]):
        raise InputError(
            f"{table.name}: cannot tell where the stations are: head a list's columns 'origin' "
            "and 'destination', or name a matrix's stations along the top and down the left"
        )
    return ranked[0][0]


def _numeric_columns(rows: Sequence[Row], ends: tuple[int, int]) -> list[int]:
    numeric = {c for row in rows[:50] for c, text in enumerate(row.cells) if is_number(text)}
    return sorted(numeric - set(ends))


def _value_column(
    table: Table,
    header: Row | None,
    first: Row,
    ends: tuple[int, int],
    numeric: Sequence[int],
    value_words: Sequence[str],
) -> int:
    """The column headed by the earliest of `value_words`, or else the only one it can be."""
    headings = {c: words(text) for c, text in enumerate(header.cells if header else ())}
    for word in value_words:
        headed = [c for c, said in headings.items() if word in said and c not in ends]
        headed = [c for c in headed if headings[c] == [word]] or [c for c in headed if c in numeric]
        if len(headed) == 1:
            return headed[0]
    after = [column for column in numeric if column > max(ends)]
    if len(after or numeric) == 1 or (after and not header):
        return (after or numeric)[0]
    if not numeric:
        return max(ends) + 1  # Reading it will say what is wrong with it.
    raise InputError(
        f"{table.place(header or first)}: several columns hold numbers; "
        f"head the one to use {value_words[0]!r}"
    )


def _list_cells(
    table: Table, line: Line, rows: Sequence[Row], header: Row | None, columns: tuple[int, int, int]
) -> Iterator[Cell]:
    origin, destination, value = columns
    for row in rows:
        names = row[origin], row[destination]
        is_sum = any(is_total(name) and not line.find(name) for name in names)
        if is_sum or (header and row.cells == header.cells):
            continue
        on_line = any(map(line.find, names))
        if all(names) and (on_line or is_number(row[value])):
            yield Cell(*names, row, value)
        elif on_line:
            missing = "destination" if names[0] else "origin"
            raise InputError(f"{table.place(row)}: the {missing} is missing")
