"""A problem's stand-in for GLPK: the same numbers, under names that it cannot misread.

PuLP hands GLPK an LP file. That cannot hold every name, and GLPK takes any beginning of a keyword
for the keyword: a binary called `g` would start the section "general", and become continuous.
"""

import math
from typing import Any

import pulp

from verify.formulations.solving.copying import identity_of, parts_of


class StandIn:
    def __init__(self, original: pulp.LpProblem) -> None:
        self.problem = pulp.LpProblem("stand_in", original.sense)
        self._originals = original.variables()
        self._twins = {
            identity_of(one): self.problem.add_variable(f"c{at:08}", *_bounds_of(one), one.cat)
            for at, one in enumerate(self._originals)
        }
        if original.objective is not None:
            self.problem.setObjective(self._twin_of(original.objective))
        for at, row in enumerate(original.constraints()):
            total = self._twin_of(row)
            twin = total <= 0 if row.sense < 0 else total >= 0 if row.sense > 0 else total == 0
            self.problem.addConstraint(twin, f"r{at:08}")

    def give_back_the_values(self) -> None:
        for original, twin in zip(self._originals, self._twins.values(), strict=True):
            if twin.varValue is not None:
                original.varValue = twin.varValue

    def _twin_of(self, amount: Any) -> Any:
        terms, constant = parts_of(amount)
        return pulp.lpSum(a * self._twins[identity_of(one)] for one, a in terms) + constant


def _bounds_of(variable: pulp.LpVariable) -> list[float | None]:
    """PuLP 4 gives an absent bound as infinite, but takes it only as None."""
    bounds = variable.lowBound, variable.upBound
    return [None if bound is None or math.isinf(bound) else bound for bound in bounds]
