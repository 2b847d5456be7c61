"""Step one, bytes to rows: any file that holds a table, whatever it is packed or saved as."""

import contextlib
from collections.abc import Callable, Iterator

from solver.text import CodePage, InputError, Notify, Source, quoted, source_name
from solver.transit.rows import delimited, parquet, unpack
from solver.transit.rows.table import Block, Table
from solver.transit.rows.workbook import XLS, Workbook

SAMPLE_ROWS = 10_000


@contextlib.contextmanager
def open_table(
    source: Source,
    note: Notify,
    code_page: CodePage,
    sheet: str | None = None,
    fits: Callable[[Table], object] = bool,
) -> Iterator[Table]:
    """Of a workbook, the named sheet; or else the first that `fits`, or else the first."""
    name, chosen = source_name(source), sheet
    with unpack.unpacked(source, sheet) as (stream, sheet):
        with unpack.reading(name):
            is_workbook = unpack.starts(stream, unpack.ZIP) or unpack.starts(stream, XLS)
            is_parquet = unpack.starts(stream, b"PAR1")
        if is_workbook:
            book = Workbook(b"".join(unpack.pieces(stream, name)), name)
            table = _choose_sheet(book, name, sheet, fits, note)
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


def _choose_sheet(
    book: Workbook, name: str, wanted: str | None, fits: Callable[[Table], object], note: Notify
) -> Table:
    if wanted is None:
        titles = book.titles
    else:
        titles = [t for t in book.titles if t.strip().casefold() == wanted.strip().casefold()]
    if not titles:
        known = ", ".join(map(repr, book.titles))
        raise InputError(f"{name}: there is no sheet {quoted(wanted or '')}; it has {known}")
    first = None
    for title in titles:
        cells, merged = book.cells(title)
        block = Block.of(range(1, len(cells) + 1), cells)
        table = Table(f"{name}[{title}]", iter([block]), merged=merged, sheets=book.titles)
        table.sheet = title if len(book.titles) > 1 else ""
        if table.read(1) and fits(table):
            if len(titles) > 1:
                which = f"hidden sheet {title!r}" if title in book.hidden else f"sheet {title!r}"
                note(f"{name}: read the {which}, of {', '.join(map(repr, titles))}")
            return table
        first = first or (table if table.rows else None)
    return first or Table(name, iter(()))
