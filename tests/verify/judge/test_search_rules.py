"""What a search may pass over, what is too large, and when a search passes."""

from dataclasses import replace

import pytest

from tests.verify.judge.test_case_rules import (
    BLIND,
    CASE,
    LATE,
    PROOF,
    RIGHT,
    ROUNDED,
    UNSOLVED,
    WRONG,
    alone,
    figure,
    report_on,
)
from verify.judge.answer_data import Failed, FailureKind
from verify.judge.case_rules import CaseReport, Reason, Stop, audit
from verify.judge.review_data import Review, Undecided, Why
from verify.judge.search_rules import Tally, is_set_aside, is_too_large_for

HURRIED = replace(PROOF, is_hurried=True)
OUT_OF_WORK = replace(LATE, was_cut_short=False)
TOO_LARGE, BROKEN = (
    Review("undecided", undecided=Undecided(why, "so")) for why in (Why.SIZE, Why.ERROR)
)


@pytest.mark.parametrize(
    ("passes", "failures", "verdict"),
    [
        ([], [], "inconclusive"),
        ([True, True], [], "agree"),
        ([False, True], [], "inconclusive"),
        ([True, True], ["inconclusive"], "inconclusive"),
        ([True, False], ["disagree"], "disagree"),
    ],
)
def test_a_search_passes_only_if_every_map_did(passes, failures, verdict):
    tally = Tally()
    for has_passed in passes:
        tally.count_map(has_passed=has_passed)
    assert tally.verdict(failures, Stop()) == verdict
    assert tally.verdict(failures, Stop(Reason.INTERRUPTED)) != "agree"


@pytest.mark.parametrize(
    ("reports", "usual", "larger"),
    [
        ([alone(RIGHT), alone(ROUNDED)], "agree", "agree"),
        ([alone(RIGHT), alone(OUT_OF_WORK)], "inconclusive", "agree"),
        ([alone(RIGHT), alone(LATE)], "inconclusive", "agree"),
        ([alone(RIGHT), alone(OUT_OF_WORK, answer=HURRIED)], "inconclusive", "agree"),
        ([alone(RIGHT), alone(LATE, answer=HURRIED)], "inconclusive", "inconclusive"),
        ([alone(RIGHT), alone(BLIND)], "inconclusive", "inconclusive"),
        ([alone(RIGHT), alone(WRONG)], "inconclusive", "inconclusive"),
        ([report_on(PROOF), alone(ROUNDED)], "inconclusive", "inconclusive"),
        ([report_on(PROOF), alone(RIGHT, ROUNDED)], "inconclusive", "inconclusive"),
        ([report_on(replace(PROOF, review=ROUNDED))], "agree", "agree"),
    ],
)
def test_and_each_formulation_on_trial_was_right_on_some(reports, usual, larger):
    of_usual_maps, of_larger_maps = Tally(), Tally()
    for report in reports:
        of_usual_maps.count(report)
        of_larger_maps.count(report, is_larger=True)
    verdicts = [tally.verdict([], Stop()) for tally in (of_usual_maps, of_larger_maps)]
    assert verdicts == [usual, larger]


@pytest.mark.parametrize(
    ("reviews", "aside"),
    [
        ([ROUNDED, RIGHT], True),
        ([ROUNDED, WRONG], False),
        ([ROUNDED, LATE], False),
        ([ROUNDED, BLIND], False),
        ([replace(ROUNDED, false_claim="it claims 7")], False),
        ([RIGHT], False),
    ],
)
def test_what_a_search_sets_aside(reviews, aside):
    assert is_set_aside(alone(*reviews)) == aside


def test_which_missing_answers_are_of_size():
    results = {kind.name: audit(CASE, Failed(kind, "why")) for kind in FailureKind}
    others = {
        "a wrong answer": figure(5),
        "a right one": PROOF,
        "a wrong formulation": replace(results["TIMED_OUT"], review=WRONG),
        "a glaring rival": replace(results["TIMED_OUT"], review=BLIND),
    }
    report = CaseReport(1, CASE, {**results, **others}, own=PROOF)
    found = [model for model in report.results if is_too_large_for(report, model)]
    assert found == ["DECLINED", "TIMED_OUT", "OUT_OF_MEMORY"]
    assert not is_too_large_for(report_on(figure(6), own=None), "key")


@pytest.mark.parametrize(
    ("review", "is_too_large", "even_if_it_may_hurry"),
    [
        (RIGHT, False, False),
        (ROUNDED, False, False),
        (OUT_OF_WORK, False, False),
        (LATE, True, False),
        (replace(LATE, false_claim="it claims 7"), False, False),
        (replace(BLIND, was_cut_short=True), False, False),
        (TOO_LARGE, True, True),
        (BROKEN, False, False),
    ],
)
def test_which_missing_rulings_are_of_size(review, is_too_large, even_if_it_may_hurry):
    report = alone(review, answer=UNSOLVED)
    assert is_too_large_for(report, "a") is is_too_large
    assert is_too_large_for(report, "a", may_hurry=True) is even_if_it_may_hurry


@pytest.mark.parametrize(
    ("review", "usual", "larger"),
    [
        (RIGHT, "agree", "agree"),
        (ROUNDED, "agree", "agree"),
        (OUT_OF_WORK, "inconclusive", "agree"),
        (BLIND, "inconclusive", "inconclusive"),
        (WRONG, "disagree", "disagree"),
    ],
)
def test_one_model_s_verdict_is_its_own(review, usual, larger):
    def verdict(*reports, is_larger=False):
        tally = Tally()
        for report in reports:
            tally.count_model(report, "a", is_larger=is_larger)
        return tally.verdict([], Stop())

    reports = alone(RIGHT, WRONG), alone(review, BLIND)
    assert (verdict(*reports), verdict(*reports, is_larger=True)) == (usual, larger)
    assert verdict(replace(alone(RIGHT), results={"a": PROOF}), alone(ROUNDED)) == "inconclusive"
