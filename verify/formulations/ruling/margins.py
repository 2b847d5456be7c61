"""Every allowance that the exact check makes for rounding, with its derivation.

The check's own arithmetic is exact, but a model works its numbers out in doubles. So a number that
we are given may differ from the one that was meant. No margin here can make a ruling: each one only
turns `right` or `wrong` into `undecided`.
"""

import math
from collections.abc import Collection, Iterable, Iterator, Mapping, Set
from fractions import Fraction
from functools import cached_property

from solver.problem import Case
from verify.formulations.linear import Expression, LinearProgram, Number, Sense, Values

ByPlace = Mapping[int, Number]
"""A number for each of some variables."""

WHOLE_DOUBLES = 2**52
"""From here up every double is whole, so being whole no longer shows that a number is exact."""

ONE_ROUNDING = Fraction(1, 2**52)
"""The share of a number that its last bit is worth, at most. One operation loses half of that."""

ARITHMETIC = 16 * ONE_ROUNDING
"""The share of a number that 32 operations on doubles can lose."""

LOST_DIGITS = Fraction(1, 2**40)
"""The share that is lost by keeping 13 digits, or by taking one large number from another."""

TWELVE_DIGITS = Fraction(1, 10**11)
"""What two numbers lose between them in a file that keeps 12 digits, as PuLP's LP files do."""

PLAIN_WHOLES = 10**12
"""Below this, no such file cuts a whole number, and rounding leaves one whole 1 time in 8,000."""

COARSE_GRAIN = 16
"""Whole costs that are all multiples of this may be what is left of doubles from 2^56 up."""

WHOLE_BY_LUCK = 16
"""A few doubles whose last bit is worth 1 in this many, or more, may all be whole by luck."""

CANCELLED = 2**10
"""The factor within which two sizes count as alike, in looking for signs of cancellation."""

SMALLEST_SCALE = Fraction(1, 2**20)
"""A cost's rounding is taken to hide an extra only if costs may be this share of fares, or more."""

CLEAR_SHARE = Fraction(1, 2**30)
"""A term that is less than this share of the largest beside it may be only a leftover."""

RIVALS_WIDENING = 3
"""A rival's rows are widened three times as much as the good point's.

One part is what rounding may have cost the rival. The other two make up for the good point, whose
own widening flatters it by one part, while rounding may have flattered it by another.
"""

CLEAR_MISS = Fraction(1, 1000)
"""The cards by which a point may miss a plan, at most, for rounding to be taken as the reason."""

CLEAR_EXTRA = Fraction(1, 2)
"""Fares are whole, so a plan in whole cards that pays more than the least pays 1 more or over."""

SOLVERS_NOISE = 1e-6
"""How far solvers let a value be from a whole number. It only shapes guesses, which are checked."""

DUAL_TOLERANCE = 1e-7
"""The saving on each unit of a variable that HiGHS, CBC, GLPK and SCIP overlook by default."""

MIP_GAP = 1e-4
"""The share of the objective by which HiGHS may stop short by default, if there are integers."""


def is_rounded(number: Number) -> bool:
    """Whether a finite double may differ from the number that was meant."""
    return bool(number.denominator != 1 or abs(number) >= WHOLE_DOUBLES)


def error_in(coefficient: Number) -> Number:
    """How far a coefficient may be from what was meant, if it was worked out without cancelling.

    A large whole number is most often an exact integer that was rounded once, as a fare is.
    """
    if coefficient.denominator != 1:
        return ARITHMETIC * abs(coefficient)
    if abs(coefficient) >= WHOLE_DOUBLES:
        return int(math.ulp(coefficient))
    return 0


class Margins:
    """The allowances for one formulation on one case."""

    def __init__(self, program: LinearProgram, case: Case, dearest: int) -> None:
        """`dearest` is the largest fare that the formulation is likely to have worked with."""
        self._program = program
        self._case = case
        self._dearest = dearest
        self._riders = sum(case.entries.values())
        self.longest_exchange = len(case.entries) + len(case.exits)
        """The most pairs that change when one card is passed round: one for each station."""

    @cached_property
    def is_cut(self) -> bool:
        """Whether it is from a file whose longest number has 11 to 15 digits, as if cut short."""
        if not self._program.is_from_a_file:
            return False
        numbers = self._program.numbers()
        return keeps(numbers, digits=15) and not keeps(numbers, digits=10)

    @property
    def lost_digits(self) -> Number:
        """The share of a number that cancellation, or the writing of a file, may have lost."""
        if self.is_cut:
            return TWELVE_DIGITS
        return LOST_DIGITS

    # Rows.

    def give(self, row: Expression) -> Number:
        """How far rounding may have moved a row: a share of its largest term, if any is rounded."""
        if not has_rounding(row):
            return 0
        terms = (abs(a) * self._largest_value(place) for place, a in row.terms.items())
        return ARITHMETIC * max(abs(row.constant), max(terms, default=0))

    def _largest_value(self, place: int) -> int:
        """A switch's coefficient may be as large as it likes, but the switch is at most 1."""
        if self._program.variables[place].high == 1:
            return 1
        return self._riders

    @property
    def miss(self) -> Number:
        """The cards by which rounded rows may let a right formulation's points miss a plan."""
        return min(LOST_DIGITS * self._riders, CLEAR_MISS)

    @property
    def clear_miss(self) -> Number:
        """Cards that are further than this from being a plan are not so by rounding."""
        return max(self.lost_digits * self._riders, CLEAR_MISS)

    @property
    def extra_by_widening(self) -> Number:
        """What a point may pay above the least, for the cards that widened rows let it move."""
        return min(LOST_DIGITS * self._dearest * self._riders, CLEAR_EXTRA)

    @property
    def money_by_widening(self) -> Number:
        """How far widened rows may move a sum of money: 16 rows' give, at the dearest fare."""
        return 16 * ARITHMETIC * self._dearest * self._riders

    @property
    def widening_for_a_file(self) -> Number:
        """How many times its give a row may have moved, if a file has cut its digits."""
        return TWELVE_DIGITS / ARITHMETIC * self.longest_exchange

    # Costs.

    def cost_errors_between(self, one: Values, other: Values) -> Number:
        """How far rounded costs may have moved the difference between two points' objectives."""
        costs = self._program.objective.terms.items()
        moved = ((cost, one[at] - other[at]) for at, cost in costs if one[at] != other[at])
        return sum(error_in(cost) * abs(distance) for cost, distance in moved)

    @cached_property
    def error_a_card(self) -> Number:
        """The most that rounding may have changed the cost of one card on one pair."""
        return self.error_a_card_in(self._program.objective)

    def error_a_card_in(self, money: Expression) -> Number:
        """The most that rounding may have changed what one card adds to a sum of money."""
        whole = fractional = 0.0  # The largest of each kind; doubles are quick, and near enough.
        for place, coefficient in money.terms.items():
            if coefficient.denominator != 1:
                fractional = max(fractional, abs(float(coefficient)) * self.reach(place))
            elif abs(coefficient) >= WHOLE_DOUBLES:
                whole = max(whole, abs(coefficient) * self.reach(place))
        return max(ARITHMETIC * Fraction(fractional), ONE_ROUNDING * Fraction(whole))

    def reach(self, place: int) -> float:
        """How far a variable moves when one card does."""
        if place in self._pinned:
            return 0.0
        return self.card_reach.get(place) or self._other_reach.get(place, 1.0)

    @cached_property
    def _pinned(self) -> Set[int]:
        """The variables that can have one value only, as Pyomo's for an objective's constant."""
        variables = enumerate(self._program.variables)
        pinned = {place for place, variable in variables if variable.low == variable.high}
        for row in self._program.constraints:
            if row.sense is Sense.EQUAL and len(row.expression.terms) == 1:
                pinned.update(row.expression.terms)
        return pinned

    @cached_property
    def card_reach(self) -> Mapping[int, float]:
        """The reach of each variable that counts cards. One that counts tenths has 10."""
        counts = self._program.cards.values()
        return {place: 1 / abs(float(a)) for x in counts for place, a in x.terms.items()}

    @cached_property
    def _other_reach(self) -> Mapping[int, float]:
        """Any other variable moves as far as it takes to balance a row's largest term."""
        reach: dict[int, float] = {}
        for constraint in self._program.constraints:
            terms = constraint.expression.terms
            largest = max(map(abs, terms.values()), default=0)
            for place in terms.keys() - self.card_reach.keys():
                reach[place] = max(reach.get(place, 1.0), float(largest / abs(terms[place])))
        return reach

    @property
    def hidden_fare(self) -> Number:
        """What costs that have lost digits could hide of the fares along one card's exchange."""
        if not self._program.has_objective:
            return 0
        return self.lost_digits * self._dearest * self.longest_exchange

    def coarse_errors_between(self, one: Values, other: Values) -> Number:
        """What costs that are past a double's whole numbers may have lost between two points."""
        costs = self._program.objective.terms.items()
        coarse = ((at, cost) for at, cost in costs if abs(cost) >= WHOLE_DOUBLES)
        return sum(2 * ONE_ROUNDING * abs(cost * (one[at] - other[at])) for at, cost in coarse)

    def fare_errors(self, cards_moved: Number) -> Number:
        """What fares that kept all their digits could hide, when this many cards change pairs."""
        return 4 * ONE_ROUNDING * self._dearest * cards_moved

    def blur_between(self, one: Values, other: Values, extra: Number) -> Number:
        """How much better than another a point must be, when it pays `extra` more by the fares.

        Costs with a large part in common are rounded coarsely enough to hide that extra, and may
        even come out whole.
        """
        costs = self._program.objective.terms.items()
        large = ((at, cost) for at, cost in costs if PLAIN_WHOLES <= abs(cost) < WHOLE_DOUBLES)
        errors = sum(ONE_ROUNDING * abs(cost * (one[at] - other[at])) for at, cost in large)
        errors += self.cost_errors_between(one, other)
        coarse = self.coarse_errors_between(one, other)
        if errors > SMALLEST_SCALE * extra:
            return max(coarse, errors)
        return coarse

    def known_error_between(self, one: Values, other: Values) -> Number | None:
        """How far rounding has moved the difference between two plans' objectives, at most.

        It is None if the costs that tell them apart may have lost any number of digits.
        """
        fares = self._fares_that_move(one, other)
        in_rows = list(self._costs_in_rows(fares))
        if any(self._may_be_leftovers(row, fares) or not _are_plain(row) for row in in_rows):
            return None
        errors = self.cost_errors_between(one, other)
        objective = self._program.objective
        if in_rows and objective.terms.keys().isdisjoint(self.card_reach):
            return errors
        costs = {place: abs(objective.terms.get(place, 0)) for place in fares}
        if self._may_be_leftovers(costs, fares):
            return None
        if _are_plain(costs):
            return errors
        share = ARITHMETIC if has_all_digits(objective) else TWELVE_DIGITS
        each = max(share * max(costs.values()), 2 * _grain(costs))
        return errors + each * sum(abs(one[place] - other[place]) for place in fares)

    def _fares_that_move(self, one: Values, other: Values) -> ByPlace:
        """For each variable that moves cards from one plan to the other, its pair's fare."""
        fares = {}
        for pair, x in self._program.cards.items():
            if x.at(one) != x.at(other):
                moved = (place for place in x.terms if one[place] != other[place])
                fares.update(dict.fromkeys(moved, self._case.fare(*pair)))
        return fares

    def _costs_in_rows(self, places: Collection[int]) -> Iterator[ByPlace]:
        """These variables' coefficients, in each row that may add up money for the objective."""
        for row in self._program.constraints:
            terms = row.expression.terms
            if not terms.keys() <= self.card_reach.keys():
                costs = {place: abs(terms[place]) for place in places if place in terms}
                if _spread(costs):
                    yield costs

    def _may_be_leftovers(self, costs: ByPlace, fares: ByPlace) -> bool:
        """Whether the costs may be what is left of scaled fares, when much has been taken away.

        If nearly all was taken, leftovers are all equal, or about as large as their own spread.
        They are whole only if the scaled fares were too large for doubles to have fractions.
        """
        if not (_spread(costs) and _spread(fares)):
            return True
        if max(costs.values()) > CANCELLED * _spread(costs):
            return _are_plain(costs) and _are_fares_made_whole(costs, fares)
        scale = Fraction(_spread(costs), _spread(fares))
        return not _are_plain(costs) or CANCELLED * scale * self._dearest >= WHOLE_DOUBLES

    # Sums of money.

    def money_error(self, money: Expression, values: Values) -> Number:
        """How far lost digits may have moved a sum of money at a point."""
        terms = (abs(a * values[place]) for place, a in money.terms.items() if values[place])
        return self.lost_digits * (abs(money.constant) + sum(terms))


def has_rounding(expression: Expression) -> bool:
    """Whether any number in the expression may differ from the one that was meant."""
    return is_rounded(expression.constant) or any_rounded(expression.terms.values())


def any_rounded(numbers: Iterable[Number]) -> bool:
    """Whether any of these finite numbers is rounded. One that repeats is tried only once."""
    return any(map(is_rounded, set(numbers)))


def has_all_digits(money: Expression) -> bool:
    """Whether some coefficient needs over 15 digits, which shows that no file has cut them."""
    return not keeps(money.terms.values(), digits=15)


def keeps(numbers: Iterable[Number], digits: int) -> bool:
    """Whether writing these doubles with so many significant digits would lose nothing."""
    return all(float(f"{float(number):.{digits}g}") == number for number in numbers)


def is_clear(part: Number, terms: Iterable[Number]) -> bool:
    """Whether a part of a sum is too large to be a leftover of the rounding of these terms."""
    return bool(abs(part) > CLEAR_SHARE * max(map(abs, terms)))


def _are_plain(costs: ByPlace) -> bool:
    """Whether the costs are whole numbers that show no sign of having been rounded."""
    if any(cost.denominator != 1 for cost in costs.values()):
        return False
    return bool(max(costs.values()) < PLAIN_WHOLES and _grain(costs) < COARSE_GRAIN)


def _are_fares_made_whole(costs: ByPlace, fares: ByPlace) -> bool:
    """Whether whole costs may be scaled fares that doubles made whole, less a constant.

    So they are in `fare / 100 - N**2 / 200` on the longest rides. Such costs lie on a straight line
    against the fares, and the scale that this gives must fit their last bit.
    """
    low = min(costs, key=fares.__getitem__)
    high = max(costs, key=fares.__getitem__)
    run = fares[high] - fares[low]
    if not run:
        return True
    rise = costs[high] - costs[low]
    grain = _grain(costs)
    last_bit_a_rise = Fraction(max(map(abs, fares.values())), WHOLE_DOUBLES * run)
    least_last_bit = (abs(rise) - grain) * last_bit_a_rise / 2
    most_last_bit = (abs(rise) + grain) * last_bit_a_rise
    if least_last_bit > grain or most_last_bit * WHOLE_BY_LUCK < 1:
        return False
    on_the_line = {at: costs[low] + Fraction(rise * (fares[at] - fares[low]), run) for at in costs}
    return all(abs(costs[at] - on_the_line[at]) <= 2 * min(grain, most_last_bit) for at in costs)


def _spread(numbers: ByPlace) -> Number:
    return max(numbers.values(), default=0) - min(numbers.values(), default=0)


def _grain(costs: ByPlace) -> Number:
    """The largest power of two that divides every cost: the most that a last bit was worth."""
    nonzero = filter(None, costs.values())
    return min(Fraction(cost.numerator & -cost.numerator, cost.denominator) for cost in nonzero)
