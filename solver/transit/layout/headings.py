"""What a column's heading says of its numbers, where its cells agree."""

import re
from collections.abc import Sequence

from solver.transit.layout import labels
from solver.transit.layout.columns import Column
from solver.transit.layout.labels import RIDERS, Measure

Columns = Sequence[Column]

_ANY_AMOUNT = {"sum", "total", "average"}
_WHEN = labels.HOURS | labels.PERIODS | labels.YEARS
_NAMES = labels.IDS | labels.TIMES | labels.PLACES | labels.THINGS
_PEOPLE = RIDERS.ranks[0]
_WHO_OR_WHAT = _PEOPLE | (labels.PLURALS - {"count", "counts"})
"""The words that say what is counted. The rest, such as 'count', could count anything."""
_KNOWN = labels.NUMBERED | labels.JOINTS | labels.THINGS | _WHEN | RIDERS.words
_LONGEST_UNIT = 3  # Letters, as in 'fare_usd'.

COUNTS = RIDERS.words - labels.SINGULARS - _ANY_AMOUNT


def is_something_else(column: Column, measure: Measure) -> bool:
    """Whether it holds ids, times, places or another amount.

    So it is for 'start hour', but not for 'FY2018', or a 'Weekday' in the hundreds.
    """
    said = set(column.said)
    if _is_a_rate(column):
        return True
    if column.topic in measure.ranks[0]:
        return False
    if times := _time_words(column, measure):
        return _holds_times(column, times) or column.topic in measure.others
    if column.topic in _NAMES | measure.others or column.said[:1] == ["id"]:
        return True
    is_an_amount = bool(said & measure.others) and not said & measure.words - _ANY_AMOUNT
    return is_an_amount or is_a_class_of_people(column)


def is_a_class_of_people(column: Column) -> bool:
    """Whether it holds a few small codes for an amount that people have, as 'Persons age group'."""
    first, *middle = column.said[:-1] or [""]
    is_of_an_amount = first in _PEOPLE and bool(RIDERS.others.intersection(middle))
    is_joined = bool(labels.JOINTS.intersection(column.said))
    return is_of_an_amount and not is_joined and column.may_be_hours and column.has_few_values


def is_vague(column: Column, measure: Measure) -> bool:
    """Whether it has a telling word, and yet is about something else, as 'Passenger comfort' is."""
    said = set(column.said)
    if column.topic in measure.words:
        return False
    is_about_a_time = column.topic in _WHEN and column.has_few_values and bool(said & measure.words)
    return is_about_a_time or bool(said & ((labels.SINGULARS & measure.words) | measure.others))


def is_plain(column: Column) -> bool:
    """Whether every word of its heading is known, as in 'Total trips on a weekday'."""
    return all(word in _KNOWN or len(word) == 1 for word in column.said)


def says_what_it_counts(column: Column) -> bool:
    """Whether its heading names people or their trips. 'Transfer count' does not.

    A plural before the telling word, as in 'Workers in commuting flow', says so in any words.
    """
    is_of_a_plural = column.topic.endswith("s") and column.topic not in RIDERS.words
    is_joined = bool(labels.JOINTS.intersection(column.said) and COUNTS.intersection(column.said))
    return bool(_WHO_OR_WHAT.intersection(column.said)) or (is_of_a_plural and is_joined)


def names_another_unit(column: Column) -> bool:
    """As 'Composite miles' does, whose cells are no money however much they look it."""
    return bool(labels.SIZES.intersection(column.said))


def is_the_whole_fare(column: Column) -> bool:
    """Whether its heading has only words for a fare, and perhaps a unit, as 'fare_thb' has."""
    others = set(column.said) - labels.FARES.words - {"total"}
    return all(len(word) <= _LONGEST_UNIT for word in others)


def says_it_is_the_riders(column: Column) -> bool:
    """The test in a log, where 'Total', 'n_legs' or 'Previous trips' may be anything."""
    if column.topic in _PEOPLE:
        return True
    is_over_time = bool(_WHEN.intersection(column.said))
    return is_plain(column) and not is_over_time and bool(COUNTS.intersection(column.said))


def is_bare(column: Column, word: str, besides: frozenset[str] = frozenset()) -> bool:
    """Whether its heading is that word alone, as 'Number of riders' is, or has only `besides`."""
    said = set(column.said) - labels.NUMBERED - {"of"} - besides
    return said == {word} and not re.search(r"\d", column.heading)


def is_about_the_fare(column: Column) -> bool:
    """Whether another word follows the one for a fare, as in 'Fare discount'. A unit does not."""
    before_a_bracket = labels.words(re.split(r"[(\[]", column.heading)[0])
    is_a_fare = column.topic in labels.FARES.words or len(column.topic) <= _LONGEST_UNIT
    return not is_a_fare and column.topic in before_a_bracket


def tells_rows_apart(column: Column) -> bool:
    """Whether it holds dates, hours or kinds, rather than amounts or ids."""
    said = set(column.said)
    is_an_id_or_amount = said & labels.IDS or (said & RIDERS.others and column.has_numbers)
    if is_an_id_or_amount and not said & (labels.TIMES | labels.PERIODS | labels.PLACES):
        return False
    if not column.has_numbers or column.is_years_or_dates or is_something_else(column, RIDERS):
        return True
    is_a_code = column.may_be_hours or column.has_few_values
    is_a_count = bool(said & RIDERS.words) and column.topic not in _WHEN
    return is_a_code and not column.is_serial and not is_a_count


def _is_a_rate(column: Column) -> bool:
    """As 'Fare per km' and 'Passenger hours' are."""
    said = set(column.said)
    is_by_distance = "per" in said and bool(said & {"km", "mile"})
    return is_by_distance or (column.topic == "hours" and bool(said & labels.SINGULARS))


def _time_words(column: Column, measure: Measure) -> frozenset[str]:
    """Its topic, if that is a time; and its first word, unless another says that it counts."""
    if measure.words.intersection(column.said):
        return _WHEN & {column.topic}
    return _WHEN & {column.topic, *column.said[:1]}


def _holds_times(column: Column, words: frozenset[str]) -> bool:
    if not column.has_numbers:
        return True
    if re.search(r"\d{4}", column.heading):  # As 'FY2018', whose numbers are that year's.
        return False
    largest = min(labels.LARGEST.get(word, 99) for word in words)
    return column.is_at_most(largest) or column.is_years_or_dates
