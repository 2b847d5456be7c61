"""A feed's stops, and which of them a line's stations are."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from solver.transit.gtfs.feed import Feed, Record, grouped
from solver.transit.line import Line, bare, key

_IDS = ("stop_id", "stop_code")


@dataclass(frozen=True)
class FeedStop:
    """A place where a train stops: a platform, or a station that lists none."""

    id: str
    parent: str
    zone: str
    """Its own. Only in a feed where no platform has one does its station's count."""


class Stops:
    def __init__(self, feed: Feed) -> None:
        records = feed.require("stops.txt", "stop_id")
        self._place = records[0].table.name
        # Entrances, nodes and boarding areas have no part in a fare.
        self.records = {r["stop_id"]: r for r in records if r["location_type"] in ("", "0", "1")}
        self._platforms = grouped(self.records.values(), "parent_station")
        self._platforms_have_zones = any(
            record["zone_id"] for record in self.records.values() if record["location_type"] != "1"
        )
        self._index: dict[tuple[str, str], list[Record]] = defaultdict(list)
        for record in self.records.values():
            for field in ("stop_id", "stop_code", "stop_name", "zone_id"):
                if record[field]:
                    self._index[field, key(record[field])].append(record)

    def station_of(self, stop_id: str) -> Record:
        record = self.records[stop_id]
        return self.records.get(record["parent_station"], record)

    def stop(self, stop_id: str) -> FeedStop:
        record = self.records[stop_id]
        zone = (record if self._platforms_have_zones else self.station_of(stop_id))["zone_id"]
        return FeedStop(stop_id, record["parent_station"], zone)

    def on(self, line: Line) -> dict[int, set[FeedStop]]:
        """The stops that each of the line's stations may be."""
        labels = [records[0][field] for (field, _), records in self._index.items()]
        line.require_all(labels, self._place)
        known = set(map(key, labels))
        spellings = {(line.find(label), bare(label)): label for label in labels}
        return {
            station: self._named(
                [n if key(n) in known else spellings.get((station, bare(n)), n) for n in names]
            )
            for station, names in enumerate(line.names, 1)
        }

    def _named(self, names: Sequence[str]) -> set[FeedStop]:
        """A ridership code may be some far stop's id too, so a stop's name outranks an id."""
        by_name, by_id = self._find(names, "stop_name"), self._find(names, *_IDS)
        if by_name:
            first, its_id = self._find(names[:1], "stop_name"), self._find(names[:1], *_IDS)
            return (by_name & by_id) or first or (by_name | its_id)
        zones = (record for name in names for record in self._index.get(("zone_id", key(name)), ()))
        return by_id or {FeedStop(r["stop_id"], r["parent_station"], r["zone_id"]) for r in zones}

    def _find(self, names: Iterable[str], *fields: str) -> set[FeedStop]:
        """For each name, the stops that have it in the first of these fields that any has it in."""
        found = set()
        for name in names:
            for field in fields:
                if records := self._index.get((field, key(name))):
                    exact = [r for r in records if field == "stop_id" and r[field] == name]
                    for record in exact or records:
                        platforms = self._platforms.get(record["stop_id"]) or [record]
                        found |= {self.stop(platform["stop_id"]) for platform in platforms}
                    break
        return found
