"""Whose fault a wrong answer is, where the formulation is not shown to be wrong.

Whatever is not shown in exact arithmetic is not claimed. docs/formulations.md has the rules.
"""

import math
import re
from collections import Counter
from collections.abc import Mapping

from solver.problem import Pair
from verify.formulations import words
from verify.formulations.bug_report import bug_report
from verify.formulations.exact import Inspection
from verify.formulations.linear import LinearProgram, Number
from verify.formulations.questions import Clash, Point
from verify.judge import Cause, Diagnosis

_NEARLY_WHOLE = 1e-3  # Further off than this, our rounding could be what breaks a row.
_MIP_GAP, _LARGEST_COEFFICIENT, _LARGEST_COST = 1e-4, 1e15, 1e20  # HiGHS's defaults.
_DUAL_TOLERANCE = 1e-7
_LOOSENS = r"(?i).*(gap|ratio|allow|tol|dualT|tmlim).*=(?!0*\.?0*$).*"


def diagnose(
    inspection: Inspection, answer: Mapping[Pair, int] | None, *, is_right: bool
) -> Diagnosis | None:
    """Why the solver's `answer` is not the best plan, or why it has none."""
    program, attempt = inspection.program, inspection.program.attempt
    names = Counter(variable.name for variable in program.variables)
    if attempt.solver in ("CBC", "GLPK") and (twice := [n for n in names if names[n] > 1]):
        said = f"two variables are called `{twice[0]}`, which {attempt.solver} takes for one"
        return Diagnosis(None, f"{said}: rename them")
    if attempt.limit:  # With no answer, that has been said already.
        said = f"{attempt.solver} stopped at its {attempt.limit}"
        return None if answer is None else Diagnosis(None, said)
    good = inspection.optimum or inspection.with_cards(inspection.best).best()
    if not isinstance(good, Point) or good.cost == -math.inf:
        return None
    if answer is None:
        return _why_unsolved(inspection, is_right=is_right)
    amounts = [x.at(attempt.values or ()) for x in program.cards.values()]
    has_one_optimum = is_right and inspection.case.fares is None
    if not has_one_optimum and any(abs(one - round(one)) > _NEARLY_WHOLE for one in amounts):
        said = f"{attempt.solver}'s answer has fractions of cards, which were rounded"
        return Diagnosis(None, said)
    return _weigh(inspection, answer, good)


def _weigh(inspection: Inspection, answer: Mapping[Pair, int], good: Point) -> Diagnosis | None:
    """The solver's plan beside the optimal one, by the formulation's own rows and objective."""
    program, question = inspection.program, inspection.with_cards(answer)
    found, solver = question.best(), program.attempt.solver
    if isinstance(found, Clash):
        clash = question.why_not()
        what = words.name_of(program, clash.sources[-1]) if clash.sources else "the constraints"
        by = f" by {words.figure(clash.by)}" if clash.by else ""
        return _solvers_fault(inspection, f"{solver}'s answer breaks {what}{by}")
    if found is None or not program.is_whole:
        return None
    if (worse := found.cost - good.cost) > 0:
        rates = f"the objective itself rates {words.figure(worse)} worse"
        said = f"{solver} stopped at a plan that {rates}"
        moved = sum(abs(a - b) for a, b in zip(found.values, good.values, strict=True))
        if cure := _tolerance_behind(program, worse, abs(found.cost), moved):
            return Diagnosis(Cause.SOLVER, f"{said}, {cure}")
        return _solvers_fault(inspection, said)
    # On a large case with many optimal plans, only the proved one could be set beside it.
    said = inspection.fault_of(found, good) if inspection.optimum is None else ""
    if said := said or inspection.likely_fault_of(found, good):
        return Diagnosis(Cause.FORMULATION, said)
    return Diagnosis(Cause.PRECISION, "as doubles, its costs cannot tell the two plans apart")


def _tolerance_behind(program: LinearProgram, worse: Number, size: Number, moved: Number) -> str:
    """The setting that lets the solver stop this far short, if one does."""
    attempt, chosen = program.attempt, " ".join(program.attempt.options)
    is_highs, is_mixed = attempt.solver == "HiGHS", any(v.is_integer for v in program.variables)
    if is_highs and is_mixed and worse <= _MIP_GAP * size and "mip_rel_gap" not in chosen:
        return "which is inside its default MIP gap: try @highs+mip_rel_gap=0"
    if worse <= _DUAL_TOLERANCE * moved and "dual" not in chosen:
        option = ", or try @highs+dual_feasibility_tolerance=1e-10" if is_highs else ""
        return f"which is inside its dual tolerance: scale the objective up{option}"
    loose = [option for option in attempt.options if re.fullmatch(_LOOSENS, option)]
    return f"which the option {loose[0]} may allow" if loose else ""


def _why_unsolved(inspection: Inspection, *, is_right: bool) -> Diagnosis | None:
    program, attempt = inspection.program, inspection.program.attempt
    if attempt.solver == "HiGHS" and (refusal := _too_large_for_highs(program)):
        return Diagnosis(Cause.SOLVER, refusal)
    if not (attempt.status and program.is_whole):
        return None
    exactly = inspection.with_cards(inspection.best, widened=False)
    if isinstance(exactly.ask(), Clash):
        if not isinstance(inspection.with_cards(inspection.best).ask(), Point):
            return None  # It is another optimal plan that fits.
        what = [words.name_of(program, one) for one in exactly.why_not().sources] or ["a row"]
        return Diagnosis(Cause.PRECISION, f"as doubles, {what[-1]} just misses the optimal plan")
    meets = "the optimal plan meets every constraint"
    if attempt.status == "Unbounded":
        if not (is_right or _is_plainly_bounded(program)):
            return None
        meets += ", and they bound the objective"
    is_a_claim = attempt.status in ("Infeasible", "Unbounded")
    said = f"calls it {attempt.status.lower()}" if is_a_claim else "gives up on it"
    return _solvers_fault(inspection, f"{attempt.solver} {said}, but {meets}")


def _too_large_for_highs(program: LinearProgram) -> str:
    chosen = " ".join(program.attempt.options)
    for constraint in () if "large_matrix_value" in chosen else program.constraints:
        if max(map(abs, constraint.expression.terms.values()), default=0) >= _LARGEST_COEFFICIENT:
            return (
                f"HiGHS refuses {words.row(program, constraint)}, which has a coefficient of 10^15 "
                "or more: scale it down, or try @highs+large_matrix_value=1e30"
            )
    largest = max(map(abs, program.objective.terms.values()), default=0)
    if largest >= _LARGEST_COST and "infinite_cost" not in chosen:
        return "HiGHS takes a cost of 10^20 or more for infinite: try @highs+infinite_cost=1e40"
    return ""


def _is_plainly_bounded(program: LinearProgram) -> bool:
    costs = ((program.sign * a, program.variables[at]) for at, a in program.objective.terms.items())
    return all(math.isfinite(v.low if cost > 0 else v.high) for cost, v in costs)


def _solvers_fault(inspection: Inspection, said: str) -> Diagnosis:
    better = inspection.with_cards(inspection.best, widened=False).best()
    values = better.values if isinstance(better, Point) else None
    return Diagnosis(Cause.SOLVER, said, bug_report(inspection.program, values, said))
