"""A route's stations in travel order, with their names and ids."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import groupby

from solver.text import InputError, counted, some
from solver.transit.gtfs.feed import Feed
from solver.transit.gtfs.routes import Pattern, all_routes, find_route, patterns
from solver.transit.gtfs.stops import Stops
from solver.transit.line import key


def stations_of(feed: Feed, name: str, direction: int | None) -> list[list[str]]:
    """By the route's longest pattern; of several, the one that most trips follow."""
    stops = Stops(feed)
    route, by_stops = _one_way(feed, name, direction)
    if unknown := sorted({stop for pattern in by_stops for stop in pattern} - stops.records.keys()):
        raise InputError(f"{route}: it calls at stops that stops.txt lacks: {some(unknown)}")
    trips: Counter[Pattern] = Counter()
    platforms: dict[str, set[str]] = defaultdict(set)
    for pattern, count in by_stops.items():
        stations = [stops.station_of(stop)["stop_id"] for stop in pattern]
        trips[_before_a_repeat(stations)] += count
        for station, stop in zip(stations, pattern, strict=True):
            platforms[station].add(stop)
    longest = max(sorted(trips), key=lambda pattern: (len(pattern), trips[pattern]))

    title = {station: stops.records[station]["stop_name"] or station for station in platforms}
    feed.notify(
        f"{route}: took its longest pattern, {counted(len(longest), 'station')} from "
        f"{title[longest[0]]} to {title[longest[-1]]}, which {trips[longest]:,} of its "
        f"{counted(trips.total(), 'trip')} follow"
    )
    if left_out := [title[station] for station in platforms if station not in longest]:
        feed.notify(
            f"{route}: it branches or loops, and that pattern leaves out {', '.join(left_out)}"
        )
    rows = []
    for station in longest:
        ids = sorted(platforms[station])
        rows.append([title[station], station, stops.records[station]["stop_code"], *ids])
        rows[-1] += (stops.records[platform]["stop_name"] for platform in ids)
    return [names or [s] for names, s in zip(_without_clashes(rows), longest, strict=True)]


def _one_way(feed: Feed, name: str, direction: int | None) -> tuple[str, Counter[Pattern]]:
    """The route and direction in words, and their patterns."""
    feed.require("routes.txt", "route_id")
    route = find_route(feed, all_routes(feed), name).id
    ways = {way: found for (_, way), found in patterns(feed, [route]).items()}
    way = min(ways, key=lambda way: way or "9", default="") if direction is None else str(direction)
    said = f"{feed.name}: route {route}" + (f", direction {way}" if way else "")
    if way not in ways:
        others = some([f"direction {other}" if other else "no direction" for other in sorted(ways)])
        instead = f"; its trips have {others}" if ways else ""
        raise InputError(f"{said}: there are no trips{instead}")
    return said, ways[way]


def _before_a_repeat(stations: Sequence[str]) -> Pattern:
    """A line passes each station once, so a loop ends before it closes."""
    seen: dict[str, None] = {}
    for station, _ in groupby(stations):
        if station in seen:
            break
        seen[station] = None
    return tuple(seen)


def _without_clashes(rows: Sequence[Sequence[str]]) -> list[list[str]]:
    """Each name once, and none that two stations share."""
    firsts = [{key(name): name for name in reversed(row) if name} for row in rows]
    uses = Counter(name for names in firsts for name in names)
    own = ([names[same] for same in names if uses[same] == 1] for names in firsts)
    return [sorted(names, key=row.index) for names, row in zip(own, rows, strict=True)]
