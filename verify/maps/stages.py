"""The cases of a survey, in groups: by family, by size or by file."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from math import comb

from solver.problem import Case
from solver.text import InputError
from verify.maps.budget import Budget, Dealing
from verify.maps.families import USUAL_ROUND
from verify.maps.ladder import Ladder
from verify.maps.sequences import EveryMap, MapChoice, Maps, Sized

MAPS_A_FAMILY, MAPS_A_SIZE = 40, 5

ONE_AT_A_TIME = Dealing(1, 1)


@dataclass(frozen=True)
class Stage:
    """Cases that every model finishes before any goes on."""

    source: Maps
    total: int | None
    """None if they have no end."""
    caveat: str = ""


class Files:
    """Given cases as a sequence. Each file is a family."""

    def __init__(self, files: Mapping[str, Sequence[Case]]) -> None:
        self.families = list(files)
        self.cases = [(name, case) for name, cases in files.items() for case in cases]

    def draw(self, index: int) -> tuple[str, Case]:
        return self.cases[index]

    def most_journeys(self, index: int) -> int:
        return len(self.cases[index][1].journeys)


def by_family(source: Maps, maps: int | None, seconds: float | None) -> Stage:
    if maps is None and seconds is None and not isinstance(source, Ladder | EveryMap):
        maps = MAPS_A_FAMILY * len(source.families or USUAL_ROUND)
    return Stage(source, Budget.of(maps, seconds, source, ONE_AT_A_TIME).maps)


def by_size(choice: MapChoice, sizes: Sequence[int], maps: int | None) -> list[Stage]:
    if choice.exhaustive or min(sizes) < 1:
        raise InputError("sizes are numbers of journeys from 1 up, on random maps")
    sources = (choice.sized(size, ["full"]) for size in sorted({*sizes}))
    return [Stage(source, maps or MAPS_A_SIZE, _caveat(source)) for source in sources]


def _caveat(source: Sized) -> str:
    if source.line and comb(source.line, 2) < source.journeys:
        return (
            f"the fares cover {source.line} stations, so a map of {source.journeys:,} journeys "
            f"has at most {comb(source.line, 2):,} different ones"
        )
    return ""
