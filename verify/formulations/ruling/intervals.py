"""Rows whose rounded numbers are taken as intervals, each measured at the point itself.

A point meets a·x <= b for some numbers within their errors just when a·x - b is at most the sum of
err(a) |x|, and err(b). That is Oettli and Prager's condition. An M of 10^16 is uncertain by 36, but
a switch that is 0 makes none of that, so the row is as strict there as it looks.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from enum import IntEnum
from fractions import Fraction

from verify.formulations.algebra import smt
from verify.formulations.algebra.region import Clash, ExactRow, Point, Region, Unknown
from verify.formulations.linear import Cards, Expression, Number, Sense, Variable, quotient
from verify.formulations.ruling.inspection import Inspection


class Leaning(IntEnum):
    """Which way every error is taken to go."""

    LENIENT = 1
    STRICT = -1


@dataclass(frozen=True)
class _Side:
    """That an `amount` is at most each weight times the size of the variable at its place."""

    amount: Expression
    weights: dict[int, Number]


def may_fit_an_optimal_plan(inspection: Inspection) -> bool:
    """Whether any optimal plan may fit, for some numbers that the given ones could stand for."""
    reading = inspection.reading
    region = _with_loose_variables(inspection).without_rows(reading.rounded_rows)
    sides = list(_sides(inspection, reading.rounded_rows, Leaning.LENIENT))
    return not isinstance(_any_point(inspection.optimal_plans(region), sides), Clash)


def loosened(inspection: Inspection) -> Region:
    """Adds points that the rounded rows and bounds may let in, as far as ordinary rows can."""
    rounded = inspection.reading.rounded_rows
    sides = _sides(inspection, rounded, Leaning.LENIENT)
    region = _with_loose_variables(inspection).without_rows(rounded)
    return region.with_rows(ExactRow(side.amount, Sense.AT_MOST) for side in sides)


def may_fit(inspection: Inspection, cards: Cards) -> bool:
    """Whether these cards may fit, for some numbers that the marked rows could stand for."""
    marked = inspection.reading.marked_rows
    region = inspection.region.without_rows(marked).with_cards(cards)
    sides = list(_sides(inspection, marked, Leaning.LENIENT))
    return not isinstance(_any_point(region, sides), Clash)


def may_beat(inspection: Inspection, rival: Point) -> bool:
    """Whether an optimal plan may cost less than a rival, if the marked rows lean its way."""
    marked = inspection.reading.marked_rows
    region = inspection.optimal_plans(inspection.region.without_rows(marked))
    sides = list(_sides(inspection, marked, Leaning.LENIENT))
    return not isinstance(_any_point(region, sides, smt.costs_less_than(rival.cost)), Clash)


def surely_fits(inspection: Inspection, cards: Cards) -> bool:
    """Whether these cards fit, even if every marked inequality leans against them."""
    rows = inspection.region.rows
    limits = [at for at in inspection.reading.marked_rows if rows[at].sense is not Sense.EQUAL]
    if not limits:
        return True
    region = inspection.region.without_rows(limits).with_cards(cards)
    sides = list(_sides(inspection, limits, Leaning.STRICT))
    return isinstance(_any_point(region, sides), Point)


def _any_point(region: Region, sides: Sequence[_Side], *conditions: str) -> Point | Clash | Unknown:
    """A side is an ordinary row, unless it holds a variable that may have either sign."""
    rows = []
    others = []
    for side in sides:
        amount = region.in_free_variables(side.amount)
        weights = side.weights.items()
        sizes = [(w, region.in_free_variables(Expression({place: 1}))) for place, w in weights]
        if sizes:
            others.append(smt.at_most(amount, sizes))
        else:
            rows.append(ExactRow(amount, Sense.AT_MOST))
    return smt.any_point(region.with_rows(rows), *others, *conditions)


def _sides(inspection: Inspection, indices: Iterable[int], leaning: Leaning) -> Iterator[_Side]:
    """The given rows with these indices, side by side, with their errors."""
    program = inspection.program
    precision = inspection.reading.precision
    share = leaning * Fraction(precision.share)
    largest_values = _largest_values(inspection)
    for index in indices:
        given = program.constraints[index]
        for side in ExactRow(given.expression, given.sense).sides():
            terms = dict(side.terms)
            weights = {}
            size = abs(side.constant)
            has_a_rounded_constant = precision.is_rounded(side.constant)
            for place, a in side.terms.items():
                if has_a_rounded_constant or precision.is_rounded(a):
                    size = max(size, abs(a) * largest_values.get(place, 0))
                if not precision.is_rounded(a):
                    continue
                sign = _sign_of(program.variables[place])
                if sign is None:
                    weights[place] = share * abs(a)
                else:
                    terms[place] = a - sign * share * abs(a)
            yield _Side(Expression(terms, side.constant - share * size), weights)


def _largest_values(inspection: Inspection) -> dict[int, Number]:
    """For each variable, its value if it stood for every rider, where that can be told.

    A constant or a bound may be a difference of such terms, as in `1 - sum(other_shares)`, and is
    then as uncertain as they are. A variable that counts no cards is measured by an equation that
    ties it to some that do, as in `share_of_a_station == lpSum(its_pairs)`.
    """
    riders = sum(inspection.case.entries.values())
    counts = inspection.region.cards.values()
    of_cards = {place: quotient(riders, abs(a)) for x in counts for place, a in x.terms.items()}
    largest = dict(of_cards)
    for row in inspection.program.constraints:
        terms = row.expression.terms
        others = terms.keys() - of_cards.keys()
        if row.sense is Sense.EQUAL and others:
            size = max(abs(a) * of_cards.get(place, 0) for place, a in terms.items())
            for place in others:
                largest[place] = max(largest.get(place, 0), quotient(size, abs(terms[place])))
    return largest


def _sign_of(variable: Variable) -> int | None:
    """1 or -1, if a variable's bounds give it a sign."""
    if variable.low >= 0:
        return 1
    if variable.high <= 0:
        return -1
    return None


def _with_loose_variables(inspection: Inspection) -> Region:
    """Adds the points that rounded bounds may let in, and those of integers in an unknown unit."""
    reading = inspection.reading
    share = Fraction(2 * reading.precision.share)  # Reading may have moved it as far again.
    largest_values = _largest_values(inspection)

    def error_in(bound: Number, place: int) -> Number:
        if math.isinf(bound):
            return 0
        if reading.precision.is_rounded(bound):
            return share * max(abs(bound), largest_values.get(place, 0))
        return share * abs(bound)

    variables = dict(inspection.region.variables)
    for place in reading.rounded_variables:
        name, low, high, is_integer = variables[place]
        stays_whole = is_integer and place not in reading.marked_variables
        bounds = low - error_in(low, place), high + error_in(high, place)
        variables[place] = Variable(name, *bounds, stays_whole)
    return replace(inspection.region, variables=variables)
