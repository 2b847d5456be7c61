"""A ridership table as journeys along one line."""

from collections import Counter
from dataclasses import dataclass
from fractions import Fraction

from solver.problem import Journey
from solver.text import InputError, quoted, some
from solver.transit.labels import End
from solver.transit.line import Line
from solver.transit.numbers import Numbers
from solver.transit.pairs import find_pairs
from solver.transit.tables import Note, Table

_HEADINGS = "riders ridership passengers trips journeys count pax volume total average flow"


@dataclass(frozen=True)
class Riders:
    """Where a table's riders went: into the case, or out of it for one of three reasons."""

    counted: int = 0
    off_line: int = 0
    other_direction: int = 0
    same_station: int = 0

    def __str__(self) -> str:
        return (
            f"{self.counted:,} riders counted; left out: {self.off_line:,} off the line, "
            f"{self.other_direction:,} in the other direction, {self.same_station:,} same-station"
        )


def read_journeys(
    table: Table, line: Line, rows: End | None, decimal_mark: str | None, note: Note
) -> tuple[list[Journey], Riders]:
    pairs = find_pairs(table, line, _HEADINGS.split(), note)
    origins, destinations = {c.origin for c in pairs.cells}, {c.destination for c in pairs.cells}
    line.require_all(origins | destinations, table.name)
    cells = pairs.directed(rows, "--rows", note)
    if pairs.is_matrix:
        # A name that is missing from one side would silently lose that row or column. Only the
        # first station needs no exits, and only the last no entries.
        first, last = line.name(1), line.name(line.stations[-1])
        line.require_all([last, *(c.origin for c in cells)], f"{table.name}, among the entries")
        line.require_all([first, *(c.destination for c in cells)], f"{table.name}, among the exits")

    numbers = Numbers(table, ((cell.row, cell.column) for cell in cells), decimal_mark, note)
    sums: dict[tuple[int | str, int | str], Fraction] = {}
    for cell in cells:
        if not (pairs.is_matrix or cell.row[cell.column]):
            raise InputError(f"{table.place(cell.row, cell.column)}: the riders are missing")
        count = numbers.read(cell.row, cell.column, "the count of riders") or Fraction()
        pair = (
            line.find(cell.origin) or cell.origin,
            line.find(cell.destination) or cell.destination,
        )
        sums[pair] = sums.get(pair, 0) + count
    if fractional := sum(count.denominator > 1 for count in sums.values()):
        note(f"{table.name}: {fractional:,} fractional counts were rounded half up")

    if blank := sum(not c.row[c.column] and c.origin != c.destination for c in cells):
        note(f"{table.name}: {blank:,} blank cells were read as 0")

    journeys = []
    tally: Counter[str] = Counter()
    for (entry, exit), count in sums.items():
        riders = int(count + Fraction(1, 2))
        if isinstance(entry, str) or isinstance(exit, str):
            tally["off_line"] += riders
        elif entry >= exit:
            tally["same_station" if entry == exit else "other_direction"] += riders
        elif riders:
            tally["counted"] += riders
            journeys.append((entry, exit, riders))
    if others := sorted(name for name in origins | destinations if not line.find(name)):
        note(f"{table.name}: stations off the line: {some(others)}")
        lookalikes = [
            f"{quoted(name)} ({like}?)" for name in others if (like := line.lookalike(name))
        ]
        if lookalikes:
            note(f"{table.name}: left out, though spelled like the line's own: {some(lookalikes)}")
    if not journeys:
        raise InputError(f"{table.name}: nobody rides along the line: {Riders(**tally)}")
    return sorted(journeys), Riders(**tally)
