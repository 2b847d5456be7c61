"""Exit statuses and plain output. Results go to stdout, and everything else to stderr."""

import os
import sys
from collections.abc import Iterable
from typing import TYPE_CHECKING, TextIO

from solver.text import Discreet

if TYPE_CHECKING:
    from verify.report.tables import Part

STATUS = {"agree": 0, "disagree": 1, "inconclusive": 3}
BAD_INPUT = 2
INTERNAL_ERROR = 4
CLOSED_PIPE = 141  # As a shell reports a command that SIGPIPE ended.

_USUAL_COLUMNS = 80


def say(*parts: "Part", stream: TextIO | None = None) -> None:
    """Print sentences and tables. On a terminal they are fitted to it, and no number is broken."""
    from verify.report.tables import lines_of  # `solve` starts sooner without it.

    stream = stream or sys.stdout
    lines = lines_of(parts, _room(stream), colour=is_decorated(stream))
    stream.writelines(f"{line}\n" for line in lines)
    stream.flush()


def warn(line: str) -> None:
    say(line, stream=sys.stderr)


def note(line: str) -> None:
    warn(f"note: {line.in_full if isinstance(line, Discreet) else line}")


def is_decorated(stream: TextIO) -> bool:
    return stream.isatty() and not os.environ.get("NO_COLOR")


def _room(stream: TextIO) -> int | None:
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
