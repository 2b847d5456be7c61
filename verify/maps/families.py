"""Families of random maps, each aimed at a kind of fault. All keep to the contest's limits."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import accumulate, pairwise
from random import Random
from typing import TypeVar

from solver.contest import MODULUS
from solver.problem import Case, Journey

T = TypeVar("T")

MAX_STATIONS = MAX_RIDERS = 10**9
"""The contest's largest N, and the most riders that it allows on a journey."""

MOST_JOURNEYS = 1000
FEW_JOURNEYS = 8

MODULUS_LINES = (44720, 44721)
"""The lines whose end-to-end fares lie just below and just above the modulus."""

# Where fixed-width integers, floats and home-made infinities give out, and the roots of those.
_EDGES = (
    *(2**bits for bits in (7, 8, 15, 16, 20, 24, 26, 27, 29)),
    *(10**digits for digits in range(2, 10)),
    *(*MODULUS_LINES, 46341, 92682, 94906266, MODULUS // 2),
)


@dataclass(frozen=True)
class Family:
    draw: Callable[[Random, range], Case]
    """It is given the numbers of journeys that are wanted, so that no shape need be cut short."""
    most_journeys: int = MOST_JOURNEYS
    stations_each: int = 0
    """The stations that it needs for each journey, if a shorter line would spoil its shape."""

    @staticmethod
    def of_its_own_size(draw: Callable[[Random], Case], most: int = FEW_JOURNEYS) -> "Family":
        return Family(lambda rng, _: draw(rng), most)

    @property
    def few_journeys(self) -> bool:
        """Whether its maps are cheap enough for every model, thousands of times over."""
        return self.most_journeys <= FEW_JOURNEYS


def _tiny(rng: Random) -> Case:
    stations = rng.randint(3, 7)
    counts = rng.choice([(1,), (1, 1), (2, 1), (2, 2), (3, 1), (1, 1, 1), (2, 1, 1), (1, 1, 1, 1)])
    return Case(stations, [(*_pair(rng, stations), riders) for riders in counts])


def _small(rng: Random) -> Case:
    stations = rng.choice([2, 100]) if rng.random() < 0.1 else rng.randint(3, 100)
    return Case(stations, [(*_pair(rng, stations), rng.randint(1, 100)) for _ in _few(rng)])


def _ties(rng: Random) -> Case:
    stations = max(5, _any_size(rng))
    stops = sorted(rng.sample(range(1, stations + 1), rng.randint(3, 5)))
    most = rng.choice([1, 3, MAX_RIDERS])
    journeys = [(*_pair_among(rng, stops), rng.randint(1, most)) for _ in _few(rng)]
    return Case(stations, journeys)


def _repeats(rng: Random) -> Case:
    return _crowd(rng, rng.randint(3, FEW_JOURNEYS))


def _huge(rng: Random) -> Case:
    stations = rng.choice([MAX_STATIONS, rng.randint(2, MAX_STATIONS), max(2, _any_size(rng))])
    count = rng.choice([_any_size, _near_limit])
    return Case(stations, [(*_pair(rng, stations), count(rng)) for _ in _few(rng)])


def _edges(rng: Random) -> Case:
    def near_edge() -> int:
        return min(MAX_STATIONS, rng.choice((2, 3, *_EDGES)) + rng.randint(-1, 1))

    stations = max(3, near_edge())
    stops = sorted({1, 2, stations - 1, stations, *(min(stations, near_edge()) for _ in range(2))})
    return Case(stations, [(*_pair_among(rng, stops), near_edge()) for _ in _few(rng, 1)])


def _near_ties(rng: Random) -> Case:
    return _clustered(rng, len(_few(rng)))


def _modulus(rng: Random) -> Case:
    # Touching journeys of a and b stops lose a * b a rider. A second pair, of one stop each,
    # then tops the loss up to a chosen distance from a multiple of the modulus.
    most = rng.choice([2, 1000, MAX_STATIONS // 3])
    a, b, riders = rng.randint(1, most), rng.randint(1, most), _near_limit(rng)
    top_up = (rng.choice([-2, -1, 0, 0, 1]) - a * b * riders) % MODULUS
    top_up = min(MAX_RIDERS, max(1, top_up))
    rest = a + b + 2
    journeys = [(1, 1 + a, riders), (1 + a, 1 + a + b, riders)]
    journeys += [(rest, rest + 1, top_up), (rest + 1, rest + 2, top_up)]
    return Case(rng.choice([rest + 2, MAX_STATIONS]), _shuffled(rng, journeys))


def _crowds(rng: Random) -> Case:
    return _crowd(rng, rng.randint(10, 60))


def _mixed(rng: Random) -> Case:
    stations = rng.choice([2, 10, 100, 100, 1000, MAX_STATIONS])
    most = rng.choice([1, 100, MAX_RIDERS])
    size = rng.choice([1, 2, 20, 100, rng.randint(1, 130)])
    return Case(stations, [(*_pair(rng, stations), rng.randint(1, most)) for _ in range(size)])


def _pileup(rng: Random, sizes: range) -> Case:
    return _crowd(rng, _many(rng, sizes))


def _chains(rng: Random, sizes: range) -> Case:
    size = _many(rng, sizes)
    stations = rng.choice([size + 4, MAX_STATIONS])
    stops = sorted(rng.sample(range(1, stations + 1), size + 4))
    reach = rng.choice([1, 4])
    return _with_counts(
        rng, stations, [(stops[k], stops[k + rng.randint(1, reach)]) for k in range(size)]
    )


def _nested(rng: Random, sizes: range) -> Case:
    size = _many(rng, sizes)
    stations = rng.choice([2 * size, MAX_STATIONS])
    stops = sorted(rng.sample(range(1, stations + 1), 2 * size))
    exits = rng.choice([stops[size:], stops[size:][::-1], _shuffled(rng, stops[size:])])
    return _with_counts(rng, stations, list(zip(stops[:size], exits, strict=True)))


def _relay(rng: Random, sizes: range) -> Case:
    """Each journey begins where the last ends. They are much alike, so most cards go end to end."""
    size = _many(rng, sizes)
    step, most = max(1, _any_size(rng) // (size + 1)), rng.choice([1, 100, MAX_RIDERS])
    stops = list(accumulate((_near(rng, step) for _ in range(size)), initial=1))
    return _in_any_order(rng, stops[-1], [(*ends, _near(rng, most)) for ends in pairwise(stops)])


def _fan_out(rng: Random, sizes: range) -> Case:
    """Journeys leave one station for many. A crowd boards next, whose cards they all hand in."""
    size = _many(rng, sizes)
    stations = rng.choice([size + 2, MAX_STATIONS])
    first, second, *exits, last = sorted(rng.sample(range(1, stations + 1), size + 2))
    most = rng.choice([1, 100, MAX_RIDERS // size])
    journeys = [(first, exit, rng.randint(1, most)) for exit in exits]
    return _in_any_order(rng, stations, [*journeys, (second, last, MAX_RIDERS)])


def _fan_in(rng: Random, sizes: range) -> Case:
    """A fan out, seen from the other end of the line."""
    case = _fan_out(rng, sizes)
    end = case.stations + 1
    return Case(case.stations, [(end - exit, end - entry, n) for entry, exit, n in case.journeys])


def _apart(rng: Random, sizes: range) -> Case:
    """Stretches with an empty train between them: by turns, two journeys that cross, and one."""
    size = _many(rng, sizes)
    stations = rng.choice([2 * size, MAX_STATIONS])
    stops = sorted(rng.sample(range(1, stations + 1), 2 * size))
    for at in range(1, len(stops) - 1, 6):
        stops[at], stops[at + 1] = stops[at + 1], stops[at]
    return _with_counts(rng, stations, list(zip(stops[::2], stops[1::2], strict=True)))


def _clusters(rng: Random, sizes: range) -> Case:
    return _clustered(rng, _many(rng, sizes))


def _full(rng: Random, sizes: range) -> Case:
    return _with_counts(rng, MAX_STATIONS, [_pair(rng, MAX_STATIONS) for _ in range(sizes[-1])])


FAMILIES = {  # Cheapest first. docs/programs.md says what each is for.
    "tiny": Family.of_its_own_size(_tiny),
    "small": Family.of_its_own_size(_small),
    "ties": Family.of_its_own_size(_ties),
    "repeats": Family.of_its_own_size(_repeats),
    "huge": Family.of_its_own_size(_huge),
    "edges": Family.of_its_own_size(_edges),
    "near-ties": Family.of_its_own_size(_near_ties),
    "modulus": Family.of_its_own_size(_modulus),
    "crowds": Family.of_its_own_size(_crowds, 60),
    "mixed": Family.of_its_own_size(_mixed, 130),
    "pileup": Family(_pileup),
    "chains": Family(_chains),
    "nested": Family(_nested),
    "relay": Family(_relay),
    "fan-out": Family(_fan_out),
    "fan-in": Family(_fan_in),
    "apart": Family(_apart, stations_each=2),
    "clusters": Family(_clusters),
    "full": Family(_full),
}

# The families that a run takes in turn, if none is named.
USUAL_ROUND = ("tiny", "small", "ties", "repeats", "huge", "edges", "near-ties", "modulus")
WIDE_ROUND = tuple(FAMILIES)
"""For a program, and where a bound on journeys is meant to be reached."""


def _crowd(rng: Random, size: int) -> Case:
    """Nearly full journeys that repeat a few pairs, or share one end."""
    stations = rng.choice([2, 4, *MODULUS_LINES, MAX_STATIONS, rng.randint(2, MAX_STATIONS)])
    pairs = [rng.choice([(1, stations), _pair(rng, stations)])]
    for _ in range(rng.randint(0, 3)):
        (entry, exit), other = pairs[0], _pair(rng, stations)
        kin = [(entry, other[1]), (other[0], exit), (exit, other[1]), other]
        pairs.append(rng.choice([pair for pair in kin if pair[0] < pair[1]]))
    return Case(stations, [(*rng.choice(pairs), _near_limit(rng)) for _ in range(size)])


def _clustered(rng: Random, size: int) -> Case:
    """Entries near one end and exits near the other: fares that a double cannot tell apart."""
    width = rng.choice([1, 3, 100]) * size
    pairs = [(rng.randint(1, width), MAX_STATIONS - rng.randrange(width)) for _ in range(size)]
    return _with_counts(rng, MAX_STATIONS, pairs)


def _with_counts(rng: Random, stations: int, pairs: list[tuple[int, int]]) -> Case:
    any_count = range(1, MAX_RIDERS + 1)
    counts = rng.choice([[1], [MAX_RIDERS], [1, MAX_RIDERS], any_count, any_count])
    return _in_any_order(rng, stations, [(*pair, rng.choice(counts)) for pair in pairs])


def _in_any_order(rng: Random, stations: int, journeys: list[Journey]) -> Case:
    return Case(stations, rng.choice([journeys, journeys[::-1], _shuffled(rng, journeys)]))


def _pair(rng: Random, stations: int) -> tuple[int, int]:
    one, other = rng.randint(1, stations), rng.randint(1, stations - 1)
    return (other, one) if other < one else (one, other + 1)


def _pair_among(rng: Random, stops: list[int]) -> tuple[int, int]:
    entry, exit = _pair(rng, len(stops))
    return stops[entry - 1], stops[exit - 1]


def _few(rng: Random, least: int = 2) -> range:
    return range(rng.randint(least, rng.randint(3, FEW_JOURNEYS)))


def _many(rng: Random, sizes: range) -> int:
    return rng.choice([sizes[-1], rng.choice(sizes)])


def _any_size(rng: Random) -> int:
    """A number up to 10^9, with every order of magnitude about as likely."""
    return rng.randint(1, MAX_STATIONS >> rng.randrange(30))


def _near(rng: Random, most: int) -> int:
    return most - rng.randint(0, most // 4)


def _near_limit(rng: Random) -> int:
    return MAX_RIDERS - rng.choice([0, 0, rng.randrange(100), rng.randrange(MAX_RIDERS // 4)])


def _shuffled(rng: Random, items: list[T]) -> list[T]:
    return rng.sample(items, len(items))
