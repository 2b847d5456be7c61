"""Making a failing input simpler while it still fails in the same way."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from itertools import accumulate, pairwise
from typing import TypeVar

from solver.contest import CASES_PER_FILE, MODULUS
from solver.problem import Case, Journey
from verify.maps.families import MAX_RIDERS, MODULUS_LINES
from verify.maps.limits import Limits

T = TypeVar("T")

_LOSES_THE_MODULUS = [
    (entry, entry + 1, n) for entry in (1, 2) for n in (MAX_RIDERS, MODULUS - MAX_RIDERS)
]
"""Journeys that lose exactly the modulus. Gradual shrinking cannot find such a case."""

_FEW = 12
"""Up to this many journeys, the passes that trade one kind of size for another are worth it."""


def complexity(cases: Sequence[Case]) -> tuple[int, ...]:
    """What "simpler" means: fewer cases, fewer journeys, shorter lines, then smaller numbers."""
    journeys = [journey for case in cases for journey in case.journeys]
    return (
        len(cases),
        len(journeys),
        sum(case.stations for case in cases),
        sum(riders for _, _, riders in journeys),
        sum(entry + exit for entry, exit, _ in journeys),
    )


class Shrinker:
    """`best` always fails, and only ever gets simpler. So `fails` may raise to end the search."""

    def __init__(
        self,
        cases: Sequence[Case],
        fails: Callable[[Sequence[Case]], bool],
        limits: Limits | None = None,
    ) -> None:
        """Riders may be traded for journeys, and so on, but only within the `limits`."""
        self.best = list(cases)
        self._fails = fails
        self._limits = replace(limits or Limits(), journeys=None)  # Journeys are never added.
        self._full = min(MAX_RIDERS, self._limits.riders or MAX_RIDERS)
        self._tried: set[int] = set()

    def run(self) -> list[Case]:
        """Shrink until no pass helps."""
        self.attempt([Case(2, [(1, 2, 1)], self.best[0].fares)])
        quick = (self._cut_short, self._flatten, self._drop_journeys, self._flatten)
        numbers = (self._shorten_line, self._lower_riders)
        trades = (self._fill_and_shorten, self._lower_riders, self._merge_journeys, self._move_ends)
        for this_round in (quick, (*numbers, *trades, *quick)):
            previous = None
            while previous != self.best:
                previous = self.best
                self._drop_cases()
                for step in this_round:
                    for at in range(len(self.best)):
                        step(at)
        self._change(0, 3, _LOSES_THE_MODULUS)
        return self.best

    def attempt(self, cases: Sequence[Case]) -> bool:
        """Take these cases as the best, if they are simpler and fail too."""
        key = hash(tuple((case.stations, case.journeys) for case in cases))
        if not cases or key in self._tried or complexity(cases) >= complexity(self.best):
            return False
        self._tried.add(key)
        if not self._fails(cases):
            return False
        self.best = list(cases)
        return True

    def _change(self, at: int, stations: int, journeys: Sequence[Journey]) -> bool:
        """Attempt the input with one case changed, if the change leaves it legal."""
        try:
            changed = replace(self.best[at], stations=stations, journeys=journeys)
        except ValueError:
            return False
        return self._limits.holds(changed) and self.attempt(
            [*self.best[:at], changed, *self.best[at + 1 :]]
        )

    def _drop_cases(self) -> None:
        smallest = sorted(self.best, key=_size)[:CASES_PER_FILE]
        if not any(self.attempt([case]) for case in smallest):
            _drop_runs(self.best, self.attempt)

    def _cut_short(self, at: int) -> None:
        """Keep only the first journeys, bisecting for the fewest that still fail."""
        case = self.best[at]
        if len(case.journeys) > _FEW:
            _lowest(
                len(case.journeys), 1, lambda n: self._change(at, case.stations, case.journeys[:n])
            )

    def _flatten(self, at: int) -> None:
        """Try replacing all the journeys by copies of one. Some faults depend only on how many."""
        size = len(self.best[at].journeys)
        for stations, riders in (
            (2, 1),
            (2, self._full),
            *((line, self._full) for line in MODULUS_LINES),
        ):
            for copies in (size - 1, size):
                if self._change(at, stations, [(1, stations, riders)] * copies):
                    return
        case = self.best[at]
        self._change(at, case.stations, _all_riders(case.journeys, 1))
        case = self.best[at]
        self._respace(at, case, [min(gap, 1) for gap in _gaps(case)])

    def _drop_journeys(self, at: int) -> None:
        case = self.best[at]
        _drop_runs(case.journeys, partial(self._change, at, case.stations))
        case = self.best[at]
        if len(case.journeys) <= _FEW:  # Fuller journeys can make up for a missing one.
            _drop_runs(
                _all_riders(case.journeys, self._full), partial(self._change, at, case.stations)
            )

    def _shorten_line(self, at: int) -> None:
        """Narrow the gaps between the stations in use."""
        case = self.best[at]
        _lower_all(_gaps(case), 0, partial(self._respace, at, case))

    def _fill_and_shorten(self, at: int) -> None:
        """Try a shorter line with the most riders on each journey, to keep an overflow alive."""
        if len(self.best[at].journeys) <= _FEW:
            case = replace(self.best[at], journeys=_all_riders(self.best[at].journeys, self._full))
            _lower_all(_gaps(case), 0, partial(self._respace, at, case))

    def _respace(self, at: int, case: Case, gaps: Sequence[int]) -> bool:
        moved = dict(zip(_stops(case), accumulate(gaps, initial=1), strict=True))
        journeys = [(moved[entry], moved[exit], riders) for entry, exit, riders in case.journeys]
        return self._change(at, moved[case.stations], journeys)

    def _lower_riders(self, at: int) -> None:
        case = self.best[at]

        def recount(counts: Sequence[int]) -> bool:
            rows = zip(case.journeys, counts, strict=True)
            return self._change(at, case.stations, [(o, e, count) for (o, e, _), count in rows])

        _lower_all([riders for _, _, riders in case.journeys], 1, recount)

    def _merge_journeys(self, at: int) -> None:
        """Put one journey in the place of two, from the entry of one to the exit of the other."""
        case = self.best[at]
        rows = case.journeys
        for one, (entry, _, riders) in enumerate(rows[:_FEW]):
            for other, (_, exit, more) in enumerate(rows[:_FEW]):
                rest = [row for place, row in enumerate(rows) if place not in (one, other)]
                merged = (entry, exit, min(self._full, riders + more))
                if one != other and self._change(at, case.stations, [*rest, merged]):
                    return

    def _move_ends(self, at: int) -> None:
        """Cut a journey to one stop, or move one of its ends back to another station in use."""
        for place in range(len(self.best[at].journeys)):
            case = self.best[at]
            previous = {stop: before for before, stop in pairwise([1, *_stops(case)])}
            entry, exit, riders = case.journeys[place]
            for ends in ((entry, entry + 1), (previous[entry], exit), (entry, previous[exit])):
                journeys = [*case.journeys[:place], (*ends, riders), *case.journeys[place + 1 :]]
                if self._change(at, case.stations, journeys):
                    break


def _drop_runs(items: Sequence[T], accept: Callable[[Sequence[T]], bool]) -> None:
    """Delete runs of items, from half of them down to one at a time."""
    run = len(items)
    while run > 1:
        run = (run + 1) // 2
        start = 0
        while start < len(items):
            shorter = [*items[:start], *items[start + run :]]
            if accept(shorter):
                items = shorter
            else:
                start += run


def _lower_all(numbers: list[int], least: int, accept: Callable[[Sequence[int]], bool]) -> None:
    """Lower the numbers together, under a common cap, and then one by one."""

    def capped(cap: int) -> list[int]:
        return [min(cap, number) for number in numbers]

    def works_at(place: int, value: int) -> bool:
        return accept([*numbers[:place], value, *numbers[place + 1 :]])

    numbers = capped(_lowest(max(numbers), 1, lambda cap: accept(capped(cap))))
    for place in reversed(range(len(numbers))):
        numbers[place] = _lowest(numbers[place], least, partial(works_at, place))


def _lowest(start: int, least: int, works: Callable[[int], bool]) -> int:
    """The lowest working value that a search finds, or else `start`.

    An overflow comes and goes as a number grows, so each order of magnitude is tried from below.
    """
    low = least - 1
    for value in sorted({0, 1, 2, 3, *(16**power for power in range(1, 8)), start // 2, start - 1}):
        if low < value < start:
            if works(value):
                break
            low = value
    else:
        return start
    while value - low > 1:
        middle = (low + value) // 2
        low, value = (low, middle) if works(middle) else (middle, value)
    return value


def _size(case: Case) -> tuple[int, ...]:
    return complexity([case])


def _stops(case: Case) -> list[int]:
    return sorted({1, *case.entries, *case.exits, case.stations})


def _gaps(case: Case) -> list[int]:
    return [after - before for before, after in pairwise(_stops(case))]


def _all_riders(journeys: Sequence[Journey], riders: int) -> list[Journey]:
    return [(entry, exit, riders) for entry, exit, _ in journeys]
