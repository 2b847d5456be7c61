"""Some models on trial together: each answers by itself, and one proof settles them all."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import partial, reduce

from solver.problem import Case
from verify.engine.own_proof import with_a_proof
from verify.engine.trial import CASE_WEIGHT, Outcome, Subject, Trial
from verify.judge.answer_data import FailureKind, ModelAnswer
from verify.judge.case_rules import CaseReport, audit, merged, passing_loss
from verify.maps.budget import Dealing
from verify.maps.families import FEW_JOURNEYS
from verify.processes import clock
from verify.processes.pool import Pool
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
        _sessions([model for model in self.models if not model.is_built_in], pool)

    def examine(self, trial: Trial, pool: Pool) -> Outcome:
        sessions = _sessions(self.models, pool)
        imports = {k: got for k in sessions if trial.warm_up and (got := sessions[k].warm_up())}
        start, reports = clock.now(), []
        for (number, case), given in zip(trial.numbered(), self._ask(trial, sessions), strict=True):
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
        return Outcome(clock.now() - start, losses, kept, failure, imports)

    def _ask(self, trial: Trial, sessions: dict[str, Session]) -> list[_Answers]:
        answers: list[_Answers] = [{} for _ in trial.cases]
        for model in self.models:
            sessions[model.key].wait_until_ready(fresh=trial.fresh)
            taken = {at: case for at, case in enumerate(trial.cases) if model.takes(case)}
            given = sessions[model.key].run(list(taken.values()), clock.now() + trial.seconds)
            for at, timed in zip(taken, given, strict=True):
                answers[at][model.key] = timed
        return answers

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
        by_case = zip(*(outcome.reports for outcome in outcomes), strict=True)
        reports = [replace(reduce(merged, theirs), labels=self.labels) for theirs in by_case]
        failures = [outcome.failure for outcome in outcomes if outcome.failure]
        earlier = {key: cases for failure in failures for key, cases in failure.earlier.items()}
        return Outcome(
            sum(outcome.seconds for outcome in outcomes),
            list(map(passing_loss, reports)),
            reports,
            Counterexample(reports, earlier=earlier) if failures else None,
            {key: modules for outcome in outcomes for key, modules in outcome.imports.items()},
        )

    def isolated(self) -> "Team":
        return Team(replace(model, isolated=True) for model in self.models)

    def to_follow(self, failure: Counterexample) -> "Team":
        """Those that took part. One that was lost may be built in, and kill its process."""
        results = failure.report.results
        team = Team(model for model in self.models if model.key in results or model.name == "brute")
        was_lost = any(result.failure_kind is FailureKind.LOST for result in results.values())
        return team.isolated() if was_lost else team

    def hints(self, failure: Counterexample, *, side_by_side: bool) -> Iterable[str]:
        return [SHARED_FOLDER] if failure.flaky and side_by_side else []


def _failure(reports: Sequence[CaseReport], sessions: dict[str, Session]) -> Counterexample:
    """With the cases that each model at fault had seen before these."""
    at_fault = (key for report in reports for key in report.at_fault())
    earlier = {key: list(sessions[key].history)[: -len(reports)] for key in at_fault}
    return Counterexample(reports, earlier=earlier)


def _sessions(models: Sequence[Model], pool: Pool) -> dict[str, Session]:
    """Each model's session by its key, ready to run. New ones load side by side."""
    sessions = {m.key: pool.get((m.key, m.isolated), partial(open_session, m)) for m in models}
    for session in sessions.values():
        session.wait_until_ready()
    return sessions
