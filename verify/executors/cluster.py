"""A Dask cluster as a standard `Executor`."""

import contextlib
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, Executor, Future

from solver.text import InputError
from verify.executors.workers import P, T

_WAIT_SECONDS = 10


@contextlib.contextmanager
def connect(address: str) -> Iterator[tuple[Executor, int]]:
    """The cluster's executor, and how many tasks it runs at once."""
    try:
        from distributed import Client
    except ImportError:
        raise InputError("a scheduler needs the extra 'dask': pip install '.[dask]'") from None
    with contextlib.ExitStack() as stack:
        try:
            client = stack.enter_context(
                Client(address, timeout=_WAIT_SECONDS, set_as_default=False)
            )
            client.wait_for_workers(1, timeout=_WAIT_SECONDS)
        except (OSError, ValueError, RuntimeError) as error:
            raise InputError(f"{address}: cannot use this scheduler: {error}") from None
        yield _Cluster(client.get_executor(pure=False)), sum(client.nthreads().values())


class _Cluster(Executor):
    """Dask's executor, with the standard exception for when it can take no more work."""

    def __init__(self, executor: Executor) -> None:
        self._executor = executor

    def submit(self, fn: Callable[P, T], /, *args: P.args, **kwargs: P.kwargs) -> Future[T]:
        try:
            return self._executor.submit(fn, *args, **kwargs)
        except Exception as error:
            raise BrokenExecutor("the scheduler was lost") from error
