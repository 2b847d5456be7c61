"""A PuLP program that a model returned unsolved: solving it, and copying it as plain data."""

import math
import re
from collections.abc import Mapping
from itertools import count
from typing import Any

import pulp

from solver.problem import Pair, Solution
from verify.answers import Failed, FailureKind, Malformed
from verify.formulations import solvers
from verify.formulations.linear import SOLVER_ERROR, Constraint, Expression, LinearProgram, Variable


class Formulation:
    """A program, and for each (entry, exit) the variable or expression that counts its cards."""

    def __init__(self, returned: Any, solver: pulp.LpSolver) -> None:
        self._solver, self._status = solver, ""
        if isinstance(returned, pulp.LpProblem):
            self._program, self._x = returned, _by_name(returned)
        else:
            self._program, self._x = returned[0], _by_pair(returned[1:])

    def solve(self) -> Solution | Failed:
        """The solver's answer in whole cards. It is taken at its word on whether it has one."""
        effort = {
            "variables": self._program.numVariables(),
            "constraints": self._program.numConstraints(),
            "solves": 1,
        }
        try:
            outcome = self._program.solve(self._solver)  # In PuLP 4 it holds the status.
        except Exception as error:
            if type(error) is pulp.PulpError:  # The program never reached the solver.
                raise
            self._status = SOLVER_ERROR
            return Failed(FailureKind.UNSOLVED, f"the solver failed: {error}", self._status)
        status = getattr(outcome, "status", outcome)
        self._status = getattr(status, "name", None) or pulp.LpStatus[status]
        if status != 1:
            words = f"the solver stopped with the status {self._status!r}"
            return Failed(FailureKind.UNSOLVED, words, self._status)
        cards = ((pair, round(amount)) for pair, amount in self._amounts().items())
        return Solution([(*pair, number) for pair, number in cards if number], effort=effort)

    def as_data(self) -> LinearProgram:
        """Every number is a double, since that is what the solver was given."""
        columns: dict[int, int] = {}
        variables: list[Variable] = []

        def column(variable: pulp.LpVariable) -> int:
            identity = variable.id if hasattr(variable, "id") else id(variable)  # PuLP 4, or 3.
            if identity not in columns:
                columns[identity] = len(variables)
                low = -math.inf if variable.lowBound is None else float(variable.lowBound)
                high = math.inf if variable.upBound is None else float(variable.upBound)
                variables.append(Variable(variable.name, low, high, variable.cat != "Continuous"))
            return columns[identity]

        def copy(amount: Any) -> Expression:
            terms, constant = _parts(amount)
            return Expression({column(v): float(a) for v, a in terms if a}, float(constant))

        program, unnamed = self._program, (f"_C{number}" for number in count(1))
        has_sets = (
            program.has_sos() if hasattr(program, "has_sos") else program.sos1 or program.sos2
        )
        return LinearProgram(
            cards={pair: copy(amount) for pair, amount in self._x.items()},
            rows=[
                Constraint(r.name or next(unnamed), copy(r), int(r.sense))
                for r in program.constraints()
            ],
            objective=copy(0 if program.objective is None else program.objective),
            maximises=program.sense == pulp.LpMaximize,
            variables=variables,
            has_ordered_sets=bool(has_sets),
            solver=solvers.title(self._solver),
            status=self._status,
            answer=self._amounts() if self._status == "Optimal" else None,
        )

    def _amounts(self) -> dict[Pair, float]:
        amounts = {}
        for pair, amount in self._x.items():
            terms, constant = _parts(amount)
            amounts[pair] = float(constant + sum(a * (v.varValue or 0) for v, a in terms))
        return amounts


def _parts(amount: Any) -> tuple[list[tuple[pulp.LpVariable, float]], float]:
    """The terms and the constant of a variable, an expression, a constraint or a number."""
    if isinstance(amount, pulp.LpVariable):
        return [(amount, 1)], 0
    return (list(amount.items()), amount.constant) if hasattr(amount, "items") else ([], amount)


def _by_name(program: pulp.LpProblem) -> dict[Pair, pulp.LpVariable]:
    """`add_variable_dicts` writes a pair as x_(3,_6), which is taken too."""
    names = ((re.fullmatch(r"x_\(?(\d+),?_(\d+)\)?", v.name), v) for v in program.variables())
    x = {(int(name[1]), int(name[2])): variable for name, variable in names if name}
    if not x:
        raise Malformed(
            "its program has no variable named x_ENTRY_EXIT; name them so, or return (program, x)"
        )
    return x


def _by_pair(rest: Any) -> dict[Pair, Any]:
    """`x` may also be a dict of dicts, as `add_variable_dicts` makes."""
    try:
        (x,) = rest
        if all(isinstance(key, tuple) for key in x):
            return {(int(entry), int(exit)): amount for (entry, exit), amount in x.items()}
        if all(isinstance(row, Mapping) for row in x.values()):
            return {(int(entry), int(exit)): x[entry][exit] for entry in x for exit in x[entry]}
    except (AttributeError, TypeError, ValueError):
        pass
    raise Malformed("in (program, x), x must map each (entry, exit) to a variable or an expression")
