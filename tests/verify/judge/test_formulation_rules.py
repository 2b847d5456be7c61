"""How a ruling joins a result, and what stands where the check gave none."""

from dataclasses import replace

import pytest

from tests.verify.judge.test_case_rules import (
    BLIND,
    BOASTS,
    CASE,
    PROOF,
    RIGHT,
    ROUNDED,
    WRONG,
    report_on,
)
from verify.judge.answer_data import Failed, FailureKind
from verify.judge.case_rules import audit
from verify.judge.formulation_rules import (
    BEFORE_THE_CHECK,
    WITHOUT_A_PROOF,
    cut_short,
    nothing_learnt,
    with_a_ruling,
)
from verify.judge.review_data import Cause, Diagnosis, Learnt, Review, Undecided, Why

STOP = Undecided(Why.TIME, "it was stopped after 3 s")
BUG = Diagnosis(Cause.SOLVER, "it broke a row", {".mps": "a file"})


def joined(learnt, result=PROOF, *, alone=True, in_a_search=False):
    return with_a_ruling(result, learnt, formulation_only=alone, in_a_search=in_a_search)


@pytest.mark.parametrize(("learnt", "why"), [(BEFORE_THE_CHECK, "time"), (WITHOUT_A_PROOF, "size")])
def test_no_check_is_no_pass(learnt, why):
    result = joined(learnt)
    assert (report_on(result).verdict, result.why_undecided) == ("inconclusive", why)
    assert nothing_learnt(STOP.why, STOP.words) == Learnt(Review("undecided", undecided=STOP))


@pytest.mark.parametrize(
    ("review", "reason"), [(ROUNDED, STOP), (BLIND, BLIND.undecided), (RIGHT, None), (WRONG, None)]
)
def test_a_stop_keeps_a_ruling_or_a_glaring_rival_and_gives_none(review, reason):
    kept = replace(review, undecided=reason, was_cut_short=True)
    assert cut_short(Learnt(review), STOP, wants_a_cause=False) == Learnt(kept)


def test_a_cause_is_never_dropped_in_silence():
    found = cut_short(BEFORE_THE_CHECK, STOP, wants_a_cause=True)
    assert found.diagnosis == Diagnosis(None, "no cause is known, as it was stopped after 3 s")
    assert cut_short(Learnt(RIGHT, BUG), STOP, wants_a_cause=True).diagnosis == BUG


def test_a_solver_s_bug_is_saved_only_if_its_answer_is_on_trial():
    usual = joined(Learnt(RIGHT, BUG), alone=False, in_a_search=True)
    assert usual == replace(PROOF, review=RIGHT, diagnosis=BUG, in_a_search=True)
    unsaved = replace(BUG, files={})
    alone = replace(PROOF, review=RIGHT, diagnosis=unsaved, formulation_only=True)
    assert joined(Learnt(RIGHT, BUG)) == alone


def test_a_false_claim_is_told_unless_the_formulation_is_wrong_too():
    assert joined(Learnt(BOASTS, BUG)).diagnosis == Diagnosis(None, "it claims 7")
    assert joined(Learnt(replace(BOASTS, ruling="wrong"), BUG)).diagnosis.words == BUG.words


def test_a_malformed_answer_counts_whatever_the_ruling():
    malformed = audit(CASE, Failed(FailureKind.MALFORMED, "why"))
    assert report_on(joined(Learnt(RIGHT), malformed)).verdict == "inconclusive"
