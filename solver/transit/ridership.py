"""Step three for ridership, a layout to journeys along one line."""

from collections import Counter, defaultdict
from collections.abc import Collection
from dataclasses import dataclass
from fractions import Fraction

from solver.problem import Journey
from solver.text import quoted, some
from solver.transit.adding import Sums
from solver.transit.layout.labels import End
from solver.transit.layout.matrix import Matrix
from solver.transit.line import Line, naturally
from solver.transit.numbers import Numbers, is_blank
from solver.transit.rows.table import Table
from solver.transit.totals import Place

_MOST_MOVED = 20  # Rounding may move one rider in this many.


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


def add_up_matrix(matrix: Matrix, rows: End | None, numbers: Numbers) -> Sums:
    table, line, entries = matrix.table, matrix.line, matrix.entries()
    names = {name for *ends, _ in entries for name in ends}
    line.require_all(names, table.name)
    entries = matrix.directed(entries, rows, "--rows")
    # A name that is missing from one side would silently lose that row or column. Only the
    # first station needs no exits, and only the last no entries.
    first, last = line.name(1), line.name(line.stations[-1])
    line.require_all([last, *(o for o, _, _ in entries)], f"{table.name}, among the entries")
    line.require_all([first, *(d for _, d, _ in entries)], f"{table.name}, among the exits")
    for column in matrix.columns:
        table.refuse_merged(column, matrix.header)
    numbers.learn(cell for _, _, cell in entries)
    sums = Sums(names, defaultdict(int))
    for origin, destination, cell in entries:
        pair = line.find(origin) or origin, line.find(destination) or destination
        sums.riders[Place("", *pair)] += numbers.count(cell)
    if blank := sum(is_blank(cell.text) and entry != exit for entry, exit, cell in entries):
        table.note(f"{blank:,} blank cells were read as 0")
    return sums


def as_journeys(
    table: Table, line: Line, sums: Sums, *, both_directions: bool
) -> tuple[list[dict[str, list[Journey]]], Riders]:
    """By direction, the journeys of each group that has any; and where all the riders went."""
    _name_the_others(table, line, sums.names)
    if fractional := sum(count != int(count) for count in sums.riders.values()):
        table.note(f"{fractional:,} fractional counts were rounded half up")
    out: dict[str, list[Journey]] = defaultdict(list)
    back: dict[str, list[Journey]] = defaultdict(list)
    tally: Counter[str] = Counter()
    exact = moved = 0.0
    past_the_end = len(line.names) + 1
    for (group, entry, exit), count in sums.riders.items():
        riders = count if isinstance(count, int) else int(Fraction(count) + Fraction(1, 2))
        if isinstance(entry, str) or isinstance(exit, str):
            tally["off_line"] += riders
        elif entry == exit or (entry > exit and not both_directions):
            tally["same_station" if entry == exit else "other_direction"] += riders
        else:
            exact, moved = exact + float(count), moved + abs(riders - float(count))
            tally["counted"] += riders
            if riders and entry < exit:
                out[group].append((entry, exit, riders))
            elif riders:
                back[group].append((past_the_end - entry, past_the_end - exit, riders))
    if moved > exact / _MOST_MOVED:
        raise table.error(
            f"a rider is whole, and rounding the counts would move {moved:,.2f} of the line's "
            f"{exact:,.2f} riders; scale the counts, as by 100, and divide the loss by as much"
        )
    if not (out or back):
        raise table.error(f"nobody rides along the line: {Riders(**tally)}")
    if empty := sorted({place.group for place in sums.riders} - {*out, *back}, key=naturally):
        table.note(f"no case for {some(empty)}: nobody rides along the line")
    ways = [out, back] if both_directions else [out]
    in_order = [{g: sorted(way[g]) for g in sorted(way, key=naturally)} for way in ways]
    return in_order, Riders(**tally)


def _name_the_others(table: Table, line: Line, names: Collection[str]) -> None:
    others = sorted(name for name in names if not line.find(name))
    for name in others:
        if name.startswith(("=", "#REF!", "#NAME?", "#VALUE!")):
            raise table.error(f"the station {quoted(name)} is a formula with no saved value")
        if "\n" in name and name.count(table.delimiter) > 1:
            raise table.error(f"stray quotes join several rows into {quoted(name)}")
        line.refuse_if_shared(name, table)
    alike = [f"{quoted(name)} ({like}?)" for name in others if (like := line.lookalike(name))]
    if alike:
        table.note(f"left out, though spelled like the line's own: {some(alike)}")
    if others:
        table.note(f"stations off the line: {some(others)}")
