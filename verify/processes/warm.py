"""Starting a worker warm: as a fork of a parent process that has already imported its libraries.

A new interpreter takes a quarter of a second to import PuLP, and a fork takes a hundredth. A
parent serves this process and its jobs, and ends with it. parent.py is that process's own code.
"""

import atexit
import contextlib
import os
import pickle
import select
import socket
import subprocess
import sys
import threading
import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import IO

import psutil

from verify import debug
from verify.processes.tree import MARKER

MARKER_ROOM = 1024
"""The bytes that the parent's environment keeps free for a child's scratch folder."""

_BOOTSTRAP = (
    "import sys; sys.path[:] = sys.argv[1:]; from verify.processes.parent import main; main()"
)

_READ_AT_START = ("PYTHON", "LD_", "LC_", "LANG", "TZ", "PATH", "OMP_", "OPENBLAS_", "MKL_", "NPY_")
"""How the names begin of variables that are read only once, and that a fork cannot heed."""

_WAIT_SECONDS = 0.01
_FORK_SECONDS = 60.0  # The parent may have imports to finish first.


@dataclass(frozen=True)
class Imports:
    """The modules that the parent is to import for a worker."""

    first: Sequence[str]
    """Those that it needs, before it is forked."""
    later: Sequence[str] = ()
    """Those that other workers are likely to need, when the parent has nothing else to do."""
    parent: str = "models"
    """Workers that must stay small have another parent, which is asked for no library."""


@dataclass(frozen=True)
class Order:
    """A request for a child, which takes its owner's environment and path as they are now."""

    imports: Imports
    environment: Mapping[str, str]
    path: Sequence[str]


class Forked:
    """A worker's process, with as much of `Popen` as a worker uses. Its parent reports its end."""

    def __init__(self, pid: int, stdin: IO[bytes], stdout: IO[bytes], news: IO[bytes]) -> None:
        self.pid = pid
        self.stdin = stdin
        self.stdout = stdout
        self._news = news
        self._status: int | None = None
        self._lock = threading.Lock()
        self._process: psutil.Process | None = None
        with contextlib.suppress(psutil.Error):
            self._process = psutil.Process(pid)

    def poll(self, seconds: float = 0) -> int | None:
        """Its exit status, if it ends within so many seconds."""
        with self._lock:
            if self._status is None and not self._news.closed and _is_ready(self._news, seconds):
                self._status = _number_from(self._news)
                self._news.close()
            if self._status is None and self._news.closed and not self._is_alive():
                self._status = 1  # Its parent was lost, and with it the true status.
            return self._status

    def wait(self) -> None:
        while self.poll(_WAIT_SECONDS) is None:
            time.sleep(_WAIT_SECONDS)

    def kill(self) -> None:
        if self._process:
            self._process.kill()

    def _is_alive(self) -> bool:
        process = self._process
        with contextlib.suppress(psutil.Error):
            return bool(process and process.is_running() and process.status() != "zombie")
        return False


@dataclass(frozen=True)
class _Parent:
    line: socket.socket
    """Where requests go. The parent ends when every copy of this is closed."""
    conditions: object
    process: subprocess.Popen[bytes] | None = None
    """None, if it is another process's."""

    def end(self) -> None:
        self.line.close()
        if self.process:
            self.process.kill()
            self.process.wait()


_parents: dict[str, _Parent] = {}
_lock = threading.Lock()


def start(imports: Imports, environment: Mapping[str, str], *, is_ours: bool) -> Forked | None:
    """A new worker; or None, where it must be a new interpreter.

    If it `is_ours`, and so runs no user's code, it may ask the same parent for workers of its own.
    """
    has_room = len(os.fsencode(environment[MARKER])) <= MARKER_ROOM
    if sys.platform != "linux" or not has_room:  # Elsewhere, libraries may not survive a fork.
        return None
    for _ in range(2):  # A parent that was lost is replaced.
        parent = None
        try:
            parent = _present_parent(imports.parent)
            request = Order(imports, environment, list(map(str, sys.path)))
            return _forked_by(parent, request, shares_the_parent=is_ours)
        except OSError as error:
            debug.log(f"a worker could not be forked: {error}")
            _dismiss(imports.parent, parent)
    return None


def share(name: str, line: socket.socket) -> None:
    """In a child: ask its own parent for any workers of that kind that it needs."""
    _parents[name] = _Parent(line, _conditions())


def _present_parent(name: str) -> _Parent:
    """The parent, which is started anew if a new interpreter would no longer be like it."""
    with _lock:
        conditions = _conditions()
        if name in _parents and _parents[name].conditions != conditions:
            _parents.pop(name).end()
        if name not in _parents:
            _parents[name] = _new_parent(conditions)
        return _parents[name]


def _conditions() -> object:
    import resource

    variables = {name: os.environ[name] for name in os.environ if name.startswith(_READ_AT_START)}
    kinds = resource.RLIMIT_AS, resource.RLIMIT_DATA, resource.RLIMIT_STACK, resource.RLIMIT_FSIZE
    limits = list(map(resource.getrlimit, kinds))
    return sys.executable, variables, limits, os.sched_getaffinity(0), os.geteuid()


def _new_parent(conditions: object) -> _Parent:
    """It is in this process's tree, if there is one, and otherwise in none."""
    ours, theirs = socket.socketpair(socket.AF_UNIX, socket.SOCK_SEQPACKET)
    with theirs:
        process = subprocess.Popen(
            [sys.executable, "-P", "-c", _BOOTSTRAP, *map(str, sys.path)],
            env={**os.environ, MARKER: os.environ.get(MARKER, "").ljust(MARKER_ROOM, "/")},
            stdin=theirs.fileno(),
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            start_new_session=True,
        )
    debug.log(f"started process {process.pid} to fork workers from")
    return _Parent(ours, conditions, process)


def _forked_by(parent: _Parent, request: Order, *, shares_the_parent: bool) -> Forked:
    """The parent is sent the child's ends of its pipes, and this process's folder and stderr."""
    with contextlib.ExitStack() as if_it_fails:
        with contextlib.ExitStack() as theirs:
            their_stdin, stdin = _pipe(theirs, if_it_fails)
            stdout, their_stdout = _pipe(if_it_fails, theirs)
            news, their_news = _pipe(if_it_fails, theirs, buffering=0)
            folder = os.open(".", os.O_PATH)
            theirs.callback(os.close, folder)
            ends = [their_stdin.fileno(), their_stdout.fileno(), 2, folder, their_news.fileno()]
            shared = [parent.line.fileno()] if shares_the_parent else []
            socket.send_fds(parent.line, [pickle.dumps(request)], [*ends, *shared])
        pid = _number_from(news) if _is_ready(news, _FORK_SECONDS) else None
        if pid is None:
            raise ChildProcessError("its parent did not answer")
        if_it_fails.pop_all()
    return Forked(pid, stdin, stdout, news)


def _pipe(
    reader: contextlib.ExitStack, writer: contextlib.ExitStack, buffering: int = -1
) -> tuple[IO[bytes], IO[bytes]]:
    """A pipe's two ends, each of which is closed with its stack."""
    reads, writes = os.pipe()
    reading = reader.enter_context(os.fdopen(reads, "rb", buffering))
    return reading, writer.enter_context(os.fdopen(writes, "wb"))


def _is_ready(pipe: IO[bytes], seconds: float) -> bool:
    watch = select.poll()
    watch.register(pipe, select.POLLIN)
    return bool(watch.poll(1000 * seconds))


def _number_from(news: IO[bytes]) -> int | None:
    """The parent's next line; or None, if it has gone."""
    line = news.readline()
    return int(line) if line else None


def _dismiss(name: str, parent: _Parent | None) -> None:
    """End a parent, unless another thread has already replaced it."""
    with _lock:
        if parent and parent is _parents.get(name):
            _parents.pop(name).end()


@atexit.register
def _dismiss_all() -> None:
    for name, parent in list(_parents.items()):
        _dismiss(name, parent)


def _forget() -> None:
    """A fork of the owner has no claim on its parents, and must not keep them alive."""
    global _lock
    _lock = threading.Lock()
    for parent in _parents.values():
        parent.line.close()
        if parent.process:
            parent.process.returncode = 0  # Or `Popen` would warn that it is still running.
    _parents.clear()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_forget)
