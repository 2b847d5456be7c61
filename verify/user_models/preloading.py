"""What to import ahead for a model's process, the check's and a job's. It only saves time.

A library comes before those that import it, so that each is known to bring just its own.
"""

import contextlib
import os
import re
from collections.abc import Iterable

from verify.names import MODULES
from verify.processes.warm import Imports

_HOST = ("verify.user_models.host", "verify.user_models.loading")
_JOB = ("verify.engine.engine", "verify.user_models.team")
_HIGHS = ("numpy", "highspy")
_PULP = (*_HIGHS, "pulp")
_SOLVING = (*_PULP, "verify.formulations.solving.pulp_program")
_CHECKING = (*_HIGHS, "verify.user_models.checking", "verify.formulations.review")
_SELDOM = ("verify.formulations.solving.model_files", "z3")
_COPYING = ("cloudpickle", "verify.user_models.copying")
_LIBRARIES = {"flow": ("networkx",), "lp": _PULP}

_MOST_READ = 1 << 20

FOR_THE_CHECK = Imports(_CHECKING, later=(*_SOLVING, *_SELDOM))


def for_a_host(source: bytes, *, is_copied: bool = False) -> Imports:
    """For a model with this source, or name. One that speaks of PuLP most likely imports it."""
    host = (*_HOST, *_COPYING) if is_copied else _HOST
    if re.search(rb"pulp|plain-lp", source):
        return Imports((*host, *_SOLVING), later=_CHECKING)
    return Imports(host)


def source_of(path: str) -> bytes:
    """The start of a model's file. If it cannot be read, its own process will say so."""
    with contextlib.suppress(OSError, ValueError):
        if os.path.isfile(path):
            with open(path, "rb") as file:
                return file.read(_MOST_READ)
    return b""


def for_built_in(names: Iterable[str], *, is_a_job: bool) -> Imports:
    """For a process that runs those of these models that are built in."""
    modules = list(_JOB if is_a_job else _HOST)
    for name in filter(MODULES.__contains__, names):
        modules += (*_LIBRARIES.get(name, ()), MODULES[name])
    return Imports(modules)
