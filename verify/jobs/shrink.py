"""From a file on which something fails to a small counterexample."""

from collections.abc import Sequence

from solver.problem import Case
from solver.text import Notify, Source, ignore
from verify.engine.engine import Engine, Interrupted
from verify.engine.triage import SHRINK_SECONDS, Listener, Triage, first_failure
from verify.engine.trial import Trial
from verify.programs.program import Program
from verify.report.counterexample import Counterexample
from verify.report.shrinking import Shrinking
from verify.user_models.choosing import Choices, for_search


def shrink(
    cases: Sequence[Case],
    *,
    models: Choices | None = None,
    program: Program | None = None,
    timeout: float | None = None,
    shrink_seconds: float = SHRINK_SECONDS,
    out: Source | None = None,
    on_failure: Listener | None = None,
    status: Notify = ignore,
    note: Notify = ignore,
) -> Counterexample | None:
    """The simplest form found of the first failure in these `cases`, or None if nothing fails.

    What is on trial is `models` with a `timeout`, as in `compare`, or else a `program`. Shrinking
    takes up to `shrink_seconds`. Nothing is written unless `out` names a folder. `on_failure` is
    called with the failure as it was found and as it was shrunk, `status` with what is being done,
    and `note` with remarks for the user.
    """
    subjects = for_search(models, program, timeout, has_fares=any(case.fares for case in cases))
    per_run = subjects[0].cases_per_run
    trials = (Trial(subjects, cases[at : at + per_run]) for at in range(0, len(cases), per_run))
    engine = Engine(jobs=1, note=note)
    triage = Triage(engine, out, shrink_seconds, on_failure, status, note)
    with engine:
        if failure := first_failure(engine, trials, lambda _, outcome: outcome.failure):
            triage.follow(subjects, failure, "counterexample")
    result = Shrinking(triage.found[-1] if triage.found else None, engine.stop)
    engine.raise_any_error(result)
    if engine.stop.interrupted:
        raise Interrupted(result)
    return result.counterexample
