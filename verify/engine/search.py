"""A search of generated maps: in order, adding each to the summary, until one fails."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from verify.engine.triage import Triage
from verify.engine.trial import Outcome, Subject, Trial
from verify.maps.budget import Budget
from verify.maps.sequences import EveryMap, Maps
from verify.report.counterexample import Counterexample
from verify.report.summary import Summary


@dataclass
class Search:
    subject: Subject
    source: Maps
    budget: Budget
    triage: Triage
    summary: Summary
    failure: Counterexample | None = None
    """What ended the last stretch of maps."""
    refusal: Counterexample | None = None
    """The first map that a model declined. The search goes on past those."""

    def trials(self, source: Maps, maps: int | None) -> Iterator[Trial]:
        for indices in self.subject.dealing.stretches(source, maps):
            families, cases = zip(*map(source.draw, indices), strict=True)
            yield Trial(self.subject, cases, families, brief=True)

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
            summary.count(trial.groups[place], case, outcome.losses[place])
            if place not in failures:
                summary.brute += trial.subject.has_brute_on(case)
            elif failures[place].is_refusal:
                summary.declined += 1
                self.refusal = self.refusal or failures[place]
            else:
                self.failure = failures[place]
                break
        total = self.budget.maps and max(self.budget.maps, summary.maps)
        self.triage.engine.progress(summary.maps, total)
        return self.failure is not None

    def follow(self, failure: Counterexample) -> None:
        name = "exhaustive" if isinstance(self.source, EveryMap) else f"seed-{self.summary.seed}"
        which = "declined" if failure.is_refusal else f"map-{self.summary.maps}"
        self.triage.follow(self.subject, failure, f"{name}-{which}")
