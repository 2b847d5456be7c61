"""The last step: may rounding be the reason for a fault that was shown exactly?

An excuse turns `wrong` into `undecided`, and can do nothing else. So each of these may err towards
excusing, at the price of a ruling. A search passes over such a case only if what was excused is
faint, which `is_glaring` decides.
"""

from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property

from verify.formulations.linear import Cards, Number
from verify.formulations.reading.digits import ARITHMETIC, DOUBLES
from verify.formulations.reading.rows import RowIs
from verify.formulations.ruling import intervals
from verify.formulations.ruling.inspection import Inspection
from verify.formulations.ruling.lost_digits import GivenCosts
from verify.formulations.ruling.outcomes import Bottomless, Rival, TooTight, Wrong
from verify.formulations.ruling.plans import flaw_in
from verify.formulations.ruling.rays import has_a_clear_ray
from verify.formulations.ruling.rivals import Glaring

CLEAR_MISS = Fraction(1, 1000)
"""The cards by which a point may miss a plan, at most, for rounding to be taken as the reason."""

_ROWS_OF_MONEY = 16
"""How many rounded rows a sum of money may have passed through."""


class Excuses:
    """What rounding may explain, for one formulation on one case."""

    def __init__(self, inspection: Inspection) -> None:
        self._inspection = inspection
        self._reading = inspection.reading
        self._riders = sum(inspection.case.entries.values())
        self.costs = GivenCosts(inspection)
        self.has_excused = False

    def cover(self, fault: Wrong) -> bool:
        """Whether the formulation that was meant may not have this fault."""
        is_excused = self._may_be_rounding(fault)
        self.has_excused |= is_excused
        return is_excused

    def is_glaring(self, rival: Rival) -> bool:
        """Whether a rival is no plan, or pays more than doubles could lose of the fares."""
        return self._is_no_plan(rival) or self._pays_glaringly_more(rival)

    def sizes_to_seek(self) -> Sequence[Glaring]:
        """Faults that are too large to be excused; and then any, unless one has been excused."""
        glaring = Glaring(self._clear_miss, self.money_in_rows, self.costs.hidden_fare)
        if self.has_excused:
            return [glaring]
        return list(dict.fromkeys([glaring, Glaring(miss=self._clear_miss)]))

    @property
    def money_in_rows(self) -> Number:
        """How far rounded rows may move a sum of money."""
        if not self._reading.has_rounded_limits:
            return 0
        return Fraction(_ROWS_OF_MONEY * ARITHMETIC) * self.costs.dearest_fare * self._riders

    def _may_be_rounding(self, fault: Wrong) -> bool:
        inspection = self._inspection
        match fault:
            case TooTight():
                is_rounded = self._reading.has_rounded_limits
                return is_rounded and intervals.may_fit_an_optimal_plan(inspection)
            case Bottomless():
                return self._is_anything_rounded and not has_a_clear_ray(inspection.program)
            case Rival():
                return not self._is_clear(fault) or self._may_be_from_a_marked_row(fault)

    @property
    def _clear_miss(self) -> Number:
        """Cards that are further than this from being a plan are not so by rounding."""
        if not self._reading.has_rounded_limits:
            return 0
        return max(self.costs.lost_share * self._riders, CLEAR_MISS)

    @property
    def _is_anything_rounded(self) -> bool:
        objective = self._inspection.program.objective
        return self._reading.has_rounded_limits or DOUBLES.has_rounding(objective)

    def _is_clear(self, rival: Rival) -> bool:
        """Whether a rival is further from an optimal plan than the rounding of costs explains."""
        advantage = self._reading.in_money(rival.good.cost - rival.point.cost)
        if not self._is_no_plan(rival):
            return self._pays_clearly_more(rival, advantage)
        blur = self.costs.coarse_errors_between(rival.point.values, rival.good.values)
        return advantage >= blur or _is_absurd(rival.cards, self._clear_miss)

    def _pays_clearly_more(self, rival: Rival, advantage: Number) -> bool:
        """Either the costs' rounding is known to be small, or the extra is more than any hides."""
        points = rival.point.values, rival.good.values
        extra = self._inspection.extra_of(rival.cards)
        if extra > 0 and self._rows_hide_nothing(rival.cards):
            error = self.costs.known_error_between(*points)
            if error is not None and advantage >= error:
                return True
        if advantage < self.costs.blur_between(*points, extra):
            return False
        return self._pays_glaringly_more(rival)

    def _is_no_plan(self, rival: Rival) -> bool:
        return bool(flaw_in(self._inspection.case, rival.cards, larger_than=self._clear_miss))

    def _pays_glaringly_more(self, rival: Rival) -> bool:
        unhidden = self._inspection.extra_of(rival.cards, discount=self.costs.hidden_fare)
        return bool(unhidden > self.money_in_rows)

    def _rows_hide_nothing(self, cards: Cards) -> bool:
        """Rows that were read with no loss may let a sliver of a card through, but no whole one."""
        if not self._reading.has_rounded_limits:
            return True
        are_whole = all(count % 1 == 0 for count in cards.values())
        return are_whole and not self._may_have_lost_money

    @cached_property
    def _may_have_lost_money(self) -> bool:
        """Whether a row or a bound may hold a sum of money that has lost digits.

        Fares that nearly tie are read as equal in a row such as `revenue / 100 <= budget / 100`,
        which then looks like a count of cards. But a count is of one station's.
        """
        reading = self._reading
        pairs = {place: pair for pair, x in reading.region.cards.items() for place in x.terms}
        if reading.marked_rows or not reading.rounded_variables <= pairs.keys():
            return True
        for index, kind in reading.rounded_rows.items():
            terms, constant = reading.region.rows[index].expression
            entries = {pairs[place][0] for place in terms if place in pairs}
            exits = {pairs[place][1] for place in terms if place in pairs}
            is_only_fares = kind is RowIs.FARES and not constant
            if len(entries) > 1 and len(exits) > 1 and not is_only_fares:
                return True
        return False

    def _may_be_from_a_marked_row(self, rival: Rival) -> bool:
        """Whether a row with no plain reading may let the rival in, or make it as good."""
        if not self._reading.marked_rows or self._is_too_dear_for_a_row(rival):
            return False
        if intervals.may_beat(self._inspection, rival.point):
            return True
        return not intervals.surely_fits(self._inspection, rival.cards)

    def _is_too_dear_for_a_row(self, rival: Rival) -> bool:
        """Costs in a row excuse a glaring plan only if they would do so in the objective."""
        if self._is_no_plan(rival) or not self._pays_glaringly_more(rival):
            return False
        points = rival.point.values, rival.good.values
        extra = self._inspection.extra_of(rival.cards)
        rows = self._inspection.program.constraints
        marked = (rows[index].expression for index in self._reading.marked_rows)
        return not any(self.costs.blur_between(*points, extra, costs=row) for row in marked)


def _is_absurd(cards: Cards, miss: Number) -> bool:
    """Whether some cards are negative or go backwards, which no rounding of the costs excuses."""
    for (entry, exit), count in cards.items():
        if count < -miss or (count > miss and entry > exit):
            return True
    return False
