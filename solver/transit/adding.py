"""Reading a list by its layout, and adding it up as it streams by. Nothing here is guessed.

Each block's columns are examined as sets, so the work for each row is one addition.
"""

import re
import shlex
import sys
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import filterfalse, repeat
from typing import cast

from solver.text import Discreet, Notify
from solver.transit import totals
from solver.transit.data_rows import HalfBlank, data_blocks, unstacked
from solver.transit.filters import Where, filters_for, in_order
from solver.transit.layout.columns import Column, named
from solver.transit.layout.listing import Listing
from solver.transit.line import Line, key, without_midnight
from solver.transit.numbers import Count, Numbers, is_blank
from solver.transit.rollups import without_stations_totals
from solver.transit.rows.table import Block, Cell, Table, trim
from solver.transit.totals import MOST_VALUES, Mark, Marked, Place
from solver.transit.value_sums import ValueSums

_Written = tuple[str, str, str, tuple[Mark | None, ...]]
"""A row's group, origin, destination and marks, as its cells have them."""

_MOST_REMEMBERED = 100_000
_FEW_VALUES = 8  # A note shows no more.
_SHORT = 9000  # Rows.


@dataclass(frozen=True)
class Sums:
    names: set[str]
    """Every station that the table names, even in rows that were not chosen."""
    riders: dict[Place, Count]
    chosen: str = ""
    """The conditions that chose the rows, in words."""
    counting: str = "from a matrix"
    """Where the riders are, in words that can follow their total."""


def add_up_list(
    table: Table,
    line: Line,
    listing: Listing,
    numbers: Numbers,
    where: Where,
    by: str | int | None,
    status: Notify,
) -> Sums:
    filters = filters_for(table, listing.columns, where, "--where")
    group = None if by is None else named(table, listing.columns, by, "--by")
    for column in listing.values:
        table.refuse_merged(column.index, listing.header)
    adder = _Adder(line, listing, numbers, group)
    names: set[str] = set()
    rows = 0
    half_blank: HalfBlank | None = {} if listing.values else None
    for block in unstacked(table, listing, data_blocks(table, line, listing, half_blank)):
        names |= block.different(listing.origin.index) | block.different(listing.destination.index)
        rows += len(block.lines)
        status(f"reading {table.name}: {rows:,} rows")
        for chosen in filters:
            block = chosen.apply(block)
        adder.add(block)
    status("")
    names = set(map(trim, names)) - {""}
    line.require_all(names, table.name)
    for chosen in filters:
        chosen.report()
    adder.report(table)
    asked_for = {(chosen.column.index, value) for chosen in filters for value in chosen.wanted}
    judge = totals.Totals(table, line, listing.columns, group, asked_for)
    for index, values in adder.untested_totals():
        judge.ask_about(index, values)
    riders = without_stations_totals(
        table, line, judge.counted_once(adder.sums()), half_blank or {}
    )
    return Sums(names, riders, " and ".join(map(str, filters)), listing.counting)


class _Adder:
    """Adds rows up by their cells as written, and only then asks what those cells mean."""

    def __init__(
        self, line: Line, listing: Listing, numbers: Numbers, group: Column | None
    ) -> None:
        self._line, self._listing, self._numbers, self._group = line, listing, numbers, group
        self._counts: dict[str, Count] = {}
        self._written: dict[_Written, Count] = defaultdict(int)
        self._meant: dict[Marked, Count] = defaultdict(int)
        self._titles: dict[str, str] = {}
        self._values: dict[int, set[str]] = defaultdict(set)
        self._blanks = 0
        self._read = {c.index for c in (listing.origin, listing.destination, *listing.values)}
        # Any value may be a total. In a long table, dates and hours are spared that test for speed.
        self._labels = {
            column.index: len(column.cells) < _SHORT or not re.search(r"\d", "".join(column.values))
            for column in filter(None, [*listing.labels, group])
            if listing.values
        }
        self._value_sums = {column: ValueSums() for column in self._labels}
        self._has_fractions = False

    def add(self, block: Block) -> None:
        listing, written = self._listing, self._written
        if not block.lines:
            return
        riders = list(self._riders(block))
        sizes = [n.numerator / n.denominator for n in riders] if self._has_fractions else riders
        for column, sums in self._value_sums.items():
            sums.add(block[column], block.different(column), cast(list[float], sizes))
        marks = []
        for column in sorted({*range(len(block.columns))} - self._read):
            different = block.different(column)
            if len(self._values[column]) <= MOST_VALUES:
                self._values[column] |= different
            every = self._tests_every_value(column)
            if found := totals.marks(column, different, every=every, blanks=column in self._labels):
                marks.append(map(found.get, block[column]))
        places: Iterable[_Written] = zip(
            block[self._group.index] if self._group else repeat(""),
            block[listing.origin.index],
            block[listing.destination.index],
            zip(*marks, strict=True) if marks else repeat(()),
            strict=False,
        )
        for place, count in zip(places, riders, strict=False):
            written[place] += count
        if len(written) > _MOST_REMEMBERED:
            self._settle()

    def sums(self) -> dict[Marked, Count]:
        self._settle()
        return self._meant

    def untested_totals(self) -> Iterator[tuple[int, list[str]]]:
        """A column's values that add up like totals, but were not marked to be tested as such."""
        for column, sums in self._value_sums.items():
            for values in () if self._tests_every_value(column) else sums.totals():
                if len(totals.marks(column, set(values), every=False, blanks=True)) < len(values):
                    yield column, values

    def report(self, table: Table) -> None:
        if self._blanks:
            table.note(f"{self._blanks:,} blank counts were read as 0")
        labels = [label for label in self._listing.labels if label is not self._group]
        values = {label: in_order(self._values[label.index]) for label in labels}
        varied = {c: met for c, met in values.items() if len(met) > 1 and not c.mostly_differs}
        if varied:
            table.notify(_added_up_over(table, varied))

    def _tests_every_value(self, column: int) -> bool:
        return self._labels.get(column, False) and len(self._values[column]) <= MOST_VALUES

    def _settle(self) -> None:
        for written, count in self._written.items():
            self._meant[self._meaning(written)] += count
        self._written.clear()

    def _meaning(self, written: _Written) -> Marked:
        group, origin, destination, marks = written
        find = self._line.find
        place = Place(
            self._titles.setdefault(key(group), without_midnight(group)),
            find(origin) or sys.intern(origin.strip()),
            find(destination) or sys.intern(destination.strip()),
        )
        return place, tuple(filter(None, marks))

    def _riders(self, block: Block) -> Iterable[Count]:
        if len(self._counts) > _MOST_REMEMBERED:
            self._counts.clear()
        columns = [self._counts_in(block, column.index) for column in self._listing.values]
        if len(columns) > 1:
            return map(sum, zip(*columns, strict=True))
        return columns[0] if columns else repeat(1, len(block.lines))

    def _counts_in(self, block: Block, column: int) -> Iterable[Count]:
        texts, different = block[column], block.different(column)
        unusual = filterfalse(str.isdecimal, different)
        self._blanks += sum(texts.count(text) for text in unusual if is_blank(text))
        if new := different - self._counts.keys():
            first_lines = dict(zip(reversed(texts), reversed(block.lines), strict=True))
            cells = {
                text: Cell(trim(text), first_lines[text], column)
                for text in sorted(new, key=first_lines.__getitem__)
            }
            self._numbers.learn(cells.values())
            self._counts |= {text: self._numbers.count(cell) for text, cell in cells.items()}
            self._has_fractions |= any(self._counts[text].denominator > 1 for text in cells)
        return map(self._counts.__getitem__, texts)


def _added_up_over(table: Table, values: Mapping[Column, Sequence[str]]) -> Discreet:
    """One note for all the columns. Their cells may be private, so only its full form has any."""
    few = {column: met for column, met in values.items() if len(met) <= _FEW_VALUES}
    example, met = next(iter((few or values).items()))
    name = example.in_an_option

    def said(columns: Iterable[str], value: str) -> str:
        return (
            f"{table.name}: the riders are added up over {', '.join(columns)}; "
            f"--where {shlex.quote(f'{name}={value}')} takes one value, "
            f"and --by {shlex.quote(name)} gives a case for each"
        )

    note = Discreet(said(map(str, values), "VALUE"))
    listed = (f"{c} ({', '.join(few[c])})" if c in few else str(c) for c in values)
    note.in_full = said(listed, met[0])
    return note
