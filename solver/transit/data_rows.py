"""The rows of a list that are data: not titles, footnotes, repeated headers or stations' totals."""

from bisect import bisect
from collections.abc import Iterable, Iterator
from itertools import filterfalse, pairwise

from solver.text import InputError, some
from solver.transit.layout.labels import is_total
from solver.transit.layout.listing import Listing
from solver.transit.line import Line, key
from solver.transit.numbers import is_number
from solver.transit.rows.table import Block, Row, Table

HalfBlank = dict[tuple[str, str], int]
"""The first line of each origin and destination of which one is blank, and one is on the line."""


def missing_station(table: Table, ends: tuple[str, str], at: int) -> InputError:
    missing = "destination" if ends[0] else "origin"
    return InputError(f"{table.name}:{at}: the {missing} is missing")


def data_blocks(
    table: Table, line: Line, listing: Listing, half_blank: HalfBlank | None = None
) -> Iterator[tuple[Block, Block]]:
    """Each block's data, and its other rows.

    A row with one blank station is an error; or else it is kept, and put in `half_blank`.
    """

    def is_odd(name: str) -> bool:
        is_no_name = name.strip() in ("", listing.origin.heading) or is_total(name)
        return is_no_name and not line.find(name)

    def is_data(at: int, origin: str, destination: str, number: str) -> bool:
        names = origin.strip(), destination.strip()
        if any(name and is_odd(name) for name in names):
            return False
        on_line = any(map(line.find, names))
        if on_line and not all(names):
            if half_blank is None:
                raise missing_station(table, names, at)
            half_blank.setdefault(names, at)
            return True
        return all(names) and (on_line or is_number(number.strip()))

    entry_at, exit_at = listing.origin.index, listing.destination.index
    value_at = listing.values[0].index if listing.values else -1
    plain_names: set[str] = set()
    for block in table.blocks(listing.header):
        new = (block.different(entry_at) | block.different(exit_at)) - plain_names
        odd = set(filter(is_odd, new))
        plain_names |= new - odd
        unusual = filterfalse(str.isdecimal, block.different(value_at) if listing.values else ())
        odd_numbers = {text for text in unusual if not is_number(text.strip())}
        if odd or odd_numbers:
            numbers = block[value_at] if listing.values else ["1"] * len(block.lines)
            rows = zip(block.lines, block[entry_at], block[exit_at], numbers, strict=True)
            kept = [
                not (o in odd or d in odd or n in odd_numbers) or is_data(at, o, d, n)
                for at, o, d, n in rows
            ]
            yield block.only(kept), block.only([not is_kept for is_kept in kept])
        else:
            yield block, Block([], [])


def unstacked(
    table: Table, listing: Listing, blocks: Iterable[tuple[Block, Block]]
) -> Iterator[Block]:
    """The data, unless it is several lists: then the first one's rows come again after a gap.

    One such row is enough after a title or a header. Blank rows and totals part only a list that
    has each row once; and after just one of them, most rows must come again.
    """
    columns = [c.index for c in (listing.origin, listing.destination, *listing.labels)]
    first: list[tuple[str, ...]] = []
    starts: list[int] = []
    captions: list[int] = []
    last = 0
    for block, others in blocks:
        captions += (row.line for row in others.rows() if _is_a_caption(row, listing))
        if not block.lines:
            continue
        lines = [last or block.lines[0] - 1, *block.lines]
        if not last or (lines[-1] - last > len(block.lines) and (listing.values or captions)):
            rows = list(zip(*(map(key, block[column]) for column in columns), strict=True))
            gaps = [at for at, line in enumerate(block.lines) if line > lines[at] + 1]
            headed = {bisect(block.lines, line) for line in captions if line > lines[0]}
            first = first or rows[: min(gaps, default=len(rows))]
            known, starts = set(first), starts or [lines[1]]
            has_each_once = bool(listing.values) and 1 < len(known) == len(first)
            for at, end in pairwise([*gaps, len(rows)]):
                again = len(known.intersection(rows[at:end]))
                few = 0 if lines[at + 1] > lines[at] + 2 else min(len(known), end - at) / 2
                if (again and at in headed) or (has_each_once and again > few):
                    starts.append(block.lines[at])
        last = lines[-1]
        captions = [line for line in captions if line > last]
        yield block
    if len(starts) > 1:
        begin = some([str(line - bool(listing.header)) for line in starts])
        raise table.error(
            f"there are {len(starts)} lists in it, which begin on lines {begin}; give one of them, "
            "or add a column for --where or --by. If they are one list, delete what parts them"
        )


def _is_a_caption(row: Row, listing: Listing) -> bool:
    """A log that was joined from several files has its header again, and is still one log."""
    if listing.header and row.cells == listing.header.cells:
        return bool(listing.values)
    return not (any(map(is_total, row.cells)) and any(map(is_number, row.cells)))
