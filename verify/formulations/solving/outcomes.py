"""How a solve ended, read the same way from PuLP 3 and PuLP 4."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import pulp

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

_SECONDS = r"\d*\.?\d+(?:[eE][-+]?\d+)?"
_NEARLY = 0.5  # A solver may stop early, as it counts the time of every thread.

_CONCLUSIONS = ("Optimal", "Infeasible", "Unbounded")
"""The statuses of a solver that has finished its work."""


@dataclass(frozen=True)
class Ending:
    status: str
    """In PuLP's words."""
    limit: str = ""
    """The limit that the solver stopped at, such as 'time limit', if it stopped at one."""
    error: str = ""


@dataclass(frozen=True)
class _Said:
    """What PuLP says of a solve."""

    status: str
    is_cut_short: bool


def ending_of(
    problem: pulp.LpProblem, returned: Any, options: Sequence[str], seconds: float, solver: str = ""
) -> Ending:
    """From what `problem.solve` returned after so many `seconds`, with these `options`."""
    is_a_code = isinstance(returned, int)
    said = _in_pulp_3(problem, returned) if is_a_code else _in_pulp_4(returned, solver)
    own_status = _own_status(problem)
    limit = _limit_in(own_status) or _limit_in(said.status)
    is_unfinished = said.is_cut_short or said.status not in _CONCLUSIONS
    if is_unfinished and not (limit or own_status):
        reached = (_limit_reached(option, seconds, said.is_cut_short) for option in options)
        limit = next(filter(None, reached), "")
    if said.is_cut_short and not limit:
        limit = "limit"
    return Ending(said.status, limit)


def ending_in_error(problem: pulp.LpProblem, error: Exception) -> Ending:
    cause = str(error)
    limit = _limit_in(_own_status(problem))
    if isinstance(error, KeyError | TypeError) and not limit:  # No solver raises these.
        return Ending("", error=f"PuLP failed: {type(error).__name__}: {cause}")
    if isinstance(error, IndexError):  # PuLP 3 goes on when HiGHS refuses one, then misses it.
        cause = "it refused a row or a bound"
    return Ending("Error", limit, f"the solver failed: {cause}")


def _in_pulp_3(problem: pulp.LpProblem, code: int) -> _Said:
    """It calls a stop at a limit 'Optimal', and has the truth in `sol_status`."""
    has_only_a_solution = problem.sol_status == pulp.LpSolutionIntegerFeasible
    return _Said(pulp.LpStatus[code], is_cut_short=has_only_a_solution)


def _in_pulp_4(statistics: Any, solver: str) -> _Said:
    """'Stopped' may come with a plan. GLPK does not say why it stopped, and PuLP 3 hides that."""
    status = statistics.status.name
    if status == "Stopped" and solver == "GLPK":
        return _Said("Optimal", is_cut_short=False)
    return _Said(status, is_cut_short=status == "Stopped" or status.endswith("Limit"))


def _own_status(problem: pulp.LpProblem) -> str:
    """The status in the solver's own words, if it runs in this process as HiGHS and SCIP do."""
    model: Any = getattr(problem, "solverModel", None)
    if hasattr(model, "getModelStatus"):
        return str(model.modelStatusToString(model.getModelStatus()))
    if hasattr(model, "getStatus"):
        return str(model.getStatus())
    return ""


def _limit_reached(option: str, seconds: float, has_a_solution: bool) -> str:
    """The limit that an option sets, if a solver that gives no reason can have stopped at it."""
    name, _, value = option.partition("=")
    limit = _limit_in(name)
    if limit == "time limit":
        return limit if re.fullmatch(_SECONDS, value) and seconds >= _NEARLY * float(value) else ""
    if limit in ("iteration limit", "node limit") or has_a_solution:
        return limit
    return ""


def _limit_in(said: str) -> str:
    for name, spelling in _LIMITS.items():
        if re.search(spelling, said, re.IGNORECASE):
            return f"{name} limit"
    return ""
