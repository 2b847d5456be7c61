"""What a solver's authors need to see a failure: the formulation, and a solution that it missed."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

from verify.formulations.linear import Constraint, LinearProgram, Number, Sense, Variable

_ROW_TYPES = {Sense.AT_MOST: "L", Sense.EQUAL: "E", Sense.AT_LEAST: "G"}


def bug_report(
    program: LinearProgram, better: Sequence[Number] | None, what: str
) -> dict[str, str]:
    """Texts by suffix: the formulation in free MPS with every digit, and each variable's value."""
    files = {".mps": "".join(f"{line}\n" for line in _mps(program, what))}
    if better is not None:
        values = zip(program.variables, better, strict=True)
        files[".sol"] = "".join(f"{v.name} {_digits(value)}\n" for v, value in values)
    return files


def _mps(program: LinearProgram, what: str) -> Iterator[str]:
    rows = _by_name(program.constraints)
    yield f"* {what}"
    if program.maximises:
        yield "* The objective is negated, since solvers differ on how MPS says 'maximise'."
    yield "NAME ticket_swapping FREE"
    yield "ROWS"
    yield " N _objective"
    for name, row in rows.items():
        yield f" {_ROW_TYPES[row.sense]} {name}"
    yield "COLUMNS"
    yield from _columns(program, rows)
    yield "RHS"
    for name, row in rows.items():
        yield f" RHS {name} {_digits(-row.expression.constant)}"
    yield "BOUNDS"
    for variable in program.variables:
        yield from _bounds(variable)
    yield "ENDATA"


def _by_name(constraints: Sequence[Constraint]) -> dict[str, Constraint]:
    """A row with no name, or with another's, is named by its number as PuLP would."""
    rows: dict[str, Constraint] = {}
    for number, row in enumerate(constraints, 1):
        is_its_own = row.name and row.name not in rows
        rows[row.name if is_its_own else f"_C{number}"] = row
    return rows


def _columns(program: LinearProgram, rows: Mapping[str, Constraint]) -> Iterator[str]:
    entries = defaultdict(list)
    for name, row in rows.items():
        for place, coefficient in row.expression.terms.items():
            entries[place].append(f"{name} {_digits(coefficient)}")
    costs = program.cost.terms
    for place, variable in enumerate(program.variables):
        if variable.is_integer:
            yield " MARKER 'MARKER' 'INTORG'"
        yield f" {variable.name} _objective {_digits(costs.get(place, 0))}"
        for entry in entries[place]:
            yield f" {variable.name} {entry}"
        if variable.is_integer:
            yield " MARKER 'MARKER' 'INTEND'"


def _bounds(variable: Variable) -> Iterator[str]:
    for bound, finite, infinite in ((variable.low, "LO", "MI"), (variable.high, "UP", "PL")):
        if math.isinf(bound):
            yield f" {infinite} BOUND {variable.name}"
        else:
            yield f" {finite} BOUND {variable.name} {_digits(bound)}"


def _digits(number: Number) -> str:
    return str(int(number)) if number % 1 == 0 else repr(float(number))
