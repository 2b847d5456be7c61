"""From a file on which something fails to a small counterexample."""

from collections.abc import Sequence

from solver.problem import Case
from solver.text import Notify, Source, ignore
from verify.engine.engine import Callbacks, Engine, Interrupted, Listener
from verify.engine.triage import SHRINK_SECONDS, Triage
from verify.engine.trial import Outcome, Trial
from verify.jobs.options import on_trial
from verify.names import Choices
from verify.programs.program import Program
from verify.report.counterexample import Counterexample, Shrinking
from verify.search import advice
from verify.search.failures import gravity_of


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
    formulation_only: bool = False,
) -> Counterexample | None:
    """The simplest form found of the first failure in these `cases`, or None if nothing fails.

    What is on trial is `models` with a `timeout` and `formulation_only`, as in `compare`, or else a
    `program`. Shrinking takes up to `shrink_seconds`. Nothing is written unless `out` names a
    folder. `on_failure` is called with the failure as it was found and as it was shrunk, `status`
    with what is being done, and `note` with remarks for the user.
    """
    has_fares = any(case.fares for case in cases)
    subject = on_trial(
        models, timeout, program, has_fares=has_fares, formulation_only=formulation_only
    )
    engine = Engine(Callbacks(None, on_failure, status, note), jobs=1)
    triage = Triage(engine, out, shrink_seconds)
    failures: list[Counterexample] = []

    def keep(_: Trial, outcome: Outcome) -> bool:
        failures.extend(filter(None, [outcome.failure]))
        return bool(engine.broken) or (bool(failures) and not failures[-1].shows_no_fault)

    with engine:
        engine.load(subject)
        runs = subject.runs(range(len(cases)))
        engine.evaluate((Trial(subject, [cases[at] for at in run]) for run in runs), keep)
        if failures:  # One that shows no fault is passed over, unless there is nothing worse.
            failure = max(failures, key=gravity_of)
            triage.follow(subject, failure, "counterexample")
            advice.add_to_the_last(triage, subject, None, gravity_of(failure))
    result = Shrinking(triage.found[-1] if triage.found else None, engine.ending, formulation_only)
    engine.raise_any_error(result)
    if engine.stop.interrupted:
        raise Interrupted(result)
    return result.counterexample
