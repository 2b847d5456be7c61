"""The files that a command writes, which must replace nothing of the user's."""

import os
from argparse import Namespace
from collections.abc import Sequence

from solver.text import InputError, some, source_name
from verify.report.comparison import Comparison
from verify.report.survey import Survey
from verify.saving import require_writable

_KINDS = {"proof": "a proof", "html": "a page of ours", "csv": "a survey's CSV"}


def require_free(arguments: Namespace, *dests: str) -> None:
    """Refuse these options' files now, rather than after the work."""
    taken = set()
    for dest in dests:
        if (path := getattr(arguments, dest)) == "-":
            raise InputError(f"--{dest} and the like need a file: stdout has the result")
        if path:
            require_writable(path, _KINDS[dest])
            if os.path.realpath(path) in taken:
                raise InputError(f"{path}: cannot write there: another option names that file")
            taken.add(os.path.realpath(path))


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
