"""A file's bytes as a stream, from inside gzip or a zip of one table if need be."""

import contextlib
import gzip
import os
import sys
import tempfile
import zipfile
import zlib
from collections.abc import Iterator
from typing import IO, cast

from solver.text import CodePage, InputError, Source, decode_pieces, some, source_name

MAX_TABLE_BYTES = 2 * 2**30

ZIP = b"PK\x03\x04"
_GZIP = b"\x1f\x8b"
_PIECE = 2**18
_TABLES = (".csv", ".tsv", ".xlsx", ".xls", ".parquet", ".gz")


def too_large(name: str) -> InputError:
    return InputError(f"{name}: unpacked, it is over the limit of {MAX_TABLE_BYTES >> 30} GB")


@contextlib.contextmanager
def reading(name: str) -> Iterator[None]:
    """Whatever goes wrong in reading or unpacking is bad input."""
    try:
        yield
    except (zipfile.BadZipFile, gzip.BadGzipFile, zlib.error, EOFError, RuntimeError) as error:
        raise InputError(f"{name}: cannot unpack it: {error}") from None
    except UnicodeError as error:
        raise InputError(f"{name}: it does not fit --encoding: {error}") from None
    except OSError as error:
        raise InputError(f"{name}: cannot read it: {error.strerror or error}") from None


def pieces(stream: IO[bytes], name: str) -> Iterator[bytes]:
    total = 0
    with reading(name):
        while piece := stream.read(_PIECE):
            total += len(piece)
            if total > MAX_TABLE_BYTES:
                raise too_large(name)
            yield piece


def texts(stream: IO[bytes], name: str, code_page: CodePage) -> Iterator[str]:
    with reading(name):
        yield from decode_pieces(stream, name, code_page)


def starts(stream: IO[bytes], mark: bytes) -> bool:
    head = stream.read(len(mark))
    stream.seek(0)
    return head == mark


@contextlib.contextmanager
def unpacked(source: Source, sheet: str | None) -> Iterator[tuple[IO[bytes], str | None]]:
    """A stream that can be read again from its start; and `sheet`, unless it chose a zip's file."""
    name = source_name(source)
    with contextlib.ExitStack() as stack:
        with reading(name):
            if source == "-" and sys.stdin is None:
                raise InputError(f"{name}: cannot read it: it is closed")
            stream: IO[bytes]
            stream = sys.stdin.buffer if source == "-" else stack.enter_context(open(source, "rb"))
            if source == "-" or not stream.seekable():
                piped, stream = stream, stack.enter_context(tempfile.TemporaryFile())
                stream.writelines(pieces(piped, name))
            if stream.seek(0, os.SEEK_END) > MAX_TABLE_BYTES:
                raise too_large(name)
            stream.seek(0)
            if starts(stream, ZIP) and zipfile.is_zipfile(stream):
                stream, sheet = _from_zip(stream, name, sheet, stack)
            stream.seek(0)
            if starts(stream, _GZIP):
                stream = cast(IO[bytes], stack.enter_context(gzip.GzipFile(fileobj=stream)))
                for _ in pieces(stream, name):  # gzip does not state its size. Parsing is slower.
                    pass
                stream.seek(0)
        yield stream, sheet


def files_in(archive: zipfile.ZipFile) -> list[tuple[str, zipfile.ZipInfo]]:
    """The files by their own names, without folders and what an operating system adds."""
    named = ((m.filename.replace("\\", "/").rpartition("/")[2], m) for m in archive.infolist())
    return [(name, member) for name, member in named if name and not name.startswith(".")]


def _from_zip(
    stream: IO[bytes], name: str, sheet: str | None, stack: contextlib.ExitStack
) -> tuple[IO[bytes], str | None]:
    archive = stack.enter_context(zipfile.ZipFile(stream))
    if "[Content_Types].xml" in archive.namelist():  # A workbook.
        if sum(member.file_size for member in archive.infolist()) > MAX_TABLE_BYTES:
            raise too_large(name)
        return stream, sheet
    files = files_in(archive)
    tables = [file for file in files if file[0].lower().endswith(_TABLES)] or files
    wanted = (sheet or "").casefold()
    picked = [(own, member) for own, member in files if wanted in _names_of(own, member)]
    tables = picked or tables
    if len(tables) != 1:
        held = some([repr(member.filename) for _, member in tables]) or "nothing"
        raise InputError(
            f"{name}: this zip holds {held}; choose one table with --sheet or --fare-sheet"
        )
    if tables[0][1].file_size > MAX_TABLE_BYTES:
        raise too_large(name)
    return stack.enter_context(archive.open(tables[0][1])), None if picked else sheet


def _names_of(own: str, member: zipfile.ZipInfo) -> set[str]:
    return {name.casefold() for name in (own, own.partition(".")[0], member.filename)}
