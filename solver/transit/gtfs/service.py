"""Which routes and platforms a line's rides use, as far as their fares depend on it."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise, product

from solver.text import InputError, some
from solver.transit.gtfs import routes as feed_routes
from solver.transit.gtfs.feed import Feed
from solver.transit.gtfs.offers import Ride
from solver.transit.gtfs.routes import Pattern, Route
from solver.transit.gtfs.stops import FeedStop, Stops
from solver.transit.gtfs.v1 import FaresV1
from solver.transit.gtfs.v2 import FaresV2
from solver.transit.line import Line

Fares = FaresV1 | FaresV2


class Service:
    def __init__(self, feed: Feed, fares: Fares, line: Line, route: str | None) -> None:
        self._fares, self._all_stops = fares, Stops(feed)
        named = self._all_stops.on(line)
        routes = feed_routes.all_routes(feed) or fares.stand_ins
        is_ambiguous = any(len(set(map(fares.kind_of, stops))) > 1 for stops in named.values())
        if route is not None:
            routes = [feed_routes.find_route(feed, routes, route)]
        elif not (fares.depends_on_route or fares.needs_zones or is_ambiguous):
            routes = []  # stop_times.txt is long, and could change nothing.

        station_at = {stop.id: station for station, stops in named.items() for stop in stops}
        served = _served(feed, routes, station_at) if routes else {}
        self._calls = {r: {station_at[stop] for stop in served.get(r.id, ())} for r in routes}
        if route is not None and len(self._calls[routes[0]]) < 2 and feed.has("stop_times.txt"):
            raise InputError(f"{feed.name}: route {routes[0].id} does not serve the line")
        self._routes = self._likeliest(routes, len(named))
        ids = [taken.id for taken in self._routes]
        if route is None and routes and fares.depends_on_route:
            feed.notify(f"{feed.name}: took the fares of the routes {some(ids)}; --route picks one")

        used = {stop for id in ids for stop in served.get(id, ())}
        self._stops = {
            station: self._distinct({stop for stop in stops if stop.id in used} or stops)
            for station, stops in named.items()
        }
        ways = feed_routes.patterns(feed, ids, passing=True) if fares.needs_zones else {}
        self._courses = [self._course(pattern) for found in ways.values() for pattern in found]

    def rides(self, entry: int, exit: int) -> Iterator[Ride]:
        """Each way of making this ride that may have a fare of its own."""
        direct = [route for route in self._routes if {entry, exit} <= self._calls.get(route, set())]
        starts, ends = self._stops[entry], self._stops[exit]
        pairs = zip(starts, ends, strict=True) if entry == exit else product(starts, ends)
        for (start, end), route in product(pairs, direct or self._routes):
            zones = self._zones(entry, exit, start, end) if self._fares.needs_zones else ()
            yield Ride(route, start, end, frozenset(zones) - {""})

    def _distinct(self, stops: set[FeedStop]) -> list[FeedStop]:
        """One stop of each kind. One with no zone or area counts only if all are so."""
        kinds = {self._fares.kind_of(stop): stop for stop in sorted(stops, key=lambda s: s.id)}
        return [stop for kind, stop in kinds.items() if kind] or list(kinds.values())

    def _likeliest(self, routes: Sequence[Route], stations: int) -> list[Route]:
        """Those that serve the line: trains before buses, and the whole line before a part."""
        calls = self._calls
        routes = [route for route in routes if len(calls[route]) > 1] or routes
        rail = [route for route in routes if route.is_rail]
        by_rail = {station for route in rail for station in calls[route]}
        if rail and all(calls[route] <= by_rail for route in routes):
            routes = rail
        return [r for r in routes if len(calls[r]) == stations] or list(routes) or [Route("")]

    def _course(self, pattern: Pattern) -> tuple[list[str], list[str]]:
        """The station and the zone of each of a pattern's stops."""
        stops = self._all_stops
        known = [stop for stop in pattern if stop in stops.records]
        return [stops.station_of(s)["stop_id"] for s in known], [stops.stop(s).zone for s in known]

    def _zones(self, entry: int, exit: int, start: FeedStop, end: FeedStop) -> set[str]:
        """Of the line's stations on the way, and of any between them that a trip calls at."""
        zones = {start.zone, end.zone}
        zones |= {stop.zone for station in range(entry + 1, exit) for stop in self._stops[station]}
        first, last = (self._all_stops.station_of(stop.id)["stop_id"] for stop in (start, end))
        for stations, on_the_way in self._courses if entry < exit else ():
            if first in stations and last in stations[stations.index(first) :]:
                begin = stations.index(first)
                zones.update(on_the_way[begin + 1 : stations.index(last, begin)])
        return zones


def _served(
    feed: Feed, routes: Sequence[Route], station_at: Mapping[str, int]
) -> dict[str, set[str]]:
    """The line's stops that each route calls at, on trips that run the line's way if any do."""
    along: dict[str, set[str]] = defaultdict(set)
    either_way: dict[str, set[str]] = defaultdict(set)
    found = feed_routes.patterns(feed, {route.id for route in routes}, among=station_at)
    for (route, _), patterns in found.items():
        for pattern in patterns:
            either_way[route].update(pattern)
            if any(station_at[stop] < station_at[then] for stop, then in pairwise(pattern)):
                along[route].update(pattern)
    return along or either_way
