"""What a column's heading and cells show it to be, and finding one that an option names."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import pairwise, takewhile, zip_longest

from solver.text import quoted, some
from solver.transit.layout import labels
from solver.transit.line import key
from solver.transit.numbers import is_number, size_of
from solver.transit.rows.table import Row, Table

_YEAR_OR_DATE = re.compile(r"(199\d|20[0-3]\d)((0[1-9]|1[0-2])([0-3]\d)?)?")


@dataclass(frozen=True, eq=False)
class Column:
    index: int
    heading: str
    cells: Sequence[str]
    """One for each row of the sample."""

    def __str__(self) -> str:
        return quoted(self.heading) if self.heading else f"column {self.index + 1}"

    @property
    def title(self) -> str:
        return self.heading or f"column {self.index + 1}"

    @property
    def in_an_option(self) -> str:
        """What to call it there: its heading, or else its position."""
        return self.heading or str(self.index + 1)

    @cached_property
    def said(self) -> list[str]:
        """The words of its heading. pandas writes 'Unnamed: 2' for none."""
        heading = re.sub(r"(?<!\d)(?<!\d )%", " percent ", self.heading)
        return [word for word in labels.words(heading) if word != "unnamed"]

    @cached_property
    def topic(self) -> str:
        """What its heading is about: 'start *hour*', '*card* number', '*riders* (peak hour)'."""
        said = self.said
        if said and said[0] in labels.PLURALS and said[-1] not in labels.RIDERS.others:
            counts_things = said[0] == "count" and labels.THINGS.intersection(said)
            if counts_things or "peak" in said or re.match(r"\w+ ?[(/]", self.heading):
                return said[0]
        before_a_joint = takewhile(lambda word: word not in labels.JOINTS, said)
        nouns = [word for word in before_a_joint if word not in labels.NUMBERED]
        return nouns[-1] if nouns else ""

    @cached_property
    def values(self) -> set[str]:
        """The different cells, without blanks, totals, and what saving may change."""
        return {key(cell) for cell in set(self.cells) if cell and not labels.is_total(cell)}

    @cached_property
    def has_numbers(self) -> bool:
        return any(map(is_number, set(self.cells)))

    @cached_property
    def whole_numbers(self) -> list[int]:
        """Its numbers in order, if they are all plain and whole."""
        plain = all(v.isdecimal() and len(v) < 20 for v in self.values if is_number(v))
        keys = map(key, self.cells) if plain else ()
        return [int(text) for text in keys if text.isdecimal() and len(text) < 20]

    @cached_property
    def sizes(self) -> dict[int, Fraction]:
        """Its numbers by row, to set beside another column's before the decimal mark is known."""
        sizes = enumerate(map(size_of, self.cells))
        return {row: size for row, size in sizes if size is not None}

    def is_at_most(self, most: int) -> bool:
        return bool(self.whole_numbers) and max(self.whole_numbers) <= most

    @property
    def may_be_hours(self) -> bool:
        return self.is_at_most(24)

    @property
    def has_few_values(self) -> bool:
        """Whether its values recur, as codes do: three times each, on average."""
        return 3 * len(self.values) <= len(self.cells)

    @property
    def mostly_differs(self) -> bool:
        """Whether it has over eight values and few of them recur, as with ids and time stamps."""
        return len(self.values) > 8 and 2 * len(self.values) > len(self.cells)

    @property
    def is_years_or_dates(self) -> bool:
        return len(self.whole_numbers) > 1 and all(map(_YEAR_OR_DATE.fullmatch, self.values))

    @property
    def is_serial(self) -> bool:
        """Whether it counts up in ones, as a row's number does."""
        numbers = self.whole_numbers
        return len(numbers) > 2 and all(b == a + 1 for a, b in pairwise(numbers))


def columns_of(table: Table, header: Row | None) -> list[Column]:
    """The columns of the rows that have been read, below the header."""
    rows = [row for row in table.rows if len(row.cells) > 1]
    if header:
        rows = [row for row in rows if row.line > header.line and row.cells != header.cells]
    headings = header.cells if header else ()
    downwards = zip_longest(headings, *(row.cells for row in rows), fillvalue="")
    return [Column(c, heading, cells) for c, (heading, *cells) in enumerate(downwards)]


def named(table: Table, columns: Sequence[Column], name: str | int, option: str) -> Column:
    """The column with this heading, or else at this position, counted from 1."""
    text = str(name).strip()
    headed = [column for column in columns if column.heading and key(column.heading) == key(text)]
    if len(headed) == 1:
        return headed[0]
    if not headed and text.isdecimal() and len(text) < 9 and 1 <= int(text) <= len(columns):
        return columns[int(text) - 1]
    cause = (
        "heads several columns; give a position" if headed else "is no column's heading or position"
    )
    raise table.error(f"{option} {quoted(text)} {cause}: {described(headed or columns)}")


def name_unused(table: Table, columns: Sequence[Column]) -> None:
    if filled := [str(column) for column in columns if any(column.cells)]:
        table.note(f"columns not used: {some(filled)}")


def described(columns: Iterable[Column]) -> str:
    """The first few columns, each by its position, with its heading or its first cells."""
    return some(descriptions(columns))


def descriptions(columns: Iterable[Column]) -> list[str]:
    return [_description(column) for column in sorted(columns, key=lambda column: column.index)]


def _description(column: Column) -> str:
    if column.heading:
        return f"{column.index + 1} ({quoted(column.heading)})"
    cells = list(dict.fromkeys(filter(None, column.cells)))
    return f"{column.index + 1} ({', '.join(cell[:20] for cell in cells[:3])})"
