"""The models by name. Each is imported only when it is asked for."""

import importlib
from collections.abc import Callable, Iterable
from functools import cache

from solver.problem import Case, Solution
from solver.text import InputError, quoted

Model = Callable[[Case], Solution]

MODULES = {
    "greedy": "solver.greedy",
    "flow": "models.flow",
    "lp": "models.lp",
    "brute": "models.brute",
}
DEFAULT_MODELS = ("greedy", "flow", "lp")
PROVER = "flow"
"""The model to ask when all that is wanted is a proved answer."""

_imported = cache(importlib.import_module)


def load(name: str) -> Model:
    """A built-in model, or a user's own for 'path.py:function'."""
    if name in MODULES:
        model: Model = _imported(MODULES[name]).solve
        return model
    if ":" not in name:
        raise InputError(
            f"there is no model {quoted(name)}: choose {', '.join(MODULES)} or path.py:function"
        )
    from verify.subjects.host import load_user_model

    return load_user_model(name)


def load_all(names: Iterable[str]) -> None:
    for name in names:
        load(name)


def checked_names(names: Iterable[str]) -> tuple[str, ...]:
    """The names without repeats, once each is known to name a model."""
    unique = tuple(dict.fromkeys(names))
    if not unique:
        raise InputError("choose at least one model")
    load_all(foreign(unique))
    return unique


def foreign(names: Iterable[str]) -> list[str]:
    """The models that are not built in. They may hang or crash, so they run in workers."""
    return [name for name in names if name not in MODULES]
