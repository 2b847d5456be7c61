"""A line's stations, and recognising them under any of their names."""

import difflib
import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache

from solver.text import InputError, quoted, some
from solver.transit.tables import Table

MAX_STATIONS = 3000


@lru_cache(maxsize=4096)
def key(name: str) -> str:
    """A name without what saving it may change: case, spacing, quote style, or 16 into 016.0."""
    plain = " ".join(unicodedata.normalize("NFKC", name).casefold().split())
    number = re.fullmatch(r"'?0*([0-9]+)(?:[.,]0+)?", plain)
    return number[1] if number else plain.replace("\u2019", "'").replace("\u2013", "-")


@dataclass(frozen=True)
class Line:
    names: Sequence[Sequence[str]]
    """Each station's names, in travel order. The first is the one shown."""
    _numbers: Mapping[str, int]

    @staticmethod
    def of(table: Table) -> "Line":
        rows = [row for row in table.rows if not re.match(r"#(\s|$)", row[0])]
        if not 2 <= len(rows) <= MAX_STATIONS:
            raise InputError(
                f"{table.name}: a line has from 2 to {MAX_STATIONS:,} stations, "
                f"each on a line of its own; found {len(rows)}"
            )
        numbers: dict[str, int] = {}
        for number, row in enumerate(rows, 1):
            for name in filter(None, row.cells):
                earlier = numbers.setdefault(key(name), number)
                if earlier != number:
                    raise InputError(
                        f"{table.place(row)}: {quoted(name)} already names "
                        f"the station on line {rows[earlier - 1].line}"
                    )
        return Line([[str(name) for name in row.cells if name] for row in rows], numbers)

    @property
    def stations(self) -> range:
        return range(1, len(self.names) + 1)

    def find(self, name: str) -> int | None:
        """The station's number, if it is on the line."""
        return self._numbers.get(key(name))

    def name(self, station: int) -> str:
        return self.names[station - 1][0]

    def is_named_in(self, table: Table) -> bool:
        return len({self.find(text) for row in table.rows for text in row.cells} - {None}) >= 2

    def lookalike(self, name: str) -> str | None:
        """A station of the line that this name, which is not one, may be a misspelling of."""
        close = difflib.get_close_matches(key(name), self._numbers, n=1, cutoff=0.8)
        close += [known for known in self._numbers if len(known) > 3 and known in key(name)]
        return self.name(self._numbers[close[0]]) if close else None

    def require_all(self, labels: Iterable[str], place: str) -> None:
        """Refuse a file whose labels leave out a station of the line."""
        spellings = {key(label): label for label in labels if label}
        present = set(map(self.find, spellings))
        others = {k: label for k, label in spellings.items() if k not in self._numbers}
        missing = [station for station in self.stations if station not in present]
        if missing:
            shown = some([self._with_nearest(s, others) for s in missing[:8]], len(missing))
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
