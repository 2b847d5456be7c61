"""Which variables count which cards: by their names, or by the map that the model gave."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from itertools import product
from numbers import Real
from typing import Any

from solver.problem import Case, Pair
from verify.formulations.linear import arrow
from verify.judge.answer_data import Malformed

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
        if stray := self._key_that_is_a_position(case):
            return (
                f"keys such as {stray} are read as station numbers: if they are positions, "
                "key x by the stations themselves, as in x[entry, exit]"
            )
        strays = [name for pair, (name,) in self.names.items() if not _has_stations(case, pair)]
        if strays and self.lacks_a_pair(case):
            return (
                f"names such as `{strays[-1]}` are read as station numbers: "
                f"if they are positions, {_RETURN_A_MAP}"
            )
        return None

    def lacks_a_pair(self, case: Case) -> bool:
        return not all(pair in self.x for pair in case.pairs())

    def _key_that_is_a_position(self, case: Case) -> Pair | None:
        """A key of the model's own map that is no pair, if all its keys could be positions."""
        stray = next((key for key in self.x if not _has_stations(case, key)), None)
        if self.names or stray is None or not self.lacks_a_pair(case):
            return None
        for first in (0, 1):
            entries = range(first, first + len(case.entries))
            exits = range(first, first + len(case.exits))
            if all(entry in entries and exit in exits for entry, exit in self.x):
                return stray
        counts_stations_from_0 = all((i - 1, j - 1) in self.x for i, j in case.pairs())
        return stray if counts_stations_from_0 else None


def by_name(variables: Iterable[tuple[str, Any]], advice: str = "") -> Naming:
    """From each variable with its name. Of two names for one pair, the later counts.

    `advice` is added to a refusal.
    """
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
            "map from each (entry, exit) to its variable" + advice
        )
    return Naming(x, names)


def by_map(returned: Any, columns: Mapping[str, Any] | None, advice: str = "") -> Naming:
    """From what was `returned` after the problem. For a file, the map names its `columns`."""
    try:
        (given,) = returned
        x = {(int(entry), int(exit)): amount for (entry, exit), amount in _flat(given).items()}
    except (AttributeError, LookupError, TypeError, ValueError):
        said = "in (problem, x), x must map each (entry, exit) to a variable or an expression"
        raise Malformed(said) from None
    for pair in (pair for pair, amount in x.items() if amount is None):
        raise Malformed(f"in (problem, x), x has None for {arrow(pair)}: leave that pair out")
    if columns is None:
        return Naming(x, names={})
    for name in map(str, x.values()):
        if name not in columns:
            raise Malformed(f"its file has no column called {name!r}{advice}")
    return Naming({pair: columns[str(name)] for pair, name in x.items()}, names={})


def out_of_a_frame(x: Any, case: Case) -> Any:
    """A map by pair, if `x` is a data frame in any of a plan's shapes. Otherwise it is left alone.

    A cell that is empty or 0 stands for no variable.
    """
    if not hasattr(x, "itertuples"):
        return x
    if {"entry", "exit", "cards"} <= set(x.columns):
        return dict(zip(zip(x["entry"], x["exit"], strict=True), x["cards"], strict=True))
    rows, columns = list(x.index), list(x.columns)
    if (set(rows), set(columns)) == (set(case.exits), set(case.entries)):  # Only one way fits.
        return out_of_a_frame(x.T, case)
    if 0 in (*rows, *columns):  # These are pandas' own labels, and no stations.
        is_by_ends = x.shape == (len(case.entries), len(case.exits))
        rows = list(case.entries) if is_by_ends else [at + 1 for at in range(len(rows))]
        columns = list(case.exits) if is_by_ends else [at + 1 for at in range(len(columns))]
    cells = zip(product(rows, columns), x.to_numpy().flat, x.notna().to_numpy().flat, strict=True)
    return {pair: cell for pair, cell, is_filled in cells if is_filled and not _is_zero(cell)}


def _is_zero(cell: Any) -> bool:
    return isinstance(cell, Real) and cell == 0


def _flat(x: Any) -> Any:
    """A map by pair, from anything with items: a pandas Series, say, or a dict of dicts."""
    items = list(x.items())
    if all(isinstance(key, tuple) for key, _ in items):
        return dict(items)
    return {(entry, exit): amount for entry, row in items for exit, amount in row.items()}


def _has_stations(case: Case, pair: Pair) -> bool:
    entry, exit = pair
    return entry in case.entries and exit in case.exits
