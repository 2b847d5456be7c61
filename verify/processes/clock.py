"""The clock for time limits. It stands still while this process is stopped, as by Ctrl-Z.

The system does not say how long a process was stopped. But ours are always either at work, which
their CPU time shows, or in a wait that reads this clock many times a second. So a long gap between
two readings, with no work to show for it, was a stop.
"""

import os
import threading
import time

_LONGEST_WAIT = 0.25
"""A gap with more idle seconds than this was a stop."""

_USUAL_WAIT = 0.05
"""What such a gap still counts for, so that a limit is reached even on a swamped machine."""


class Clock:
    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._last_read = time.monotonic()
        self._cpu_then = time.process_time()
        self._stopped_for = 0.0

    def now(self) -> float:
        """Seconds, from no particular start, less those in which this process was stopped."""
        with self._lock:
            read = time.monotonic()
            cpu = time.process_time()
            idle = (read - self._last_read) - (cpu - self._cpu_then)
            if idle > _LONGEST_WAIT:
                self._stopped_for += idle - _USUAL_WAIT
            self._last_read = read
            self._cpu_then = cpu
            return read - self._stopped_for


_clock = Clock()


def now() -> float:
    """This process's time. It means nothing to another process."""
    return _clock.now()


def _restart() -> None:
    """A fork's CPU time starts again, and another thread may have held the lock."""
    global _clock
    _clock = Clock()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_restart)
