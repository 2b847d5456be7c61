"""A model that writes down all that it can see of its process, to the file that REPORT names."""

import ctypes
import gc
import importlib.metadata
import json
import locale
import logging
import multiprocessing
import os
import pkgutil
import resource
import signal
import socket
import subprocess
import sys
import tempfile
import threading
import time
import warnings

import numpy
import pulp


def _stream(stream):
    names = "name", "mode", "encoding", "errors", "line_buffering", "write_through"
    kind = type(stream.buffer).__name__
    answers = stream.fileno(), stream.seekable(), stream.buffer.seekable(), stream.isatty()
    return [kind, *answers, *(getattr(stream, name) for name in names)]


def _descriptors():
    return [number for number in range(64) if os.path.exists(f"/proc/self/fd/{number}")]


def _seen():
    libraries = {name: sys.modules[name] for name in ("pulp", "numpy", "highspy")}
    limits = [getattr(resource, name) for name in dir(resource) if name.startswith("RLIMIT_")]
    umask = os.umask(0)
    os.umask(umask)
    return {
        "streams": [_stream(one) for one in (sys.stdin, sys.stdout, sys.stderr)],
        "first streams": [sys.stdout is sys.__stdout__, sys.stderr is sys.__stderr__],
        "descriptors": _descriptors(),
        "folder": os.getcwd(),
        "variables": dict(os.environ),
        "a child's variables": sorted(subprocess.check_output(["env", "-0"]).decode().split("\0")),
        "temporary": [tempfile.gettempdir(), pulp.LpSolverDefault.tmpDir],
        "path": sys.path[:-2],
        "arguments": sys.argv,
        "flags": [str(sys.flags), sys.dont_write_bytecode, sys.getrecursionlimit()],
        "umask": umask,
        "limits": list(map(resource.getrlimit, limits)),
        "priority": os.nice(0),
        "cores": sorted(os.sched_getaffinity(0)),
        "leads its session": os.getsid(0) == os.getpid(),
        "signals": [str(signal.getsignal(one)) for one in sorted(signal.valid_signals())],
        "blocked": sorted(signal.pthread_sigmask(signal.SIG_BLOCK, [])),
        "time zone": time.tzname,
        "locale": [locale.getencoding(), sys.getfilesystemencoding()],
        "socket timeout": socket.getdefaulttimeout(),
        "threads": threading.active_count(),
        "process": multiprocessing.current_process().name,
        "collector": [gc.isenabled(), gc.get_threshold()],
        "logging": [str(logging.root.handlers), logging.root.level],
        "warnings": sorted(map(str, warnings.filters)),
        "finders": [getattr(one, "__name__", type(one).__name__) for one in sys.meta_path],
        "environ": type(os.environ).__name__,
        "C's variables": ctypes.CDLL(None).getenv(b"CHANGED") != 0,
        "files": {name: getattr(one, "__file__", None) for name, one in libraries.items()},
        "loaders": [hasattr(one.__spec__.loader, "get_data") for one in libraries.values()],
        "data": len(pkgutil.get_data("pulp", "__init__.py")),
        "versions": [pulp.__version__, importlib.metadata.version("pulp"), numpy.__version__],
        "optional libraries": [name for name in ("gurobipy", "cplex") if name in sys.modules],
        "what they said": getattr(sys.modules.get("gurobipy"), "SAID", None),
    }


def report(case):
    text = json.dumps(_seen()).replace(tempfile.gettempdir(), "SCRATCH")
    with open(os.environ["REPORT"], "w") as file:
        file.write(text)
    return 6
