"""The solvers that PuLP can find, by short name, used the same way on PuLP 3 and PuLP 4."""

import contextlib
import re
import subprocess
import time
import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from importlib.metadata import version

import pulp

from solver.text import InputError, quoted
from verify.formulations.solving.options import set_option
from verify.formulations.solving.outcomes import Ending, ending_in_error, ending_of
from verify.formulations.solving.stand_in import StandIn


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


@dataclass(frozen=True)
class Solver:
    interface: pulp.LpSolver
    options: Sequence[str] = ()

    @property
    def title(self) -> str:
        """The name that people know it by."""
        known = (one.title for one in KNOWN.values() if self.interface.name in one.interfaces)
        return next(known, str(self.interface.name))

    def solve(self, problem: pulp.LpProblem) -> Ending:
        if self.interface.name != "GLPK_CMD":
            return self._solve(problem)
        stand_in = StandIn(problem)
        ending = self._solve(stand_in.problem)
        stand_in.give_back_the_values()
        return ending

    def _solve(self, problem: pulp.LpProblem) -> Ending:
        began = time.monotonic()
        try:
            returned = problem.solve(self.interface)
        except Exception as error:
            if type(error) is pulp.PulpError:  # The formulation never reached the solver.
                raise
            return ending_in_error(problem, error)
        return ending_of(problem, returned, self.options, time.monotonic() - began, self.title)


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
    said = f"the solver {name} is not installed"
    if known := KNOWN.get(name.lower()):
        said += f": {known.how_to_get}"
    raise InputError(said)


def others() -> list[str]:
    """The solvers here that have no short name."""
    known = {interface for solver in KNOWN.values() for interface in solver.interfaces}
    return [
        name for name in dict.fromkeys(pulp.listSolvers()) if name not in known and _working(name)
    ]


def version_of(chosen: Solver) -> str:
    """The solver's name and version, as far as it tells."""
    name = chosen.title
    solver = chosen.interface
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


@cache
def _interfaces(name: str) -> Sequence[str]:
    """PuLP's names for a solver. To list them it makes one of each, so it is asked only once."""
    pulps = {interface.lower(): interface for interface in pulp.listSolvers()}
    known = KNOWN.get(name.lower())
    wanted = known.interfaces if known else (name, f"{name}_CMD", f"{name}_PY")
    return [pulps[interface.lower()] for interface in wanted if interface.lower() in pulps]


def _working(interface: str) -> pulp.LpSolver | None:
    with contextlib.suppress(Exception):  # One whose library is absent may fail in any way.
        with warnings.catch_warnings(action="ignore"):  # PuLP 3 deprecates its own CBC.
            solver = pulp.getSolver(interface, msg=False)
        if solver.available():
            return solver
    return None
