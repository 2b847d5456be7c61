"""Whether a model's file has cut its numbers short. We know the case's, so we can tell.

OR-Tools writes six digits, python-mip as few as 7, and glpsol and lp_solve 8 to 10.
"""

from collections.abc import Iterator
from functools import cache

from solver.problem import Case
from verify.formulations.explaining import words
from verify.formulations.linear import LinearProgram, Number, arrow
from verify.formulations.reading.digits import cut_to, keeps

_DIGITS = range(6, 16)
"""No writer keeps fewer, so an M of 100 beside 101 riders is the modeller's own."""


def number_cut_short(program: LinearProgram, case: Case) -> str | None:
    """The first of the case's counts and fares that the file has only in part, in words."""
    if not program.is_from_a_file:
        return None
    written = _sizes_in(program)

    @cache
    def may_keep(length: int) -> list[int]:
        """A writer may keep fewer digits of a longer number, so shorter ones tell nothing."""
        as_long = [number for number in written if number >= 10 ** (length - 1)]
        return [digits for digits in _DIGITS if digits < length and keeps(as_long, digits)]

    for what, number in _numbers_of(case):
        if float(number) in written:
            continue
        if fitting := [d for d in may_keep(len(str(number))) if cut_to(d, number) in written]:
            digits = max(fitting)
            of_which = "" if keeps(written, digits) else " of a long number"
            return (
                f"its file keeps no more than {digits} digits{of_which}, and so has "
                f"{words.figure(cut_to(digits, number))} for {what}, which is {number}: "
                "have it written with 17 digits"
            )
    return None


def _sizes_in(program: LinearProgram) -> set[Number]:
    bounds = {bound for one in program.variables for bound in (one.low, one.high)}
    return set(map(abs, program.numbers() | bounds))


def _numbers_of(case: Case) -> Iterator[tuple[str, int]]:
    """Those that a formulation is made from, each with what it is."""
    for station, cards in case.entries.items():
        yield f"the count of cards that station {station} issues", cards
    for station, cards in case.exits.items():
        yield f"the count of cards that station {station} takes", cards
    for entry, exit, riders in case.journeys:
        yield f"the count of riders on {arrow((entry, exit))}", riders
    yield "the count of all riders", sum(case.entries.values())
    for pair in case.pairs():
        yield f"the fare of {arrow(pair)}", case.fare(*pair)
