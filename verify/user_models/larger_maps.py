"""The suite's search for models. A default run gives a user's model some larger maps too."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import count, islice, takewhile

from solver.problem import Case
from solver.text import counted
from verify.engine.search import Search
from verify.engine.trial import Outcome, Trial
from verify.judge import excused_on_a_larger_map, passing_loss
from verify.maps.sequences import MapChoice
from verify.report.counterexample import Counterexample
from verify.user_models import small_limits
from verify.user_models.team import Team

_SIZES = (12, 16, 24, 36, 52, 72, 100, 140, 200)
_FAMILIES = ("full", "small", "nested")
_LEAST_SECONDS = 1.0  # What a larger map is given, however late it begins.
_TINY_MAPS = 300
_MOST_TINY_SECONDS = 30.0  # For those, past a default run's time. They take about 3 s.


def search_with(team: Team, choice: MapChoice, maps: int | None, search: Search) -> None:
    """The larger maps come when half the time is gone, or sooner if the usual ones are done."""
    trials, least = search.trials(search.source, search.budget.maps), search.budget.least
    is_chosen = maps or choice.families or choice.exhaustive or choice.bounds_journeys
    if is_chosen or all(model.is_built_in for model in team.models):
        search.first_failure(trials, least)
    else:
        sizes = (size for size in _SIZES for _ in _FAMILIES)
        larger = [choice.sized(size, _FAMILIES).draw(at)[1] for at, size in enumerate(sizes)]
        search.first_failure(_first_half(search, trials), least)
        met_early = _meet_tiny_maps(search)
        if not (search.failure or _climb(team, search, larger)):
            search.first_failure(_without_tiny_maps(trials, met_early))
    search.conclude()
    small_limits.offer(search, choice)


def _meet_tiny_maps(search: Search) -> int:
    """Bring forward the seed's tiny maps, if a formulation has been too slow to meet enough.

    Most faults in a formulation show on those. Gives the number that were brought forward.
    """
    families = search.source.families
    earlier = search.failure
    is_unsettled = earlier is None or _only_timed_out(earlier)
    if not (is_unsettled and search.summary.formulations and "tiny" in families):
        return 0
    tiny = (index for index in count() if families[index % len(families)] == "tiny")
    indices = list(islice(tiny, search.summary.families["tiny"], _TINY_MAPS))
    engine = search.triage.engine
    deadline = engine.spent + _MOST_TINY_SECONDS
    in_time = takewhile(lambda _: engine.spent < deadline, indices)
    trials = (search.trial_of(search.source, [index]) for index in in_time)
    is_timed_by_the_user = search.budget.maps is None
    least = 0 if is_timed_by_the_user else len(indices)
    search.failure = search.first_failure(trials, least) or earlier
    return len(indices)


def _only_timed_out(failure: Counterexample) -> bool:
    return set(failure.report.at_fault()) <= set(excused_on_a_larger_map(failure.report))


def _without_tiny_maps(trials: Iterator[Trial], met: int) -> Iterator[Trial]:
    """The rest of the usual maps, less the next tiny ones, which have been `met` already."""
    for trial in trials:
        if met and trial.groups[0] == "tiny":
            met -= 1
        else:
            yield trial


def _first_half(search: Search, trials: Iterator[Trial]) -> Iterator[Trial]:
    engine = search.triage.engine
    for maps, trial in enumerate(trials, 1):
        yield trial
        if engine.spent >= engine.seconds / 2 and maps >= search.budget.least:
            return


def _climb(team: Team, search: Search, larger: Sequence[Case]) -> Counterexample | None:
    """One map at a time, so that what a model is given does not depend on the jobs."""
    engine, gave_up = search.triage.engine, search.summary.gave_up
    for case in larger:
        climbers = [one for one in team.models if one.label not in gave_up and one.takes(case)]
        search.summary.climbers = [one.label for one in climbers]
        if search.failure or not climbers:
            break
        # Each model that may hang gets a share of the time, so that it cannot use up the rest.
        sharers = sum(not model.is_built_in for model in climbers) or 1
        seconds = max((engine.seconds - engine.spent) / sharers, _LEAST_SECONDS)
        trial = Trial(Team(climbers), [case], ["larger"], seconds=seconds)
        engine.evaluate([trial], partial(_count, search))
    return search.failure


def _count(search: Search, trial: Trial, outcome: Outcome) -> None:
    """Count the map for the models that are not excused from it."""
    (report,) = outcome.reports
    excused = excused_on_a_larger_map(report)
    for model in excused:
        search.summary.gave_up[report.label(model)] = search.summary.largest
        size = counted(len(report.case.journeys), "journey")
        said = f"the larger maps ended at one of {size}: {report.finding(model)}"
        search.triage.engine.note(said)
    if others := [model for model in report.results if model not in excused]:
        loss = passing_loss(report := report.of(*others))
        failure = outcome.failure and replace(outcome.failure, reports=[report])
        search.count(trial, Outcome(0, [loss], [report], failure))
