"""Where work runs: in this process, or in workers that can hang or die one at a time.

The standard process pool does not fit: one dead worker fails every pending task, and a single
task cannot be stopped. Here each thread of a thread pool drives one worker process. Workers are
fresh interpreters, so a caller's script needs no `__main__` guard.
"""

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
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from functools import partial
from typing import Any, ParamSpec, TypeVar

P = ParamSpec("P")
T = TypeVar("T")

_GRACE_SECONDS = 1.0  # For a worker to stop the program it is running, before it is killed.
_BOOTSTRAP = (
    "import sys; sys.path[:] = sys.argv[1:]; from verify.executors.workers import serve; serve()"
)


class WorkerLost(Exception):
    """The worker died, or was stopped at the time limit."""

    def __init__(self, cause: str, seconds: float) -> None:
        super().__init__(cause)
        self.seconds = seconds


def cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def describe_exit(status: int) -> str:
    if status < 0:
        return f"was ended by signal {-status} ({signal.strsignal(-status)})"
    return f"exited with status {status}"


class Inline(Executor):
    """Runs each task as it is submitted, for work too small to be worth a process."""

    def submit(self, fn: Callable[P, T], /, *args: P.args, **kwargs: P.kwargs) -> Future[T]:
        future: Future[T] = Future()
        future.set_result(fn(*args, **kwargs))
        return future


class Workers(Executor):
    """Up to `jobs` processes. A task that outlasts `timeout`, or loses its process, raises
    `WorkerLost` and affects no other. `warm_up` runs first in each process, off the clock.
    Shutting down abandons whatever is unfinished.
    """

    def __init__(
        self, jobs: int, timeout: float | None = None, warm_up: Callable[[], object] | None = None
    ) -> None:
        self._timeout, self._warm_up = timeout, warm_up
        self._threads = ThreadPoolExecutor(jobs)
        self._workers: dict[int, _Worker] = {}
        self._lock = threading.Lock()
        self._closed = False

    def submit(self, fn: Callable[P, T], /, *args: P.args, **kwargs: P.kwargs) -> Future[T]:
        return self._threads.submit(self._run, partial(fn, *args, **kwargs))

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        self._threads.shutdown(wait=False, cancel_futures=True)
        with self._lock:
            self._closed = True
        for worker in self._workers.values():
            worker.process.terminate()
        for worker in self._workers.values():
            worker.reap()
        self._threads.shutdown()

    def _run(self, task: Callable[[], T]) -> T:
        with self._lock:
            if self._closed:
                raise WorkerLost("the work was abandoned", 0.0)
            worker = self._workers.get(threading.get_ident())
            if worker is None or worker.process.poll() is not None:
                worker = self._workers[threading.get_ident()] = _Worker()
        if self._warm_up and not worker.warm:
            worker.call(self._warm_up, None)
            worker.warm = True
        return worker.call(task, self._timeout)


class _Worker:
    def __init__(self) -> None:
        self.warm = False
        # A session of its own keeps Ctrl-C from it: the parent decides when it ends.
        self.process = subprocess.Popen(
            [sys.executable, "-P", "-c", _BOOTSTRAP, *sys.path],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            start_new_session=True,
        )

    def call(self, task: Callable[[], T], timeout: float | None) -> T:
        assert self.process.stdin
        assert self.process.stdout
        start = time.monotonic()
        alarm = threading.Timer(timeout, self.kill) if timeout else None
        if alarm:
            alarm.start()
        try:
            pickle.dump(task, self.process.stdin)
            self.process.stdin.flush()
            outcome: T | Exception = pickle.load(self.process.stdout)
        except (EOFError, OSError, ValueError, pickle.UnpicklingError):
            seconds = time.monotonic() - start
            cause = f"its worker {describe_exit(self.reap())}"
            if timeout and seconds >= timeout:
                cause = f"timed out after {timeout:g} s"
            raise WorkerLost(cause, seconds) from None
        finally:
            if alarm:
                alarm.cancel()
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


def serve() -> None:
    """A worker's life: answer tasks until the parent ends it or goes away."""
    # The pipes move aside, so that a task that prints or reads cannot disturb them.
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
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
            threading.Timer(_GRACE_SECONDS, os._exit, [1]).start()

    signal.signal(signal.SIGTERM, unwind)
    threading.Thread(target=listen, daemon=True).start()
    try:
        while True:
            task = tasks.get()
            try:
                outcome = task()
            except Exception as error:
                outcome = error
            pickle.dump(outcome, replies)
            replies.flush()
    except SystemExit as stop:
        os._exit(stop.code if isinstance(stop.code, int) else 1)
    except BrokenPipeError:
        os._exit(1)
