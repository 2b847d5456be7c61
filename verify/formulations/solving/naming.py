"""Which variables count which cards: by their names, or by the map that the model gave."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from solver.problem import Case, Pair
from verify.answers import Malformed
from verify.formulations.linear import arrow

_PAIR = re.compile(r"x(?:_|_?\(|\[)(\d+)(?:,?_|, ?)(\d+)[)\]]?")
"""x_3_6, x(3_6), x[3,6] and x(3,6); and x_(3,_6), as `add_variable_dicts` writes it."""

_RETURN_A_MAP = "return (problem, x), where x maps each (entry, exit) to its variable"


@dataclass(frozen=True)
class Naming:
    x: Mapping[Pair, Any]
    """For each (entry, exit), the variable or the expression that counts its cards."""
    names: Mapping[Pair, list[str]]
    """The names that were read as each pair, if the model gave no map."""

    def doubt(self, case: Case) -> str | None:
        """Why the names may not mean what they were taken to mean, if there is a sign of that."""
        for pair, names in self.names.items():
            if len(names) > 1:
                both = f"`{names[0]}` and `{names[-1]}` both mean {arrow(pair)}"
                return (
                    f"names are read as station numbers, so {both}: rename one, or {_RETURN_A_MAP}"
                )
        strays = [name for pair, (name,) in self.names.items() if not _has_stations(case, pair)]
        if strays and not all(pair in self.names for pair in case.pairs()):
            return (
                f"names such as `{strays[-1]}` are read as station numbers: "
                f"if they are positions, {_RETURN_A_MAP}"
            )
        return None


def by_name(variables: Iterable[tuple[str, Any]]) -> Naming:
    """From each variable with its name. Of two names for one pair, the later counts."""
    x = {}
    names: dict[Pair, list[str]] = {}
    for name, variable in variables:
        if found := _PAIR.fullmatch(name):
            pair = int(found[1]), int(found[2])
            x[pair] = variable
            names.setdefault(pair, []).append(name)
    if not x:
        raise Malformed(
            "its formulation has no variable named x_ENTRY_EXIT; name them so, or return it with a "
            "map from each (entry, exit) to its variable"
        )
    return Naming(x, names)


def by_map(returned: Any, columns: Mapping[str, Any] | None) -> Naming:
    """From what was `returned` after the problem. For a file, the map names its `columns`."""
    try:
        (given,) = returned
        x = {(int(entry), int(exit)): amount for (entry, exit), amount in _flat(given).items()}
    except (AttributeError, LookupError, TypeError, ValueError):
        said = "in (problem, x), x must map each (entry, exit) to a variable or an expression"
        raise Malformed(said) from None
    if columns is None:
        return Naming(x, names={})
    for name in map(str, x.values()):
        if name not in columns:
            raise Malformed(f"its file has no column called {name!r}")
    return Naming({pair: columns[str(name)] for pair, name in x.items()}, names={})


def _flat(x: Any) -> Any:
    """A map by pair, from one that may be a dict of dicts, as `add_variable_dicts` makes."""
    if all(isinstance(key, tuple) for key in x):
        return x
    return {(entry, exit): amount for entry in x for exit, amount in x[entry].items()}


def _has_stations(case: Case, pair: Pair) -> bool:
    entry, exit = pair
    return entry in case.entries and exit in case.exits
