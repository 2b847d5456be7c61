"""A failure is given its true cause, and each piece of advice works when it is followed."""

import re
from pathlib import Path

import pulp
import pytest

from solver import Case, Solution
from tests.programs import advice, objectives, rounded, written
from tests.support import PROGRAMS, tool
from tests.verify.formulations.direct import large, learnt, named, ruling, solved
from verify import compare, shrink, verify
from verify.formulations.solving.outcomes import _limit_reached
from verify.judge.answer_data import Malformed

SIX = named("six")


def said(model, case, solver="highs"):
    return learnt(model, case, solver).diagnosis.words


def is_cured(model, case, solver="highs"):
    found = learnt(model, case, solver)
    return (found.review.ruling, found.diagnosis) == ("right", None)


def edited(model, old, new):
    def mended(case):
        path = model(case)
        path.write_text(path.read_text().replace(old, new))
        return path

    return mended


def test_many_repeated_variables_are_read_and_hide_no_other_warning():
    assert is_cured(advice.on_both_sides, named("chain"))
    hidden = edited(advice.on_both_sides, "End", " last: 2x_1_2 + x_1_2 - 1 >= 0\nEnd")
    with pytest.raises(Malformed, match=r"model.lp:\d\d: .* a constant on the left"):
        ruling(hidden, named("chain"))


@pytest.mark.parametrize(
    ("digits", "case", "both"),
    [
        (
            6,
            named("million_and_one"),
            "1000000 for the count of cards that station 1 issues, which is 1000001",
        ),
        (8, Case(2, [(1, 2, 123456789)]), "123456790 for the count .* which is 123456789"),
        (
            10,
            named("ten_digits"),
            r"961187658700 for the fare of 5 -> 1386489, which is 961187658662",
        ),
    ],
)
def test_a_file_that_has_cut_its_numbers(digits, case, both):
    words = said(lambda case: advice._saved(advice._mps(case, digits)), case)
    assert re.match(
        f"its file keeps no more than {digits} digits, and so has {both}: .* 17 digits", words
    )
    assert is_cured(lambda case: advice._saved(advice._mps(case, 17)), case)


def test_that_survives_shrinking():
    found = shrink(
        [large(10**9, 10**9, journeys=2)], models=[advice.six_digits], shrink_seconds=600
    )
    assert (found.shrunk, "its file keeps no more than 6 digits" in found.detail) == (True, True)


@pytest.mark.parametrize(("cap", "riders"), [(100, 101), (10**6, 10**6 + 1)])
def test_but_a_modeller_s_own_round_number_is_not_put_down_to_the_file(cap, riders):
    def capped(case):
        return written._saved(written._lp(case, more=f" cap: x_1_2 <= {cap}\n"))

    assert said(capped, Case(2, [(1, 2, riders)])).startswith("the constraint `cap`")


def test_a_sense_that_was_dropped():
    assert "has no OBJSENSE, and some writers drop 'maximise'" in said(advice.sense_dropped, SIX)
    assert is_cured(edited(advice.sense_dropped, "ROWS", "OBJSENSE MAX\nROWS"), SIX)
    assert "OBJSENSE" not in said(edited(advice.sense_dropped, "ROWS", "OBJSENSE MIN\nROWS"), SIX)
    assert "OBJSENSE" not in said(
        edited(lambda case: advice._saved(advice._mps(case)), "paid 11", "paid 1"), SIX
    )


def test_a_file_that_its_writer_renamed():
    with pytest.raises(Malformed, match=r"; model.mps.mps.gz is beside it: .* return that path$"):
        ruling(advice.renamed_by_its_writer, SIX)
    assert is_cured(lambda case: Path(f"{advice.renamed_by_its_writer(case)}.mps.gz"), SIX)
    with pytest.raises(Malformed, match=r"No such file or directory$"):
        ruling(lambda case: advice.renamed_by_its_writer(case).with_name("other.lp"), SIX)


def with_a_bound(low, high, cost):
    def model(case):
        problem, x = rounded.textbook(case)
        problem.setObjective(problem.objective + cost * problem.add_variable("far", low, high))
        return problem, x

    return model


@pytest.mark.parametrize(
    ("model", "case", "option"),
    [
        (advice.tiny_coefficients, named("billion"), "small_matrix_value"),
        (with_a_bound(1e20, None, 1), SIX, "infinite_bound"),
        (with_a_bound(0, 1e25, -1), SIX, "infinite_bound"),
    ],
)
@pytest.mark.parametrize("solver", ["highs", "highs+presolve=off"])
def test_a_number_that_highs_changes(model, case, option, solver):
    found = learnt(model, case, solver).diagnosis
    cure = re.search(r"try @(\S+)$", found.words)[1]
    assert (found.cause, cure.startswith(f"{solver}+{option}=")) == ("solver", True)
    assert is_cured(model, case, cure)


def test_an_option_that_cannot_go_so_low_is_not_offered():
    assert said(advice.tiny_coefficients, Case(2, [(1, 2, 10**13)])).endswith("scale that row up")


def test_a_time_limit_is_not_blamed_before_its_time():
    tool("glpsol")
    program, _ = solved(objectives.binary, Case(2, [(1, 2, 2)]), "glpk+tmlim=100")
    assert program.attempt.limit == ""
    reached = [_limit_reached("tmlim=100", seconds, False) for seconds in (0.01, 100)]
    assert (reached, _limit_reached("mipgap=0.1", 1, False)) == (["", "time limit"], "")


def in_a_row(case):
    problem, x = objectives.total_row(case)
    problem.setObjective(problem.objective * 0.01)
    return problem, x


def saved_in_cents(case):
    problem, x = rounded.textbook(case)
    problem.setObjective((problem.objective - case.honest) * 0.7)
    return problem, x


@pytest.mark.parametrize(
    ("model", "remark"),
    [
        (advice.in_thousands, "its objective is the revenue / 1,000"),
        (in_a_row, "its objective is the revenue / 100"),
        (saved_in_cents, "its objective is the loss times 0.7"),
    ],
)
def test_an_objective_in_another_unit(model, remark):
    assert learnt(model, SIX).review.remark == remark


def test_wrong_costs_are_not_taken_for_another_unit_even_if_the_first_case_allows_it():
    cases = [Case(4, [(1, 3, 1)]), SIX]
    closing = compare(cases, [advice.off_by_one], jobs=1).headline()
    assert "its costs are not the fares in any unit; the cost of 1 -> 3 is 9" in closing


@pytest.mark.parametrize("alone", [False, True])
def test_and_a_claim_that_they_spoil_says_so(alone):
    (finding,) = compare(SIX, [advice.off_by_one_with_a_claim], formulation_only=alone).findings()
    assert re.search("claims a loss of 11.* its costs are not the fares in any unit", finding)


def backwards_at(penalty):
    def model(case):
        pairs = [(i, j) for i in case.entries for j in case.exits]
        return advice._build(case, lambda i, j: case.fare(i, j) if i <= j else penalty, pairs)

    return model


def slack_at(penalty):
    def model(case):
        problem = pulp.LpProblem("soft")
        x = {pair: problem.add_variable("x_{}_{}".format(*pair), 0) for pair in case.pairs()}
        paid = pulp.lpSum(case.fare(*pair) / 4 * cards for pair, cards in x.items())
        for name, pairs, count in advice._rows(case, x):
            short = problem.add_variable(f"short_{name}", 0)
            problem += pulp.lpSum(x[pair] for pair in pairs) + short == count
            paid += penalty * short
        problem += paid
        return problem, x

    return model


@pytest.mark.parametrize(
    ("model", "penalty", "case"),
    [
        (backwards_at, 10**6, named("long_gap")),
        (backwards_at, 1, Case(30, [(1, 4, 2), (5, 12, 1), (13, 30, 3)])),
        (slack_at, 0.5, SIX),
        (slack_at, 1, large(30, 9, journeys=6)),
    ],
)
def test_a_penalty_that_is_too_small_is_told_what_to_pass(model, penalty, case):
    words = said(model(penalty), case)
    assert re.match(rf"the penalty of {penalty} on `\w+` is too small to (stop|make) ", words)
    needed = float(re.search(r"would have to pass ([\d.]+)", words)[1])
    assert (ruling(model(needed + 0.01), case), ruling(model(0.98 * needed), case)) == (
        "right",
        "wrong",
    )


def test_but_a_fee_that_has_nothing_to_do_with_the_fault_is_no_penalty():
    def no_exit_rows(case):
        problem = pulp.LpProblem("mine")
        x = {pair: problem.add_variable("x_{}_{}".format(*pair), 0) for pair in case.pairs()}
        fee = problem.add_variable("fee", 0)
        problem += pulp.lpSum(case.fare(*pair) * cards for pair, cards in x.items()) + fee
        problem += x[1, 3] + x[1, 6] + fee >= 1
        problem += x[3, 3] <= 1
        return problem, x

    assert said(no_exit_rows, SIX).startswith("nothing makes station")


def test_a_row_that_cuts_off_the_plan_is_shown_with_its_numbers():
    assert re.search(
        r"it is `x_(\d_\d) - 100 used_\1 <= 0`, and .* 1,000 cards",
        said(advice.small_m, named("thousand")),
    )

    def one_switch(case):
        problem, x = rounded.textbook(case)
        problem += pulp.lpSum(x.values()) <= 7 * problem.add_variable("open", cat="Binary"), "all"
        return problem, x

    nested = Case(9, [(1, 9, 4), (2, 8, 4), (3, 7, 4)])
    assert re.search(r"it is `[^`]* - 7 open [^`]*\+ \.\.\. <= 0`", said(one_switch, nested))


@pytest.mark.parametrize(
    ("name", "timeout"), [("solved_by_itself", None), ("slow_on_long_lines", 1)]
)
def test_smaller_limits_are_offered_where_they_cure_it(name, timeout):
    options = {
        "seed": 1,
        "models": [f"{PROGRAMS / 'advice.py'}:{name}"],
        "jobs": 1,
        "shrink_seconds": 0,
    }
    (hint,) = verify(
        8, timeout=timeout, families=["tiny", "near-ties"], **options
    ).counterexample.hints
    assert hint.endswith("add --limits small")
    assert verify(8, families=["tiny", "near-ties"], limits="small", **options).verdict == "agree"


def test_and_not_where_they_do_not():
    def honest(case):
        return Solution(case.journeys)

    assert (
        verify(
            8, seed=1, families=["near-ties"], models=[honest], shrink_seconds=0
        ).counterexample.hints
        == []
    )
