"""What both versions of GTFS fares have in common: a ride, and the fares on offer for it."""

from collections.abc import Sequence
from dataclasses import dataclass
from fnmatch import fnmatchcase
from fractions import Fraction

from solver.text import quoted
from solver.transit.gtfs.feed import Record
from solver.transit.gtfs.routes import Route
from solver.transit.gtfs.stops import FeedStop
from solver.transit.numbers import DecimalMark, Numbers


@dataclass(frozen=True)
class Ride:
    route: Route
    start: FeedStop
    end: FeedStop
    zones: frozenset[str]
    """Those that it passes through, if any rule asks."""


@dataclass(frozen=True)
class Offer:
    ids: tuple[str, ...]
    """The fare or product, and then any medium, rider category and timeframes."""
    price: Fraction
    currency: str
    place: str
    """Of the rule that offers it."""
    usual: bool = True
    """Whether it counts without being asked for: a child's fare does not."""


class PriceList:
    """The prices in one field of a file. Each is read only if a ride needs it."""

    def __init__(self, records: Sequence[Record], field: str) -> None:
        # GTFS has decimal points. Only a spreadsheet that saved it again puts commas for them.
        table = records[0].table
        has_commas = table.delimiter == ";" and any("," in record[field] for record in records)
        self._field, self._numbers = field, Numbers(table, DecimalMark("," if has_commas else "."))
        self._numbers.learn(record.cell(field) for record in records)

    def of(self, record: Record, name: str) -> Fraction:
        price = self._numbers.read(record.cell(self._field), "the price")
        if price is None:
            raise record.error(f"the fare {quoted(name)} has no price")
        return price


def matches(name: str, pick: str) -> bool:
    return name == pick or fnmatchcase(name, pick)
