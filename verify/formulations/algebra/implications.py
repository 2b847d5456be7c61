"""What follows from some rows without any search.

If x + y = 5 and y = z, then x + z is at most 5, and nothing is known of x alone:

>>> sums = Expression({0: 1, 1: 1}, -5), Expression({1: 1, 2: -1})
>>> implied = Implications([ExactRow(one, Sense.EQUAL) for one in sums])
>>> implied.rules_out(Expression({0: 1, 2: 1}, -5)), implied.rules_out(Expression({0: 1}, -99))
(True, False)
"""

from collections.abc import Sequence
from functools import cached_property

from verify.formulations.algebra.elimination import eliminate
from verify.formulations.algebra.region import ExactRow
from verify.formulations.linear import Expression, Number, Sense, quotient, substituted

_Direction = frozenset[tuple[int, Number]]
"""An expression's terms, scaled so that all its positive multiples have the same ones."""


class Implications:
    def __init__(self, rows: Sequence[ExactRow]) -> None:
        self._rows = rows
        equations = [row.expression for row in rows if row.sense is Sense.EQUAL]
        self._known = eliminate(sorted(equations, key=lambda equation: len(equation.terms)))

    def rules_out(self, amount: Expression) -> bool:
        """Whether the equations, or one row alone, keep an amount from being over 0."""
        rest = substituted(amount, self._known)
        if not rest.terms:
            return bool(rest.constant <= 0)
        direction, unit = _direction_of(amount)
        ceiling = self._ceilings.get(direction)
        return ceiling is not None and bool(unit * ceiling + amount.constant <= 0)

    @cached_property
    def _ceilings(self) -> dict[_Direction, Number]:
        """The most that each direction's terms may add up to, by any one row."""
        ceilings: dict[_Direction, Number] = {}
        for row in self._rows:
            for side in row.sides():
                direction, unit = _direction_of(side)
                ceiling = quotient(-side.constant, unit)
                if direction not in ceilings or ceiling < ceilings[direction]:
                    ceilings[direction] = ceiling
        return ceilings


def _direction_of(expression: Expression) -> tuple[_Direction, Number]:
    """An expression's direction, and what to multiply that by to get its terms back."""
    terms = expression.terms
    unit = abs(terms[min(terms)]) if terms else 1
    scaled = {a: quotient(a, unit) for a in set(terms.values())}
    return frozenset((place, scaled[a]) for place, a in terms.items()), unit
