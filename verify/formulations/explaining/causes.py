"""Whose fault a wrong answer is, where the formulation is not shown to be wrong.

A cause is about the costs that the solver was given, and not the fares that they stand for.
Whatever is not shown in exact arithmetic is not claimed. docs/formulations.md has the rules.
"""

import math
from collections import Counter
from dataclasses import replace

from verify.formulations.algebra import smt
from verify.formulations.algebra.optimum import cheapest
from verify.formulations.algebra.region import Clash, ExactRow, Point, Unknown, region_of
from verify.formulations.explaining import cures, faults, words
from verify.formulations.explaining.bug_report import bug_report
from verify.formulations.explaining.cut_short import number_cut_short
from verify.formulations.linear import Attempt, Cards, Constraint, LinearProgram, Number
from verify.formulations.reading.digits import DOUBLES
from verify.formulations.reading.meant import read
from verify.formulations.ruling import intervals
from verify.formulations.ruling.excuses import CLEAR_MISS, Excuses
from verify.formulations.ruling.inspection import Inspection
from verify.formulations.ruling.lost_digits import GivenCosts, has_all_digits
from verify.formulations.ruling.rivals import as_rival
from verify.judge.review_data import Cause, Diagnosis

_COSTS_TIE = Diagnosis(Cause.PRECISION, "as doubles, its costs cannot tell the two plans apart")


def diagnose(inspection: Inspection, answer: Cards | None, *, is_right: bool) -> Diagnosis | None:
    """Why the solver's `answer` is not the best plan, or why it has none."""
    found = _diagnose(inspection, answer, is_right=is_right)
    if found and found.cause in (Cause.PRECISION, Cause.FORMULATION):
        return replace(
            found, words=number_cut_short(inspection.program, inspection.case) or found.words
        )
    return found


def _diagnose(inspection: Inspection, answer: Cards | None, *, is_right: bool) -> Diagnosis | None:
    program = inspection.program
    attempt = program.attempt
    if confusion := program.spoilt or _names_confused(program):
        return Diagnosis(None, confusion)
    if attempt.limit and answer is None:  # The model's result says so already.
        return None
    if attempt.limit:
        return Diagnosis(None, f"{attempt.solver} stopped at its {attempt.limit}")
    if answer is None:
        return _why_unsolved(inspection, is_right=is_right)
    has_one_optimum = is_right and inspection.case.fares is None
    if not has_one_optimum and _has_fractions(program):
        said = f"{attempt.solver}'s answer has fractions of cards, which were rounded"
        return Diagnosis(None, said)
    return _why_wrong(_with_given_costs(inspection), answer, is_right=is_right)


def _with_given_costs(inspection: Inspection) -> Inspection:
    if not inspection.reading.has_read_fares:
        return inspection
    program = inspection.program
    return Inspection(program, read(program, case=None), inspection.proof)


def _good_point(inspection: Inspection) -> Point | None:
    """The best point whose cards are an optimal plan, if one fits."""
    good = inspection.optimum
    if isinstance(good, Unknown):  # There are many optimal plans, so the proved one must serve.
        good = cheapest(inspection.region.with_cards(inspection.best))
    if isinstance(good, Point):
        return good
    return None


def _names_confused(program: LinearProgram) -> str | None:
    """CBC is given a file, in which two variables of one name become one."""
    solver = program.attempt.solver
    if solver != "CBC":
        return None
    for name, uses in Counter(variable.name for variable in program.variables).items():
        if uses > 1:
            return f"two variables are called `{name}`, which {solver} takes for one: rename them"
    return None


def _has_fractions(program: LinearProgram) -> bool:
    """Whether the solver's cards are so far from whole that our rounding could break a row."""
    amounts = program.cards_at(program.attempt.values or ()).values()
    return any(abs(amount - round(amount)) > CLEAR_MISS for amount in amounts)


def _why_wrong(inspection: Inspection, answer: Cards, *, is_right: bool) -> Diagnosis | None:
    """The solver's plan beside the optimal one, by the formulation's own rows and objective."""
    good = _good_point(inspection)
    if good is None:
        return None
    found = cheapest(inspection.region.with_cards(answer))
    if isinstance(found, Clash):
        return _breaks_a_row(inspection, answer)
    if not isinstance(found, Point) or inspection.program.omission:
        return None
    worse_by = inspection.reading.in_money(found.cost - good.cost)
    if worse_by > GivenCosts(inspection).errors_between(found.values, good.values):
        return _stopped_short(inspection, found, good)
    if not is_right and (fault := _likely_fault(inspection, found, good)):
        return Diagnosis(Cause.FORMULATION, fault)
    return _COSTS_TIE


def _breaks_a_row(inspection: Inspection, answer: Cards) -> Diagnosis | None:
    """The solver is not blamed for a row that its answer may miss only by rounding."""
    if inspection.reading.marked_rows and intervals.may_fit(inspection, answer):
        return None
    program = inspection.program
    clash = faults.what_cuts_off(inspection, answer)
    said = f"{program.attempt.solver}'s answer breaks {words.last_of(program, clash)}"
    if by := _as_given(program, answer, clash):
        said += f" by {words.figure(by)}"
    return _solvers_bug(inspection, said)


def _as_given(program: LinearProgram, answer: Cards, clash: Clash) -> Number:
    """How far an answer is from meeting the one row that it breaks, at the scale that it had."""
    match clash.sources:
        case [Constraint() as row] if clash.by:
            alone = replace(region_of(program), rows=[ExactRow(row.expression, row.sense)])
            return (alone.with_cards(answer).plain_clash() or clash).by
    return clash.by


def _stopped_short(inspection: Inspection, found: Point, good: Point) -> Diagnosis:
    program = inspection.program
    found, good = (Point(one.values, program.cost.at(one.values)) for one in (found, good))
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
    rival = as_rival(inspection, found, good)
    if rival is None:
        return None
    excuses = Excuses(inspection)
    if isinstance(inspection.optimum, Unknown) and not excuses.cover(rival):
        return faults.in_words(inspection, rival)
    pairs = rival.cards.keys() | inspection.best.keys()
    moved = sum(abs(rival.cards.get(pair, 0) - inspection.best.get(pair, 0)) for pair in pairs)
    hidden = DOUBLES.share_of_a_cost * excuses.costs.dearest_fare * moved + excuses.money_in_rows
    extra = inspection.extra_of(rival.cards)
    advantage = inspection.reading.in_money(good.cost - found.cost)
    is_preferred = advantage > excuses.costs.blur_between(found.values, good.values, extra)
    if extra > hidden and is_preferred and has_all_digits(inspection.program.objective):
        return faults.preference(inspection, rival.cards, strictly=True)
    return None


def _why_unsolved(inspection: Inspection, *, is_right: bool) -> Diagnosis | None:
    program = inspection.program
    attempt = program.attempt
    is_cut_off_by_rounding = isinstance(inspection.optimum, Clash) and not program.omission
    if not (is_cut_off_by_rounding or _good_point(inspection)):
        return None
    if refusal := cures.for_no_answer(program):
        return Diagnosis(Cause.SOLVER, refusal)
    if program.omission or not attempt.status:
        return None
    as_given = region_of(program).with_cards(inspection.best)
    if isinstance(cheapest(as_given), Clash):
        if not (is_cut_off_by_rounding or intervals.may_fit(inspection, inspection.best)):
            return None  # It is another optimal plan that fits.
        row = words.last_of(program, smt.why_empty(as_given))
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
    """The solver's fault: by a setting of its own, or else with the files for its authors."""
    if cure := cures.for_a_wrong_answer(inspection.program):
        return Diagnosis(Cause.SOLVER, f"{said}; {cure}")
    better = cheapest(region_of(inspection.program).with_cards(inspection.best))
    values = better.values if isinstance(better, Point) else None
    return Diagnosis(Cause.SOLVER, said, bug_report(inspection.program, values, said))
