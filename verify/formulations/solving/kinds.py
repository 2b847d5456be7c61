"""Which variables PuLP hands to a solver as integers.

PuLP knows three values of `cat`, and takes any other, such as "binary", for continuous without a
word. PuLP 3 keeps what was written. PuLP 4 does not, so there it is noted as it is given.
"""

import sys
from collections.abc import Iterable
from typing import Any

_KNOWN = ("Continuous", "Integer", "Binary")

_WITH_BINARIES = ("GLPK", "SCIP")
"""On PuLP 3 these alone heed a `cat` that is set to "Binary" after the variable is made."""

_PULP_4_MODULES = ("pulp.core.lp_problem", "pulp.core.lp_variable")
_PULP_4_TRANSLATOR = "_const_to_rust_cat"

_noted: set[str] = set()
"""The values that PuLP 4 was given for this case, and did not know."""


def is_integer(variable: Any, solver: str) -> bool:
    return bool(variable.cat == "Integer") or is_binary_alone(variable, solver)


def is_binary_alone(variable: Any, solver: str) -> bool:
    """Whether the solver takes it for a binary, whatever its bounds are."""
    return solver in _WITH_BINARIES and variable.cat == "Binary"


def start_noting() -> None:
    """Before a model is called: forget the last case, and listen to PuLP 4 if that is loaded."""
    _noted.clear()
    for name in _PULP_4_MODULES:
        module = sys.modules.get(name)
        translate = getattr(module, _PULP_4_TRANSLATOR, None)
        if translate is not None and not isinstance(translate, _Noting):
            setattr(module, _PULP_4_TRANSLATOR, _Noting(translate))


def misspelt(variables: Iterable[Any], solver: str) -> list[str]:
    """For each `cat` that did not do what it seems to say, a sentence."""
    written = _noted | {str(variable.cat) for variable in variables}
    said = [
        f'PuLP does not know cat="{cat}", and takes it for continuous: write "{_meant(cat)}"'
        for cat in sorted(written.difference(_KNOWN, ["None"]))
        if _meant(cat) != "Continuous"
    ]
    if "Binary" in written and solver not in _WITH_BINARIES:
        said.append(
            f'PuLP 3 gives {solver} a continuous variable if cat is set to "Binary" afterwards: '
            "pass it when you make the variable"
        )
    return said


def refused_by_scip(variables: Iterable[Any]) -> str:
    """PuLP 3 fails on a `cat` that it does not know, before SCIP has the problem."""
    for cat in sorted({str(variable.cat) for variable in variables}.difference(_KNOWN)):
        return f'PuLP 3 cannot hand cat="{cat}" to SCIP: write "{_meant(cat)}"'
    return ""


def _meant(cat: str) -> str:
    """The value that was most likely meant, by its first letter, as in 'bin' or 'real'."""
    letter = cat.lower().removeprefix("lp")[:1]
    return {"b": "Binary", "c": "Continuous", "r": "Continuous"}.get(letter, "Integer")


class _Noting:
    """PuLP 4's own translation of a `cat`, which also notes one that it does not know."""

    def __init__(self, translate: Any) -> None:
        self._translate = translate

    def __call__(self, cat: Any) -> Any:
        if cat not in _KNOWN:
            _noted.add(str(cat))
        return self._translate(cat)
