"""Users' code takes turns, since a run's processes share the current folder.

A turn is a lock on a file of the run's. The system frees it if its holder dies.
"""

import contextlib
import os
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

CAN_BE_TAKEN = os.name == "posix"


def _new_path() -> Path:
    return Path(tempfile.gettempdir(), f"ticketswap-{os.urandom(8).hex()}.turn")


@dataclass(frozen=True)
class Turns:
    path: Path = field(default_factory=_new_path)

    def begin(self) -> None:
        """Before the run has a second process that calls users' code. Until then, none waits."""
        self.path.touch(mode=0o600)

    def end(self) -> None:
        self.path.unlink(missing_ok=True)

    @contextlib.contextmanager
    def take(self) -> Iterator[None]:
        with contextlib.ExitStack() as stack:
            with contextlib.suppress(FileNotFoundError):
                file = stack.enter_context(self.path.open("rb", buffering=0))
                import fcntl

                fcntl.flock(file, fcntl.LOCK_EX)
            yield
