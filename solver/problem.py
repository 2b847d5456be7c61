"""The problem, in the words that the whole project uses.

station  a number from 1 to N, in the train's order
journey  (entry, exit, riders): that many riders travel from entry to exit
card     what a rider takes on boarding; it names that station
fare     what a card costs where it is handed in
case     a map of journeys, with its fares
plan     rows of (entry, exit, cards): that many cards from entry are handed in at exit
prices   a number for each entry and exit; they prove that no plan pays less
loss     the honest revenue minus a plan's revenue
model    a function from a case to its cheapest plan
"""

from bisect import bisect_left
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from operator import itemgetter

from solver.fares import FareRule, FaresByStops, FareTable, contest_fare, money, percent

Journey = tuple[int, int, int]
Pair = tuple[int, int]
"""(entry, exit)"""
Plan = Sequence[tuple[int, int, int]]
Statistic = int | float | str
Tally = tuple[tuple[int, ...], tuple[int, ...]]
"""Stations in order, and the cards at each."""

_ROWS_IN_CACHE = 20_000


class JourneyError(ValueError):
    """The journey at `index` cannot be made on its line."""

    def __init__(self, index: int, cause: str) -> None:
        super().__init__(index, cause)
        self.index, self.cause = index, cause

    def __str__(self) -> str:
        return f"journey {self.index + 1}: {self.cause}"


class NoAnswer(Exception):
    """A model cannot finish, or the case is past its size limit."""


class _Cards(dict[int, int]):
    """Cards by station: a dict in every way, except that it cannot be changed."""

    def _refuse(self, *_: object, **__: object) -> None:
        raise TypeError("a case cannot be changed; copy its counts with dict()")

    __setitem__ = __delitem__ = __ior__ = _refuse  # type: ignore[assignment]
    clear = pop = popitem = setdefault = update = _refuse  # type: ignore[assignment]

    def __reduce__(self) -> tuple[object, ...]:
        return dict, (dict(self),)


@dataclass(frozen=True)
class RealLine:
    """What must be said beside the loss of a case that was read from real tables."""

    currency: str
    rows: str
    """Which riders and fares were chosen: the rows, the sheet, the line's ends and any fare ids."""
    same_station: str
    """The same-station fare and where it came from, in a sentence."""
    counting: str = ""
    """Where the riders are, in words that can follow their total: 'one for each row', say."""


@dataclass(frozen=True)
class Case:
    """The `journeys`, as (entry, exit, riders), on a line of `stations` stations.

    Without `fares`, the contest's fares apply. `names` are the stations' own, in order. `title` and
    `real_line` are set by `read_ridership`. No part of a case can be changed.

    >>> Case(6, [(1, 3, 1), (3, 6, 1)]).honest
    26
    """

    stations: int
    journeys: Sequence[Journey]
    fares: FaresByStops | FareTable | None = None
    names: tuple[str, ...] = ()
    title: str = field(default="", kw_only=True, compare=False, repr=False)
    """What sets it apart among the cases of one table, such as 'Hour 9'."""
    real_line: RealLine | None = field(default=None, kw_only=True, compare=False, repr=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "journeys", tuple(map(tuple, self.journeys)))
        object.__setattr__(self, "names", tuple(self.names))
        last = self.stations
        if type(last) is not int or not self.journeys:
            raise ValueError("a case needs a whole number of stations and at least one journey")
        if self.fares and not self.fares.covers(last):
            raise ValueError(f"the fares do not cover a line of {last} stations")
        if self.names and len(self.names) != last:
            raise ValueError(f"{len(self.names)} names were given for {last} stations")
        for index, (entry, exit, riders) in enumerate(self.journeys):
            if not (type(entry) is type(exit) is type(riders) is int):
                raise JourneyError(index, "stations and riders must be Python integers")
            if not (0 < entry < exit <= last and riders > 0):
                raise JourneyError(index, _why_impossible(entry, exit, last))

    def __reduce__(self) -> tuple[object, ...]:
        """Only the fields travel to another process, not what has been cached from them."""
        fields = self.stations, self.journeys, self.fares, self.names
        keywords = {"title": self.title, "real_line": self.real_line}
        return (Case, fields, keywords) if self.title or self.real_line else (Case, fields)

    @cached_property
    def fare(self) -> FareRule:
        return self.fares.fare if self.fares else contest_fare(self.stations)

    @cached_property
    def concave(self) -> bool:
        """Whether the fare is known to be a concave function of the number of stops."""
        if isinstance(self.fares, FaresByStops):
            return self.fares.is_concave(self.stations)
        return self.fares is None

    @cached_property
    def tallies(self) -> tuple[Tally, Tally]:
        """`entries` and `exits` as sorted tuples, which are quicker to make and to walk."""
        return tally(self.journeys, 0), tally(self.journeys, 1)

    @cached_property
    def entries(self) -> Mapping[int, int]:
        """The cards issued at each station that issues any, in station order."""
        return _Cards(zip(*self.tallies[0], strict=True))

    @cached_property
    def exits(self) -> Mapping[int, int]:
        """The cards handed in at each station that takes any, in station order."""
        return _Cards(zip(*self.tallies[1], strict=True))

    @cached_property
    def honest(self) -> int:
        """The revenue when every rider keeps their own card."""
        return self.revenue(self.journeys)

    def revenue(self, plan: Plan) -> int:
        fare = self.fare
        return sum(cards * fare(entry, exit) for entry, exit, cards in plan)

    def pairs(self) -> Iterator[tuple[int, int]]:
        """Every entry, with every exit at or after it."""
        (entries, _), (exits, _) = self.tallies
        return ((entry, exit) for entry in entries for exit in exits[bisect_left(exits, entry) :])

    def name(self, station: int) -> str:
        return self.names[station - 1] if self.names else str(station)

    @property
    def decimals(self) -> int:
        return self.fares.decimals if self.fares else 0

    def money(self, amount: int, grouped: bool = False) -> str:
        """An amount as an exact decimal string: 752790 cents is '7527.90'."""
        return money(amount, self.decimals, grouped)

    def share(self, amount: int) -> str:
        """An amount beside the honest revenue, as in '23.1% of the honest revenue'."""
        if self.honest <= 0:
            return f"the honest revenue is {self.money(self.honest)}"
        return f"{percent(amount / self.honest)} of the honest revenue"


@dataclass(frozen=True)
class Prices:
    """A price for each `entry` and each `exit` station: the transportation problem's dual."""

    entry: Mapping[int, int]
    exit: Mapping[int, int]


@dataclass(frozen=True)
class Solution:
    """A `plan`, with what its model claims of it: `prices`, its `loss`, and the `effort` it took.

    The checker takes no claim on trust.
    """

    plan: Plan
    prices: Prices | None = None
    loss: int | None = None
    """The loss by the model's own arithmetic. With a formulation for `plan`, an expression."""
    effort: Mapping[str, Statistic] = field(default_factory=dict, compare=False)
    """The model's size and work, such as its variables and solves. It is shown, not checked."""


def _why_impossible(entry: int, exit: int, last: int) -> str:
    journey = f"the journey {entry} -> {exit}"
    for station in (entry, exit):
        if not 1 <= station <= last:
            return f"{journey} leaves the line: station {station} is not in 1..{last}"
    if entry >= exit:
        fault = "runs backwards" if entry > exit else "goes nowhere"
        return f"{journey} {fault}; the exit must come after the entry"
    return f"{journey} needs at least 1 rider"


def tally(rows: Plan, end: int) -> Tally:
    """The rows' counts, added up by their entry (end 0) or their exit (end 1). None is negative."""
    if len(rows) > _ROWS_IN_CACHE:
        return _tally_by_sorting(rows, end)
    totals: dict[int, int] = {}
    for row in rows:
        station = row[end]
        totals[station] = totals.get(station, 0) + row[2]
    stations = tuple(sorted(totals))
    return stations, tuple([totals[station] for station in stations])


def _tally_by_sorting(rows: Plan, end: int) -> Tally:
    """On a million rows a hash table spends its time on cache misses. Sorting station and count
    as one packed integer avoids them, and leaves the results in memory in the order of use."""
    width = max(map(itemgetter(2), rows)).bit_length()
    mask = (1 << width) - 1
    stations: list[int] = []
    totals: list[int] = []
    previous = None
    for packed in sorted([row[end] << width | row[2] for row in rows]):
        station = packed >> width
        if station == previous:
            totals[-1] += packed & mask
        else:
            stations.append(station)
            totals.append(packed & mask)
            previous = station
    return tuple(stations), tuple(totals)


def cards_by_pair(plan: Iterable[Journey]) -> Counter[Pair]:
    cards: Counter[Pair] = Counter()
    for entry, exit, count in plan:
        cards[entry, exit] += count
    return cards
