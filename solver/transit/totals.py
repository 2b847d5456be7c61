"""Rows that repeat others' riders, as those of an 'All day' beside the hours do.

A value is a total if its rows equal the sum of two or more other values' rows on every pair,
whatever it is called. Its name only matters where the sums do not settle it: 'Total' must add up,
and 'All day' is asked about if it nearly does.
"""

import math
import re
import shlex
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from enum import IntEnum
from functools import partial
from itertools import combinations, product
from typing import NamedTuple

from solver.text import quoted
from solver.transit.layout.columns import Column
from solver.transit.layout.labels import is_total, words
from solver.transit.line import Line, key
from solver.transit.numbers import Count, is_blank
from solver.transit.rows.table import Table
from solver.transit.subsets import Refuters

MOST_VALUES = 32
"""In a column with more, only a blank or a telling name is tried as a total."""

_MAY_BE = re.compile(
    r"tota|(?<![a-z])(sum(me)?|all(?!.st))(?![a-z])|gesamt|overall|daily|whole|entire|full day"
    r"|combined|24 ?h",
    re.I,
)
_MOST_PARTS = 10  # Among more values than this, a total is of them all.
_FEW_VALUES = 14  # Among more, a breakdown is sought only if it is short.
_MOST_IN_A_BREAKDOWN = 3
_LONG_ODDS = 10**4  # Against a match by chance, which is about one in each sum's size.


class Place(NamedTuple):
    """A station is its number, or its name if it is off the line."""

    group: str
    entry: int | str
    exit: int | str


Mark = tuple[int, str]
"""A column, and a row's value there."""
Marked = tuple[Place, tuple[Mark, ...]]
_Sums = dict[Marked, Count]


class _Name(IntEnum):
    """How much a value's name says that it is a total."""

    PLAIN = 0
    BLANK = 1
    TELLING = 2
    SUBTOTAL = 3
    TOTAL = 4

    @classmethod
    def of(cls, value: str | None) -> "_Name":
        if value and is_total(value) and len(words(value)) <= 3:
            return cls.SUBTOTAL if value == "subtotal" else cls.TOTAL
        if value and _MAY_BE.search(value):
            return cls.TELLING
        return cls.BLANK if value == "" else cls.PLAIN


def marks(column: int, cells: set[str], *, every: bool, blanks: bool) -> dict[str, Mark]:
    """For each of a column's cells that may call its row a total, or for `every` one, its mark."""
    has_names = _MAY_BE.search("\n".join(cells))
    found = {text: "" for text in cells if is_blank(text)} if blanks else {}
    for text in cells - found.keys() if every or has_names else ():
        if _Name.of(text) is _Name.TOTAL and len({*words(text)} - {"grand"}) > 1:
            found[text] = "subtotal"  # 'AM total' and 'PM total' add up to the whole together.
        elif every or _MAY_BE.search(text):
            found[text] = key(text)
    return {text: (column, value) for text, value in found.items()}


@dataclass(frozen=True)
class Totals:
    table: Table
    line: Line
    columns: Sequence[Column]
    group: Column | None
    asked_for: Collection[Mark]
    """The values that --where names. If they sum nothing, they are ordinary."""

    def counted_once(self, sums: _Sums) -> dict[Place, Count]:
        """Each place's riders from its most detailed rows, with the group's column in its title."""
        columns = sorted({column for _, row in sums for column, _ in row})
        # Rows are first compared only if they agree in every other column, as in SQL's ROLLUP.
        for is_close, column in product([True, False] if columns[1:] else [False], columns):
            self._drop_totals(sums, column, is_close=is_close)
        for column in columns:
            self._refuse_two_breakdowns(sums, column)
        riders: dict[Place, Count] = defaultdict(int)
        for (place, _), count in sums.items():
            title = f"{self.group.title} {place.group or '(blank)'}" if self.group else ""
            riders[place._replace(group=title)] += count
        return riders

    def ask_about(self, column: int, values: Sequence[str]) -> None:
        """Ask about values that have as many riders as all the others."""
        if not all((column, key(value)) in self.asked_for for value in values):
            raise self.table.error(
                f"{self._rows_called(column, values)} have as many riders as the others, so they "
                "may be totals; rename them 'Total' to have them checked and left out, "
                f"or take them alone with {self._where(column, values)}"
            )

    def _drop_totals(self, sums: _Sums, column: int, *, is_close: bool) -> None:
        """Take out the rows of each value that is a total, wherever its parts are there too."""

        def split(marked: Marked) -> tuple[str | None, Marked]:
            place, row = marked
            if self.group and column == self.group.index:  # A whole group may be a total.
                place = place._replace(group="")
            others = tuple(mark for mark in row if is_close and mark[0] != column)
            return dict(row).get(column), (place, others)

        riders: dict[str | None, _Sums] = defaultdict(lambda: defaultdict(int))
        for marked, count in sums.items():
            value, at = split(marked)
            riders[value][at] += count
        # Smaller totals go first, so that a larger one is compared with their parts alone.
        names = {value: _Name.of(value) for value in riders}
        sizes = {value: sum(riders[value].values()) for value in riders}
        values = sorted(riders, key=lambda value: (names[value], sizes[value]))
        for place, value in enumerate(values):
            if value is None or (names[value] is _Name.PLAIN and len(values) > MOST_VALUES):
                continue
            others = values[:place] + [v for v in values[place + 1 :] if names[v] < _Name.SUBTOTAL]
            if names[value] is _Name.PLAIN:  # Such a total is on every pair, so no part is larger.
                others = [other for other in others if sizes[other] <= sizes[value]]
            mark = column, value
            if repeats := self._repeats(mark, riders[value], [riders[v] for v in others]):
                riders[value] = {at: n for at, n in riders[value].items() if at not in repeats}
                said = "rows of totals repeat the others, and were not counted again"
                self.table.note(f"{said}: {self._column(column)} tells them apart")
        for marked in list(sums):
            value, at = split(marked)
            if at not in riders[value]:
                del sums[marked]

    def _refuse_two_breakdowns(self, sums: _Sums, column: int) -> None:
        """Ask, if one column counts the riders twice or more: by age, say, and again by time."""
        riders: dict[str, dict[Place, Count]] = defaultdict(lambda: defaultdict(int))
        for (place, row), count in sums.items():
            value = dict(row).get(column)
            if value is None or len(riders) > MOST_VALUES:
                return
            riders[value][place._replace(group="")] += count
        is_asked_for = all((column, value) in self.asked_for for value in riders)
        if is_asked_for or not (whole := next(_breakdowns(riders), None)):
            return
        said = f"{self._rows_called(column, whole)} add up to all the riders on every pair, "
        said += "and its other rows count them again"
        if self.columns[column] is self.group:
            self.table.note(f"{said}, so the cases overlap")
            return
        raise self.table.error(f"{said}; choose the rows, as with {self._where(column, whole)}")

    def _rows_called(self, column: int, values: Sequence[str]) -> str:
        return f"the rows that {self.columns[column]} calls {' and '.join(map(quoted, values))}"

    def _where(self, column: int, values: Sequence[str]) -> str:
        name = self.columns[column].in_an_option
        return " ".join(f"--where {shlex.quote(f'{name}={value}')}" for value in values)

    def _repeats(self, mark: Mark, own: _Sums, parts: Sequence[_Sums]) -> set[Marked]:
        """Where this value's rows repeat those of the others, if it is their total."""
        name = _Name.of(mark[1])
        if (match := _Match(own, parts)).is_a_total(name):
            return match.shared
        smaller = [part for part in parts if all(n < own.get(at, 0) + 1 for at, n in part.items())]
        if (few := _total_of_a_few(own, smaller)) is not None:
            return few
        if mark in self.asked_for or not (name >= _Name.SUBTOTAL or match.is_in_doubt(name)):
            return set()
        for place, _ in sorted(match.misses, key=str):
            if isinstance(place.entry, int) and isinstance(place.exit, int):
                raise self.table.error(
                    f"for {self.line.name(place.entry)} -> {self.line.name(place.exit)}, the rows "
                    f"that {self._called(mark)} may be totals, but do not match the others; "
                    "choose the rows with --where"
                )
        return match.shared if name >= _Name.SUBTOTAL else set()

    def _called(self, mark: Mark) -> str:
        column, value = mark
        which = self._column(column)
        return f"{which} calls {quoted(value)}" if value else f"{which} leaves blank"

    def _column(self, index: int) -> str:
        return str(self.columns[index]) if index < len(self.columns) else "a column"


def is_no_chance(matched: Iterable[Count | float]) -> bool:
    """Whether sums that came out right are too many, or too large, to have done so by chance."""
    return sum(math.log(max(float(count), 1)) for count in matched) > math.log(_LONG_ODDS)


def _breakdowns(riders: Mapping[str, Mapping[Place, Count]]) -> Iterator[tuple[str, ...]]:
    """Each set of values whose riders are a half of all, or a third and so on, on every pair.

    Values that have the very same riders as another, as made-up tables do, show nothing.
    """
    if len({frozenset(own.items()) for own in riders.values()}) < len(riders):
        return
    everyone: dict[Place, Count] = defaultdict(int)
    for own in riders.values():
        for place, count in own.items():
            everyone[place] += count
    sizes = {value: sum(own.values()) for value, own in riders.items()}
    total = sum(sizes.values())
    most = len(riders) // 2 if len(riders) <= _FEW_VALUES else _MOST_IN_A_BREAKDOWN
    every_times = range(2, len(riders) // 2 + 1)
    telling = [
        times for times in every_times if _is_telling(everyone.values(), times * len(riders))
    ]
    pairs = Refuters(everyone)

    def is_a_share(values: Sequence[str], times: int, at: Place) -> bool:
        return -1 < everyone[at] - times * sum(riders[value].get(at, 0) for value in values) < 1

    for count in range(2, most + 1) if telling else ():
        for values in combinations(riders, count):
            size = sum(map(sizes.__getitem__, values))
            times = round(total / size) if size else 0
            if times in telling and pairs.spare(partial(is_a_share, values, times)):
                yield values


def _is_telling(counts: Iterable[Count], ways: int) -> bool:
    """Whether sums this large would not come out right by chance, in any of so many ways."""
    return is_no_chance(count / ways for count in counts)


def _total_of_a_few(own: _Sums, parts: Sequence[_Sums]) -> set[Marked] | None:
    """Where one value's rows repeat those of some of the `parts`, if it is the total of some."""
    if not 2 <= len(parts) <= _MOST_PARTS or not is_no_chance(own.values()):
        return None
    largest = max(own, key=own.__getitem__)
    pairs = Refuters(own)

    def adds_up(some: Sequence[_Sums], at: Marked) -> bool:
        """Where none of them has riders, the total stands alone. It does not on its largest."""
        count = sum(part.get(at, 0) for part in some)
        return -1 < own[at] - count < 1 or not (count or at == largest)

    for size in range(len(parts), 1, -1):
        for some in combinations(parts, size):
            may_be = adds_up(some, largest) and pairs.spare(partial(adds_up, some))
            if may_be and (few := _Match(own, some)).is_a_total(_Name.PLAIN):
                return few.shared
    return None


class _Match:
    """One value's riders beside the sum of some other values' riders."""

    def __init__(self, own: _Sums, parts: Sequence[_Sums]) -> None:
        self._parts = parts
        self.shared = {at for at in own if any(part.get(at) for part in parts)}
        self._gaps = {at: own[at] - sum(part.get(at, 0) for part in parts) for at in self.shared}
        self.misses = {at for at, gap in self._gaps.items() if not -1 < gap < 1}
        pairs = {place for place, _ in own}
        self._is_on_all = all(at[0] in pairs for part in parts for at in part if part[at])
        self._has_several = any(sum(at in part for part in parts) > 1 for at in self.shared)
        self._is_no_chance = is_no_chance(own[at] for at in self.shared - self.misses)

    def is_a_total(self, name: _Name) -> bool:
        """The less its name says, the more its rows must show."""
        if name is _Name.PLAIN:
            return not self.misses and self._has_several and self._is_no_chance and self._is_on_all
        is_named = name > _Name.BLANK and self._is_on_all
        return not self.misses and (self._has_several or self._is_no_chance or is_named)

    def is_in_doubt(self, name: _Name) -> bool:
        """Whether it mostly matches; or, as an 'All day' beside the peaks, covers the others."""
        mostly = 2 * len(self.misses) < len(self.shared)
        if name is _Name.TELLING:
            return mostly or (self._is_on_all and all(gap > -1 for gap in self._gaps.values()))
        is_likely = mostly and self._has_several and self._is_no_chance
        return is_likely and (name is _Name.BLANK or self._covers_most())

    def _covers_most(self) -> bool:
        """In a sparse table one rider often matches another, but on few of the others' pairs."""
        theirs = {at for part in self._parts for at in part if part[at]}
        return 2 * len(self.shared) > len(theirs)
