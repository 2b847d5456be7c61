"""A program's limit must not hide a wrong answer, so the search goes on with smaller maps."""

from dataclasses import replace

from solver.contest import CASES_PER_FILE
from verify.maps.families import WIDE_ROUND
from verify.maps.limits import NAMED, Limits
from verify.maps.sequences import Limited, Maps
from verify.programs.failure import ProgramFailure
from verify.report.counterexample import Counterexample
from verify.search.to_a_failure import ToAFailure

_ROUND = len(WIDE_ROUND) * CASES_PER_FILE
_LADDERS = (
    (NAMED["small"], Limits(8, 4, 3)),
    (Limits(journeys=100), Limits(journeys=8)),
)
"""Small numbers, and few journeys. Each has a smaller form, for a program that passes a limit."""


def go_on_below(run: ToAFailure, source: Maps) -> None:
    """If the failure that was found is a program's, and by a limit, try it on smaller maps."""
    found, engine = run.triage.found, run.triage.engine
    too_large = [failure for failure in found if _is_past_a_limit(failure)]
    maps = min(run.budget.maps or _ROUND, _ROUND)
    for ladder in _LADDERS if too_large else ():
        for limits in ladder:
            if engine.is_halted or any(all(map(limits.holds, one.cases)) for one in too_large):
                continue
            engine.note(f"going on with maps of up to {limits}")
            before = run.summary.proved
            more = run.first_failure(Limited(source, limits), maps)
            if limits == NAMED["small"] and run.summary.proved - before == maps:
                hint = f"it is right on {maps} small maps: for the Small set, add --limits small"
                found[0] = replace(found[0], hints=[*found[0].hints, hint])
            if more is None:
                break
            if not _is_past_a_limit(more.failure):
                run.follow(more)
                return
            too_large.append(more.failure)


def _is_past_a_limit(failure: Counterexample) -> bool:
    return isinstance(failure, ProgramFailure) and failure.is_past_a_limit
