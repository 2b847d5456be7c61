"""The solver's settings that explain a failure, and the option that would cure it."""

import contextlib
import math
import re
from collections.abc import Iterator

from verify.formulations.algebra.region import Point
from verify.formulations.explaining import words
from verify.formulations.linear import Attempt, Constraint, LinearProgram, Number

DUAL_TOLERANCE = 1e-7
"""The saving on each unit of a variable that HiGHS, CBC, GLPK and SCIP overlook by default."""

MIP_GAP = 1e-4
"""The share of the objective by which HiGHS may stop short by default, if there are integers."""

# What HiGHS takes for too large or too small, by default.
_LARGEST_COEFFICIENT = 1e15
_SMALLEST_COEFFICIENT = 1e-9
_INFINITE = 1e20

_SMALLEST_THAT_CAN_BE_KEPT = 1e-12

_DEFAULTS = {
    r"mip_rel_gap": MIP_GAP,
    r"mip_abs_gap|mip_feasibility_tolerance|numerics/feastol": 1e-6,
    r"tol|dualT": DUAL_TOLERANCE,
    r"gap|ratio|allow|tmlim": 0.0,
}
"""How the solvers spell the options that let them stop short, with each one's default."""


def for_stopping_short(program: LinearProgram, found: Point, good: Point) -> str | None:
    """The setting that lets the solver stop at `found` when `good` is better, if one does."""
    attempt = program.attempt
    chosen = " ".join(attempt.options)
    is_highs = attempt.solver == "HiGHS"
    has_integers = any(variable.is_integer for variable in program.variables)
    worse_by = found.cost - good.cost
    moved = sum(abs(one - other) for one, other in zip(found.values, good.values, strict=True))
    is_within_gap = has_integers and worse_by <= MIP_GAP * abs(found.cost)
    if is_highs and is_within_gap and "mip_rel_gap" not in chosen:
        return f"which is inside its default MIP gap: {_try(attempt, 'mip_rel_gap=0')}"
    if worse_by <= DUAL_TOLERANCE * moved and not re.search("dual|kkt", chosen):
        cure = "which is inside its dual tolerance: scale the objective up"
        if is_highs:
            cure += f", or {_try(attempt, 'dual_feasibility_tolerance=1e-10')}"
        return cure
    for option in attempt.options:
        if _loosens(option):
            return f"which the option {option} may allow"
    return None


def _loosens(option: str) -> bool:
    """Whether an option, as NAME=VALUE, sets a tolerance or a gap above its default."""
    name, _, value = option.partition("=")
    for spelling, default in _DEFAULTS.items():
        if re.search(spelling, name, re.IGNORECASE):
            with contextlib.suppress(ValueError):
                return float(value) > default
    return False


def for_no_answer(program: LinearProgram) -> str | None:
    """The number that HiGHS refuses or changes, if it has no answer and there is one."""
    if program.attempt.solver != "HiGHS":
        return None
    cures = (*_too_large(program), *_too_small(program), *_infinite_bounds(program))
    return next(iter(cures), None)


def for_a_wrong_answer(program: LinearProgram) -> str | None:
    """The coefficient that HiGHS drops, so that it has solved another formulation."""
    if program.attempt.solver != "HiGHS":
        return None
    return next(_too_small(program), None)


def _too_large(program: LinearProgram) -> Iterator[str]:
    attempt = program.attempt
    for row in () if _has(attempt, "large_matrix_value") else program.constraints:
        if max(map(abs, row.expression.terms.values()), default=0) >= _LARGEST_COEFFICIENT:
            yield (
                f"HiGHS refuses {words.row(program, row)}, which has a coefficient of 10^15 or "
                f"more: scale it down, or {_try(attempt, 'large_matrix_value=1e30')}"
            )
            return
    dearest = max(map(abs, program.objective.terms.values()), default=0)
    if dearest >= _INFINITE and not _has(attempt, "infinite_cost"):
        cure = _try(attempt, "infinite_cost=1e40")
        yield f"HiGHS takes a cost of 10^20 or more for infinite: {cure}"


def _too_small(program: LinearProgram) -> Iterator[str]:
    attempt = program.attempt
    is_lowered = _has(attempt, "small_matrix_value")
    limit = _SMALLEST_THAT_CAN_BE_KEPT if is_lowered else _SMALLEST_COEFFICIENT
    row = min(program.constraints, key=_smallest_in, default=None)
    if row and (smallest := _smallest_in(row)) <= limit:
        said = (
            f"HiGHS drops the coefficient {words.figure(smallest)} from {words.row(program, row)}"
        )
        said += " as too small: scale that row up"
        if smallest > _SMALLEST_THAT_CAN_BE_KEPT:
            said += f", or {_try(attempt, 'small_matrix_value=1e-12')}"
        yield said


def _smallest_in(row: Constraint) -> Number:
    return min(map(abs, row.expression.terms.values()), default=math.inf)


def _infinite_bounds(program: LinearProgram) -> Iterator[str]:
    """A variable's bound that is taken for none matters only if the objective then has none."""
    attempt = program.attempt
    if _has(attempt, "infinite_bound"):
        return
    cure = f"which is 10^20 or more, for infinite: {_try(attempt, 'infinite_bound=1e40')}"
    for row in program.constraints:
        if abs(row.expression.constant) >= _INFINITE:
            yield f"HiGHS takes the right-hand side of {words.row(program, row)}, {cure}"
            return
    for name, low, high, _ in program.variables:
        is_refused = low >= _INFINITE or high <= -_INFINITE
        is_dropped = any(_INFINITE <= abs(bound) < math.inf for bound in (low, high))
        if is_refused or (is_dropped and attempt.status != "Infeasible"):
            yield f"HiGHS takes a bound on `{name}`, {cure}"
            return


def _has(attempt: Attempt, option: str) -> bool:
    return any(chosen.startswith(option) for chosen in attempt.options)


def _try(attempt: Attempt, option: str) -> str:
    """The options that were chosen stay, since each may have cured something else."""
    return f"try @{'+'.join(['highs', *attempt.options, option])}"
