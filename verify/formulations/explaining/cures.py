"""The solver's settings that explain a failure, and the option that would cure it."""

import contextlib
import re

from verify.formulations.algebra.region import Point
from verify.formulations.explaining import words
from verify.formulations.linear import LinearProgram

DUAL_TOLERANCE = 1e-7
"""The saving on each unit of a variable that HiGHS, CBC, GLPK and SCIP overlook by default."""

MIP_GAP = 1e-4
"""The share of the objective by which HiGHS may stop short by default, if there are integers."""

# What HiGHS takes for too large, by default.
_LARGEST_COEFFICIENT = 1e15
_INFINITE = 1e20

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
        return "which is inside its default MIP gap: try @highs+mip_rel_gap=0"
    if worse_by <= DUAL_TOLERANCE * moved and not re.search("dual|kkt", chosen):
        cure = "which is inside its dual tolerance: scale the objective up"
        if is_highs:
            cure += ", or try @highs+dual_feasibility_tolerance=1e-10"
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


def for_a_refusal(program: LinearProgram) -> str | None:
    """The number that is too large for HiGHS, if it has no answer and there is one."""
    if program.attempt.solver != "HiGHS":
        return None
    chosen = " ".join(program.attempt.options)
    for constraint in program.constraints:
        largest = max(map(abs, constraint.expression.terms.values()), default=0)
        if largest >= _LARGEST_COEFFICIENT and "large_matrix_value" not in chosen:
            return (
                f"HiGHS refuses {words.row(program, constraint)}, which has a coefficient of 10^15 "
                "or more: scale it down, or try @highs+large_matrix_value=1e30"
            )
    dearest = max(map(abs, program.objective.terms.values()), default=0)
    if dearest >= _INFINITE and "infinite_cost" not in chosen:
        return "HiGHS takes a cost of 10^20 or more for infinite: try @highs+infinite_cost=1e40"
    for constraint in program.constraints:
        if abs(constraint.expression.constant) >= _INFINITE and "infinite_bound" not in chosen:
            return (
                f"HiGHS takes the right-hand side of {words.row(program, constraint)}, which is "
                "10^20 or more, for infinite: try @highs+infinite_bound=1e40"
            )
    return None
