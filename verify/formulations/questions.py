"""Asking z3, which is exact on fractions and integers, for a point that fits a formulation.

Where a pair's cards are given, they are put in for its variable first. That often leaves z3
nothing to search, so such a question can be asked of a case of any size.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from solver.problem import Pair
from verify.formulations.linear import (
    Constraint,
    Expression,
    LinearProgram,
    Number,
    exact,
    is_rounded,
)

_WORK, _WORK_A_CONDITION = 1_000_000, 1000
"""z3 is bounded by its own count of steps, so that no answer depends on the machine."""

_MOST_CONDITIONS = 200_000
_ROUNDING = Fraction(1, 2**48)  # Of a row's terms: what a few dozen operations on doubles can lose.
_NOTHING = Expression({})

Source = Constraint | Pair | int
"""What a condition is: a constraint, a pair's cards, or the bounds of the variable at a place."""


@dataclass(frozen=True)
class Point:
    values: Sequence[Number]
    cost: Number
    """The objective there, signed so that less is better; or minus infinity, if it has no bound."""


@dataclass(frozen=True)
class Clash:
    """No point fits. These cannot hold together, where that was asked or is plain to see."""

    sources: Sequence[Source] = ()
    by: Number = 0


class Question:
    """The points that fit a formulation, and have the `given` cards.

    With `riders`, each row that holds a rounded number is widened by what rounding may have moved
    it, when the variables are about that large. Without, it is taken exactly.
    """

    def __init__(self, program: LinearProgram, given: Mapping[Pair, int], riders: int = 0) -> None:
        self._program, self._riders = program, riders
        self._known: dict[int, Expression] = {}
        self._conditions: list[tuple[str, Source]] = []
        self._clash: Clash | None = None
        self.is_widened = False
        self._put_in(given)
        for at in range(len(program.variables)):
            self._bound(at)
        for constraint in program.constraints:
            self.require(constraint)

    def require(self, constraint: Constraint, source: Source | None = None) -> None:
        expression, give = self._reduced(constraint.expression), 0
        if self._riders and constraint.expression.is_rounded:
            give, self.is_widened = self._rounding_in(constraint.expression), True
        low = -math.inf if constraint.sense < 0 else -give
        high = math.inf if constraint.sense > 0 else give
        self._between(low, expression, high, source or constraint)

    def text(self, expression: Expression) -> str:
        """The expression in SMT-LIB, for the conditions of `ask`."""
        return _text(self._reduced(expression))

    def costs(self, comparison: str, cost: Number) -> str:
        """The condition that the signed objective is, say, '<=' that cost."""
        objective = self.text(self._program.objective)
        return f"({comparison} (* {number(self._program.sign)} {objective}) {number(cost)})"

    def best(self) -> Point | Clash | None:
        """The point with the best objective; or None, if z3 runs out of work."""
        return self._solve((), optimise=bool(self._reduced(self._program.objective).terms))

    def ask(self, *conditions: str) -> Point | Clash | None:
        """Any point that meets these conditions too; or None, if z3 runs out of work."""
        return self._solve(conditions)

    def why_not(self) -> Clash:
        """For a question that no point fits: a few of its conditions that cannot hold together."""
        clash = self._solve((), named=True)
        return clash if isinstance(clash, Clash) else Clash()

    def _put_in(self, given: Mapping[Pair, int]) -> None:
        """A variable that only one pair's cards depend on is known from those cards."""
        cards = self._program.cards
        uses = Counter(at for x in cards.values() for at in x.terms)
        others = []
        for pair, count in given.items():
            x = cards.get(pair, _NOTHING)
            own = next((at for at in x.terms if uses[at] == 1), None)
            if own is None or x.is_rounded:
                others.append((pair, Expression(x.terms, exact(x.constant) - count)))
            elif len(x.terms) == 1 and count == x.constant:
                self._known[own] = _NOTHING
            else:
                factor = exact(-1 / Fraction(x.terms[own]))
                terms = {at: factor * exact(a) for at, a in x.terms.items() if at != own}
                self._known[own] = Expression(terms, factor * (exact(x.constant) - count))
        for pair, difference in others:
            self.require(Constraint("", difference, 0), pair)

    def _bound(self, at: int) -> None:
        variable, value = self._program.variables[at], self._known.get(at) or Expression({at: 1})
        low, high = variable.low, variable.high
        if self._riders and (is_rounded(low) or is_rounded(high)):
            low, high = low - 4 * math.ulp(low), high + 4 * math.ulp(high)
        self._between(low, value, high, at)
        if variable.is_integer and at in self._known and (value.terms or value.constant % 1):
            self._conditions.append((f"(is_int {_text(value)})", at))

    def _between(self, low: Number, value: Expression, high: Number, source: Source) -> None:
        if value.terms:
            ends = [number(end) if abs(end) < math.inf else "" for end in (low, high)]
            if any(ends):
                relation = f"= {ends[0]} {_text(value)}" if low == high else None
                relation = relation or f"<= {ends[0]} {_text(value)} {ends[1]}"
                self._conditions.append((f"({relation})", source))
        elif not (self._clash or low <= value.constant <= high):
            end = low if value.constant < low else high
            self._clash = Clash([source], abs(value.constant - exact(end)))

    def _rounding_in(self, expression: Expression) -> Number:
        """A switch's coefficient may be as large as it likes, but the switch is at most 1."""
        variables = self._program.variables
        sizes = (
            abs(exact(a)) * (1 if variables[at].high == 1 else self._riders)
            for at, a in expression.terms.items()
        )
        return _ROUNDING * max(abs(exact(expression.constant)), *sizes, 0)

    def _reduced(self, expression: Expression) -> Expression:
        """The expression in exact numbers, and in the variables that are not known."""
        terms: dict[int, Number] = defaultdict(int)
        constant = exact(expression.constant)
        for at, coefficient in expression.terms.items():
            if (known := self._known.get(at)) is None:
                terms[at] += exact(coefficient)
            elif known is not _NOTHING:
                constant += exact(coefficient) * known.constant
                for other, factor in known.terms.items():
                    terms[other] += exact(coefficient) * factor
        return Expression({at: a for at, a in terms.items() if a}, constant)

    def _solve(
        self, more: Iterable[str], *, optimise: bool = False, named: bool = False
    ) -> Point | Clash | None:
        program = self._program
        if self._clash or len(self._conditions) > _MOST_CONDITIONS:
            return self._clash
        sorts = {
            at: "Int" if variable.is_integer else "Real"
            for at, variable in enumerate(program.variables)
            if at not in self._known
        }
        lines = [f"(declare-const v{at} {sort})" for at, sort in sorts.items()]
        for place, (condition, _) in enumerate(self._conditions):
            if named:  # Each holds only while its switch is assumed, so z3 can say which it needed.
                lines.append(f"(declare-const c{place} Bool) (assert (=> c{place} {condition}))")
            else:
                lines.append(f"(assert {condition})")
        lines += (f"(assert {condition})" for condition in more)
        if optimise:
            lines.append(f"(minimize (* {number(program.sign)} {self.text(program.objective)}))")
        switches = len(self._conditions) if named else 0
        outcome, said = _run(lines, switches, optimise=optimise) if lines else ("sat", {})
        if outcome == "unsat":
            return Clash([self._conditions[place][1] for place in sorted(said)])
        if outcome == "unknown":
            return None
        values = [said.get(at, 0) for at in range(len(program.variables))]
        for at, known in self._known.items():
            values[at] = known.at(values)
        cost = -math.inf if outcome == "unbounded" else program.sign * program.objective.at(values)
        return Point(values, cost)


def number(amount: Number) -> str:
    top, bottom = amount.as_integer_ratio()
    size = f"{abs(top)}.0" if bottom == 1 else f"(/ {abs(top)}.0 {bottom}.0)"
    return f"(- {size})" if top < 0 else size


def _text(expression: Expression) -> str:
    terms = [f"v{at}" if a == 1 else f"(* {number(a)} v{at})" for at, a in expression.terms.items()]
    return f"(+ {number(expression.constant)} {' '.join(terms)})"


def _run(lines: Sequence[str], switches: int, *, optimise: bool) -> tuple[str, dict[int, Any]]:
    """z3's outcome, with the variables' values, or else the places of the conditions that clash."""
    import z3

    context = z3.Context()  # A new one, so that no answer depends on what was asked before.
    solver = z3.Optimize(ctx=context) if optimise else z3.SimpleSolver(ctx=context)
    solver.set(rlimit=_WORK + _WORK_A_CONDITION * len(lines), ctrl_c=False)
    if switches:
        solver.set("core.minimize", True)
    solver.from_string("\n".join(lines))
    outcome = str(solver.check(*(z3.Bool(f"c{place}", context) for place in range(switches))))
    if outcome != "sat":
        core = solver.unsat_core() if switches and outcome == "unsat" else ()
        return outcome, dict.fromkeys(int(str(name)[1:]) for name in core)
    if optimise and z3.OptimizeObjective(solver, 0, False).lower_values()[0].as_string() != "0":
        outcome = "unbounded"
    model = solver.model()
    names = (name for name in model.decls() if name.name()[0] == "v")
    return outcome, {int(v.name()[1:]): exact(Fraction(model[v].as_string())) for v in names}
