"""Prices for a region's rows, which prove that a point is optimal and say what else is.

Give some rows a price. A variable's *reduced cost* is its cost, less each row's price times its
coefficient in that row. Any move from the point then changes the cost by each variable's reduced
cost times its move, plus each row's price times the change in that row. If none of those can be
negative, the point is optimal, even among fractions. And any point that is as good leaves every
variable with a reduced cost where it is, and every row with a price tight: it lies on the *face*
that these define.

This file only checks prices. pricing.py looks for them, and need not be trusted.

To minimise 2 x + 3 y with x + y >= 1, price the row at 2. Then y costs 1 more than that:

>>> from math import inf
>>> from verify.formulations.algebra.region import ExactRow
>>> from verify.formulations.linear import Variable
>>> x, y = Variable("x", 0, inf, False), Variable("y", 0, inf, False)
>>> enough = ExactRow(Expression({0: 1, 1: 1}, -1), Sense.AT_LEAST)
>>> region = Region(2, {0: x, 1: y}, [enough], cost=Expression({0: 2, 1: 3}), cards={})
>>> priced = Priced(region, {0: 2})
>>> priced.reduced_costs
{1: 1}
>>> priced.proves([1, 0]), priced.proves([0, 1])
(True, False)
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

from verify.formulations.algebra.region import Region
from verify.formulations.linear import ZERO, Expression, Number, Sense, Values, weighted_sum


@dataclass(frozen=True)
class Priced:
    """A region, with prices for its rows."""

    region: Region
    prices: Mapping[int, Number]
    """By the row's index. None of them is 0."""

    @cached_property
    def reduced_costs(self) -> Mapping[int, Number]:
        """By place, for each variable whose reduced cost is not 0."""
        rows = self.region.rows
        charges = [(-price, rows[index].expression) for index, price in self.prices.items()]
        return weighted_sum([(1, self.region.cost), *charges]).terms

    def proves(self, values: Values) -> bool:
        """Whether no point of the region costs less than this one, which is in it."""
        for index, price in self.prices.items():
            row = self.region.rows[index]
            would_room_save = price * row.sense < 0
            if would_room_save or not row.is_tight_at(values):
                return False
        for place, reduced_cost in self.reduced_costs.items():
            variable = self.region.variables[place]
            cheapest_value = variable.low if reduced_cost > 0 else variable.high
            if values[place] != cheapest_value:
                return False
        return True


def face_at(
    region: Region, values: Values, *, fixed: Iterable[int], tight: Iterable[int]
) -> Region:
    """Takes away the points at which a `fixed` variable has moved, or a `tight` row has room."""
    rows = list(region.rows)
    for index in tight:
        rows[index] = rows[index]._replace(sense=Sense.EQUAL)
    known = {place: _constant(values[place]) for place in fixed}
    return replace(region, rows=rows).given(known)


def _constant(value: Number) -> Expression:
    if value == 0:
        return ZERO
    return Expression({}, value)
