"""Models' names, and taking them apart. It imports nothing of ours, so it costs `solve` nothing."""

import glob
import os
import re
from collections.abc import Callable, Iterable, Mapping
from typing import Any

MODULES = {
    "greedy": "solver.greedy",
    "flow": "models.flow",
    "lp": "models.lp",
    "brute": "models.brute",
}
DEFAULT_MODELS = ("greedy", "flow", "lp")
PLAIN_FLOW, PLAIN_LP = "plain-flow", "plain-lp"
PLAIN = {PLAIN_FLOW: "models.flow:solve_plain", PLAIN_LP: "models.plain_lp:formulate"}

Choice = str | Callable[..., Any] | tuple[Callable[..., Any], str]
"""A name as on the command line, a function, or a function and its solver."""

Choices = Iterable[Choice] | Mapping[str, Choice]
"""Models, or models by label."""


def split_solver(name: str) -> tuple[str, str]:
    """'MODEL@SOLVER+OPTION=VALUE' as the model and all that follows the @."""
    match = re.fullmatch(rf"(.*(?:{PLAIN_LP}|:\w+))@([\w-]+(?:\+.*)?)", name)
    return (match[1], match[2]) if match else (name, "")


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
    return split_solver(name)[0].rpartition(":")[0]


def matching(name: str) -> list[str]:
    """The names that 'class/*.py:plan' stands for, in order. Any other name stands for itself."""
    given = source_file(name)
    pattern, rest = os.path.expanduser(given), name.removeprefix(given)
    if os.path.exists(given):
        return [name]
    if os.path.exists(pattern) or glob.escape(pattern) == pattern:
        return [pattern + rest]
    folder, files = os.path.split(pattern)
    if os.path.isdir(folder):  # Brackets in its name are then no pattern.
        folder = glob.escape(folder)
    paths = filter(os.path.isfile, glob.glob(os.path.join(folder, files), recursive=True))
    return [path + rest for path in sorted(paths) if os.path.basename(path) != "__init__.py"]
