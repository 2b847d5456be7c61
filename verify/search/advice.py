"""Ways round a model's failure that may show no fault in its logic. Limits are tried first."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from solver.text import counted
from verify.engine.triage import Triage
from verify.engine.trial import Subject, Trial
from verify.judge.answer_data import IN_THE_SOLVER, FailureKind
from verify.judge.result_data import Result
from verify.judge.search_rules import is_set_aside, is_too_large_for
from verify.judge.wording import JUDGE_IT_ALONE
from verify.maps.families import FEW_JOURNEYS, WIDE_ROUND
from verify.maps.limits import NAMED, Limits
from verify.maps.sequences import MapChoice
from verify.processes import clock
from verify.report.counterexample import Counterexample
from verify.search.failures import Gravity
from verify.search.search import sequence_for

_MOST_SECONDS = 15.0  # For all the maps of one offer. A model that needs longer is not quick there.

_SMALL_NUMBERS = "to keep to numbers that doubles hold exactly, add --limits small"


@dataclass(frozen=True)
class _Offer:
    options: str
    limits: Limits
    maps: int = 40
    """How many it must pass: a round of every family, or several of those with few journeys."""


_SMALL = _Offer("--limits small", NAMED["small"], len(WIDE_ROUND))
_FEW_JOURNEYS = _Offer(f"--max-journeys {FEW_JOURNEYS}", Limits(journeys=FEW_JOURNEYS))
_BELOW_SMALL = (
    _Offer("--max-riders 3", Limits(riders=3)),
    _Offer("--max-stations 10 --max-riders 3", Limits(stations=10, riders=3)),
    _Offer("--max-stations 6 --max-journeys 3 --max-riders 2", Limits(6, 3, 2)),
)
"""Only for a lack of time or memory, or a refusal. They would hide any other fault."""


def add_to_the_last(
    triage: Triage, subject: Subject, choice: MapChoice | None, gravity: Gravity
) -> None:
    """Add hints to the failure that was last followed up. Given cases have no `choice` of maps."""
    failure = triage.found[-1]
    results = [failure.report.results[model] for model in failure.report.at_fault()]
    origins = {result.failed and result.failed.origin for result in results}
    if failure.is_only_an_answer or origins == {IN_THE_SOLVER}:
        triage.add_hints([JUDGE_IT_ALONE])
    if not choice or choice.exhaustive or not results:
        return
    if failure.is_numerical:
        triage.add_hints([] if NAMED["small"].holds(failure.report.case) else [_SMALL_NUMBERS])
    elif not (triage.engine.is_halted or failure.flaky or any(map(_is_at_fault_itself, results))):
        subject = subject.to_follow(failure)
        for offer in _offers(failure, gravity):
            within = replace(choice, limits=choice.bounds & offer.limits)
            if not (again := _failure_on(triage, subject, within, offer.maps)):
                said = f"it is right on {offer.maps} small maps: add {offer.options}"
                triage.add_hints([f"{_why_size_may_matter(failure, results)}; {said}"])
            if not (again and _is_of_size(again)):
                return


def _offers(failure: Counterexample, gravity: Gravity) -> Iterator[_Offer]:
    """Those that leave the failure out, from the widest down."""
    offers = [_SMALL]
    if _is_of_size(failure):
        is_by_journeys = gravity in (Gravity.TOO_LARGE, Gravity.UNDECIDED)
        offers = [_FEW_JOURNEYS] * is_by_journeys + [_SMALL, *_BELOW_SMALL]
    elif failure.is_undecided:
        offers = []
    return (offer for offer in offers if not all(map(offer.limits.holds, failure.cases)))


def _is_of_size(failure: Counterexample) -> bool:
    return all(is_too_large_for(failure.report, model) for model in failure.report.at_fault())


def _is_at_fault_itself(result: Result) -> bool:
    """That is proved of the formulation, and smaller maps would only hide it."""
    return bool(result.formulation == "wrong" or result.false_claim or result.glaring)


def _why_size_may_matter(failure: Counterexample, results: list[Result]) -> str:
    case = failure.report.case
    riders, journeys = sum(case.entries.values()), len(case.journeys)
    where = f"a line of {case.stations:,} stations with {counted(riders, 'rider')}"
    if journeys > FEW_JOURNEYS:
        where = f"a map of {journeys:,} journeys"
    if all(result.failure_kind is FailureKind.TIMED_OUT for result in results):
        return f"it times out on {where}"
    if any(one.failed or one.review or one.is_only_prices for one in results):
        return f"it fails on {where}"
    return (
        "it may fail only on large numbers, as a model that solves in doubles does (if it has a "
        "variable for each pair's cards, return its formulation unsolved, to be judged exactly)"
    )


def _failure_on(
    triage: Triage, subject: Subject, choice: MapChoice, maps: int
) -> Counterexample | None:
    source, deadline = sequence_for(subject, choice), clock.now() + _MOST_SECONDS
    for index in range(maps):
        _, case = source.draw(index)
        trial = Trial(subject, [case], brief=True, seconds=deadline - clock.now())
        failure = triage.engine.examine(trial).failure
        if failure and not is_set_aside(failure.report):
            return failure
    return None
