"""Giving a sequence's maps to a subject in order, and handing on what each shows.

Only a few models can be kept loaded. So many take a *block* of maps part by part, and a map is
handed on when the last part has had it.
"""

import math
import sys
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import pairwise

from verify.engine.engine import Engine, Keep
from verify.engine.trial import Outcome, Subject, Trial
from verify.judge.case_rules import Reason
from verify.maps.budget import Dealing
from verify.maps.ladder import LARGER, PLACES, Ladder
from verify.maps.sequences import MapChoice, Maps
from verify.search.failures import gravity_of
from verify.search.sparing import Sparing
from verify.user_models.team import Team

_BLOCK = 500  # Each block loads every model again, and holds all their results.
_FIRST_TIMED_BLOCK = 16  # Under a clock blocks start small, so that every model has its share.


def sequence_for(subject: Subject, choice: MapChoice) -> Maps:
    """Only a user's model gets the larger maps. Ours have tests of their own at every size."""
    if isinstance(subject, Team) and not all(model.is_built_in for model in subject.models):
        return Ladder.of(choice)
    return choice.source(subject.dealing.families)


@dataclass(kw_only=True)
class Search:
    engine: Engine
    subject: Subject
    dealing: Dealing
    sparing: Sparing
    keep: Keep
    """Takes each trial with its outcome. If it returns anything true, the run ends."""
    total: int | None
    """The maps to be shown as the goal."""
    stops_at_a_failure: bool = False
    warm_up: bool = False
    done: int = 0
    """The maps that every part has had."""
    met: set[str] = field(default_factory=set)
    """Their families."""
    _held: dict[int, tuple[Trial, list[Outcome]]] = field(default_factory=dict)
    """By place, the outcomes that are not yet handed on."""
    _end: int = 0
    """No place from here on is wanted."""
    _progress: float = 0

    def run(self, source: Maps, maps: int | None, least: int = 0) -> None:
        """The first so many `maps`. The time limit does not cut off the `least` of them."""
        self._end = sys.maxsize if maps is None else maps
        parts = self.subject.few_at_a_time()
        for block in self._blocks(least) if len(parts) > 1 else [range(self._end)]:
            for part in parts:
                self._give(
                    part, source, block, least, share=1 / len(parts), is_last=part is parts[-1]
                )
            self._hand_on(is_whole=self.engine.stop.reason is Reason.FINISHED)
            if self.engine.stop.reason is not Reason.FINISHED or not self.sparing.any_left(
                self.subject
            ):
                return

    def _blocks(self, least: int) -> Iterator[range]:
        start, size = (
            0,
            _BLOCK if self.engine.seconds == math.inf else max(least, _FIRST_TIMED_BLOCK),
        )
        while start < self._end:
            yield range(start, min(start + size, self._end))
            start, size = start + size, min(2 * size, _BLOCK)

    def _give(
        self, part: Subject, source: Maps, block: range, least: int, *, share: float, is_last: bool
    ) -> None:
        """A block to one part. It does that `share` of the work on each map."""
        brief = self.stops_at_a_failure and part is self.subject

        def trials(places: range) -> Iterator[Trial]:
            for run in self.dealing.runs(source, places):
                if run.start >= self._end or not self.sparing.any_left(part):
                    return
                groups, cases = zip(*map(source.draw, run), strict=True)
                yield Trial(part, cases, groups, place=run.start, brief=brief, warm_up=self.warm_up)

        def finish(trial: Trial, outcome: Outcome | None = None) -> bool:
            if outcome:
                self._hold(trial, outcome)
            self._progress += share * len(trial.cases)
            done = round(self._progress)
            self.engine.progress(done, self.total and max(self.total, done))
            if is_last:
                self._hand_on(until=trial.place)
            return self._end < block.stop and trial.place + 1 >= self._end

        for places in _stretches(source, block):
            if places.start >= self._end or not self.engine.may_begin(least - places.start):
                return
            if isinstance(part, Team) and isinstance(source, Ladder) and places.start in PLACES:
                for trial in trials(places):
                    self._climb(part, trial)
                    finish(trial)
            else:
                amend = self.sparing.amended
                self.engine.evaluate(
                    trials(places), finish, least=least - places.start, amend=amend
                )

    def _climb(self, team: Team, trial: Trial) -> None:
        """Each model takes a larger map by itself, so that all the jobs have work."""
        trial = replace(trial, brief=False, hurried=frozenset(self.sparing.hurried))
        climbers = [model for model in team.models if self.sparing.takes(model, trial)]
        alone = [replace(trial, subject=team.part([model])) for model in climbers]
        self.engine.evaluate(alone, self._hold, least=len(alone))

    def _hold(self, trial: Trial, outcome: Outcome) -> None:
        if self.stops_at_a_failure and outcome.errors:
            self._end = 0
        if not outcome.losses or self.sparing.excuses(trial, outcome):
            return
        self._held.setdefault(trial.place, (trial, []))[1].append(outcome)
        failure = outcome.failure if self.stops_at_a_failure else None
        if failure and gravity_of(failure, is_larger=LARGER in trial.groups).stops_verify:
            self._end = min(self._end, trial.place + 1)  # The other parts need go no further.

    def _hand_on(self, until: float = math.inf, *, is_whole: bool = True) -> None:
        """What is held, up to that place. After a stop, a part may not have had those maps."""
        for place in sorted(place for place in self._held if place <= until):
            trial, outcomes = self._held.pop(place)
            if is_whole:
                self.done += len(trial.cases)
                self.met.update(trial.groups)
            outcome = outcomes[0]
            if isinstance(self.subject, Team) and len(outcomes) > 1:
                outcome = self.subject.joined(outcomes)
            if self.keep(trial, outcome):
                self._end = 0
                self._held.clear()
                return


def _stretches(source: Maps, places: range) -> Iterator[range]:
    """Each larger map is a stretch by itself, as it may spare a model the next."""
    larger = [place for place in PLACES if place in places and isinstance(source, Ladder)]
    cuts = sorted({places.start, *larger, *(place + 1 for place in larger), places.stop})
    return (range(*ends) for ends in pairwise(cuts))
