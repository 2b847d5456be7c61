"""Variables that belong to another problem than the one that was returned.

On PuLP 3 a problem's copy shares its variables. On PuLP 4 it has its own, so those that the model
kept would never get a value.
"""

from collections.abc import Mapping
from typing import Any, TypeVar

import pulp

from verify.formulations.solving.copying import parts_of
from verify.judge.answer_data import Malformed

K = TypeVar("K")


def in_own_variables(problem: pulp.LpProblem, amounts: Mapping[K, Any]) -> Mapping[K, Any]:
    """The amounts, with the problem's own variables in the place of those of its original."""
    first = next((one for amount in amounts.values() for one, _ in parts_of(amount)[0]), None)
    if _home_of(first) is None:
        return amounts
    variables = problem.variables()
    if not variables or _home_of(first) == _home_of(variables[0]):
        return amounts
    own = {variable.id: variable for variable in variables}

    def counterpart(variable: pulp.LpVariable) -> Any:
        found = own.get(variable.id)
        if found is None or found.name != variable.name:
            raise Malformed(
                f"the variable `{variable.name}` belongs to another problem than the one that it "
                "returned: return the problem that made it"
            )
        return found

    def in_own(amount: Any) -> Any:
        terms, constant = parts_of(amount)
        return pulp.lpSum(a * counterpart(variable) for variable, a in terms) + constant

    return {key: in_own(amount) for key, amount in amounts.items()}


def _home_of(variable: Any) -> int | None:
    """What tells a variable's problem from others, on PuLP 4."""
    identity = getattr(getattr(variable, "_var", None), "model_identity", None)
    return int(identity()) if identity else None
