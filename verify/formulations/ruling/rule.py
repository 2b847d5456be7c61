"""The ruling: the first thing that is shown exactly, and that rounding does not excuse."""

from collections.abc import Callable

from verify.formulations.algebra.region import Unknown
from verify.formulations.linear import Cards
from verify.formulations.ruling import intervals, rivals
from verify.formulations.ruling.exact import show
from verify.formulations.ruling.excuses import Excuses
from verify.formulations.ruling.inspection import Inspection
from verify.formulations.ruling.outcomes import Blind, Right, Rival, Ruled, TooTight, Wrong
from verify.judge.review_data import Undecided, Why

BY_ROUNDING = Undecided(Why.ROUNDING, "rounding may be what tells its plans apart, or hides it")
OUT_OF_WORK = Undecided(Why.TIME, "z3 reached its bound on work")
NOT_YET = Undecided(Why.TIME, "it was stopped")


def rule(
    inspection: Inspection, answer: Cards | None, before_z3: Callable[[Blind | Undecided], object]
) -> Ruled:
    """`answer` is the solver's cards, if they are not an optimal plan.

    When only the slow questions are left, `before_z3` is given what stands if they never end.

    Here is the sample's first case under the fares, under the numbers of stops, and under a flat
    cost that is too large for a double to have kept any fare beside it:

    >>> from verify.formulations.example import CASE, inspection_of
    >>> def ruled(cost):
    ...     return rule(inspection_of(cost), answer=None, before_z3=lambda so_far: None)
    >>> ruled(CASE.fare)
    Right()
    >>> ruled(lambda entry, exit: exit - entry).cards
    {(1, 3): 1, (3, 6): 1}
    >>> type(ruled(lambda entry, exit: 10**18)).__name__
    'Blind'
    """
    if omission := inspection.program.omission:
        return Undecided(Why.SIZE if omission.is_for_size else Why.UNSUPPORTED, omission.words)
    excuses = Excuses(inspection)
    blind: Blind | None = None
    is_out_of_work = False

    def tell_what_stands() -> None:
        before_z3(blind or NOT_YET)

    for shown in show(inspection, answer, excuses.sizes_to_seek, tell_what_stands):
        if isinstance(shown, Unknown):
            is_out_of_work = True
        elif isinstance(shown, Right) or not excuses.cover(shown):
            return shown
        elif blind is None:
            blind = _glaring_rival(inspection, answer, excuses, shown)
    if blind:
        return blind
    if is_out_of_work and not excuses.has_excused:  # After an excuse, no work could show it right.
        return OUT_OF_WORK
    return BY_ROUNDING


def _glaring_rival(
    inspection: Inspection, answer: Cards | None, excuses: Excuses, excused: Wrong
) -> Blind | None:
    """The glaring rival that an excuse has let go, if there is one.

    Rows that just miss the optimal plan end the ruling before it has looked at the objective. So
    rivals are then sought within those rows' errors.
    """
    suspects = [excused] if isinstance(excused, Rival) else []
    if isinstance(excused, TooTight):
        suspects = rivals.in_whole_cards(inspection, intervals.loosened(inspection), answer)
    return next(map(Blind, filter(excuses.is_glaring, suspects)), None)
