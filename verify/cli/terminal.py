"""Colour, line widths and progress bars, on a terminal and nowhere else."""

import contextlib
import sys
import threading
import time
from collections.abc import Iterator
from itertools import chain, repeat
from typing import TYPE_CHECKING

from solver.text import printable
from verify.cli import streams

if TYPE_CHECKING:
    from rich.console import RenderableType

_LOG_SECONDS = 5.0
_FIRST_SECONDS = 2.0  # Reading a file should be quick, so a wait is explained sooner.
_LONG_SECONDS = 1.0


class Display:
    """How far a job has come, and what it is doing: a plain line every few seconds."""

    def __init__(self, unit: str) -> None:
        self.unit, self.done, self.total = unit, 0, 0
        self._doing, self._since = "", 0.0

    def progress(self, done: int, total: int | None) -> None:
        self.done, self.total = done, total or 0

    def status(self, doing: str) -> None:
        if doing != self._doing:
            self._doing, self._since = doing, time.monotonic()

    def note(self, line: str) -> None:
        with self.aside():
            streams.note(line)

    def line(self, of: str) -> str:
        """Such as '9 of 12 solves; flow on case 1 (3 s)'. `of` parts the count from its total."""
        seconds = time.monotonic() - self._since
        parts = []
        if self.unit:
            total = f"{of}{self.total:,}" if self.total else ""
            parts.append(f"{self.done:,}{total} {self.unit}")
        if self._doing:
            parts.append(self._doing + (f" ({seconds:.0f} s)" if seconds >= _LONG_SECONDS else ""))
        return printable("; ".join(parts))

    def aside(self) -> contextlib.AbstractContextManager[None]:
        """Makes room for other output."""
        return contextlib.nullcontext()

    @contextlib.contextmanager
    def shown(self) -> Iterator[None]:
        over = threading.Event()

        def log() -> None:
            pauses = chain([_LOG_SECONDS if self.unit else _FIRST_SECONDS], repeat(_LOG_SECONDS))
            while not over.wait(next(pauses)):
                with contextlib.suppress(OSError):
                    streams.warn(self.line(" of ") or "working")

        threading.Thread(target=log, daemon=True).start()
        try:
            yield
        finally:
            over.set()


class _Bar(Display):
    """The same as a bar, which goes away when it is done."""

    def __init__(self, unit: str) -> None:
        from rich.console import Console
        from rich.live import Live

        super().__init__(unit)
        console = Console(file=sys.stderr, force_terminal=True)
        self._live = Live(
            console=console,
            get_renderable=self._draw,
            transient=True,
            redirect_stdout=False,
            redirect_stderr=False,
        )

    @contextlib.contextmanager
    def aside(self) -> Iterator[None]:
        self._live.stop()
        yield
        self._live.start()

    @contextlib.contextmanager
    def shown(self) -> Iterator[None]:
        with self._live:
            yield

    def _draw(self) -> "RenderableType":
        from rich.progress_bar import ProgressBar
        from rich.table import Table as Grid
        from rich.text import Text

        words = Text(self.line("/"), no_wrap=True, overflow="ellipsis")
        row = Grid.grid(padding=(0, 1))
        row.add_row(ProgressBar(self.total or None, self.done, width=16), words)
        return row


@contextlib.contextmanager
def progress(unit: str) -> Iterator[Display]:
    display = _Bar(unit) if streams.is_decorated(sys.stderr) else Display(unit)
    with display.shown():
        yield display
