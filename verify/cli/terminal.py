"""Colour and progress bars, on a terminal and nowhere else."""

import contextlib
import os
import sys
import time
from collections.abc import Callable, Iterator
from typing import TextIO

from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, TimeElapsedColumn
from rich.progress import Progress as Bar
from rich.table import Table

from verify.cli.streams import warn
from verify.jobs.compare import Progress
from verify.output import tables

STYLES = {"agree": "green", "disagree": "bold red", "inconclusive": "yellow"}

_LOG_SECONDS = 5.0


def show(table: Table, narrow: Callable[[], Table] | None = None) -> None:
    """Print the table, or its `narrow` form on a terminal that it does not fit."""
    if not sys.stdout.isatty():
        print(tables.plain(table), flush=True)
        return
    console = _console(sys.stdout)
    roomy = console.options.update_width(tables.UNBOUNDED)
    if narrow and console.measure(table, options=roomy).maximum > console.width:
        table = narrow()
    console.print(table)


@contextlib.contextmanager
def progress(unit: str) -> Iterator[Progress]:
    """A bar on a terminal; elsewhere a plain line every few seconds."""
    if not _is_decorated(sys.stderr):
        last = time.monotonic()

        def log(done: int, total: int | None) -> None:
            nonlocal last
            if time.monotonic() - last >= _LOG_SECONDS:
                last = time.monotonic()
                warn(f"{done:,}{f' of {total:,}' if total else ''} {unit}")

        yield log
        return
    columns = (BarColumn(), MofNCompleteColumn(), unit, TimeElapsedColumn())
    with Bar(*columns, console=_console(sys.stderr), transient=True, redirect_stdout=False) as bar:
        task = bar.add_task(unit, total=None)

        def advance(done: int, total: int | None) -> None:
            bar.update(task, completed=done, total=total)
            if done == total:
                bar.stop()

        yield advance


def _is_decorated(stream: TextIO) -> bool:
    return stream.isatty() and not os.environ.get("NO_COLOR")


def _console(stream: TextIO) -> Console:
    return Console(file=stream, force_terminal=_is_decorated(stream), highlight=False)
