"""All that is learnt of a returned formulation: its ruling, its objective, and any cause."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from verify.formulations.algebra.region import Point
from verify.formulations.explaining.causes import diagnose
from verify.formulations.explaining.clues import clue_in_the_costs
from verify.formulations.explaining.objective import Reading, claim_holds, read_objective
from verify.formulations.linear import Cards, LinearProgram, Number
from verify.formulations.request import Request
from verify.formulations.ruling.exact import Right, Ruled, Wrong, rule
from verify.formulations.ruling.inspection import Inspection
from verify.reviews import Cause, Diagnosis, Learnt, Review, Undecided, Why

_NOT_YET = Undecided(Why.TIME, "it was stopped")


def review(program: LinearProgram, request: Request, keep: Callable[[Learnt], object]) -> Learnt:
    """Check a formulation on a proved case.

    Before each step that may be slow, `keep` is given what has been learnt so far. So if the check
    is stopped, a cause does not wait for the ruling, nor the ruling for a cause.
    """
    reviewer = _Reviewer(Inspection(program, request.proof), request)
    ruled = rule(reviewer.inspection, reviewer.answer, lambda: keep(reviewer.learnt(_NOT_YET)))
    if not request.has_best_plan:
        keep(Learnt(reviewer.review(ruled), reviewer.conviction(ruled)))
    return reviewer.learnt(ruled)


@dataclass
class _Reviewer:
    inspection: Inspection
    request: Request

    @cached_property
    def answer(self) -> Cards | None:
        """The solver's answer in whole cards, if it has one and that is not an optimal plan."""
        values = self.inspection.solvers_values
        if values is None or self.request.has_best_plan:
            return None
        amounts = self.inspection.program.cards_at(values)
        return {pair: round(amount) for pair, amount in amounts.items()}

    def learnt(self, ruled: Ruled) -> Learnt:
        return Learnt(self.review(ruled), self.conviction(ruled) or self._cause(ruled))

    def review(self, ruled: Ruled) -> Review:
        reading = Reading()
        if (values := self._at_an_optimal_plan()) is not None:
            reading = read_objective(self.inspection, values)
        solver = self.inspection.program.attempt.solver
        review = Review("right", solver, reading.meaning, reading.remark)
        match ruled:
            case Wrong():
                return replace(review, ruling="wrong")
            case Undecided():
                return replace(review, ruling="undecided", undecided=ruled)
        return review

    def conviction(self, ruled: Ruled) -> Diagnosis | None:
        if isinstance(ruled, Wrong):
            clue = clue_in_the_costs(self.inspection)
            said = [ruled.fault, clue, *self.inspection.program.conventions]
            return Diagnosis(Cause.FORMULATION, "; ".join(filter(None, said)))
        return None

    def _cause(self, ruled: Ruled) -> Diagnosis | None:
        if not self.request.has_best_plan:
            return diagnose(self.inspection, self.answer, is_right=isinstance(ruled, Right))
        values = self._at_an_optimal_plan()
        if self.request.has_false_claim and values and claim_holds(self.inspection, values):
            return Diagnosis(Cause.PRECISION, "its plan is optimal, and doubles round its claim")
        return None

    def _at_an_optimal_plan(self) -> Sequence[Number] | None:
        """The values at which to read the objective: those of the best optimal plan, if known."""
        inspection = self.inspection
        is_settled = inspection.program.omission or inspection.solvers_face
        if not is_settled and isinstance(inspection.optimum, Point):
            return inspection.optimum.values
        if self.request.has_best_plan:
            return inspection.solvers_values
        return None
