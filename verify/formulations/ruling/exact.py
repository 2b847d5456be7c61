"""Is every optimum of a formulation, as it was read, an optimal plan? No row has any give here.

docs/formulations.md follows one case through these steps.
"""

from collections.abc import Callable, Iterator, Sequence

from verify.formulations.algebra.region import Clash, Point, Region, Unbounded, Unknown
from verify.formulations.linear import Cards
from verify.formulations.ruling import rivals
from verify.formulations.ruling.doubts import Doubt, doubt_as_good, doubt_nearby, open_doubts
from verify.formulations.ruling.inspection import Inspection
from verify.formulations.ruling.leeway import Contenders, contenders
from verify.formulations.ruling.outcomes import Bottomless, Right, Rival, TooTight, Wrong
from verify.formulations.ruling.rivals import Glaring

Shown = Right | Wrong | Unknown
"""What was shown exactly, or that z3 could not answer a question."""


def show(
    inspection: Inspection,
    answer: Cards | None,
    sizes: Callable[[], Sequence[Glaring]],
    before_z3: Callable[[], object],
) -> Iterator[Shown]:
    """That the formulation is right; or each fault that is found in it, the quickest first.

    `answer` is the solver's cards, if they are not an optimal plan. `sizes` gives the sizes of
    fault for z3 to look for. `before_z3` is called when only the slow questions are left.
    """
    match inspection.optimum:
        case Point() as good:
            yield from _show_from(inspection, good, answer, sizes, before_z3)
        case Clash():
            yield TooTight()
        case Unbounded():
            yield Bottomless()
        case Unknown():
            yield Unknown()


def _show_from(
    inspection: Inspection,
    good: Point,
    answer: Cards | None,
    sizes: Callable[[], Sequence[Glaring]],
    before_z3: Callable[[], object],
) -> Iterator[Shown]:
    """`good` is the best point whose cards are an optimal plan."""
    priced = inspection.solvers_prices or inspection.prices_for(good)
    left = contenders(inspection, good, priced)
    has_a_rival = False
    if answer is not None and (rival := rivals.with_cards(inspection, left.region, answer, good)):
        has_a_rival = True
        yield rival
    doubts = open_doubts(inspection, left.region)
    if not doubts:
        yield Right()
        return
    for cards in rivals.guessed(inspection, left.region, doubts, good):
        if rival := rivals.with_cards(inspection, left.region, cards, good):
            has_a_rival = True
            yield rival
    before_z3()
    if not has_a_rival and (proved := prove_right(left, doubts, good)):
        yield proved
        if isinstance(proved, Right):
            return
    for size in sizes():
        yield from find_rivals(inspection, left.region, doubts, good, size)


def prove_right(left: Contenders, doubts: Sequence[Doubt], good: Point) -> Right | Unknown | None:
    """It is right if z3 finds that no doubt is true of any point that may be as good."""
    if left.is_a_face and isinstance(doubt_nearby(left.region, doubts, good), Clash):
        return Right()
    match doubt_as_good(left, doubts, good):
        case Clash():
            return Right()
        case Unknown():
            return Unknown()
    return None


def find_rivals(
    inspection: Inspection, region: Region, doubts: Sequence[Doubt], good: Point, size: Glaring
) -> Iterator[Rival | Unknown]:
    """The rivals that z3 finds with a fault of that size."""
    for found in rivals.searched(inspection, region, doubts, good, size):
        if isinstance(found, Unknown):
            yield found
        if isinstance(found, Point) and (rival := rivals.as_rival(inspection, found, good)):
            yield rival
