"""The cases of a survey, in groups: by family, by size or by file."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import count
from math import comb

from solver.problem import Case
from solver.text import InputError
from verify.maps.families import USUAL_ROUND
from verify.maps.sequences import EveryMap, MapChoice, Maps, Sized

MAPS_A_FAMILY, MAPS_A_SIZE = 40, 5


@dataclass(frozen=True)
class Stage:
    """Cases that every model finishes before any goes on."""

    groups: Sequence[str]
    cases: Iterable[tuple[str, Case]]
    """Each case, after the group that it counts towards."""
    total: int
    """0 if they have no end."""
    caveat: str = ""


def stages_of_files(files: Mapping[str, Sequence[Case]]) -> list[Stage]:
    cases = ((name, case) for name, cases in files.items() for case in cases)
    return [Stage(list(files), cases, sum(map(len, files.values())))]


def stages_of_maps(
    choice: MapChoice, sizes: Sequence[int], maps: int | None, seconds: float | None
) -> list[Stage]:
    """One stage for each size, or else one for all the families. The options are `survey`'s."""
    if not sizes:
        return [_by_family(choice.source(), maps, seconds)]
    if choice.exhaustive or min(sizes) < 1:
        raise InputError("sizes are numbers of journeys from 1 up, on random maps")
    sources = (choice.sized(size, ["full"]) for size in sorted({*sizes}))
    return [_of_size(source, maps or MAPS_A_SIZE) for source in sources]


def _by_family(source: Maps, maps: int | None, seconds: float | None) -> Stage:
    if isinstance(source, EveryMap):
        return Stage(source.families, map(source.draw, range(source.count)[:maps]), source.count)
    if maps is None and seconds is None:
        maps = MAPS_A_FAMILY * len(source.families or USUAL_ROUND)
    cases = map(source.draw, count() if maps is None else range(maps))
    return Stage(list(dict.fromkeys(source.families)), cases, maps or 0)


def _of_size(source: Sized, maps: int) -> Stage:
    caveat = ""
    if source.line and comb(source.line, 2) < source.journeys:
        caveat = (
            f"the fares cover {source.line} stations, so a map of {source.journeys:,} journeys "
            f"has at most {comb(source.line, 2):,} different ones"
        )
    return Stage(source.families, map(source.draw, range(maps)), maps, caveat)
