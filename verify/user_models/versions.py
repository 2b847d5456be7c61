"""Which models can run here, and on which versions of what."""

import os
import platform
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import closing
from functools import lru_cache, partial
from importlib.metadata import packages_distributions, version

from solver.text import InputError
from verify.names import DEFAULT_MODELS, MODULES, PLAIN_FLOW, PLAIN_LP, split_solver
from verify.processes.worker import Worker
from verify.report.tables import Part, TextTable
from verify.user_models import host
from verify.user_models.choosing import choose
from verify.user_models.model import Model

_OURS = {"ticketswap", "cloudpickle"}


def available() -> Iterator[tuple[str, str, str]]:
    """Every model with a name or a solver here: its state, and what it runs on or how to get it."""
    from verify.formulations.solving import solvers

    lps = (f"{PLAIN_LP}@{solver}" for solver in (*solvers.KNOWN, *solvers.others()))
    for model in choose([*MODULES, PLAIN_FLOW, *lps]):
        try:
            yield model.name, "default" if model.name in DEFAULT_MODELS else "ready", runs_on(model)
        except InputError as error:
            yield model.name, "missing", str(error)


def versions_of(models: Sequence[Model], imports: Mapping[str, Sequence[str]]) -> dict[str, str]:
    """What each model ran on, by its label. `imports` are the modules that each has loaded."""
    known: dict[str, str] = {}

    def version_of(model: Model, solver: str) -> str:
        """Its own kind of process is asked: the PuLP in this one may be older than the solver."""
        if not model.solver:
            return host.version_of(solver)
        if solver not in known:
            with closing(Worker("a solver's version", imports=model.imports)) as worker:
                known[solver] = worker.call(partial(host.version_of, solver))
        return known[solver]

    return {
        model.label: runs_on(model, imports.get(model.key, ()), partial(version_of, model))
        for model in models
    }


def runs_on(
    model: Model, imports: Iterable[str] = (), version_of: Callable[[str], str] = host.version_of
) -> str:
    """The versions of a model's libraries and solver. A user's go by the modules it imports."""
    name, solver = split_solver(model.name)[0], model.solver
    if name in ("flow", PLAIN_FLOW):
        return f"networkx {version('networkx')}"
    if name in ("lp", PLAIN_LP):
        parts, solver = [f"PuLP {version('pulp')}"], solver or "highs"
    else:
        homes = _homes(_state_of_the_path()) if imports else {}
        libraries = {home for module in imports for home in homes.get(module, ())} - _OURS
        parts = [f"Python {platform.python_version()}"]
        parts += (f"{library} {version(library)}" for library in sorted(libraries, key=str.lower))
    if solver:
        parts.append(version_of(solver))
    return ", ".join(parts)


def _state_of_the_path() -> tuple[object, ...]:
    """It changes when a library is installed or removed."""
    folders = [folder for folder in sys.path if os.path.isdir(folder)]
    return tuple((folder, os.stat(folder).st_mtime_ns) for folder in folders)


@lru_cache(maxsize=1)
def _homes(_state: tuple[object, ...]) -> Mapping[str, list[str]]:
    """The libraries that hold each module. Finding out reads the files of them all."""
    return packages_distributions()


def listing() -> Iterator[Part]:
    """What the command `models` prints."""
    yield TextTable([("model", "state", "runs on"), *available()])
    yield ""
    yield "Add your own with --model [LABEL=]PATH.py:FUNCTION[@SOLVER]."
