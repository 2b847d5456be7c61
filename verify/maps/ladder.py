"""The ladder: maps of more and more journeys, for faults that the usual ones are too small for."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from solver.problem import Case
from verify.maps.sequences import MapChoice

_FAMILIES = ("full", "nested", "small", "pileup")
"""Each size has a map of many stations, of long swaps, of shared stations, and of a crowd."""

_MAPS_FOR_A_SIZE = {12: 10, 24: 40, 50: 150, 100: 400, 140: 1000, 200: 2500}
"""The usual maps that a run must have, for it to reach each size. They then take about as long."""

_OWED_BY_DEFAULT = 100


@dataclass(frozen=True)
class Ladder:
    choice: MapChoice
    owed: Sequence[int]
    """The numbers of journeys that a run must reach."""
    further: Sequence[int] = ()
    """Those that it tries if it has the time."""

    @staticmethod
    def of(choice: MapChoice, maps: int | None) -> "Ladder":
        """The ladder for a run of so many `maps`, or a default one. Chosen maps get none.

        >>> Ladder.of(MapChoice(seed=1), 40).owed
        [12, 24]
        """
        if choice.families or choice.exhaustive or choice.bounds.journeys:
            return Ladder(choice, [])
        if maps is not None:
            return Ladder(choice, [size for size, n in _MAPS_FOR_A_SIZE.items() if n <= maps])
        owed = [size for size in _MAPS_FOR_A_SIZE if size <= _OWED_BY_DEFAULT]
        return Ladder(choice, owed, [size for size in _MAPS_FOR_A_SIZE if size not in owed])

    def maps(self, sizes: Sequence[int]) -> Iterator[Case]:
        """Those of each size, which depend only on the size and the choice of maps."""
        for size in sizes:
            source = self.choice.sized(size, _FAMILIES)
            for place in range(len(_FAMILIES)):
                yield source.draw(size * len(_FAMILIES) + place)[1]

    @property
    def owed_maps(self) -> int:
        return len(self.owed) * len(_FAMILIES)
