"""The ladder: larger maps at fixed places among the usual ones, for faults that need size."""

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass

from solver.problem import Case
from verify.maps.families import USUAL_ROUND
from verify.maps.sequences import MapChoice, Maps

LARGER = "larger"
"""The family that the larger maps count towards."""

_SHAPES = ("nested", "full", "relay", "fan-out", "fan-in", "apart", "small", "pileup")
"""Each size has a map of each. tests/verify/maps/test_power.py says what they are for."""

_MAPS_FOR_A_SIZE = {12: 16, 24: 40, 50: 150, 100: 400, 140: 1000, 200: 2500}
"""By journeys: how many maps a run has had, with the last of that size."""

PLACES = {
    end - len(_SHAPES) + at: (size, shape)
    for size, end in _MAPS_FOR_A_SIZE.items()
    for at, shape in enumerate(_SHAPES)
}
"""Each larger map's journeys and shape, by its index."""

_ROUND = (*USUAL_ROUND, "tiny")  # Most faults of logic show on tiny maps.


@dataclass(frozen=True)
class Ladder:
    """A user's model's sequence, unless the user has chosen the maps."""

    choice: MapChoice
    usual: Maps

    @staticmethod
    def of(choice: MapChoice) -> Maps:
        if choice.families or choice.exhaustive or choice.bounds.journeys:
            return choice.source()
        return Ladder(choice, choice.source(_ROUND))

    @property
    def families(self) -> Sequence[str]:
        return [*self.usual.families, LARGER]

    def draw(self, index: int) -> tuple[str, Case]:
        if index not in PLACES:
            return self.usual.draw(index - bisect_left(list(PLACES), index))
        size, shape = PLACES[index]
        return LARGER, self.choice.sized(size, (shape,)).draw(index)[1]

    def most_journeys(self, index: int) -> int:
        return PLACES[index][0] if index in PLACES else self.usual.most_journeys(index)


def size_below(journeys: int) -> int | None:
    """The larger size that comes before this one, if any does."""
    return max((size for size in _MAPS_FOR_A_SIZE if size < journeys), default=None)
