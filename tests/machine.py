"""Making one core busy on purpose, while the other tests keep the rest of the machine."""

import contextlib
import os
import subprocess
import sys


@contextlib.contextmanager
def busy():
    """Whatever this thread starts must share its cores with processes that want all their time."""
    spin = [sys.executable, "-S", "-c", "for _ in range(10**10): pass"]
    with _fewest_cores() as cores:
        # Linux shares time out by session.
        spinners = [subprocess.Popen(spin, start_new_session=True) for _ in range(cores)]
        try:
            yield
        finally:
            for spinner in spinners:
                spinner.kill()
                spinner.wait()


@contextlib.contextmanager
def _fewest_cores():
    """Keep this thread, and what it starts, to one core if the system can. Gives how many."""
    if not hasattr(os, "sched_setaffinity"):
        yield os.cpu_count()
        return
    usual = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {max(usual)})
    try:
        yield 1
    finally:
        os.sched_setaffinity(0, usual)
