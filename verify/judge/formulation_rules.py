"""The judge's rules for a formulation's ruling: how it joins a result, and what stands without."""

from dataclasses import replace

from verify.judge import wording
from verify.judge.answer_data import FailureKind
from verify.judge.result_data import Result
from verify.judge.review_data import Diagnosis, Learnt, Review, Undecided, Why


def nothing_learnt(why: Why, words: str) -> Learnt:
    return Learnt(Review("undecided", undecided=Undecided(why, words)))


WITHOUT_A_PROOF = nothing_learnt(Why.SIZE, wording.TOO_LARGE_FOR_A_PROOF)
"""The check starts from the case's proof, so with none it shows nothing."""

BEFORE_THE_CHECK = nothing_learnt(Why.TIME, wording.STOPPED_FIRST)
"""What stands until the check has told of its first step."""


def cut_short(learnt: Learnt, stop: Undecided, *, wants_a_cause: bool) -> Learnt:
    """What was `learnt` before the check stopped, with the reason for whatever is missing."""
    review = replace(learnt.review, was_cut_short=True)
    if review.undecided and not review.undecided.is_glaring:
        review = replace(review, undecided=stop)
    diagnosis = learnt.diagnosis
    if diagnosis is None and wants_a_cause:
        diagnosis = Diagnosis(None, wording.of_no_cause(stop.words))
    return Learnt(review, diagnosis)


def with_a_ruling(
    result: Result, learnt: Learnt, *, formulation_only: bool, in_a_search: bool
) -> Result:
    """The result with what the check has learnt, and with what is on trial.

    If that is the formulation alone, nothing is saved for a solver's failure, and a false claim is
    the fault to be told. A malformed answer is the model's doing and no solver's, so it counts.
    """
    diagnosis = learnt.diagnosis
    result = replace(result, review=learnt.review, diagnosis=diagnosis, in_a_search=in_a_search)
    if not formulation_only or result.failure_kind is FailureKind.MALFORMED:
        return result
    if learnt.review.false_claim and learnt.review.ruling != "wrong":
        diagnosis = Diagnosis(None, learnt.review.false_claim)
    diagnosis = diagnosis and replace(diagnosis, files={})
    return replace(result, formulation_only=True, diagnosis=diagnosis)
