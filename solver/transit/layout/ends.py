"""Which two columns of a list hold the stations."""

from collections.abc import Sequence
from itertools import product

from solver.transit.layout import labels
from solver.transit.layout.columns import Column
from solver.transit.line import Line
from solver.transit.numbers import is_number

Ends = tuple[Column, Column]


def readings(
    columns: Sequence[Column], line: Line, origin: Column | None, destination: Column | None
) -> list[Ends]:
    """The pairs of columns that fit best as origin and destination, and differ in effect."""
    on_line = {c: set(map(line.find, c.values)) - {None} for c in columns}
    allowed = [c for c in columns if not (_only_numbers(c) and labels.names_no_station(c.said))]
    # A file that is sorted by origin may not have reached the line yet in one of its columns.
    naming = [c for c in allowed if on_line[c]]
    usable = [c for c in allowed if on_line[c] or any(_share(c, o.values) for o in naming)]
    origins, destinations = (
        [given]
        if given
        else [c for c in usable or allowed if labels.end_mentioned(c.heading) == end]
        for given, end in ((origin, "entries"), (destination, "exits"))
    )
    pairs = [
        (one, other)
        for one, other in product(origins or usable, destinations or usable)
        # With nothing else to go by, the origin comes first.
        if one is not other and (origins or destinations or one.index < other.index)
    ]

    def named_in_words(ends: Ends) -> int:
        return sum(not _only_numbers(column) for column in ends)

    def alike(ends: Ends) -> bool:
        known = [
            {v for v in one.values if line.find(v)} | other.values
            for one, other in (ends, ends[::-1])
        ]
        return all(map(_share, ends, known))

    def stations_named(ends: Ends) -> int:
        return len(on_line[ends[0]] | on_line[ends[1]])

    def has_a_number_after(ends: Ends) -> bool:
        later = (column for column in columns if column.index > ends[1].index)
        return bool(ends[1].heading) or any(column.has_numbers for column in later)

    for weigh in (named_in_words, alike, stations_named, has_a_number_after):
        most = max(map(weigh, pairs), default=0)
        pairs = [ends for ends in pairs if weigh(ends) == most]
    # A station's code and its name, side by side, are one reading.
    effects = {tuple(tuple(map(line.find, c.cells)) for c in ends): ends for ends in pairs[::-1]}
    return list(effects.values())[::-1]


def _only_numbers(column: Column) -> bool:
    """Whether it is a column of numbers, which may equal stations' codes by chance."""
    return 2 * sum(map(is_number, column.values)) > len(column.values) or not column.values


def _share(column: Column, names: set[str]) -> bool:
    """Whether at least half of the column's different cells are among these."""
    return bool(column.values) and 2 * len(column.values & names) >= len(column.values)
