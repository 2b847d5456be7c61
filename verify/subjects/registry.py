"""The models by name: the built-in ones, the plain ones, and a user's own."""

import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

from solver.text import InputError, quoted
from verify.judge import JUDGE
from verify.subjects import loading

MODULES = {
    "greedy": "solver.greedy",
    "flow": "models.flow",
    "lp": "models.lp",
    "brute": "models.brute",
}
DEFAULT_MODELS = ("greedy", "flow", "lp")
PLAIN_FLOW, PLAIN_LP = "plain-flow", "plain-lp@"

Choice = str | Callable[..., Any]
"""A name as on the command line, or a function."""

Choices = Iterable[Choice] | Mapping[str, Choice]
"""Models, or models by label."""


@dataclass(frozen=True)
class Model:
    """How to run one model, in a form that can be sent to any worker."""

    key: str
    """Its name in results and in JSON."""
    label: str
    """Its name in tables."""
    load: Callable[[], loading.Function] = field(repr=False)
    name: str = ""
    """What chooses it on the command line, if anything can."""
    foreign: bool = True
    """Whether it is not built in, and so may hang, crash or meddle."""
    apart: bool = True
    """Whether it runs in a process of its own."""
    timeout: float | None = None
    warm: bool = False
    """Whether it is timed with care: a new process solves a tiny case first, off the clock."""
    run: str = ""
    """Marks one run's processes. The next run loads the model afresh."""


def built_in(name: str) -> Model:
    load = partial(loading.from_module, MODULES[name], "solve")
    return Model(name, name, load, name, foreign=False, apart=False)


def choose(
    choices: Choices, timeout: float | None = None, *, foreign_timeout: float | None = None
) -> list[Model]:
    """The models for one run, without repeats. `foreign_timeout` stands in for `timeout`."""
    if isinstance(choices, str) or callable(choices):
        choices = [choices]
    pairs = list(choices.items() if isinstance(choices, Mapping) else map(split_label, choices))
    chosen: dict[str, Model] = {}
    # A label alone stands for the model that is given it, as in --models mine --model mine=...
    seen: list[tuple[str, Choice]] = [("", label) for label, _ in pairs if label not in MODULES]
    for label, choice in pairs:
        if (label, choice) in seen:
            continue
        seen.append((label, choice))
        model = _model(choice)
        if label:
            model = replace(model, key=label, label=label)
        elif callable(choice):  # Two lambdas, or a function called `flow`, need telling apart.
            key, taken = model.key, {*chosen, *MODULES, JUDGE}
            key = next(k for n in range(1, 10**6) if (k := _numbered(key, n)) not in taken)
            model = replace(model, key=key, label=key)
        if model.key in chosen or model.key == JUDGE:
            raise InputError(f"the label {quoted(model.key)} is taken: choose another")
        chosen[model.key] = model
    if not chosen:
        raise InputError("choose at least one model")
    run = os.urandom(8).hex()
    return [
        replace(model, label=label, run=run, timeout=limit, apart=model.foreign or bool(limit))
        for model, label in zip(chosen.values(), _labels(list(chosen.values())), strict=True)
        for limit in [timeout or (foreign_timeout if model.foreign else None)]
    ]


def split_label(choice: Choice) -> tuple[str, Choice]:
    """'LABEL=MODEL' in its two parts. A file's name may hold an equals sign of its own."""
    if callable(choice) or "=" not in choice or os.path.isfile(choice.rpartition(":")[0]):
        return "", choice
    label, _, name = choice.partition("=")
    return label.strip(), name.strip()


def source_file(name: str) -> str:
    """The file that this name loads, if any."""
    return str(split_label(name)[1]).rpartition(":")[0]


def _model(choice: Choice) -> Model:
    if callable(choice):
        title = getattr(getattr(choice, "func", choice), "__name__", type(choice).__name__)
        title = title.strip("<>")
        return Model(title, title, partial(loading.from_pickle, loading.pickled(choice, title)))
    if choice in MODULES:
        return built_in(choice)
    if choice == PLAIN_FLOW:
        load = partial(loading.from_module, MODULES["flow"], "solve_plain")
    elif ":" in choice:
        path, _, function = choice.rpartition(":")
        load = partial(loading.from_file, os.path.abspath(path), function, path)
    elif choice.startswith(PLAIN_LP):
        load = partial(loading.plain_lp, choice.removeprefix(PLAIN_LP))
    else:
        raise InputError(
            f"there is no model {quoted(choice)}: choose {', '.join(MODULES)}, {PLAIN_FLOW}, "
            f"{PLAIN_LP}SOLVER or path.py:function"
        )
    return Model(choice, choice, load, choice)


def _numbered(name: str, number: int) -> str:
    return name if number == 1 else f"{name}-{number}"


def _labels(models: Sequence[Model]) -> list[str]:
    """A file's model goes by the shortest end of its path that no other label shares."""

    def tail(model: Model, depth: int) -> str:
        is_path = model.key == model.name
        return os.sep.join(model.key.split(os.sep)[-depth:]) if is_path else model.label

    def shortest(model: Model) -> str:
        others = [other for other in models if other is not model]
        for depth in range(1, model.key.count(os.sep) + 1):
            if all(tail(model, depth) != tail(other, depth) for other in others):
                return tail(model, depth)
        return model.label

    return list(map(shortest, models))
