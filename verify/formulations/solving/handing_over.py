"""What PuLP does not hand to a solver whole, so that the solver is not to blame for the result."""

from collections import Counter
from collections.abc import Iterator

import pulp

from verify.formulations.solving import kinds
from verify.formulations.solving.copying import has_ordered_sets
from verify.formulations.solving.solvers import Solver
from verify.judge.answer_data import Malformed

_WITH_SETS = {"SCIP_CMD", "FSCIP_CMD", "COPT_CMD", "CPLEX_CMD", "GUROBI_CMD", "XPRESS", "XPRESS_PY"}
"""PuLP's interfaces that pass special ordered sets on. The others drop them."""


def dropped_sets(problem: pulp.LpProblem, solver: Solver) -> str:
    """Why the solver would answer another problem than this one, if it would."""
    if has_ordered_sets(problem) and solver.interface.name not in _WITH_SETS:
        return (
            f"PuLP cannot hand special ordered sets to {solver.title}: "
            "write them with binary variables and rows"
        )
    return ""


def refuse_clashing_rows(problem: pulp.LpProblem) -> None:
    """PuLP 3 raises as the second row is added; PuLP 4 only when it writes the problem out."""
    try:
        getattr(problem, "checkDuplicateConstraints", lambda: None)()
    except pulp.PulpError:
        ((name, rows),) = Counter(row.name for row in problem.constraints()).most_common(1)
        raise Malformed(f"{rows} rows are called `{name}`: give each its own name") from None


def spoilt(problem: pulp.LpProblem, solver: Solver) -> str:
    """What keeps the solver from getting the problem as it stands, and the cure; or nothing."""
    return "; ".join(filter(None, _troubles(problem, solver)))


def unknown_sense(problem: pulp.LpProblem) -> str:
    if problem.sense in (pulp.LpMinimize, pulp.LpMaximize):
        return ""
    meant = "LpMaximize" if "max" in str(problem.sense).lower() else "LpMinimize"
    return (
        f"PuLP does not know sense={problem.sense!r}, so HiGHS, SCIP and the exact check minimise, "
        f"GLPK maximises and CBC is not run: write pulp.{meant}"
    )


def _troubles(problem: pulp.LpProblem, solver: Solver) -> Iterator[str]:
    if solver.title in ("CBC", "GLPK"):
        yield unknown_sense(problem)
    if solver.interface.name == "SCIP_PY":
        yield kinds.refused_by_scip(problem.variables())
