"""Choosing a table's rows by their values, as --where and --fare-where do."""

from collections.abc import Iterable, Mapping, Sequence

from solver.text import counted, quoted, some
from solver.transit.layout.columns import Column, named
from solver.transit.line import key, naturally, without_midnight
from solver.transit.rows.table import Block, Table

_Values = str | int | Iterable[str | int]
Where = Mapping[str | int, _Values]
"""For each of some columns, the value or values that a row must have there."""

_MOST_REMEMBERED = 100_000


class Filter:
    """The condition on one column, and the values that it has met there."""

    def __init__(self, table: Table, column: Column, wanted: _Values, option: str) -> None:
        self.column = column
        self._option = option
        values = [wanted] if isinstance(wanted, str) or not isinstance(wanted, Iterable) else wanted
        self.wanted = {key(str(value)): str(value) for value in values}
        self._table = table
        self._seen: dict[str, str] = {}
        self._blanks = 0

    def __str__(self) -> str:
        return f"{self.column.title} is {' or '.join(self.wanted.values())}"

    def apply(self, block: Block) -> Block:
        cells = block[self.column.index]
        keys = {text: key(text) for text in block.different(self.column.index)}
        met = {text for text in keys if keys[text] in self.wanted}
        for text in keys if len(self._seen) < _MOST_REMEMBERED else met:
            self._seen[keys[text]] = text
        self._blanks += sum(cells.count(text) for text in keys.keys() - met if not keys[text])
        if len(met) == len(keys):
            return block
        return block.only([text in met for text in cells]) if met else Block([], [])

    def report(self) -> None:
        if unmet := [value for same, value in self.wanted.items() if same not in self._seen]:
            raise self._table.error(
                f"{self._option}: no row has {quoted(unmet[0])} in {self.column}; "
                f"it has {some(in_order(self._seen.values()))}"
            )
        if self._blanks:
            self._table.note(
                f"{self._option} left out {counted(self._blanks, 'row')} with nothing in "
                f"{self.column}; if a blank means 'as above', fill it in"
            )


def filters_for(table: Table, columns: Sequence[Column], where: Where, option: str) -> list[Filter]:
    return [
        Filter(table, named(table, columns, name, option), wanted, option)
        for name, wanted in where.items()
    ]


def in_order(cells: Iterable[str]) -> list[str]:
    """The different values, without blanks."""
    values = {key(cell): without_midnight(cell) for cell in sorted(cells) if cell.strip()}
    return sorted(values.values(), key=naturally)
