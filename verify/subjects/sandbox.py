"""Running one command within limits, and leaving none of its processes behind.

This contains accidents, not malice: the command runs with the user's own rights.
"""

import contextlib
import os
import signal
import subprocess
import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

import psutil

from solver.text import InputError

MAX_OUTPUT = 64 * 2**20
PATIENCE = 3
"""A program that sleeps or waits is stopped at this many times its limit."""

_POLL_SECONDS = 0.005
_MARKER = "TICKETSWAP_RUN"  # Inherited by every descendant, even one that leaves the session.
_MAX_SWEEPS = 20


@dataclass(frozen=True)
class Ending:
    status: int | Literal["time", "waiting", "memory", "output"]
    """The exit status, or the limit that was passed."""
    cpu: float
    clock: float


def run(
    argv: Sequence[str],
    folder: Path,
    streams: tuple[Path, Path, Path],
    output: Path,
    seconds: float,
    megabytes: int,
    environment: Mapping[str, str],
) -> Ending:
    """Run in `folder`, with files as the three streams, so that no pipe can fill or stay open."""
    stdin, stdout, stderr = streams
    family = _Family(str(folder))
    try:
        with stdin.open("rb") as reads, stdout.open("wb") as writes, stderr.open("wb") as errors:
            try:
                family.leader = subprocess.Popen(
                    argv,
                    cwd=folder,
                    stdin=reads,
                    stdout=writes,
                    stderr=errors,
                    env={**os.environ, **environment, _MARKER: family.marker, "PWD": str(folder)},
                    start_new_session=True,
                )
            except OSError as error:
                raise InputError(f"cannot start {argv[0]}: {error.strerror}") from None
        return _watch(family, (stdout, stderr, output), seconds, megabytes)
    finally:
        try:
            family.kill()
        except BaseException:  # An interrupt in the middle must not leave the job half done.
            family.kill()
            raise


def _watch(family: "_Family", files: Sequence[Path], seconds: float, megabytes: int) -> Ending:
    """Time spent queueing for a core counts against nothing, so a busy machine is fair."""
    process, start = family.leader, time.monotonic()
    assert process
    cpu = clock = asleep = 0.0
    while True:
        with contextlib.suppress(subprocess.TimeoutExpired):
            process.wait(_POLL_SECONDS)
        earlier, clock = clock, time.monotonic() - start
        if any(file.is_file() and file.stat().st_size > MAX_OUTPUT for file in files):
            return Ending("output", cpu, clock)
        if process.returncode is not None:
            return Ending(process.returncode, cpu, clock)
        resident, used, awake = family.sample()
        cpu, asleep = max(cpu, used), asleep + (0 if awake else clock - earlier)
        if resident > megabytes * 2**20:
            return Ending("memory", cpu, clock)
        if min(cpu, clock) > seconds:
            return Ending("time", cpu, clock)
        if min(cpu + asleep, clock) > PATIENCE * seconds:
            return Ending("waiting", cpu, clock)


class _Family:
    """The processes of one run."""

    def __init__(self, marker: str) -> None:
        self.marker = marker
        self.leader: subprocess.Popen[bytes] | None = None
        self._strangers = set(psutil.pids())

    def members(self) -> list[psutil.Process]:
        members = []
        for pid in set(psutil.pids()) - self._strangers:
            with contextlib.suppress(psutil.Error, OSError):
                process = psutil.Process(pid)
                in_session = self.leader and os.getsid(pid) == self.leader.pid
                ours = in_session or process.environ().get(_MARKER) == self.marker
                if ours and process.status() != psutil.STATUS_ZOMBIE:
                    members.append(process)
        return members

    def sample(self) -> tuple[int, float, bool]:
        """The bytes resident, the CPU seconds so far, and whether any thread wants a core."""
        resident, cpu, awake = 0, 0.0, False
        for process in self.members():
            with contextlib.suppress(psutil.Error):
                resident += process.memory_info().rss
                cpu += sum(process.cpu_times()[:4])  # Its own, and its finished children's.
                awake = awake or _is_awake(process)
        return resident, cpu, awake

    def kill(self) -> None:
        if self.leader:
            with contextlib.suppress(ProcessLookupError, PermissionError):
                os.killpg(self.leader.pid, signal.SIGKILL)
            self.leader.wait()
        for _ in range(_MAX_SWEEPS):
            members = self.members()
            if not members:
                return
            for process in members:
                with contextlib.suppress(psutil.Error):
                    process.kill()
            time.sleep(_POLL_SECONDS)


def _is_awake(process: psutil.Process) -> bool:
    """On Linux a process's status is only its first thread's, which in a JVM always waits."""
    if process.status() == psutil.STATUS_RUNNING:
        return True
    others = process.threads()[1:] if psutil.LINUX else []
    return any(psutil.Process(thread.id).status() == psutil.STATUS_RUNNING for thread in others)
