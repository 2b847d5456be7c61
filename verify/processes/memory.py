"""How much memory there is and who holds it, and holding off the garbage collector."""

import contextlib
import gc
from collections.abc import Iterator, Sequence
from pathlib import Path

import psutil

_CONTAINER_S_LIMIT = Path("/sys/fs/cgroup/memory.max")


def of_the_machine() -> int:
    """In bytes. In a container, that is what it is allowed."""
    total = psutil.virtual_memory().total
    with contextlib.suppress(OSError, ValueError):
        return min(total, int(_CONTAINER_S_LIMIT.read_text()))
    return total


def in_use() -> int:
    """By all processes. It is far quicker to learn than what some of them hold."""
    machine = psutil.virtual_memory()
    return machine.total - machine.available


def hold_more_than(most_bytes: int, processes: Sequence[psutil.Process]) -> bool:
    """A shared page counts once. Where the system cannot tell, only the largest process counts."""
    with contextlib.suppress(psutil.Error):
        resident = [process.memory_info().rss for process in processes]
        if psutil.LINUX and max(resident, default=0) <= most_bytes < sum(resident):
            return sum(process.memory_full_info().pss for process in processes) > most_bytes
        return max(resident, default=0) > most_bytes
    return False


@contextlib.contextmanager
def uncollected() -> Iterator[None]:
    """Holds off the collector, which would scan a large formulation's objects again and again."""
    was_collecting = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_collecting:
            gc.enable()
