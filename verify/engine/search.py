"""A search of generated maps: in order, adding each to the summary, until one fails."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import partial

from verify.engine.triage import Triage
from verify.engine.trial import Outcome, Subject, Trial
from verify.maps.budget import Budget
from verify.maps.sequences import EveryMap, Maps
from verify.report.counterexample import Counterexample
from verify.report.summary import Summary


@dataclass(frozen=True)
class PassedOver:
    """A failure that the search went on past, as it says nothing of the subject's logic."""

    failure: Counterexample
    gravity: int
    stem: str
    """What its files are called."""


@dataclass
class Search:
    subject: Subject
    source: Maps
    budget: Budget
    triage: Triage
    summary: Summary
    failure: Counterexample | None = None
    """What ended the last stretch of maps."""
    passed_over: PassedOver | None = None
    """The first of the gravest."""

    def trials(self, source: Maps, maps: int | None) -> Iterator[Trial]:
        for indices in self.subject.dealing.stretches(source, maps):
            yield self.trial_of(source, indices)

    def trial_of(self, source: Maps, indices: Iterable[int]) -> Trial:
        families, cases = zip(*map(source.draw, indices), strict=True)
        return Trial(self.subject, cases, families, brief=True)

    def first_failure(self, trials: Iterable[Trial], least: int = 0) -> Counterexample | None:
        """`least` maps are checked even if the time is up."""
        self.failure = None
        self.triage.engine.evaluate(trials, self.count, least=least)
        return self.failure

    def count(self, trial: Trial, outcome: Outcome) -> bool:
        """Add a trial's maps to the summary, as far as one that fails. True if one does."""
        summary = self.summary
        failures = outcome.failure.by_place() if outcome.failure else {}
        for place, case in enumerate(trial.cases):
            report = outcome.reports[place] if outcome.reports else None
            is_set_aside = summary.count(trial.groups[place], case, outcome.losses[place], report)
            failure = failures.get(place)
            if failure is None:
                summary.also_by.update(trial.subject.extra_checks(case))
            elif is_set_aside:
                continue
            elif (gravity := self.subject.passes_over(failure)) is not None:
                self._pass_over(failure, gravity)
            else:
                self.failure = failure
                break
        total = self.budget.maps and max(self.budget.maps, summary.maps)
        self.triage.engine.progress(summary.maps, total)
        return self.failure is not None

    def follow(self, failure: Counterexample) -> None:
        self.triage.follow(self.subject, failure, self._stem(failure))

    def conclude(self) -> None:
        """Follow up the failure. What was passed over is shrunk only if there is none."""
        passed_over = self.passed_over
        if self.failure:
            if passed_over and not passed_over.failure.shows_no_fault:
                self.triage.keep(passed_over.failure, passed_over.stem)
            self.follow(self.failure)
            self.triage.add_hints(self.subject.ways_round(self.failure))
        elif passed_over:
            self.triage.follow(self.subject, passed_over.failure, passed_over.stem)
            self.triage.add_hints(self.subject.ways_round(passed_over.failure))

    def _pass_over(self, failure: Counterexample, gravity: int) -> None:
        """Keep it if it is the gravest so far. It is saved at once, in case the run is killed."""
        self.summary.declined += failure.is_refusal
        stem = self._stem(failure)
        failure = self.subject.noting(failure, self.summary, partial(self.triage.save, stem=stem))
        if self.passed_over and self.passed_over.gravity >= gravity:
            return
        if not failure.shows_no_fault:
            failure = self.triage.save(failure, stem)
            self.triage.engine.callbacks.note(failure.passing_over(self.summary.tried))
        self.passed_over = PassedOver(failure, gravity, stem)

    def _stem(self, failure: Counterexample) -> str:
        name = "exhaustive" if isinstance(self.source, EveryMap) else f"seed-{self.summary.seed}"
        if failure.is_refusal:
            return f"{name}-declined"
        if failure.is_undecided:
            return f"{name}-undecided"
        return f"{name}-map-{self.summary.tried}"
