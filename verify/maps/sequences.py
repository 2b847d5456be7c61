"""Numbered sequences of maps. Map k depends on k and the sequence's settings alone, so any
process can make any stretch of it."""

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from math import comb, isqrt
from random import Random, SystemRandom
from typing import ClassVar, Protocol

from solver.fares import FaresByStops
from solver.problem import Case, Journey
from solver.text import InputError, quoted
from verify.maps.families import (
    FAMILIES,
    FEW_JOURNEYS,
    MAX_RIDERS,
    MOST_JOURNEYS,
    USUAL_ROUND,
    WIDE_ROUND,
)
from verify.maps.limits import Limits

_MOST_MAPS = 10**12


class Maps(Protocol):
    @property
    def families(self) -> Sequence[str]:
        """The families that a run is meant to try, in the order of one round."""

    def draw(self, index: int) -> tuple[str, Case]:
        """The map with this index, counted from 0, and its family."""

    def most_journeys(self, index: int) -> int:
        """A bound on that map's journeys, known without drawing it."""


@dataclass(frozen=True)
class RandomMaps:
    """The families in turn."""

    seed: int
    families: Sequence[str]
    limits: Limits = field(default_factory=Limits)
    """A family of many journeys is drawn at a size that these allow. `Limited` does the rest."""
    journeys: int | None = None
    """That size, if it is not left to chance."""

    def __post_init__(self) -> None:
        for name in self.families:
            if name not in FAMILIES:
                raise InputError(f"there is no family {quoted(name)}: choose {', '.join(FAMILIES)}")

    def draw(self, index: int) -> tuple[str, Case]:
        name = self.families[index % len(self.families)]
        family = FAMILIES[name]
        most = self.journeys or MOST_JOURNEYS
        most = min(most, self.limits.journeys or most)
        if self.limits.stations and family.stations_each:
            most = min(most, self.limits.stations // family.stations_each)
        sizes = range(most if self.journeys else max(1, most // 10), most + 1)
        return name, family.draw(_rng(self.seed, index), sizes)

    def most_journeys(self, index: int) -> int:
        return FAMILIES[self.families[index % len(self.families)]].most_journeys


@dataclass(frozen=True)
class Limited:
    """Another sequence's maps, fitted inside limits."""

    source: Maps
    limits: Limits

    @property
    def families(self) -> Sequence[str]:
        return self.source.families

    def draw(self, index: int) -> tuple[str, Case]:
        family, case = self.source.draw(index)
        return family, self.limits.fit(case, _rng(case.journeys[0], index))

    def most_journeys(self, index: int) -> int:
        most = self.source.most_journeys(index)
        return min(most, self.limits.journeys or most)


@dataclass(frozen=True)
class Sized:
    """Maps of exactly this many journeys, each made of as many of one family's maps as it takes."""

    source: Maps
    journeys: int
    fares: FaresByStops | None = None

    @property
    def families(self) -> Sequence[str]:
        return [str(self.journeys)]

    @property
    def line(self) -> int | None:
        """The most stations under `fares`: all that they cover, or enough for every journey."""
        if self.fares is None:
            return None
        listed = len(self.fares.amounts)
        return max(listed, 2 * self.journeys) if self.fares.capped else listed

    def draw(self, index: int) -> tuple[str, Case]:
        stations, rows = 2, list[Journey]()
        while len(rows) < self.journeys:
            _, part = self.source.draw(index + _MOST_MAPS * len(self.source.families) * len(rows))
            stations = max(stations, part.stations)
            rows += part.journeys
        case = Case(stations, rows[: self.journeys])
        fitted = Limits(stations=self.line).fit(case, _rng(rows[0], index))
        return str(self.journeys), replace(fitted, fares=self.fares)

    def most_journeys(self, index: int) -> int:
        return self.journeys


@dataclass(frozen=True)
class EveryMap:
    """Every map of up to this many `stations`, `journeys` and `riders` a journey, smallest first.

    Maps that differ only in the order of their journeys count once.
    """

    stations: int = 5
    journeys: int = 3
    riders: int = 2
    families: ClassVar[Sequence[str]] = ("exhaustive",)

    def __post_init__(self) -> None:
        Limits(self.stations, self.journeys, self.riders)
        if self.stations > 1000 or self.journeys > 100 or self.count > _MOST_MAPS:
            raise InputError("that size is too large to search exhaustively; choose a smaller one")

    @property
    def count(self) -> int:
        return sum(maps for _, _, maps in self._sizes)

    def draw(self, index: int) -> tuple[str, Case]:
        for stations, journeys, maps in self._sizes:
            if index < maps:
                kinds = _multiset(index, journeys, self._kinds(stations))
                return "exhaustive", Case(stations, [self._journey(kind) for kind in kinds])
            index -= maps
        raise IndexError(index)

    def most_journeys(self, index: int) -> int:
        return self.journeys

    @cached_property
    def _sizes(self) -> list[tuple[int, int, int]]:
        return [
            (stations, journeys, comb(self._kinds(stations) + journeys - 1, journeys))
            for journeys in range(1, self.journeys + 1)
            for stations in range(2, self.stations + 1)
        ]

    def _kinds(self, stations: int) -> int:
        return comb(stations, 2) * self.riders

    def _journey(self, kind: int) -> Journey:
        pair, riders = divmod(kind, self.riders)
        before = (1 + isqrt(1 + 8 * pair)) // 2  # The pairs are listed by exit, then by entry.
        return pair - comb(before, 2) + 1, before + 1, riders + 1


@dataclass(frozen=True)
class MapsForFares:
    """Maps under a table by stops, beginning with those that can beat the greedy soonest.

    Two riders go d stops each, one station apart. The greedy has them pay f(d - 1) + f(d + 1)
    for 2 f(d), so it fails exactly where the table is not concave at d. No shorter line than the
    first such one can beat it, nor can one journey. Random maps follow.
    """

    seed: int
    fares: FaresByStops
    families: ClassVar[Sequence[str]] = ()

    def __post_init__(self) -> None:
        if self.longest < 2:
            raise InputError("the fares must cover a ride of at least one stop")

    @property
    def longest(self) -> int:
        """The most stations worth trying: one more than the table's if its last fare runs on."""
        return len(self.fares.amounts) + self.fares.capped

    def draw(self, index: int) -> tuple[str, Case]:
        stations = index + 3
        if stations <= self.longest:
            return "staggered", Case(stations, [(1, stations - 1, 1), (2, stations, 1)], self.fares)
        rng = _rng(self.seed, index)
        most = rng.choice([1, 100, MAX_RIDERS])
        journeys = []
        for _ in range(rng.randint(2, FEW_JOURNEYS // 2 if most == 1 else FEW_JOURNEYS)):
            entry, exit = sorted(rng.sample(range(1, self.longest + 1), 2))
            journeys.append((entry, exit, rng.randint(1, most)))
        return "random", Case(self.longest, journeys, self.fares)

    def most_journeys(self, index: int) -> int:
        return FEW_JOURNEYS


@dataclass(frozen=True)
class MapChoice:
    """The options that choose maps, as `verify` takes them."""

    seed: int
    families: Sequence[str] = ()
    limits: Limits | str | None = None
    exhaustive: EveryMap | None = None
    fares: FaresByStops | None = None

    @property
    def bounds(self) -> Limits:
        """What was chosen of the maps' size."""
        if every := self.exhaustive:
            return Limits(every.stations, every.journeys, every.riders)
        return Limits.of(self.limits or Limits())

    def source(self, usual: Sequence[str] = (), journeys: int | None = None) -> Maps:
        """The sequence that they ask for. `usual` are the families if none is named.

        Families of many journeys are drawn with so many `journeys`, if that is given.
        """
        ways = bool(self.families) + bool(self.exhaustive) + bool(self.fares)
        if ways > 1 or (self.exhaustive and self.limits):
            raise InputError("families, exhaustive and fares each choose the maps: give only one")
        # A bound on journeys is meant to be reached, and only the larger families reach it.
        usual = usual or (WIDE_ROUND if self.bounds.journeys else USUAL_ROUND)
        source: Maps = RandomMaps(self.seed, self.families or usual, self.bounds, journeys)
        if self.fares:
            source = MapsForFares(self.seed, self.fares)
        if self.limits:
            source = Limited(source, self.bounds)
        return self.exhaustive or source

    def sized(self, journeys: int, usual: Sequence[str]) -> Sized:
        return Sized(replace(self, fares=None).source(usual, journeys), journeys, self.fares)


def generate(
    maps: int, seed: int, families: Sequence[str] = (), limits: Limits | str | None = None
) -> list[Case]:
    """The first `maps` maps that `verify` checks with this `seed`, `families` and `limits`.

    >>> generate(3, 7, ["tiny"]) == generate(10, 7, ["tiny"])[:3]
    True
    """
    source = MapChoice(seed, families, limits).source()
    return [source.draw(index)[1] for index in range(maps)]


def any_seed(seed: int | None) -> int:
    """The seed that was given, or else a new one."""
    return SystemRandom().randrange(10**6) if seed is None else seed


def _rng(seed: object, index: int) -> Random:
    return Random(f"{seed}/{index}")


def _multiset(rank: int, size: int, kinds: int) -> list[int]:
    """The multiset with this rank, by the combinatorial number system."""
    items = []
    for place in range(size, 0, -1):
        top = bisect_right(range(kinds + size), rank, key=lambda n: comb(n, place)) - 1
        rank -= comb(top, place)
        items.append(top - place + 1)
    return items[::-1]
