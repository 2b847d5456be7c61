"""Which models can run here, and on which versions of what."""

import platform
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from importlib.metadata import packages_distributions, version

from solver.text import InputError
from verify.engine.subject import Subject
from verify.user_models.choosing import choose
from verify.user_models.model import MODULES, PLAIN_FLOW, PLAIN_LP, split_solver

_OURS = {"ticketswap", "cloudpickle"}


@dataclass(frozen=True)
class Offer:
    name: str
    ready: bool
    detail: str
    """What it runs on, or else how to get it."""


def available() -> Iterator[Offer]:
    """Every model that has a name, and any other solver that PuLP finds."""
    from verify.formulations import solvers

    lps = (f"{PLAIN_LP}@{solver}" for solver in (*solvers.KNOWN, *solvers.others()))
    for model in choose([*MODULES, PLAIN_FLOW, *lps]):
        try:
            yield Offer(model.name, True, runs_on(model))
        except InputError as error:
            yield Offer(model.name, False, str(error))


def runs_on(model: Subject, imports: Iterable[str] = ()) -> str:
    """The versions of a model's libraries and solver. A user's go by the modules it imports."""
    name, solver = split_solver(model.name)[0], getattr(model, "solver", "")
    if name in ("flow", PLAIN_FLOW):
        return f"networkx {version('networkx')}"
    if name in ("lp", PLAIN_LP):
        parts, solver = [f"PuLP {version('pulp')}"], solver or "highs"
    else:
        homes = packages_distributions() if imports else {}
        libraries = {home for module in imports for home in homes.get(module, ())} - _OURS
        parts = [f"Python {platform.python_version()}"]
        parts += (f"{library} {version(library)}" for library in sorted(libraries, key=str.lower))
    if solver:
        from verify.formulations import solvers

        parts.append(solvers.version_of(solvers.find(solver)))
    return ", ".join(parts)
