"""The files that a command writes, which must not be among those that it reads."""

import os
from argparse import Namespace
from collections.abc import Iterable, Sequence

from solver.text import InputError, some, source_name
from verify.names import matching, source_file, split_label
from verify.report.comparison import Comparison
from verify.report.survey import Survey
from verify.saving import require_writable


def require_free(arguments: Namespace, *dests: str, also: Iterable[str] = ()) -> None:
    """Refuse these options' files now, rather than after the work. `also` are more inputs."""
    inputs = (getattr(arguments, name, None) for name in ("file", "expect", "line", "fares"))
    taken = [*also, *inputs]
    for option in ("models", "model"):
        for choice in getattr(arguments, option, None) or ():
            taken += map(source_file, matching(str(split_label(choice)[1])))
    for dest in dests:
        if (path := getattr(arguments, dest)) == "-":
            raise InputError(f"--{dest} and the like need a file: stdout has the result")
        if path:
            require_writable(path, spare=filter(None, taken))
            taken.append(path)


def write_page(result: Comparison | Survey, arguments: Namespace, notes: Sequence[str]) -> None:
    """Save the page for --html. It is made to be passed on, so files go without their folders."""
    from verify.report.html import write_html

    paths = [
        path.rstrip(os.sep) for path in (*arguments.files, arguments.line, arguments.fares) if path
    ]
    for path in sorted(paths, key=len, reverse=True):
        notes = [note.replace(path, os.path.basename(path)) for note in notes]
    names = [os.path.basename(source_name(path.rstrip(os.sep))) for path in arguments.files]
    write_html(result, arguments.html, title=some(names), notes=notes)
