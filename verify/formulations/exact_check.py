"""All that is learnt of a returned formulation: its ruling, its objective, and any cause."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

from verify.formulations.algebra import smt
from verify.formulations.algebra.region import Point
from verify.formulations.explaining import faults
from verify.formulations.explaining.causes import diagnose
from verify.formulations.explaining.clues import clue_in_the_costs, dropped_sense
from verify.formulations.explaining.cut_short import number_cut_short
from verify.formulations.explaining.objective import Objective, objective_at
from verify.formulations.explaining.penalties import WeakPenalty
from verify.formulations.linear import Cards, LinearProgram, Values
from verify.formulations.reading.meant import read
from verify.formulations.request import Request
from verify.formulations.ruling.claims import claims_hold, false_claim
from verify.formulations.ruling.inspection import Inspection
from verify.formulations.ruling.outcomes import Blind, Right, Ruled, Wrong, ruling_of
from verify.formulations.ruling.rule import rule
from verify.judge.review_data import Cause, Diagnosis, Learnt, Review, Size, Undecided, Why

_TOO_SLOW = Undecided(Why.TIME, "z3 was not asked, as it had been too slow on a smaller map")
_CURE_FOR_BLINDNESS = (
    "rounding may be why, but that is too much to pass over: let each card cost just its fare, "
    "with no cap, large constant or penalty, and say the rest in rows of whole numbers"
)
_UNEXPLAINED = Diagnosis(
    Cause.FORMULATION, "it is wrong, but the check was stopped before it said how"
)


@dataclass
class _Hurried(Exception):
    """Ends a ruling before its slow step."""

    so_far: Blind | Undecided


def review(program: LinearProgram, request: Request, keep: Callable[[Learnt], object]) -> Learnt:
    """Check a formulation on a proved case.

    Before each step that may be slow, `keep` is given what has been learnt so far. So if the check
    is stopped, a cause does not wait for the ruling, nor the ruling for a cause.
    """
    with smt.more_work(request.work):
        return _review(program, request, keep)


def _review(program: LinearProgram, request: Request, keep: Callable[[Learnt], object]) -> Learnt:
    inspection = Inspection(program, read(program, request.proof.case), request.proof)
    reviewer = _Reviewer(inspection, request)

    def before_z3(so_far: Blind | Undecided) -> None:
        if request.is_hurried:
            raise _Hurried(so_far if isinstance(so_far, Blind) else _TOO_SLOW)
        if request.formulation_only:
            keep(Learnt(reviewer.review(so_far)))
        else:
            keep(reviewer.learnt(so_far))

    try:
        ruled = rule(inspection, reviewer.answer, before_z3)
    except _Hurried as hurried:
        ruled = hurried.so_far
    if isinstance(ruled, Wrong):
        return reviewer.convict(ruled, keep)
    if not request.has_best_plan:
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

    def learnt(self, ruled: Right | Blind | Undecided) -> Learnt:
        return Learnt(self.review(ruled), self._cause(is_right=isinstance(ruled, Right)))

    def convict(self, fault: Wrong, keep: Callable[[Learnt], object]) -> Learnt:
        """The ruling is kept before its words, and those before the size of any penalty."""
        review = self.review(fault)
        keep(Learnt(review, _UNEXPLAINED))
        learnt = Learnt(review, self._conviction(fault, penalty=None))
        keep(learnt)
        if penalty := faults.penalty_behind(self.inspection, fault):
            return Learnt(review, self._conviction(fault, penalty))
        return learnt

    def review(self, ruled: Ruled) -> Review:
        return Review(
            ruling_of(ruled),
            self.inspection.program.attempt.solver,
            self._objective.meaning,
            self._objective.remark,
            undecided=self._why_undecided(ruled),
            false_claim=self._false_claim,
            worth=self._objective.worth,
            size=self._size,
        )

    @cached_property
    def _size(self) -> Size | None:
        program = self.inspection.program
        if program.omission:
            return None
        nonzeros = sum(len(row.expression.terms) for row in program.constraints)
        return Size(len(program.variables), len(program.constraints), nonzeros)

    @cached_property
    def _objective(self) -> Objective:
        values = self._at_an_optimal_plan()
        if values is None:
            return Objective()
        return objective_at(self.inspection, values)

    @cached_property
    def _false_claim(self) -> str:
        claim = false_claim(self.inspection, self._at_an_optimal_plan())
        return faults.of_a_claim(self.inspection, claim) if claim else ""

    def _why_undecided(self, ruled: Ruled) -> Undecided | None:
        inspection = self.inspection
        if isinstance(ruled, Blind):
            lost = faults.of_a_glaring_rival(inspection, ruled.rival)
            cut = number_cut_short(inspection.program, inspection.case)
            said = (
                [lost, cut] if cut else [lost, clue_in_the_costs(inspection), _CURE_FOR_BLINDNESS]
            )
            words = "; ".join(filter(None, said))
            return Undecided(Why.ROUNDING, words, has_its_cure=True, is_glaring=True)
        if not isinstance(ruled, Undecided):
            return None
        is_by_rounding = ruled.why is Why.ROUNDING
        if is_by_rounding and (cut := number_cut_short(inspection.program, inspection.case)):
            return Undecided(Why.ROUNDING, cut, has_its_cure=True)
        return ruled

    def _conviction(self, fault: Wrong, penalty: WeakPenalty | None) -> Diagnosis:
        inspection = self.inspection
        shown = faults.in_words(inspection, fault, penalty)
        clue = clue_in_the_costs(inspection)
        if cut := number_cut_short(inspection.program, inspection.case):
            shown = f"{cut}; as it is written, {shown}"
        said = [shown, clue, dropped_sense(inspection, fault), *inspection.program.conventions]
        return Diagnosis(Cause.FORMULATION, "; ".join(filter(None, said)))

    def _cause(self, *, is_right: bool) -> Diagnosis | None:
        if not self.request.has_best_plan:
            return diagnose(self.inspection, self.answer, is_right=is_right)
        values = self._at_an_optimal_plan()
        if self.request.has_false_claim and values and claims_hold(self.inspection, values):
            return Diagnosis(Cause.PRECISION, "its plan is optimal, and doubles round its claim")
        if self.request.has_false_claim and self._false_claim and self._objective.remark:
            return Diagnosis(None, self._objective.remark)
        return None

    def _at_an_optimal_plan(self) -> Values | None:
        """The values at which to read the objective: those of the best optimal plan, if known."""
        inspection = self.inspection
        if not inspection.program.omission and isinstance(inspection.optimum, Point):
            return inspection.optimum.values
        if self.request.has_best_plan:
            return inspection.solvers_values
        return None
