"""The process that workers are forked from. warm.py starts it, and asks it for each.

It imports libraries, and does nothing else: it never loads a user's code and never runs a solver.
So a child starts as clean as a new interpreter, and what a child does reaches no other.
"""

import contextlib
import ctypes
import gc
import os
import pickle
import select
import signal
import socket
import sys
import tempfile
import warnings
from collections import deque
from collections.abc import Sequence
from typing import NoReturn

from verify.processes import warm
from verify.processes.shelf import Shelf
from verify.processes.tree import MARKER
from verify.processes.worker import serve

_LONGEST_REQUEST = 1 << 20
_MOST_FILES = 6
_FIRST_SPARE_FILE = 16


def main() -> None:
    """Fork a child for each request, until the owner has gone."""
    gc.disable()  # What it imports, it keeps.
    line = socket.socket(fileno=os.dup(0))
    shelf = Shelf()
    children = _Children()
    later: deque[str] = deque()
    while True:
        while later and not select.select([line], [], [], 0)[0]:
            shelf.stock(later.popleft())
        request, files, _, _ = socket.recv_fds(line, _LONGEST_REQUEST, _MOST_FILES)
        if not request:
            os._exit(0)
        order: warm.Order = pickle.loads(request)
        for module in order.imports.first:
            shelf.stock(module)
        later += order.imports.later
        stdin, stdout, stderr, folder, news, *shared = files
        if children.fork(news):
            line.close()
            shelf.reseed()
            _live(order, (stdin, stdout, stderr), folder, shared)
        for file in (stdin, stdout, stderr, folder, *shared):
            os.close(file)


class _Children:
    """Tells each child's owner its number, and then its exit status, each on a line."""

    def __init__(self) -> None:
        self._news: dict[int, int] = {}
        """The pipe to each child's owner, by the child's number."""
        signal.signal(signal.SIGCHLD, self._reap)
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
        signal.signal(signal.SIGCHLD, signal.SIG_DFL)
        signal.pthread_sigmask(signal.SIG_SETMASK, self._mask)
        for pipe in (news, *self._news.values()):
            os.close(pipe)
        return True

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


def _live(
    order: warm.Order, streams: Sequence[int], folder: int, shared: Sequence[int]
) -> NoReturn:
    """A child's life: it takes its owner's present surroundings, and serves as any worker does."""
    try:
        os.setsid()
        os.fchdir(folder)
        os.close(folder)
        for standard, file in enumerate(streams):
            os.dup2(file, standard)
            os.close(file)
        _take_on(order)
        for file in shared:
            warm.share(order.imports.parent, socket.socket(fileno=_moved_up(file)))
        serve()
    finally:
        os._exit(1)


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
