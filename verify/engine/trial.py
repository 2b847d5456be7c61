"""One trial: some subjects on a case or a few, judged by a proof wherever one can be had."""

import math
import time
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import count

from solver.problem import Case
from verify.answers import Answer, Printed, Run
from verify.engine.subject import Session, Subject
from verify.judge import CaseReport, Result, audit, judge_printed, passing_losses
from verify.processes.pool import Pool
from verify.report.counterexample import Counterexample
from verify.user_models.model import built_in

_CASE_WEIGHT = 50  # What any case costs a subject, however small it is.
_WEIGHT_A_SECOND = 50_000  # The least that any machine gets through.

_Answers = dict[str, tuple[Answer, float]]
"""Each subject's answer to one case, and the seconds that it took."""


@dataclass(frozen=True)
class Trial:
    subjects: Sequence[Subject]
    cases: Sequence[Case]
    groups: Sequence[str] = ()
    """The family, size or file of each case."""
    numbers: Sequence[int] = ()
    """The cases' numbers, if they are not counted from 1."""
    fresh: bool = False
    """Whether no subject may keep anything from earlier trials."""
    warm_up: bool = False
    brief: bool = False
    """Whether a pass needs no reports, which saves sending them back."""
    seconds: float = math.inf
    """What each subject has for all the cases."""

    @cached_property
    def weight(self) -> int:
        """Roughly how long it takes, beside other trials."""
        return sum(_CASE_WEIGHT + s.weight(case) for s in self.subjects for case in self.cases)

    @property
    def patience(self) -> float:
        """The seconds after which even a slow machine would have finished it, or timed out."""
        return self.weight / _WEIGHT_A_SECOND + sum(subject.patience for subject in self.subjects)


@dataclass(frozen=True)
class Outcome:
    seconds: float
    """The time taken, apart from loading and warming up."""
    losses: Sequence[int | None]
    """The proved loss of each case before the first that fails."""
    reports: Sequence[CaseReport] = ()
    run: Run | None = None
    earlier: Mapping[str, Sequence[Case]] = field(default_factory=dict)
    """For each subject that is not right, the cases that its session had seen before."""
    imports: Mapping[str, Sequence[str]] = field(default_factory=dict)
    """The modules that each new session has loaded."""

    @property
    def failure(self) -> Counterexample | None:
        if len(self.losses) >= len(self.reports):
            return None
        earlier = max(self.earlier.values(), key=len, default=())
        return Counterexample(self.reports, self.run, earlier=earlier)


def sessions_of(subjects: Sequence[Subject], pool: Pool) -> dict[str, Session]:
    """Each subject's session by its key, ready to run. New ones load side by side."""
    # A model may have any label, even the program's.
    sessions = {
        one.key: pool.get((one.key, one.cases_per_run, one.isolated), one.open) for one in subjects
    }
    for session in sessions.values():
        session.wait_until_ready()
    return sessions


def examine(trial: Trial, pool: Pool) -> Outcome:
    """Run a trial in this process's sessions."""
    sessions = sessions_of(trial.subjects, pool)
    just_warmed = [one for one in trial.subjects if trial.warm_up and sessions[one.key].warm_up()]
    start = time.monotonic()
    answers: list[_Answers] = [{} for _ in trial.cases]
    for subject in trial.subjects:
        session = sessions[subject.key]
        if trial.fresh:
            session.forget()
            session.wait_until_ready()
        places = [at for at, case in enumerate(trial.cases) if subject.takes(case)]
        given = session.run([trial.cases[at] for at in places], time.monotonic() + trial.seconds)
        for at, timed in zip(places, given, strict=True):
            answers[at][subject.key] = timed
    reports = list(_judged(trial, answers))
    losses = passing_losses(reports)
    if len(losses) == len(reports) and trial.brief:
        return Outcome(time.monotonic() - start, losses)
    earlier = {}
    for at in range(len(losses), len(reports)):
        for key in reports[at].at_fault():
            earlier[key] = list(sessions[key].history)[: -len(reports)]
            answer, _ = answers[at][key]
            if reports[at].proved and (why := sessions[key].explain(reports[at], answer)):
                add = reports[at].with_hint if reports[at].claims else reports[at].with_diagnosis
                reports[at] = add(key, why)
    runs = (answer.run for answer, _ in answers[0].values() if isinstance(answer, Printed))
    imports = {one.key: sessions[one.key].imports() for one in just_warmed}
    return Outcome(time.monotonic() - start, losses, reports, next(runs, None), earlier, imports)


def case_by_case(trial: Trial, outcome: Outcome) -> Iterator[tuple[Trial, Outcome]]:
    """Models' cases that only travelled together, each as a trial of its own."""
    if outcome.run or len(outcome.reports) < 2:
        yield trial, outcome
        return
    for group, report in zip(trial.groups, outcome.reports, strict=True):
        losses = [report.proved_loss] if report.verdict == "agree" else []
        alone = replace(outcome, losses=losses, reports=[replace(report, number=1)])
        yield replace(trial, cases=[report.case], groups=[group]), alone


def own_result(case: Case) -> Result:
    """The judge's own plan and prices. They are checked like anyone's, and shown to no model."""
    if case.concave and (result := _ask("greedy", case)).proves:
        return result
    result = _ask("flow", case)
    if result.failed:
        words = f"flow, asked for a proof: {result.error}"
        return replace(result, outcome=replace(result.failed, words=words))
    return result


def _ask(model: str, case: Case) -> Result:
    ((answer, seconds),) = built_in(model).open().run([case], math.inf)
    assert not isinstance(answer, Printed)
    return audit(case, answer, seconds)


def _judged(trial: Trial, answers: Sequence[_Answers]) -> Iterator[CaseReport]:
    labels = {subject.key: subject.label for subject in trial.subjects}
    names = {one.key: one.name for one in trial.subjects if one.cases_per_run == 1}
    for number, case, given in zip(trial.numbers or count(1), trial.cases, answers, strict=False):
        results, printed = {}, {}
        for key, (answer, seconds) in given.items():
            if isinstance(answer, Printed):
                printed[key] = answer
            else:
                results[key] = audit(case, answer, seconds)
        report = CaseReport(number, case, results, labels=labels, names=names)
        if not report.proved:
            report = replace(report, own=own_result(case))
        claims = {key: judge_printed(report, answer) for key, answer in printed.items()}
        yield replace(report, claims=claims) if claims else report
