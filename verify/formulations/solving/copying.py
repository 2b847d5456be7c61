"""Copying a PuLP problem into plain data, with every double as the exact number that it is."""

import math
import re
from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import replace
from operator import attrgetter
from typing import Any

import pulp

from solver.problem import Pair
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

MOST_VARIABLES = 2_000_000
"""The most variables, and the most rows, that are checked. The official Large set has 1,000,000."""

_HAS_SETS = Omission(False, "it has special ordered sets, which the check cannot express")
_NOT_FINITE = Omission(False, "it has a coefficient or a constant that is not a finite number")

_identity: Callable[[Any], Hashable] = id
"""What tells one variable from another. PuLP 4 makes a new object each time that it gives one."""
if hasattr(pulp.LpVariable, "id"):
    _identity = attrgetter("id")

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

    def __init__(self, problem: pulp.LpProblem, names: Mapping[str, str]) -> None:
        self._problem = problem
        self._names = names
        self._places: dict[Hashable, int] = {}
        self._variables: list[pulp.LpVariable] = []
        self._omission = _omission_from(problem)
        self._is_brief = self._omission is not None and self._omission.is_for_size
        """Of a problem that is too large, only the variables in use are copied, and no row."""
        self._priceless: set[int] = set()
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
        if has_values:
            attempt = replace(attempt, values=[float(v.varValue or 0) for v in self._variables])
        variables = list(map(self._variable, self._variables))
        for place in self._priceless:
            variables[place] = variables[place]._replace(high=0)
        return LinearProgram(
            variables=variables,
            constraints=constraints,
            objective=objective,
            maximises=problem.sense == pulp.LpMaximize,
            cards=cards,
            claim=claim,
            omission=self._omission,
            attempt=attempt,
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
                self._priceless.add(self._place_of(variable))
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

        A variable that is in neither gives the solver nothing to decide, so it is a constant.
        """
        terms, constant = parts_of(amount)
        decided = []
        for variable, coefficient in terms:
            if _identity(variable) in self._places:
                decided.append((variable, coefficient))
            else:
                constant += coefficient * (variable.varValue or 0)
        return self._sum(decided, constant)

    def _sum(self, terms: Terms, constant: float) -> Expression:
        if self._is_brief:
            terms = [(variable, a) for variable, a in terms if variable.varValue]
        place_of = self._place_of
        number = self._number
        return Expression({place_of(v): number(a) for v, a in terms if a}, number(constant))

    def _number(self, number: Any) -> Number:
        """The double that the solver was given for a number, exactly."""
        if number == 1:  # Most are.
            return 1
        if math.isfinite(number):
            return exact(float(number))
        self._omission = self._omission or _NOT_FINITE
        return 1

    def _place_of(self, variable: pulp.LpVariable) -> int:
        identity = _identity(variable)
        place = self._places.get(identity)
        if place is None:
            place = self._places[identity] = len(self._variables)
            self._variables.append(variable)
        return place

    def _variable(self, variable: pulp.LpVariable) -> Variable:
        low = _bound(variable.lowBound, -math.inf)
        high = _bound(variable.upBound, math.inf)
        return Variable(own_name(variable, self._names), low, high, variable.cat != "Continuous")


def value_of(amount: Any) -> float:
    """An amount at the solver's answer, in doubles, as the modeller's own script would have it."""
    terms, constant = parts_of(amount)
    return constant + sum(
        a * float(variable.varValue) for variable, a in terms if variable.varValue
    )


def _bound(bound: float | None, absent: float) -> Number:
    if bound is None or not math.isfinite(bound):
        return absent
    return exact(float(bound))


def _omission_from(problem: pulp.LpProblem) -> Omission | None:
    sizes = {"variables": problem.numVariables(), "rows": problem.numConstraints()}
    for what, size in sizes.items():
        if size > MOST_VARIABLES:
            said = f"it has {size:,} {what}, and the check takes up to {MOST_VARIABLES:,}"
            return Omission(True, said)
    if _has_ordered_sets(problem):
        return _HAS_SETS
    return None


def _has_ordered_sets(problem: pulp.LpProblem) -> bool:
    if hasattr(problem, "has_sos"):  # PuLP 4.
        return bool(problem.has_sos())
    return bool(problem.sos1 or problem.sos2)
