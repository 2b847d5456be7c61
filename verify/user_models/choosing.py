"""Choosing the subjects of a run, and labelling them."""

import itertools
import os
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from models import brute
from solver.problem import Case
from solver.text import InputError, quoted
from verify.engine.subject import Subject
from verify.judge import JUDGE
from verify.user_models import model
from verify.user_models.model import (
    DEFAULT_MODELS,
    MODULES,
    PLAIN_FLOW,
    PLAIN_LP,
    Choice,
    split_solver,
)

if TYPE_CHECKING:
    from verify.programs.program import Program

KINDS: Sequence[Callable[[Choice], Subject | None]] = (
    model.from_callable,
    model.by_name,
)
"""Each gives the subject that a choice stands for, or None if it is not of that kind."""

EXTERNAL_TIMEOUT = 10.0
"""The seconds that an external model has for a generated map, unless the caller says otherwise."""

_BRUTE_RIDERS = 5  # Up to here, its search costs about as much as the other models together.

Choices = Iterable[Choice] | Mapping[str, Choice]
"""Models, or models by label."""


def choose(
    choices: Choices, timeout: float | None = None, *, external_timeout: float | None = None
) -> list[Subject]:
    """The subjects for one run, without repeats. `external_timeout` stands in for `timeout`."""
    if isinstance(choices, str) or callable(choices):
        choices = [choices]
    pairs = list(choices.items() if isinstance(choices, Mapping) else map(split_label, choices))
    chosen: dict[str, Subject] = {}
    # A label alone stands for the model that is given it, as in --models mine --model mine=...
    seen: list[tuple[str, Choice]] = [("", label) for label, _ in pairs if label not in MODULES]
    for label, choice in pairs:
        if (label, choice) in seen:
            continue
        seen.append((label, choice))
        subject = _subject(choice)
        if not label and not isinstance(choice, str):
            # Two lambdas, or a function called `flow`, would clash.
            label = _unused(subject.key, {*chosen, *MODULES, JUDGE})
        if label:
            subject = replace(subject, key=label, label=label)
        if subject.key in chosen or subject.key == JUDGE:
            raise InputError(f"the label {quoted(subject.key)} is taken: choose another")
        limit = timeout or (external_timeout if subject.external else None)
        isolated = subject.isolated or bool(limit)
        chosen[subject.key] = replace(subject, timeout=limit, isolated=isolated)
    if not chosen:
        raise InputError("choose at least one model")
    subjects = list(chosen.values())
    return [replace(subject, label=_short_label(subject, subjects)) for subject in subjects]


def for_search(
    models: Choices | None, program: "Program | None", timeout: float | None, *, has_fares: bool
) -> list[Subject]:
    """What `verify` and `shrink` put on trial: the program, or else the models.

    `brute` joins the models on tiny maps, unless the built-in ones were picked without it.
    """
    from verify.programs.program import subject_of  # `solve` has no use for it.

    if program and (models is not None or timeout is not None):
        raise InputError("a program is judged by proved answers: models and timeout do not apply")
    if program:
        return [subject_of(program, has_fares=has_fares)]
    chosen = choose(
        DEFAULT_MODELS if models is None else models, timeout, external_timeout=EXTERNAL_TIMEOUT
    )
    keys = {subject.key for subject in chosen}
    others = [subject for subject in chosen if subject.name != "brute"]
    brutes = [subject for subject in chosen if subject.name == "brute"]
    if not brutes and set(DEFAULT_MODELS) <= keys and "brute" not in keys:
        brutes = choose(["brute"], timeout)
    return others + [replace(one, takes=_is_tiny) if others else one for one in brutes]


def split_label(choice: Choice) -> tuple[str, Choice]:
    """'LABEL=MODEL' in its two parts. A file's name or an option may have its own equals sign."""
    if not isinstance(choice, str):
        return "", choice
    model, _ = split_solver(choice)
    if "=" not in model or os.path.isfile(model.rpartition(":")[0]):
        return "", choice
    label, _, name = choice.partition("=")
    return label.strip(), name.strip()


def source_file(name: str) -> str:
    """The file that this name loads, if any."""
    return split_solver(str(split_label(name)[1]))[0].rpartition(":")[0]


def _subject(choice: Choice) -> Subject:
    for kind in KINDS:
        if subject := kind(choice):
            return subject
    raise InputError(
        f"there is no model {quoted(str(choice))}: choose {', '.join(MODULES)}, {PLAIN_FLOW}, "
        f"{PLAIN_LP}@SOLVER or path.py:function"
    )


def _is_tiny(case: Case) -> bool:
    is_short = case.stations <= brute.MAX_STATIONS
    return is_short and sum(riders for _, _, riders in case.journeys) <= _BRUTE_RIDERS


def _unused(name: str, taken: Collection[str]) -> str:
    names = itertools.chain([name], (f"{name}-{number}" for number in itertools.count(2)))
    return next(name for name in names if name not in taken)


def _short_label(subject: Subject, subjects: Sequence[Subject]) -> str:
    """A file's model goes by the shortest end of its path that no other label shares."""

    def tail(of: Subject, depth: int) -> str:
        path, _ = split_solver(of.key)
        kept = os.sep.join(path.split(os.sep)[-depth:]) + of.key.removeprefix(path)
        return kept if of.key == of.name else of.label

    others = [other for other in subjects if other is not subject]
    for depth in range(1, subject.key.count(os.sep) + 1):
        if all(tail(subject, depth) != tail(other, depth) for other in others):
            return tail(subject, depth)
    return subject.label
