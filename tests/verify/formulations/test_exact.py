"""The formulation itself is judged, whatever a solver makes of it."""

import json
import re
from collections import Counter
from dataclasses import replace
from random import Random

import pulp
import pytest

from solver import Case, FaresByStops, Solution, read_cases
from tests.programs import more_formulations, objectives
from tests.support import DATA, EXAMPLES, PROGRAMS, SAMPLE, G, tool
from tests.verify.formulations.direct import large, solved
from verify import assert_optimal, compare, explain, generate, survey, verify
from verify.formulations.exact_check import review

CASES = read_cases(SAMPLE)
FLAT = FaresByStops((0, *[200] * 8), capped=True)
EXAMPLE = f"{EXAMPLES / 'pulp_model.py'}:plan"


def model(name, file="objectives"):
    return f"{PROGRAMS / file}.py:{name}"


def report_on(name, case):
    (case,) = read_cases(DATA / f"cases/{case}.in") if isinstance(case, str) else [case]
    return compare(case, {"m": model(name) if isinstance(name, str) else name}).cases[0]


def test_a_lucky_solver_does_not_pass_a_wrong_formulation(cli):
    ran = cli("compare", SAMPLE, "--models", f"m={model('no_objective')}", "--json")
    result = json.loads(ran.out)["cases"][0]["results"]["m"]
    assert (ran.status, result["formulation"], result["cause"]) == (1, "wrong", "formulation")
    assert "pays 6 more: 1 card for 1 -> 3, 1 card for 3 -> 6; no objective" in result["detail"]


def test_nor_is_an_infeasible_one_just_inconclusive():
    report = report_on("binary", CASES[1])
    assert (report.verdict, report.results["m"].cause) == ("disagree", "formulation")


def test_an_unnamed_row_is_printed_itself():
    def capped(case):
        program, x = objectives.no_half(case)
        program += 2 * x[1, 6] + x[3, 3] <= 2
        return program, x

    (finding,) = report_on(capped, CASES[0]).findings()
    assert "the constraint `2 x_1_6 + x_3_3 <= 2` cuts off the optimal plan;" in finding


def test_rows_that_clash_only_together_are_all_named():
    def hemmed_in(case):
        program, x = objectives.no_half(case)
        spare = program.add_variable("spare")
        program += spare >= x[1, 6], "floor"
        program += spare <= 0.5, "ceiling"
        return program, x

    assert "constraints `floor`, `ceiling` cut off" in report_on(hemmed_in, CASES[0]).findings()[0]


@pytest.mark.parametrize(
    ("name", "file", "objective"),
    [
        ("no_half", "objectives", "other"),
        ("wrong_constant", "objectives", "other"),
        ("thirds", "objectives", "revenue"),
        ("total_row", "objectives", "revenue"),
        ("maximises_the_loss", "more_formulations", "loss"),
    ],
)
def test_what_the_objective_is(name, file, objective):
    comparison = compare([CASES[2], large(100, 100)], {"m": model(name, file)})
    results = [report.results["m"] for report in comparison.cases]
    assert [(one.formulation, one.objective) for one in results] == [("right", objective)] * 2
    assert (comparison.verdict, bool(comparison.findings())) == ("agree", objective == "other")


@pytest.mark.parametrize("words", [["compare", SAMPLE], ["survey", SAMPLE], ["verify", "--maps=2"]])
def test_a_pass_says_that_the_objective_is_not_the_loss(words, cli):
    seed = ["--seed", 1] if words[0] == "verify" else []
    ran = cli(*words, *seed, "--models", f"m={model('no_half')}")
    assert ran.status == 0
    assert re.search(
        r"the plans of m are optimal, but its objective is not the loss: it is \d+, where the loss "
        r"is \d+ and the revenue \d+; its costs are not the fares in any unit; "
        r"the cost of \d+ -> \d+ is \d+, but its fare is \d+\n$",
        ran.out,
    )


def test_the_rulings_are_shown_everywhere(cli, tmp_path):
    models = "--models", f"plain-lp,m={model('binary')}"
    counts = {"m": {"right": 2, "wrong": 1, "undecided": 0, "objective": "revenue"}}
    surveyed = json.loads(cli("survey", SAMPLE, *models, "--json").out)["formulations"]
    assert counts["m"].items() <= surveyed["m"].items()
    assert "right 2, wrong 1" in cli("compare", SAMPLE, *models, "--html", "a.html").out
    said = "m: the formulation is right on 2 cases, wrong on 1 and undecided on none"
    assert said in (tmp_path / "a.html").read_text()
    assert re.search(r"\nm +optimal .* right +revenue", explain(report_on("binary", CASES[0])))
    with pytest.raises(AssertionError, match=r"the formulation is right on .*, wrong on 1 and"):
        assert_optimal(model("binary"), shrink_seconds=0)


@pytest.mark.parametrize(
    ("claim", "case", "status", "cause"),
    [
        (lambda case, paid: case.honest - paid, CASES[2], "optimal", None),
        (lambda case, paid: paid, CASES[2], "refuted", None),
        (lambda case, paid: case.honest - paid + 1, large(10**5, 1), "refuted", None),
        (lambda case, paid: case.honest - paid, large(G, G), "refuted", "precision"),
        (lambda case, paid: case.honest - 2 * paid, large(G, G), "refuted", None),
        (lambda case, paid: 10, CASES[2], "optimal", None),
    ],
)
def test_a_claimed_loss(claim, case, status, cause):
    def claims(case):
        program, x = objectives._build(case, case.fare)
        return Solution((program, x), loss=claim(case, program.objective))

    report = report_on(claims, case)
    assert (report.status("m"), report.results["m"].cause) == (status, cause)


def test_the_suite_goes_on_past_digits_to_the_real_fault():
    summary = verify(200, seed=1, models=[model("backwards")], shrink_seconds=1)
    assert [found.cause for found in summary.counterexamples] == ["precision", "formulation"]
    assert "going backwards" in summary.counterexample.detail
    assert "--limits small" not in repr(summary)
    *_, passed_over, last = summary.parts()
    assert passed_over.startswith("disagree: the run went on past a precision failure")
    assert last.startswith("disagree: the simplest failure found")


def test_a_passing_assertion_says_that_the_objective_is_not_the_loss(capsys):
    assert_optimal(model("no_half"), maps=8, families=["tiny"])
    assert "are optimal, but its objective is not the loss" in capsys.readouterr().out
    assert_optimal(str(EXAMPLE), maps=8, families=["tiny"])
    assert capsys.readouterr().out == ""


def test_and_answers_the_modeller_first(cli):
    ran = cli(
        "verify", "--seed", 1, "--maps", 40, "--models", f"mine={EXAMPLE}", "--shrink-time", 0.1
    )
    assert ran.status == 1
    assert re.search(
        r"\nmine: the formulation is right on \d+ maps, wrong on none and undecided on none; "
        r".*HiGHS's answer was wrong on \d(?s:.*)\n40 maps checked(?s:.*)add --limits small",
        ran.out,
    )


RIGHT = [objectives.shifted, objectives.thirds, objectives.scaled, objectives.big_m]
RIGHT += [objectives.total_row, more_formulations.scaled, more_formulations.by_changes]
RIGHT += [more_formulations.in_tenths]


@pytest.mark.parametrize("fares", [None, FLAT], ids=["contest", "flat"])
@pytest.mark.parametrize("formulation", RIGHT)
def test_no_right_formulation_is_blamed(formulation, fares):
    rulings = Counter()
    for case in generate(16, seed=1):
        program, request = solved(formulation, replace(case, fares=fares or case.fares))
        found = review(program, request, lambda _: None)
        cause = found.diagnosis and found.diagnosis.cause
        assert cause in ([None] if request.has_best_plan else ["precision", "solver"])
        rulings[found.review.ruling] += 1
    assert rulings["wrong"] == 0
    assert rulings["right"] >= 6


def test_nor_is_it_in_a_survey():
    (score,) = survey([model("thirds")], maps=16, seed=1, shrink_seconds=0).totals.values()
    assert (score.rulings.counts["right"], score.causes["formulation"]) == (16, 0)
    assert score.causes.total() == score.cases - score.statuses["optimal"]


def test_nor_is_one_that_loses_its_digits_by_cancelling():
    result = report_on("shifted", "cancel").results["m"]
    assert (result.formulation, result.cause, result.objective) == (
        "undecided",
        "precision",
        "other",
    )


def test_rounded_rows_are_no_excuse_for_a_wrong_objective():
    def linear(case):
        return objectives._build(case, lambda i, j: (j - i) / 100, per=3)

    comparison = compare(generate(10, 1, ["small"]), [linear])
    assert "wrong" in [report.results["linear"].formulation for report in comparison.cases]


def test_ordered_sets_leave_it_undecided():
    def with_a_set(case):
        program, x = objectives.no_objective(case)
        if hasattr(program, "add_sos_group"):
            program.add_sos_group(pulp._rustcore.SosKind.Sos1, "s", {x[1, 3]: 1})
        else:
            program.sos1["s"] = {x[1, 3]: 1}
        return program, x

    result = report_on(with_a_set, CASES[0]).results["m"]
    assert (result.formulation, result.why_undecided) == ("undecided", "unsupported")


@pytest.mark.parametrize(
    "name",
    [
        "maximises_the_revenue",
        "changes_for_the_worse",
        "changes_capped",
        "no_lower_bound",
        "no_objective",
        "big_m_too_small",
    ],
)
def test_a_failing_large_case_gets_its_cause(name):
    rng = Random(1)
    near_ties = Case(G, [(rng.randint(1, 99), G - rng.randint(0, 99), 11) for _ in range(40)])
    cases = [large(100, 100), large(60, 100, FLAT), near_ties]
    comparison = compare(cases, {"m": getattr(more_formulations, name)})
    assert [report.results["m"].cause for report in comparison.cases] == ["formulation"] * 3


@pytest.mark.parametrize(
    ("name", "case"),
    [("big_m", "gap"), ("scaled", "scaled"), ("total_row", "big"), ("from_pyomo", large(G, G))],
)
def test_the_option_that_is_offered_cures_it(name, case):
    result = report_on(name, case).results["m"]
    assert (result.cause, result.diagnosis.files) == ("solver", {})
    cure = re.search(r"try (@highs\S+)$", result.diagnosis.words)[1]
    assert report_on(name + cure, case).verdict == "agree"


def test_two_variables_of_one_name():
    tool("cbc")
    result = report_on("same_names@cbc", "names").results["m"]
    assert (result.cause, result.diagnosis.files) == (None, {})
    assert "two variables are called `x1111`" in result.diagnosis.words


@pytest.mark.parametrize(
    ("solver", "limit"),
    [
        ("highs+presolve=off+time_limit=1e-9", "time limit"),
        ("highs+presolve=off+simplex_iteration_limit=1", "iteration limit"),
        ("scip+limits/time=1e-9", "time limit"),
        ("cbc+presolve=off+maxIt=1", "iteration limit"),
    ],
)
def test_a_stop_at_a_limit_is_no_wrong_answer_and_no_bug(solver, limit):
    if solver.startswith("cbc"):
        tool("cbc")
    report = compare(large(100, 100), {"m": f"plain-lp@{solver}"}).cases[0]
    assert (report.status("m"), report.results["m"].diagnosis) == ("no answer", None)
    assert limit in report.findings()[0]


def test_a_feasible_plan_at_a_limit_is_judged():
    report = report_on("big_m@highs+mip_max_improving_sols=1+presolve=off", large(12, 100))
    assert report.status("m") in ("beaten", "optimal")
    assert report.results["m"].cause is None
