"""A feed's routes: which stops each serves, and in what order."""

import sys
from collections import Counter, defaultdict
from collections.abc import Collection, Container, Iterator, Sequence
from dataclasses import dataclass
from itertools import compress

from solver.text import InputError, quoted, some
from solver.transit.gtfs.feed import Feed
from solver.transit.line import key

_KINDS = {0: "tram", 1: "metro", 2: "rail", 3: "bus", 4: "ferry", 5: "cable tram", 6: "lift"}
_KINDS |= {7: "funicular", 11: "trolleybus", 12: "monorail"}
_HUNDREDS = {1: "rail", 2: "bus", 3: "rail", 4: "metro", 7: "bus", 8: "trolleybus", 9: "tram"}
_RAIL = ("tram", "metro", "rail", "cable tram", "funicular", "monorail")

Pattern = tuple[str, ...]
"""A trip's stops, in order."""


@dataclass(frozen=True)
class Route:
    id: str
    short_name: str = ""
    long_name: str = ""
    kind: str = ""
    agency: str = ""
    network: str = ""

    @property
    def is_rail(self) -> bool:
        return self.kind in _RAIL


def all_routes(feed: Feed) -> list[Route]:
    memberships = feed.records("route_networks.txt", "route_id", "network_id")
    networks = {r["route_id"]: r["network_id"] for r in memberships}
    return [
        Route(
            r["route_id"],
            r["route_short_name"],
            r["route_long_name"],
            _kind(r["route_type"]),
            r["agency_id"],
            networks.get(r["route_id"], r["network_id"]),
        )
        for r in feed.records("routes.txt", "route_id")
    ]


def find_route(feed: Feed, routes: Sequence[Route], name: str) -> Route:
    """By its id; or else by its short name, or its long one."""
    found = [route for route in routes if route.id == name]
    for field in ("short_name", "id", "long_name"):
        found = found or [r for r in routes if name and key(getattr(r, field)) == key(name)]
    if len(found) == 1:
        return found[0]
    cause = "names several routes" if found else "is no route's id or name"
    ids = some([quoted(route.id) for route in found or routes]) or "none"
    raise InputError(f"{feed.name}: --route {quoted(name)} {cause}; the ids are {ids}")


def patterns(
    feed: Feed,
    routes: Collection[str],
    *,
    among: Container[str] | None = None,
    passing: bool = False,
) -> dict[tuple[str, str], Counter[Pattern]]:
    """For each of these routes and each direction, how many trips follow each pattern.

    Only the stops `among` these count; and only with `passing`, those where nobody gets on or off.
    """
    owner = {trip: (route, way) for trip, route, way in _trips(feed) if route in routes}
    calls: dict[str, list[tuple[int, str]]] = defaultdict(list)
    for columns in _stop_times(feed):
        # Whichever column narrows the rows most is examined first, as a set.
        cells, known = (columns[0], owner) if among is None else (columns[1], among)
        wanted = {cell for cell in set(cells) if cell.strip() in known}
        rows = compress(zip(*columns, strict=True), map(wanted.__contains__, cells))
        for row in rows if wanted else ():
            trip, stop, order, pickup, drop_off = map(str.strip, row)
            if order and not key(order).isdecimal():
                cause = f"trip {quoted(trip)} has the stop_sequence {quoted(order)}"
                raise InputError(f"{feed.name}: stop_times.txt: {cause}")
            is_closed = key(pickup) == key(drop_off) == "1"
            # A call on demand has no stop.
            if stop and trip in owner and (passing or not is_closed):
                calls[trip].append((int(key(order) or len(calls[trip])), sys.intern(stop)))
    found: dict[tuple[str, str], Counter[Pattern]] = defaultdict(Counter)
    for trip, stops in calls.items():
        found[owner[trip]][tuple(stop for _, stop in sorted(stops))] += 1
    return found


def _trips(feed: Feed) -> Iterator[tuple[str, str, str]]:
    for columns in feed.stream("trips.txt", "trip_id", "route_id", optional=["direction_id"]):
        yield from zip(*(map(str.strip, column) for column in columns), strict=True)


def _stop_times(feed: Feed) -> Iterator[list[Sequence[str]]]:
    rows, optional = 0, ("stop_sequence", "pickup_type", "drop_off_type")
    for columns in feed.stream("stop_times.txt", "trip_id", "stop_id", optional=optional):
        rows += len(columns[0])
        feed.status(f"reading stop_times.txt: {rows:,} rows")
        yield columns
    feed.status("")


def _kind(route_type: str) -> str:
    number = int(route_type) if route_type.isdecimal() and len(route_type) < 6 else -1
    return _KINDS.get(number) or _HUNDREDS.get(number // 100, route_type)
