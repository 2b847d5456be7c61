"""Giving a sequence's maps to a subject in order, and handing on what each shows."""

import sys
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import pairwise

from verify.engine.engine import Engine, Keep
from verify.engine.trial import Outcome, Subject, Trial
from verify.maps.budget import Dealing
from verify.maps.ladder import LARGER, PLACES, Ladder
from verify.maps.sequences import MapChoice, Maps
from verify.search.sparing import Sparing
from verify.user_models.team import Team


def sequence_for(subject: Subject, choice: MapChoice) -> Maps:
    """Only a user's model gets the larger maps. Ours have tests of their own at every size."""
    if isinstance(subject, Team) and not all(model.is_built_in for model in subject.models):
        return Ladder.of(choice)
    return choice.source(subject.dealing.families)


@dataclass
class Search:
    engine: Engine
    subject: Subject
    dealing: Dealing
    keep: Keep
    """Takes each trial with its outcome. If it returns anything true, the run ends."""
    sparing: Sparing
    brief: bool = False
    warm_up: bool = False
    """Both as for a `Trial`."""
    _is_over: bool = field(default=False, init=False)

    def run(self, source: Maps, maps: int | None, least: int = 0) -> None:
        """The first so many `maps`. The time limit does not cut off the `least` of them."""
        self._is_over = False
        for places in _stretches(source, range(sys.maxsize if maps is None else maps)):
            if self._is_over or not self.engine.may_begin(least - places.start):
                return
            if isinstance(source, Ladder) and places.start in PLACES:
                self._climb(self._trial(source, places))
            else:
                trials = (self._trial(source, run) for run in self.dealing.runs(source, places))
                self.engine.evaluate(trials, self._hand_on, least=least - places.start)

    def _trial(self, source: Maps, places: range) -> Trial:
        families, cases = zip(*map(source.draw, places), strict=True)
        return Trial(self.subject, cases, families, brief=self.brief, warm_up=self.warm_up)

    def _climb(self, trial: Trial) -> None:
        """Each model takes a larger map by itself, so that all the jobs have work."""
        assert isinstance(self.subject, Team)
        outcomes: list[Outcome] = []

        def hear(_: Trial, outcome: Outcome) -> None:
            outcomes.extend([] if self.sparing.excuses(outcome.reports[0]) else [outcome])

        trial = replace(trial, brief=False, hurried=frozenset(self.sparing.hurried))
        climbers = [m for m in self.subject.models if self.sparing.takes(m, LARGER, *trial.cases)]
        alone = [replace(trial, subject=self.subject.part([model])) for model in climbers]
        self.engine.evaluate(alone, hear, least=len(alone))
        if outcomes:
            self._hand_on(trial, self.subject.joined(outcomes))

    def _hand_on(self, trial: Trial, outcome: Outcome) -> bool:
        self._is_over = bool(self.keep(trial, outcome))
        return self._is_over


def _stretches(source: Maps, places: range) -> Iterator[range]:
    """Each larger map is a stretch by itself, as it may spare a model the next."""
    larger = [place for place in PLACES if place in places and isinstance(source, Ladder)]
    cuts = sorted({places.start, *larger, *(place + 1 for place in larger), places.stop})
    return (range(*ends) for ends in pairwise(cuts))
