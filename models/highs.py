"""Running HiGHS in process, the same way on PuLP 3 and PuLP 4."""

import threading

import highspy
import pulp

from solver.problem import NoAnswer

_ITERATIONS_PER_ROW = 1000  # Far above what any solve needs: it only bounds a stall.

_this_thread = threading.local()


class _ReusedHiGHS(pulp.HiGHS):  # type: ignore[misc]
    """On a small map, making a HiGHS instance takes as long as solving, so each thread keeps one.

    Only PuLP 3 calls this hook. PuLP 4 makes its own instance.
    """

    def createAndConfigureSolver(self, lp: pulp.LpProblem) -> None:
        if not hasattr(_this_thread, "highs"):
            _this_thread.highs = highspy.Highs()
            _this_thread.highs.silent()
        lp.solverModel = _this_thread.highs
        lp.solverModel.clearModel()
        for option, value in self.optionsDict.items():
            lp.solverModel.setOptionValue(option, value)


def run_highs(program: pulp.LpProblem) -> list[float]:
    """Solve to a vertex, and return the constraints' duals in the order they were added."""
    limit = _ITERATIONS_PER_ROW * program.numConstraints()
    program.solve(
        _ReusedHiGHS(
            mip=False, msg=False, solver="simplex", presolve="off", simplex_iteration_limit=limit
        )
    )
    # The status comes from HiGHS itself: PuLP 3 calls a solve that hit a limit "Optimal".
    highs = program.solverModel
    status = highs.getModelStatus()
    if status != highspy.HighsModelStatus.kOptimal:
        raise NoAnswer(f"HiGHS stopped with the status {highs.modelStatusToString(status)!r}")
    return list(highs.getSolution().row_dual)
