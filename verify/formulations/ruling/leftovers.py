"""Guesses at a modeller's arithmetic from its results: are these costs what is left of large ones?

They serve only to excuse. The examples are of four rides on a line of 10^9 stations, whose fares
are within 9 of each other:

>>> N = 10**9
>>> stops = {0: N - 3, 1: N - 1, 2: N - 4, 3: N - 2}
>>> fares = {place: d * N - d * (d - 1) // 2 for place, d in stops.items()}
>>> def may_have_lost_digits(cost):
...     costs = {place: abs(Fraction(cost(place))) for place in fares}
...     return may_be_leftovers(costs, fares, dearest=fares[1])

Taking the least fare away, in doubles, leaves costs that are all 0:

>>> may_have_lost_digits(lambda place: float(fares[place]) - float(fares[2]))
True

Scaled fares less a large constant are whole and large, but only a last bit apart:

>>> may_have_lost_digits(lambda place: fares[place] / 100 - N**2 / 200)
True

The numbers of stops are whole and large as well. But they differ by more than a last bit of any
such fares could, so they are just what was meant:

>>> may_have_lost_digits(lambda place: stops[place])
False
"""

from fractions import Fraction

from verify.formulations.linear import ByPlace, Number
from verify.formulations.reading.digits import PLAIN_WHOLES, WHOLE_DOUBLES

_COARSE_GRAIN = 16
"""Whole costs that are all multiples of this may be what is left of doubles from 2^56 up."""

_WHOLE_BY_LUCK = 16
"""A few doubles whose last bit is worth 1 in this many, or more, may all be whole by luck."""

_ALIKE = 2**10
"""The factor within which two sizes count as alike."""


def may_be_leftovers(costs: ByPlace, fares: ByPlace, dearest: int) -> bool:
    """Whether the costs may be what is left of scaled fares, when much has been taken away.

    If nearly all was taken, leftovers are all equal, or about as large as their own spread. They
    are whole only if the scaled fares were too large for doubles to have fractions.
    """
    if not (spread(costs) and spread(fares)):
        return True
    if max(costs.values()) > _ALIKE * spread(costs):
        return look_exact(costs) and are_fares_made_whole(costs, fares)
    scale = Fraction(spread(costs), spread(fares))
    return not look_exact(costs) or _ALIKE * scale * dearest >= WHOLE_DOUBLES


def look_exact(costs: ByPlace) -> bool:
    """Whether the costs are whole numbers that show no sign of having been rounded.

    >>> look_exact({0: 3, 1: 64}), look_exact({0: 128, 1: 64})
    (True, False)
    """
    if any(cost.denominator != 1 for cost in costs.values()):
        return False
    return bool(max(costs.values()) < PLAIN_WHOLES and grain(costs) < _COARSE_GRAIN)


def are_fares_made_whole(costs: ByPlace, fares: ByPlace) -> bool:
    """Whether whole costs may be scaled fares that doubles made whole, less a constant.

    Such costs lie on a straight line against the fares, and the scale that this gives must fit
    their last bit. Here a last bit of 1 is worth 256 of a fare, and the second costs are bent:

    >>> fares = {0: 2**60 - 4096, 1: 2**60 - 2048, 2: 2**60}
    >>> are_fares_made_whole({0: 9001, 1: 9009, 2: 9017}, fares)
    True
    >>> are_fares_made_whole({0: 9001, 1: 9015, 2: 9017}, fares)
    False
    """
    low = min(costs, key=fares.__getitem__)
    high = max(costs, key=fares.__getitem__)
    run = fares[high] - fares[low]
    if not run:
        return True
    rise = costs[high] - costs[low]
    step = grain(costs)
    last_bit_a_rise = Fraction(max(map(abs, fares.values())), WHOLE_DOUBLES * run)
    least_last_bit = (abs(rise) - step) * last_bit_a_rise / 2
    most_last_bit = (abs(rise) + step) * last_bit_a_rise
    if least_last_bit > step or most_last_bit * _WHOLE_BY_LUCK < 1:
        return False
    on_the_line = {at: costs[low] + Fraction(rise * (fares[at] - fares[low]), run) for at in costs}
    return all(abs(costs[at] - on_the_line[at]) <= 2 * min(step, most_last_bit) for at in costs)


def spread(numbers: ByPlace) -> Number:
    return max(numbers.values(), default=0) - min(numbers.values(), default=0)


def grain(costs: ByPlace) -> Number:
    """The largest power of two that divides every cost: the most that a last bit was worth."""
    nonzero = filter(None, costs.values())
    return min(Fraction(cost.numerator & -cost.numerator, cost.denominator) for cost in nonzero)
