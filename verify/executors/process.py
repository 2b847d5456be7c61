"""One worker process: a fresh interpreter that answers tasks over a pipe, and can be killed."""

import contextlib
import os
import pickle
import queue
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from typing import Any, NoReturn, TypeVar

T = TypeVar("T")

_GRACE_SECONDS = 1.0  # For a worker to stop the program it is running, before it is killed.
_BOOTSTRAP = (
    "import sys; sys.path[:] = sys.argv[2:]; "
    "from verify.executors.process import serve; serve(float(sys.argv[1]))"
)


class WorkerLost(Exception):
    """The worker died, or was stopped at the time limit."""

    def __init__(self, cause: str, seconds: float = 0.0) -> None:
        super().__init__(cause)
        self.seconds = seconds


def describe_exit(status: int) -> str:
    if status < 0:
        return f"was ended by signal {-status} ({signal.strsignal(-status)})"
    return f"exited with status {status}"


class _PlainData(pickle.Unpickler):
    """Numbers, text and their containers: reading them runs none of the sender's code."""

    def find_class(self, module: str, name: str) -> NoReturn:
        raise pickle.UnpicklingError(f"{module}.{name} is not plain data")


class Worker:
    """It leaves when its parent does, or after `patience` seconds with nothing to do.

    A worker that is not `trusted` may reply in plain data only.
    """

    def __init__(self, *, trusted: bool = True, patience: float = 0) -> None:
        self._reader = pickle.Unpickler if trusted else _PlainData
        # A session of its own keeps Ctrl-C from it: the parent decides when it ends.
        self.process = subprocess.Popen(
            [sys.executable, "-P", "-c", _BOOTSTRAP, str(patience), *map(str, sys.path)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            start_new_session=True,
        )

    def call(self, task: Callable[[], T], timeout: float | None = None) -> T:
        assert self.process.stdin
        assert self.process.stdout
        start = time.monotonic()
        alarm = threading.Timer(timeout, self.kill) if timeout else None
        if alarm:
            alarm.start()
        try:
            pickle.dump(task, self.process.stdin)
            self.process.stdin.flush()
            outcome: T | Exception = self._reader(self.process.stdout).load()
        except (EOFError, OSError, ValueError, pickle.UnpicklingError):
            seconds = time.monotonic() - start
            cause = f"its worker {describe_exit(self.reap())}"
            if timeout and seconds >= timeout:
                cause = f"timed out after {timeout:g} s"
            raise WorkerLost(cause, seconds) from None
        finally:
            if alarm:
                alarm.cancel()
                alarm.join()
        if isinstance(outcome, Exception):
            raise outcome
        return outcome

    def kill(self) -> None:
        self.process.kill()
        if hasattr(os, "killpg"):  # A user's model may have started a solver of its own.
            with contextlib.suppress(ProcessLookupError, PermissionError):
                os.killpg(self.process.pid, signal.SIGKILL)

    def reap(self) -> int:
        with contextlib.suppress(subprocess.TimeoutExpired):
            self.process.wait(_GRACE_SECONDS)
        self.kill()
        for pipe in filter(None, (self.process.stdin, self.process.stdout)):
            with contextlib.suppress(OSError):
                pipe.close()
        return self.process.wait()


def serve(patience: float) -> None:
    """A worker's life: answer tasks until the parent ends it or goes away."""
    # The pipes move aside, so that a task that prints or reads cannot disturb them.
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    sys.stdout = sys.stderr
    tasks: queue.SimpleQueue[Callable[[], Any]] = queue.SimpleQueue()

    def unwind(signum: int, frame: object) -> None:
        signal.signal(signal.SIGTERM, lambda *_: None)
        raise SystemExit(128 + signum)

    def listen() -> None:
        try:
            with contextlib.suppress(EOFError, pickle.UnpicklingError):
                while True:
                    tasks.put(pickle.load(requests))
        finally:
            os.kill(os.getpid(), signal.SIGTERM)
            time.sleep(_GRACE_SECONDS)
            _leave()

    signal.signal(signal.SIGTERM, unwind)
    threading.Thread(target=listen, daemon=True).start()
    try:
        while True:
            task = tasks.get(timeout=patience or None)
            try:
                outcome = task()
            except Exception as error:
                outcome = error
            pickle.dump(outcome, replies)
            replies.flush()
    finally:
        _leave()


def _leave() -> NoReturn:
    """End at once, together with any solver that a task has started."""
    if hasattr(os, "killpg"):
        os.killpg(0, signal.SIGKILL)
    os._exit(1)
