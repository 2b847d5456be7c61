"""Linear equations, solved exactly by sparse Gauss-Jordan elimination."""

from collections import defaultdict
from collections.abc import Iterable

from verify.formulations.linear import Expression, solved_for, substituted


def eliminate(equations: Iterable[Expression]) -> dict[int, Expression]:
    """Some of the variables in terms of the others, given that each expression is 0.

    An equation that contradicts the earlier ones is passed over, so what is returned holds
    wherever all of them do.

    >>> eliminate([Expression({0: 1, 1: 1}, -5), Expression({1: 2}, -4)])
    {0: Expression(terms={}, constant=3), 1: Expression(terms={}, constant=2)}
    """
    known: dict[int, Expression] = {}
    dependants: dict[int, set[int]] = defaultdict(set)
    for equation in equations:
        rest = substituted(equation, known)
        if not rest.terms:
            continue
        # The variable that the fewest depend on causes the least rewriting.
        place = min(rest.terms, key=lambda at: len(dependants.get(at, ())))
        value = solved_for(place, rest)
        rewritten = dependants.pop(place, set())
        for dependant in rewritten:
            known[dependant] = substituted(known[dependant], {place: value})
        known[place] = value
        for other in value.terms:
            dependants[other].update(rewritten, [place])
    return known
