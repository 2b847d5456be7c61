"""What a list's rows show by themselves: whether it has been added up, or is a log of journeys."""

from collections import Counter
from collections.abc import Sequence
from math import prod

from solver.transit.layout import labels
from solver.transit.layout.columns import Column

Columns = Sequence[Column]

_NO_CHANCE = 3
"""If chance would have made this many rows alike, and none are, they were made to differ."""

_FEW_ROWS = 30  # Fewer are too few for chance to show much.
_ROWS_A_SLIP = 100  # A table of counts may repeat one row in this many.


def rows_repeat(columns: Columns) -> bool:
    return _repeats(columns) > 0


def is_added_up(ends: Columns, others: Columns) -> bool:
    """Whether there is one row for each pair and each value of some `others`, and not by chance."""
    key = _least_key(ends, others)
    return key is not None and _repeats_by_chance(key) >= _NO_CHANCE * (1 + _repeats(key))


def is_a_log(ends: Columns, others: Columns) -> bool:
    """Whether the pairs repeat, and only ids, time stamps or chance tell the rows apart.

    The `others` are the columns besides the stations and the one that may be the riders.
    """
    others = [column for column in others if column.values]
    if not (others and rows_repeat(ends)) or is_added_up(ends, others):
        return False
    is_short = len(ends[0].cells) < _FEW_ROWS
    kinds = [column for column in others if not _names_each_row(column)]
    return not is_short or rows_repeat([*ends, *kinds])


def are_ids(column: Column) -> bool:
    """Whether its numbers count up in ones, or are long and all equally long."""
    lengths = {len(str(number)) for number in column.whole_numbers}
    return column.is_serial or (len(lengths) == 1 and min(lengths) > 3)


def is_a_grid(column: Column, ends: Columns) -> bool:
    """Whether every pair has each of its several values once, as it may have each hour."""
    pairs = set(zip(*(end.cells for end in ends), strict=True))
    values = set(column.cells)
    is_full = len(values) > 1 and len(pairs) * len(values) == len(column.cells)
    return is_full and not rows_repeat([*ends, column])


def follows_a_station(column: Column, ends: Columns) -> bool:
    """Whether it has one value for each origin, or for each destination, as a station's id has."""
    return any(rows_repeat([end]) and _repeats([end, column]) == _repeats([end]) for end in ends)


def _least_key(ends: Columns, others: Columns) -> list[Column] | None:
    """As few columns as still tell the rows apart. The most varied are the first to be let go."""
    slips = len(ends[0].cells) // _ROWS_A_SLIP
    key = [*ends, *others]
    if _repeats(key) > slips:
        return None
    for column in sorted(others, key=lambda column: len(column.values), reverse=True):
        rest = [other for other in key if other is not column]
        if _repeats(rest) <= slips:
            key = rest
    return key


def _repeats(columns: Columns) -> int:
    """How many rows are like an earlier one in all these columns."""
    rows = list(zip(*(column.cells for column in columns), strict=True))
    return len(rows) - len(set(rows))


def _repeats_by_chance(columns: Columns) -> float:
    """How many couples of rows would be alike, if each column were shuffled by itself."""
    rows = len(columns[0].cells)
    if rows < 2:
        return 0
    couples = rows * (rows - 1) / 2
    alike = (sum(n * (n - 1) / 2 for n in Counter(column.cells).values()) for column in columns)
    return couples * prod(same / couples for same in alike)


def _names_each_row(column: Column) -> bool:
    """Whether it holds ids or time stamps: by its heading, or as its cells mostly differ."""
    is_numbered = column.topic in labels.THINGS and column.has_numbers
    is_headed_so = is_numbered or bool(labels.IDS.intersection(column.said))
    return is_headed_so or column.mostly_differs or not rows_repeat([column])
