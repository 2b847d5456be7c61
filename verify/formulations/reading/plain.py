"""Plain numbers: fractions so simple that a double is hardly that near to one by chance.

Fractions with a denominator of q or less are about 3 q^2 / 10 to the unit. So if q^2 times the
error is 1/32 at most, one is within that error of a random number 1 time in 50, and never two.

>>> plain(0.7, error=1e-15)
Fraction(7, 10)
>>> plain(0.1 * 3 * 10, error=1e-14)
3
>>> plain(2**0.5, error=1e-15) is None
True
"""

import math
from fractions import Fraction
from functools import lru_cache

from verify.formulations.linear import Expression, Number, exact
from verify.formulations.reading.digits import Precision

_RARITY = 32


@lru_cache(maxsize=4096)  # A row's coefficients are mostly alike.
def plain(number: float, error: float) -> Number | None:
    """The simple fraction that is within `error` of a number, if there is one."""
    if not math.isfinite(number + error):
        return None
    if not error:
        return exact(number)
    largest_denominator = math.isqrt(1 // (_RARITY * Fraction(error)))
    if not largest_denominator:
        return None
    given = Fraction(number)
    nearest = given.limit_denominator(largest_denominator)
    if abs(nearest - given) > error:
        return None
    return exact(nearest)


def plain_ratio(ratio: float, precision: Precision) -> Number | None:
    """What was meant by a number that is surely rounded, even if it is whole."""
    return plain(ratio, precision.share * abs(ratio))


def plain_number(number: Number, precision: Precision) -> Number | None:
    """What was meant by a number as it stands, if that is plain."""
    if precision.is_rounded(number):
        return plain_ratio(float(number), precision)
    return number


def plain_expression(expression: Expression, precision: Precision) -> Expression | None:
    """What was meant by an expression, number by number, if every one is plain."""
    terms = {place: plain_number(a, precision) for place, a in expression.terms.items()}
    return if_all_plain(terms, plain_number(expression.constant, precision))


def if_all_plain(terms: dict[int, Number | None], constant: Number | None) -> Expression | None:
    if constant is None or any(coefficient is None for coefficient in terms.values()):
        return None
    return Expression(terms, constant)
