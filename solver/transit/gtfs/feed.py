"""A GTFS feed's files, in a zip or a folder, as records or as a stream of columns."""

import contextlib
import os
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from operator import itemgetter
from pathlib import Path
from typing import IO, Any

from solver.text import CodePage, InputError, Notify, Source, ignore
from solver.transit.rows import delimited, unpack
from solver.transit.rows.table import Cell, Row, Table

_SIGNS = {"stops.txt", "routes.txt", "fare_attributes.txt", "fare_leg_rules.txt"}


def is_feed(source: Source) -> bool:
    """A folder, or a zip with a feed's files in it."""
    if not os.path.isfile(source):
        return os.path.isdir(source)
    with contextlib.suppress(OSError, zipfile.BadZipFile), zipfile.ZipFile(source) as archive:
        return any(name in _SIGNS for name, _ in unpack.files_in(archive))
    return False


@dataclass(frozen=True)
class Record:
    """A row whose cells are found by the file's header. An absent field is empty."""

    table: Table
    fields: dict[str, int]
    row: Row

    def __getitem__(self, field: str) -> str:
        return self.row[self.fields.get(field, -1)]

    def cell(self, field: str) -> Cell:
        return self.row.cell(self.fields[field])

    @property
    def place(self) -> str:
        return self.table.place(self.row)

    def error(self, cause: str) -> InputError:
        return self.table.error(cause, self.row)


def grouped(records: Iterable[Record], *fields: str) -> dict[Any, list[Record]]:
    """The records by their value in one field, or by the tuple of their values in several."""
    groups: dict[Any, list[Record]] = {}
    for record in records:
        groups.setdefault(itemgetter(*fields)(record), []).append(record)
    return groups


class Feed:
    def __init__(
        self, source: Source, code_page: CodePage, notify: Notify = ignore, status: Notify = ignore
    ) -> None:
        self.name, self._code_page = os.fspath(source), code_page
        self.notify, self.status = notify, status
        if not is_feed(source):
            found = "this is not" if os.path.exists(source) else "there is no such file; expected"
            raise InputError(f"{self.name}: {found} a GTFS feed, as a zip or a folder")

    def records(self, file: str, *required: str) -> list[Record]:
        """A file's rows; none, if it is absent or empty."""
        with self._open(file, required) as (table, fields):
            blocks = table.blocks(table.rows[0]) if fields else ()
            return [Record(table, fields, row) for block in blocks for row in block.rows()]

    def has(self, file: str) -> bool:
        with self._open(file, ()) as (table, _):
            return table.read(2)

    def require(self, file: str, *fields: str) -> list[Record]:
        if records := self.records(file, *fields):
            return records
        raise InputError(f"{self.name}: the feed has no {file}")

    def stream(
        self, file: str, *wanted: str, optional: Sequence[str] = ()
    ) -> Iterator[list[Sequence[str]]]:
        """These columns, untrimmed, a block of rows at a time."""
        with self._open(file, wanted) as (table, fields):
            for block in table.blocks(table.rows[0]) if fields else ():
                yield [block[fields.get(field, -1)] for field in (*wanted, *optional)]

    @contextlib.contextmanager
    def _open(self, file: str, required: Sequence[str]) -> Iterator[tuple[Table, dict[str, int]]]:
        name = os.path.join(self.name, file)
        with contextlib.ExitStack() as stack:
            with unpack.reading(name):
                stream = self._stream(file, stack)
                is_blank = not stream or not stream.read(4096).strip(b" \t\r\n\xef\xbb\xbf")
            table = Table(name, iter(()))
            if stream and not is_blank:
                stream.seek(0)
                texts = unpack.texts(stream, name, self._code_page)
                table = delimited.parse(texts, name, _delimiter)
            table.notify = self.notify
            header = table.rows[0].cells if table.read(1) else ()
            fields = {field.casefold(): at for at, field in enumerate(header)}
            for field in required if fields else ():
                if field not in fields:
                    raise table.error(f"there is no column {field}", table.rows[0])
            yield table, fields

    def _stream(self, file: str, stack: contextlib.ExitStack) -> IO[bytes] | None:
        """The file, at the top of the feed or in a folder that was zipped whole."""
        if os.path.isdir(self.name):
            path = Path(self.name, file)
            return stack.enter_context(path.open("rb")) if path.exists() else None
        archive = stack.enter_context(zipfile.ZipFile(self.name))
        members = [member for name, member in unpack.files_in(archive) if name == file]
        if len(members) > 1:
            raise InputError(f"{self.name}: there is more than one {file} in it")
        if members and members[0].file_size > unpack.MAX_TABLE_BYTES:
            raise unpack.too_large(os.path.join(self.name, file))
        return stack.enter_context(archive.open(members[0])) if members else None


def _delimiter(text: str) -> str:
    """A comma, whatever the cells hold, unless a spreadsheet has saved the header without any."""
    header = text.lstrip().partition("\n")[0]
    return "," if "," in header else next((mark for mark in ";\t" if mark in header), ",")
