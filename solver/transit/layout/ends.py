"""Which two columns of a list hold the stations."""

from collections.abc import Sequence
from functools import cache, partial
from itertools import product
from typing import NamedTuple

from solver.transit.layout import labels
from solver.transit.layout.columns import Column
from solver.transit.line import Line
from solver.transit.numbers import is_number

Ends = tuple[Column, Column]


class _Fit(NamedTuple):
    """How well two columns fit as origin and destination. An earlier field outweighs the rest."""

    named_in_words: int
    are_alike: bool
    stations_named: int
    has_a_number_after: bool


def readings(
    columns: Sequence[Column], line: Line, origin: Column | None, destination: Column | None
) -> list[Ends]:
    """The pairs of columns that fit best as origin and destination, and differ in effect."""
    stations_in = cache(partial(_stations_in, line))

    def fit(ends: Ends) -> _Fit:
        one, other = ends
        later = (column for column in columns if column.index > other.index)
        return _Fit(
            named_in_words=sum(not _only_numbers(column) for column in ends),
            are_alike=_is_like(one, other, line) and _is_like(other, one, line),
            stations_named=len(stations_in(one) | stations_in(other)),
            has_a_number_after=bool(other.heading) or any(column.has_numbers for column in later),
        )

    naming = [column for column in columns if stations_in(column)]
    fits = {ends: fit(ends) for ends in _candidates(columns, naming, origin, destination)}
    best = max(fits.values(), default=None)
    # A station's code and its name, side by side, are one reading. The first stands for both.
    by_effect: dict[object, Ends] = {}
    for ends in (ends for ends in fits if fits[ends] == best):
        effect = tuple(tuple(map(line.find, column.cells)) for column in ends)
        by_effect.setdefault(effect, ends)
    return list(by_effect.values())


def _candidates(
    columns: Sequence[Column],
    naming: Sequence[Column],
    origin: Column | None,
    destination: Column | None,
) -> list[Ends]:
    """The pairs that options and headings allow. The `naming` columns name stations of the line."""
    allowed = [c for c in columns if not (_only_numbers(c) and labels.names_no_station(c.said))]
    on_line = [column for column in allowed if column in naming]
    # A file that is sorted by origin may not have reached the line yet in one of its columns.
    usable = [c for c in allowed if c in on_line or any(_share(c, o.values) for o in on_line)]
    origins = [origin] if origin else _headed(usable or allowed, "entries")
    destinations = [destination] if destination else _headed(usable or allowed, "exits")
    pairs = product(origins or usable, destinations or usable)
    if origins or destinations:
        return [(one, other) for one, other in pairs if one is not other]
    # With nothing else to go by, the origin comes first.
    return [(one, other) for one, other in pairs if one.index < other.index]


def _headed(columns: Sequence[Column], end: labels.End) -> list[Column]:
    return [column for column in columns if labels.end_mentioned(column.heading) == end]


def _stations_in(line: Line, column: Column) -> set[int | None]:
    return set(map(line.find, column.values)) - {None}


def _is_like(column: Column, other: Column, line: Line) -> bool:
    """Whether most of a column's cells are stations of the line, or are in the other column too."""
    on_line = {value for value in column.values if line.find(value)}
    return _share(column, on_line | other.values)


def _only_numbers(column: Column) -> bool:
    """Whether it is a column of numbers, which may equal stations' codes by chance."""
    return 2 * sum(map(is_number, column.values)) > len(column.values) or not column.values


def _share(column: Column, names: set[str]) -> bool:
    """Whether at least half of the column's different cells are among these."""
    return bool(column.values) and 2 * len(column.values & names) >= len(column.values)
