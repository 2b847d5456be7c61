"""Running one command within limits, and leaving none of its processes behind.

This contains accidents, not malice: the command runs with the user's own rights.
"""

import contextlib
import os
import signal
import subprocess
import time
from collections.abc import Sequence
from pathlib import Path
from typing import Literal

import psutil

from solver.text import InputError

MAX_OUTPUT = 64 * 2**20

_POLL_SECONDS = 0.005
_MARKER = "TICKETSWAP_RUN"  # Inherited by every descendant, even one that leaves the session.
_MAX_SWEEPS = 20

Ending = int | Literal["time", "memory", "output"]
"""The exit status, or the limit that was passed."""


def run(
    argv: Sequence[str],
    folder: Path,
    streams: tuple[Path, Path, Path],
    output: Path,
    seconds: float,
    megabytes: int,
) -> Ending:
    """Run in `folder`, with files as the three streams, so that no pipe can fill or stay open."""
    stdin, stdout, stderr = streams
    family = _Family(str(folder))
    try:
        with stdin.open("rb") as reads, stdout.open("wb") as writes, stderr.open("wb") as errors:
            try:
                process = family.leader = subprocess.Popen(
                    argv,
                    cwd=folder,
                    stdin=reads,
                    stdout=writes,
                    stderr=errors,
                    env={**os.environ, _MARKER: family.marker, "PWD": str(folder)},
                    start_new_session=True,
                )
            except OSError as error:
                raise InputError(f"cannot start {argv[0]}: {error.strerror}") from None
        deadline = time.monotonic() + seconds
        while True:
            with contextlib.suppress(subprocess.TimeoutExpired):
                process.wait(_POLL_SECONDS)
            if any(p.is_file() and p.stat().st_size > MAX_OUTPUT for p in (stdout, stderr, output)):
                return "output"
            if process.returncode is not None:
                return process.returncode
            if family.resident() > megabytes * 2**20:
                return "memory"
            if time.monotonic() > deadline:
                return "time"
    finally:
        try:
            family.kill()
        except BaseException:  # An interrupt in the middle must not leave the job half done.
            family.kill()
            raise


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

    def resident(self) -> int:
        total = 0
        for process in self.members():
            with contextlib.suppress(psutil.Error):
                total += process.memory_info().rss
        return total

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
