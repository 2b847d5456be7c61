"""The ruling's one allowance for rounding: what may be a tie is kept open as a tie.

With costs of 0.1 a stop, every plan was meant to cost the same, but the last bits favour one. If
that fixed the variables, the formulation would be right by luck. So a reduced cost that could be
rounding fixes nothing. This only adds points to those that must be shown to be optimal plans, so
it can withhold `right`, and can give no ruling.

Costs that were read as fares have no error, and nor do whole ones. Then there is no leeway at all.
"""

from collections.abc import Iterable, Mapping, Set
from dataclasses import dataclass
from functools import cached_property

from verify.formulations.algebra.prices import Priced, face_at
from verify.formulations.algebra.region import ExactRow, Point, Region
from verify.formulations.linear import Number, Sense, quotient
from verify.formulations.ruling.inspection import Inspection


@dataclass(frozen=True)
class Contenders:
    """The points that may be as good as a good point, however the costs were rounded."""

    region: Region
    """It holds every one of them, and perhaps others."""
    errors: Mapping[int, float]
    """For the region's variables, how far rounding may have changed what each costs to move."""
    blur: float
    """The most that those errors add up to when one card is passed round."""
    is_a_face: bool = False
    """Whether prices have taken points away, so that the objective may no longer be needed."""


def contenders(inspection: Inspection, good: Point, priced: Priced | None) -> Contenders:
    """`priced` proves the good point optimal. Without that, no point is taken away."""
    region = inspection.region
    steps = _Steps(inspection)
    if priced is None:
        errors = _errors(inspection, _likely_prices(inspection))
        return Contenders(region, errors, steps.blur(errors))
    errors = _errors(inspection, priced.prices)
    fixed: Iterable[int] = priced.reduced_costs
    tight: Iterable[int] = priced.prices
    blur = 0.0
    if errors:
        fixed, errors, blur = _clearly_dear(priced, errors, steps)
        tight = [at for at in tight if abs(priced.prices[at]) * steps.room(region.rows[at]) > blur]
    face = face_at(region, good.values, fixed=fixed, tight=tight)
    return Contenders(face, errors, blur, is_a_face=True)


def _clearly_dear(
    priced: Priced, errors: Mapping[int, float], steps: "_Steps"
) -> tuple[Set[int], Mapping[int, float], float]:
    """The variables that cost more to move than the blur; and the errors and the blur of the rest.

    A variable that is fixed does not move, so its error blurs nothing. Thus a huge penalty that is
    not paid drops out in the first round, and the fares are told apart in the second.
    """
    dear: set[int] = set()
    faint = priced.reduced_costs
    while True:
        blur = steps.blur(errors)
        found = {place for place, cost in faint.items() if abs(cost) * steps.least(place) > blur}
        if not found:
            return dear, errors, blur
        dear |= found
        faint = {place: cost for place, cost in faint.items() if place not in found}
        errors = {place: error for place, error in errors.items() if place not in found}


def _errors(inspection: Inspection, prices: Mapping[int, Number]) -> Mapping[int, float]:
    """Each cost's error. A marked row's coefficients are costs too, times its price."""
    reading = inspection.reading
    errors = dict(reading.cost_errors)
    for index in prices.keys() & reading.marked_rows:
        for place, coefficient in reading.region.rows[index].expression.terms.items():
            if error := reading.precision.error_in(coefficient):
                errors[place] = errors.get(place, 0.0) + abs(prices[index]) * error
    return errors


def _likely_prices(inspection: Inspection) -> Mapping[int, Number]:
    """With no proof, a marked row is priced as if it defined each variable that has a cost."""
    region = inspection.region
    costs = region.cost.terms
    prices = {}
    for index in inspection.reading.marked_rows:
        terms = region.rows[index].expression.terms
        ratios = [abs(quotient(costs[at], terms[at])) for at in terms.keys() & costs.keys()]
        if ratios:
            prices[index] = max(ratios)
    return prices


class _Steps:
    """How far each variable moves when one card does."""

    def __init__(self, inspection: Inspection) -> None:
        self._region = inspection.region
        self._longest_exchange = inspection.longest_exchange

    def blur(self, errors: Mapping[int, float]) -> float:
        """The most that these errors add up to when one card is passed round."""
        a_card = (error * self._most(place) for place, error in errors.items())
        return self._longest_exchange * max(a_card, default=0.0)

    def least(self, place: int) -> float:
        """One that counts tenths of a card moves by 10. One that counts none is taken to move 1."""
        return self._of_cards.get(place, 1.0)

    def room(self, row: ExactRow) -> float:
        """The least room that opens in a row."""
        moves = (abs(float(a)) * self.least(place) for place, a in row.expression.terms.items())
        return min(moves, default=0.0)

    def _most(self, place: int) -> float:
        if place in self._pinned:
            return 0.0
        return self._of_cards.get(place) or self._of_others.get(place, 1.0)

    @cached_property
    def _of_cards(self) -> Mapping[int, float]:
        counts = self._region.cards.values()
        return {place: 1 / abs(float(a)) for x in counts for place, a in x.terms.items()}

    @cached_property
    def _of_others(self) -> Mapping[int, float]:
        """Any other variable moves as far as it takes to balance a row's largest term."""
        steps: dict[int, float] = {}
        for row in self._region.rows:
            terms = row.expression.terms
            largest = max(map(abs, terms.values()), default=0)
            for place in terms.keys() - self._of_cards.keys():
                steps[place] = max(steps.get(place, 1.0), float(largest / abs(terms[place])))
        return steps

    @cached_property
    def _pinned(self) -> Set[int]:
        """The variables that can have one value only, as Pyomo's for an objective's constant."""
        variables = self._region.variables.items()
        pinned = {place for place, variable in variables if variable.low == variable.high}
        for row in self._region.rows:
            if row.sense is Sense.EQUAL and len(row.expression.terms) == 1:
                pinned.update(row.expression.terms)
        return pinned
