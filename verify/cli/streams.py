"""Exit statuses and plain output. Results go to stdout, and everything else to stderr."""

import os
import sys
from collections.abc import Iterable
from typing import TextIO

from solver.text import printable

STATUS = {"agree": 0, "disagree": 1, "inconclusive": 3}
BAD_INPUT = 2
INTERNAL_ERROR = 4
INTERRUPTED = 130
CLOSED_PIPE = 141  # As a shell reports a command that SIGPIPE ended.

_USUAL_COLUMNS = 80


def say(*lines: str) -> None:
    """Print sentences. On a terminal they break between words, so that no number is broken."""
    for line in lines or [""]:
        _write(line, sys.stdout)


def warn(line: str) -> None:
    _write(line, sys.stderr)


def note(line: str) -> None:
    warn(f"note: {line}")


class Verbatim(str):
    """A line to copy, such as a command, which must reach the terminal in one piece."""


def room(stream: TextIO) -> int | None:
    """The stream's width in columns, if it is a terminal."""
    if not stream.isatty():
        return None
    stated = os.environ.get("COLUMNS", "")
    columns = int(stated) if stated.isdecimal() else os.get_terminal_size(stream.fileno()).columns
    return columns or _USUAL_COLUMNS


def print_json(document: object) -> None:
    import json

    json.dump(document, sys.stdout, indent=2)
    print()


def deliver(pieces: Iterable[str], out: str | None) -> None:
    """Write to the file `out`, whole or not at all, or else to stdout."""
    if out is None or out == "-":
        sys.stdout.writelines(pieces)
    else:
        from verify.saving import write_whole

        write_whole(out, pieces)


def _write(line: str, stream: TextIO) -> None:
    text, columns = printable(line), room(stream)
    if columns and len(text) > columns and not isinstance(line, Verbatim):
        from verify.report.tables import wrapped

        text = "\n".join(wrapped(text, columns))
    print(text, file=stream, flush=True)
