"""The models side by side on given cases."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from solver.problem import Case
from solver.text import InputError, Notify, ignore
from verify.engine.engine import Callbacks, Engine, Interrupted, Progress
from verify.engine.own_proof import with_a_proof
from verify.engine.trial import Outcome, Subject, Trial
from verify.judge.answer_data import Failed, FailureKind
from verify.judge.case_rules import CaseReport, audit, judge_expected, merged, with_gaps_filled
from verify.judge.review_data import Diagnosis
from verify.judge.wording import NO_FORMULATION
from verify.maps.families import FEW_JOURNEYS
from verify.names import DEFAULT_MODELS, Choices
from verify.programs.failure import SOURCE
from verify.programs.program import Program, subject_of
from verify.report.comparison import Comparison
from verify.report.counterexample import Counterexample
from verify.user_models.choosing import choose
from verify.user_models.model import Model
from verify.user_models.session import WARM_UP
from verify.user_models.team import SHARED_FOLDER, Team

_LUCK = (
    "it is right on this case in a new process, so it is flaky, or keeps state from the warm-up "
    "or an earlier case"
)


def compare(
    cases: Sequence[Case] | Case,
    models: Choices = DEFAULT_MODELS,
    *,
    only: int | None = None,
    expect: Sequence[str | int] | None = None,
    program: Program | None = None,
    jobs: int | None = None,
    timeout: float | None = None,
    progress: Progress | None = None,
    status: Notify = ignore,
    plans: bool = True,
    formulation_only: bool = False,
) -> Comparison:
    """Run each model on each of the `cases`, or on `only` the one with that number, from 1.

    `models` are names as on the command line, functions, or pairs of a function and a solver; a
    dict gives them labels. Each has `timeout` seconds for a case, and `jobs` run at once. A
    `program` is judged too, as is `expect`: an answer for every case, as an answer file gives it.
    `progress` is called with the solves done and their total, and `status` with what has run
    longest. Without `plans`, plans and prices are dropped once checked, to save memory.
    With `formulation_only`, a model that returns a formulation is judged by the exact check's
    ruling on it, and its solver's answer is only counted.

    >>> report = compare([Case(6, [(1, 3, 1), (3, 6, 1)])]).cases[0]
    >>> report.verdict, report.loss, report.proved
    ('agree', 6, True)
    """
    cases = [cases] if isinstance(cases, Case) else cases
    chosen = choose(models, timeout, formulation_only=formulation_only)
    wanted = numbered(cases, only)
    if expect is not None and len(expect) != len(cases):
        raise InputError(f"{len(expect)} answers were given for {len(cases)} cases")
    others = {SOURCE: subject_of(program, has_fares=any(c.fares for c in cases))} if program else {}
    found: dict[int, CaseReport] = {}
    engine, team, solves = Engine(Callbacks(progress, status=status), jobs), Team(chosen), 0

    first_failures: dict[Subject, Counterexample] = {}
    hints: list[str] = []

    def keep(trial: Trial, outcome: Outcome) -> None:
        nonlocal solves
        if outcome.failure and trial.subject in others.values():
            first_failures.setdefault(trial.subject, outcome.failure)
        for report in [*outcome.reports, *_not_loaded(trial, outcome)]:
            kept = report if plans else report.without_plans()
            found[report.number] = merged(found.get(report.number), kept)
            solves += len(report.results)
        engine.progress(solves, len(wanted) * len(chosen))

    with engine:
        engine.load(team)
        engine.evaluate(_trials(chosen, list(others.values()), wanted), keep)
        for model in chosen:
            _look_for_luck(engine, model, found)
        for subject, failure in first_failures.items():
            if not engine.is_halted and (mistake := subject.setup_mistake(failure)):
                hints.append(mistake)
    for unchecked in engine.activity.unfinished:
        found[unchecked.number] = merged(found.get(unchecked.number), unchecked)
    reports = [with_gaps_filled(found[n], team.labels, list(others)) for n in sorted(found)]
    if expect:
        for at, report in enumerate(reports):
            claim = judge_expected(report, str(expect[report.number - 1]))
            reports[at] = replace(report, claims={"expected": claim, **report.claims})
    running = engine.activity.running
    comparison = Comparison(reports, only, engine.ending, engine.notes, running, hints)
    if formulation_only and comparison.verdict == "agree" and not comparison.rulings():
        engine.note(NO_FORMULATION)
    engine.raise_any_error(comparison)
    if engine.stop.interrupted:
        raise Interrupted(comparison)
    return comparison


def _not_loaded(trial: Trial, outcome: Outcome) -> Iterator[CaseReport]:
    """A model that can no longer be loaded has no answer."""
    for model, error in outcome.errors.items():
        for number, case in trial.numbered():
            results = {model: audit(case, Failed(FailureKind.UNFINISHED, error))}
            yield with_a_proof(CaseReport(number, case, results))


def _look_for_luck(engine: Engine, model: Model, reports: dict[int, CaseReport]) -> None:
    """Say so, if a model's first unexplained failure does not repeat. It still counts."""
    for report in map(reports.__getitem__, sorted(reports)):
        if engine.is_halted or model.is_built_in or model.key in engine.broken:
            return
        result = report.results[model.key]
        if result.formulation_only:
            continue
        is_wrong = report.status(model.key) in ("beaten", "refuted")
        if (is_wrong or result.failure_kind is FailureKind.CRASHED) and not result.diagnosis:
            if not engine.examine(Trial(Team([model]), [report.case], fresh=True)).failure:
                words = f"{_LUCK}; {SHARED_FOLDER}" if engine.side_by_side else _LUCK
                result = replace(result, diagnosis=Diagnosis(None, words))
                reports[report.number] = report.with_result(model.key, result)
            return


def numbered(cases: Sequence[Case], only: int | None) -> dict[int, Case]:
    """The cases by their numbers: all of them, or only one."""
    if not cases:
        raise InputError("there are no cases")
    if only is None:
        return dict(enumerate(cases, 1))
    if not 1 <= only <= len(cases):
        raise InputError(f"there is no case {only}: the input has {len(cases)}")
    return {only: cases[only - 1]}


def _trials(
    models: Sequence[Model], others: Sequence[Subject], cases: Mapping[int, Case]
) -> Iterator[Trial]:
    """Everything on every case. Built-in models go first, since the others may hang."""
    small = [number for number, case in cases.items() if len(case.journeys) <= FEW_JOURNEYS]
    # The largest go first, so that no core is left alone with one at the end.
    large = sorted(cases.keys() - small, key=lambda number: (-len(cases[number].journeys), number))
    warms = WARM_UP not in cases.values()  # Or an answer to a user's case would go unjudged.

    def trial(subject: Subject, numbers: Sequence[int]) -> Trial:
        return Trial(subject, [cases[number] for number in numbers], numbers=numbers, warm_up=warms)

    if built_in := [model for model in models if model.is_built_in]:
        together = Team(built_in)
        for number in large:
            # On other fares the greedy proves nothing. Alone, it would have the judge repeat flow.
            names = () if cases[number].concave else ("greedy", "flow")
            pair = [model for model in built_in if model.name in names]
            teams = [pair, *([model] for model in built_in if model not in pair)]
            yield from (trial(together.part(team), [number]) for team in teams if team)
        for at in range(0, len(small), together.dealing.most_maps):
            yield trial(together, small[at : at + together.dealing.most_maps])
    for alone in (Team([model]) for model in models if not model.is_built_in):
        yield from (trial(alone, [number]) for number in [*large, *small])
    for subject in others:
        yield from (trial(subject, run) for run in subject.runs(list(cases)))
