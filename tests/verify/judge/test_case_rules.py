"""The judge alone, on answers that are written out here."""

from dataclasses import replace

import pytest

from solver import Case, FaresByStops, Prices, Solution, greedy
from solver.contest import MODULUS
from verify.judge.answer_data import Failed, FailureKind, LossOnly, PricesOnly, Printed
from verify.judge.case_rules import (
    UNJUDGED,
    BrokenJudge,
    CaseReport,
    Reason,
    Stop,
    audit,
    judge_expected,
    judge_printed,
    merged,
    overall,
    passing_loss,
    run_verdict,
    verdict_on,
    with_gaps_filled,
    wrong_before_its_time_out,
)
from verify.judge.result_data import Claim, Result
from verify.judge.review_data import Cause, Diagnosis, Review, Undecided, Why

CASE = Case(6, [(1, 3, 1), (3, 6, 1)])
PLAN, PRICES = [(1, 6, 1), (3, 3, 1)], Prices({1: 0, 3: -11}, {3: 11, 6: 20})
LOOSE, FALSE = Prices({1: 0, 3: -12}, {3: 11, 6: 20}), Prices({1: 0, 3: 0}, {3: 11, 6: 15})
PROOF = audit(CASE, Solution(PLAN, PRICES))


def figure(loss, seconds=0):
    return audit(CASE, LossOnly(loss), seconds)


def failed(words):
    return audit(CASE, Failed(FailureKind.CRASHED, words))


def report_on(answer, own=PROOF, case=CASE):
    result = audit(case, answer) if isinstance(answer, Solution) else answer
    return CaseReport(1, case, {"key": result}, own=own, labels={"key": "m"})


@pytest.mark.parametrize(
    ("answer", "status", "verdict", "finding"),
    [
        (Solution(PLAN), "optimal", "agree", None),
        (Solution(PLAN, PRICES, 6), "optimal", "agree", None),
        (figure(6), "optimal", "agree", None),
        (
            Solution(CASE.journeys),
            "beaten",
            "disagree",
            "is wrong by 6: a cheaper plan exists (23.1% of the honest revenue)",
        ),
        (
            Solution(CASE.journeys, PRICES),
            "beaten",
            "disagree",
            "is wrong by 6: a cheaper plan exists (23.1% of the honest revenue)",
        ),
        (
            figure(5),
            "beaten",
            "disagree",
            "is wrong by 1: a cheaper plan exists (3.85% of the honest revenue)",
        ),
        (
            figure(7),
            "refuted",
            "disagree",
            "is refuted: its loss is 1 more than any plan can lose",
        ),
        (
            figure(5.5),
            "refuted",
            "disagree",
            "is refuted: its loss, 5.5, is not a whole number",
        ),
        (
            Solution(PLAN, LOOSE),
            "refuted",
            "disagree",
            "is refuted: its prices leave a gap of 1 to its plan",
        ),
        (
            Solution(PLAN, FALSE),
            "refuted",
            "disagree",
            "is refuted: the prices exceed the fare from 3 to 3",
        ),
        (
            Solution(PLAN, loss=7),
            "refuted",
            "disagree",
            "is refuted: it claims a loss of 7, but its plan loses 6",
        ),
        (
            Solution([(3, 1, 1)]),
            "refuted",
            "disagree",
            "is refuted: the plan cannot hand in 1 card from 3 at 1",
        ),
        (audit(CASE, PricesOnly(PRICES)), "optimal", "agree", None),
        (
            audit(CASE, PricesOnly(LOOSE)),
            "refuted",
            "disagree",
            "is refuted: its prices leave a gap of 1 to the proved loss",
        ),
        (
            audit(CASE, PricesOnly(FALSE)),
            "refuted",
            "disagree",
            "is refuted: the prices exceed the fare from 3 to 3",
        ),
        (failed("why"), "no answer", "inconclusive", "gave no answer: why"),
    ],
)
def test_each_kind_of_answer(answer, status, verdict, finding):
    report = report_on(answer)
    assert (report.status("key"), report.verdict, report.proved_loss) == (status, verdict, 6)
    assert report.findings() == ([f"m {finding}"] if finding else [])
    assert report.best_plan == PLAN
    assert report.beaten() == ({"key": CASE.journeys} if "by 6" in str(finding) else {})


@pytest.mark.parametrize(
    ("own", "cause"),
    [
        (None, "there are no prices"),
        (failed("too large"), "too large"),
        (audit(CASE, Solution(PLAN, LOOSE)), "its prices leave a gap of 1 to its plan"),
    ],
)
@pytest.mark.parametrize("answer", [Solution(PLAN), figure(6), figure(7)])
def test_no_proof_no_pass(answer, own, cause):
    report = report_on(answer, own)
    assert (report.status("key"), report.verdict) == ("unproved", "inconclusive")
    assert not report.proved
    assert report.proved_loss is None
    assert report.findings() == [f"m is not proved: {cause}"]
    assert judge_expected(report, "6") == UNJUDGED


def test_a_better_plan_convicts_without_a_proof():
    report = report_on(Solution(CASE.journeys), audit(CASE, Solution(PLAN)))
    assert report.findings() == [
        "m is wrong by at least 6: a cheaper plan exists (23.1% of the honest revenue)"
    ]
    assert report.verdict == "disagree"


def test_a_bare_figure_is_no_evidence():
    report = CaseReport(1, CASE, {"high": figure(9), "plan": audit(CASE, Solution(PLAN))})
    assert (report.loss, report.status("plan"), report.label("plan")) == (6, "unproved", "plan")


@pytest.mark.parametrize("error", [1, MODULUS])
def test_losses_are_compared_exactly(error):
    """The wrong plan leaves `error` riders unswapped, out of a loss of about 2.5e26."""
    half, riders = 5 * 10**8, 10**9
    pairs = [(1, half, riders), (half, 10**9 - 2, riders)]
    rest = [(10**9 - 1, 10**9, error), (10**9, 10**9 + 1, error)]
    case = Case(10**9 + 1, pairs + rest)
    wrong = [*greedy.sweep(replace(case, journeys=pairs)), *rest]
    report = report_on(Solution(wrong), audit(case, greedy.solve(case)), case)
    assert (report.status("key"), report.shortfall("key")) == ("beaten", error)
    for loss, status in ((report.loss - error, "beaten"), (report.loss + error, "refuted")):
        assert report_on(figure(loss), report.own, case).status("key") == status


def test_a_plan_past_valid_prices_is_an_internal_error():
    with pytest.raises(BrokenJudge, match="loses 7, but valid prices allow only 6"):
        report_on(Result(0, 7, feasible=True))


def test_a_result_keeps_what_was_checked():
    effort = {"solves": 2}
    assert audit(CASE, Solution(PLAN, PRICES, effort=effort), 3) == Result(
        3, 6, True, PLAN, PRICES, 6, effort=effort
    )
    refuted = audit(CASE, Solution([], effort=effort), 3)
    assert refuted.seconds == 3
    assert refuted.effort == effort
    assert not refuted.feasible
    unpriced = audit(CASE, Solution(PLAN, FALSE))
    assert (unpriced.seconds, unpriced.prices, unpriced.ceiling) == (0, None, None)
    assert (figure(6, 3).seconds, figure(0.5, 3).seconds) == (3, 3)
    assert figure(6.0, 3).fault == "its loss, 6.0, is not a whole number"


@pytest.mark.parametrize(
    ("verdicts", "expected"),
    [
        ([], "inconclusive"),
        (["agree", "agree"], "agree"),
        (["agree", "inconclusive"], "inconclusive"),
        (["inconclusive", "disagree", "agree"], "disagree"),
    ],
)
def test_a_disagreement_outranks_a_missing_answer(verdicts, expected):
    assert overall(verdicts) == expected


@pytest.mark.parametrize(
    ("claim", "verdict"),
    [
        ("AC", "agree"),
        ("unjudged", "inconclusive"),
        *((c, "disagree") for c in ("WA", "RE", "TLE", "MLE")),
    ],
)
def test_claims_count(claim, verdict):
    report = CaseReport(1, CASE, {}, {"program": Claim(claim, "why")}, PROOF)
    assert report.verdict == verdict
    assert report.findings() == [f"program: {claim}: why"] * (claim != "AC")


def test_a_beaten_greedy_is_excused_only_on_other_fares():
    case = replace(CASE, fares=FaresByStops((9, 1, 1, 1, 1, 9)))
    results = {"greedy": audit(case, Solution(PLAN)), "other": audit(case, Solution(case.journeys))}
    assert CaseReport(1, case, results).findings()[-1] == (
        "These fares are outside what the greedy guarantees: "
        "it needs a fare that is a concave function of the number of stops"
    )
    assert len(CaseReport(1, case, {"greedy": results["other"]}).findings()) == 1
    assert not CaseReport(1, case, results, names={"greedy": "lp"}).is_past_its_promise("greedy")
    results = {"greedy": audit(CASE, Solution(CASE.journeys))}
    assert len(CaseReport(1, CASE, results, own=PROOF).findings()) == 1


def test_an_answer_file_wants_the_modulus():
    case = Case(3, [(1, 2, MODULUS + 5), (2, 3, MODULUS + 5)])
    report = report_on(greedy.solve(case), None, case)
    assert judge_expected(report, "5.0") == Claim("AC")
    for given, hint in (("x", ""), ("6", ""), (str(MODULUS + 5), " (it lacks the modulus)")):
        said = f"the answer given is {given}{hint}; the best plan gives 5"
        assert judge_expected(report, given) == Claim("WA", said)


@pytest.mark.parametrize(
    ("text", "position", "detail"),
    [
        ("Case #23: 6", 23, ""),
        ("Case #3: 6", 3, ""),
        ("Case #3: 06", 3, "expected 'Case #23: 6', found 'Case #23: 06'"),
        ("Case #23: 6", 3, "expected 'Case #3: 6', found 'Case #23: 6'"),
        ("Case #23: 6 a", 23, "expected 'Case #23: 6', found 'Case #23: 6 a'"),
        ("", 23, "expected 'Case #23: 6', found nothing"),
    ],
)
def test_output_is_judged_by_the_case_s_place_in_its_run(text, position, detail):
    claim = judge_printed(CaseReport(23, CASE, {}, own=PROOF), Printed(text, position))
    assert claim == Claim("WA" if detail else "AC", detail)


@pytest.mark.parametrize(
    ("kind", "verdict"),
    [
        (FailureKind.CRASHED, "RE"),
        (FailureKind.TIMED_OUT, "TLE"),
        (FailureKind.OUT_OF_MEMORY, "MLE"),
        (FailureKind.MALFORMED, "WA"),
        (FailureKind.LOST, "unjudged"),
    ],
)
def test_a_run_that_ends_badly_is_not_saved_by_its_output(kind, verdict):
    printed = Printed("Case #1: 6", 1, Failed(kind, "why"))
    assert judge_printed(report_on(PROOF), printed) == Claim(verdict, "why")


def test_output_is_not_judged_without_a_proof():
    assert judge_printed(report_on(figure(6), None), Printed("Case #1: 6", 1)) == UNJUDGED


@pytest.mark.parametrize(
    ("stop", "unfinished"),
    [
        (Stop(), ""),
        (Stop(untried=["huge"]), ""),
        (Stop(Reason.TIME, "at 8 s"), ""),
        (
            Stop(Reason.TIME, untried=["huge"]),
            "the time ran out before every family or size was tried",
        ),
        (Stop(Reason.TIME, left=1200), "1,200 cases are left"),
        (Stop(left=2), "2 cases are left"),
        (Stop(Reason.INTERRUPTED, left=2), "interrupted"),
        (Stop(Reason.EXECUTOR, "no worker"), "no worker"),
    ],
)
def test_one_stop_has_one_verdict(stop, unfinished):
    assert stop.unfinished == unfinished
    assert stop.interrupted == (unfinished == "interrupted")
    assert run_verdict(["agree"], stop) == ("inconclusive" if unfinished else "agree")
    assert run_verdict(["agree", "disagree"], stop) == "disagree"
    assert run_verdict([], stop) == "inconclusive"


def test_a_report_can_be_cut_down():
    wrong = audit(CASE, Solution(CASE.journeys))
    results = {"wrong": wrong, "unpriced": audit(CASE, Solution(PLAN)), "right": PROOF}
    report = CaseReport(1, CASE, results, {"a": Claim("AC"), "b": Claim("WA")}, PROOF)
    assert report.at_fault() == ["wrong"]
    assert (report.of("wrong").results, report.of("wrong").own) == ({"wrong": wrong}, PROOF)
    assert replace(report, own=None).of("wrong").own == PROOF
    assert report_on(failed("why"), None).of("key").own is None
    light = report.without_plans()
    assert (light.findings(), light.proved_loss) == (report.findings(), 6)
    assert {(result.plan, result.prices) for result in light.evidence().values()} == {((), None)}


def test_a_diagnosis_adds_words_and_changes_no_verdict():
    plain = report_on(failed("why"))
    blamed = plain.with_result(
        "key", replace(failed("why"), diagnosis=Diagnosis(Cause.SOLVER, "how", {".mps": "text"}))
    )
    assert (blamed.verdict, blamed.results["key"].cause) == (plain.verdict, "solver")
    assert blamed.findings() == ["m gave no answer: why; the cause is the solver: how"]
    assert blamed.without_plans().results["key"].diagnosis == Diagnosis(Cause.SOLVER, "how")
    hinted = plain.with_result("key", replace(failed("why"), diagnosis=Diagnosis(None, "nearly")))
    assert (hinted.findings(), hinted.results["key"].cause) == (
        ["m gave no answer: why; nearly"],
        None,
    )


def test_prices_alone_and_a_failure_keep_their_time():
    assert audit(CASE, PricesOnly(LOOSE), 3) == Result(3, 7, ceiling=7)
    assert audit(CASE, PricesOnly(FALSE), 3) == Result(
        3, fault="the prices exceed the fare from 3 to 3"
    )
    crash = Failed(FailureKind.CRASHED, "why")
    assert audit(CASE, crash, 3) == Result(3, failed=crash)


def test_only_plans_and_prices_are_dropped():
    result = audit(CASE, Solution(PLAN, PRICES, effort={"solves": 2}), 3)
    light = CaseReport(1, CASE, {}, own=result).without_plans()
    assert light.own == Result(3, 6, True, ceiling=6, effort={"solves": 2})


def test_a_finding_groups_its_digits_only_if_asked():
    case = Case(6, [(1, 3, 1000), (3, 6, 1000)])
    report = report_on(Solution(case.journeys), audit(case, greedy.solve(case)), case)
    assert report.findings() == [report.finding("key")]
    assert "6000:" in report.finding("key")
    assert "6,000:" in report.findings(grouped=True)[0]


def test_only_a_case_that_passes_gives_its_loss():
    assert [passing_loss(report_on(one)) for one in (PROOF, figure(5))] == [6, None]


def test_merging_loses_no_answer():
    wrong = CaseReport(1, CASE, {"a": figure(5)}, {"x": Claim("WA")}, PROOF, names={"a": "A"})
    right = CaseReport(1, CASE, {"b": figure(6)}, {"y": Claim("AC")}, names={"b": "B"})
    assert merged(None, wrong) is wrong
    for both in (merged(wrong, right), merged(right, wrong)):
        assert (sorted(both.at_fault()), both.own) == (["a"], PROOF)
        assert (sorted(both.results), sorted(both.claims)) == (["a", "b"], ["x", "y"])
        assert both.names == {"a": "A", "b": "B"}
    assert merged(wrong, CaseReport(1, CASE, {"b": PROOF})).own is None


def test_what_a_stop_cut_off_has_no_answer():
    report = replace(report_on(PROOF), claims={"x": Claim("AC")})
    assert with_gaps_filled(report, {"key": "m"}, ["x"]) is report
    filled = with_gaps_filled(report, {"late": "L", "key": "m"}, ["x"])
    assert (filled.verdict, filled.claims) == ("inconclusive", report.claims)
    assert filled.findings() == ["L gave no answer: the run stopped first"]
    assert filled.results["late"].failure_kind is FailureKind.UNFINISHED
    assert filled.results["late"].seconds == 0
    filled = with_gaps_filled(report, {"key": "m"}, ["x", "y"])
    assert filled.claims["y"] == Claim("unjudged", "it did not finish")


@pytest.mark.parametrize(
    ("text", "is_whole", "verdicts"),
    [("Case #1: 6", True, []), ("Case #1: 7", False, []), ("Case #1: 7", True, ["WA", "unjudged"])],
)
def test_a_forgiven_time_out_keeps_its_wrong_answers(text, is_whole, verdicts):
    slow, report = Failed(FailureKind.TIMED_OUT, "slow"), report_on(PROOF)
    printed = Printed(text, 1, slow, is_whole), Printed("", 2, slow)
    first = [replace(report, claims={"x": judge_printed(report, one)}) for one in printed]
    assert [one.claims["x"].verdict for one in wrong_before_its_time_out(first)] == verdicts


@pytest.mark.parametrize(
    ("result", "status", "finding"),
    [
        (PROOF, "refuted", "m is refuted: its plan is optimal only by the solver's luck"),
        (failed("why"), "refuted", "m is refuted: why"),
        (
            figure(5),
            "beaten",
            "m is wrong by 1: a cheaper plan exists (3.85% of the honest revenue)",
        ),
    ],
)
def test_a_wrong_formulation_fails_whatever_its_answer(result, status, finding):
    report = report_on(replace(result, review=Review("wrong")))
    assert (report.status("key"), report.verdict, report.findings()) == (
        status,
        "disagree",
        [finding],
    )


@pytest.mark.parametrize("ruling", ["right", "undecided"])
def test_no_ruling_passes_a_wrong_answer(ruling):
    review = Review(ruling, "HiGHS", "other", "its objective is not the loss: it is 7")
    assert report_on(replace(figure(5), review=review)).verdict == "disagree"
    report = report_on(replace(PROOF, review=review))
    assert (report.verdict, report.results["key"].objective) == ("agree", "other")
    assert report.findings() == [
        "m: its plan is optimal, but its objective is not the loss: it is 7"
    ]


RIGHT, WRONG = Review("right"), Review("wrong")
BOASTS = Review("right", false_claim="it claims 7")
ROUNDED = Review("undecided", undecided=Undecided(Why.ROUNDING, "it is rounded"))
BLIND = Review("undecided", undecided=Undecided(Why.ROUNDING, "it is blind", is_glaring=True))
LATE = Review("undecided", undecided=Undecided(Why.TIME, "it is late"), was_cut_short=True)
UNSOLVED = audit(CASE, Failed(FailureKind.UNSOLVED, "why"))


def alone(*reviews, answer=PROOF):
    """A report in which only formulations are on trial."""
    results = [replace(answer, review=review, formulation_only=True) for review in reviews]
    return CaseReport(1, CASE, dict(zip("ab", results, strict=False)), own=PROOF)


@pytest.mark.parametrize("answer", [PROOF, figure(5), UNSOLVED])
@pytest.mark.parametrize(
    ("review", "verdict"),
    [(RIGHT, "agree"), (WRONG, "disagree"), (BOASTS, "disagree"), (ROUNDED, "inconclusive")],
)
def test_a_formulation_alone_is_judged_whatever_the_answer(review, verdict, answer):
    report = alone(review, answer=answer)
    assert (report.verdict, report.verdict_of("a")) == (verdict, verdict)
    assert report.at_fault() == ([] if verdict == "agree" else ["a"])
    assert report.is_undecided("a") == (verdict == "inconclusive")
    assert not report.is_only_its_answer("a")


def test_a_false_claim_counts_as_the_formulation_s_only_when_that_is_alone():
    assert alone(BOASTS).status("a") == "refuted"
    assert report_on(replace(PROOF, review=BOASTS)).status("key") == "optimal"
    assert not report_on(replace(UNSOLVED, review=ROUNDED)).is_undecided("key")


@pytest.mark.parametrize(
    ("answer", "review", "in_a_search", "verdict", "is_undecided"),
    [
        (PROOF, BLIND, True, "inconclusive", True),
        (PROOF, BLIND, False, "agree", False),
        (PROOF, ROUNDED, True, "agree", False),
        (figure(5), BLIND, True, "disagree", False),
        (UNSOLVED, BLIND, True, "inconclusive", False),
    ],
)
def test_in_a_search_luck_does_not_make_up_for_a_glaring_rival(
    answer, review, in_a_search, verdict, is_undecided
):
    report = report_on(replace(answer, review=review, in_a_search=in_a_search))
    assert (report.verdict, report.is_undecided("key")) == (verdict, is_undecided)


@pytest.mark.parametrize(
    ("answer", "review", "cause", "is_only_the_answer"),
    [
        (figure(5), RIGHT, Cause.PRECISION, True),
        (figure(5), ROUNDED, Cause.SOLVER, True),
        (UNSOLVED, RIGHT, None, True),
        (figure(5), RIGHT, None, False),
        (UNSOLVED, WRONG, None, False),
        (UNSOLVED, None, None, False),
    ],
)
def test_when_only_the_solver_s_answer_fails(answer, review, cause, is_only_the_answer):
    report = report_on(replace(answer, review=review, diagnosis=Diagnosis(cause, "why")))
    assert report.is_only_its_answer("key") == is_only_the_answer


def test_which_checks_were_cut_short():
    assert (alone(ROUNDED, LATE).unchecked(), report_on(PROOF).unchecked()) == ({"b"}, set())


def test_the_verdict_on_some_statuses():
    assert (verdict_on(["optimal", "AC"]), verdict_on(["optimal", "WA"])) == ("agree", "disagree")


@pytest.mark.parametrize("prices", [PRICES, FALSE])
def test_a_result_knows_if_it_is_of_prices_alone(prices):
    assert audit(CASE, PricesOnly(prices)).is_only_prices is True
    assert audit(CASE, Solution([], prices)).is_only_prices is False
