"""Executors on this machine, and taking any executor's results in order.

The standard process pool does not fit: one dead worker fails every pending task, and a running
task cannot be stopped. Here each thread of a thread pool drives one worker process. Workers are
fresh interpreters, so a caller's script needs no `__main__` guard.
"""

import itertools
import os
import threading
from collections import deque
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from functools import partial
from typing import ParamSpec, TypeVar

from solver.text import InputError
from verify.executors.process import Worker, WorkerLost

P = ParamSpec("P")
S = TypeVar("S")
T = TypeVar("T")


def cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


class Inline(Executor):
    """Runs each task as it is submitted, for work too small to be worth a process."""

    def submit(self, fn: Callable[P, T], /, *args: P.args, **kwargs: P.kwargs) -> Future[T]:
        future: Future[T] = Future()
        future.set_result(fn(*args, **kwargs))
        return future


class Workers(Executor):
    """Up to `jobs` processes. A task that loses its process raises `WorkerLost` and affects no
    other. Shutting down abandons whatever is unfinished.
    """

    def __init__(self, jobs: int) -> None:
        self._threads = ThreadPoolExecutor(jobs)
        self._workers: dict[int, Worker] = {}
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
                raise WorkerLost("the work was abandoned")
            worker = self._workers.get(threading.get_ident())
            if worker is None or worker.process.poll() is not None:
                worker = self._workers[threading.get_ident()] = Worker()
        return worker.call(task)


def in_order(
    executor: Executor, task: Callable[[S], T], batches: Iterable[S], jobs: int
) -> Generator[tuple[S, Future[T]], None, None]:
    """Each batch with its future, in the order given, so that the number of jobs changes nothing.

    Only a few batches are under way at a time. Closing the generator cancels them.
    """
    waiting, window = iter(batches), 1 if jobs == 1 else 4 * jobs
    pending: deque[tuple[S, Future[T]]] = deque()
    try:
        while True:
            for batch in itertools.islice(waiting, window - len(pending)):
                pending.append((batch, executor.submit(task, batch)))
            if not pending:
                return
            yield pending.popleft()
    finally:
        for _, future in pending:
            future.cancel()


def result_or(task: Future[T], redo: Callable[[], T]) -> T:
    """A task's result; or, if its worker was lost, that of doing it again here."""
    try:
        return task.result()
    except InputError:
        raise
    except Exception:  # Each executor has its own word for a lost worker.
        return redo()
