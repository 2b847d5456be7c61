"""Some models on trial together: each answers by itself, and one proof settles them all."""

import contextlib
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial, reduce
from itertools import pairwise

from solver.problem import Case
from verify.engine.own_proof import with_a_proof
from verify.engine.trial import CASE_WEIGHT, CannotLoad, Outcome, Subject, Trial
from verify.judge.answer_data import FailureKind, ModelAnswer
from verify.judge.case_rules import CaseReport, audit, merged, passing_loss
from verify.maps.budget import Dealing
from verify.maps.families import FEW_JOURNEYS
from verify.processes import clock
from verify.processes.pool import FEW, Pool
from verify.report.counterexample import Counterexample
from verify.user_models import preloading
from verify.user_models.model import Model
from verify.user_models.session import Session, open_session

SHARED_FOLDER = (
    "copies of it ran at once, and they share the current folder: if it writes a file there, "
    "try --jobs 1"
)

_SMALL_CASES_AT_ONCE = 32  # A built-in model is a tenth quicker on a run of them than by turns.

_Answers = dict[str, tuple[ModelAnswer, float]]
"""Each model's answer to one case, and the seconds that it took."""


class Team(Subject):
    passing = "every model gave the proved loss"

    def __init__(self, models: Iterable[Model]) -> None:
        self.models = list(models)
        self.labels = {model.key: model.label for model in self.models}
        self._names = {model.key: model.name for model in self.models}
        self.label = ", ".join(self.labels.values())
        self.patience = sum(model.patience for model in self.models)
        self.imports = preloading.for_built_in(self._names.values(), is_a_job=True)
        at_once = 1 if any(model.isolated for model in self.models) else _SMALL_CASES_AT_ONCE
        self.dealing = Dealing(at_once, at_once * FEW_JOURNEYS)

    def load(self, pool: Pool) -> None:
        for model in self.models:
            if not model.is_built_in:
                _session(model, pool).wait_until_ready()

    def examine(self, trial: Trial, pool: Pool) -> Outcome:
        if len(parts := self.few_at_a_time()) > 1:
            return self.joined([part.examine(replace(trial, brief=False), pool) for part in parts])
        sessions = {model.key: _session(model, pool) for model in self.models}
        imports: dict[str, Sequence[str]] = {}
        errors: dict[str, str] = {}
        for key, session in sessions.items():
            with _noting(errors, key):
                session.wait_until_ready()
                if trial.warm_up and (modules := session.warm_up()):
                    imports[key] = modules
        start, reports = clock.now(), []
        answers = self._ask(trial, sessions, errors)
        if not all(answers):
            return Outcome(0, [], errors=errors)
        for (number, case), given in zip(trial.numbered(), answers, strict=True):
            results = {key: audit(case, *timed) for key, timed in given.items()}
            report = CaseReport(number, case, results, labels=self.labels, names=self._names)
            report = with_a_proof(report)
            for key, (answer, _) in given.items():
                report = sessions[key].review(report, answer, trial, pool)
            reports.append(report)
        losses = list(map(passing_loss, reports))
        failure = _failure(reports, sessions) if None in losses else None
        has_rulings = any(result.review for result in reports[0].results.values())
        kept = reports if failure or has_rulings or not trial.brief else ()
        return Outcome(clock.now() - start, losses, kept, failure, imports, errors)

    def _ask(
        self, trial: Trial, sessions: dict[str, Session], errors: dict[str, str]
    ) -> list[_Answers]:
        answers: list[_Answers] = [{} for _ in trial.cases]
        for model in self.models:
            with _noting(errors, model.key):
                sessions[model.key].wait_until_ready(fresh=trial.fresh)
                taken = {at: case for at, case in enumerate(trial.cases) if model.takes(case)}
                given = sessions[model.key].run(list(taken.values()), clock.now() + trial.seconds)
                for at, timed in zip(taken, given, strict=True):
                    answers[at][model.key] = timed
        return answers

    def few_at_a_time(self) -> Sequence["Team"]:
        cuts = [at for at, model in enumerate(self.models) if model.isolated][FEW::FEW]
        ends = pairwise([0, *cuts, len(self.models)])
        return [self.part(self.models[start:end]) for start, end in ends] if cuts else [self]

    def weight(self, case: Case) -> int:
        size = len(case.journeys)
        return sum(CASE_WEIGHT + size ** (1 if one.name == "greedy" else 2) for one in self.models)

    def extra_checks(self, case: Case) -> Iterable[str]:
        last = self.models[-1]  # Where `for_search` puts it.
        if last.name == "brute" and last.takes(case):
            yield "brute"

    def part(self, models: Iterable[Model]) -> "Team":
        """Some of its models. The job that starts for them will go on to run the others."""
        part = Team(models)
        part.imports = self.imports
        return part

    def joined(self, outcomes: Sequence[Outcome]) -> Outcome:
        """Its parts' outcomes on the same cases, as one."""
        by_case = zip(*(outcome.reports for outcome in outcomes if outcome.reports), strict=True)
        reports = [replace(reduce(merged, theirs), labels=self.labels) for theirs in by_case]
        failures = [outcome.failure for outcome in outcomes if outcome.failure]
        earlier = {key: cases for failure in failures for key, cases in failure.earlier.items()}
        return Outcome(
            sum(outcome.seconds for outcome in outcomes),
            list(map(passing_loss, reports)),
            reports,
            Counterexample(reports, earlier=earlier) if failures else None,
            {key: modules for outcome in outcomes for key, modules in outcome.imports.items()},
            {key: error for outcome in outcomes for key, error in outcome.errors.items()},
        )

    def isolated(self) -> "Team":
        return Team(replace(model, isolated=True) for model in self.models)

    def to_follow(self, failure: Counterexample) -> "Team":
        """Those that took part; or of many, those at fault.

        One that was lost may be built in, and kill its process.
        """
        results = failure.report.results
        keys = results.keys() if len(self.few_at_a_time()) == 1 else failure.report.at_fault()
        team = Team(model for model in self.models if model.key in keys or model.name == "brute")
        was_lost = any(result.failure_kind is FailureKind.LOST for result in results.values())
        return team.isolated() if was_lost else team

    def hints(self, failure: Counterexample, *, side_by_side: bool) -> Iterable[str]:
        return [SHARED_FOLDER] if failure.flaky and side_by_side else []


def _failure(reports: Sequence[CaseReport], sessions: dict[str, Session]) -> Counterexample:
    """With the cases that each model at fault had seen before these."""
    at_fault = (key for report in reports for key in report.at_fault())
    earlier = {key: list(sessions[key].history)[: -len(reports)] for key in at_fault}
    return Counterexample(reports, earlier=earlier)


def _session(model: Model, pool: Pool) -> Session:
    get = pool.get_one_of_few if model.isolated else pool.get
    turns = pool.turns if model.is_users else None
    return get((model.key, model.isolated), partial(open_session, model, turns))


@contextlib.contextmanager
def _noting(errors: dict[str, str], model: str) -> Iterator[None]:
    try:
        yield
    except CannotLoad as error:
        errors[model] = str(error)
