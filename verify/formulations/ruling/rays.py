"""Rays: directions in which a point can move for ever, keeping its cards, while its cost falls."""

import math
from fractions import Fraction

from verify.formulations.algebra.optimum import cheapest
from verify.formulations.algebra.region import ExactRow, Point, Region
from verify.formulations.linear import Expression, LinearProgram, Number, Sense, Values, Variable
from verify.formulations.reading.digits import DOUBLES

_CLEAR_SHARE = Fraction(1, 2**30)
"""A term that is less than this share of the largest beside it may be only a leftover."""


def has_a_clear_ray(program: LinearProgram) -> bool:
    """Whether the objective falls without end in some direction, and not through rounding.

    Rounding makes a ray when two large terms that were meant to cancel do not quite do so.
    """
    ray = cheapest(_directions(program))
    if not (isinstance(ray, Point) and ray.cost < 0):
        return False
    if not _is_clear(ray.cost, _moving_terms(program.objective, ray.values)):
        return False
    return all(_has_no_leftover(row.expression, ray.values) for row in program.constraints)


def _directions(program: LinearProgram) -> Region:
    """The steps of at most 1 that break no row or bound, however often they are taken."""
    steps = {place: _step_of(variable) for place, variable in enumerate(program.variables)}
    rows = [ExactRow(Expression(row.expression.terms), row.sense) for row in program.constraints]
    rows += (ExactRow(Expression(x.terms), Sense.EQUAL) for x in program.cards.values())
    return Region(len(steps), steps, rows, Expression(program.cost.terms), cards={})


def _step_of(variable: Variable) -> Variable:
    down = -1 if variable.low == -math.inf else 0
    up = 1 if variable.high == math.inf else 0
    return Variable(variable.name, down, up, is_integer=False)


def _has_no_leftover(row: Expression, step: Values) -> bool:
    if not DOUBLES.any_rounded(a for place, a in row.terms.items() if step[place]):
        return True
    terms = _moving_terms(row, step)
    return _is_clear(min(terms, key=abs), terms)


def _is_clear(part: Number, terms: list[Number]) -> bool:
    """Whether a part of a sum is too large to be a leftover of the rounding of these terms."""
    return bool(abs(part) > _CLEAR_SHARE * max(map(abs, terms)))


def _moving_terms(expression: Expression, step: Values) -> list[Number]:
    return [a * step[place] for place, a in expression.terms.items() if step[place]]
