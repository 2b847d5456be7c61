"""A formulation that a model returned unsolved: solving it by PuLP, and copying it as data."""

import os
import re
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pulp

from solver.problem import Case, Pair, Solution
from verify.answers import Failed, FailureKind, Malformed
from verify.checker import Refuted, plan_revenue
from verify.formulations import solvers
from verify.formulations.copying import Copier, own_name, value_of
from verify.formulations.effort import size_of, work_on
from verify.formulations.linear import Attempt, LinearProgram

if TYPE_CHECKING:  # It imports highspy, which a formulation for another solver need not wait for.
    from verify.formulations.model_files import ModelFile

_PAIR = r"x(?:_|_?\(|\[)(\d+)(?:,?_|, ?)(\d+)[)\]]?"
"""x_3_6, x(3_6), x[3,6] and x(3,6); and x_(3,_6), as `add_variable_dicts` writes it."""


class Formulation:
    """A linear program, and for each (entry, exit) the variable or expression for its cards."""

    def __init__(self, returned: Solution, solver: solvers.Solver) -> None:
        given: Any = returned.plan
        program, *x = given if isinstance(given, tuple | list) else [given]
        self._file: ModelFile | None = None
        self._names: Mapping[str, str] = {}
        """A file's own names, by PuLP's."""
        if isinstance(program, os.PathLike | str):
            from verify.formulations.model_files import read_formulation

            self._file = read_formulation(Path(program))
            self._names = self._file.names
            program = self._file.problem
        self._program = program
        self._returned = returned
        self._solver = solver
        self._x = self._by_pair(x) if x else self._by_name()
        self._status = self._limit = ""
        self._has_values = False
        self._has_objective = program.objective is not None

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
        cards = ((pair, round(value_of(amount))) for pair, amount in self._x.items())
        plan = [(*pair, number) for pair, number in cards if number]
        if self._limit:  # Its values may then mean nothing, which is no wrong answer.
            try:
                plan_revenue(case, plan)
            except Refuted:
                words = f"{self._solver.title} stopped at its {self._limit}, with no feasible plan"
                return Failed(FailureKind.UNSOLVED, words, self._limit)
        self._has_values, claim = True, self._returned.loss
        effort = {**sizes, "solves": 1, **(self._returned.effort or {})}
        loss = None if claim is None else round(value_of(claim))
        return replace(self._returned, plan=plan, loss=loss, effort=effort)

    def measured(self, solution: Solution) -> Solution:
        """Its answer, with the rest of its size and its solver's work. A model's own words win."""
        effort = {**(solution.effort or {}), **size_of(self._program), **work_on(self._program)}
        return replace(solution, effort={**effort, **(solution.effort or {})})

    def as_data(self) -> LinearProgram:
        """The formulation as the solver was given it, with what the solver made of it."""
        attempt = Attempt(
            solver=self._solver.title,
            options=self._solver.options,
            status=self._status,
            limit=self._limit,
        )
        copier = Copier(self._program, self._names)
        copy = copier.copy(self._x, self._returned.loss, attempt, has_values=self._has_values)
        if self._file:
            copy = replace(copy, is_from_a_file=True, conventions=self._file.conventions)
        return replace(copy, has_objective=self._has_objective)

    def _name(self, variable: pulp.LpVariable) -> str:
        return own_name(variable, self._names)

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
        if not self._file:
            return dict(x)
        columns = self._file.columns
        if absent := [name for name in x.values() if str(name) not in columns]:
            raise Malformed(f"its file has no column called {str(absent[0])!r}")
        return {pair: columns[str(name)] for pair, name in x.items()}
