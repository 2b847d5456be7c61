"""What `verify` makes of a search: it adds each map to the summary, and stops at a failure."""

from dataclasses import dataclass

from verify.engine.triage import Triage
from verify.engine.trial import Outcome, Subject, Trial
from verify.maps.budget import Budget
from verify.maps.ladder import LARGER
from verify.maps.sequences import MapChoice, Maps
from verify.report.counterexample import Counterexample
from verify.report.summary import Summary
from verify.search import advice
from verify.search.failures import Gravity, gravity_of
from verify.search.search import Search
from verify.search.sparing import Sparing


@dataclass(frozen=True)
class Found:
    failure: Counterexample
    gravity: Gravity
    stem: str
    """What its files are called."""


class ToAFailure:
    def __init__(
        self, subject: Subject, choice: MapChoice, budget: Budget, triage: Triage, summary: Summary
    ) -> None:
        self.budget, self.triage, self.summary = budget, triage, summary
        self._subject, self._choice, engine = subject, choice, triage.engine
        self.search = Search(
            engine=engine,
            subject=subject,
            dealing=subject.dealing,
            sparing=Sparing(engine, summary.reach),
            keep=self._count,
            total=budget.maps,
            stops_at_a_failure=True,
        )
        self._last: Found | None = None
        """What the search stopped at."""
        self._passed_over: Found | None = None
        """The first of the gravest that it went on past."""

    def first_failure(self, source: Maps, maps: int | None) -> Found | None:
        self._last = None
        self.search.run(source, maps, self.budget.least)
        return self._last

    def follow(self, found: Found | None) -> None:
        """Shrink the failure. What was passed over is shrunk only if there is none."""
        earlier, self._passed_over = self._passed_over, None
        if found and earlier and not earlier.failure.shows_no_fault:
            self.triage.keep(earlier.failure, earlier.stem)
        if found := found or earlier:
            self.triage.follow(self._subject, found.failure, found.stem)
            advice.add_to_the_last(self.triage, self._subject, self._choice, found.gravity)

    def _count(self, trial: Trial, outcome: Outcome) -> bool:
        """Add a trial's maps to the summary, as far as one that stops the search."""
        summary = self.summary
        failures = outcome.failure.by_place() if outcome.failure else {}
        for place, (family, case) in enumerate(zip(trial.groups, trial.cases, strict=True)):
            report = outcome.reports[place] if outcome.reports else None
            summary.count(family, case, outcome.losses[place], report)
            if not (failure := failures.get(place)):
                summary.also_by.update(self._subject.extra_checks(case))
                continue
            gravity = gravity_of(failure, is_larger=family == LARGER)
            if gravity.stops_verify:
                self._last = Found(failure, gravity, self._stem(failure))
                break
            if gravity is not Gravity.FAINT:
                self._pass_over(failure, gravity)
        return self._last is not None

    def _pass_over(self, failure: Counterexample, gravity: Gravity) -> None:
        """Keep it if it is the gravest so far. It is saved at once, in case the run is killed.

        The first map on which a model's solver gave no answer is saved, however grave it is.
        """
        self.summary.declined += failure.is_refusal
        report, stem = failure.report, self._stem(failure)
        for model in filter(report.is_only_its_answer, report.results):
            rulings = self.summary.formulations[model, report.label(model)]
            if report.results[model].failed and rulings.unanswered_at is None:
                failure = self.triage.save(failure, stem)
                rulings.unanswered_at = failure.path
        if self._passed_over and self._passed_over.gravity >= gravity:
            return
        if not failure.shows_no_fault:
            failure = self.triage.save(failure, stem)
            self.triage.engine.callbacks.note(failure.passing_over(self.summary.maps))
        self._passed_over = Found(failure, gravity, stem)

    def _stem(self, failure: Counterexample) -> str:
        name = "exhaustive" if self._choice.exhaustive else f"seed-{self.summary.seed}"
        if failure.is_refusal:
            return f"{name}-declined"
        if failure.is_undecided:
            return f"{name}-undecided"
        return f"{name}-map-{self.summary.maps}"
