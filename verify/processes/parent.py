"""The process that workers are forked from. warm.py starts it, and asks it for each.

It imports libraries, and does nothing else: it never loads a user's code and never runs a solver.
So a child starts as clean as a new interpreter, and what a child does reaches no other.
"""

import contextlib
import ctypes
import gc
import io
import os
import pickle
import select
import signal
import socket
import sys
import tempfile
import time
import warnings
from collections import deque
from collections.abc import Sequence
from typing import NoReturn

from verify.processes import warm
from verify.processes.stock import STOCK, renew
from verify.processes.tree import MARKER
from verify.processes.worker import serve

_LONGEST_REQUEST = 1 << 20
_MOST_FILES = 16
_FIRST_SPARE_FILE = 32
_WAIT_SECONDS = 0.05


def main() -> None:
    """Fork a child for each order that the stock is fit for, until the owner has no more."""
    gc.disable()  # What it imports, it keeps.
    line = socket.socket(fileno=os.dup(0))
    children = _Children()
    later: deque[str] = deque()
    while True:
        while later and not select.select([line], [], [], 0)[0]:
            STOCK.add(later.popleft())
        request, files, _, _ = socket.recv_fds(line, _LONGEST_REQUEST, _MOST_FILES)
        if not request:
            children.wait()
            os._exit(0)
        order: warm.Order = pickle.loads(request)
        for module in order.imports.first:
            STOCK.add(module)
        later += order.imports.later
        if files and STOCK.is_fit_for(order.environment, order.folders):
            stdin, stdout, stderr, folder, news, *lines = files
            if children.fork(news):
                line.close()
                _live(order, (stdin, stdout, stderr), folder, lines)
            files.remove(news)
        for file in files:
            os.close(file)


class _Children:
    """Tells each child's owner its number, and then its exit status, each on a line."""

    def __init__(self) -> None:
        self._news: dict[int, int] = {}
        """The pipe to each child's owner, by the child's number."""
        self._owner = os.getppid()
        self._handler = signal.signal(signal.SIGCHLD, self._reap)
        self._mask = signal.pthread_sigmask(signal.SIG_UNBLOCK, [signal.SIGCHLD])

    def fork(self, news: int) -> bool:
        """Whether this is now the child. One that ends at once is known before it is reaped."""
        gc.freeze()  # Or a child's collector would copy every page that holds an object.
        signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGCHLD])
        with warnings.catch_warnings(action="ignore"):  # OpenBLAS's threads are ready for a fork.
            pid = os.fork()
        if pid:
            self._news[pid] = news
            _say(pid, news)
            signal.pthread_sigmask(signal.SIG_UNBLOCK, [signal.SIGCHLD])
            return False
        gc.enable()
        signal.signal(signal.SIGCHLD, self._handler)
        signal.pthread_sigmask(signal.SIG_SETMASK, self._mask)
        for pipe in (news, *self._news.values()):
            os.close(pipe)
        return True

    def wait(self) -> None:
        """Stay for as long as there is a child to report on, and an owner to hear of it."""
        while self._news and os.getppid() == self._owner:
            time.sleep(_WAIT_SECONDS)

    def _reap(self, *_: object) -> None:
        for pid in list(self._news):
            with contextlib.suppress(ChildProcessError):  # This may interrupt itself.
                ended, status = os.waitpid(pid, os.WNOHANG)
                if ended:
                    news = self._news.pop(pid)
                    _say(os.waitstatus_to_exitcode(status), news)
                    os.close(news)


def _say(number: int, news: int) -> None:
    with contextlib.suppress(OSError):  # Its owner may have gone.
        os.write(news, b"%d\n" % number)


def _live(order: warm.Order, streams: Sequence[int], folder: int, lines: Sequence[int]) -> NoReturn:
    """A child's life: it takes its owner's present surroundings, and serves as any worker does."""
    try:
        os.setsid()
        os.fchdir(folder)
        os.close(folder)
        for standard, file in enumerate(streams):
            os.dup2(file, standard)
            os.close(file)
        _open_the_streams_again()
        _take_on(order)
        renew()
        for (name, pid), line in zip(order.parents.items(), lines, strict=True):
            warm.share(name, socket.socket(fileno=_moved_up(line)), pid)
    except BaseException:
        os._exit(1)
    serve()


def _open_the_streams_again() -> None:
    """As Python does at its start. A stream remembers what its file was: a terminal, say."""
    for number, name in enumerate(("stdin", "stdout", "stderr")):
        old: io.TextIOWrapper = getattr(sys, name)
        file = io.FileIO(number, old.mode, closefd=False)
        file.name = old.name
        is_buffered = not old.write_through
        stream = io.TextIOWrapper(
            file if type(old.buffer) is io.FileIO else type(old.buffer)(file),  # type: ignore[call-arg]
            encoding=old.encoding,
            errors=old.errors,
            newline="\n",
            line_buffering=is_buffered and (name == "stderr" or file.isatty()),
            write_through=old.write_through,
        )
        stream.mode = old.mode  # type: ignore[misc]
        setattr(sys, name, stream)
        setattr(sys, f"__{name}__", stream)


def _take_on(order: warm.Order) -> None:
    _show_as_started_with(order.environment[MARKER])
    os.environ.clear()
    os.environ.update(order.environment)
    tempfile.tempdir = None
    sys.path[:] = sys.argv[1:] = order.path
    sys.path_importer_cache.clear()


def _show_as_started_with(scratch: str) -> None:
    """Write the scratch folder over the marker that this process was started with.

    A tree knows its members by /proc/PID/environ, which shows that memory and not `os.environ`.
    So without this, a fork of a model that left its session would be lost.
    """
    getenv = ctypes.CDLL(None).getenv
    getenv.restype = ctypes.c_void_p
    padded = os.fsencode(scratch).ljust(warm.MARKER_ROOM, b"/")
    ctypes.memmove(getenv(MARKER.encode()), padded, warm.MARKER_ROOM)


def _moved_up(file: int) -> int:
    """The same file, under a number that leaves the lowest free, as in a new interpreter."""
    import fcntl

    moved = fcntl.fcntl(file, fcntl.F_DUPFD_CLOEXEC, _FIRST_SPARE_FILE)
    os.close(file)
    return moved
