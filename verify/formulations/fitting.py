"""Whether a plan fits a linear program, in exact arithmetic. A double is an exact fraction.

The plan's cards fix some variables. Each row then narrows the ranges of the others, and a row that
cannot hold within those ranges shows that the plan does not fit, whatever the others are. Where
ranges are left, HiGHS proposes values, and those are checked in the same way.
"""

import math
from collections import defaultdict, deque
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

from solver.problem import Pair
from verify.formulations.linear import Constraint, Expression, LinearProgram

Number = Any
"""An integer or a fraction, or else an infinite float."""

_MAX_VISITS = 20  # To each row. Ranges can narrow for ever, by less and less.
_COMPLETION_SECONDS = 5.0


@dataclass(frozen=True)
class Breach:
    row: Constraint | None
    """The row that cannot hold; or none, if it is `pair` that cannot have its cards."""
    pair: Pair | None
    by: Number


@dataclass
class Fit:
    """What a plan leaves open of each variable."""

    low: list[Number]
    high: list[Number]
    breach: Breach | None = None

    def span(self, expression: Expression, sign: int = 1) -> tuple[Number, Number]:
        """The least and the most that `sign` times the expression can be."""
        least = most = exact(sign * expression.constant)
        for at, coefficient in expression.terms.items():
            ends = _ends(exact(sign * coefficient), self.low[at], self.high[at])
            least, most = least + ends[0], most + ends[1]
        return least, most


def exact(double: float) -> Number:
    if math.isinf(double):
        return double
    return int(double) if double == int(double) else Fraction(double)


def rounding(double: float) -> Number:
    """How far a double may be from the number that was meant, after a few operations on it."""
    if math.isinf(double) or (abs(double) < 2**52 and double == int(double)):
        return 0
    return 2 * exact(math.ulp(double))


def fit(program: LinearProgram, cards: Mapping[Pair, int] | None, *, lenient: bool = False) -> Fit:
    """The ranges that the rows and these cards allow. If `lenient`, rounding breaks nothing."""
    give = rounding if lenient else lambda _: 0
    found = Fit(
        [exact(v.low) - give(v.low) for v in program.variables],
        [exact(v.high) + give(v.high) for v in program.variables],
    )
    return _narrowed(program, cards, found, lenient)


def completed(program: LinearProgram, cards: Mapping[Pair, int], ranges: Fit) -> Fit | None:
    """A value for every variable, within the ranges, that meets every row exactly."""
    if ranges.breach or program.has_ordered_sets:
        return None
    if ranges.low == ranges.high:
        return ranges
    proposed = propose(program, cards, ranges)
    sign, costs = program.sign, program.objective.terms
    candidates = [  # A cost that is too large for a solver is often met by its best bound.
        [
            high if low == -math.inf or (sign * costs.get(at, 0) < 0 and high < math.inf) else low
            for at, (low, high) in enumerate(zip(ranges.low, ranges.high, strict=True))
        ]
    ]
    if proposed:
        fractions = [Fraction(value).limit_denominator(10**4) for value in proposed]
        clipped = map(min, map(max, fractions, ranges.low), ranges.high)
        candidates.insert(0, list(clipped))
    for values in candidates:
        is_whole = all(
            x % 1 == 0 for x, v in zip(values, program.variables, strict=True) if v.is_integer
        )
        if is_whole and not any(abs(value) == math.inf for value in values):
            point = _narrowed(program, cards, Fit(values, list(values)), lenient=False)
            if not point.breach:
                return point
    return None


def given_cards(
    program: LinearProgram, cards: Mapping[Pair, int], expressions: Sequence[Expression]
) -> list[Expression]:
    """The expressions, with each pair's sum of several variables replaced by that pair's cards.

    Ranges alone cannot see that a - b is fixed when a and b are not.
    """
    sums = {
        next(iter(x.terms)): (x, cards.get(pair, 0))
        for pair, x in program.cards.items()
        if len(x.terms) > 1 and _is_exact(x)
    }
    found = []
    for expression in expressions:
        terms: dict[int, Number] = defaultdict(int)
        terms.update((at, exact(coefficient)) for at, coefficient in expression.terms.items())
        constant = exact(expression.constant)
        for first in sums.keys() & expression.terms.keys():
            x, number = sums[first]
            factor = terms[first] / Fraction(x.terms[first])
            constant += factor * (number - exact(x.constant))
            for at, coefficient in x.terms.items():
                terms[at] -= factor * exact(coefficient)
        found.append(Expression({at: a for at, a in terms.items() if a}, constant))
    return found


def propose(program: LinearProgram, cards: Mapping[Pair, int] | None, box: Fit) -> list[float]:
    """HiGHS's best values within the ranges, if it finds any. They prove nothing until checked."""
    import highspy

    highs = highspy.Highs()
    highs.silent()
    highs.setOptionValue("time_limit", _COMPLETION_SECONDS)
    for at, variable in enumerate(program.variables):
        cost = program.sign * program.objective.terms.get(at, 0.0)
        highs.addCol(cost, float(box.low[at]), float(box.high[at]), 0, [], [])
        if variable.is_integer:
            highs.changeColIntegrality(at, highspy.HighsVarType.kInteger)
    for demand in _demands(program, cards):
        terms, constant = demand.expression.terms, demand.expression.constant
        ends = float(demand.low) - constant, float(demand.high) - constant
        highs.addRow(*ends, len(terms), list(terms), list(terms.values()))
    highs.run()
    is_solved = highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    took_all = highs.getNumCol() == len(program.variables)  # It refuses bounds from 10^20 up.
    return list(highs.getSolution().col_value) if is_solved and took_all else []


@dataclass(frozen=True)
class _Demand:
    """An expression must lie between two numbers: for a row, or to give a pair its cards."""

    expression: Expression
    low: Number
    high: Number
    row: Constraint | None = None
    pair: Pair | None = None


def _demands(program: LinearProgram, cards: Mapping[Pair, int] | None) -> list[_Demand]:
    demands = []
    if cards is not None:
        for pair in {**cards, **program.cards}:
            number = cards.get(pair, 0)
            counted_by = program.cards.get(pair, Expression({}, 0))
            demands.append(_Demand(counted_by, number, number, pair=pair))
    for row in program.rows:
        low, high = (-math.inf if row.sense < 0 else 0), (math.inf if row.sense > 0 else 0)
        demands.append(_Demand(row.expression, low, high, row))
    return demands


def _narrowed(
    program: LinearProgram, cards: Mapping[Pair, int] | None, found: Fit, lenient: bool
) -> Fit:
    demands = _demands(program, cards)
    if cards and any(len(x.terms) > 1 for x in program.cards.values()):
        rows = [demand for demand in demands if demand.row and _is_exact(demand.expression)]
        simpler = given_cards(program, cards, [demand.expression for demand in rows])
        demands += [replace(row, expression=one) for row, one in zip(rows, simpler, strict=True)]
    used_by = defaultdict(list)
    for place, demand in enumerate(demands):
        for at in demand.expression.terms:
            used_by[at].append(place)
    waiting, is_waiting = deque(range(len(demands))), [True] * len(demands)
    visits = [0] * len(demands)
    while waiting and not found.breach:
        place = waiting.popleft()
        is_waiting[place] = False
        visits[place] += 1
        may_narrow = visits[place] <= _MAX_VISITS
        for at in _narrow(program, demands[place], found, lenient, may_narrow):
            for other in used_by[at]:
                if not is_waiting[other]:
                    is_waiting[other] = True
                    waiting.append(other)
    return found


def _narrow(
    program: LinearProgram, demand: _Demand, found: Fit, lenient: bool, may_narrow: bool
) -> Sequence[int]:
    """Hold the ranges to one demand. Gives the variables whose ranges it narrows."""
    terms, constant = demand.expression.terms, demand.expression.constant
    give = _rounding_in(demand.expression, found) if lenient else 0
    low, high = demand.low - exact(constant) - give, demand.high - exact(constant) + give
    ends = {at: _ends(exact(a), found.low[at], found.high[at]) for at, a in terms.items()}
    least, most = _Sum([end[0] for end in ends.values()]), _Sum([end[1] for end in ends.values()])
    if (by := max(least.total() - high, low - most.total())) > 0:
        found.breach = Breach(demand.row, demand.pair, by)
        return ()
    narrowed = []
    for at, (own_least, own_most) in ends.items():
        if own_least == own_most or not may_narrow:
            continue
        term = low - most.without(own_most), high - least.without(own_least)
        new_low, new_high = _ends(1 / Fraction(terms[at]), *term)
        new_low, new_high = max(new_low, found.low[at]), min(new_high, found.high[at])
        if program.variables[at].is_integer:
            new_low = new_low if new_low == -math.inf else math.ceil(new_low)
            new_high = new_high if new_high == math.inf else math.floor(new_high)
        if new_low > new_high:
            found.breach = Breach(demand.row, demand.pair, new_low - new_high)
            return ()
        if (new_low, new_high) != (found.low[at], found.high[at]):
            found.low[at], found.high[at] = _simplest(new_low), _simplest(new_high)
            narrowed.append(at)
    return narrowed


class _Sum:
    """A sum from which one term can be taken out again, even if some are infinite."""

    def __init__(self, terms: Sequence[Number]) -> None:
        self._infinite = [term for term in terms if isinstance(term, float)]
        self._finite = sum(term for term in terms if not isinstance(term, float))

    def total(self) -> Number:
        return self._infinite[0] if self._infinite else self._finite

    def without(self, term: Number) -> Number:
        if isinstance(term, float):
            return term if len(self._infinite) > 1 else self._finite
        return self.total() - term


def _is_exact(expression: Expression) -> bool:
    return not any(map(rounding, (expression.constant, *expression.terms.values())))


def _rounding_in(expression: Expression, found: Fit) -> Number:
    """How far rounding may have moved the expression, within these ranges."""
    moves = (
        error * max(abs(found.low[at]), abs(found.high[at]))
        for at, coefficient in expression.terms.items()
        if (error := rounding(coefficient))
    )
    return rounding(expression.constant) + sum(moves)


def _ends(factor: Number, low: Number, high: Number) -> tuple[Number, Number]:
    return (factor * low, factor * high) if factor > 0 else (factor * high, factor * low)


def _simplest(number: Number) -> Number:
    """Integers are far quicker to work with than fractions."""
    return int(number) if isinstance(number, Fraction) and number.denominator == 1 else number
