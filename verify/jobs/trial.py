"""What is on trial, the models or a program, and how one batch of cases tests it."""

import contextlib
from collections.abc import Iterator, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, field, replace

from models import brute
from solver.problem import Case
from solver.text import InputError
from verify.executors.workers import Inline, Workers
from verify.jobs.examine import examine
from verify.judge import UNJUDGED
from verify.results.counterexample import Counterexample
from verify.subjects.program import CASES_PER_RUN, JOURNEYS_PER_RUN, Program
from verify.subjects.registry import DEFAULT_MODELS, Choices, Model, choose
from verify.subjects.runner import running

USER_MODEL_TIMEOUT = 10.0
_BRUTE_RIDERS = 5  # The search costs about as much as the other models together up to here.


@dataclass
class Outcome:
    """How far a batch got."""

    losses: list[int | None] = field(default_factory=list)
    """The proved loss of each case that passed before the first failure."""
    brute: int = 0
    failure: Counterexample | None = None


@dataclass(frozen=True)
class ModelsTrial:
    models: Sequence[Model]
    brute: Model | None = None
    """It joins in on tiny maps."""

    @staticmethod
    def of(choices: Choices | None, timeout: float | None) -> "ModelsTrial":
        """`brute` joins unless the built-in models were picked without it."""
        choices = DEFAULT_MODELS if choices is None else choices
        models = choose(choices, timeout, foreign_timeout=USER_MODEL_TIMEOUT)
        others = [model for model in models if model.name != "brute"]
        named = next((model for model in models if model.name == "brute"), None)
        keys = {model.key for model in models}
        if not named and set(DEFAULT_MODELS) <= keys and "brute" not in keys:
            named = replace(choose(["brute"], timeout)[0], run=models[0].run)
        return ModelsTrial(others, named) if others else ModelsTrial(models)

    @property
    def batch(self) -> tuple[int, int]:
        """The most maps and journeys in a task: enough that sending it costs little."""
        return (10, 200) if any(model.foreign for model in self.models) else (100, 800)

    def executor(self, jobs: int) -> Executor:
        inline = jobs == 1 and not any(model.apart for model in self.models)
        return Inline() if inline else Workers(jobs)

    def apart(self) -> "ModelsTrial":
        """With every model in a process of its own, to die alone."""
        models = [replace(model, apart=True) for model in self.models]
        return ModelsTrial(models, self.brute and replace(self.brute, apart=True))

    def check(self, cases: Sequence[Case]) -> Outcome:
        outcome = Outcome()
        for case in cases:
            joining = [self.brute] if self.brute and _is_tiny(case) else []
            report = examine(case, [*self.models, *joining])
            if report.verdict != "agree":
                return replace(outcome, failure=Counterexample([report]))
            outcome.losses.append(report.proved_loss)
            outcome.brute += "brute" in report.results
        return outcome


@dataclass(frozen=True)
class ProgramTrial:
    program: Program
    batch = CASES_PER_RUN, JOURNEYS_PER_RUN

    def executor(self, jobs: int) -> Executor:
        return Workers(jobs)  # A worker stops the program even if this process is killed.

    def apart(self) -> "ProgramTrial":
        return self

    def check(self, cases: Sequence[Case]) -> Outcome:
        """One run, judged by proved answers."""
        reports = [examine(case, []) for case in cases]
        losses = [report.proved_loss for report in reports if report.proved_loss is not None]
        run = self.program.run(cases, losses) if len(losses) == len(cases) else None
        claims = run.claims if run else [UNJUDGED] * len(cases)
        reports = [
            replace(report, number=number, claims={"program": claim})
            for number, (report, claim) in enumerate(zip(reports, claims, strict=True), 1)
        ]
        for passed, report in enumerate(reports):
            if report.verdict != "agree":
                return Outcome([*losses[:passed]], failure=Counterexample(reports, run))
        return Outcome([*losses])


Trial = ModelsTrial | ProgramTrial


@contextlib.contextmanager
def trial_of(
    models: Choices | None, program: Program | None, timeout: float | None
) -> Iterator[Trial]:
    if program is None:
        trial = ModelsTrial.of(models, timeout)
        with running(trial.models):
            yield trial
    elif models is not None or timeout is not None:
        raise InputError("a program is judged by proved answers: models and timeout do not apply")
    else:
        yield ProgramTrial(program)


def _is_tiny(case: Case) -> bool:
    return case.stations <= brute.MAX_STATIONS and sum(case.tallies[0][1]) <= _BRUTE_RIDERS
