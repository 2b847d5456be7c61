"""What is on trial, the models or a program, and how one batch of cases tests it."""

from collections.abc import Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, field, replace

from models import brute
from solver.problem import Case
from solver.text import InputError
from verify.executors.workers import Inline, Workers
from verify.jobs.compare import model_workers, run_models
from verify.jobs.solve import solve
from verify.judge import CaseReport, run_model
from verify.maps.families import FEW_JOURNEYS
from verify.subjects import registry
from verify.subjects.program import Program

USER_MODEL_TIMEOUT = 10.0
_BRUTE_RIDERS = 5  # The search costs about as much as the other models together up to here.


@dataclass(frozen=True)
class Failure:
    """Cases on which something went wrong."""

    cases: Sequence[Case]
    kind: str
    """WA, RE, TLE or MLE for a program; disagree or inconclusive for the models."""
    detail: str
    culprits: tuple[tuple[str, str], ...] = ()
    """Each model at fault, with its status."""
    report: CaseReport | None = None
    losses: Sequence[int] = ()
    """The losses that a program was judged by."""

    def same_verdict(self, other: "Failure | None") -> bool:
        return other is not None and (self.kind, self.culprits) == (other.kind, other.culprits)

    def same_way(self, other: "Failure | None") -> bool:
        """Whether a second run failed alike. Wrong answers must match; last words need not."""
        if other is None or not self.same_verdict(other):
            return False
        return self.kind != "WA" or self.detail == other.detail


@dataclass
class Outcome:
    """How far a batch got."""

    losses: list[int] = field(default_factory=list)
    """The loss of each case that passed before the first failure."""
    proved: int = 0
    brute: int = 0
    failure: Failure | None = None


@dataclass(frozen=True)
class ModelsTrial:
    models: Sequence[str]
    timeout: float | None
    with_brute: bool

    @staticmethod
    def of(models: Sequence[str] | None, timeout: float | None) -> "ModelsTrial":
        """`brute` joins on tiny maps unless the built-in models were picked without it."""
        names = registry.checked_names(registry.DEFAULT_MODELS if models is None else models)
        if timeout is None and registry.foreign(names):
            timeout = USER_MODEL_TIMEOUT
        others = [name for name in names if name != "brute"]
        joins = "brute" in names or set(registry.DEFAULT_MODELS) <= set(names)
        return ModelsTrial(others or names, timeout, joins and bool(others))

    def executor(self, jobs: int) -> Executor:
        if jobs == 1 and self.timeout is None:
            return Inline()
        return model_workers(self.models, jobs, self.timeout)

    def check(self, cases: Sequence[Case], *, apart: bool = False) -> Outcome:
        """With `apart`, each model on each case is a worker's task, to die or time out alone."""
        if not apart:
            return self._check(cases, None)
        with model_workers(self.models, 1, self.timeout) as worker:
            return self._check(cases, worker)

    def _check(self, cases: Sequence[Case], worker: Executor | None) -> Outcome:
        outcome = Outcome()
        for case in cases:
            models = [*self.models, *(["brute"] if self.with_brute and _is_tiny(case) else [])]
            if worker:
                (report,) = run_models(worker, {1: case}, models)
            else:
                report = CaseReport(1, case, {name: run_model(name, case) for name in models})
            verdict, loss = report.verdict, report.loss
            if verdict != "agree" or loss is None:
                culprits = tuple((m, report.status(m)) for m in self.models if not report.holds(m))
                detail = "; ".join(report.findings())
                return replace(outcome, failure=Failure([case], verdict, detail, culprits, report))
            outcome.losses.append(loss)
            outcome.proved += report.proved
            outcome.brute += "brute" in models
        return outcome


@dataclass(frozen=True)
class ProgramTrial:
    program: Program

    def executor(self, jobs: int) -> Executor:
        return Workers(jobs)  # A worker stops the program even if this process is killed.

    def check(self, cases: Sequence[Case], *, apart: bool = False) -> Outcome:
        """One run. The greedy stands in on big maps; a counterexample is proved afterwards."""
        losses = [solve(case, "greedy" if is_big(case) else registry.PROVER) for case in cases]
        claims = self.program.judge(cases, losses)
        passed = next((at for at, c in enumerate(claims) if c.verdict != "AC"), len(cases))
        outcome = Outcome(losses[:passed], sum(not is_big(case) for case in cases[:passed]))
        if passed < len(cases):
            claim = claims[passed]
            outcome.failure = Failure(cases, claim.verdict, claim.detail, losses=losses)
        return outcome


Trial = ModelsTrial | ProgramTrial


def trial_for(
    models: Sequence[str] | None, program: Program | None, timeout: float | None
) -> Trial:
    if program is None:
        return ModelsTrial.of(models, timeout)
    if models is not None or timeout is not None:
        raise InputError("a program is judged by proved answers: models and timeout do not apply")
    return ProgramTrial(program)


def is_big(case: Case) -> bool:
    return len(case.journeys) > FEW_JOURNEYS


def _is_tiny(case: Case) -> bool:
    return case.stations <= brute.MAX_STATIONS and sum(case.entries.values()) <= _BRUTE_RIDERS
