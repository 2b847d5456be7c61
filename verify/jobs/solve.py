"""One model's loss for each case. This path is kept light: it imports only what it runs."""

import contextlib
from collections.abc import Iterator, Sequence

from solver import greedy
from solver.problem import Case, NoAnswer
from solver.text import InputError
from verify.checker import Refuted, plan_revenue
from verify.names import Choice


def solve(case: Case, model: Choice | None = None) -> int:
    """The exact loss of a `case` by a `model`: by default the greedy, or `flow` on other fares.

    Except for the greedy on the contest's fares, the figure is proved. Raises `Refuted` if the
    model's answer does not hold, and `NoAnswer` if it has none or none can be proved.

    >>> solve(Case(10, [(1, 7, 2), (6, 9, 1)]))
    10
    """
    (loss,) = solve_each([case], model)
    return loss


def solve_each(cases: Sequence[Case], model: Choice | None = None) -> Iterator[int]:
    """As `solve`, with the model loaded once."""
    if model in (None, "greedy") and not any(case.fares for case in cases):
        yield from (case.honest - plan_revenue(case, greedy.sweep(case)) for case in cases)
        return
    from verify.engine.trial import Trial
    from verify.processes.pool import Pool
    from verify.user_models.choosing import choose
    from verify.user_models.team import Team

    team = Team(choose([model or "flow"]))
    with contextlib.closing(Pool()) as pool:
        for case in cases:
            outcome = team.examine(Trial(team, [case]), pool)
            for error in outcome.errors.values():
                raise InputError(error)
            (report,) = outcome.reports
            if report.verdict != "agree" or report.loss is None:
                failure = Refuted if report.verdict == "disagree" else NoAnswer
                raise failure("; ".join(report.findings()))
            yield report.loss


def in_all(cases: Sequence[Case], answers: Sequence[str]) -> str | None:
    """The sum of the answers in a sentence, if the cases are several parts of one table."""
    if len(cases) < 2 or not cases[0].title:
        return None
    from decimal import Decimal, localcontext

    with localcontext(prec=100):
        return f"the loss is {sum(map(Decimal, answers))} in all"
