"""How many digits a formulation's numbers have kept, and so how far each may be out.

>>> from fractions import Fraction
>>> DOUBLES.is_rounded(7), DOUBLES.is_rounded(Fraction(0.7)), DOUBLES.is_rounded(10**17)
(False, True, True)
>>> DOUBLES.error_in(10**17)
16.0
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass

from verify.formulations.linear import Expression, LinearProgram, Number

WHOLE_DOUBLES = 2**52
"""From here up every double is whole, so being whole no longer shows that a number is exact."""

ONE_ROUNDING = 2.0**-52
"""The share of a number that its last bit is worth, at most. One operation loses half of that."""

ARITHMETIC = 16 * ONE_ROUNDING
"""The share of a number that 32 operations on doubles can lose."""

FILE_DIGITS = 12
"""What PuLP's LP files keep. A file that keeps fewer is taken as written."""

PLAIN_WHOLES = 10**FILE_DIGITS
"""Below this, no such file cuts a whole number, and rounding leaves one whole 1 time in 8,000."""


@dataclass(frozen=True)
class Precision:
    share: float
    """The share of a number, or of the ratio of two, that may have been lost."""
    share_of_a_cost: float
    """The same for a cost, which takes few operations. A small fee beside a large fare is meant."""
    exact_below: int
    """Whole numbers are exact below this."""

    def is_rounded(self, number: Number) -> bool:
        """Whether a finite number may differ from the one that was meant."""
        return bool(number.denominator != 1 or abs(number) >= self.exact_below)

    def any_rounded(self, numbers: Iterable[Number]) -> bool:
        return any(map(self.is_rounded, set(numbers)))

    def has_rounding(self, expression: Expression) -> bool:
        return self.is_rounded(expression.constant) or self.any_rounded(expression.terms.values())

    def error_in(self, coefficient: Number) -> float:
        """How far a coefficient may be from what was meant, if nothing cancelled in working it out.

        A large whole double is most often an exact integer that was rounded once, as a fare is.
        """
        if not self.is_rounded(coefficient):
            return 0.0
        if self == DOUBLES and coefficient.denominator == 1:
            return math.ulp(coefficient)
        return self.share * abs(float(coefficient))


DOUBLES = Precision(share=ARITHMETIC, share_of_a_cost=4 * ONE_ROUNDING, exact_below=WHOLE_DOUBLES)


def precision_of(program: LinearProgram) -> Precision:
    """That of doubles; or of a file whose longest number has 11 to 15 digits, as if cut short."""
    if not program.is_from_a_file:
        return DOUBLES
    numbers = program.numbers()
    if keeps(numbers, digits=10):
        return DOUBLES
    for digits in range(FILE_DIGITS, 16):
        if keeps(numbers, digits):
            share = 10.0 ** (1 - digits)
            return Precision(share, share_of_a_cost=share, exact_below=10**digits)
    return DOUBLES


def keeps(numbers: Iterable[Number], digits: int) -> bool:
    """Whether writing these doubles with so many significant digits would lose nothing."""
    return all(cut_to(digits, number) == number for number in numbers)


def cut_to(digits: int, number: Number) -> float:
    """A number as it is read back from a file that keeps so many significant digits."""
    return float(f"{float(number):.{digits}g}")
