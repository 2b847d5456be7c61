"""The ruling: the first thing that is shown exactly, and that rounding does not excuse."""

from collections.abc import Callable

from verify.formulations.algebra.region import Unknown
from verify.formulations.linear import Cards
from verify.formulations.ruling.exact import show
from verify.formulations.ruling.excuses import Excuses
from verify.formulations.ruling.inspection import Inspection
from verify.formulations.ruling.outcomes import Right, Ruled
from verify.reviews import Undecided, Why

BY_ROUNDING = Undecided(Why.ROUNDING, "rounding may be what tells its plans apart, or hides it")
OUT_OF_WORK = Undecided(Why.TIME, "z3 reached its bound on work")


def rule(inspection: Inspection, answer: Cards | None, before_z3: Callable[[], object]) -> Ruled:
    """`answer` is the solver's cards, if they are not an optimal plan.

    `before_z3` is called when only the slow questions are left.
    """
    if omission := inspection.program.omission:
        return Undecided(Why.SIZE if omission.is_for_size else Why.UNSUPPORTED, omission.words)
    excuses = Excuses(inspection)
    is_out_of_work = False
    for shown in show(inspection, answer, excuses.sizes_to_seek, before_z3):
        if isinstance(shown, Unknown):
            is_out_of_work = True
        elif isinstance(shown, Right) or not excuses.cover(shown):
            return shown
    if is_out_of_work and not excuses.has_excused:  # After an excuse, no work could show it right.
        return OUT_OF_WORK
    return BY_ROUNDING
