"""A search of generated maps: in order, adding each to the summary, until one fails."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace

from verify.engine.triage import Triage
from verify.engine.trial import Outcome, Subject, Trial
from verify.maps.budget import Budget
from verify.maps.limits import NAMED
from verify.maps.sequences import EveryMap, Maps
from verify.report.counterexample import Counterexample
from verify.report.summary import Summary

_SMALL_NUMBERS = (
    "no fault was found in the formulation: to keep to numbers that doubles hold exactly, "
    "add --limits small"
)


@dataclass
class Search:
    subject: Subject
    source: Maps
    budget: Budget
    triage: Triage
    summary: Summary
    failure: Counterexample | None = None
    """What ended the last stretch of maps."""
    passed_over: dict[tuple[bool, str], tuple[Counterexample, str]] = field(default_factory=dict)
    """The first refusal, and the first numerical failure of each verdict, with their files' names.

    The search goes on past those, since they say nothing of the model's logic.
    """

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
            if outcome.reports:
                summary.count_rulings(outcome.reports[place])
            if not (failure := failures.get(place)):
                summary.brute += trial.subject.has_brute_on(case)
            elif failure.is_refusal or failure.is_numerical:
                summary.declined += failure.is_refusal
                sort = failure.is_refusal, failure.verdict
                self.passed_over.setdefault(sort, (failure, self._stem(failure)))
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
        failures = [kept for kept in self.passed_over.values() if kept[0].is_numerical]
        if failures and failures[0][0].verdict == "disagree":  # A missing answer adds nothing.
            del failures[1:]
        if self.failure:
            failures.append((self.failure, self._stem(self.failure)))
        if not (failures or self.passed_over):
            return
        *earlier, (last, stem) = failures or self.passed_over.values()
        for other in earlier:
            self.triage.keep(*other)
        self.triage.follow(self.subject, last, stem)
        if last.is_numerical and not NAMED["small"].holds(last.report.case):
            found = self.triage.found
            found[-1] = replace(found[-1], hints=[*found[-1].hints, _SMALL_NUMBERS])

    def _stem(self, failure: Counterexample) -> str:
        name = "exhaustive" if isinstance(self.source, EveryMap) else f"seed-{self.summary.seed}"
        return f"{name}-declined" if failure.is_refusal else f"{name}-map-{self.summary.maps}"
