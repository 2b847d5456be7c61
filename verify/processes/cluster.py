"""A caller's executor, such as a Dask cluster's, and telling when it can do no more."""

import contextlib
import logging
import traceback
from collections.abc import Callable, Collection, Iterator
from concurrent.futures import BrokenExecutor, Executor, Future

from solver.text import InputError
from verify import debug
from verify.processes import clock
from verify.processes.worker import T, WorkerLost

_WAIT_SECONDS = 10  # For a scheduler to answer, and for a worker to join it.
_CHECK_SECONDS = 1


@contextlib.contextmanager
def connect(address: str) -> Iterator[tuple[Executor, int]]:
    """The cluster's executor, and how many tasks it runs at once."""
    try:
        from distributed import Client
    except ImportError:
        raise InputError("a scheduler needs the extra 'dask': pip install '.[dask]'") from None
    with contextlib.ExitStack() as stack:
        if not debug.is_enabled():  # Dask logs a traceback for each loss that we report in a line.
            logging.disable()
            stack.callback(logging.disable, logging.NOTSET)
        try:
            client = stack.enter_context(
                Client(address, timeout=_WAIT_SECONDS, set_as_default=False)
            )
            client.wait_for_workers(1, timeout=_WAIT_SECONDS)
        except (OSError, ValueError, RuntimeError) as error:
            raise InputError(f"{address}: cannot use this scheduler: {error}") from None
        yield client.get_executor(pure=False), sum(client.nthreads().values())


class Watched:
    """Another's executor. It raises `BrokenExecutor` once waiting for it is of no use."""

    def __init__(self, executor: Executor) -> None:
        self._executor = executor
        is_dask = type(executor).__module__.startswith("distributed.")
        self._client = getattr(executor, "_client", None) if is_dask else None
        self._checked = self._staffed = self._heard = clock.now()

    def submit(self, task: Callable[[], T]) -> Future[T]:
        self._heard = clock.now()
        try:
            return self._executor.submit(task)
        except Exception as error:
            lost = "the scheduler was lost" if self._client else f"the executor failed: {error}"
            raise BrokenExecutor(lost) from error

    def result(self, task: Future[T]) -> T:
        """A finished task's result. Only a worker's death is `WorkerLost`, and worth a retry."""
        self._heard = clock.now()
        try:
            return task.result()
        except (InputError, BrokenExecutor):
            raise
        except Exception as error:
            if type(error).__name__ == "KilledWorker":  # Dask's, after its own retries.
                raise WorkerLost("it killed the cluster's workers") from error
            debug.log("".join(traceback.format_exception(error)))
            if self._client and self._client.status != "running":
                raise BrokenExecutor("the scheduler was lost") from error
            cause = f"{type(error).__name__}: {error}".rstrip(": ")
            raise BrokenExecutor(f"a task failed on the executor: {cause}") from error

    def check(self, pending: Collection[Future[T]], time_left: float, patience: float) -> None:
        """Give up on a worker that is frozen, or on having none. Dask would wait for ever.

        `patience` is the longest that a task should take. A run with no time limit waits longer.
        """
        now = clock.now()
        if now < self._checked + _CHECK_SECONDS:
            return
        self._checked = now
        if self._client:
            try:
                workers = self._client.nthreads(callback_timeout=_WAIT_SECONDS)
            except Exception as error:
                raise BrokenExecutor("the scheduler was lost") from error
            if workers:
                self._staffed = now
            elif not time_left or now > self._staffed + _WAIT_SECONDS:
                raise BrokenExecutor("the cluster has no worker left")
        if now > self._heard + time_left + patience + _WAIT_SECONDS:
            has_started = self._client or any(task.running() for task in pending)
            verb = "finish" if has_started else "start"
            raise BrokenExecutor(f"the executor did not {verb} its tasks in time")
