"""Is every optimum of a formulation an optimal plan? docs/formulations.md has the method.

Each step there is a function of that name here.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

from verify.formulations.algebra import smt
from verify.formulations.algebra.optimum import cheapest
from verify.formulations.algebra.prices import Face, Rise, find_face
from verify.formulations.algebra.region import Clash, Point, Region, Unbounded, Unknown, widened
from verify.formulations.explaining import words
from verify.formulations.linear import Cards, Omission
from verify.formulations.ruling import rivals
from verify.formulations.ruling.doubts import (
    Doubt,
    doubt_as_good,
    doubt_cost_by_cost,
    doubt_nearby,
    open_doubts,
)
from verify.formulations.ruling.inspection import Inspection
from verify.formulations.ruling.margins import RIVALS_WIDENING, error_in, has_rounding
from verify.formulations.ruling.rays import has_a_clear_ray
from verify.reviews import Undecided, Why


@dataclass(frozen=True)
class Right:
    """Every optimum of the formulation is an optimal plan."""


@dataclass(frozen=True)
class Wrong:
    fault: str
    """What was shown, in a modeller's words."""


Ruled = Right | Wrong | Undecided

BY_ROUNDING = Undecided(Why.ROUNDING, "rounding may be what tells its plans apart, or hides it")
OUT_OF_WORK = Undecided(Why.TIME, "z3 reached its bound on work")


@dataclass(frozen=True)
class GoodPoint:
    """A point whose cards are an optimal plan, and that no other such point beats."""

    point: Point
    face: Face | None
    """Where every point that is as good must be, if prices show that none is better."""

    def narrow(self, region: Region) -> Region:
        """The part of a region in which a point may be as good as this one."""
        if self.face is None:
            return region
        return self.face.of(region)

    def rise(self, inspection: Inspection) -> Rise:
        """How much more than this point another costs, in the part that `narrow` leaves."""
        if self.face:
            return self.face.rise
        cost = inspection.region.cost
        errors = {place: error_in(coefficient) for place, coefficient in cost.terms.items()}
        return Rise(cost.plus(-self.point.cost), errors, inspection.margins.error_a_card)


def rule(inspection: Inspection, answer: Cards | None, before_z3: Callable[[], object]) -> Ruled:
    """The ruling. `answer` is the solver's cards, if they are not an optimal plan.

    `before_z3` is called when only the slow questions are left.
    """
    if omission := inspection.program.omission:
        return _undecided_for(omission)
    good = find_a_good_point(inspection)
    if not isinstance(good, GoodPoint):
        return good
    if answer is not None and (wrong := try_cards(inspection, [answer])):
        return wrong
    region = good.narrow(widened(inspection.region, RIVALS_WIDENING))
    doubts = open_doubts(inspection, region)
    if not doubts:
        return Right()
    if wrong := try_cards(inspection, rivals.guessed(inspection, region, doubts, good.point)):
        return wrong
    before_z3()
    return ask_z3(inspection, good, region, doubts)


def find_a_good_point(inspection: Inspection) -> GoodPoint | Wrong | Undecided:
    """The best point whose cards are an optimal plan; or the ruling, if there is none."""
    if inspection.solvers_point and inspection.solvers_face:
        return GoodPoint(inspection.solvers_point, inspection.solvers_face)
    match inspection.optimum:
        case Point() as point:
            return GoodPoint(point, find_face(inspection.region, point, inspection.margins))
        case Clash():
            return _too_tight(inspection)
        case Unbounded():
            return _unbounded(inspection)
    return OUT_OF_WORK


def try_cards(inspection: Inspection, suspects: Iterable[Cards]) -> Wrong | None:
    """The ruling, if the best point with any of these sets of cards is a rival."""
    for cards in suspects:
        rival = rivals.best_with(inspection, cards)
        if isinstance(rival, Point) and (wrong := _convicted_by(inspection, rival)):
            return wrong
    return None


def ask_z3(
    inspection: Inspection, good: GoodPoint, region: Region, doubts: Sequence[Doubt]
) -> Ruled:
    """The ruling, by the quick question, the full one, and then a search for a rival."""
    if good.face and isinstance(doubt_nearby(region, doubts, good.point), Clash):
        return Right()
    rise = good.rise(inspection)
    longest = inspection.margins.longest_exchange
    doubted = doubt_as_good(region, doubts, rise, longest)
    if isinstance(doubted, Clash):
        return Right()
    if rise.error_a_card and isinstance(
        doubt_cost_by_cost(region, doubts, rise, longest, good.point), Clash
    ):
        return Right()
    is_out_of_work = isinstance(doubted, Unknown)
    exact = good.narrow(widened(inspection.region, 0))
    for rival in rivals.searched(inspection, exact, good.narrow(inspection.region), good.point):
        if isinstance(rival, Point) and (wrong := _convicted_by(inspection, rival)):
            return wrong
        is_out_of_work |= isinstance(rival, Unknown)
    if is_out_of_work:
        return OUT_OF_WORK
    return BY_ROUNDING


def _convicted_by(inspection: Inspection, rival: Point) -> Wrong | None:
    """A rival must match the very best of the optimal plans, with no allowance for rounding."""
    best = inspection.optimum
    if isinstance(best, Point) and (fault := rivals.fault_of(inspection, rival, best)):
        return Wrong(fault)
    return None


def _too_tight(inspection: Inspection) -> Wrong | Undecided:
    margins = inspection.margins
    if margins.is_cut:
        wider = widened(inspection.region, margins.widening_for_a_file)
        if not isinstance(cheapest(inspection.optimal_plans(wider)), Clash):
            return BY_ROUNDING
    clash = smt.why_empty(inspection.with_cards(inspection.best))
    return Wrong(words.too_tight(inspection.program, inspection.case, inspection.best, clash))


def _unbounded(inspection: Inspection) -> Wrong | Undecided:
    is_exact = not (inspection.is_widened or has_rounding(inspection.program.objective))
    if is_exact or has_a_clear_ray(inspection.program):
        return Wrong("nothing bounds its objective")
    return BY_ROUNDING


def _undecided_for(omission: Omission) -> Undecided:
    if omission.is_for_size:
        return Undecided(Why.SIZE, omission.words)
    return Undecided(Why.UNSUPPORTED, omission.words)
