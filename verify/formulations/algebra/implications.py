"""What follows from some rows without any search."""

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
        equations = [row.expression for row in rows if row.sense is Sense.EQUAL and not row.give]
        self._known = eliminate(sorted(equations, key=lambda equation: len(equation.terms)))

    def at_most(self, amount: Expression, limit: Number) -> bool:
        """Whether the equations, or one row alone, keep an amount from passing the limit."""
        rest = substituted(amount, self._known)
        if not rest.terms:
            return bool(rest.constant <= limit)
        direction, unit = _direction_of(amount)
        ceiling = self._ceilings.get(direction)
        return ceiling is not None and bool(unit * ceiling + amount.constant <= limit)

    @cached_property
    def _ceilings(self) -> dict[_Direction, Number]:
        """The most that each direction's terms may add up to, by any one row."""
        ceilings: dict[_Direction, Number] = {}
        for row in self._rows:
            for side in row.sides():
                direction, unit = _direction_of(side)
                ceiling = quotient(row.give - side.constant, unit)
                if direction not in ceilings or ceiling < ceilings[direction]:
                    ceilings[direction] = ceiling
        return ceilings


def _direction_of(expression: Expression) -> tuple[_Direction, Number]:
    """An expression's direction, and what to multiply that by to get its terms back."""
    terms = expression.terms
    unit = abs(terms[min(terms)]) if terms else 1
    scaled = {a: quotient(a, unit) for a in set(terms.values())}
    return frozenset((place, scaled[a]) for place, a in terms.items()), unit
