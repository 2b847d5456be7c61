"""The suite's search for models. A user's model gets more than the usual maps."""

from collections.abc import Iterator
from itertools import count, islice, takewhile

from verify.engine.search import Search
from verify.engine.trial import Trial
from verify.judge.search_rules import giving_up
from verify.maps.ladder import Ladder
from verify.maps.sequences import MapChoice
from verify.report.counterexample import Counterexample
from verify.user_models import small_limits
from verify.user_models.climb import Climb, first_half
from verify.user_models.team import Team

_TINY_MAPS = 300
_MOST_TINY_SECONDS = 30.0  # For those, past a default run's time. They take about 3 s.


def search_with(team: Team, choice: MapChoice, maps: int | None, search: Search) -> None:
    """`maps` is the number that the user asked for, if any."""
    trials, least = search.trials(search.source, search.budget.maps), search.budget.least
    engine = search.triage.engine
    ladder = Ladder.of(choice, maps)
    reach = search.summary.reach
    climb = Climb(engine, team.models, ladder, search.count, reach, excuses_any_failure=bool(maps))
    if not climb.is_wanted:
        search.first_failure(trials, least)
    elif not maps:
        _climb_at_half_time(search, trials, climb)
    elif not search.first_failure(trials, least):
        climb.as_far_as_is_owed(on_the_clock=search.budget.seconds is not None)
    search.conclude()
    small_limits.offer(search, choice)


def _climb_at_half_time(search: Search, trials: Iterator[Trial], climb: Climb) -> None:
    """The larger maps come when half the time is gone, or sooner if the usual ones are done."""
    engine, least = search.triage.engine, search.budget.least
    search.first_failure(first_half(engine, trials, least), least)
    is_timed_by_the_user = search.budget.maps is None
    if is_timed_by_the_user and not search.failure:  # The tiny maps may take all that is left.
        climb.as_far_as_is_owed(on_the_clock=True)
    met_early = _meet_tiny_maps(search)
    if not (is_timed_by_the_user or search.failure):
        climb.as_far_as_is_owed(on_the_clock=False)
    if not search.failure:
        climb.further()
    if not search.failure:
        search.first_failure(_without_tiny_maps(trials, met_early))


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
    excused = giving_up(failure.report, for_any_reason=False, may_hurry=())
    return set(failure.report.at_fault()) <= set(excused)


def _without_tiny_maps(trials: Iterator[Trial], met: int) -> Iterator[Trial]:
    """The rest of the usual maps, less the next tiny ones, which have been `met` already."""
    for trial in trials:
        if met and trial.groups[0] == "tiny":
            met -= 1
        else:
            yield trial
