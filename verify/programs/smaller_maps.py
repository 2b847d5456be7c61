"""The suite's search for a program. A limit must not hide a wrong answer, so it goes on below."""

from dataclasses import replace

from solver.contest import CASES_PER_FILE
from verify.engine.search import Search
from verify.maps.families import WIDE_ROUND
from verify.maps.limits import NAMED, Limits
from verify.maps.sequences import Limited
from verify.programs.failure import ProgramFailure
from verify.report.counterexample import Counterexample

_ROUND = len(WIDE_ROUND) * CASES_PER_FILE
_LADDERS = (
    (NAMED["small"], Limits(8, 4, 3)),
    (Limits(journeys=100), Limits(journeys=8)),
)
"""Small numbers, and few journeys. Each has a smaller form, for a program that passes a limit."""


def search_with(search: Search) -> None:
    trials = search.trials(search.source, search.budget.maps)
    if failure := search.first_failure(trials, search.budget.least):
        search.follow(failure)
        if _is_past_a_limit(failure):
            _go_on_below(search)


def _go_on_below(search: Search) -> None:
    found, engine = search.triage.found, search.triage.engine
    too_large, maps = [found[0]], min(search.budget.maps or _ROUND, _ROUND)
    for ladder in _LADDERS:
        for limits in ladder:
            if engine.is_halted or any(all(map(limits.holds, one.cases)) for one in too_large):
                continue
            engine.note(f"going on with maps of up to {limits}")
            before = search.summary.proved
            trials = search.trials(Limited(search.source, limits), maps)
            failure = search.first_failure(trials, search.budget.least)
            if limits == NAMED["small"] and search.summary.proved - before == maps:
                hint = f"it is right on {maps} small maps: for the Small set, add --limits small"
                found[0] = replace(found[0], hints=[*found[0].hints, hint])
            if failure is None:
                break
            if not _is_past_a_limit(failure):
                search.follow(failure)
                return
            too_large.append(failure)


def _is_past_a_limit(failure: Counterexample) -> bool:
    return isinstance(failure, ProgramFailure) and failure.is_past_a_limit
