"""A Dask cluster as a standard `Executor`."""

import contextlib
from collections.abc import Iterator
from concurrent.futures import Executor

from solver.text import InputError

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
        yield client.get_executor(pure=False), sum(client.nthreads().values())
