"""A formulation as it was meant, where that is plain. The ruling is on this one program, exactly.

A model works out its numbers in doubles, so that in 0.7 r + 0.3 r = r the two sides differ. Read
as 7/10 and 3/10 they do not. A row that has no plain reading stays as given, and is *marked*.
"""

import math
from collections.abc import Mapping, Sequence, Set
from dataclasses import dataclass
from functools import cached_property

from solver.problem import Case
from verify.formulations.algebra.region import Region, region_of
from verify.formulations.linear import (
    Expression,
    LinearProgram,
    Number,
    Variable,
    places_in,
    quotient,
)
from verify.formulations.reading.digits import Precision, precision_of
from verify.formulations.reading.plain import plain_expression
from verify.formulations.reading.rows import RowIs, RowReader


@dataclass(frozen=True, kw_only=True)
class Reading:
    region: Region
    """Every point of the formulation as meant. Its rows are in order, with the given as sources."""
    cost_scale: int
    """The region's cost is the objective times this, which makes it whole, and so quick."""
    cost_errors: Mapping[int, float]
    """For each of the region's costs that is rounded and stays as given, how far it may be out."""
    precision: Precision
    rounded_rows: Mapping[int, RowIs]
    """How each row was read, by its index, among those that may be rounded."""
    rounded_variables: Set[int]
    """The places of those with a rounded bound, or that count cards in rounded numbers."""
    marked_variables: Set[int]
    """Those of them that count cards in numbers with no plain reading."""
    has_fares_for_costs: bool

    @cached_property
    def marked_rows(self) -> Sequence[int]:
        """The indices of the rows that have no plain reading."""
        return [index for index, kind in self.rounded_rows.items() if kind is RowIs.MARKED]

    @property
    def has_read_fares(self) -> bool:
        """Whether some numbers were taken for fares, which may have more digits than were given."""
        return self.has_fares_for_costs or RowIs.FARES in self.rounded_rows.values()

    @property
    def has_rounded_limits(self) -> bool:
        """Whether rounding may have touched the rows, the bounds or what counts the cards."""
        return bool(self.rounded_rows or self.rounded_variables)

    def in_money(self, cost: Number) -> Number:
        """A cost in the region, in the objective's own unit."""
        return quotient(cost, self.cost_scale)


def read(program: LinearProgram, case: Case | None) -> Reading:
    """The formulation as it was meant. With no `case`, no number is taken for a fare.

    Here the costs of the sample's first case are tenths of its fares, which no double holds. They
    are read as just that, and then made whole:

    >>> from verify.formulations.example import CASE, textbook
    >>> reading = read(textbook(lambda entry, exit: CASE.fare(entry, exit) * 0.1), CASE)
    >>> reading.region.cost.terms, reading.cost_scale
    ({0: 11, 1: 20, 3: 15}, 10)
    """
    precision = precision_of(program)
    reader = RowReader(program.cards, precision, case)
    rounded_counts = reader.rounded_counts.values()
    in_rounded_units = places_in(rounded_counts)
    unplain_counts = [x for x in rounded_counts if not plain_expression(x, precision)]

    as_given = region_of(program)
    rows = list(as_given.rows)
    rounded_rows = {}
    for index, row in enumerate(rows):
        given = row.expression
        if precision.has_rounding(given) or _holds_any(given, in_rounded_units):
            meant, rounded_rows[index] = reader.row(given)
            rows[index] = row._replace(expression=meant)

    variables = dict(as_given.variables)
    rounded_variables = in_rounded_units | _with_rounded_bounds(program.variables, precision)
    for place in rounded_variables:
        name, low, high, is_integer = variables[place]
        bounds = reader.bound(place, low), reader.bound(place, high)
        variables[place] = Variable(name, *bounds, is_integer)

    given_cost = as_given.cost
    cost, unread = reader.cost(given_cost)
    scale = math.lcm(*{a.denominator for a in cost.terms.values()})
    errors = ((place, precision.error_in(a)) for place, a in unread.items())
    return Reading(
        region=Region(len(variables), variables, rows, _made_whole(cost, scale), reader.cards),
        cost_scale=scale,
        cost_errors={place: scale * error for place, error in errors if error},
        precision=precision,
        rounded_rows=rounded_rows,
        rounded_variables=rounded_variables,
        marked_variables=places_in(unplain_counts),
        has_fares_for_costs=cost is not given_cost,
    )


def _holds_any(row: Expression, places: Set[int]) -> bool:
    return bool(places) and not places.isdisjoint(row.terms)


def _with_rounded_bounds(variables: Sequence[Variable], precision: Precision) -> set[int]:
    bounds = {one.low for one in variables} | {one.high for one in variables}
    rounded = set(filter(precision.is_rounded, bounds - {-math.inf, math.inf}))
    if not rounded:
        return set()
    return {place for place, one in enumerate(variables) if {one.low, one.high} & rounded}


def _made_whole(cost: Expression, scale: int) -> Expression:
    if scale == 1:
        return cost
    terms = {place: a.numerator * (scale // a.denominator) for place, a in cost.terms.items()}
    return Expression(terms, scale * cost.constant)
