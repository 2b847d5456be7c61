"""A process, all that it starts, and the scratch folder that they share: ended as one."""

import contextlib
import os
import shutil
import signal
import subprocess
import tempfile
import time
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Protocol

import psutil

MARKER = "TICKETSWAP_SCRATCH"
"""Names the scratch folder. Every descendant inherits it, even one that leaves the session."""

SCRATCH_VARIABLES = (MARKER, "TMPDIR", "TMP", "TEMP")

_LONGEST_PATH = 30
_MAX_SWEEPS = 20
_SWEEP_SECONDS = 0.005


class Leader(Protocol):
    """A process that was started here, or for us."""

    pid: int

    def kill(self) -> None: ...

    def wait(self) -> object: ...


def _new_folder() -> Path:
    """A socket's whole path must fit in about 100 bytes, however deeply these folders nest.

    So a nested name is short, and an outermost folder with a long path goes by a link.
    """
    if MARKER in os.environ:
        return Path(tempfile.mkdtemp(prefix=""))
    folder = Path(tempfile.mkdtemp(prefix="ticketswap-"))
    if len(bytes(folder)) > _LONGEST_PATH:
        with contextlib.suppress(OSError):
            link = Path("/tmp", folder.name)
            link.symlink_to(folder)
            return link
    return folder


@dataclass
class ProcessTree:
    """A tree that is started inside another has its folder inside the other's, and ends with it."""

    folder: Path = field(default_factory=_new_folder)
    strangers: Collection[int] = field(default_factory=psutil.pids)
    """Processes that are not in it, and need not be looked at."""
    session: int | None = None
    _leader: Leader | None = None

    def start(
        self, argv: Sequence[str], variables: Mapping[str, str] | None = None, **options: Any
    ) -> subprocess.Popen[bytes]:
        """Start the leader, with these environment variables added and `Popen`'s options."""
        environment = self.environment(variables or {})
        # A session of its own keeps Ctrl-C from it: its owner decides when it ends.
        leader = subprocess.Popen(argv, env=environment, start_new_session=True, **options)
        self.lead_by(leader)
        return leader

    def environment(self, variables: Mapping[str, str]) -> dict[str, str]:
        """What its leader is to be started with: this process's variables, and these."""
        scratch = dict.fromkeys(SCRATCH_VARIABLES, str(self.folder))
        return {**os.environ, **scratch, **variables}

    def lead_by(self, leader: Leader) -> None:
        """Take a process that has that environment, and a session of its own, for the leader."""
        self._leader = leader
        self.session = leader.pid

    def members(self) -> list[psutil.Process]:
        """Its processes that are still alive."""
        members = []
        for pid in set(psutil.pids()).difference(self.strangers):
            with contextlib.suppress(psutil.Error, OSError):
                process = psutil.Process(pid)
                if self._has(process) and process.status() != psutil.STATUS_ZOMBIE:
                    members.append(process)
        return members

    def kill(self) -> None:
        """Kill members until none is left: one may start another while they are being listed."""
        if leader := self._leader:
            _kill(leader)
            leader.wait()
        for _ in range(_MAX_SWEEPS):
            if not (members := self.members()):
                return
            for process in members:
                _kill(process)
            time.sleep(_SWEEP_SECONDS)

    def close(self) -> None:
        """Kill its processes and remove its folder. This may be called again, from any thread."""
        try:
            self.kill()
        except KeyboardInterrupt:  # An interrupt must not leave the job half done.
            self.kill()
            raise
        finally:
            self._leader = self.session = None
            shutil.rmtree(self.folder.resolve(), ignore_errors=True)
            if self.folder.is_symlink():
                self.folder.unlink(missing_ok=True)

    def _has(self, process: psutil.Process) -> bool:
        if hasattr(os, "getsid") and os.getsid(process.pid) == self.session:
            return True
        return Path(process.environ().get(MARKER, "")).is_relative_to(self.folder)


def describe_exit(status: int) -> str:
    if status < 0:
        return f"was ended by signal {-status} ({signal.strsignal(-status)})"
    return f"exited with status {status}"


def _kill(process: psutil.Process | Leader) -> None:
    """Kill a process, and its group if it leads one."""
    with contextlib.suppress(psutil.Error):
        process.kill()
    if hasattr(os, "killpg"):
        with contextlib.suppress(ProcessLookupError, PermissionError):
            os.killpg(process.pid, signal.SIGKILL)
