"""Step three for fares, a layout to fares: by number of stops, or from station to station."""

import re
import shlex
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction

from solver.fares import FaresByStops, FareTable
from solver.text import InputError, counted, quoted, some
from solver.transit.data_rows import data_blocks
from solver.transit.filters import Where, filters_for, in_order
from solver.transit.layout import find_layout
from solver.transit.layout.columns import Column, columns_of, name_unused
from solver.transit.layout.labels import FARES, End, end_mentioned, words
from solver.transit.layout.listing import Chosen, Listing, choose_values
from solver.transit.layout.matrix import Entry, Matrix, transposed
from solver.transit.line import Line, key
from solver.transit.numbers import Numbers, is_number
from solver.transit.rows.table import Block, Cell, Row, Table
from solver.transit.tariff import Tariff, decimals

MAX_STOPS = 10_000

_WHERE = "--fare-where"
_STOP_WORDS = {"stops", "stations", "hops"}
_STOPS = re.compile(
    r"(\d{1,9})(?:[.,]0+)?\s*(?:(\+|or more)|(?:-|\u2013|to)\s*(\d{1,9}))?"
    r"(?:\s*(?:stop|station|hop)s?)?",
    re.I,
)
_OTHER_UNIT = re.compile(
    r"zon(?:e|es|en|as?)|kms?|kilomet.*|miles?|met(?:er|re)s|minutes|distance|stages?|.*stufen?"
)
_BY_STATIONS = "give the fare for each pair of stations, as a list or a matrix, or a GTFS feed"
_IF_NOT_STOPS = f"if these fares go by distance, {_BY_STATIONS}"


@dataclass(frozen=True)
class FareOptions:
    """What the user says of a table of fares."""

    column: str | int | None
    where: Where
    decimal_mark: str | None
    rows: End | None = None

    @property
    def chosen(self) -> Chosen:
        values = () if self.column is None else (self.column,)
        return Chosen(values=values, filters=tuple(self.where))


def read(tariff: Tariff, table: Table, options: FareOptions) -> FaresByStops | FareTable:
    """The fares of the tariff's line, from a table of either kind."""
    if not stops_column(table):
        if _two_columns(table) or not tariff.line.is_named_in(table):
            _refuse_other_units(table)
        _add_by_stations(tariff, table, options)
        return tariff.table()
    if options.rows:
        table.note("--fare-rows is for a matrix, and this is a table by stops")
    fares, has_own = read_by_stops(table, options, tariff.same_station)
    require_cover(fares, len(tariff.line.names), table.name)
    tariff.lacking = () if has_own else tariff.line.stations
    return fares


def require_cover(fares: FaresByStops, stations: int, name: str) -> None:
    if not fares.covers(stations):
        stops = len(fares.amounts)
        raise InputError(
            f"{name}: there is no fare for {stops} stops, and the line has {stations} stations; "
            f"write '{stops - 1}+' if the last fare holds for longer rides"
        )


def stops_column(table: Table) -> tuple[Row, int] | None:
    """Of a table by stops, the row above its fares, and the column of stops."""
    for at, row in enumerate(table.rows[:50]):
        said = [set(words(text)) - {"distance"} for text in row.cells]
        stops = [
            column
            for column, own in enumerate(said)
            # 'Stations' over numbers, and beside numbers, is the corner of a matrix.
            if own & ({"stops"} if any(map(is_number, row.cells)) else _STOP_WORDS)
            and len(own) <= 3
            and not any(map(_OTHER_UNIT.fullmatch, own))
        ]
        if (
            len(stops) == 1
            and sum(map(bool, row.cells)) > 1
            and any(_STOPS.fullmatch(r[stops[0]]) for r in table.rows[at + 1 :])
        ):
            by_stations = {"entries", "exits"} <= set(map(end_mentioned, row.cells))
            return None if by_stations else (row, stops[0])
    first = _two_columns(table)
    if first and _STOPS.fullmatch(first.text) and not _other_unit(table):
        above = [row for row in table.rows if row.line < first.line and row[first.column + 1]]
        return above[-1] if above else Row(first.line - 1, []), first.column
    return None


def _two_columns(table: Table) -> Cell | None:
    """If every fare has just one cell beside it, the first of those cells."""
    filled = [(row, [c for c, text in enumerate(row.cells) if text]) for row in table.rows]
    priced = [(row, used) for row, used in filled if len(used) > 1 and is_number(row[used[-1]])]
    if priced and all(len(used) == 2 for _, used in priced):
        return priced[0][0].cell(priced[0][1][0])
    return None


def _other_unit(table: Table) -> Cell | None:
    """A heading, title or cell which says that the fares go by something other than stops."""
    first = _two_columns(table)
    rows = (row for row in table.rows[:50] if not first or row.line <= first.line)
    cells = (row.cell(column) for row in rows for column in range(len(row.cells)))
    return next((cell for cell in cells if any(map(_OTHER_UNIT.fullmatch, words(cell.text)))), None)


def _refuse_other_units(table: Table) -> None:
    first = _two_columns(table)
    if cell := _other_unit(table):
        cause = f"these fares go by {quoted(cell.text)}, not by stops; {_BY_STATIONS}"
        raise table.error(f"{cause}. If they do count stops, head that column 'stops'", cell)
    if first and re.search(r"\d", first.text):
        cause = f"{quoted(first.text)} is not a whole number of stops, so these fares seem to go"
        raise table.error(f"{cause} by distance, not by stops; {_BY_STATIONS}", first)


def read_by_stops(
    table: Table, options: FareOptions, same_station: Fraction | None
) -> tuple[FaresByStops, bool]:
    """The fares, and whether the table has a same-station fare of its own."""
    layout = stops_column(table.whole())
    if layout is None:
        _refuse_other_units(table)
        raise table.error("expected a table by stops, in rows of 'stops, fare'")
    header, stops_at = layout
    columns = columns_of(table, header)
    (fares_in,) = choose_values(table, columns, [columns[stops_at]], options.chosen, FARES)
    if "stops" not in columns[stops_at].said:
        table.note(f"{columns[stops_at]} was taken for stops: the next station counts as 1")
    fares_at = fares_in.index
    name_unused(table, [c for c in columns if c.index not in (stops_at, fares_at)])
    # Notes, units and repeated headers have a digit in neither column.
    rows = [row for row in table.rows if row.line > header.line]
    rows = [r for r in rows if _STOPS.fullmatch(r[stops_at]) or re.search(r"\d", r[fares_at])]
    rows = _chosen_rows(table, columns, rows, options.where)
    numbers = Numbers(table, options.decimal_mark)
    numbers.learn(row.cell(fares_at) for row in rows)
    spans = [_span(table, row, stops_at) for row in rows]
    longest = max((last or first for first, last in spans), default=0)
    fares: dict[int, tuple[Fraction, Row]] = {}
    for row, (first, last) in zip(rows, spans, strict=True):
        fare = numbers.read(row.cell(fares_at), "the fare")
        if fare is None:
            if first == last == 0:
                continue
            raise table.error(f"there is no fare for {counted(first, 'stop')}", row)
        for stops in range(first, 1 + (longest if last is None else last)):
            earlier, other = fares.setdefault(stops, (fare, row))
            if earlier != fare:
                both = f"{row[fares_at]} here, and {other[fares_at]} on line {other.line}"
                spare = [c for c in columns if c.index not in (stops_at, fares_at)]
                advice = _way_to_choose(spare, other, row)
                raise table.error(f"two fares for {counted(stops, 'stop')}: {both}{advice}", row)
    capped = any(last is None for _, last in spans)
    amounts = {stops: fare for stops, (fare, _) in fares.items()}
    if capped and longest == 0:  # '0+' alone: keep the rides' fare apart from the same-station one.
        amounts[1] = amounts[0]
    for stops in range(1, max(longest, 1) + 1):
        if stops not in amounts:
            raise table.error(f"there is no fare for {counted(stops, 'stop')}; {_IF_NOT_STOPS}")
    has_own = 0 in amounts
    amounts[0] = amounts.get(0, Fraction()) if same_station is None else same_station
    places = decimals(amounts.values())
    whole = tuple(int(amounts[stops] * 10**places) for stops in sorted(amounts))
    return FaresByStops(whole, capped, places), has_own


def _add_by_stations(tariff: Tariff, table: Table, options: FareOptions) -> None:
    line = tariff.line
    rows = options.rows
    layout = find_layout(table, line, FARES, options.chosen)
    if isinstance(layout, Listing):
        entries = list(_listed(table, line, layout, options.where))
    elif options.where:
        raise table.error(f"{_WHERE} needs a list, and this is a matrix")
    else:
        entries = layout.entries()
    line.require_all((name for *ends, _ in entries for name in ends), table.name)
    numbers = Numbers(table, options.decimal_mark)
    numbers.learn(cell for _, _, cell in entries)

    def priced(entries: Sequence[Entry]) -> Iterator[tuple[int, int, Fraction, Cell]]:
        for origin, destination, cell in entries:
            i, j = line.find(origin), line.find(destination)
            if i and j and (fare := numbers.read(cell, "the fare")) is not None:
                yield i, j, fare, cell

    given = {(i, j): fare for i, j, fare, _ in priced(entries)}
    if isinstance(layout, Matrix):
        symmetric = all(given.get((j, i), fare) == fare for (i, j), fare in given.items())
        if symmetric and not (rows or layout.clues()):
            table.note("a matrix with the same fares both ways")
            entries += transposed(entries)
        else:
            entries = layout.directed(entries, rows, "--fare-rows")
    elif any(i > j for i, j in given) and not any((j, i) in given for i, j in given if i < j):
        table.note("each pair is listed once, so its fare holds both ways")
        entries += transposed(entries)
    if rows and isinstance(layout, Listing):
        table.note("--fare-rows is for a matrix, and this is a list")
    rides = list(priced(entries))
    onward = {fare for i, j, fare, _ in rides if i < j}
    if onward == {0} and any(fare for i, j, fare, _ in rides if i > j):
        raise table.error(
            f"every fare towards {line.name(line.stations[-1])} is 0, which may only "
            "fill a triangle's empty half; give the fare for each pair of stations that way too"
        )
    first_lines: dict[tuple[int, int], int] = {}
    for i, j, fare, cell in rides:
        first_line = first_lines.setdefault((i, j), cell.line)
        try:
            tariff.add(i, j, fare, table.place(cell))
        except InputError as error:
            if isinstance(layout, Matrix):
                raise
            used = layout.origin, layout.destination, *layout.values
            spare = [c for c in layout.columns if c.index not in {one.index for one in used}]
            by_line = {row.line: row for row in table.rows}
            advice = _way_to_choose(spare, by_line[first_line], by_line[cell.line])
            raise InputError(f"{error}{advice}") from None


def _listed(table: Table, line: Line, listing: Listing, where: Where) -> Iterator[Entry]:
    rows = [row for block in data_blocks(table, line, listing) for row in block.rows()]
    (fares,) = listing.values
    for row in _chosen_rows(table, listing.columns, rows, where):
        yield row[listing.origin.index], row[listing.destination.index], row.cell(fares.index)


def _chosen_rows(
    table: Table, columns: Sequence[Column], rows: list[Row], where: Where
) -> list[Row]:
    if not where:
        return rows
    block = Block.of([row.line for row in rows], (row.cells for row in rows))
    filters = filters_for(table, columns, where, _WHERE)
    for one in filters:
        block = one.apply(block)
        one.report()
    table.note(f"the fares are from the rows where {' and '.join(map(str, filters))}")
    return list(block.rows())


def _way_to_choose(spare: Sequence[Column], one: Row, other: Row) -> str:
    """The column that tells two rows apart, and the option that picks one; or nothing."""
    differing = [c for c in spare if key(one[c.index]) != key(other[c.index])]
    if not differing:
        return ""
    column = min(differing, key=lambda column: len(column.values))
    condition = f"{column.heading or column.index + 1}={one[column.index]}"
    return (
        f"; {column} tells them apart ({some(in_order(column.cells))}): "
        f"choose the rows, as with {_WHERE} {shlex.quote(condition)}"
    )


def _span(table: Table, row: Row, column: int) -> tuple[int, int | None]:
    """The least and most stops of '3', '3-5' or '3+'."""
    match = _STOPS.fullmatch(row[column])
    if match and int(match[1]) <= int(match[3] or match[1]) <= MAX_STOPS:
        return int(match[1]), None if match[2] else int(match[3] or match[1])
    cause = f"{quoted(row[column])} is not a number of stops up to {MAX_STOPS:,}"
    raise table.error(f"{cause}, such as 3, 3-5 or 3+; {_IF_NOT_STOPS}", row.cell(column))
