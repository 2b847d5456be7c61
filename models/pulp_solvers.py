"""The solvers that PuLP can find, by short name, used the same way on PuLP 3 and PuLP 4."""

import warnings
from dataclasses import dataclass

import pulp

from solver.problem import NoAnswer
from solver.text import InputError, quoted


@dataclass(frozen=True)
class Known:
    interfaces: tuple[str, ...]
    """PuLP's names for it, the preferred one first."""
    how_to_get: str


KNOWN = {
    "highs": Known(("HiGHS", "HiGHS_CMD"), "pip install highspy"),
    "cbc": Known(("PULP_CBC_CMD", "COIN_CMD"), "apt install coinor-cbc"),
    "glpk": Known(("GLPK_CMD", "PYGLPK"), "apt install glpk-utils"),
    "scip": Known(("SCIP_PY", "SCIP_CMD"), "pip install pyscipopt (the extra 'scip')"),
}


def find(name: str) -> pulp.LpSolver:
    """A silent solver with its default settings, by a short name or by any of PuLP's own."""
    interfaces = _interfaces(name)
    if not interfaces:
        choices = ", ".join(KNOWN)
        raise InputError(
            f"PuLP has no solver {quoted(name)}: choose {choices}, or one of its names"
        )
    for interface in interfaces:
        if solver := _working(interface):
            return solver
    advice = f": {KNOWN[name.lower()].how_to_get}" if name.lower() in KNOWN else ""
    raise InputError(f"the solver {name} is not installed{advice}")


def others() -> list[str]:
    """The solvers here that have no short name."""
    known = {interface for solver in KNOWN.values() for interface in solver.interfaces}
    return [
        name for name in dict.fromkeys(pulp.listSolvers()) if name not in known and _working(name)
    ]


def run(program: pulp.LpProblem, solver: pulp.LpSolver) -> None:
    """Solve, and take the solver at its word on whether it has an optimum."""
    outcome = program.solve(solver)  # A status in PuLP 3, and an object that holds one in PuLP 4.
    status = getattr(outcome, "status", outcome)
    if status != 1:
        name = getattr(status, "name", None) or pulp.LpStatus[status]
        raise NoAnswer(f"the solver stopped with the status {name!r}")


def _interfaces(name: str) -> list[str]:
    pulps = {interface.lower(): interface for interface in pulp.listSolvers()}
    known = KNOWN.get(name.lower())
    wanted = known.interfaces if known else (name, f"{name}_CMD", f"{name}_PY")
    return [pulps[interface.lower()] for interface in wanted if interface.lower() in pulps]


def _working(interface: str) -> pulp.LpSolver | None:
    try:
        with warnings.catch_warnings(action="ignore"):  # PuLP 3 deprecates its own CBC.
            solver = pulp.getSolver(interface, msg=False)
        return solver if solver.available() else None
    except Exception:  # An interface whose library is absent may fail in any way.
        return None
