"""Which column of a list holds the riders, or the fares. Three steps decide, in this order.

1. A column is out if its heading and its cells agree that it holds ids, times or another amount.
2. The best heading wins, however long it is: people or a fare, then events, then no such word.
3. If no heading tells, the rows do. A table whose rows all differ has been added up already.
"""

import re
from collections.abc import Sequence
from itertools import pairwise, takewhile

from solver.transit.layout import labels
from solver.transit.layout.columns import Column
from solver.transit.layout.labels import RIDERS, Measure

_NEARLY_A_NUMBER = re.compile(r"[=<>~#]|\d+\s*[^\W\d]*$")
_NUMBERED = {"no", "nr", "num", "number", "numbers"}
_JOINTS = {"of", "in", "per", "by", "at", "on", "for", "during", "after", "before", "with"}
_ANY_AMOUNT = {"sum", "total", "average"}
_COUNTS = RIDERS.words - labels.SINGULARS - _ANY_AMOUNT
_WHEN = labels.HOURS | labels.PERIODS | labels.YEARS
_LONG_RUN = 10  # A few counts may go up in ones by chance.

Columns = Sequence[Column]
Found = tuple[list[Column], bool]
"""The columns that may hold the numbers, and whether that is settled.

If it is, there is one; or there is none, and each row stands for one rider.
"""


def candidates(columns: Columns, ends: Columns, filters: Columns, measure: Measure) -> Found:
    """`filters` are the columns that --where and --by name."""
    others = [column for column in columns if column not in ends]
    free = [column for column in others if not _is_something_else(column, measure)]
    numeric = [column for column in free if column.has_numbers]
    if best := _best_headed(numeric or free, measure):
        return best, len(best) == 1
    numeric = [column for column in numeric if column not in filters] or numeric
    # Reading a column of bad numbers will say what is wrong with it.
    numeric = numeric or [c for c in free if any(map(_NEARLY_A_NUMBER.match, c.values))]
    left_over = [c for c in others if c.has_numbers and c not in (*free, *filters)]
    if doubtful := _may_count_after_all(left_over, numeric, columns, ends):
        return doubtful + numeric, False
    return _by_cells(numeric, columns, ends, measure) if numeric else ([], measure is RIDERS)


def tells_rows_apart(column: Column) -> bool:
    """Whether it holds dates, hours or kinds, rather than amounts or ids."""
    said = set(column.said)
    is_an_id_or_amount = said & labels.IDS or (said & RIDERS.others and column.has_numbers)
    if is_an_id_or_amount and not said & (labels.TIMES | labels.PERIODS | labels.PLACES):
        return False
    if not column.has_numbers or column.is_years_or_dates or _is_something_else(column, RIDERS):
        return True
    is_a_code = column.may_be_hours or 3 * len(column.values) <= len(column.cells)
    return is_a_code and not column.is_serial and not said & RIDERS.words


def _topic(column: Column) -> str:
    """What its heading is about: 'start *hour*', '*card* number', '*riders* (peak hour)'."""
    said = column.said
    if said and said[0] in labels.PLURALS and said[-1] not in RIDERS.others:
        counts_things = said[0] == "count" and labels.THINGS.intersection(said)
        if counts_things or "peak" in said or re.match(r"\w+ ?[(/]", column.heading):
            return said[0]
    before = takewhile(lambda word: word not in _JOINTS, said)
    return next((word for word in reversed([*before]) if word not in _NUMBERED), "")


def _is_something_else(column: Column, measure: Measure) -> bool:
    """So it is for 'start hour', but not for 'FY2018', or a 'Weekday' in the hundreds."""
    topic, said = _topic(column), set(column.said)
    is_by_distance = "per" in said and said & {"km", "mile"}
    if is_by_distance or (topic == "hours" and said & labels.SINGULARS):
        return True
    if topic in measure.ranks[0]:
        return False
    if times := _WHEN & {topic, *(() if said & measure.words else column.said[:1])}:
        is_small = column.is_at_most(min(labels.LARGEST.get(word, 99) for word in times))
        is_dated = column.has_numbers and re.search(r"\d{4}", column.heading)
        return not is_dated and (is_small or column.is_years_or_dates or not column.has_numbers)
    names = labels.IDS | labels.TIMES | labels.PLACES | labels.THINGS
    is_an_amount = said & measure.others and not said & measure.words - _ANY_AMOUNT
    return topic in names | measure.others or column.said[:1] == ["id"] or bool(is_an_amount)


def _best_headed(columns: Columns, measure: Measure) -> list[Column]:
    """Those with the most telling word; but a total that adds the others up stands for them.

    'Passenger comfort' may not count passengers, so it only ties with a lesser word.
    """
    doubts = (labels.SINGULARS & measure.words) | measure.others
    vague = [c for c in columns if doubts & set(c.said) and _topic(c) not in measure.words]
    for rank, words in enumerate(measure.ranks):
        if best := [c for c in columns if words & set(c.said) and c not in vague]:
            sums = [c for c in columns if measure is RIDERS and _adds_up(c, columns)]
            return sums or _unqualified(best, words) + (vague if rank else [])
    return []


def _unqualified(tied: list[Column], words: frozenset[str]) -> list[Column]:
    """Of 'Fare' and 'Child fare', or 'Total riders' and 'Adult riders', the first is the whole."""
    for word in words.intersection(*(column.said for column in tied)):
        for filler in ({"of"}, {"of", "total"}):
            bare = [c for c in tied if set(c.said) - _NUMBERED - filler == {word}]
            if bare := [column for column in bare if not re.search(r"\d", column.heading)]:
                return bare
    return tied


def _adds_up(total: Column, columns: Columns) -> bool:
    parts = [column.whole_numbers for column in columns if column is not total]
    sums = list(map(sum, zip(*parts, strict=False)))
    return labels.is_total(total.heading) and sums == total.whole_numbers


def _may_count_after_all(
    left_over: Columns, numeric: Columns, columns: Columns, ends: Columns
) -> list[Column]:
    """A heading such as 'Weekday' or 'Smart card' may have misled, if no row needs that column."""
    unsure = [c for c in left_over if not set(c.said) & {"id", *_NUMBERED}]
    if numeric:
        unsure = [c for c in unsure if _topic(c) in labels.PERIODS and len(c.values) > 1]
    elif counts := [c for c in left_over if set(c.said) & _COUNTS]:
        unsure = counts
    elif _rows_repeat(ends):
        unsure = [c for c in unsure if _topic(c) in labels.THINGS and not _are_ids(c)]
    else:
        unsure = [c for c in unsure if _topic(c) not in labels.HOURS | labels.YEARS | RIDERS.others]
    # A column that differs in every row, as a time stamp does, would tell any rows apart.
    keys = [c for c in columns if c not in (*unsure, *numeric) and (c in ends or _rows_repeat([c]))]
    return [] if _rows_repeat(keys) else unsure


def _by_cells(numeric: list[Column], columns: Columns, ends: Columns, measure: Measure) -> Found:
    """The first numbers after the stations, if no others could as well be meant."""
    after = [column for column in numeric if column.index > max(end.index for end in ends)]
    guess, keys = (after or numeric)[0], [c for c in columns if c not in (after or numeric)]

    def is_no_rival(other: Column) -> bool:
        if other is guess or other.is_years_or_dates:
            return True
        if other.index < guess.index:
            numbers = other.whole_numbers
            rises = bool(numbers) and all(a <= b for a, b in pairwise(numbers))
            return not guess.may_be_hours or other.may_be_hours or rises
        is_an_hour = other.may_be_hours and _is_a_grid(other, ends)
        return not guess.may_be_hours and (other.is_serial or is_an_hour)

    if guess.is_years_or_dates or (guess.is_serial and len(guess.cells) >= _LONG_RUN):
        may_count = False
    elif not _rows_repeat(keys):
        may_count = bool(after or guess.heading) or not guess.may_be_hours
    elif guess.may_be_hours:  # Then only in a bare list of three columns.
        is_a_key = 2 * len(guess.values) <= len(guess.cells) and not _rows_repeat([*keys, guess])
        may_count = bool(after) and len(keys) == 2 and not (guess.heading or is_a_key)
    else:
        may_count = not (_are_ids(guess) and len(guess.values) == len(guess.cells))
    stands = all(map(is_no_rival, numeric)) and (may_count or measure is not RIDERS)
    return ([guess], True) if stands else (numeric, False)


def _are_ids(column: Column) -> bool:
    lengths = {len(str(number)) for number in column.whole_numbers}
    return column.is_serial or (len(lengths) == 1 and min(lengths) > 3)


def _is_a_grid(column: Column, ends: Columns) -> bool:
    """Whether every pair has each of its several values once, as it may have each hour."""
    pairs, values = set(zip(*(end.cells for end in ends), strict=True)), set(column.cells)
    is_full = len(values) > 1 and len(pairs) * len(values) == len(column.cells)
    return is_full and not _rows_repeat([*ends, column])


def _rows_repeat(columns: Columns) -> bool:
    rows = list(zip(*(column.cells for column in columns), strict=True))
    return len(set(rows)) < len(rows)
