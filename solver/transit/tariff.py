"""Fares between a line's stations, gathered from any source and turned into exact integers."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from fractions import Fraction

from solver.fares import FareTable
from solver.text import InputError, some
from solver.transit.line import Line


@dataclass
class Tariff:
    name: str
    line: Line
    same_station: Fraction | None
    """A fare that overrides the source's for leaving where the card was issued."""
    currency: str = ""
    lacking: Sequence[int] = ()
    """The stations at which the source has no same-station fare."""
    _fares: dict[tuple[int, int], tuple[Fraction, str]] = field(default_factory=dict)

    def afresh(self) -> "Tariff":
        return Tariff(self.name, self.line, self.same_station)

    @property
    def rides(self) -> int:
        """How many rides between two stations have a fare."""
        return sum(entry < exit for entry, exit in self._fares)

    def difference_from(self, other: "Tariff") -> str | None:
        """A ride on which their fares differ, in words. A missing same-station fare is 0."""
        stays = {(station, station): (Fraction(), "") for station in self.line.stations}
        mine, theirs = stays | self._fares, stays | other._fares
        shared = mine.keys() & theirs.keys() if self.rides and other.rides else ()
        for pair in sorted(shared, key=lambda pair: (pair[0] == pair[1], pair)):
            (own, _), (its, _) = mine[pair], theirs[pair]
            if own != its or len({self.currency, other.currency} - {""}) > 1:
                both = f"{float(own)} {self.currency}", f"{float(its)} {other.currency}"
                return f"{self.ride(*pair)}: {' and '.join(map(str.strip, both))}"
        return None

    def needs(self, entry: int, exit: int) -> bool:
        return entry < exit or (entry == exit and self.same_station is None)

    def add(self, entry: int, exit: int, fare: Fraction, place: str) -> None:
        if not self.needs(entry, exit):
            return
        earlier, earlier_place = self._fares.setdefault((entry, exit), (fare, place))
        if earlier != fare:
            raise InputError(
                f"{place}: two fares for {self.ride(entry, exit)}: "
                f"{float(fare)} here, and {float(earlier)} at {earlier_place}"
            )

    def table(self) -> FareTable:
        stations = self.line.stations
        fares = {pair: fare for pair, (fare, _) in self._fares.items()}
        missing = [(i, j) for i in stations for j in stations[i:] if (i, j) not in fares]
        if missing:
            rides = some([self.ride(*pair) for pair in missing[:8]], len(missing))
            raise InputError(f"{self.name}: there is no fare for {rides}")
        self.lacking = [station for station in stations if (station, station) not in fares]
        fares |= {(station, station): self.same_station or Fraction() for station in self.lacking}
        places = decimals(fares.values())
        rows = ([int(fares.get((i, j), 0) * 10**places) for j in stations] for i in stations)
        return FareTable(tuple(map(tuple, rows)), places)

    def ride(self, entry: int, exit: int) -> str:
        return f"{self.line.name(entry)} -> {self.line.name(exit)}"


def same_station_note(
    source: str, amounts: Sequence[str], *, is_given: bool, lacking: Sequence[str]
) -> str:
    """Which fare a card pays where it was issued, and why. It can decide the whole loss.

    `amounts` has the fare at each station, and `lacking` the stations where the source has none.
    """
    low, high = min(amounts, key=Fraction), max(amounts, key=Fraction)
    said = f"the same-station fare is {low}" + (f" to {high}" if high != low else "")
    if is_given:
        said += ", from --same-station-fare"
    elif len(lacking) == len(amounts):
        return f"{said}, as {source} has no same-station fare; --same-station-fare sets one"
    else:
        said += f", from {source}" + (f", which has none at {some(lacking)}" if lacking else "")
    return f"{said}; --same-station-fare 0 shows the loss without it" if Fraction(high) else said


def decimals(fares: Iterable[Fraction]) -> int:
    """The places that hold all of these decimal amounts exactly: two, or more if need be."""
    places = 2
    for denominator in {fare.denominator for fare in fares}:
        while 10**places % denominator:
            places += 1
    return places
