"""Which column of a list holds the riders, or the fares. docs/transit.md has these rules.

1. Set aside the columns whose heading and cells agree that they hold something else.
2. The best heading wins, unless its words leave room for a rival.
3. If no heading tells, the cells do.
4. In a log, a column is the riders only if its heading says so.
5. With no such column each row is one rider, unless the table has been added up already.

A word that we do not know may cost a question, but never a wrong figure.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from solver.transit.layout import headings, labels, shapes
from solver.transit.layout.columns import Column
from solver.transit.layout.labels import FARES, RIDERS, Measure
from solver.transit.layout.shapes import rows_repeat

_NEARLY_A_NUMBER = re.compile(r"[=<>~#]|\d+\s*[^\W\d]*$")
_LONG_RUN = 10  # A few counts may go up in ones by chance.

Columns = Sequence[Column]


@dataclass(frozen=True)
class Finding:
    columns: Columns
    """Those that may hold the numbers."""
    is_settled: bool
    """If so, there is one; or there is none, and each row stands for one rider."""

    @staticmethod
    def among(columns: Columns) -> "Finding":
        return Finding(columns, is_settled=len(columns) == 1)

    @staticmethod
    def to_ask_about(columns: Columns) -> "Finding":
        return Finding(columns, is_settled=False)


def find_values(columns: Columns, ends: Columns, filters: Columns, measure: Measure) -> Finding:
    """`ends` say what each number is for, and `filters` are the columns that options name."""
    others = [column for column in columns if column not in ends]
    free = [column for column in others if not headings.is_something_else(column, measure)]
    numeric = [column for column in free if column.has_numbers]
    set_aside = [c for c in others if c.has_numbers and c not in (*free, *filters)]
    unfiltered = [column for column in numeric if column not in filters] or numeric
    # Reading a column of bad numbers will say what is wrong with it.
    unheaded = unfiltered or [c for c in free if any(map(_NEARLY_A_NUMBER.match, c.values))]
    if best := best_headed(numeric or free, measure):
        finding = Finding.among([*best, *rivals_of(best, unfiltered, ends, measure)])
    elif doubtful := set_aside_in_error(set_aside, unheaded, columns, ends):
        finding = Finding.to_ask_about([*doubtful, *unheaded])
    elif unheaded:
        finding = by_cells(unheaded, columns, ends, measure)
    else:
        return one_rider_a_row(set_aside, others, ends, measure)
    if measure is FARES and finding.is_settled:
        return Finding.among([*finding.columns, *other_fares(finding, set_aside, numeric)])
    if measure is RIDERS and finding.is_settled and is_a_stray_in_a_log(finding, others, ends):
        return Finding.to_ask_about(unheaded or finding.columns)
    return finding


def best_headed(columns: Columns, measure: Measure) -> list[Column]:
    """Those with the most telling word; but a total that adds the others up stands for them.

    'Passenger comfort' may not count passengers, so it only ties with a lesser word.
    """
    vague = [column for column in columns if headings.is_vague(column, measure)]
    clear = [column for column in columns if not (column in vague or _is_a_part(column, columns))]
    for rank, words in enumerate(measure.ranks):
        best = [column for column in clear if words.intersection(column.said)]
        if not best:
            continue
        if measure is RIDERS and (totals := [c for c in columns if _adds_up(c, columns)]):
            return totals
        if rank == 0:
            return _unqualified(best, words)
        return _unqualified(best, words) + [c for c in vague if not _is_a_time_of_counts(c)]
    return []


def rivals_of(best: Columns, numeric: Columns, ends: Columns, measure: Measure) -> list[Column]:
    """The columns that may be meant instead, where the best heading has a word that we do not know.

    'Stop count' may count anything, and 'Unique riders' may be a part of another column.
    """
    (leader, *tied) = best
    if tied or measure is not RIDERS or headings.is_plain(leader) or _adds_up(leader, numeric):
        return []
    others = [c for c in numeric if c is not leader and not _may_be_a_key(c, ends)]
    if not headings.says_what_it_counts(leader):
        return [c for c in others if c.whole_numbers or headings.COUNTS.intersection(c.said)]
    return [column for column in others if _is_never_less(column, leader)]


def set_aside_in_error(
    set_aside: Columns, numeric: Columns, columns: Columns, ends: Columns
) -> list[Column]:
    """A heading such as 'Weekday' or 'Smart card' may have misled, if no row needs that column."""
    unsure = [c for c in set_aside if not _is_headed_as_an_id(c)]
    unsure = [c for c in unsure if not headings.is_a_class_of_people(c)]
    counts = [c for c in set_aside if headings.COUNTS.intersection(c.said)]
    counts = [c for c in counts if not headings.is_a_class_of_people(c)]
    if numeric:
        unsure = [c for c in unsure if c.topic in labels.PERIODS and len(c.values) > 1]
    elif counts:
        unsure = counts
    elif rows_repeat(ends):
        unsure = [c for c in unsure if c.topic in labels.THINGS and not shapes.are_ids(c)]
    else:
        unsure = [c for c in unsure if c.topic not in labels.HOURS | labels.YEARS | RIDERS.others]
    # A column that differs in every row, as a time stamp does, would tell any rows apart.
    rest = [column for column in columns if column not in (*unsure, *numeric)]
    keys = [column for column in rest if column in ends or rows_repeat([column])]
    if rows_repeat(keys):
        return []
    return unsure


def by_cells(numeric: Columns, columns: Columns, ends: Columns, measure: Measure) -> Finding:
    """The first numbers after the stations, if no others could as well be meant."""
    after = [column for column in numeric if column.index > max(end.index for end in ends)]
    guess = (after or numeric)[0]
    keys = [column for column in columns if column not in (after or numeric)]
    has_a_rival = any(_is_a_rival(other, guess, ends) for other in numeric if other is not guess)
    if has_a_rival or (measure is RIDERS and not _may_count(guess, keys, is_after=bool(after))):
        return Finding.to_ask_about(numeric)
    return Finding.among([guess])


def other_fares(finding: Finding, set_aside: Columns, numeric: Columns) -> list[Column]:
    """The columns that may as well be the fare as the one found, which may be a concession.

    'PeakTime' is set aside as a time, though its cells are money. With no word for a fare, a column
    must not win by that alone. And 'Senior fare' has for a rival any money that is never less.
    """
    (found,) = finding.columns
    if not FARES.words.intersection(found.said):
        return [column for column in set_aside if _may_be_money(column, found)]
    if headings.is_the_whole_fare(found):
        return []
    others = [c for c in (*set_aside, *numeric) if not FARES.words.intersection(c.said)]
    return [c for c in others if _may_be_money(c, found) and _is_never_less(c, found)]


def is_a_stray_in_a_log(finding: Finding, others: Columns, ends: Columns) -> bool:
    """Whether the column found is in a log, and its heading does not say that it is the riders."""
    (found,) = finding.columns
    if headings.says_it_is_the_riders(found):
        return False
    return shapes.is_a_log(ends, [column for column in others if column is not found])


def one_rider_a_row(
    set_aside: Columns, others: Columns, ends: Columns, measure: Measure
) -> Finding:
    """So it is, unless a column that was set aside holds counts under another heading.

    pandas leaves them under 'card_id', or any other column's name, when it counts a log's rows.
    """
    if measure is not RIDERS:
        return Finding.to_ask_about([])
    suspects = [column for column in set_aside if _may_hold_counts(column, ends)]
    keys = [column for column in others if column not in suspects]
    is_each_pair_once = not rows_repeat(ends)
    ids = [c for c in suspects if _is_headed_as_an_id(c) and not shapes.are_ids(c)]
    if (ids and is_each_pair_once) or (suspects and shapes.is_added_up(ends, keys)):
        return Finding.to_ask_about(suspects)
    return Finding([], is_settled=True)


def describes_a_station(column: Column, ends: Columns) -> bool:
    """Whether its heading and cells say that it is a station's number, or where that is."""
    said = set(column.said)
    if said & labels.COORDINATES:
        return True
    is_of_an_end = labels.end_mentioned(column.heading) or said & {"station", "stop"}
    is_an_id = said & (labels.IDS | labels.NUMBERED) and not said & RIDERS.words
    return bool(is_an_id and (is_of_an_end or goes_with_a_station(column, ends)))


def goes_with_a_station(column: Column, ends: Columns) -> bool:
    """Whether each station has its own number there, under a heading that speaks of no count."""
    is_varied = len(column.values) > 2 and not headings.COUNTS.intersection(column.said)
    return is_varied and shapes.follows_a_station(column, ends)


def _unqualified(tied: list[Column], words: frozenset[str]) -> list[Column]:
    """Of 'Fare' and 'Child fare', or 'Total riders' and 'Adult riders', the first is the whole."""
    for word in words.intersection(*(column.said for column in tied)):
        for besides in (frozenset(), frozenset(["total"])):
            if bare := [column for column in tied if headings.is_bare(column, word, besides)]:
                return bare
    return tied


def _is_a_part(column: Column, columns: Columns) -> bool:
    """Whether it is about the fare, as 'Fare discount' is, beside a bare 'Cost' that is more."""
    if not (labels.FARES.words.intersection(column.said) and headings.is_about_the_fare(column)):
        return False
    bare = (c for c in columns for word in labels.FARES.words if headings.is_bare(c, word))
    return any(_is_never_less(whole, column) for whole in bare)


def _may_be_money(column: Column, fare: Column) -> bool:
    """Whether it has no unit of its own, and has fractions or never falls where a fare rises."""
    if headings.names_another_unit(column) or _is_headed_as_an_id(column) or not column.sizes:
        return False
    if any(size % 1 for size in column.sizes.values()):
        return True
    rows = column.sizes.keys() & fare.sizes.keys()
    in_order = sorted((fare.sizes[row], column.sizes[row]) for row in rows)
    rises_with_it = all(one <= other for (_, one), (_, other) in pairwise(in_order))
    is_varied = len(column.values) > 1 or len(fare.values) == 1
    return rises_with_it and is_varied and not column.is_years_or_dates


def _is_a_time_of_counts(column: Column) -> bool:
    """As 'Ridership month' is, when it has only a few values."""
    is_a_time = column.topic in labels.PERIODS | labels.HOURS | labels.YEARS
    return is_a_time and column.is_at_most(99) and column.has_few_values


def _is_never_less(whole: Column, part: Column) -> bool:
    rows = whole.sizes.keys() & part.sizes.keys()
    return bool(rows) and all(whole.sizes[row] >= part.sizes[row] for row in rows)


def _adds_up(total: Column, columns: Columns) -> bool:
    parts = [column.whole_numbers for column in columns if column is not total]
    sums = list(map(sum, zip(*parts, strict=False)))
    return labels.is_total(total.heading) and sums == total.whole_numbers


def _is_headed_as_an_id(column: Column) -> bool:
    return bool({"id", *labels.NUMBERED}.intersection(column.said))


def _may_be_a_key(column: Column, ends: Columns) -> bool:
    if column.is_years_or_dates or column.is_serial or shapes.follows_a_station(column, ends):
        return True
    return column.may_be_hours and column.has_few_values and rows_repeat(ends)


def _may_hold_counts(column: Column, ends: Columns) -> bool:
    is_varied = len(column.values) > 1 and not headings.is_a_class_of_people(column)
    return bool(column.whole_numbers) and is_varied and not _may_be_a_key(column, ends)


def _is_a_rival(other: Column, guess: Column, ends: Columns) -> bool:
    if other.is_years_or_dates:
        return False
    if other.index < guess.index:
        numbers = other.whole_numbers
        rises = bool(numbers) and all(a <= b for a, b in pairwise(numbers))
        return guess.may_be_hours and not (other.may_be_hours or rises)
    is_an_hour = other.may_be_hours and shapes.is_a_grid(other, ends)
    return guess.may_be_hours or not (other.is_serial or is_an_hour)


def _may_count(guess: Column, keys: Columns, *, is_after: bool) -> bool:
    """Whether the guess could not as well be a year, a row's number, an hour or an id."""
    if guess.is_years_or_dates or (guess.is_serial and len(guess.cells) >= _LONG_RUN):
        return False
    if not rows_repeat(keys):
        return is_after or bool(guess.heading) or not guess.may_be_hours
    if not guess.may_be_hours:
        return not (shapes.are_ids(guess) and len(guess.values) == len(guess.cells))
    recurs = 2 * len(guess.values) <= len(guess.cells)
    is_a_key = recurs and not rows_repeat([*keys, guess])
    is_in_a_bare_list = is_after and len(keys) == 2 and not guess.heading
    return is_in_a_bare_list and not is_a_key
