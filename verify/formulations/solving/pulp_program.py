"""A formulation that a model returned unsolved: solving it by PuLP, and copying it as data."""

import math
import os
import time
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from solver.problem import Case, Plan, Solution
from verify.checker import Refuted, plan_revenue
from verify.formulations.linear import Attempt, LinearProgram
from verify.formulations.solving import naming, solvers
from verify.formulations.solving.copying import Copier, copy_of_prices, own_name, value_of
from verify.formulations.solving.effort import own_seconds, size_of, work_on
from verify.formulations.solving.handing_over import (
    dropped_sets,
    refuse_clashing_rows,
    spoilt,
    unknown_sense,
)
from verify.formulations.solving.owning import in_own_variables
from verify.judge.answer_data import Failed, FailureKind, Malformed

if TYPE_CHECKING:  # It imports highspy, which a formulation for another solver need not wait for.
    from verify.formulations.solving.model_files import ModelFile


class Formulation:
    """A PuLP problem or a file, as a model returned it for a case."""

    def __init__(self, case: Case, returned: Solution, solver: solvers.Solver) -> None:
        self._case = case
        self._returned = returned
        self._solver = solver
        given: Any = returned.plan
        if not isinstance(given, tuple | list):
            given = [given]
        self._problem, *maps = given
        self._file: ModelFile | None = None
        self._names: Mapping[str, str] = {}
        """A file's own names, by PuLP's."""
        if isinstance(self._problem, os.PathLike | str):
            self._open(Path(self._problem))
        self._naming = self._naming_from([naming.out_of_a_frame(one, case) for one in maps])
        if not self._file:
            refuse_clashing_rows(self._problem)
            x = in_own_variables(self._problem, self._naming.x)
            (claim,) = in_own_variables(self._problem, {"loss": returned.loss}).values()
            self._naming = replace(self._naming, x=x)
            self._returned = replace(returned, loss=claim)
        self._has_objective = self._problem.objective is not None
        self._attempt = Attempt(solver=solver.title, options=solver.options)
        self._has_values = False
        self.solver_seconds: float | None = None
        """The solver's own figure where it has one, or else the time of the call."""

    def solve(self) -> Solution | Failed:
        """The solver's answer in whole cards, with the model's claims."""
        if dropped := dropped_sets(self._problem, self._solver):
            return Failed(FailureKind.MALFORMED, dropped)
        effort = {
            "variables": self._problem.numVariables(),
            "constraints": self._problem.numConstraints(),
            "solves": 1,
            **(self._returned.effort or {}),
        }
        began = time.perf_counter()
        ending = self._solver.solve(self._problem)
        called_for = time.perf_counter() - began
        self.solver_seconds = min(own_seconds(self._problem) or math.inf, called_for)
        self._attempt = replace(self._attempt, status=ending.status, limit=ending.limit)
        if ending.status != "Optimal" and not ending.limit:
            said = ending.error or f"the solver stopped with the status {ending.status!r}"
            return Failed(FailureKind.UNSOLVED, said, ending.status)
        plan = self._plan()
        if ending.limit and not self._is_feasible(plan):  # Its values then mean nothing.
            said = f"{self._solver.title} stopped at its {ending.limit}, with no feasible plan"
            return Failed(FailureKind.UNSOLVED, said, ending.limit)
        self._has_values = True
        return replace(self._returned, plan=plan, loss=self._claim(), effort=effort)

    def measured(self, solution: Solution) -> Solution:
        """Its answer, with the rest of its size and its solver's work. A model's own words win."""
        known = solution.effort or {}
        size = size_of(self._problem, self._solver.title)
        effort = {**known, **size, **work_on(self._problem), **known}
        return replace(solution, effort=effort)

    def as_data(self) -> LinearProgram:
        """The formulation as the solver was given it, with what the solver made of it."""
        columns = self._file.columns.values() if self._file else None
        copier = Copier(self._problem, self._names, columns)
        claim = self._returned.loss
        copy = copier.copy(self._naming.x, claim, self._attempt, has_values=self._has_values)
        conventions = list(copy.conventions)
        if doubt := self._naming.doubt(self._case):
            conventions.append(doubt)
        if sense := unknown_sense(self._problem):
            conventions.append(sense)
        if self._file:
            conventions += self._file.conventions
        if self._file and self._file.if_one_is_missing and self._naming.lacks_a_pair(self._case):
            conventions.append(self._file.if_one_is_missing)
        return replace(
            copy,
            prices=copy_of_prices(self._returned.prices),
            has_objective=self._has_objective,
            is_from_a_file=self._file is not None,
            lacks_a_sense=bool(self._file and self._file.lacks_a_sense),
            conventions=conventions,
            spoilt=spoilt(self._problem, self._solver),
        )

    def _open(self, path: Path) -> None:
        from verify.formulations.solving.model_files import read_formulation

        self._file = read_formulation(path)
        self._names = self._file.names
        self._problem = self._file.problem

    def _naming_from(self, maps: list[Any]) -> naming.Naming:
        advice = f"; {why}" if self._file and (why := self._file.if_one_is_missing) else ""
        if self._file and not maps:
            return naming.by_name(self._file.columns.items(), advice)
        if not maps:
            variables = self._problem.variables()
            return naming.by_name((own_name(one, self._names), one) for one in variables)
        if self._file and [type(one) for one in maps] == [int]:
            raise Malformed("it returned what Pyomo's write() gives: return the file's path alone")
        if self._file:
            return naming.by_map(maps, self._file.columns, advice)
        return naming.by_map(maps, columns=None)

    def _plan(self) -> Plan:
        counts = ((pair, round(value_of(amount))) for pair, amount in self._naming.x.items())
        return [(*pair, cards) for pair, cards in counts if cards]

    def _is_feasible(self, plan: Plan) -> bool:
        try:
            plan_revenue(self._case, plan)
        except Refuted:
            return False
        return True

    def _claim(self) -> int | None:
        if self._returned.loss is None:
            return None
        return round(value_of(self._returned.loss))
