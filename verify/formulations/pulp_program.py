"""A formulation that a model returned unsolved: solving it by PuLP, and copying it as data."""

import math
import os
import re
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import pulp

from solver.problem import Case, Pair, Solution
from verify.answers import Failed, FailureKind, Malformed
from verify.checker import Refuted, plan_revenue
from verify.formulations import solvers
from verify.formulations.linear import (
    MOST_VARIABLES,
    Attempt,
    Constraint,
    Expression,
    LinearProgram,
    Variable,
)

_PAIR = r"x(?:_|_?\(|\[)(\d+)(?:,?_|, ?)(\d+)[)\]]?"
"""x_3_6, x(3_6), x[3,6] and x(3,6); and x_(3,_6), as `add_variable_dicts` writes it."""


class Formulation:
    """A linear program, and for each (entry, exit) the variable or expression for its cards."""

    def __init__(self, returned: Solution, solver: solvers.Solver) -> None:
        given: Any = returned.plan
        program, *x = given if isinstance(given, tuple | list) else [given]
        self._names: Mapping[str, str] = {}
        """A file's own names, by PuLP's."""
        if isinstance(program, os.PathLike):
            from verify.formulations.model_files import read_formulation

            program, self._names = read_formulation(Path(program))
        self._program, self._returned, self._solver = program, returned, solver
        self._x = self._by_pair(x) if x else self._by_name()
        self._status = self._limit = ""
        self._has_values, self._has_objective = False, program.objective is not None

    def solve(self, case: Case) -> Solution | Failed:
        """The solver's answer in whole cards, with the model's claims."""
        sizes = {
            "variables": self._program.numVariables(),
            "constraints": self._program.numConstraints(),
        }
        self._status, self._limit, error = self._solver.solve(self._program)
        if self._status != "Optimal" and not self._limit:
            words = error or f"the solver stopped with the status {self._status!r}"
            return Failed(FailureKind.UNSOLVED, words, self._status)
        cards = ((pair, round(_value(amount))) for pair, amount in self._x.items())
        plan = [(*pair, number) for pair, number in cards if number]
        if self._limit:  # Its values may then mean nothing, which is no wrong answer.
            try:
                plan_revenue(case, plan)
            except Refuted:
                words = f"{self._solver.title} stopped at its {self._limit}, with no feasible plan"
                return Failed(FailureKind.UNSOLVED, words, self._limit)
        self._has_values, claim = True, self._returned.loss
        effort = {**sizes, "solves": 1, **(self._returned.effort or {})}
        loss = None if claim is None else round(_value(claim))
        return replace(self._returned, plan=plan, loss=loss, effort=effort)

    def as_data(self, *, is_optimal: bool) -> LinearProgram:
        """Every number is a double, since that is what the solver was given.

        Of a large one whose answer `is_optimal`, only the variables in use are copied, and no row.
        """
        program = self._program
        is_brief = is_optimal and program.numVariables() > MOST_VARIABLES
        places: dict[int, int] = {}
        variables: list[Any] = []

        def place_of(variable: pulp.LpVariable) -> int:
            identity = variable.id if hasattr(variable, "id") else id(variable)  # PuLP 4, or 3.
            if identity not in places:
                places[identity] = len(variables)
                variables.append(variable)
            return places[identity]

        def copy(amount: Any) -> Expression:
            terms, constant = _parts(amount)
            kept = ((v, a) for v, a in terms if a and (not is_brief or v.varValue))
            return Expression({place_of(v): float(a) for v, a in kept}, float(constant))

        cards = {p: copy(x) for p, x in self._x.items() if not is_brief or _value(x)}
        rows = () if is_brief else program.constraints()
        constraints = [Constraint(self._name(row), copy(row), int(row.sense)) for row in rows]
        objective = copy(0 if program.objective is None else program.objective)
        claim = None if self._returned.loss is None else copy(self._returned.loss)
        has_sets = (
            program.has_sos() if hasattr(program, "has_sos") else program.sos1 or program.sos2
        )
        values = [float(v.varValue or 0) for v in variables] if self._has_values else None
        return LinearProgram(
            variables=list(map(self._variable, variables)),
            constraints=constraints,
            objective=objective,
            has_objective=self._has_objective,
            maximises=program.sense == pulp.LpMaximize,
            cards=cards,
            claim=claim,
            is_whole=not (has_sets or is_brief),
            attempt=Attempt(
                solver=self._solver.title,
                options=self._solver.options,
                status=self._status,
                limit=self._limit,
                values=values,
            ),
        )

    def _variable(self, variable: pulp.LpVariable) -> Variable:
        low = -math.inf if variable.lowBound is None else float(variable.lowBound)
        high = math.inf if variable.upBound is None else float(variable.upBound)
        return Variable(self._name(variable), low, high, variable.cat != "Continuous")

    def _name(self, part: Any) -> str:
        """The modeller's name for a variable or a row, if there is one."""
        name = self._names.get(part.name, part.name or "")
        return "" if re.fullmatch(r"_C\d+", name) else name

    def _by_name(self) -> dict[Pair, pulp.LpVariable]:
        names = ((re.fullmatch(_PAIR, self._name(v)), v) for v in self._program.variables())
        if x := {(int(name[1]), int(name[2])): variable for name, variable in names if name}:
            return x
        raise Malformed(
            "its formulation has no variable named x_ENTRY_EXIT; name them so, or return it with a "
            "map from each (entry, exit) to its variable"
        )

    def _by_pair(self, rest: Any) -> dict[Pair, Any]:
        """`x` may also be a dict of dicts, as `add_variable_dicts` makes."""
        try:
            (x,) = rest
            if not all(isinstance(key, tuple) for key in x):
                x = {(entry, exit): amount for entry in x for exit, amount in x[entry].items()}
            x = {(int(entry), int(exit)): amount for (entry, exit), amount in x.items()}
        except (AttributeError, TypeError, ValueError):
            said = "in (problem, x), x must map each (entry, exit) to a variable or an expression"
            raise Malformed(said) from None
        if not self._names:
            return dict(x)
        columns = {self._name(variable): variable for variable in self._program.variables()}
        if absent := [name for name in x.values() if str(name) not in columns]:
            raise Malformed(f"its file has no column called {str(absent[0])!r}")
        return {pair: columns[str(name)] for pair, name in x.items()}


def _parts(amount: Any) -> tuple[list[tuple[pulp.LpVariable, float]], float]:
    """The terms and the constant of a variable, an expression, a constraint or a number."""
    if isinstance(amount, pulp.LpVariable):
        return [(amount, 1)], 0
    return (list(amount.items()), amount.constant) if hasattr(amount, "items") else ([], amount)


def _value(amount: Any) -> float:
    """At the solver's answer, and in doubles, as the modeller's own script would work it out."""
    terms, constant = _parts(amount)
    return constant + sum(a * float(v.varValue or 0) for v, a in terms)
