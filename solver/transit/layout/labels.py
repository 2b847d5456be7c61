"""What the words in a table's headings say about it."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

from solver.transit.rows.table import Row

End = Literal["entries", "exits"]


def _set(text: str) -> frozenset[str]:
    return frozenset(text.split())


_ENTRY_WORDS = (
    "entry entries origin origins orig from source src start board boarding boardings o departure "
    "dep von origen origine départ entrada"
)
_EXIT_WORDS = (
    "exit exits destination destinations dest dst to end alight alighting alightings d arrival "
    "arr target nach ziel destino arrivée salida"
)
_ENDS: dict[str, End] = {
    **dict.fromkeys(_ENTRY_WORDS.split(), "entries"),
    **dict.fromkeys(_EXIT_WORDS.split(), "exits"),
}
_GATES: dict[str, End] = {"in": "entries", "on": "entries", "out": "exits", "off": "exits"}
_STATION = re.compile(r"stations?|stops?|stn|zones?|codes?|names?|id")
_FILLER = re.compile(rf"{_STATION.pattern}|totals?|of|are")
_TOTAL = re.compile(r"(sub)?tota(ls?|le|ux)|sum|summe|gesamt|totaal")
_ROWS, _COLUMNS = r"\brows?\b|[\u2193\u25bc]", r"\bcolumns?\b|>|[\u2192\u25b6]"

NUMBERED = _set("no nr num number numbers")
JOINTS = _set("of in per by at on for during after before with")
IDS = _set("id uid code key index idx serial seq sequence rank row")
HOURS = _set("hour hours hr hh h hod stunde hora heure ora uur")
PERIODS = _set(
    "day weekday dow week month quarter period slot interval band minute tag monat mois mes"
)
LARGEST = {
    **dict.fromkeys(HOURS, 28),  # A day's service runs past midnight.
    **dict.fromkeys(("weekday", "dow"), 7),
    **dict.fromkeys(("month", "monat", "mois", "mes"), 12),
    **dict.fromkeys(("day", "tag"), 31),
}
"""The largest number under each of these headings that may still be a time."""
YEARS = _set("year yr fy jahr année año ano anno")
TIMES = _set("date time timestamp datetime datum zeit fecha")
PLACES = _set("line route direction zone type class category gate platform train vehicle")
THINGS = _set("card ticket trip journey transaction user customer record booking")
"""Their numbers may be ids, as under 'Card', or counts, as under 'Smart card'."""
_PEOPLE = "riders passengers people persons boardings fahrgäste voyageurs pasajeros"
_EVENTS = "trips journeys rides count counts"
PLURALS, SINGULARS = _set(f"{_PEOPLE} {_EVENTS}"), _set("rider passenger")
_AMOUNTS = "fare fares price cost amount charge"
COORDINATES = _set("lat lon lng latitude longitude")
SIZES = COORDINATES | _set(
    "distance miles km kilometres kilometers minutes mins seconds duration speed percent pct "
    "percentage proportion share growth change increase difference revenue stops "
    "error moe deviation"
)


@dataclass(frozen=True)
class Measure:
    """What a table's numbers are, and the words that head them."""

    noun: str
    option: str
    ranks: Sequence[frozenset[str]]
    """The most telling words first."""
    others: frozenset[str]
    """Words for numbers that are not these."""

    @property
    def words(self) -> frozenset[str]:
        return frozenset().union(*self.ranks)


RIDERS = Measure(
    "riders",
    "--riders-column",
    (
        _set(f"{_PEOPLE} ridership pax patronage") | SINGULARS,
        _set(f"{_EVENTS} sum total volume"),
        _set("average flow n qty cnt anzahl"),
    ),
    _set(f"{_AMOUNTS} paid age capacity factor ratio") | SIZES,
)
FARES = Measure(
    "fares",
    "--fare-column",
    (_set("fare fares price"), _set("cost amount charge")),
    _set("riders ridership passengers pax trips journeys count volume cap stage") | SIZES,
)


def words(text: str) -> list[str]:
    return re.findall(r"[^\W\d_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text).casefold())


def end_named(text: str) -> End | None:
    """The end of a journey that a heading such as 'Origin station' names, if it says no more."""
    meant = [word for word in words(text) if not _FILLER.fullmatch(word)]
    return _ENDS.get(meant[0]) if len(meant) == 1 else None


def end_mentioned(text: str) -> End | None:
    """The one end of a journey that a column's heading mentions, among any other words."""
    said = words(text)
    ends = {_ENDS[w] for w in said if w in _ENDS} or {_GATES[w] for w in said if w in _GATES}
    return ends.pop() if len(ends) == 1 else None


def names_no_station(said: Sequence[str]) -> bool:
    """Whether a heading says that its numbers are hours, counts or ids of something else."""
    other = HOURS | PERIODS | YEARS | TIMES | RIDERS.others | RIDERS.words | PLACES | THINGS
    other -= {"zone", "trip", "journey", "rider", "passenger", "boardings"}
    of_stations = any(word in _ENDS or word.startswith(("station", "stop")) for word in said)
    return bool(set(said) & (other if of_stations else other | IDS))


@lru_cache(maxsize=2**12)
def is_total(text: str) -> bool:
    said = words(text)
    return any(map(_TOTAL.fullmatch, said)) or said in (["entries"], ["exits"], ["all"])


def opposite(end: End) -> End:
    return "exits" if end == "entries" else "entries"


def row_clues(
    above: Sequence[Row], header: Row, below: Sequence[Row], labels: int
) -> Iterator[tuple[End, str]]:
    """Each label of a matrix that says what its rows are, with what it says.

    `labels` is the column of the rows' names. Titles such as 'Origin-destination' say nothing.
    """
    for row in (*above, header):
        for column, text in enumerate(row.cells):
            # Past the header's corner stand station names, and at the end a column of row totals.
            if row is header and column > labels:
                if is_total(text) and (end := end_named(text)):
                    yield end, text
            elif end := _heading_clue(text, column > labels, corner=row is header):
                yield end, text
    for row in below:
        if is_total(row[labels]) and (end := end_named(row[labels])):
            yield opposite(end), row[labels]
        for text in row.cells[:labels]:  # A caption down the side.
            if end := end_named(text):
                yield end, text


def _heading_clue(text: str, over_columns: bool, *, corner: bool) -> End | None:
    parts = re.split(r"[\\/]" if corner else r"\\", text)
    if len(parts) == 2:  # 'From \ To' has the rows first.
        first, second = (
            _heading_clue(part, at == 1, corner=False) for at, part in enumerate(parts)
        )
        return first if first == second else None
    lowered = text.casefold()
    end = end_named(re.sub(f"(?i){_ROWS}|{_COLUMNS}", " ", text))
    said = words(text)
    is_long_name = len(said) > 1 and _STATION.fullmatch(said[-1])  # 'Exit station short code'
    if corner and not end and is_long_name:
        end = end_mentioned(text) if said[0] in _ENDS else None
    if re.search(_COLUMNS, lowered) or (over_columns and not re.search(_ROWS, lowered)):
        return end and opposite(end)
    return end
