"""Starting a worker warm: as a fork of a parent process that has already imported its libraries.

A new interpreter takes a quarter of a second to import PuLP, and a fork takes a hundredth. A
parent serves this process and its jobs, and ends with it. parent.py is that process's own code.

A fork is only a quicker way to start. A parent is replaced once its children would be unlike a new
interpreter: by what a process inherits (conditions.py), or by what it would import (stock.py).
"""

import atexit
import contextlib
import os
import pickle
import select
import signal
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
from verify.processes import clock, conditions
from verify.processes.tree import MARKER

MARKER_ROOM = 1024
"""The bytes that the parent's environment keeps free for a child's scratch folder."""

_BOOTSTRAP = (
    "import sys; sys.path[:] = sys.argv[1:]; from verify.processes.parent import main; main()"
)

UNKNOWN_STATUS = 256
"""Stands for the exit status of a child whose parent was lost. No process can exit with it."""

_WAIT_SECONDS = 0.01
_FORK_SECONDS = 60.0  # The parent may have imports to finish first.


@dataclass(frozen=True)
class Imports:
    """The modules that the parent is to import for a worker."""

    first: Sequence[str]
    """Those that it needs, before it is forked."""
    later: Sequence[str] = ()
    """Those that other workers are likely to need, when the parent has nothing else to do."""
    parent: str = "ours"
    """The parent's name. A child holds all that its parent has imported, for whichever worker."""
    beside: "Imports | None" = None
    """Those of a worker that is likely to follow, whose own parent gets ready meanwhile."""


@dataclass(frozen=True)
class Order:
    """A request for a child, which takes its owner's environment and path as they are now."""

    imports: Imports
    environment: Mapping[str, str]
    path: Sequence[str]
    folders: Sequence[str]
    """The path, with each entry as it is from the owner's current folder."""
    parents: Mapping[str, int]
    """The parents that the child may ask for workers of its own, and their process numbers."""


class _News:
    """What a parent says of one child, each on a line: its number, and then its exit status."""

    def __init__(self, pipe: IO[bytes], parent: int) -> None:
        self.pipe = pipe
        self._parent = parent

    def is_ready(self, seconds: float) -> bool:
        """A parent that is silent is woken, in case something has stopped it and not us."""
        watch = select.poll()
        watch.register(self.pipe, select.POLLIN)
        if watch.poll(1000 * seconds):
            return True
        with contextlib.suppress(OSError):
            os.kill(self._parent, signal.SIGCONT)
        return False

    def next_number(self) -> int | None:
        """None, if the parent has gone, or has no more to say."""
        line = self.pipe.readline()
        return int(line) if line else None


class Forked:
    """A worker's process, with as much of `Popen` as a worker uses. Its parent reports its end."""

    def __init__(self, pid: int, stdin: IO[bytes], stdout: IO[bytes], news: _News) -> None:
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
            pipe = self._news.pipe
            if not pipe.closed and self._news.is_ready(seconds):
                self._status = self._news.next_number()
                pipe.close()
            if self._status is None and pipe.closed and not self._is_alive():
                self._status = UNKNOWN_STATUS
            return self._status

    def wait(self) -> None:
        while self.poll(_WAIT_SECONDS) is None and self._is_alive():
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
    """Where requests go. Once every copy of this is closed, it ends with its last child."""
    pid: int
    conditions: object


_parents: dict[str, _Parent] = {}
_started: list[subprocess.Popen[bytes]] = []
"""The parents that this process started, whether or not it still asks them for children."""
_lock = threading.Lock()


def start(imports: Imports, environment: Mapping[str, str], *, is_ours: bool) -> Forked | None:
    """A new worker; or None, where it must be a new interpreter.

    If it `is_ours`, and so runs no user's code, it may ask our parents for workers of its own.
    """
    has_room = len(os.fsencode(environment[MARKER])) <= MARKER_ROOM
    if sys.platform != "linux" or not has_room:  # Elsewhere, libraries may not survive a fork.
        return None
    for _ in range(2):  # A parent that is lost, or out of date, is replaced.
        parent = None
        try:
            parent = _present_parent(imports.parent)
            if imports.beside:
                _get_ready(imports.beside)
            with _lock:
                shared = dict(_parents) if is_ours else {}
            return _forked_by(parent, _order(imports, environment, shared), shared)
        except OSError as error:
            debug.log(f"a worker could not be forked: {error}")
            _dismiss(imports.parent, parent)
    return None


def share(name: str, line: socket.socket, pid: int) -> None:
    """In a child: ask this parent of its owner's for any workers of that kind that it needs."""
    _parents[name] = _Parent(line, pid, conditions.present())


def _present_parent(name: str) -> _Parent:
    """The parent of that name. Those that were started under other conditions are dismissed."""
    with _lock:
        present = conditions.present()
        for outdated in [one for one in _parents if _parents[one].conditions != present]:
            _parents.pop(outdated).line.close()
        if name not in _parents:
            _parents[name] = _new_parent(present)
        return _parents[name]


def _new_parent(present: object) -> _Parent:
    """It is in this process's tree, if there is one, and otherwise in none."""
    ours, theirs = socket.socketpair(socket.AF_UNIX, socket.SOCK_SEQPACKET)
    for end in ours, theirs:
        end.setblocking(True)  # Whatever `socket.setdefaulttimeout` says.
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
    _started[:] = [*(one for one in _started if one.poll() is None), process]
    return _Parent(ours, process.pid, present)


def _order(
    imports: Imports, environment: Mapping[str, str], shared: Mapping[str, _Parent]
) -> bytes:
    path = list(map(str, sys.path))
    folders = list(map(os.path.abspath, path))
    parents = {name: parent.pid for name, parent in shared.items()}
    return pickle.dumps(Order(imports, environment, path, folders, parents))


def _get_ready(imports: Imports) -> None:
    """Start their parent, if there is none. An order that comes with no pipes is for no child."""
    if imports.parent not in _parents:
        _present_parent(imports.parent).line.send(_order(imports, {}, {}))


def _forked_by(parent: _Parent, order: bytes, shared: Mapping[str, _Parent]) -> Forked:
    """The parent is sent the child's ends of its pipes, and this process's folder and stderr."""
    with contextlib.ExitStack() as if_it_fails:
        with contextlib.ExitStack() as theirs:
            their_stdin, stdin = _pipe(theirs, if_it_fails)
            stdout, their_stdout = _pipe(if_it_fails, theirs)
            our_news, their_news = _pipe(if_it_fails, theirs, buffering=0)
            folder = os.open(".", os.O_PATH)
            theirs.callback(os.close, folder)
            ends = [their_stdin.fileno(), their_stdout.fileno(), 2, folder, their_news.fileno()]
            lines = [one.line.fileno() for one in shared.values()]
            socket.send_fds(parent.line, [order], [*ends, *lines])
        news = _News(our_news, parent.pid)
        pid = _number_of_the_child(news)
        if_it_fails.pop_all()
    return Forked(pid, stdin, stdout, news)


def _number_of_the_child(news: _News) -> int:
    deadline = clock.now() + _FORK_SECONDS
    while not news.is_ready(_WAIT_SECONDS):
        if clock.now() > deadline:
            raise ChildProcessError("its parent did not answer")
    pid = news.next_number()
    if pid is None:
        raise ChildProcessError("its parent is out of date, or has gone")
    return pid


def _pipe(
    reader: contextlib.ExitStack, writer: contextlib.ExitStack, buffering: int = -1
) -> tuple[IO[bytes], IO[bytes]]:
    """A pipe's two ends, each of which is closed with its stack."""
    reads, writes = os.pipe()
    reading = reader.enter_context(os.fdopen(reads, "rb", buffering))
    return reading, writer.enter_context(os.fdopen(writes, "wb"))


def _dismiss(name: str, parent: _Parent | None) -> None:
    """Ask no more of a parent, unless another thread has already replaced it."""
    with _lock:
        if parent and parent is _parents.get(name):
            _parents.pop(name).line.close()


@atexit.register
def _end_all() -> None:
    for name, parent in list(_parents.items()):
        _dismiss(name, parent)
    for process in _started:
        process.kill()
    while _started:
        _started.pop().wait()


def _forget() -> None:
    """A fork of the owner has no claim on its parents, and must not keep them alive."""
    global _lock
    _lock = threading.Lock()
    while _parents:
        _parents.popitem()[1].line.close()
    while _started:
        _started.pop().returncode = 0  # Or `Popen` would warn that it is still running.


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_forget)
