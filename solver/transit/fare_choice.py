"""A ride has two fares: which rows to choose, so that each ride has one."""

import shlex
from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import combinations, islice

from solver.text import InputError, some
from solver.transit.filters import in_order
from solver.transit.layout.columns import Column
from solver.transit.line import key
from solver.transit.rows.table import Row

WHERE = "--fare-where"

_MOST_COLUMNS = 3
_MOST_TRIES = 12  # Each reads the table twice more.

Choice = Mapping[str | int, str]
"""A value for each of some columns, by heading or position."""


class TwoFares(InputError):
    """Two `rows` give one ride different fares. The `spare` columns may tell them apart."""

    def __init__(self, message: str, spare: Sequence[Column], rows: tuple[Row, Row]) -> None:
        super().__init__(message)
        self.spare = sorted(spare, key=lambda column: len(column.values))
        self.rows = rows

    def with_advice(self, works: Callable[[Choice], bool]) -> InputError:
        """The error, with the first choice of rows that `works` when the table is read with it."""
        tried = []
        for columns in islice(self._column_sets(), _MOST_TRIES):
            choices = [_choice(columns, row) for row in self.rows]
            working = list(filter(works, choices))
            tried += [(columns, choice) for choice in working]
            if working == choices:  # Either fare can be had, so these are what the fares go by.
                return self._offering(columns, choices[0])
        if tried:
            return self._offering(*tried[0])
        if differing := self._differing():
            said = f"choose rows with {WHERE} that leave one fare for each ride"
            return InputError(f"{self}; {_telling(differing[:1])}: {said}")
        return InputError(str(self))

    def _differing(self) -> list[Column]:
        one, other = self.rows
        return [c for c in self.spare if key(one[c.index]) != key(other[c.index])]

    def _column_sets(self) -> Iterator[Sequence[Column]]:
        """Each few columns that tell the two rows apart, fewest first."""
        differing = self._differing()
        varied = [column for column in self.spare if len(column.values) > 1 or column in differing]
        for count in range(1, _MOST_COLUMNS + 1):
            yield from (few for few in combinations(varied, count) if {*few} & {*differing})

    def _offering(self, columns: Sequence[Column], choice: Choice) -> InputError:
        conditions = (shlex.quote(f"{name}={value}") for name, value in choice.items())
        options = " ".join(f"{WHERE} {condition}" for condition in conditions)
        return InputError(f"{self}; {_telling(columns)}: choose the rows, as with {options}")


def _choice(columns: Sequence[Column], row: Row) -> Choice:
    return {column.in_an_option: row[column.index] for column in columns}


def _telling(columns: Sequence[Column]) -> str:
    if len(columns) == 1:
        return f"{columns[0]} tells them apart ({some(in_order(columns[0].cells))})"
    return f"{' and '.join(map(str, columns))} tell them apart"
