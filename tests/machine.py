"""Tests share the machine, except for one that makes it busy on purpose."""

import contextlib
import fcntl
import subprocess
import sys

from verify.processes.pool import cores


@contextlib.contextmanager
def turn(folder, *, alone):
    """Wait for a turn. Whoever waits holds the door, so that no newcomer keeps it waiting."""
    with open(folder / "door.lock", "w") as door, open(folder / "room.lock", "w") as room:
        fcntl.flock(door, fcntl.LOCK_EX)
        fcntl.flock(room, fcntl.LOCK_EX if alone else fcntl.LOCK_SH)
        fcntl.flock(door, fcntl.LOCK_UN)
        yield
        fcntl.flock(room, fcntl.LOCK_UN)  # Closing is not enough, since a fork may hold a copy.


@contextlib.contextmanager
def spinners():
    """Three processes a core that want all of its time. Linux shares time out by session."""
    spin = [sys.executable, "-S", "-c", "for _ in range(10**10): pass"]
    started = [subprocess.Popen(spin, start_new_session=True) for _ in range(3 * cores())]
    try:
        yield
    finally:
        for spinner in started:
            spinner.kill()
            spinner.wait()
