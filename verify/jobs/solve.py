"""One case, one model, one number. This path is kept light: it imports only what it runs."""

from solver.problem import Case, NoAnswer
from verify.checker import Refuted, plan_revenue, require_optimal
from verify.subjects import registry


def solve(case: Case, model: str | None = None) -> int:
    """The exact loss, by the greedy on the contest's fares and by `flow` on any others.

    On other fares the figure is always proved. Raises `Refuted` if the model's answer does not
    hold, and `NoAnswer` if it has none.

    >>> solve(Case(10, [(1, 7, 2), (6, 9, 1)]))
    10
    """
    name = model or (registry.PROVER if case.fares else "greedy")
    run = registry.load(name)
    try:
        solution = run(case)
    except NoAnswer:
        raise
    except Exception as error:
        raise NoAnswer(f"{name} failed: {type(error).__name__}: {error}") from error
    revenue = plan_revenue(case, solution.plan)
    loss = case.honest - revenue
    if solution.loss not in (None, loss):
        raise Refuted(f"{name} claims a loss of {solution.loss}, but its plan loses {loss}")
    if solution.prices:
        require_optimal(case, revenue, solution.prices)
    elif case.fares and loss != solve(case, registry.PROVER):
        raise Refuted(
            f"{name} is beaten: these fares are outside what it guarantees; "
            f"the model {registry.PROVER} gives the proved loss"
        )
    return loss
