"""A formulation that any library wrote as an MPS or LP file, handed to PuLP."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import highspy
import pulp

from verify.formulations.solving.conventions import conventions_in, left_out_by_pyomo
from verify.formulations.solving.file_text import FileText, Parsed, parse

_KINDS = {highspy.HighsVarType.kContinuous: "Continuous", highspy.HighsVarType.kInteger: "Integer"}

_WRITTEN_INFINITY = 1e30
"""Writers put this, or more, for no bound. The contest's largest revenue is half of it."""


@dataclass(frozen=True)
class ModelFile:
    problem: pulp.LpProblem
    """The formulation, under names that every solver takes."""
    names: Mapping[str, str]
    """The file's own name for each of those."""
    columns: Mapping[str, pulp.LpVariable]
    """Every variable by its own name, even one that is in no row."""
    conventions: Sequence[str]
    lacks_a_sense: bool
    if_one_is_missing: str
    """Why the file's writer may have left a variable out, or renamed it, if that is known."""


def read_formulation(path: Path) -> ModelFile:
    """Raises `Malformed` if the file cannot be read as its author meant it."""
    file = FileText.of(path)
    parsed = parse(file)
    sense = pulp.LpMaximize if parsed.maximises else pulp.LpMinimize
    problem = pulp.LpProblem("from_a_file", sense)
    x = list(_add_variables(problem, file, parsed))
    columns = dict(zip(parsed.column_names, x, strict=True))
    names = {variable.name: name for name, variable in columns.items()}
    costs = zip(x, map(float, parsed.lp.col_cost_), strict=True)
    problem += pulp.lpSum(cost * variable for variable, cost in costs) + parsed.lp.offset_
    for number, (name, constraint) in enumerate(_constraints(parsed, x)):
        problem += constraint, f"r{number}"
        names[f"r{number}"] = name
    conventions = list(conventions_in(file, parsed))
    if_missing = left_out_by_pyomo(file, parsed)
    return ModelFile(problem, names, columns, conventions, file.lacks_a_sense, if_missing)


def _add_variables(problem: pulp.LpProblem, file: FileText, parsed: Parsed) -> Iterator[Any]:
    lp = parsed.lp
    kinds = list(lp.integrality_) or [highspy.HighsVarType.kContinuous] * lp.num_col_
    columns = zip(parsed.column_names, lp.col_lower_, lp.col_upper_, kinds, strict=True)
    for place, (name, low, high, kind) in enumerate(columns):
        if kind not in _KINDS:
            reason = f"`{name}` is semi-continuous, which PuLP cannot express"
            raise file.refusal(reason, file.last_line_with(name))
        yield problem.add_variable(f"c{place:08}", _bound(low), _bound(high), cat=_KINDS[kind])


def _constraints(parsed: Parsed, x: Sequence[Any]) -> Iterator[tuple[str, pulp.LpConstraint]]:
    """Each row with its name. A range becomes two constraints."""
    lp = parsed.lp
    rows = zip(parsed.row_names, _sums(lp, x), lp.row_lower_, lp.row_upper_, strict=True)
    for name, total, low, high in rows:
        if low == high:
            yield name, total == low
            continue
        if _bound(low) is not None:
            yield name, total >= low
        if _bound(high) is not None:
            yield name, total <= high


def _sums(lp: highspy.HighsLp, x: Sequence[Any]) -> list[Any]:
    """The left-hand side of each row, from a matrix that is stored column by column."""
    sums = [pulp.lpSum([]) for _ in range(lp.num_row_)]
    starts = lp.a_matrix_.start_
    rows = lp.a_matrix_.index_
    coefficients = lp.a_matrix_.value_
    for place, variable in enumerate(x):
        for entry in range(starts[place], starts[place + 1]):
            sums[rows[entry]].addterm(variable, coefficients[entry])
    return sums


def _bound(written: float) -> float | None:
    """A bound, or None if it stands for infinity: a power of ten from 10^30 up, or 10^100 up."""
    size = abs(written)
    if size >= 1e100 or (size >= _WRITTEN_INFINITY and math.log10(size).is_integer()):
        return None
    return written
