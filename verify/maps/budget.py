"""How many maps the suite checks, for how long, and how they are dealt into trials."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from verify.maps.ladder import Ladder
from verify.maps.sequences import EveryMap, Maps

DEFAULT_MAPS = 10_000
DEFAULT_SECONDS = 8.0
MAPS_FOR_A_MODEL = 400
"""The default for a user's model, unless the user has chosen the maps. It has no clock."""


@dataclass(frozen=True)
class Dealing:
    """How a subject takes its maps."""

    most_maps: int
    most_journeys: int
    """The size of one trial."""
    families: Sequence[str] = ()
    """Those of a default run, if they are not the usual ones."""
    seconds: float | None = None
    """The time of a default run, if it is not the usual one."""
    least_each: int = 1
    """The maps of each family that a default run checks, even if its time is up."""

    def runs(self, source: Maps, places: range) -> Iterator[range]:
        """The places, in runs of at least one map and at most one trial."""
        start = places.start
        while start < places.stop:
            end, last = start + 1, min(start + self.most_maps, places.stop)
            room = self.most_journeys - source.most_journeys(start)
            while end < last and (room := room - source.most_journeys(end)) >= 0:
                end += 1
            yield range(start, end)
            start = end


@dataclass(frozen=True)
class Budget:
    """Stop after `maps`; or after `seconds`, once `least` maps are done."""

    maps: int | None
    seconds: float | None
    least: int = 1

    @staticmethod
    def of(maps: int | None, seconds: float | None, source: Maps, dealing: Dealing) -> "Budget":
        """The bounds that were asked for, or else defaults that spare no family."""
        if isinstance(source, EveryMap):
            return Budget(min(maps or source.count, source.count), seconds)
        if maps is not None or seconds is not None:
            return Budget(maps, seconds)
        if isinstance(source, Ladder):
            return Budget(MAPS_FOR_A_MODEL, None)
        one_round = max(len(source.families), dealing.least_each * len(set(source.families)))
        return Budget(DEFAULT_MAPS, dealing.seconds or DEFAULT_SECONDS, one_round)
