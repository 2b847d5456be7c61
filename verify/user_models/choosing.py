"""Choosing the models of a run, and labelling them."""

import itertools
import os
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import replace
from functools import partial
from pkgutil import resolve_name

from models import brute
from solver.problem import Case
from solver.text import InputError, quoted
from verify import names
from verify.judge.case_rules import JUDGE
from verify.names import MODULES, Choice, Choices, split_label
from verify.processes.warm import Imports
from verify.user_models import loading, preloading
from verify.user_models.check_process import IN_A_SEARCH, Allowance
from verify.user_models.model import Model

USERS_TIMEOUT = 10.0
"""The seconds that a user's model has for a generated map, unless the caller says otherwise."""

_WORK_A_SECOND = 6  # Times z3's usual bound, which takes about a tenth of a second to reach.

_BRUTE_RIDERS = 5  # Up to here, its search costs about as much as the other models together.


def choose(
    choices: Choices,
    timeout: float | None = None,
    *,
    searches: bool = False,
    formulation_only: bool = False,
    lists_libraries: bool = False,
) -> list[Model]:
    """The models for one run, without repeats.

    A run that `searches` has many cases to try. One that `lists_libraries` says what each imports.
    """
    imports_for = partial(preloading.for_a_host, only_its_own=lists_libraries)
    if isinstance(choices, str) or callable(choices):
        choices = [choices]
    given = choices.items() if isinstance(choices, Mapping) else map(split_label, choices)
    pairs = [(label, one) for label, choice in given for one in _each_of(choice, label)]
    labels = [label for label, _ in pairs if label not in MODULES]
    chosen: dict[str, Model] = {}
    for place, (label, choice) in enumerate(pairs):
        # A label alone stands for the model that is given it, as in --models mine --model mine=...
        if (label, choice) in pairs[:place] or (choice in labels and not label):
            continue
        if isinstance(choice, str):
            model = _by_name(choice, imports_for)
        else:
            model = _from_callable(choice, imports_for)
        if not label and not isinstance(choice, str):
            # Two lambdas, or a function called `flow`, would clash.
            label = _unused(model.key, {*chosen, *MODULES, JUDGE})
        if label:
            model = replace(model, key=label, label=label)
        if model.key in chosen or model.key == JUDGE:
            raise InputError(f"the label {quoted(model.key)} is taken: choose another")
        model = replace(model, formulation_only=formulation_only, in_a_search=searches)
        chosen[model.key] = _timed(model, timeout, searches=searches)
    if not chosen:
        raise InputError("choose at least one model")
    models = list(chosen.values())
    return [replace(model, label=_short_label(model, models)) for model in models]


def for_search(
    choices: Choices | None, timeout: float | None, *, formulation_only: bool = False
) -> list[Model]:
    """`brute` joins the models on tiny maps, unless the built-in ones were picked without it."""
    choices = names.DEFAULT_MODELS if choices is None else choices
    chosen = choose(choices, timeout, searches=True, formulation_only=formulation_only)
    keys = {model.key for model in chosen}
    others = [model for model in chosen if model.name != "brute"]
    brutes = [model for model in chosen if model.name == "brute"]
    if not brutes and set(names.DEFAULT_MODELS) <= keys and "brute" not in keys:
        brutes = choose(["brute"], timeout)
    return others + [replace(one, takes=_is_tiny) if others else one for one in brutes]


def _each_of(choice: Choice, label: str) -> Sequence[Choice]:
    """The models that a choice stands for, which may be a pattern of files."""
    if not isinstance(choice, str):
        return [choice]
    found = names.matching(choice)
    pattern = names.source_file(choice)
    if not found:
        raise InputError(f"{pattern}: no file matches this pattern")
    if label and len(found) > 1:
        raise InputError(
            f"{pattern}: {len(found)} files match, so they cannot share the label {quoted(label)}: "
            "leave it out"
        )
    return found


def _timed(model: Model, timeout: float | None, *, searches: bool) -> Model:
    """The model with its time limits. One that has any needs a process that can be ended."""
    if searches and not (model.is_built_in or (timeout and model.formulation_only)):
        return replace(model, timeout=timeout or USERS_TIMEOUT, allowance=IN_A_SEARCH)
    if timeout:
        work = max(1, _WORK_A_SECOND * (timeout - USERS_TIMEOUT))
        return replace(
            model, timeout=timeout, allowance=Allowance(timeout), work=work, isolated=True
        )
    return model


def _by_name(choice: str, imports_for: Callable[[bytes], Imports]) -> Model:
    """A built-in or plain model, or one given as PATH.py:FUNCTION, with any @SOLVER."""
    if choice in MODULES:
        load = partial(resolve_name, f"{MODULES[choice]}:solve")
        imports = preloading.for_built_in([choice], is_a_job=False)
        return Model(
            key=choice, label=choice, name=choice, load=load, imports=imports, isolated=False
        )
    name, solver = names.split_solver(choice)
    file, colon, function = name.rpartition(":")
    if name in names.PLAIN:
        load = partial(resolve_name, names.PLAIN[name])
    elif colon:
        load = partial(
            loading.from_file, os.path.abspath(file), function, loading.fingerprint(file)
        )
    elif (path := choice.partition("@")[0]).endswith(".py") or os.path.isfile(path):
        raise InputError(f"{path}: name the function in it too, as in {path}:plan")
    else:
        raise _no_such_model(choice)
    imports = imports_for(preloading.source_of(file) if file else name.encode())
    return Model(
        key=choice, label=choice, name=choice, load=load, imports=imports, file=file, solver=solver
    )


def _from_callable(choice: Choice, imports_for: Callable[[bytes], Imports]) -> Model:
    function, solver = choice if isinstance(choice, tuple) else (choice, "")
    if not callable(function):
        raise _no_such_model(choice)
    from verify.user_models import copying

    inner = getattr(function, "func", function)
    title = getattr(inner, "__name__", type(function).__name__).strip("<>")
    copied, states = copying.dump(function, title)
    load = partial(copying.load, copied, states)
    imports = imports_for(copied)
    key = f"{title}@{solver}" if solver else title
    return Model(key=key, label=key, load=load, imports=imports, solver=solver)


def _no_such_model(choice: Choice) -> InputError:
    return InputError(
        f"there is no model {quoted(str(choice))}: choose {', '.join([*MODULES, *names.PLAIN])}"
        "@SOLVER or path.py:function"
    )


def _is_tiny(case: Case) -> bool:
    is_short = case.stations <= brute.MAX_STATIONS
    return is_short and sum(riders for _, _, riders in case.journeys) <= _BRUTE_RIDERS


def _unused(name: str, taken: Collection[str]) -> str:
    numbered = itertools.chain([name], (f"{name}-{number}" for number in itertools.count(2)))
    return next(name for name in numbered if name not in taken)


def _short_label(model: Model, models: Sequence[Model]) -> str:
    """A file's model goes by the shortest end of its path that no other label shares."""

    def tail(of: Model, depth: int) -> str:
        path, _ = names.split_solver(of.key)
        kept = os.sep.join(path.split(os.sep)[-depth:]) + of.key.removeprefix(path)
        return kept if of.key == of.name else of.label

    others = [other for other in models if other is not model]
    for depth in range(1, model.key.count(os.sep) + 1):
        if all(tail(model, depth) != tail(other, depth) for other in others):
            return tail(model, depth)
    return model.label
