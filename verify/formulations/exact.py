"""Is every optimum of a formulation an optimal plan? docs/formulations.md has the method.

The judge holds proved prices. A pair's *slack* is its fare less the prices of its two ends, and a
plan pays the least revenue plus its *extra*: each pair's slack times its cards. So the optimal
plans are those with no extra, which is a linear condition on any fares.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cached_property

from solver.problem import Case, Pair, Plan, Prices, cards_by_pair
from verify.formulations import words
from verify.formulations.linear import (
    MOST_VARIABLES,
    Constraint,
    Expression,
    LinearProgram,
    Number,
    exact,
)
from verify.formulations.questions import Clash, Point, Question, number
from verify.judge import Ruling

_HALF = Fraction(1, 2)
_DIGITS = Fraction(1, 2**40)  # What is left of a number by cancellation, or by a file of 13 digits.
_NEARBY_ROWS = 8  # Of a large case's plan: among their stations, cards may still be moved.


class Inspection:
    """One formulation beside one proved case."""

    def __init__(self, program: LinearProgram, case: Case, plan: Plan, prices: Prices) -> None:
        self.program, self.case, self.best = program, case, cards_by_pair(plan)
        self._prices, self._riders = prices, sum(case.entries.values())
        self._dearest = max(case.fare(1, case.stations), *(case.fare(*pair) for pair in self.best))
        self._miss = max(Fraction(1, 1000), _DIGITS * self._riders)
        """Cards that are further than this from being a plan are not so by rounding."""

    @property
    def is_widened(self) -> bool:
        return self._optimal_plans.is_widened

    @property
    def _widening(self) -> Number:
        """How far widened rows may move a sum of money."""
        return _DIGITS * self._dearest * self._riders / 16 if self.is_widened else 0

    def doubt(self, money: Expression, values: Sequence[Number]) -> Number:
        """How far doubles may have moved a sum of money, at this point."""
        sizes = Expression({at: abs(a) for at, a in money.terms.items()}, abs(money.constant))
        return _DIGITS * sizes.at(list(map(abs, values))) + self._widening

    def with_cards(self, cards: Mapping[Pair, int], *, widened: bool = True) -> Question:
        given = {**dict.fromkeys(self.program.cards, 0), **cards}
        return Question(self.program, given, self._riders if widened else 0)

    @cached_property
    def optimum(self) -> Point | Clash | None:
        """The best point whose cards are an optimal plan, if z3 can tell."""
        return self._optimal_plans.best()

    def rule(self, answer: Mapping[Pair, int] | None) -> tuple[Ruling, str]:
        """The ruling, and what is wrong. `answer` is the solver's cards, if they are not right."""
        good = self.optimum
        if isinstance(good, Clash):
            clash = self.with_cards(self.best).why_not()
            return "wrong", words.too_tight(self.program, self.case, self.best, clash)
        if good is None or not self.program.is_whole:
            return "undecided", ""
        if good.cost == -math.inf:
            is_sure = not (self.is_widened or self.program.objective.is_rounded)
            return ("wrong", "nothing bounds its objective") if is_sure else ("undecided", "")
        if answer is not None and (said := self._convicts(self.rival_with(answer), good)):
            return "wrong", said
        is_small = len(self.program.variables) <= MOST_VARIABLES
        if not is_small and self.program.attempt.values is not None:
            return "undecided", ""
        given = {} if is_small else self._all_but_a_few()
        if isinstance(self._any_doubt(given, good), Clash):
            return "right" if is_small else "undecided", ""
        faults = (self._convicts(rival, good) for rival in self._rivals(given, good))
        said = next(filter(None, faults), "")
        return "wrong" if said else "undecided", said

    def rival_with(self, cards: Mapping[Pair, int]) -> Point | Clash | None:
        """Rows are widened only for a true plan, which it cannot be rounding that lets in."""
        return self.with_cards(cards, widened=not words.no_plan(self.case, cards, 0)).best()

    def fault_of(self, rival: Point, good: Point) -> str:
        """What is wrong with a point that is as good as `good`, beyond what doubles can explain."""
        cards = self.program.cards_at(rival.values)
        is_absurd = any(abs(n) > self._miss and (n < 0 or i > j) for (i, j), n in cards.items())
        if rival.cost + (0 if is_absurd else self._blur(rival, good)) > good.cost:
            return ""
        if loose := words.no_plan(self.case, cards, self._miss):
            return f"{loose}, as in {words.rival(cards, self.best)}"
        if self._clear_extra.at(rival.values) > _HALF + self._widening:
            return words.prefers(self.program, self.case, cards, self.best, rival.cost < good.cost)
        return ""

    def likely_fault_of(self, rival: Point, good: Point) -> str:
        """The same, if the costs have kept all their digits. It is a cause, but no conviction."""
        program, cards = self.program, self.program.cards_at(rival.values)
        moved = sum(abs(cards.get(pair, 0) - self.best[pair]) for pair in {*cards, *self.best})
        has_all_digits = any(float(f"{a:.15g}") != a for a in program.objective.terms.values())
        is_clear = self._extra(0).at(rival.values) > moved * self._dearest / 2**50 + self._widening
        if has_all_digits and is_clear and rival.cost + self._blur(rival, good) < good.cost:
            return words.prefers(program, self.case, cards, self.best, strictly=True)
        return ""

    def _blur(self, one: Point, other: Point) -> Number:
        """What costs that are past a double's whole numbers may have lost between two points."""
        coarse = ((at, a) for at, a in self.program.objective.terms.items() if abs(a) >= 2**52)
        gaps = ((exact(math.ulp(a)), one.values[at] - other.values[at]) for at, a in coarse)
        return sum(2 * error * abs(gap) for error, gap in gaps)

    def _convicts(self, rival: Point | Clash | None, good: Point) -> str:
        """That no optimal plan does better is asked again, and not left to z3's optimiser."""
        if not (isinstance(rival, Point) and rival.cost > -math.inf):
            return ""
        said, plans = self.fault_of(rival, good), self._optimal_plans
        return said if said and isinstance(plans.ask(plans.costs("<", rival.cost)), Clash) else ""

    def _any_doubt(self, given: Mapping[Pair, int], good: Point) -> Point | Clash | None:
        """A point as good as the optimal plan that is not one, even if rounding is the reason."""
        question = Question(self.program, given, self._riders)
        pays_more = f"(> {question.text(self._extra(0))} 0.5)"
        is_bad = f"(or {pays_more} {self._misses(question)})"
        return question.ask(question.costs("<=", good.cost), is_bad)

    def _rivals(self, given: Mapping[Pair, int], good: Point) -> Iterator[Point | Clash | None]:
        """One that is no plan, and one that pays more. Each is in whole cards, if it can be."""
        anything, plans = Question(self.program, given), Question(self.program, given, self._riders)
        for constraint in self._plan_rows:
            plans.require(constraint)
        pays_more = f"(> {plans.text(self._clear_extra)} {number(_HALF + self._widening)})"
        for question, is_bad in ((anything, self._misses(anything)), (plans, pays_more)):
            conditions = question.costs("<=", good.cost), is_bad
            if isinstance(rival := question.ask(*conditions), Point):
                free = (x for pair, x in self.program.cards.items() if pair not in given)
                yield question.ask(*conditions, *(f"(is_int {question.text(x)})" for x in free))
                yield rival

    @cached_property
    def _optimal_plans(self) -> Question:
        if self.case.fares is None:  # Uncrossing two rides always gains, so there is only one.
            return self.with_cards(self.best)
        unused = {pair: 0 for pair in self.program.cards if self._slacks.get(pair) != 0}
        question = Question(self.program, unused, self._riders)
        for constraint in self._plan_rows:
            question.require(constraint)
        return question

    def _all_but_a_few(self) -> dict[Pair, int]:
        entries, exits = map(set, zip(*list(self.best)[:_NEARBY_ROWS], strict=True))
        far = ((i, j) for i, j in self.program.cards if i not in entries or j not in exits)
        return {pair: self.best[pair] for pair in far}

    @cached_property
    def _slacks(self) -> dict[Pair, int]:
        """Of the formulation's pairs that a plan may use."""
        case, u, v = self.case, self._prices.entry, self._prices.exit
        pairs = (p for p in self.program.cards if p[0] in case.entries and p[1] in case.exits)
        return {(i, j): case.fare(i, j) - u[i] - v[j] for i, j in pairs if i <= j}

    def _extra(self, doubt: Number) -> Expression:
        return self._sum((pair, slack - doubt) for pair, slack in self._slacks.items() if slack)

    @cached_property
    def _clear_extra(self) -> Expression:
        """The extra, less what rounded fares could hide along an exchange through every station."""
        stations = len(self.case.entries) + len(self.case.exits)
        doubt = int(_DIGITS * self._dearest * stations)
        return self._extra(doubt if self.program.has_objective else 0)

    @cached_property
    def _plan_rows(self) -> list[Constraint]:
        """What makes cards a plan."""
        rows = [Constraint("", x, int(p in self._slacks)) for p, x in self.program.cards.items()]
        for end, counts in enumerate((self.case.entries, self.case.exits)):
            pairs_at = defaultdict(list)
            for pair in self._slacks:
                pairs_at[pair[end]].append((pair, 1))
            rows += (Constraint("", self._sum(pairs_at[at], -n), 0) for at, n in counts.items())
        return rows

    def _misses(self, question: Question) -> str:
        """The condition that the cards are clearly no plan."""
        below, above, misses = number(-self._miss), number(self._miss), []
        for row in self._plan_rows:
            text = question.text(row.expression)
            misses += [f"(< {text} {below})", *([] if row.sense else [f"(> {text} {above})"])]
        return f"(or {' '.join(misses)})"

    def _sum(self, weights: Iterable[tuple[Pair, Number]], constant: Number = 0) -> Expression:
        """Of pairs' cards."""
        terms: dict[int, Number] = defaultdict(int)
        for pair, weight in weights:
            constant += weight * exact(self.program.cards[pair].constant)
            for at, coefficient in self.program.cards[pair].terms.items():
                terms[at] += weight * exact(coefficient)
        return Expression(terms, constant)
