"""Which side of a variable's bounds has a part in cutting off the optimal plan."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

from verify.formulations.algebra import smt
from verify.formulations.algebra.region import Clash, Point
from verify.formulations.explaining import words
from verify.formulations.linear import Number, Variable
from verify.formulations.ruling.inspection import Inspection

_MOST_BOUNDS = 3  # Each takes a question to z3.


@dataclass(frozen=True)
class Bound:
    name: str
    symbol: str
    limit: Number

    def __str__(self) -> str:
        return f"`{self.name} {self.symbol} {words.figure(self.limit)}`"


def bounds_that_bite(inspection: Inspection, clash: Clash) -> Iterator[Bound]:
    """The bounds without any one of which the conditions of the clash would let that plan in."""
    places = [source for source in clash.sources if isinstance(source, int)]
    region = inspection.region
    rows = [row for row in region.rows if row.source in clash.sources]
    variables = {at: one if at in places else _free(one) for at, one in region.variables.items()}
    for place in places[:_MOST_BOUNDS]:
        name, low, high, is_integer = variable = variables[place]
        if rows and is_integer and (low, high) == (0, 1):  # A switch's bounds are no mistake.
            continue
        sides = [
            (Bound(name, "<=", high), variable._replace(high=math.inf)),
            (Bound(name, ">=", low), variable._replace(low=-math.inf)),
        ]
        for bound, without_it in sides:
            wider = replace(region, rows=rows, variables={**variables, place: without_it})
            if isinstance(smt.any_point(wider.with_cards(inspection.best)), Point):
                yield bound
                break


def _free(variable: Variable) -> Variable:
    return Variable(variable.name, -math.inf, math.inf, is_integer=False)
