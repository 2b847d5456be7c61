"""Offering smaller limits, where they are seen to cure a model's failure."""

from dataclasses import astuple, dataclass, replace

from solver.text import counted
from verify.engine.search import Search
from verify.engine.trial import Trial
from verify.judge.answer_data import FailureKind
from verify.judge.result_data import Result
from verify.judge.search_rules import is_set_aside
from verify.maps.limits import NAMED, Limits
from verify.maps.sequences import MapChoice, Maps
from verify.processes import clock
from verify.report.counterexample import Counterexample

_MOST_SECONDS = 15.0  # For all the maps of one offer. A model that needs longer is not quick there.


@dataclass(frozen=True)
class _Offer:
    options: str
    limits: Limits
    maps: int
    """How many it must pass: a round of every family, or several of those with few journeys."""


_SMALL = _Offer("--limits small", NAMED["small"], 15)
_FOR_NO_ANSWER = (
    _SMALL,
    _Offer("--max-riders 3", Limits(riders=3), 40),
    _Offer("--max-stations 10 --max-riders 3", Limits(stations=10, riders=3), 40),
    _Offer("--max-stations 6 --max-journeys 3 --max-riders 2", Limits(6, 3, 2), 40),
)
"""A wrong answer gets only the first: below those limits it is a fault of logic."""


def offer(search: Search, choice: MapChoice) -> None:
    """Add a hint to a failure that has been followed up, if some smaller maps bear it out."""
    engine = search.triage.engine
    if not search.failure or choice.exhaustive or engine.is_halted:
        return
    shrunk = search.triage.found[-1]
    results = [shrunk.report.results[model] for model in shrunk.report.at_fault()]
    if shrunk.flaky or any(map(_shows_a_fault_in_a_formulation, results)):
        return
    has_no_answer = all(result.failed for result in results)
    for one in _FOR_NO_ANSWER if has_no_answer else [_SMALL]:
        if all(map(one.limits.holds, shrunk.cases)):
            continue
        if _passes(search, _within(choice, one.limits), one.maps):
            said = f"it is right on {one.maps} small maps: add {one.options}"
            search.triage.add_hints([f"{_why_size_may_matter(shrunk, results)}; {said}"])
            return


def _shows_a_fault_in_a_formulation(result: Result) -> bool:
    """That is proved of the formulation itself, and smaller maps would only hide it."""
    return bool(result.formulation == "wrong" or result.false_claim or result.glaring)


def _why_size_may_matter(shrunk: Counterexample, results: list[Result]) -> str:
    case = shrunk.report.case
    riders = sum(case.entries.values())
    where = f"a line of {case.stations:,} stations with {counted(riders, 'rider')}"
    if all(result.failure_kind is FailureKind.TIMED_OUT for result in results):
        return f"it times out on {where}"
    if any(one.failed or one.review or one.is_only_prices for one in results):
        return f"it fails on {where}"
    return (
        "it may fail only on large numbers, as a model that solves in doubles does (if it has a "
        "variable for each pair's cards, return its formulation unsolved, to be judged exactly)"
    )


def _within(choice: MapChoice, limits: Limits) -> Maps:
    given = Limits.of(choice.limits or Limits())
    both = zip(astuple(given), astuple(limits), strict=True)
    tighter = Limits(*(min(filter(None, sizes), default=None) for sizes in both))
    return replace(choice, limits=tighter).source()


def _passes(search: Search, source: Maps, maps: int) -> bool:
    deadline = clock.now() + _MOST_SECONDS
    for index in range(maps):
        _, case = source.draw(index)
        trial = Trial(search.subject, [case], brief=True, seconds=deadline - clock.now())
        failure = search.triage.engine.examine(trial).failure
        if failure and not is_set_aside(failure.report):
            return False
    return True
