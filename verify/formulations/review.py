"""All that is learnt of a returned formulation: its ruling, its objective, and any cause."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

from verify.formulations.algebra.region import Point
from verify.formulations.explaining import faults
from verify.formulations.explaining.causes import diagnose
from verify.formulations.explaining.clues import clue_in_the_costs
from verify.formulations.explaining.objective import (
    Worth,
    claim_holds,
    false_claim,
    worth_of_the_objective,
)
from verify.formulations.linear import Cards, LinearProgram, Values
from verify.formulations.reading.meant import read
from verify.formulations.request import Request
from verify.formulations.ruling.inspection import Inspection
from verify.formulations.ruling.outcomes import Right, Ruled, Wrong
from verify.formulations.ruling.rule import rule
from verify.reviews import Cause, Diagnosis, Learnt, Review, Undecided, Why

_NOT_YET = Undecided(Why.TIME, "it was stopped")


def review(program: LinearProgram, request: Request, keep: Callable[[Learnt], object]) -> Learnt:
    """Check a formulation on a proved case.

    Before each step that may be slow, `keep` is given what has been learnt so far. So if the check
    is stopped, a cause does not wait for the ruling, nor the ruling for a cause.
    """
    inspection = Inspection(program, read(program, request.proof.case), request.proof)
    reviewer = _Reviewer(inspection, request)

    def before_z3() -> None:
        if request.formulation_only:
            keep(Learnt(reviewer.review(_NOT_YET)))
        else:
            keep(reviewer.learnt(_NOT_YET))

    ruled = rule(inspection, reviewer.answer, before_z3)
    if not (request.has_best_plan or isinstance(ruled, Wrong)):
        keep(Learnt(reviewer.review(ruled)))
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
        if isinstance(ruled, Wrong):
            return Learnt(self.review(ruled), self._conviction(ruled))
        return Learnt(self.review(ruled), self._cause(is_right=isinstance(ruled, Right)))

    def review(self, ruled: Ruled) -> Review:
        solver = self.inspection.program.attempt.solver
        worth = self._worth
        review = Review("right", solver, worth.meaning, worth.remark, false_claim=self._false_claim)
        if isinstance(ruled, Wrong):
            return replace(review, ruling="wrong")
        if isinstance(ruled, Undecided):
            return replace(review, ruling="undecided", undecided=ruled)
        return review

    @cached_property
    def _worth(self) -> Worth:
        values = self._at_an_optimal_plan()
        if values is None:
            return Worth()
        return worth_of_the_objective(self.inspection, values)

    @cached_property
    def _false_claim(self) -> str:
        values = self._at_an_optimal_plan()
        if values is None or self.inspection.program.omission:
            return ""
        return false_claim(self.inspection, values)

    def _conviction(self, fault: Wrong) -> Diagnosis:
        shown = faults.in_words(self.inspection, fault)
        clue = clue_in_the_costs(self.inspection)
        said = [shown, clue, *self.inspection.program.conventions]
        return Diagnosis(Cause.FORMULATION, "; ".join(filter(None, said)))

    def _cause(self, *, is_right: bool) -> Diagnosis | None:
        if not self.request.has_best_plan:
            return diagnose(self.inspection, self.answer, is_right=is_right)
        values = self._at_an_optimal_plan()
        if self.request.has_false_claim and values and claim_holds(self.inspection, values):
            return Diagnosis(Cause.PRECISION, "its plan is optimal, and doubles round its claim")
        return None

    def _at_an_optimal_plan(self) -> Values | None:
        """The values at which to read the objective: those of the best optimal plan, if known."""
        inspection = self.inspection
        if not inspection.program.omission and isinstance(inspection.optimum, Point):
            return inspection.optimum.values
        if self.request.has_best_plan:
            return inspection.solvers_values
        return None
