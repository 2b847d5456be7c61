"""Fares from a GTFS feed: `fare_attributes.txt` and `fare_rules.txt`, by origin and destination."""

import io
import os
import zipfile
import zlib
from collections import defaultdict
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path

from solver.text import MAX_FILE_BYTES, InputError, Source, decode, quoted, read_bytes, some
from solver.transit.line import Line, key
from solver.transit.numbers import Numbers
from solver.transit.tables import Note, Row, Table, parse_table
from solver.transit.tariff import Tariff

_FILES = ("stops.txt", "fare_attributes.txt", "fare_rules.txt")
_STOP_NAMES = ("stop_id", "stop_code", "stop_name")


def is_feed(source: Source) -> bool:
    """A folder, or a zip that is not a workbook."""
    if not os.path.isfile(source):
        return os.path.isdir(source)
    try:
        with zipfile.ZipFile(source) as archive:
            return "[Content_Types].xml" not in archive.namelist()
    except (OSError, zipfile.BadZipFile):
        return os.fspath(source).lower().endswith(".zip")


def add_feed(tariff: Tariff, source: Source, encoding: str, note: Note) -> None:
    files = _read_files(source, encoding)
    for needed in _FILES[:2]:
        if needed not in files:
            raise InputError(f"{tariff.name}: the feed has no {needed}")
    fares = _fares(files["fare_attributes.txt"], note)
    rules = files.get("fare_rules.txt")
    line = tariff.line
    applied: dict[str, _Fare] = {}

    def apply(fare_id: str, entries: set[int], exits: set[int], place: str) -> None:
        for entry, exit in ((i, j) for i in entries for j in exits if tariff.needs(i, j)):
            applied[fare_id] = fares[fare_id]
            tariff.add(entry, exit, fares[fare_id].price, place)

    if rules is None or not rules.rows:  # With no rules, a fare holds for every ride.
        for fare_id, fare in fares.items():
            apply(fare_id, set(line.stations), set(line.stations), fare.place)
    else:
        rules.require("fare_id")
        by_zone = _stations_by_zone(files["stops.txt"], line)
        for row in rules.rows:
            fare_id, place = rules.get(row, "fare_id"), rules.table.place(row)
            entries, exits = (
                by_zone[rules.get(row, end)] for end in ("origin_id", "destination_id")
            )
            if not any(tariff.needs(i, j) for i in entries for j in exits):
                continue
            for condition in ("route_id", "contains_id"):
                if value := rules.get(row, condition):
                    raise InputError(
                        f"{place}: cannot apply the rule for the fare {quoted(fare_id)}: it "
                        f"depends on {condition} {quoted(value)}, not on the two zones alone"
                    )
            if fare_id not in fares:
                raise InputError(f"{place}: the fare {quoted(fare_id)} is not in {_FILES[1]}")
            apply(fare_id, entries, exits, place)
        ruled = {rules.get(row, "fare_id") for row in rules.rows}
        if unruled := [quoted(fare_id) for fare_id in fares if fare_id not in ruled]:
            note(
                f"{tariff.name}: no rule names these fares, so they were not used: {some(unruled)}"
            )
    if len(currencies := {fare.currency for fare in applied.values()}) > 1:
        raise InputError(f"{tariff.name}: the line's fares mix {' and '.join(sorted(currencies))}")


@dataclass(frozen=True)
class _Fare:
    price: Fraction
    currency: str
    place: str


class _File:
    """One file of a feed: a header, and rows whose cells are found by it."""

    def __init__(self, table: Table) -> None:
        self.table = table
        self.header, *self.rows = table.rows
        self.columns = {name.casefold(): at for at, name in enumerate(self.header.cells)}

    def require(self, *names: str) -> None:
        for name in names:
            if name not in self.columns:
                raise InputError(f"{self.table.place(self.header)}: there is no column {name}")

    def get(self, row: Row, name: str) -> str:
        return row[self.columns.get(name, -1)]


def _read_files(source: Source, encoding: str) -> dict[str, _File]:
    if os.path.isdir(source):
        paths = (Path(source, name) for name in _FILES)
        contents = {path.name: read_bytes(path) for path in paths if path.exists()}
    else:
        contents = _unzip(source)
    names = {name: os.path.join(source, name) for name, data in contents.items() if data.strip()}
    return {
        name: _File(parse_table(decode(contents[name], place, encoding), place))
        for name, place in names.items()
    }


def _unzip(source: Source) -> dict[str, bytes]:
    """The feed's files, at the top of the archive or in a folder that was zipped whole."""
    contents = {}
    try:
        with zipfile.ZipFile(io.BytesIO(read_bytes(source))) as archive:
            for member in archive.infolist():
                name = member.filename.replace("\\", "/").rpartition("/")[2]
                if name in contents:
                    raise InputError(f"{source}: there is more than one {name} in it")
                if name in _FILES:
                    if member.file_size > MAX_FILE_BYTES:
                        raise InputError(f"{source}: {name} is over {MAX_FILE_BYTES >> 20} MB")
                    contents[name] = archive.read(member)
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError) as error:
        raise InputError(f"{source}: this is not a readable zip file: {error}") from None
    return contents


def _fares(file: _File, note: Note) -> dict[str, _Fare]:
    file.require("fare_id", "price")
    column = file.columns["price"]
    numbers = Numbers(file.table, ((row, column) for row in file.rows), None, note)
    fares: dict[str, _Fare] = {}
    for row in file.rows:
        fare_id, place = file.get(row, "fare_id"), file.table.place(row)
        price = numbers.read(row, column, "the price")
        if price is None:
            raise InputError(f"{place}: the fare {quoted(fare_id)} has no price")
        earlier = fares.setdefault(
            fare_id, _Fare(price, key(file.get(row, "currency_type")).upper(), place)
        )
        if earlier.price != price:
            raise InputError(f"{place}: {quoted(fare_id)} has another price at {earlier.place}")
    return fares


def _stations_by_zone(stops: _File, line: Line) -> dict[str, set[int]]:
    """The line's stations in each zone. The empty zone, a rule's wildcard, has them all."""
    stops.require("stop_id")
    labels = [stops.get(row, field) for row in stops.rows for field in _STOP_NAMES]
    zone_ids = [stops.get(row, "zone_id") for row in stops.rows]
    line.require_all(labels + zone_ids, stops.table.name)
    by_id = {stops.get(row, "stop_id"): row for row in stops.rows}
    zones: dict[int, set[str]] = defaultdict(set)
    for field in (*_STOP_NAMES, "zone_id"):  # An id counts before a name, and a name before a zone.
        placed = set(zones)
        for row in stops.rows:
            parent = by_id.get(stops.get(row, "parent_station"), row)
            zone = stops.get(row, "zone_id") or stops.get(parent, "zone_id")
            for station in (line.find(stops.get(stop, field)) for stop in (row, parent)):
                if station and zone and station not in placed:
                    zones[station].add(zone)
    by_zone: dict[str, set[int]] = defaultdict(set, {"": set(line.stations)})
    for station, names in zones.items():
        for zone in names:
            by_zone[zone].add(station)
    return by_zone
