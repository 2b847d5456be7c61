"""The sample's first case and the textbook's formulation of it, for the examples in docstrings."""

import math
from collections.abc import Callable

from solver.problem import Case, Prices
from verify.formulations.linear import (
    Attempt,
    Constraint,
    Expression,
    LinearProgram,
    Sense,
    Variable,
    exact,
)
from verify.formulations.reading.meant import read
from verify.formulations.request import Proof
from verify.formulations.ruling.inspection import Inspection

CASE = Case(6, [(1, 3, 1), (3, 6, 1)])
_PROOF = Proof(CASE, [(1, 6, 1), (3, 3, 1)], Prices({1: 0, 3: -5}, {3: 5, 6: 20}))
_PAIRS = [(1, 3), (1, 6), (3, 3), (3, 6)]

Cost = Callable[[int, int], float]


def textbook(cost: Cost) -> LinearProgram:
    """A variable for each pair, at this `cost` a card, and a row for each station's cards."""
    rows = []
    for end, counts in enumerate((CASE.entries, CASE.exits)):
        for station, count in counts.items():
            terms = {place: 1 for place, pair in enumerate(_PAIRS) if pair[end] == station}
            rows.append(Constraint("", Expression(terms, -count), Sense.EQUAL))
    costs = {place: exact(cost(*pair)) for place, pair in enumerate(_PAIRS) if cost(*pair)}
    return LinearProgram(
        variables=[Variable(f"x_{entry}_{exit}", 0, math.inf, False) for entry, exit in _PAIRS],
        constraints=rows,
        objective=Expression(costs),
        cards={pair: Expression({place: 1}) for place, pair in enumerate(_PAIRS)},
        attempt=Attempt(solver="no solver"),
    )


def inspection_of(cost: Cost) -> Inspection:
    program = textbook(cost)
    return Inspection(program, read(program, CASE), _PROOF)
