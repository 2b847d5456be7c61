"""Exit statuses and plain output. Results go to stdout, and everything else to stderr."""

import sys
from collections.abc import Iterable

from solver.text import printable

STATUS = {"agree": 0, "disagree": 1, "inconclusive": 3}
BAD_INPUT = 2
INTERNAL_ERROR = 4
INTERRUPTED = 130
CLOSED_PIPE = 141  # As a shell reports a command that SIGPIPE ended.


def say(line: str = "") -> None:
    print(printable(line), flush=True)


def warn(line: str) -> None:
    print(printable(line), file=sys.stderr, flush=True)


def note(line: str) -> None:
    warn(f"note: {line}")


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
