"""The one place where a user's file becomes text, however it was saved."""

import codecs
import io
import os
import sys
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import IO

Source = str | os.PathLike[str]
"""A path, or '-' for standard input."""

Notify = Callable[[str], None]
"""A callback that takes a line of text: a note for the user, or what a job is doing."""

MAX_FILE_BYTES = 256 * 2**20
_LONGEST_LINE = 8 * 2**20
_START = 4 * 2**20  # The bytes that tell a file's encoding.
_PIECE = 2**16

_UNICODE = (
    "utf-8",
    "utf-8-sig",
    *(f"utf-{n}{end}" for n in (16, 32) for end in ("", "-le", "-be")),
)
_END_OF_FILE = "\x1a"  # As DOS tools mark it.
_INVISIBLE = "\ufeff\u200b\u200e\u200f\u2060"

# Bytes that make no character become one that no text has, so that their line can be named.
codecs.register_error("ticketswap.nul", lambda error: ("\0", error.end))


class InputError(ValueError):
    """Bad input or usage. The message names the place and the cause."""


class Discreet(str):
    """A note that may be saved, with a fuller form that is only for the user's own screen."""

    in_full = ""


def ignore(text: str) -> None:
    """The callback for a caller who gives none."""


def source_name(source: Source) -> str:
    return "<stdin>" if source == "-" else os.fspath(source)


def printable(text: str) -> str:
    """Text that a terminal shows rather than obeys: control characters are spelled out."""
    if text.isprintable():
        return text
    return "".join(char if char.isprintable() else ascii(char)[1:-1] for char in text)


def quoted(text: str) -> str:
    """A user's text for a message, cut to a readable length."""
    return repr(text) if len(text) <= 40 else f"{text[:20]!r}... ({len(text):,} characters)"


def counted(number: int, noun: str) -> str:
    return f"1 {noun}" if number == 1 else f"{number:,} {noun}s"


def some(items: Sequence[str], total: int | None = None) -> str:
    """The first few items of a list that may be long."""
    rest = (total or len(items)) - len(items[:8])
    return ", ".join(items[:8]) + (f" and {rest:,} more" if rest else "")


def duration(seconds: float) -> str:
    """A time to about three figures, in a unit that keeps it from reading as zero."""
    if seconds >= 1:
        return f"{seconds:,.2f} s"
    return f"{1000 * seconds:.2f} ms" if seconds < 0.001 else f"{1000 * seconds:.1f} ms"


def read_bytes(source: Source) -> bytes:
    name = source_name(source)
    too_large = InputError(f"{name}: the file is over the limit of {MAX_FILE_BYTES >> 20} MB")
    try:
        if source == "-":
            if sys.stdin is None:
                raise InputError(f"{name}: cannot read it: it is closed")
            data = sys.stdin.buffer.read(MAX_FILE_BYTES + 1)
        elif os.path.getsize(source) > MAX_FILE_BYTES:
            raise too_large
        else:
            with open(source, "rb") as file:
                data = file.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        raise InputError(f"{name}: cannot read it: {error.strerror}") from None
    if len(data) > MAX_FILE_BYTES:
        raise too_large
    return data


def read_text(source: Source) -> str:
    return decode(read_bytes(source), source_name(source))


def decode(data: bytes, name: str) -> str:
    return "".join(decode_pieces(io.BytesIO(data), name, CodePage()))


@dataclass
class CodePage:
    """How to read files that are not Unicode. As a context, it adds that to any `InputError`.

    A wrong code page spoils any name or sign, and so may be behind an error of any kind.
    """

    name: str | None = None
    used: dict[str, str] = field(default_factory=dict)
    """For each file whose text depends on it, the code page that it was read in."""

    def __post_init__(self) -> None:
        try:
            b"\0\0\0\0".decode(self.name or "ascii", "ignore")
        except (LookupError, UnicodeError):
            raise InputError(f"there is no encoding {quoted(self.name or '')}") from None

    def encoding_for(self, found: str | None) -> str:
        """Given what a file's start was `found` to be. ASCII is not UTF-16, whatever is named."""
        if found and found in _UNICODE:
            return found
        if self.name and not (found == "ascii" and codecs.lookup(self.name).name in _UNICODE):
            return self.name
        return "Windows-1252" if found == "cp1252" else "UTF-8"

    def __enter__(self) -> "CodePage":
        return self

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> None:
        if isinstance(error, InputError) and self.used:
            read = some([f"{file} was read as {page}" for file, page in self.used.items()])
            raise InputError(f"{error} ({read}; --encoding names another code page)") from None


def decode_pieces(stream: IO[bytes], name: str, code_page: CodePage) -> Iterator[str]:
    """The text in pieces of whole lines, with '\\n' line ends. The stream is then closed."""
    import chardet

    found = chardet.detect(
        stream.read(_START).rstrip(_END_OF_FILE.encode()),
        max_bytes=_START,
        include_encodings=(*_UNICODE, "ascii", "cp1252"),
        compat_names=False,
    )["encoding"]
    encoding = code_page.encoding_for(found)
    stream.seek(0)
    line, is_empty = 1, True
    with io.TextIOWrapper(stream, encoding, "ticketswap.nul") as text:
        while piece := text.read(_PIECE):
            rest_of_line = text.readline(_LONGEST_LINE)
            piece = (piece + rest_of_line).rstrip(_END_OF_FILE)
            good, is_bad, _ = piece.partition("\0")
            line += good.count("\n")
            if found not in _UNICODE and (is_bad or not piece.isascii()):
                code_page.used[name] = encoding
            if is_bad:
                said = f"this is a binary file, or text that is not {encoding}; save it as UTF-8"
                raise InputError(f"{name}:{line}: {said}")
            if len(rest_of_line) == _LONGEST_LINE:
                raise InputError(f"{name}:{line}: the line is over {_LONGEST_LINE >> 20} MB long")
            for char in _INVISIBLE:
                piece = piece.replace(char, "")
            is_empty = is_empty and not piece.strip()
            yield piece
    if is_empty:
        raise InputError(f"{name}:1: the file is empty")
