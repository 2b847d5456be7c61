"""Step three for fares, a layout to fares: by number of stops, or from station to station."""

import contextlib
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial
from typing import NamedTuple

from solver.fares import FaresByStops, FareTable
from solver.text import InputError, counted, ignore, quoted
from solver.transit.data_rows import data_blocks
from solver.transit.fare_choice import WHERE, Choice, TwoFares
from solver.transit.filters import Where, filters_for
from solver.transit.layout import find_layout
from solver.transit.layout.columns import Column, columns_of, name_unused
from solver.transit.layout.labels import FARES, End, end_mentioned, words
from solver.transit.layout.listing import Chosen, Listing, choose_values
from solver.transit.layout.matrix import Entry, Matrix, transposed
from solver.transit.line import Line
from solver.transit.numbers import DecimalMark, Numbers, is_number
from solver.transit.riders_cells import RidersCells
from solver.transit.rows.table import Block, Cell, Row, Table
from solver.transit.tariff import Tariff, decimals

MAX_STOPS = 10_000

_STOP_WORDS = {"stops", "stations", "hops"}
_STOPS = re.compile(
    r"(\d{1,9})(?:[.,]0+)?\s*(?:(\+|or more)|(?:-|\u2013|to)\s*(\d{1,9}))?"
    r"(?:\s*(?:stop|station|hop)s?)?",
    re.I,
)
_SAYS_STOPS = re.compile(r"\b(stop|station|hop)(s\b| count$|$)")
_OTHER_UNIT = re.compile(
    r"zon(?:e|es|en|as?)|kms?|kilomet.*|miles?|met(?:er|re)s|minutes|distance|stages?|.*stufen?"
)
_BY_STATIONS = "give the fare for each pair of stations, as a list or a matrix, or a GTFS feed"
_IF_STOPS = "If they do count stops, head that column 'stops'"
_IF_NOT_STOPS = f"if these fares go by distance, {_BY_STATIONS}"


@dataclass(frozen=True)
class FareOptions:
    """What the user says of a table of fares."""

    column: str | int | None
    where: Where
    decimal_mark: DecimalMark
    rows: End | None = None
    riders: RidersCells | None = None
    """Where the riders were read from, if that was this same table."""

    @property
    def chosen(self) -> Chosen:
        values = () if self.column is None else (self.column,)
        return Chosen(values=values, filters=tuple(self.where))


def read(tariff: Tariff, table: Table, options: FareOptions) -> FaresByStops | FareTable:
    """The fares of the tariff's line, from a table of either kind."""

    def read_afresh(table: Table, options: FareOptions) -> object:
        return _read(tariff.afresh(), table, options)

    try:
        return _read(tariff, table, options)
    except TwoFares as error:
        raise error.with_advice(partial(_works, read_afresh, table, options)) from None


def read_by_stops(
    table: Table, options: FareOptions, same_station: Fraction | None
) -> tuple[FaresByStops, bool]:
    """The fares, and whether the table has a same-station fare of its own."""
    reading = partial(_read_by_stops, same_station=same_station)
    try:
        return reading(table, options)
    except TwoFares as error:
        raise error.with_advice(partial(_works, reading, table, options)) from None


def _works(
    reading: Callable[[Table, FareOptions], object],
    table: Table,
    options: FareOptions,
    choice: Choice,
) -> bool:
    """Whether a table can be read with this choice of rows too. Nothing is noted of the try."""
    if choice.keys() & options.where.keys():  # A second value would add rows.
        return False
    try:
        reading(replace(table, notify=ignore), replace(options, where={**options.where, **choice}))
    except InputError:
        return False
    return True


def _read(tariff: Tariff, table: Table, options: FareOptions) -> FaresByStops | FareTable:
    if not stops_column(table):
        if _two_columns(table) or not tariff.line.is_named_in(table):
            _refuse_other_units(table)
        _add_by_stations(tariff, table, options)
        return tariff.table()
    if options.rows:
        table.note("--fare-rows is for a matrix, and this is a table by stops")
    fares, has_own = _read_by_stops(table, options, tariff.same_station)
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
    if (
        first
        and _STOPS.fullmatch(first.text)
        and not _other_unit(table)
        and _says_stops(table, first)
    ):
        above = [row for row in table.rows if row.line < first.line and row[first.column + 1]]
        return above[-1] if above else Row(first.line - 1, []), first.column
    return None


def _says_stops(table: Table, first: Cell) -> bool:
    """Whether the first of a column's numbers, or the text above it, says so; or there is none."""
    above = _above(table, first)
    return not above or any(_SAYS_STOPS.search(" ".join(words(c.text))) for c in (first, above))


def _above(table: Table, cell: Cell) -> Cell | None:
    rows = [row for row in table.rows if row.line < cell.line and row[cell.column]]
    return rows[-1].cell(cell.column) if rows else None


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
        raise table.error(f"{cause}. {_IF_STOPS}", cell)
    if first and _STOPS.fullmatch(first.text) and (cell := _above(table, first)):
        cause = f"{quoted(cell.text)} is not known to mean stops; {_BY_STATIONS}"
        raise table.error(f"{cause}. {_IF_STOPS}", cell)
    if first and re.search(r"\d", first.text):
        cause = f"{quoted(first.text)} is not a whole number of stops, so these fares seem to go"
        raise table.error(f"{cause} by distance, not by stops; {_BY_STATIONS}", first)


def _read_by_stops(
    table: Table, options: FareOptions, same_station: Fraction | None
) -> tuple[FaresByStops, bool]:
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
                said = f"{table.place(row)}: two fares for {counted(stops, 'stop')}: {both}"
                raise TwoFares(said, spare, (other, row))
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


class _Ride(NamedTuple):
    entry: int
    exit: int
    fare: Fraction
    cell: Cell


def _add_by_stations(tariff: Tariff, table: Table, options: FareOptions) -> None:
    line = tariff.line
    layout, entries = _entries(table, line, options)
    numbers = Numbers(table, options.decimal_mark)
    numbers.learn(cell for _, _, cell in entries)
    entries = _each_way(table, layout, entries, _rides(entries, line, numbers), options.rows)
    rides = _rides(entries, line, numbers)
    _refuse_an_empty_half(table, line, rides)
    _add_rides(tariff, table, layout, rides)


def _entries(
    table: Table, line: Line, options: FareOptions
) -> tuple[Matrix | Listing, list[Entry]]:
    """The table's layout, and each cell that may be a fare, with its stations."""
    riders = options.riders
    with riders.offering_other_sheets() if riders else contextlib.nullcontext():
        layout = find_layout(table, line, FARES, options.chosen)
    if riders:
        riders.refuse_as_fares(table, layout, options.where)
    if isinstance(layout, Listing):
        entries = list(_listed(table, line, layout, options.where))
    elif options.where:
        raise table.error(f"{WHERE} needs a list, and this is a matrix")
    else:
        entries = layout.entries()
    line.require_all((name for *ends, _ in entries for name in ends), table.name)
    return layout, entries


def _rides(entries: Sequence[Entry], line: Line, numbers: Numbers) -> list[_Ride]:
    """The entries that are on the line, and are not blank."""
    rides = []
    for origin, destination, cell in entries:
        entry = line.find(origin)
        exit = line.find(destination)
        if entry and exit and (fare := numbers.read(cell, "the fare")) is not None:
            rides.append(_Ride(entry, exit, fare, cell))
    return rides


def _each_way(
    table: Table,
    layout: Matrix | Listing,
    entries: list[Entry],
    rides: Sequence[_Ride],
    rows: End | None,
) -> list[Entry]:
    """The entries, each running from its origin; and mirrored, if a fare holds both ways."""
    given = {(ride.entry, ride.exit): ride.fare for ride in rides}
    if isinstance(layout, Matrix):
        is_symmetric = all(given.get((j, i), fare) == fare for (i, j), fare in given.items())
        if rows or layout.clues() or not is_symmetric:
            return layout.directed(entries, rows, "--fare-rows")
        table.note("a matrix with the same fares both ways")
        return [*entries, *transposed(entries)]
    has_a_ride_back = any(i > j for i, j in given)
    has_a_pair_twice = any((j, i) in given for i, j in given if i < j)
    if has_a_ride_back and not has_a_pair_twice:
        table.note("each pair is listed once, so its fare holds both ways")
        entries = [*entries, *transposed(entries)]
    if rows:
        table.note("--fare-rows is for a matrix, and this is a list")
    return entries


def _refuse_an_empty_half(table: Table, line: Line, rides: Sequence[_Ride]) -> None:
    onward = {ride.fare for ride in rides if ride.entry < ride.exit}
    if onward == {0} and any(ride.fare for ride in rides if ride.entry > ride.exit):
        raise table.error(
            f"every fare towards {line.name(line.stations[-1])} is 0, which may only "
            "fill a triangle's empty half; give the fare for each pair of stations that way too"
        )


def _add_rides(
    tariff: Tariff, table: Table, layout: Matrix | Listing, rides: Sequence[_Ride]
) -> None:
    """If a list gives a ride two fares, the error has its two rows, so that one can be chosen."""
    first_lines: dict[tuple[int, int], int] = {}
    for entry, exit, fare, cell in rides:
        first_line = first_lines.setdefault((entry, exit), cell.line)
        try:
            tariff.add(entry, exit, fare, table.place(cell))
        except InputError as error:
            if isinstance(layout, Matrix):
                raise
            used = {column.index for column in (layout.origin, layout.destination, *layout.values)}
            spare = [column for column in layout.columns if column.index not in used]
            by_line = {row.line: row for row in table.rows}
            raise TwoFares(str(error), spare, (by_line[first_line], by_line[cell.line])) from None


def _listed(table: Table, line: Line, listing: Listing, where: Where) -> Iterator[Entry]:
    rows = [row for block, _ in data_blocks(table, line, listing) for row in block.rows()]
    (fares,) = listing.values
    for row in _chosen_rows(table, listing.columns, rows, where):
        yield row[listing.origin.index], row[listing.destination.index], row.cell(fares.index)


def _chosen_rows(
    table: Table, columns: Sequence[Column], rows: list[Row], where: Where
) -> list[Row]:
    if not where:
        return rows
    block = Block.of([row.line for row in rows], (row.cells for row in rows))
    filters = filters_for(table, columns, where, WHERE)
    for one in filters:
        block = one.apply(block)
        one.report()
    table.note(f"the fares are from the rows where {' and '.join(map(str, filters))}")
    return list(block.rows())


def _span(table: Table, row: Row, column: int) -> tuple[int, int | None]:
    """The least and most stops of '3', '3-5' or '3+'."""
    match = _STOPS.fullmatch(row[column])
    if match and int(match[1]) <= int(match[3] or match[1]) <= MAX_STOPS:
        return int(match[1]), None if match[2] else int(match[3] or match[1])
    cause = f"{quoted(row[column])} is not a number of stops up to {MAX_STOPS:,}"
    raise table.error(f"{cause}, such as 3, 3-5 or 3+; {_IF_NOT_STOPS}", row.cell(column))
