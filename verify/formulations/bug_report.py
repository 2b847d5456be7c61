"""What a solver's authors need to see a failure: the formulation, and a solution that it missed."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence

from verify.formulations.linear import LinearProgram, Number, Variable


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
    costs = program.cost.terms
    entries = defaultdict(list)
    rows = {}
    for number, row in enumerate(program.constraints, 1):
        name = row.name if row.name and row.name not in rows else f"_C{number}"
        rows[name] = row
        for at, coefficient in row.expression.terms.items():
            entries[at].append(f"{name} {_digits(coefficient)}")
    yield f"* {what}"
    if program.maximises:
        yield "* The objective is negated, since solvers differ on how MPS says 'maximise'."
    yield from ("NAME ticket_swapping FREE", "ROWS", " N _objective")
    yield from (f" {'LEG'[row.sense + 1]} {name}" for name, row in rows.items())
    yield "COLUMNS"
    for at, variable in enumerate(program.variables):
        cost = f"_objective {_digits(costs.get(at, 0))}"
        lines = [f" {variable.name} {entry}" for entry in (cost, *entries[at])]
        if variable.is_integer:
            lines = [" MARKER 'MARKER' 'INTORG'", *lines, " MARKER 'MARKER' 'INTEND'"]
        yield from lines
    yield "RHS"
    yield from (f" RHS {name} {_digits(-row.expression.constant)}" for name, row in rows.items())
    yield "BOUNDS"
    yield from (line for variable in program.variables for line in _bounds(variable))
    yield "ENDATA"


def _bounds(variable: Variable) -> Iterator[str]:
    for bound, finite, infinite in ((variable.low, "LO", "MI"), (variable.high, "UP", "PL")):
        if math.isinf(bound):
            yield f" {infinite} BOUND {variable.name}"
        else:
            yield f" {finite} BOUND {variable.name} {_digits(bound)}"


def _digits(number: Number) -> str:
    return str(int(number)) if number % 1 == 0 else repr(float(number))
