"""Offering the contest's Small limits, for a model that only larger numbers defeat."""

from dataclasses import replace

from verify.answers import FailureKind
from verify.engine.search import Search
from verify.engine.trial import Trial
from verify.maps.families import FAMILIES
from verify.maps.limits import NAMED
from verify.maps.sequences import MapChoice, Maps
from verify.processes import clock
from verify.report.counterexample import Counterexample

_MAPS = len(FAMILIES)
_MOST_SECONDS = 15.0  # For all of those. A model that needs longer is not quick there either.

_BEYOND_A_SOLVER = 10**9
"""Of a revenue this large, 1 is less than the tolerances of a solver that works in doubles."""


def offer(search: Search, choice: MapChoice) -> None:
    """Add the hint to a failure that has been followed up, if some small maps bear it out."""
    if not search.failure or choice.exhaustive or search.triage.engine.is_halted:
        return
    reason = _why_size_may_matter(search.triage.found[-1])
    if reason and _passes(search, replace(choice, limits="small").source()):
        search.triage.add_hints(
            [f"{reason}; it is right on {_MAPS} small maps: add --limits small"]
        )


def _why_size_may_matter(shrunk: Counterexample) -> str | None:
    report = shrunk.report
    results = [report.results[model] for model in report.at_fault()]
    if shrunk.flaky or NAMED["small"].holds(report.case) or any(one.review for one in results):
        return None
    if all(result.failure_kind is FailureKind.TIMED_OUT for result in results):
        return f"it times out on a line of {report.case.stations:,} stations"
    has_answers = not any(result.failed for result in results)
    if has_answers and report.case.honest >= _BEYOND_A_SOLVER:
        return (
            "it fails only on large numbers, as a model that solves in doubles does (return its "
            "formulation unsolved, and that is judged exactly)"
        )
    return None


def _passes(search: Search, maps: Maps) -> bool:
    deadline = clock.now() + _MOST_SECONDS
    for index in range(_MAPS):
        _, case = maps.draw(index)
        trial = Trial(search.subject, [case], brief=True, seconds=deadline - clock.now())
        if search.triage.engine.examine(trial).failure:
            return False
    return True
