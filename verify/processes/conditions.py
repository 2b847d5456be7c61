"""What a new interpreter would inherit from this process, and a fork of an older one would not.

A parent serves only for as long as these stay as they were when it was started.
"""

import contextlib
import os
import re
import signal
import sys
from pathlib import Path

_READ_AT_START = (
    *("PYTHON", "PATH", "HOME", "LANG", "LC_", "TZ"),
    *("LD_", "MALLOC_", "GLIBC_"),
    *("OMP_", "OPENBLAS_", "GOTO_", "MKL_", "NPY_", "NUMPY_"),
)
"""How the names begin of variables that Python, the C library and numpy's own code read once.

Those that a library reads through `os.environ` need no list: stock.py sees it happen.
"""


def present() -> dict[str, object]:
    """The conditions of this thread, on Linux."""
    import resource

    limits = [name for name in dir(resource) if name.startswith("RLIMIT_")]
    variables = [name for name in os.environ if name.startswith(_READ_AT_START)]
    signals = signal.valid_signals()
    return {
        "interpreter": sys.executable,
        "variables": {name: os.environ.get(name) for name in variables},
        "limits": [resource.getrlimit(getattr(resource, name)) for name in limits],
        "umask": _umask(),
        "rights": (os.getresuid(), os.getresgid(), os.getgroups()),
        "cores": os.sched_getaffinity(0),
        "priority": (os.getpriority(os.PRIO_PROCESS, 0), os.sched_getscheduler(0)),
        "blocked signals": signal.pthread_sigmask(signal.SIG_BLOCK, []),
        "ignored signals": {one for one in signals if signal.getsignal(one) is signal.SIG_IGN},
        "control group": _said_by_the_system("cgroup"),
        "out-of-memory score": _said_by_the_system("oom_score_adj"),
    }


def _umask() -> int:
    """Python can read it only by setting it, which another thread might notice."""
    if listed := re.search(rb"Umask:\s*(\d+)", _said_by_the_system("status")):
        return int(listed[1], 8)
    umask = os.umask(0o077)
    os.umask(umask)
    return umask


def _said_by_the_system(name: str) -> bytes:
    with contextlib.suppress(OSError):
        return Path("/proc/self", name).read_bytes()
    return b""
