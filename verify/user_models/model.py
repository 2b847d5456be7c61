"""Models as subjects: the built-in ones, the plain ones, and a user's files and functions."""

import os
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import partial
from pkgutil import resolve_name
from typing import TYPE_CHECKING, Any

from solver.problem import Case
from verify.engine.subject import Session, Subject
from verify.user_models import loading

if TYPE_CHECKING:
    from verify.report.counterexample import Counterexample

MODULES = {
    "greedy": "solver.greedy",
    "flow": "models.flow",
    "lp": "models.lp",
    "brute": "models.brute",
}
DEFAULT_MODELS = ("greedy", "flow", "lp")
PLAIN_FLOW, PLAIN_LP = "plain-flow", "plain-lp"
_PLAIN = {PLAIN_FLOW: "models.flow:solve_plain", PLAIN_LP: "models.plain_lp:formulate"}

WARM_UP = Case(43, [(2, 17, 1), (17, 41, 2)])
"""What a model is given before it is timed. No user asked for it, so its answer is not judged."""

SHARED_FOLDER = (
    "copies of it ran at once, and they share the current folder: if it writes a file there, "
    "try --jobs 1"
)

Choice = str | Callable[..., Any] | tuple[Callable[..., Any], str]
"""A name as on the command line, a function, or a function and its solver."""


@dataclass(frozen=True, kw_only=True)
class Model(Subject):
    """A Python function from a case to an answer."""

    load: Callable[[], loading.Function] = field(repr=False)
    file: str = ""
    solver: str = ""
    """For a model that returns a PuLP program: the solver with its options, if one was chosen."""

    def open(self) -> Session:
        from verify.user_models.session import InProcess, Isolated  # `solve` needs neither.

        return Isolated(self) if self.isolated else InProcess(self)

    def weight(self, case: Case) -> int:
        return len(case.journeys) if self.name == "greedy" else super().weight(case)

    def hints(self, failure: "Counterexample", *, side_by_side: bool) -> Iterable[str]:
        return [SHARED_FOLDER] if failure.flaky and side_by_side and self.external else []


def built_in(name: str) -> Model:
    load = partial(resolve_name, f"{MODULES[name]}:solve")
    return Model(key=name, label=name, name=name, load=load, external=False, isolated=False)


def by_name(choice: Choice) -> Model | None:
    """A built-in or plain model, or one given as PATH.py:FUNCTION, with any @SOLVER."""
    if not isinstance(choice, str):
        return None
    if choice in MODULES:
        return built_in(choice)
    name, solver = split_solver(choice)
    file, colon, function = name.rpartition(":")
    if name in _PLAIN:
        load = partial(resolve_name, _PLAIN[name])
    elif colon:
        load = partial(loading.from_file, os.path.abspath(file), function)
    else:
        return None
    return Model(key=choice, label=choice, name=choice, load=load, file=file, solver=solver)


def from_callable(choice: Choice) -> Model | None:
    function, solver = choice if isinstance(choice, tuple) else (choice, "")
    if not callable(function):
        return None
    from verify.user_models import copying

    inner = getattr(function, "func", function)
    title = getattr(inner, "__name__", type(function).__name__).strip("<>")
    load = partial(copying.load, copying.dump(function, title))
    key = f"{title}@{solver}" if solver else title
    return Model(key=key, label=key, load=load, solver=solver)


def split_solver(name: str) -> tuple[str, str]:
    """'MODEL@SOLVER+OPTION=VALUE' as the model and all that follows the @."""
    match = re.fullmatch(rf"(.*(?:{PLAIN_LP}|:\w+))@([\w-]+(?:\+.*)?)", name)
    return (match[1], match[2]) if match else (name, "")
