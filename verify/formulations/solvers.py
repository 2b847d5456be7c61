"""The solvers that PuLP can find, by short name, used the same way on PuLP 3 and PuLP 4."""

import re
import subprocess
import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from importlib.metadata import version
from typing import Any

import pulp

from solver.text import InputError, quoted
from verify.formulations.options import set_option


@dataclass(frozen=True)
class Known:
    title: str
    interfaces: tuple[str, ...]
    """PuLP's names for it, the preferred one first."""
    how_to_get: str


KNOWN = {
    "highs": Known("HiGHS", ("HiGHS", "HiGHS_CMD"), "pip install highspy"),
    "cbc": Known("CBC", ("PULP_CBC_CMD", "COIN_CMD"), "apt install coinor-cbc"),
    "glpk": Known("GLPK", ("GLPK_CMD", "PYGLPK"), "apt install glpk-utils"),
    "scip": Known("SCIP", ("SCIP_PY", "SCIP_CMD"), "pip install pyscipopt (the extra 'scip')"),
}


_LIMITS = {
    "time": r"time|tmlim|\bsec",
    "iteration": "iter|maxit",
    "gap": "gap|ratio",
    "node": "node|maxn",
    "memory": "mem",
    "solution": r"sol\w* ?limit|maxso",
    "objective": "objective",
}
"""How the solvers' statuses and options spell each limit."""


@dataclass(frozen=True)
class Solver:
    interface: pulp.LpSolver
    options: Sequence[str] = ()

    @property
    def title(self) -> str:
        """The name that people know it by."""
        known = (one.title for one in KNOWN.values() if self.interface.name in one.interfaces)
        return next(known, str(self.interface.name))

    def solve(self, program: pulp.LpProblem) -> tuple[str, str, str]:
        """Its status in PuLP's words, the limit that it stopped at, and the error that it met."""
        try:
            outcome = program.solve(self.interface)  # In PuLP 4 it holds the status.
        except Exception as error:
            if type(error) is pulp.PulpError:  # The formulation never reached the solver.
                raise
            # PuLP 3 goes on when HiGHS refuses a row, and then misses it.
            said = "it refused a row" if isinstance(error, IndexError) else error
            return "Error", _limit_in(_own_status(program)), f"the solver failed: {said}"
        code = getattr(outcome, "status", outcome)
        status = getattr(code, "name", None) or pulp.LpStatus[code]
        # PuLP 3 calls a stop at a limit "Optimal", and has the truth in `sol_status`.
        is_cut_short = getattr(program, "sol_status", None) == 2 or status.endswith("Limit")
        limit = _limit_in(_own_status(program)) or _limit_in(status)
        if not _own_status(program) and (is_cut_short or code not in (1, -1, -2)):
            limit = limit or _limit_in(" ".join(self.options))
        return status, limit or ("limit" if is_cut_short else ""), ""


def _own_status(program: pulp.LpProblem) -> str:
    """In the solver's own words, where it runs in this process."""
    model: Any = getattr(program, "solverModel", None)
    if hasattr(model, "getModelStatus"):
        return str(model.modelStatusToString(model.getModelStatus()))
    return str(model.getStatus()) if hasattr(model, "getStatus") else ""


def _limit_in(said: str) -> str:
    names = (name for name, spelling in _LIMITS.items() if re.search(spelling, said, re.I))
    return next((f"{name} limit" for name in names), "")


def find(choice: str) -> Solver:
    """A silent solver by a short name or any of PuLP's own, with options: 'highs+presolve=off'."""
    name, *options = re.split(r"(?<!\d[eE])\+", choice)  # The sign in 1e+30 parts nothing.
    interfaces = _interfaces(name)
    if not interfaces:
        choices = ", ".join(KNOWN)
        raise InputError(
            f"PuLP has no solver {quoted(name)}: choose {choices}, or one of its names"
        )
    for interface in interfaces:
        if solver := _working(interface):
            for option in options:
                set_option(solver, option)
            return Solver(solver, options)
    advice = f": {KNOWN[name.lower()].how_to_get}" if name.lower() in KNOWN else ""
    raise InputError(f"the solver {name} is not installed{advice}")


def others() -> list[str]:
    """The solvers here that have no short name."""
    known = {interface for solver in KNOWN.values() for interface in solver.interfaces}
    return [
        name for name in dict.fromkeys(pulp.listSolvers()) if name not in known and _working(name)
    ]


def version_of(chosen: Solver) -> str:
    """The solver's name and version, as far as it tells."""
    name, solver = chosen.title, chosen.interface
    if solver.name == "HiGHS":
        return f"HiGHS {version('highspy')}"
    if solver.name == "SCIP_PY":
        import pyscipopt

        return f"SCIP {pyscipopt.Model().version()}"
    if name in ("CBC", "GLPK") and hasattr(solver, "path"):
        words = [solver.path, "-quit" if name == "CBC" else "--version"]
        said = subprocess.run(words, input="", capture_output=True, text=True).stdout
        return " ".join([name, *re.findall(r"\d+(?:\.\d+)+", said)[:1]])
    return name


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
