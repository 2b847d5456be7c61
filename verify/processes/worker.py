"""One worker: a clean process that answers tasks over a pipe, and can be killed.

No library does: pebble leaves a timed-out solver's subprocess alive, and in loky and the standard
pool one crash fails the neighbouring task.
"""

import contextlib
import io
import math
import os
import pickle
import queue
import subprocess
import sys
import threading
import time
import traceback
from collections.abc import Callable, Collection
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Any, NoReturn, TypeVar, cast

from verify import debug
from verify.processes import clock, memory, warm
from verify.processes.tree import MARKER, ProcessTree, describe_exit

T = TypeVar("T")

POLL_SECONDS = 0.05

_END_POLL_SECONDS = 0.001
_KILLED = -9
_OUT_OF_MEMORY = 212  # An exit status that no library is known to use.

_BOOTSTRAP = (
    "import sys; sys.path[:] = sys.argv[1:]; from verify.processes.worker import serve; serve()"
)


class WorkerLost(Exception):
    """The worker died, or was stopped. It takes no more tasks."""


class TimedOut(WorkerLost):
    """The worker was stopped at a time limit."""


class OutOfMemory(WorkerLost):
    """The worker could get no more memory, or was stopped for holding too much."""


class Killed(WorkerLost):
    """The worker was killed, and not by its owner, as the system kills one that takes too much."""


@dataclass(frozen=True)
class _Aside:
    """What a task tells its owner before it ends."""

    message: Any


def ignore(*_: object) -> None:
    """The callback for a caller who gives none."""


_tell_owner: Callable[[bytes], object] = ignore


def tell(message: object) -> None:
    """In a worker's task: hand a message to the owner's `hear`. Anywhere else it does nothing."""
    _tell_owner(pickle.dumps(_Aside(message)))


class Worker:
    """A process that takes one task at a time, and leaves when its owner does.

    One that is not trusted is given `reply_types`: the only classes that its replies may hold,
    besides numbers, text and their containers. Reading those runs none of the sender's code.
    With `imports` it is started warm, where that is safe, and otherwise as a new interpreter.

    With `seconds_to_end`, one that is idle when it is closed ends as a script does: its exit
    handlers run and its files are closed. Any other is killed.
    """

    def __init__(
        self,
        role: str,
        reply_types: Collection[type] | None = None,
        imports: warm.Imports | None = None,
        seconds_to_end: float = 0,
    ) -> None:
        self._seconds_to_end, self._is_idle = seconds_to_end, True
        self._role, self._reply_types = role, reply_types
        self._requests: queue.SimpleQueue[bytes | None] = queue.SimpleQueue()
        self._replies: queue.SimpleQueue[object] = queue.SimpleQueue()
        self._tree = ProcessTree()
        try:
            self.process = self._forked(imports) or self._new_interpreter()
        except BaseException:
            self._tree.close()
            raise
        self.is_closed = False
        debug.log(f"started process {self.process.pid} for {role}")
        ends = self.process.stdin, self.process.stdout
        threading.Thread(target=self._relay, args=ends, daemon=True).start()

    def call(
        self,
        task: Callable[[], T],
        timeout: float = math.inf,
        *,
        hear: Callable[[Any], object] = ignore,
        if_slow: Callable[[], object] = ignore,
    ) -> T:
        """The task's result, or its exception. Raises `WorkerLost` if there is neither.

        `hear` is given what the task `tell`s. `if_slow` is called for as long as the wait lasts.
        """
        self.send(task)
        return cast(T, self.receive(timeout, hear, if_slow))

    def send(self, task: Callable[[], object]) -> None:
        self._is_idle = False
        self._requests.put(pickle.dumps(task))

    def receive(
        self,
        timeout: float = math.inf,
        hear: Callable[[Any], object] = ignore,
        if_slow: Callable[[], object] = ignore,
    ) -> Any:
        """The outcome of the task that was sent. If the wait is cut short, the worker is closed."""
        if self.is_closed:  # A reply that it still holds is to an earlier task.
            raise WorkerLost("its worker was stopped")
        try:
            outcome = self._next_reply(timeout, hear, if_slow)
            if isinstance(outcome, WorkerLost):
                raise outcome
        except BaseException as error:
            self.close(str(error) or type(error).__name__)
            raise
        self._is_idle = True
        if isinstance(outcome, Exception):
            raise outcome
        return outcome

    def close(self, why: str = "it is no longer needed") -> None:
        """End it, with all that it has started."""
        if not self.is_closed:
            debug.log(f"stopping process {self.process.pid} for {self._role}: {why}")
        may_end = self._seconds_to_end and self._is_idle and not self.is_closed
        self.is_closed = True
        try:
            if may_end:
                self.send(sys.exit)
                self._wait_for_its_end()
        finally:
            self._requests.put(None)
            self._tree.close()

    def _wait_for_its_end(self) -> None:
        deadline = clock.now() + self._seconds_to_end
        while self.process.poll() is None and clock.now() < deadline:
            time.sleep(_END_POLL_SECONDS)

    def keep_to_half_the_memory(self) -> None:
        """For `if_slow`: stop a worker that, with all that it has started, holds any more."""
        half = memory.of_the_machine() // 2
        if memory.in_use() > half and memory.hold_more_than(half, self._tree.members()):
            raise OutOfMemory(
                f"it was stopped for holding over half of the memory, {half >> 20:,} MB"
            )

    def _forked(self, imports: warm.Imports | None) -> warm.Forked | None:
        if imports is None:
            return None
        environment = self._tree.environment(debug.environment())
        process = warm.start(imports, environment, is_ours=self._reply_types is None)
        if process:
            self._tree.lead_by(process)
        return process

    def _new_interpreter(self) -> subprocess.Popen[bytes]:
        command = [sys.executable, "-P", "-c", _BOOTSTRAP, *map(str, sys.path)]
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
        return self._tree.start(command, debug.environment(), **pipes)

    def _next_reply(
        self, timeout: float, hear: Callable[[Any], object], if_slow: Callable[[], object]
    ) -> object:
        """A child may hold the pipe open after the worker dies, so the process is watched too."""
        deadline = clock.now() + timeout
        while True:
            status, left = self.process.poll(), deadline - clock.now()
            with contextlib.suppress(queue.Empty):
                reply = self._replies.get(timeout=max(0, min(POLL_SECONDS, left)))
                if not isinstance(reply, _Aside):
                    return reply
                hear(reply.message)
                continue
            if status == _OUT_OF_MEMORY:
                raise OutOfMemory("its worker ran out of memory")
            if status == warm.UNKNOWN_STATUS:
                raise WorkerLost("its worker ended")
            if status is not None:
                lost = Killed if status == _KILLED else WorkerLost
                raise lost(f"its worker {describe_exit(status)}")
            if left <= 0:
                raise TimedOut(f"timed out after {timeout:.3g} s")
            if_slow()

    def _relay(self, requests: IO[bytes], replies: IO[bytes]) -> None:
        """Only this thread touches the pipes, so that no caller can block on one."""
        try:
            with contextlib.suppress(OSError, EOFError), requests, replies:
                for request in iter(self._requests.get, None):
                    pickle.dump(request, requests)
                    requests.flush()
                    while isinstance(reply := read_plain(replies, self._reply_types), _Aside):
                        self._replies.put(reply)
                    self._replies.put(reply)
        except Exception as error:
            self._replies.put(WorkerLost(f"its worker's reply cannot be read: {error}"))


def read_plain(data: IO[bytes], allowed: Collection[type] | None) -> Any:
    """The next pickle, which may hold only the `allowed` classes, if any are given."""
    return _Restricted(data, allowed).load()


class _Restricted(pickle.Unpickler):
    def __init__(self, pipe: IO[bytes], allowed: Collection[type] | None) -> None:
        super().__init__(pipe)
        self._allowed = allowed

    def find_class(self, module: str, name: str) -> Any:
        allowed = [(one.__module__, one.__name__) for one in self._allowed or ()]
        if self._allowed is not None and (module, name) not in allowed:
            raise pickle.UnpicklingError(f"{module}.{name} is not plain data")
        return super().find_class(module, name)


def serve() -> NoReturn:
    """A worker's life: answer tasks until the owner ends it or goes away."""
    global _tell_owner
    # The pipes move aside. A task then reads nothing, and what it prints goes to stderr.
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(line_buffering=True)
    debug.inherit()
    own_tree = ProcessTree(Path(os.environ[MARKER]), strangers=[os.getpid()], session=os.getpid())
    tasks: queue.SimpleQueue[bytes] = queue.SimpleQueue()

    def repeat(step: Callable[[], object]) -> NoReturn:
        """Until a pipe fails. The owner is then gone, so do what it would have done."""
        status: int | None = 1
        try:
            while True:
                step()
        except MemoryError:
            status = _OUT_OF_MEMORY
        except SystemExit:  # The owner has asked for it, and will clear up.
            status = None
            raise
        finally:
            if status is not None:
                with contextlib.suppress(MemoryError):
                    own_tree.close()
                os._exit(status)

    def reply(data: bytes) -> None:
        replies.write(data)
        replies.flush()

    def answer() -> None:
        reply(_outcome(tasks.get()))

    def listen() -> None:
        tasks.put(pickle.load(requests))

    _tell_owner = reply
    threading.Thread(target=repeat, args=[listen], daemon=True).start()
    repeat(answer)


def _outcome(task: bytes) -> bytes:
    try:
        return pickle.dumps(pickle.loads(task)())
    except Exception as error:
        error.add_note(f"In process {os.getpid()}:\n{traceback.format_exc()}")
        return pickle.dumps(error)
