"""A list: a row for each origin, destination and number."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from solver.transit.layout import ends as station_columns
from solver.transit.layout import headings, values
from solver.transit.layout.columns import (
    Column,
    columns_of,
    described,
    descriptions,
    name_unused,
    named,
)
from solver.transit.layout.labels import RIDERS, Measure, end_mentioned, end_named
from solver.transit.line import Line, key
from solver.transit.numbers import is_number
from solver.transit.rows.table import Row, Table

_TOP = 50  # The header is among this many rows.
_ONE_EACH = "none"


class Chosen(NamedTuple):
    """The columns that options name, each by heading or position."""

    origin: str | int | None = None
    destination: str | int | None = None
    values: Sequence[str | int] = ()
    filters: Sequence[str | int] = ()


@dataclass(frozen=True)
class Listing:
    """All that is inferred about a list."""

    header: Row | None
    columns: Sequence[Column]
    origin: Column
    destination: Column
    values: Sequence[Column]
    """Riders or fares. Several such columns are added; with none, each row is one rider."""
    labels: Sequence[Column]
    """They tell one pair's rows apart, as a date, an hour or a kind of ticket does."""

    @property
    def counting(self) -> str:
        """Where its riders are, in words that can follow their total."""
        if not self.values:
            return "one for each row"
        return f"from {' plus '.join(map(_called, self.values))}"


def _called(column: Column) -> str:
    return f"the column {column}" if column.heading else str(column)


def find_listing(table: Table, line: Line, measure: Measure, chosen: Chosen) -> Listing:
    _require_two_columns_of_stations(table, line, chosen)
    header = _header(table, line, chosen)
    columns = columns_of(table, header)
    origin, destination = ends = _ends(table, line, columns, chosen, measure)
    amounts = choose_values(table, columns, ends, chosen, measure)
    spare = [column for column in columns if column not in (*ends, *amounts)]
    # Fares are never added up, so they have no labels.
    labels = [column for column in spare if measure is RIDERS and _is_a_label(column, line)]
    numbers = "no column of riders, so each row is one rider"
    if amounts:
        numbers = f"the numbers in {' plus '.join(map(str, amounts))}"
    table.note(f"a list from {origin} to {destination}, with {numbers}")
    name_unused(table, [column for column in spare if column not in labels])
    return Listing(header, columns, origin, destination, amounts, labels)


def _require_two_columns_of_stations(table: Table, line: Line, chosen: Chosen) -> None:
    """Say what a table lacks, where to list the stations that it misses would mislead."""
    if chosen.origin or chosen.destination or table.read(len(table.rows) + 1):
        return
    cells = [(at, text) for row in table.rows for at, text in enumerate(row.cells) if text]
    stations = [(at, text) for at, text in cells if line.find(text)]
    naming = {at for at, _ in stations}
    has_numbers = any(is_number(text) for _, text in cells)
    if not (naming or has_numbers) and sum(len(row.cells) > 1 for row in table.rows) == 1:
        raise table.error("it has headings, but no rows below them")
    may_be_a_misspelling = len(table.rows) < 3 and not _header(table, line, chosen)
    if len(naming) != 1 or may_be_a_misspelling:
        return
    # Where stations have names, numbers under 'entries' and 'exits' are counts, and no stations.
    are_numbered = any(is_number(text) for _, text in stations)
    filled = Counter(at for at, text in cells if are_numbered or not is_number(text))
    top = [(at, text) for row in _top(table, line) for at, text in enumerate(row.cells)]
    headed = {end_mentioned(text) for at, text in top if filled[at] > 1}
    if not {"entries", "exits"} <= headed:
        lacking = "origin" if "exits" in headed else "destination"
        raise table.error(
            f"only column {min(naming) + 1} names the line's stations, so there is no {lacking} "
            "column; a list needs both ends of each journey"
        )


def choose_values(
    table: Table,
    columns: Sequence[Column],
    keys: Sequence[Column],
    chosen: Chosen,
    measure: Measure,
) -> list[Column]:
    """The columns of numbers beside the `keys` that say what they are for."""
    if measure is RIDERS and set(chosen.values) == {_ONE_EACH}:
        return []
    taken = [named(table, columns, name, measure.option) for name in chosen.values]
    for column in taken:
        if column in keys:
            raise table.error(f"{measure.option} names {column}, which is in use")
        if taken.count(column) > 1:
            table.note(f"{measure.option} names {column} twice, and it is counted once")
    if taken:
        return list(dict.fromkeys(taken))
    names = {key(str(name)) for name in chosen.filters}
    filters = [c for c in columns if names & {key(c.heading), str(c.index + 1)}]
    finding = values.find_values(columns, keys, filters, measure)
    if not finding.is_settled:
        raise table.error(_question(finding.columns, columns, keys, measure))
    return list(finding.columns)


def _question(
    found: Sequence[Column], columns: Sequence[Column], keys: Sequence[Column], measure: Measure
) -> str:
    """Names the columns that were `found`, and then every other that the user might mean."""
    if measure is RIDERS:
        columns = [c for c in columns if c in keys or not values.describes_a_station(c, keys)]
        found = [c for c in found if c in columns and not values.goes_with_a_station(c, keys)]
    listed = ", ".join(descriptions(found or columns))
    if not found:
        cause = f"no column seems to hold the {measure.noun}: {listed}"
    elif len(found) > 1:
        cause = f"several columns hold numbers that may be the {measure.noun}: {listed}"
    else:
        cause = f"column {listed} may hold the {measure.noun}, or an hour, a year or an id"
    others = [c for c in columns if c.has_numbers and c not in (*found, *keys)]
    if found and others:
        cause += f"; there are also numbers in {', '.join(descriptions(others))}"
    how = f"name the column with {measure.option}"
    if measure is RIDERS:
        how += f" (repeat it to add several), or give it '{_ONE_EACH}' if each row is one rider"
    return f"{cause}; {how}"


def _is_a_label(column: Column, line: Line) -> bool:
    is_a_station = not column.has_numbers and any(map(line.find, column.values))
    return headings.tells_rows_apart(column) and not is_a_station


def headed_row(table: Table, line: Line) -> Row | None:
    """The last row above the data that heads one column of stations 'origin', and one 'exit'."""
    for row in reversed(_top(table, line)):
        # 'Mile End, Walton on Thames, 12' is no header.
        end_of = end_named if any(map(is_number, row.cells)) else end_mentioned
        headed = {c: end_of(text) for c, text in enumerate(row.cells) if not line.find(text)}
        # To the right of a matrix's stations, 'Exits' heads its totals.
        first = next((c for c, text in enumerate(row.cells) if line.find(text)), len(row.cells))
        headed = {c: end for c, end in headed.items() if end and c < first}
        if len(set(headed.values())) == 2:
            columns = [column for column in columns_of(table, row) if column.index in headed]
            recurs = any(key(one.heading) in other.values for one in columns for other in columns)
            if not recurs and station_columns.readings(columns, line, None, None):
                return row
    return None


def _top(table: Table, line: Line) -> list[Row]:
    """The rows that may be a header: down to the first that names two stations."""
    first = line.first_pair_in(table)
    return table.rows[: _TOP if first is None else min(_TOP, first + 1)]


def _header(table: Table, line: Line, chosen: Chosen) -> Row | None:
    """The row with a heading that an option names; or with the ends; or with words over numbers."""
    top = [r for r in _top(table, line) if not any(line.find(t) and _is_word(t) for t in r.cells)]
    width = max(len(row.cells) for row in table.rows)
    names = chosen.origin, chosen.destination, *chosen.values
    wanted = {key(str(name)) for name in names if name not in (None, _ONE_EACH)}
    wanted -= set(map(str, range(1, width + 1)))
    by_option = (row for row in top if len(row.cells) > 1 and wanted & set(map(key, row.cells)))
    if header := next(by_option, None) or headed_row(table, line):
        return header
    for row in reversed(top):
        worded = [c for c, text in enumerate(row.cells) if _is_word(text)]
        if len(worded) > 1 and any(_mostly_numbers(table, row, column) for column in worded):
            return row
    return None


def _is_word(text: str) -> bool:
    return bool(re.match(r"\W*[^\W\d]", text)) and not is_number(text)


def _mostly_numbers(table: Table, header: Row, column: int) -> bool:
    cells = [
        row[column] for row in table.rows[: 4 * _TOP] if row.line > header.line and row[column]
    ]
    return 2 * sum(map(is_number, cells)) > len(cells)


def _ends(
    table: Table, line: Line, columns: Sequence[Column], chosen: Chosen, measure: Measure
) -> station_columns.Ends:
    origin, destination = (
        None if name is None else named(table, columns, name, f"--{end}-column")
        for name, end in ((chosen.origin, "origin"), (chosen.destination, "destination"))
    )
    if origin and origin is destination:
        raise table.error(f"{origin} cannot be both the origin and the destination")
    amounts = [named(table, columns, n, measure.option) for n in chosen.values if n != _ONE_EACH]
    columns = [Column(c.index, "count", c.cells) if c in amounts else c for c in columns]
    found = station_columns.readings(columns, line, origin, destination)
    if len(found) == 1:
        return found[0]
    if not found and not table.read(len(table.rows) + 1):
        line.require_all((text for row in table.rows for text in row.cells), table.name)
    possible = {column for ends in found for column in ends}
    how = (
        "name them with --origin-column and --destination-column"
        if measure is RIDERS
        else "head them 'origin' and 'destination'"
    )
    matrix = "" if found else "; a matrix needs the stations along the top and down the left"
    raise table.error(
        f"cannot tell which columns hold the stations, of "
        f"{described(possible or columns)}; {how}{matrix}"
    )
