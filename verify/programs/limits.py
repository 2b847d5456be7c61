"""Holding a running command to its limits.

This contains accidents, not malice: the command runs with the user's own rights.
"""

import contextlib
import os
import re
import signal
import subprocess
import time
from collections.abc import Sequence
from pathlib import Path

import psutil

from verify.judge.answer_data import Failed, FailureKind
from verify.processes.memory import hold_more_than
from verify.processes.tree import ProcessTree

MAX_OUTPUT = 64 * 2**20
TOO_MUCH_OUTPUT = Failed(FailureKind.MALFORMED, f"it wrote more than {MAX_OUTPUT >> 20} MB")

_CLOCK_FACTOR = 3  # A program that sleeps or waits is stopped at this many times its limit.
_CEILING_FACTOR, _LOWEST_CEILING = 10, 5.0
_POLL_SECONDS = 0.005
_STACK_MARGIN = 1.125  # Endless recursion then always meets the memory limit first.


def allow_stack(megabytes: int) -> None:
    """Let the stacks of this process's future children grow this far, if the system will."""
    import resource

    # Each thread reserves as much again, and a reservation larger than the machine is refused.
    wanted = min(int(_STACK_MARGIN * megabytes) * 2**20, psutil.virtual_memory().total // 4)
    hard = resource.getrlimit(resource.RLIMIT_STACK)[1]
    with contextlib.suppress(OSError, ValueError):
        soft = wanted if hard == resource.RLIM_INFINITY else min(wanted, hard)
        resource.setrlimit(resource.RLIMIT_STACK, (soft, hard))


def ceiling(seconds: float) -> float:
    """The time on the clock at which any run with this limit is ended."""
    return max(_CEILING_FACTOR * seconds, _LOWEST_CEILING)


def watch(
    tree: ProcessTree,
    process: subprocess.Popen[bytes],
    files: Sequence[Path],
    seconds: float,
    megabytes: int,
) -> Failed | None:
    """Wait until the tree's leader exits, or fails by a limit. `files` are those that it writes.

    A ceiling on the clock holds whatever the samples say. Below it, queueing for a core is free.
    """
    start, most_bytes = time.monotonic(), megabytes * 2**20
    cpu = clock = asleep = 0.0
    cpu_of: dict[psutil.Process, float] = {}
    was_over = is_stack = False

    def too_large() -> Failed:
        where = ", most of it on the stack: likely a recursion that is endless or too deep"
        words = f"it used more than {megabytes} MB (--memory-limit){where if is_stack else ''}"
        return Failed(FailureKind.OUT_OF_MEMORY, words)

    def too_slow(how: str) -> Failed:
        stopped = f"it was stopped after {cpu:.1f} s of CPU and {clock:.1f} s on the clock"
        return Failed(FailureKind.TIMED_OUT, f"{stopped}{how} the --time-limit of {seconds:g} s")

    while True:
        time.sleep(_POLL_SECONDS)
        peak = _reap(process)
        earlier, clock = clock, time.monotonic() - start
        if any(file.is_file() and file.stat().st_size > MAX_OUTPUT for file in files):
            return TOO_MUCH_OUTPUT
        if process.returncode is not None:
            is_stack |= process.returncode == -signal.SIGSEGV  # It outgrew `allow_stack` unseen.
            return too_large() if peak > most_bytes else None
        if clock > ceiling(seconds):
            return too_slow(", which is far past")
        members = tree.members()
        is_over = hold_more_than(most_bytes, members)
        is_stack |= is_over and any(2 * _status(m.pid, "VmStk") > most_bytes for m in members)
        if is_over and was_over:  # One sample may count pages twice, as processes come and go.
            return too_large()
        cpu, was_over = max(cpu, _cpu_so_far(members, cpu_of)), is_over
        if not any(map(_is_awake, members)):
            asleep += clock - earlier
        if min(cpu, clock) > seconds:
            return too_slow(", both past")
        if min(cpu + asleep, clock) > _CLOCK_FACTOR * seconds:
            return too_slow(f": it mostly slept or waited, for {_CLOCK_FACTOR} times")


def _reap(process: subprocess.Popen[bytes]) -> int:
    """If the process has ended, set its status. Gives the most bytes that it is known to have held.

    Its peak starts at ours, since it began as a copy of us, so only a higher one is its own.
    """
    pid, status, usage = os.wait4(process.pid, os.WNOHANG)
    if not pid:
        return 0
    process.returncode = os.waitstatus_to_exitcode(status)
    ours, peak = _status(os.getpid(), "VmHWM"), 1024 * usage.ru_maxrss
    return peak if 0 < 2 * ours < peak else 0


def _status(pid: int, name: str) -> int:
    """One of the sizes that Linux keeps for a process, in bytes; or 0."""
    with contextlib.suppress(OSError, IndexError):
        status = Path(f"/proc/{pid}/status").read_text()
        return 1024 * int(re.findall(rf"{name}:\s*(\d+)", status)[0])
    return 0


def _cpu_so_far(processes: Sequence[psutil.Process], seen: dict[psutil.Process, float]) -> float:
    """A child's time passes to its parent only if that waits for it, so `seen` keeps it too."""
    with_children = 0.0
    for process in processes:
        with contextlib.suppress(psutil.Error):
            times = process.cpu_times()
            seen[process] = times.user + times.system
            with_children += seen[process] + times.children_user + times.children_system
    return max(with_children, sum(seen.values()))


def _is_awake(process: psutil.Process) -> bool:
    """On Linux a process's status is only its first thread's, which in a JVM always waits."""
    with contextlib.suppress(psutil.Error):
        if process.status() == psutil.STATUS_RUNNING:
            return True
        others = process.threads()[1:] if psutil.LINUX else []
        return any(psutil.Process(other.id).status() == psutil.STATUS_RUNNING for other in others)
    return False
