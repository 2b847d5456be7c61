"""Step one, bytes to rows: any file that holds a table, whatever it is packed or saved as."""

import contextlib
from collections.abc import Callable, Iterator
from typing import NamedTuple

from solver.text import CodePage, InputError, Notify, Source, quoted, some, source_name
from solver.transit.rows import delimited, parquet, unpack
from solver.transit.rows.table import Block, Table
from solver.transit.rows.workbook import XLS, Workbook

SAMPLE_ROWS = 10_000


class Sought(NamedTuple):
    """What is looked for in a workbook."""

    fit: Callable[[Table], int]
    """0 for a sheet that cannot be it."""
    how_to_choose: str


@contextlib.contextmanager
def open_table(
    source: Source,
    note: Notify,
    code_page: CodePage,
    sheet: str | None,
    sought: Sought,
) -> Iterator[Table]:
    """Of a workbook, the named sheet; or else the one that fits best, or else the first."""
    name, chosen = source_name(source), sheet
    with unpack.unpacked(source, sheet) as (stream, sheet):
        with unpack.reading(name):
            is_workbook = unpack.starts(stream, unpack.ZIP) or unpack.starts(stream, XLS)
            is_parquet = unpack.starts(stream, b"PAR1")
        if is_workbook:
            book = Workbook(b"".join(unpack.pieces(stream, name)), name)
            table, *rivals = _best_sheets(book, name, sheet, sought.fit)
            if rivals:
                titles = some([repr(one.sheet) for one in (table, *rivals)])
                raise InputError(f"{name}: several sheets fit: {titles}; {sought.how_to_choose}")
            if table.sheet and sheet is None:
                which = "hidden sheet" if table.sheet in book.hidden else "sheet"
                titles = ", ".join(map(repr, book.titles))
                note(f"{name}: read the {which} {table.sheet!r}, of {titles}")
        elif sheet is not None:
            raise InputError(f"{name}: there is no sheet {quoted(sheet)}: this is not a workbook")
        elif is_parquet:
            table = parquet.parse(stream, name)
        else:
            table = delimited.parse(unpack.texts(stream, name, code_page), name)
        table.sheet, table.notify = table.sheet or chosen or "", note
        table.read(SAMPLE_ROWS)
        if not table.rows:
            raise InputError(f"{name}:1: the table is empty")
        yield table


def _best_sheets(
    book: Workbook, name: str, wanted: str | None, fit: Callable[[Table], int]
) -> list[Table]:
    """Those that fit best, with any visible one before a hidden one. If none fits, the first."""
    if wanted is None:
        titles = book.titles
    else:
        titles = [t for t in book.titles if t.strip().casefold() == wanted.strip().casefold()]
    if not titles:
        known = ", ".join(map(repr, book.titles))
        raise InputError(f"{name}: there is no sheet {quoted(wanted or '')}; it has {known}")
    best, best_fit = list[Table](), -1
    for title in titles:
        if title in book.hidden and best_fit > 0 and best[0].sheet not in book.hidden:
            break
        cells, merged = book.cells(title)
        block = Block.of(range(1, len(cells) + 1), cells)
        table = Table(f"{name}[{title}]", iter([block]), merged=merged, sheets=book.titles)
        table.sheet = title if len(book.titles) > 1 else ""
        own_fit = fit(table) if table.read(1) else -1
        if own_fit > best_fit:
            best, best_fit = [table], own_fit
        elif own_fit == best_fit > 0:
            best.append(table)
    return best or [Table(name, iter(()))]
