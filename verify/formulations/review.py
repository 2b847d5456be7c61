"""All that is learnt of a returned formulation: its ruling, its objective, and any cause."""

from collections.abc import Sequence
from dataclasses import replace

from solver.problem import Case
from verify.formulations import words
from verify.formulations.causes import diagnose
from verify.formulations.exact import Inspection
from verify.formulations.linear import LinearProgram, Number, exact
from verify.formulations.questions import Point
from verify.judge import CaseReport, Cause, Diagnosis, Meaning, Result, Review

_SOLVERS_NOISE = 1e-6


def has_the_best_plan(result: Result, report: CaseReport) -> bool:
    return result.feasible and result.loss == report.loss


def reviewed(program: LinearProgram, result: Result, report: CaseReport) -> Result:
    """A model's result on a proved case, with what the exact check makes of its formulation."""
    proof = next(one for one in report.evidence().values() if one.proves)
    assert proof.prices
    loss, attempt = proof.loss or 0, program.attempt
    inspection = Inspection(program, report.case, proof.plan, proof.prices)
    is_optimal, answer = has_the_best_plan(result, report), None
    values = attempt.values and [exact(_snapped(value)) for value in attempt.values]
    if values is not None and not is_optimal:
        answer = {pair: round(cards) for pair, cards in program.cards_at(values).items()}
    ruling, fault = inspection.rule(answer)
    if program.is_whole and isinstance(inspection.optimum, Point):
        values = inspection.optimum.values
    elif not is_optimal:
        values = None
    meaning, remark = (None, "") if values is None else _meaning(inspection, values, loss)
    diagnosis: Diagnosis | None = None
    if ruling == "wrong":
        diagnosis = Diagnosis(Cause.FORMULATION, fault)
    elif not is_optimal:
        diagnosis = diagnose(inspection, answer, is_right=ruling == "right")
    elif result.fault and values is not None and _claim_holds(inspection, values, loss):
        diagnosis = Diagnosis(Cause.PRECISION, "its plan is optimal, and doubles round its claim")
    review = Review(ruling, attempt.solver, meaning, remark)
    return replace(result, diagnosis=diagnosis, review=review)


def _snapped(value: float) -> float:
    return round(value) if abs(value - round(value)) < _SOLVERS_NOISE else value


def _meaning(inspection: Inspection, values: Sequence[Number], loss: int) -> tuple[Meaning, str]:
    """What the objective is, at an optimal plan; and if it is not the loss, the figures."""
    program, case = inspection.program, inspection.case
    value, revenue = program.objective.at(values), case.honest - loss
    if revenue and program.is_whole and not program.objective.terms:
        return "other", words.no_objective(program)
    figures: dict[Meaning, int] = {"revenue": revenue, "loss": loss}
    nearest = min(figures, key=lambda name: abs(abs(value) - abs(figures[name])))
    if abs(abs(value) - abs(figures[nearest])) <= inspection.doubt(program.objective, values):
        return nearest, ""
    said = f"it is {words.figure(value)}, where the loss is {loss} and the revenue {revenue}"
    return "other", said + _first_odd_cost(program, case)


def _first_odd_cost(program: LinearProgram, case: Case) -> str:
    """The first pair whose cost is not its fare, if every cost is on some pair's own variable."""
    own = {p: min(x.terms) for p, x in program.cards.items() if list(x.terms.values()) == [1]}
    if program.objective.terms.keys() <= set(own.values()):
        for pair in sorted(p for p in own if p[0] in case.entries and p[0] <= p[1] in case.exits):
            cost, fare = program.objective.terms.get(own[pair], 0), case.fare(*pair)
            if abs(abs(cost) - abs(fare)) > abs(fare) / 2**40:
                return f"; {words.arrow(pair)} costs {words.figure(cost)}, and its fare is {fare}"
    return ""


def _claim_holds(inspection: Inspection, values: Sequence[Number], loss: int) -> bool:
    """Whether the claim is the loss at an optimal plan, as nearly as its numbers allow."""
    claim = inspection.program.claim
    if claim is None:
        return False
    is_exact = not (claim.is_rounded or inspection.is_widened)
    allowed = 0 if is_exact else inspection.doubt(claim, values)
    return bool(abs(claim.at(values) - loss) <= allowed)
