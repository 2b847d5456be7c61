"""HiGHS as a PuLP solver, in process, the same on PuLP 3 and PuLP 4.

PuLP's own interface makes a new HiGHS for each solve, and copies every value back into its own
objects. On these programs either takes longer than solving, so this one does neither.
"""

import threading
from collections.abc import Sequence
from typing import Any

import highspy
import pulp

from solver.problem import NoAnswer

_ITERATIONS_PER_ROW = 1000  # Far above what any solve needs: it only bounds a stall.

_this_thread = threading.local()


def run_highs(
    program: pulp.LpProblem, variables: Sequence[pulp.LpVariable]
) -> tuple[list[float], list[float]]:
    """Minimise over non-negative variables, subject to equations, and end at a vertex.

    Returns the variables' values, and the constraints' duals in the order they were added.
    """
    solver = _HiGHS(variables)
    program.solve(solver)
    return solver.solution.col_value, solver.solution.row_dual


class _HiGHS(pulp.HiGHS):  # type: ignore[misc]
    def __init__(self, variables: Sequence[pulp.LpVariable]) -> None:
        super().__init__(mip=False, msg=False)
        self._column = {variable.name: at for at, variable in enumerate(variables)}

    def actualSolve(self, lp: pulp.LpProblem) -> Any:
        """Gives what PuLP declares: a status in PuLP 3, and an `LpSolveStats` in PuLP 4."""
        highs, model = _instance(), self._model(lp)
        highs.setOptionValue("simplex_iteration_limit", _ITERATIONS_PER_ROW * model.num_row_)
        highs.passModel(model)
        highs.run()
        if not _is_at_an_optimum(highs):
            status = highs.modelStatusToString(highs.getModelStatus())
            raise NoAnswer(f"HiGHS stopped with the status {status!r}")
        self.solution = highs.getSolution()
        if hasattr(pulp, "LpSolveStats"):  # It has no solution, as none is copied to the variables.
            return pulp.LpSolveStats(self.name, pulp.LpSolveStatus.Optimal, has_solution=False)
        return pulp.LpStatusOptimal

    def _model(self, program: pulp.LpProblem) -> highspy.HighsLp:
        column, size = self._column, len(self._column)
        costs = [0.0] * size
        for variable, cost in program.objective.items():
            costs[column[variable.name]] = cost
        starts, columns, coefficients, totals = [0], [], [], []
        for constraint in program.constraints():
            for variable, coefficient in constraint.items():
                columns.append(column[variable.name])
                coefficients.append(coefficient)
            starts.append(len(columns))
            totals.append(-constraint.constant)
        model = highspy.HighsLp()
        model.num_col_, model.num_row_, model.col_cost_ = size, len(totals), costs
        model.col_lower_, model.col_upper_ = [0.0] * size, [highspy.kHighsInf] * size
        model.row_lower_ = model.row_upper_ = totals
        matrix = model.a_matrix_
        matrix.format_ = highspy.MatrixFormat.kRowwise
        matrix.start_, matrix.index_, matrix.value_ = starts, columns, coefficients
        return model


def _is_at_an_optimum(highs: Any) -> bool:
    """HiGHS says "Unknown" of an optimal vertex whose primal and dual totals it rounded apart.

    Those totals are of no use here, and `models.refinement` tests every answer in integers.
    """
    status = highs.getModelStatus()
    if status != highspy.HighsModelStatus.kUnknown:
        return bool(status == highspy.HighsModelStatus.kOptimal)
    info = highs.getInfo()
    feasible = int(highspy.SolutionStatus.kSolutionStatusFeasible)
    return bool(info.primal_solution_status == info.dual_solution_status == feasible)


def _instance() -> Any:
    """Each thread keeps one. Passing it a model clears the last one, and its basis."""
    if not hasattr(_this_thread, "highs"):
        _this_thread.highs = highspy.Highs()
        _this_thread.highs.silent()
        _this_thread.highs.setOptionValue("solver", "simplex")
        _this_thread.highs.setOptionValue("presolve", "off")
        _this_thread.highs.setOptionValue("simplex_scale_strategy", 0)  # Every entry is 1.
    return _this_thread.highs
