"""What to import ahead for a model's process, the check's and a job's. It only saves time.

A user's model finds in its process all that its parent has imported. So there is one parent for the
models that speak of PuLP, one for the others, and one for our own workers.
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
_CHECKING = (*_HIGHS, "verify.user_models.check_process", "verify.formulations.exact_check")
_COPYING = ("cloudpickle", "verify.user_models.copying")
_LIBRARIES = {"flow": ("networkx",), "lp": _PULP}

_MOST_READ = 1 << 20

FOR_THE_CHECK = Imports(_CHECKING, later=("z3",))


_PLAIN_HOST = Imports((*_HOST, *_COPYING), parent="plain models")
_PULP_HOST = Imports((*_HOST, *_COPYING, *_SOLVING), parent="PuLP models", beside=FOR_THE_CHECK)

_SPEAKS_OF_PULP = rb"pulp|plain-lp"
_IMPORTS_PULP = rb"(?m)^(import|from) pulp\b|\x8c\x04pulp|^plain-lp"
"""At the top level of a file, or as the name of a module in a pickle."""


def for_a_host(source: bytes, *, only_its_own: bool) -> Imports:
    """For a model with this source, pickle or name. One that speaks of PuLP most likely uses it.

    With `only_its_own`, its process holds no library that the model would not have imported.
    """
    uses_pulp = re.search(_IMPORTS_PULP if only_its_own else _SPEAKS_OF_PULP, source)
    return _PULP_HOST if uses_pulp else _PLAIN_HOST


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
