"""Bounds on a map's size, and fitting any map inside them."""

from dataclasses import astuple, dataclass, replace
from random import Random

from solver.problem import Case
from solver.text import InputError, quoted
from verify.maps.families import MAX_RIDERS, MAX_STATIONS, MOST_JOURNEYS


@dataclass(frozen=True)
class Limits:
    """The most `stations`, `journeys`, and `riders` on a journey. `None` sets no bound."""

    stations: int | None = None
    journeys: int | None = None
    riders: int | None = None

    def __post_init__(self) -> None:
        for size, least in ((self.stations, 2), (self.journeys, 1), (self.riders, 1)):
            if size is not None and size < least:
                raise InputError("a map has at least 2 stations, 1 journey and 1 rider")

    @staticmethod
    def of(limits: "Limits | str") -> "Limits":
        if isinstance(limits, str) and limits not in NAMED:
            raise InputError(f"there are no limits {quoted(limits)}: choose {', '.join(NAMED)}")
        return NAMED[limits] if isinstance(limits, str) else limits

    def __str__(self) -> str:
        sizes = {"stations": self.stations, "journeys": self.journeys, "riders": self.riders}
        return ", ".join(f"{most:,} {name}" for name, most in sizes.items() if most) or "any size"

    def __and__(self, other: "Limits") -> "Limits":
        """The tighter of each bound."""
        both = zip(astuple(self), astuple(other), strict=True)
        return Limits(*(min(filter(None, sizes), default=None) for sizes in both))

    def holds(self, case: Case) -> bool:
        sizes = case.stations, len(case.journeys), max(row[2] for row in case.journeys)
        bounds = self.stations, self.journeys, self.riders
        return all(size <= (most or size) for size, most in zip(sizes, bounds, strict=True))

    def fit(self, case: Case, rng: Random) -> Case:
        """A map like this one within the limits. What was at the contest's limit is at ours."""
        stations, rows = min(case.stations, self.stations or case.stations), case.journeys
        rows = rows[: self.journeys]
        if stations < case.stations:
            used = sorted({1, case.stations, *(station for row in rows for station in row[:2])})
            moved = dict(zip(used, _spread(len(used), stations, rng), strict=True))
            rows = [(min(moved[o], stations - 1), moved[e], riders) for o, e, riders in rows]
            rows = [(entry, max(entry + 1, exit), riders) for entry, exit, riders in rows]
        if most := self.riders:
            rows = [(o, e, n if n <= most else most - (MAX_RIDERS - n) % most) for o, e, n in rows]
        return replace(case, stations=stations, journeys=rows)


NAMED = {"small": Limits(100, 100, 100), "large": Limits(MAX_STATIONS, MOST_JOURNEYS, MAX_RIDERS)}


def _spread(count: int, stations: int, rng: Random) -> list[int]:
    """`count` stations in order from the first to the last, all different if there is room."""
    if count > stations:
        return [1 + rank * stations // count for rank in range(count)]
    return [1, *sorted(rng.sample(range(2, stations), count - 2)), stations]
