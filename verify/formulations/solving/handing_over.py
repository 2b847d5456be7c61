"""What PuLP does not hand to a solver whole, so that the solver is not to blame for the result."""

import re
from collections.abc import Iterator
from typing import Any

import pulp

from verify.formulations.solving import kinds
from verify.formulations.solving.copying import has_ordered_sets
from verify.formulations.solving.solvers import KNOWN, Solver

_SIGNS = "!\"#$%&()/,;?@_`'{}|~"
_LP_NAME = re.compile(rf"[A-Za-z{_SIGNS}][A-Za-z0-9.{_SIGNS}]*")
"""What GLPK's manual allows of a name in the CPLEX LP format."""

_WITH_SETS = "SCIP_CMD"
"""PuLP's one interface to any of the four that writes special ordered sets."""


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
    interface = solver.interface.name
    is_one_of_the_four = any(interface in known.interfaces for known in KNOWN.values())
    if has_ordered_sets(problem) and is_one_of_the_four and interface != _WITH_SETS:
        yield (
            f"PuLP cannot hand special ordered sets to {solver.title}: "
            "write them with binary variables and rows"
        )
    if solver.title in ("CBC", "GLPK"):
        yield unknown_sense(problem)
    if interface == "SCIP_PY":
        yield kinds.refused_by_scip(problem.variables())
    if interface == "GLPK_CMD":
        yield _forbidden_name([problem.objective, *problem.constraints(), *problem.variables()])


def _forbidden_name(parts: list[Any]) -> str:
    for name in filter(None, (getattr(part, "name", None) for part in parts)):
        if not _LP_NAME.fullmatch(name):
            return (
                f"PuLP hands it to GLPK as an LP file, which cannot hold the name `{name}`: "
                "begin each name with a letter, and keep to ASCII letters, digits and _"
            )
    return ""
