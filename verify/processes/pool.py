"""The processes of one run: kept from task to task, replaced when lost, and ended together."""

import contextlib
import os
import threading
import weakref
from collections.abc import Callable, Hashable, Iterator
from functools import lru_cache, partial
from typing import Any

from verify.processes.turns import Turns
from verify.processes.warm import Imports
from verify.processes.worker import T, Worker, WorkerLost, ignore, tell

IDLE_SECONDS = 30.0
"""A cluster's workers never hear that a run is over, so their pools empty when they are unused."""


FEW = 4
"""The models that a job keeps loaded, each in a process of its own."""

SECONDS_TO_END = 3.0
"""For a model's process to run its exit handlers and close its files."""

Hear = Callable[[Any], object]
"""Takes what a task says of its progress."""


def cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


class Pool:
    """Each thread has its own members. Sent to another process, it becomes that process's pool."""

    def __init__(
        self,
        run: str = "",
        idle_timeout: float | None = None,
        status: Hear = ignore,
        turns: Turns | None = None,
    ) -> None:
        self.status = status
        """Tells the run what its work is waiting for, if that is not what is on trial."""
        self.turns = turns
        """Those that users' code takes, unless the user has asked for copies side by side."""
        self._run, self._idle_timeout = run or os.urandom(8).hex(), idle_timeout
        self._members: dict[tuple[int, Hashable], Any] = {}
        self._recent: dict[int, list[Hashable]] = {}
        """Each thread's members that are kept only a few at a time, with the latest last."""
        self._lock = threading.Lock()
        self._users = 0
        self._timer: threading.Timer | None = None
        self._is_over = False

    @property
    def is_side_by_side(self) -> bool:
        """Whether other workers may be running users' code at the same time as this one."""
        return self._idle_timeout is not None and not self.turns

    def __reduce__(self) -> tuple[object, ...]:
        return _in_this_process, (self._run, self.turns)

    def get(self, name: Hashable, start: Callable[[], T]) -> T:
        """This thread's worker or session of that name. If it `is_closed`, a new one is started."""
        place = threading.get_ident(), name
        with self._lock:
            if self._is_over:
                raise WorkerLost("the work was abandoned")
            if place not in self._members or self._members[place].is_closed:
                self._members[place] = start()
            member: T = self._members[place]
        return member

    def get_one_of_few(self, name: Hashable, start: Callable[[], T]) -> T:
        """As `get`. Of the members that are got so, only the latest `FEW` are kept."""
        thread = threading.get_ident()
        with self._lock:
            recent = [*(one for one in self._recent.get(thread, ()) if one != name), name]
            self._recent[thread] = recent[-FEW:]
            oldest = self._members.get((thread, recent[0])) if len(recent) > FEW else None
        if oldest:
            with self.turns.take() if self.turns else contextlib.nullcontext():
                oldest.close()  # Its exit handlers are users' code too.
            self._members.pop((thread, recent[0]))
        return self.get(name, start)

    def call(
        self, task: Callable[[], T], status: Hear = ignore, imports: Imports | None = None
    ) -> T:
        """Run a task in this thread's worker. If that is lost, no other thread's task fails.

        `status` stands for that of the pool in which the task runs. `imports` are a new worker's.
        """
        start = partial(Worker, "a job", imports=imports, seconds_to_end=(FEW + 1) * SECONDS_TO_END)
        return self.get("job", start).call(task, hear=status)

    @contextlib.contextmanager
    def in_use(self) -> Iterator[None]:
        """Holds off the idle timer, which starts again when the last user leaves."""
        with self._lock:
            self._users += 1
            if self._timer:
                self._timer.cancel()
        try:
            yield
        finally:
            with self._lock:
                self._users -= 1
                if self._idle_timeout and not self._users:
                    self._timer = threading.Timer(self._idle_timeout, self._close_if_unused)
                    self._timer.daemon = True
                    self._timer.start()

    def close(self) -> None:
        """End every member for good. Whatever is unfinished is abandoned."""
        with self._lock:
            self._is_over = True
        _close_all(self._members)

    def _close_if_unused(self) -> None:
        with self._lock:
            if not self._users:
                _close_all(self._members)


@lru_cache(maxsize=8)
def _in_this_process(run: str, turns: Turns | None) -> Pool:
    pool = Pool(run, IDLE_SECONDS, tell, turns)
    weakref.finalize(pool, _close_all, pool._members)  # At the latest, when this process ends.
    return pool


def _close_all(members: dict[tuple[int, Hashable], Any]) -> None:
    with contextlib.ExitStack() as closing:  # Each is closed, even if another is interrupted.
        for member in list(members.values()):
            closing.callback(member.close)
