"""Fares from a table: by number of stops, or from station to station."""

import re
from collections.abc import Sequence
from fractions import Fraction

from solver.fares import FaresByStops
from solver.text import InputError, counted, quoted
from solver.transit.labels import End, words
from solver.transit.numbers import Numbers, is_number
from solver.transit.pairs import Cell, find_pairs
from solver.transit.tables import Note, Row, Table
from solver.transit.tariff import Tariff, decimals, no_same_station_fare

MAX_STOPS = 10_000

_FARE_HEADINGS = ("fare", "fares", "price", "cost", "amount", "charge")
_STOPS = re.compile(
    r"(\d{1,9})(?:[.,]0+)?\s*(?:(\+|or more)|(?:-|\u2013|to)\s*(\d{1,9}))?(?:\s*stops?)?", re.I
)


def stops_columns(table: Table) -> tuple[Sequence[Row], int, int] | None:
    """The rows of a table by stops, with its columns of stops and of fares; None for any other."""
    for at, row in enumerate(table.rows):
        headings = list(map(words, row.cells))
        stops = [c for c, said in enumerate(headings) if "stops" in said and len(said) <= 3]
        fares = [c for c, said in enumerate(headings) if set(said) & set(_FARE_HEADINGS)]
        if len(stops) == len(fares) == 1 and stops != fares:
            return table.rows[at + 1 :], stops[0], fares[0]
    filled = [(row, [c for c, text in enumerate(row.cells) if text]) for row in table.rows]
    priced = [(row, used) for row, used in filled if len(used) > 1 and is_number(row[used[-1]])]
    if priced and all(len(used) == 2 for _, used in priced):
        row, (stops_at, fares_at) = priced[0]
        if _STOPS.fullmatch(row[stops_at]):
            return table.rows[table.rows.index(row) :], stops_at, fares_at
    return None


def read_by_stops(
    table: Table, same_station: Fraction | None, decimal_mark: str | None, note: Note
) -> FaresByStops:
    layout = stops_columns(table)
    if layout is None:
        raise InputError(f"{table.name}: expected a table by stops, in rows of 'stops, fare'")
    rows, stops_at, fares_at = layout
    # Notes, units and repeated headers have a digit in neither column.
    rows = [r for r in rows if _STOPS.fullmatch(r[stops_at]) or re.search(r"\d", r[fares_at])]
    numbers = Numbers(table, ((row, fares_at) for row in rows), decimal_mark, note)
    spans = [_span(table, row, stops_at) for row in rows]
    longest = max((last or first for first, last in spans), default=0)
    fares: dict[int, tuple[Fraction, Row]] = {}
    for row, (first, last) in zip(rows, spans, strict=True):
        fare = numbers.read(row, fares_at, "the fare")
        if fare is None:
            if first == last == 0:
                continue
            raise InputError(f"{table.place(row)}: there is no fare for {counted(first, 'stop')}")
        for stops in range(first, 1 + (longest if last is None else last)):
            earlier, earlier_row = fares.setdefault(stops, (fare, row))
            if earlier != fare:
                raise InputError(
                    f"{table.place(row)}: two fares for {counted(stops, 'stop')}: "
                    f"{row[fares_at]} here, and {earlier_row[fares_at]} on line {earlier_row.line}"
                )
    capped = any(last is None for _, last in spans)
    amounts = {stops: fare for stops, (fare, _) in fares.items()}
    if capped and longest == 0:  # '0+' alone: keep the rides' fare apart from the same-station one.
        amounts[1] = amounts[0]
    for stops in range(1, max(longest, 1) + 1):
        if stops not in amounts:
            raise InputError(f"{table.name}: there is no fare for {counted(stops, 'stop')}")
    if same_station is None and 0 not in amounts:
        note(no_same_station_fare(table.name))
    amounts[0] = amounts.get(0, Fraction()) if same_station is None else same_station
    places = decimals(amounts.values())
    whole = tuple(int(amounts[stops] * 10**places) for stops in sorted(amounts))
    return FaresByStops(whole, capped, places)


def add_by_stations(
    tariff: Tariff, table: Table, rows: End | None, decimal_mark: str | None, note: Note
) -> None:
    line = tariff.line
    pairs = find_pairs(table, line, _FARE_HEADINGS, note)
    line.require_all((name for c in pairs.cells for name in (c.origin, c.destination)), table.name)
    numbers = Numbers(table, ((c.row, c.column) for c in pairs.cells), decimal_mark, note)

    def priced(cells: Sequence[Cell]) -> list[tuple[int, int, Fraction, Cell]]:
        ends = ((line.find(c.origin), line.find(c.destination), c) for c in cells)
        fares = (
            (i, j, numbers.read(c.row, c.column, "the fare"), c) for i, j, c in ends if i and j
        )
        return [(i, j, fare, cell) for i, j, fare, cell in fares if fare is not None]

    given = {(i, j): fare for i, j, fare, _ in priced(pairs.cells)}
    symmetric = all(given.get((j, i), fare) == fare for (i, j), fare in given.items())
    if pairs.is_matrix and symmetric and not (rows or pairs.clues):
        note(f"{table.name}: a matrix with the same fares both ways")
        cells: Sequence[Cell] = [*pairs.cells, *(cell.reversed() for cell in pairs.cells)]
    else:
        cells = pairs.directed(rows, "--fare-rows", note)
    for entry, exit, fare, cell in priced(cells):
        tariff.add(entry, exit, fare, table.place(cell.row, cell.column))


def _span(table: Table, row: Row, column: int) -> tuple[int, int | None]:
    """The least and most stops of '3', '3-5' or '3+'."""
    match = _STOPS.fullmatch(row[column])
    if match and int(match[1]) <= int(match[3] or match[1]) <= MAX_STOPS:
        return int(match[1]), None if match[2] else int(match[3] or match[1])
    raise InputError(
        f"{table.place(row, column)}: {quoted(row[column])} is not a number of stops "
        f"up to {MAX_STOPS:,}, such as 3, 3-5 or 3+"
    )
