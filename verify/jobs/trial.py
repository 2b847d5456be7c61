"""One trial: some subjects on a case or a few, judged by a proof wherever one can be had."""

import math
import time
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from solver.problem import Case
from verify.answers import Answer, FailureKind, Printed, Run
from verify.executors.pool import Pool
from verify.judge import CaseReport, Result, audit, judge_printed
from verify.results.counterexample import Counterexample
from verify.subjects.model import built_in
from verify.subjects.subject import Session, Subject

_CASE_WEIGHT = 50  # What any case costs a subject, however small it is.

_Answers = dict[int, tuple[Answer, float]]
"""One subject's answers and the seconds that they took, by the case's place in the trial."""


@dataclass(frozen=True)
class Trial:
    subjects: Sequence[Subject]
    cases: Sequence[Case]
    groups: Sequence[str] = ()
    """The family, size or file of each case."""
    numbers: Sequence[int] = ()
    """The cases' numbers, if they are not counted from 1."""
    prove: bool = True
    """Whether the judge finds a proof where no subject gives one."""
    warm_up: bool = False
    brief: bool = False
    """Whether a pass needs no reports, which saves sending them back."""
    seconds: float = math.inf

    @cached_property
    def entrants(self) -> list[Subject]:
        """The subjects that take part in any of these cases."""
        return [s for s in self.subjects if s.takes is None or any(map(s.takes, self.cases))]

    @cached_property
    def weight(self) -> int:
        """Roughly how long it takes, beside other trials."""
        if not self.subjects:  # The judge works alone.
            return sum(len(case.journeys) ** 2 for case in self.cases)
        return sum(_CASE_WEIGHT + s.weight(case) for s in self.subjects for case in self.cases)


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
    sessions = {one.key: pool.get((one.key, one.isolated), one.open) for one in subjects}
    for session in sessions.values():
        session.wait_until_ready()
    return sessions


def examine(trial: Trial, pool: Pool) -> Outcome:
    """Run a trial in this process's sessions."""
    opened = sessions_of(trial.entrants, pool)
    unused = {key for key, session in opened.items() if not session.history}
    if trial.warm_up:
        for session in opened.values():
            session.warm_up()
    just_warmed = {key for key in unused if opened[key].history}
    start = time.monotonic()

    def ask(subject: Subject) -> _Answers:
        takes = subject.takes
        cases = {at: case for at, case in enumerate(trial.cases) if not takes or takes(case)}
        given = opened[subject.key].run(list(cases.values()), start + trial.seconds)
        return dict(zip(cases, given, strict=True))

    answers = {subject.key: ask(subject) for subject in trial.entrants}
    reports = _judged(trial, answers)
    for subject in trial.entrants:
        key = subject.key
        is_suspect = key in just_warmed and key in reports[0].at_fault()
        if is_suspect and reports[0].results[key].failure_kind is not FailureKind.TIMED_OUT:
            # The fault may be state left by our warm-up, which no user asked for.
            opened[key].close()
            opened |= sessions_of([subject], pool)
            warm_seconds = answers[key][0][1]
            answers[key] = ask(subject)
            answers[key][0] = answers[key][0][0], warm_seconds
            reports = _judged(trial, answers)
    verdicts = [report.verdict for report in reports]
    passed = next((at for at, verdict in enumerate(verdicts) if verdict != "agree"), len(reports))
    losses = [report.proved_loss for report in reports[:passed]]
    if passed == len(reports) and trial.brief:
        return Outcome(time.monotonic() - start, losses)
    earlier = {}
    for at in range(passed, len(reports)):
        for key in reports[at].at_fault():
            earlier[key] = list(opened[key].history)[: -len(reports)]
            reports[at] = opened[key].explain(reports[at], answers[key][at][0])
    every = (answer for given in answers.values() for answer, _ in given.values())
    runs = (answer.run for answer in every if isinstance(answer, Printed))
    imports = {key: opened[key].imports() for key in just_warmed}
    return Outcome(time.monotonic() - start, losses, reports, next(runs, None), earlier, imports)


def case_by_case(trial: Trial, outcome: Outcome) -> Iterator[tuple[Trial, Outcome]]:
    """Models' cases that only travelled together, each as a trial of its own."""
    if outcome.run or not outcome.reports:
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


def _judged(trial: Trial, answers: Mapping[str, _Answers]) -> list[CaseReport]:
    labels = {subject.key: subject.label for subject in trial.entrants}
    reports = []
    for at, case in enumerate(trial.cases):
        results, printed = {}, {}
        for key, given in answers.items():
            if at not in given:
                continue
            answer, seconds = given[at]
            if isinstance(answer, Printed):
                printed[key] = answer
            else:
                results[key] = audit(case, answer, seconds)
        report = CaseReport(
            trial.numbers[at] if trial.numbers else at + 1, case, results, labels=labels
        )
        if trial.prove and not report.proved:
            report = replace(report, own=own_result(case))
        claims = {key: judge_printed(report, answer) for key, answer in printed.items()}
        reports.append(replace(report, claims=claims) if claims else report)
    return reports
