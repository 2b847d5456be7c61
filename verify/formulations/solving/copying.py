"""Copying a PuLP problem into plain data, with every double as the exact number that it is."""

import contextlib
import math
import re
from collections.abc import Callable, Collection, Hashable, Iterable, Mapping
from dataclasses import replace
from operator import attrgetter
from typing import Any

import pulp

from solver.problem import Pair, Prices
from verify.formulations.linear import (
    Attempt,
    Constraint,
    Expression,
    LinearProgram,
    Number,
    Omission,
    Sense,
    Variable,
    exact,
)
from verify.formulations.solving import kinds

MOST_VARIABLES = 2_000_000
"""The most variables, and the most rows, that are checked. The official Large set has 1,000,000."""

_HAS_SETS = Omission(False, "it has special ordered sets, which the check cannot express")
_NOT_FINITE = Omission(
    False, "it has a coefficient, a constant or a bound that is not a finite number"
)

identity_of: Callable[[Any], Hashable] = id
"""What tells one variable from another. PuLP 4 makes a new object each time that it gives one."""
if hasattr(pulp.LpVariable, "id"):
    identity_of = attrgetter("id")

Terms = Iterable[tuple[pulp.LpVariable, float]]


def parts_of(amount: Any) -> tuple[Terms, float]:
    """The terms and the constant of a variable, an expression, a constraint or a number."""
    if isinstance(amount, pulp.LpVariable):
        return [(amount, 1)], 0
    if hasattr(amount, "items"):
        return amount.items(), amount.constant
    return [], amount


def own_name(part: Any, names: Mapping[str, str]) -> str:
    """The modeller's name for a variable or a row, if any. `names` are a file's, by PuLP's."""
    name: str = part.name or ""
    name = names.get(name, name)
    if name.startswith("_C") and re.fullmatch(r"_C\d+", name):
        return ""
    return name


class Copier:
    """Makes one copy of a solved problem."""

    def __init__(
        self, problem: pulp.LpProblem, names: Mapping[str, str], columns: Collection[Any] | None
    ) -> None:
        """If the problem is from a file, it has that file's `names` and all its `columns`."""
        self._problem = problem
        self._names = names
        self._columns = columns
        self._places: dict[Hashable, int] = {}
        self._variables: list[pulp.LpVariable] = []
        self._omission = _omission_from(problem)
        self._is_brief = self._omission is not None and self._omission.is_for_size
        """Of a problem that is too large, only the variables in use are copied, and no row."""
        self._at_zero: set[int] = set()
        """The places of the variables that an infinite cost keeps at 0."""

    def copy(
        self, x: Mapping[Pair, Any], claim: Any, attempt: Attempt, *, has_values: bool
    ) -> LinearProgram:
        """`x` counts each pair's cards, and `claim` is the model's own loss, if it gave one."""
        problem = self._problem
        objective = self._objective()
        constraints = []
        if not self._is_brief:
            constraints = list(map(self._constraint, problem.constraints()))
        if self._is_brief:
            x = {pair: amount for pair, amount in x.items() if value_of(amount)}
        cards = {pair: self._outcome(amount) for pair, amount in x.items()}
        if claim is not None:
            claim = self._outcome(claim)
        self._place_the_impossible()
        if has_values:
            attempt = replace(attempt, values=list(map(_value, self._variables)))
        variables = [self._variable(variable, attempt.solver) for variable in self._variables]
        for place in self._at_zero:
            variables[place] = variables[place]._replace(high=min(variables[place].high, 0))
        return LinearProgram(
            variables=variables,
            constraints=constraints,
            objective=objective,
            maximises=problem.sense == pulp.LpMaximize,
            cards=cards,
            claim=claim,
            omission=self._omission,
            attempt=attempt,
            conventions=kinds.misspelt(self._variables, attempt.solver),
        )

    def _objective(self) -> Expression:
        """An infinite cost is a way to forbid a variable, and solvers take it so."""
        if self._problem.objective is None:
            return Expression({})
        terms, constant = parts_of(self._problem.objective)
        forbidding = -math.inf if self._problem.sense == pulp.LpMaximize else math.inf
        finite = []
        for variable, cost in terms:
            if cost == forbidding and variable.lowBound == 0:
                self._at_zero.add(self._place_of(variable))
            else:
                finite.append((variable, cost))
        return self._sum(finite, constant)

    def _constraint(self, row: pulp.LpConstraint) -> Constraint:
        name = own_name(row, self._names)
        sense = Sense(int(row.sense))
        if row.constant == sense * math.inf:  # As in x <= infinity, which always holds.
            return Constraint(name, Expression({}), sense)
        return Constraint(name, self._sum(*parts_of(row)), sense)

    def _outcome(self, amount: Any) -> Expression:
        """An amount that is read from the answer, once the objective and the rows are copied.

        A variable that is in neither gives the solver nothing to decide. If it may be 0 and the
        solver left it so, it is left out. Any other may be anywhere within its bounds.
        """
        terms, constant = parts_of(amount)
        places = self._places
        kept = [(one, a) for one, a in terms if identity_of(one) in places or not _is_idle(one)]
        return self._sum(kept, constant)

    def _place_the_impossible(self) -> None:
        """A variable with no value to take makes the whole problem infeasible, used or not."""
        problem = self._problem
        count = problem.numVariables() if self._columns is None else len(self._columns)
        if self._is_brief or count == len(self._places):
            return
        for variable in self._columns or problem.variables():
            low, high = _bounds(variable)
            if variable.cat == "Integer" and math.isfinite(low):
                low = math.ceil(low)
            if low > high:
                self._place_of(variable)

    def _sum(self, terms: Terms, constant: float) -> Expression:
        if self._is_brief:
            terms = [(variable, a) for variable, a in terms if _value(variable)]
        place_of = self._place_of
        number = self._number
        return Expression({place_of(v): number(a) for v, a in terms if a}, number(constant))

    def _number(self, number: Any) -> Number:
        """The double that the solver was given for a number, exactly."""
        if number in (0, 1):  # Most are.
            return int(number)
        if math.isfinite(number):
            return exact(float(number))
        self._omission = self._omission or _NOT_FINITE
        return 1

    def _place_of(self, variable: pulp.LpVariable) -> int:
        identity = identity_of(variable)
        place = self._places.get(identity)
        if place is None:
            place = self._places[identity] = len(self._variables)
            self._variables.append(variable)
        return place

    def _variable(self, variable: pulp.LpVariable, solver: str) -> Variable:
        low, high = _bounds(variable)
        if kinds.is_binary_alone(variable, solver):
            low, high = max(low, 0), min(high, 1)
        name = own_name(variable, self._names)
        return Variable(
            name,
            self._bound(low, absent=-math.inf),
            self._bound(high, absent=math.inf),
            kinds.is_integer(variable, solver),
        )

    def _bound(self, bound: float, absent: float) -> Number:
        if bound == absent:
            return absent
        return self._number(bound)


def copy_of_prices(given: Any) -> Prices | None:
    """The prices that a model claims, if it claims any. What is no finite number is left out."""

    def side(name: str) -> dict[int, Number]:
        copied = {}
        with contextlib.suppress(AttributeError):
            for station, price in getattr(given, name).items():
                with contextlib.suppress(ArithmeticError, TypeError, ValueError):
                    copied[int(station)] = exact(price if price % 1 == 0 else float(price))
        return copied

    return Prices(side("entry"), side("exit")) if given else None


def value_of(amount: Any) -> float:
    """An amount at the solver's answer, in doubles, as the modeller's own script would have it."""
    terms, constant = parts_of(amount)
    return constant + sum(a * value for variable, a in terms if (value := _value(variable)))


def _value(variable: pulp.LpVariable) -> float:
    """The solver's value. One that it never saw is as near to 0 as its bounds allow."""
    value = variable.varValue
    if value is None:
        low, high = _bounds(variable)
        value = max(low, min(0, high))
    return float(value)


def _is_idle(variable: pulp.LpVariable) -> bool:
    low, high = _bounds(variable)
    return low <= 0 <= high and not variable.varValue


def _bounds(variable: pulp.LpVariable) -> tuple[float, float]:
    low = variable.lowBound
    high = variable.upBound
    return -math.inf if low is None else low, math.inf if high is None else high


def _omission_from(problem: pulp.LpProblem) -> Omission | None:
    sizes = {"variables": problem.numVariables(), "rows": problem.numConstraints()}
    for what, size in sizes.items():
        if size > MOST_VARIABLES:
            said = f"it has {size:,} {what}, and the check takes up to {MOST_VARIABLES:,}"
            return Omission(True, said)
    if has_ordered_sets(problem):
        return _HAS_SETS
    return None


def has_ordered_sets(problem: pulp.LpProblem) -> bool:
    if hasattr(problem, "has_sos"):  # PuLP 4.
        return bool(problem.has_sos())
    return bool(problem.sos1 or problem.sos2)
