"""A line's stations, and recognising them under any of their names."""

import difflib
import re
import unicodedata
from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import chain

from solver.text import InputError, quoted, some
from solver.transit.numbers import is_blank
from solver.transit.rows.table import Row, Table

MAX_STATIONS = 3000

_MARKS = r" .,'`\u2018\u02bc/()_\u2010\u2014\-"


@lru_cache(maxsize=2**16)
def key(name: str) -> str:
    """A cell without what saving may change: case, spacing, quote style, 016.0 or 07:00:00."""
    plain = " ".join(unicodedata.normalize("NFKC", without_midnight(name)).casefold().split())
    if ":" in plain:
        plain = re.sub(r"(?<![\d:])0?(\d+:\d\d)(:00(\.0*)?)?$", r"\1", plain)
    number = re.fullmatch(r"'?0*([0-9]+)(?:[.,]0+)?", plain)
    return number[1] if number else plain.replace("\u2019", "'").replace("\u2013", "-")


@lru_cache(maxsize=2**16)
def bare(name: str) -> str:
    """A name's key without its punctuation, except in a number: 'Pier 1-2' is not 'Pier 12'."""
    if is_blank(name) or not re.search(r"[^\W\d_]", name):
        return key(name)
    return re.sub(rf"(?<![\d{_MARKS}])[{_MARKS}]+|[{_MARKS}]+(?![\d{_MARKS}])", "", key(name))


def without_midnight(cell: str) -> str:
    """A workbook's date has midnight after it."""
    return re.sub(r"(?<=\d)[ Tt]00:00(:00(\.0*)?)?[Zz]?$", "", cell.strip())


def naturally(text: str) -> list[str]:
    """A key that sorts 9 before 10."""
    return [part.zfill(20) if part.isdecimal() else part for part in re.split(r"(\d+)", text)]


@dataclass(frozen=True)
class Line:
    names: Sequence[Sequence[str]]
    """Each station's names, in travel order. The first is the one shown."""
    _numbers: Mapping[str, int]
    _start: str
    """Where the first station is written, if that may be a title instead."""
    _shared: Collection[str]
    """Remarks, such as a zone: they stand beside several stations, and so name none."""

    @staticmethod
    def of(table: Table, *, may_have_title: bool = True) -> "Line":
        rows = [row for row in table.whole().rows if not re.match(r"#(\s|$)", row[0])]
        if not 2 <= len(rows) <= MAX_STATIONS:
            raise table.error(
                f"a line has from 2 to {MAX_STATIONS:,} stations, "
                f"each on a line of its own; found {len(rows)}"
            )
        names, shared = _without_remarks(rows)
        if shared:
            table.note(f"taken as remarks, not names: {some(sorted(map(quoted, shared)))}")
        numbers: dict[str, int] = {}
        for number, row in enumerate(rows, 1):
            for name in names[number - 1]:
                earlier = numbers.setdefault(key(name), number)
                if earlier != number:
                    which = f"the station on line {rows[earlier - 1].line}"
                    raise table.error(f"{quoted(name)} already names {which}", row)
        return Line(names, numbers, table.place(rows[0]) if may_have_title else "", shared)

    @property
    def stations(self) -> range:
        return range(1, len(self.names) + 1)

    def reversed(self) -> "Line":
        numbers = {name: len(self.names) + 1 - number for name, number in self._numbers.items()}
        return Line(self.names[::-1], numbers, "", self._shared)

    def find(self, name: str) -> int | None:
        """The station's number, if it is on the line. Punctuation only tells two such apart."""
        if number := self._numbers.get(key(name)):
            return number
        alike = self._by_bare_name.get(bare(name), ())
        return min(alike) if len(alike) == 1 else None

    @cached_property
    def _by_bare_name(self) -> Mapping[str, set[int]]:
        stations: dict[str, set[int]] = {}
        for name, number in self._numbers.items():
            stations.setdefault(bare(name), set()).add(number)
        return stations

    def name(self, station: int) -> str:
        return self.names[station - 1][0]

    def is_named_in(self, table: Table) -> bool:
        texts = set(chain.from_iterable(row.cells for row in table.rows))
        return len(set(map(self.find, texts)) - {None}) >= 2

    def first_pair_in(self, table: Table) -> int | None:
        """The index of the first row that names two stations."""
        named = (sum(bool(self.find(text)) for text in row.cells) for row in table.rows)
        return next((at for at, stations in enumerate(named) if stations >= 2), None)

    def refuse_if_shared(self, name: str, table: Table) -> None:
        """Refuse a name that is not one station's, since it fits several."""
        if alike := sorted(self._by_bare_name.get(bare(name), ())):
            stations = " or ".join(quoted(self.name(station)) for station in alike)
            raise table.error(f"{quoted(name)} may be {stations}; add it to one station's names")
        if key(name) in self._shared:
            raise table.error(f"{quoted(name)} stands beside several of the line's stations")

    def lookalike(self, name: str) -> str | None:
        """A station of the line that this name, which is not one, may be a misspelling of."""
        close = difflib.get_close_matches(key(name), self._numbers, n=1, cutoff=0.8)
        close += [known for known in self._numbers if len(known) > 3 and known in key(name)]
        return self.name(self._numbers[close[0]]) if close else None

    def require_all(self, labels: Iterable[str], place: str) -> None:
        """Refuse a file whose labels leave out a station of the line."""
        spellings = {key(label): label for label in labels if label}
        present = set(map(self.find, spellings))
        others = {k: label for k, label in spellings.items() if not self.find(k)}
        missing = [station for station in self.stations if station not in present]
        if not missing:
            return
        shown = some([self._with_nearest(s, others) for s in missing[:8]], len(missing))
        is_at_the_top = missing[-1] == len(missing) <= min(3, len(self.names) - 2)
        if self._start and is_at_the_top:
            raise InputError(
                f"{self._start}: on the line but missing from {place}: {shown}; "
                "if this is a title or a heading, put '# ' before it"
            )
        raise InputError(f"{place}: on the line but missing here: {shown}")

    def _with_nearest(self, station: int, others: Mapping[str, str]) -> str:
        names = self.names[station - 1]
        likeness = [
            (difflib.SequenceMatcher(None, key(name), other).ratio(), others[other])
            for name in names
            for other in difflib.get_close_matches(key(name), others, n=1, cutoff=0.3)
        ]
        nearest = f" (nearest spelling: {quoted(max(likeness)[1])})" if likeness else ""
        return " or ".join(map(quoted, names)) + nearest


def _without_remarks(rows: Sequence[Row]) -> tuple[list[list[str]], set[str]]:
    """Each row's names, and the remarks that recur. A column that is half such has no names."""
    cells = [
        [(c, str(t)) for c, t in enumerate(row.cells) if re.search(r"\w", t) or (t and not c)]
        for row in rows
    ]
    later = Counter(name for row in cells for name in {key(text) for _, text in row[1:]})
    shared = {name for name, stations in later.items() if stations > 1}
    filled = Counter(c for row in cells for c, _ in row[1:])
    recurring = Counter(c for row in cells for c, text in row[1:] if key(text) in shared)
    remarks = {c for c in filled if 2 * recurring[c] >= filled[c]}
    names = []
    for row in cells:
        others = (text for c, text in row[1:] if c not in remarks and key(text) not in shared)
        names.append([*(text for _, text in row[:1]), *others])
    return [own or [row.cells[-1]] for own, row in zip(names, rows, strict=True)], shared
