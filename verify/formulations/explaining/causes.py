"""Whose fault a wrong answer is, where the formulation is not shown to be wrong.

Whatever is not shown in exact arithmetic is not claimed. docs/formulations.md has the rules.
"""

import math
from collections import Counter

from verify.formulations.algebra import smt
from verify.formulations.algebra.optimum import cheapest
from verify.formulations.algebra.region import Clash, Point, Unknown
from verify.formulations.explaining import cures, words
from verify.formulations.explaining.bug_report import bug_report
from verify.formulations.linear import Attempt, Cards, LinearProgram
from verify.formulations.ruling import rivals
from verify.formulations.ruling.inspection import Inspection
from verify.formulations.ruling.margins import CLEAR_MISS, has_all_digits
from verify.reviews import Cause, Diagnosis


def diagnose(inspection: Inspection, answer: Cards | None, *, is_right: bool) -> Diagnosis | None:
    """Why the solver's `answer` is not the best plan, or why it has none."""
    program = inspection.program
    attempt = program.attempt
    if confusion := _names_confused(program):
        return Diagnosis(None, confusion)
    if attempt.limit and answer is None:  # The model's result says so already.
        return None
    if attempt.limit:
        return Diagnosis(None, f"{attempt.solver} stopped at its {attempt.limit}")
    good = inspection.optimum
    if isinstance(good, Unknown):  # There are many optimal plans, so the proved one must serve.
        good = cheapest(inspection.with_cards(inspection.best))
    if not isinstance(good, Point):
        return None
    if answer is None:
        return _why_unsolved(inspection, is_right=is_right)
    has_one_optimum = is_right and inspection.case.fares is None
    if not has_one_optimum and _has_fractions(program):
        said = f"{attempt.solver}'s answer has fractions of cards, which were rounded"
        return Diagnosis(None, said)
    return _why_wrong(inspection, answer, good)


def _names_confused(program: LinearProgram) -> str | None:
    """CBC and GLPK are given a file, in which two variables of one name become one."""
    solver = program.attempt.solver
    if solver not in ("CBC", "GLPK"):
        return None
    for name, uses in Counter(variable.name for variable in program.variables).items():
        if uses > 1:
            return f"two variables are called `{name}`, which {solver} takes for one: rename them"
    return None


def _has_fractions(program: LinearProgram) -> bool:
    """Whether the solver's cards are so far from whole that our rounding could break a row."""
    amounts = program.cards_at(program.attempt.values or ()).values()
    return any(abs(amount - round(amount)) > CLEAR_MISS for amount in amounts)


def _why_wrong(inspection: Inspection, answer: Cards, good: Point) -> Diagnosis | None:
    """The solver's plan beside the optimal one, by the formulation's own rows and objective."""
    region = inspection.with_cards(answer)
    found = cheapest(region)
    if isinstance(found, Clash):
        return _breaks_a_row(inspection, smt.why_empty(region))
    if not isinstance(found, Point) or inspection.program.omission:
        return None
    if found.cost - good.cost > inspection.margins.cost_errors_between(found.values, good.values):
        return _stopped_short(inspection, found, good)
    if fault := _likely_fault(inspection, found, good):
        return Diagnosis(Cause.FORMULATION, fault)
    return Diagnosis(Cause.PRECISION, "as doubles, its costs cannot tell the two plans apart")


def _breaks_a_row(inspection: Inspection, clash: Clash) -> Diagnosis:
    program = inspection.program
    said = f"{program.attempt.solver}'s answer breaks {words.last_of(program, clash)}"
    if clash.by:
        said += f" by {words.figure(clash.by)}"
    return _solvers_bug(inspection, said)


def _stopped_short(inspection: Inspection, found: Point, good: Point) -> Diagnosis:
    program = inspection.program
    worse_by = words.figure(found.cost - good.cost)
    said = f"{program.attempt.solver} stopped at a plan that the objective itself rates"
    said += f" {worse_by} worse"
    if cure := cures.for_stopping_short(program, found, good):
        return Diagnosis(Cause.SOLVER, f"{said}, {cure}")
    return _solvers_bug(inspection, said)


def _likely_fault(inspection: Inspection, found: Point, good: Point) -> str | None:
    """A fault that explains the solver's answer, though it is too little to rule `wrong` on.

    Either the answer was set beside only one of many optimal plans; or the objective prefers it
    by little, and there is no sign that the costs have lost digits.
    """
    is_one_of_many = isinstance(inspection.optimum, Unknown)
    if is_one_of_many and (fault := rivals.fault_of(inspection, found, good)):
        return fault
    margins = inspection.margins
    cards = inspection.program.cards_at(found.values)
    pairs = cards.keys() | inspection.best.keys()
    moved = sum(abs(cards.get(pair, 0) - inspection.best.get(pair, 0)) for pair in pairs)
    hidden = margins.fare_errors(moved) + inspection.if_widened(margins.money_by_widening)
    extra = inspection.extra_of(cards)
    is_preferred = found.cost + margins.blur_between(found.values, good.values, extra) < good.cost
    if extra > hidden and is_preferred and has_all_digits(inspection.program.objective):
        return rivals.preference(inspection, cards, strictly=True)
    return None


def _why_unsolved(inspection: Inspection, *, is_right: bool) -> Diagnosis | None:
    program = inspection.program
    attempt = program.attempt
    if refusal := cures.for_a_refusal(program):
        return Diagnosis(Cause.SOLVER, refusal)
    if program.omission or not attempt.status:
        return None
    exactly = inspection.with_cards_exactly(inspection.best)
    if isinstance(cheapest(exactly), Clash):
        if not isinstance(cheapest(inspection.with_cards(inspection.best)), Point):
            return None  # It is another optimal plan that fits.
        row = words.last_of(program, smt.why_empty(exactly))
        return Diagnosis(Cause.PRECISION, f"as doubles, {row} just misses the optimal plan")
    said = f"{_what_it_says(attempt)}, but the optimal plan meets every constraint"
    if attempt.status != "Unbounded":
        return _solvers_bug(inspection, said)
    if is_right or _is_plainly_bounded(program):
        return _solvers_bug(inspection, f"{said}, and they bound the objective")
    return None


def _what_it_says(attempt: Attempt) -> str:
    if attempt.status in ("Infeasible", "Unbounded"):
        return f"{attempt.solver} calls it {attempt.status.lower()}"
    return f"{attempt.solver} gives up on it"


def _is_plainly_bounded(program: LinearProgram) -> bool:
    """Whether each variable has a bound on the side that the objective draws it to."""
    for place, cost in program.cost.terms.items():
        variable = program.variables[place]
        if cost > 0 and variable.low == -math.inf:
            return False
        if cost < 0 and variable.high == math.inf:
            return False
    return True


def _solvers_bug(inspection: Inspection, said: str) -> Diagnosis:
    """The solver's fault, with the files that its authors would need."""
    better = cheapest(inspection.with_cards_exactly(inspection.best))
    values = better.values if isinstance(better, Point) else None
    return Diagnosis(Cause.SOLVER, said, bug_report(inspection.program, values, said))
