"""Real ridership and real fares, as a case. docs/transit.md gives the formats."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from solver.fares import FaresByStops, FareTable
from solver.problem import Case
from solver.text import InputError, Source, quoted, source_name
from solver.transit import fare_tables, gtfs
from solver.transit.labels import End
from solver.transit.line import Line
from solver.transit.ridership import Riders, read_journeys
from solver.transit.tables import Note, Table, read_table
from solver.transit.tariff import Tariff

__all__ = ["read_fares_by_stops", "read_ridership"]


@dataclass(frozen=True)
class Ridership:
    case: Case
    riders: Riders
    notes: Sequence[str]
    """Each choice that was made in reading the files."""


def read_ridership(
    ridership: Source,
    line: Source,
    fares: Source,
    *,
    sheet: str | None = None,
    rows: End | None = None,
    fare_sheet: str | None = None,
    fare_rows: End | None = None,
    same_station_fare: str | int | Decimal | None = None,
    decimal_mark: str | None = None,
    encoding: str = "cp1252",
) -> Ridership:
    """The riders who travel along one line in one direction, with that line's fares."""
    _check_options(encoding, decimal_mark, rows, fare_rows)
    notes: list[str] = []
    note = notes.append
    same_station = _amount(same_station_fare)
    stations = Line.of(read_table(line, note, encoding))
    table = read_table(ridership, note, encoding, sheet, stations.is_named_in)
    journeys, riders = read_journeys(table, stations, rows, decimal_mark, note)

    def priced(sheet: Table) -> bool:
        return bool(fare_tables.stops_columns(sheet)) or stations.is_named_in(sheet)

    tariff = Tariff(source_name(fares), stations, same_station)
    rule: FaresByStops | FareTable
    if gtfs.is_feed(fares):
        gtfs.add_feed(tariff, fares, encoding, note)
        rule = tariff.table(note)
    elif fare_tables.stops_columns(table := read_table(fares, note, encoding, fare_sheet, priced)):
        rule = fare_tables.read_by_stops(table, same_station, decimal_mark, note)
        require_cover(rule, len(stations.names), table.name)
    else:
        fare_tables.add_by_stations(tariff, table, fare_rows, decimal_mark, note)
        rule = tariff.table(note)
    names = tuple(map(stations.name, stations.stations))
    return Ridership(Case(len(names), journeys, rule, names), riders, notes)


def read_fares_by_stops(
    fares: Source,
    *,
    sheet: str | None = None,
    same_station_fare: str | int | Decimal | None = None,
    decimal_mark: str | None = None,
    encoding: str = "cp1252",
    note: Note = lambda _: None,
) -> FaresByStops:
    """A table of fares by number of stops, which fits any line that it is long enough for."""
    _check_options(encoding, decimal_mark)
    if gtfs.is_feed(fares):
        raise InputError(
            f"{source_name(fares)}: a GTFS feed needs a line; expected a table by stops"
        )
    table = read_table(fares, note, encoding, sheet, fare_tables.stops_columns)
    return fare_tables.read_by_stops(table, _amount(same_station_fare), decimal_mark, note)


def require_cover(fares: FaresByStops, stations: int, name: str) -> None:
    if not fares.covers(stations):
        stops = len(fares.amounts)
        raise InputError(
            f"{name}: there is no fare for {stops} stops, and the line has {stations} stations; "
            f"write '{stops - 1}+' if the last fare holds for longer rides"
        )


def _check_options(encoding: str, decimal_mark: str | None, *ends: str | None) -> None:
    try:
        b"\0\0\0\0".decode(encoding, "ignore")
    except LookupError:
        raise InputError(f"there is no encoding {quoted(encoding)}") from None
    if decimal_mark not in (None, ".", ","):
        raise InputError("the decimal mark is '.' or ','")
    if not set(ends) <= {None, "entries", "exits"}:
        raise InputError("a matrix's rows are 'entries' or 'exits'")


def _amount(given: str | int | Decimal | None) -> Fraction | None:
    if given is None:
        return None
    text = str(given).strip().removeprefix("$")
    if not re.fullmatch(r"\d{1,18}(\.\d{0,18}|,\d{1,2})?|\.\d{1,18}", text):
        raise InputError(f"the same-station fare {quoted(text)} is not an amount such as 6.40")
    return Fraction(text.replace(",", "."))
