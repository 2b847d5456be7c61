"""The size of a solved formulation, and the work that its solver reports."""

from typing import Any

import pulp

from verify.formulations.solving.kinds import is_integer


def size_of(problem: pulp.LpProblem, solver: str) -> dict[str, int]:
    """Its integer variables, and the coefficients in its rows that are not 0."""
    integers = sum(is_integer(variable, solver) for variable in problem.variables())
    nonzeros = sum(bool(a) for row in problem.constraints() for _, a in row.items())
    return {"integers": integers, "nonzeros": nonzeros}


def own_seconds(problem: pulp.LpProblem) -> float | None:
    """The time that HiGHS or SCIP says that it took. CBC and GLPK give PuLP none."""
    model: Any = getattr(problem, "solverModel", None)
    if hasattr(model, "getRunTime"):
        return float(model.getRunTime())
    if hasattr(model, "getSolvingTime"):
        return float(model.getSolvingTime())
    return None


def work_on(problem: pulp.LpProblem) -> dict[str, int]:
    """What HiGHS or SCIP counted while solving it. CBC and GLPK give PuLP no counts."""
    model: Any = getattr(problem, "solverModel", None)
    if hasattr(model, "getInfo"):
        info = model.getInfo()
        counts = info.simplex_iteration_count, info.ipm_iteration_count, info.pdlp_iteration_count
        iterations = sum(count for count in counts if count > 0)  # A method not used has -1.
        return {"iterations": iterations, "branch_nodes": max(info.mip_node_count, 0)}
    if hasattr(model, "getNLPIterations"):
        return {"iterations": model.getNLPIterations(), "branch_nodes": model.getNTotalNodes()}
    return {}
