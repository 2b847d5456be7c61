"""Whose fault a wrong answer is. A right formulation is never blamed."""

import csv
import json
import re
from collections import Counter
from dataclasses import replace
from itertools import cycle

import highspy
import pulp
import pytest

from solver import Case, FaresByStops, InputError
from tests.programs import formulations as plain
from tests.programs import more_formulations as more
from tests.support import PROGRAMS, SAMPLE, tool
from tests.verify.formulations.direct import solved
from verify import assert_optimal, compare, explain, generate, survey, verify
from verify.formulations.exact_check import review
from verify.maps.families import USUAL_ROUND

SWAP = Case(3, [(1, 2, 1), (2, 3, 1)])
COMMANDS = {"highs": "sh", "scip": "sh", "cbc": "cbc", "glpk": "glpsol"}


def formulation(name):
    return f"{PROGRAMS / 'formulations.py'}:{name}"


def unusual(name):
    return f"{PROGRAMS / 'more_formulations.py'}:{name}"


def result_of(model, case):
    (result,) = compare(case, [model]).cases[0].results.values()
    return result


def riders(count):
    return Case(2, [(1, 2, count)])


FORK = Case(3, [(1, 2, 1), (1, 3, 1)])
APART = Case(5, [(1, 3, 1), (4, 5, 1)])
MISTAKES = [
    (plain.no_same_station, SWAP, "it has no variable for 2 -> 2"),
    (plain.capped, riders(51), "the bounds on `x_1_2` cut off the optimal plan, which has 51"),
    (plain.wrong_sign, SWAP, "its objective prefers a plan that pays 1 more"),
    (plain.no_exit_rows, FORK, r"nothing makes station \d take its 1 card"),
    (more.maximises_the_revenue, SWAP, "its objective prefers a plan"),
    (more.changes_for_the_worse, SWAP, "its objective prefers a plan"),
    (more.changes_capped, riders(11), "the constraint `cap_1_2` cuts off"),
    (more.binary, riders(2), "the bounds on `c_1_2` cut off"),
    (more.no_lower_bound, SWAP, "from being negative"),
    (more.goes_backwards, APART, "nothing stops cards from going backwards"),
    (more.no_objective, SWAP, "its objective cannot tell the optimal plan from"),
    (more.big_m_too_small, riders(11), "the constraint `cap_1_2` cuts off the optimal plan"),
    (more.at_most, riders(1), "nothing makes station 1 issue its 1 card"),
]


@pytest.mark.parametrize(("model", "case", "said"), MISTAKES, ids=[m[0].__name__ for m in MISTAKES])
def test_a_mistake_is_named_on_a_small_map(model, case, said):
    result = result_of(model, case)
    assert result.cause == "formulation"
    assert re.search(said, result.diagnosis.words)


@pytest.mark.parametrize("model", [m[0] for m in MISTAKES], ids=lambda model: model.__name__)
def test_a_search_finds_each(model):
    summary = verify(40, seed=1, models=[model], formulation_only=True, jobs=1, shrink_seconds=0)
    assert (summary.verdict, summary.counterexample.cause) == ("disagree", "formulation")


@pytest.mark.parametrize(
    ("model", "case"), [(formulation("capped"), riders(51)), (unusual("goes_backwards"), APART)]
)
def test_the_search_reaches_that_map(model, case):
    summary = verify(200, seed=1, families=["tiny", "small"], models=[model], shrink_seconds=600)
    found = summary.counterexample
    assert (found.cause, list(found.cases)) == ("formulation", [case])


@pytest.mark.parametrize("solver", COMMANDS)
def test_the_textbook_breaks_on_near_ties_and_is_never_blamed(solver, cli):
    tool(COMMANDS[solver])
    model = f"plain-lp@{solver}"
    result = survey([model], maps=80, families=USUAL_ROUND, seed=1, shrink_seconds=0, timeout=60)
    right = {row["group"]: row["optimal"] for row in result.rows}
    assert (result.verdict, right["tiny"], right["small"]) == ("disagree", 10, 10)
    assert right["near-ties"] < 10
    (score,) = result.totals.values()
    assert score.causes["formulation"] == 0
    assert score.causes.total() > (score.cases - score.statuses["optimal"]) / 2
    assert re.search(rf"(?i){model} +ready +PuLP [\d.]+, {solver} \d", cli("models").out)


@pytest.mark.parametrize(
    "name", ["maximises_the_loss", "in_integers", "scaled", "by_a_bound", "by_changes"]
)
def test_nor_is_an_unusual_shape(name):
    optimal = Counter()
    for family, case in zip(cycle(USUAL_ROUND), generate(80, seed=1)):
        program, request = solved(getattr(more, name), case)
        diagnosis = review(program, request, lambda _: None).diagnosis
        assert not (diagnosis and diagnosis.cause == "formulation")
        optimal[family] += request.has_best_plan
    assert optimal["tiny"] == 10
    assert optimal["near-ties"] < 10


def test_costs_that_doubles_cannot_tell_apart():
    cases = generate(20, seed=1, families=["near-ties"])
    findings = compare(cases, ["plain-lp@highs"]).findings()
    assert any("precision: as doubles, its costs cannot tell the two" in said for said in findings)


def test_cutting_off_one_of_several_best_plans_is_no_fault():
    model = formulation("no_same_station")
    linear = Case(3, SWAP.journeys, FaresByStops((0, 2, 4)))
    assert compare(linear, [model]).verdict == "agree"
    assert result_of(model, replace(linear, fares=FaresByStops((0, 2, 3)))).cause == "formulation"
    crowded = Case(3, [(1, 2, 60), (2, 3, 60)], linear.fares)
    assert result_of(formulation("capped"), crowded).formulation == "right"


def test_a_solver_s_failure_comes_with_a_bug_report(cli, tmp_path):
    tool("cbc")
    (tmp_path / "a.in").write_text("1  2 1  1 2 100000001")
    ran = cli("survey", "a.in", "--models", "cbc=plain-lp@cbc", "--json", "--csv", "rows.csv")
    result = json.loads(ran.out)
    assert result["rows"][0]["causes"] == {"formulation": 0, "precision": 0, "solver": 1}
    assert next(csv.DictReader((tmp_path / "rows.csv").open()))["solver"] == "1"
    (found,) = result["counterexamples"]
    assert found["results"]["cbc"]["cause"] == "solver"
    assert "CBC's answer breaks `issued_1` by 1" in found["detail"]
    stem = found["path"].removesuffix(".in")
    assert cli("check", found["path"], "--solution", f"{stem}.sol").status == 0
    highs = highspy.Highs()
    highs.silent()
    highs.readModel(f"{stem}.mps")
    highs.run()
    assert list(highs.getSolution().col_value) == [100000001]


def test_a_solver_that_stops_short():
    cases = generate(20, seed=1, families=["small"])
    findings = compare(
        cases, ["plain-lp@highs+presolve=off+dual_feasibility_tolerance=1e9"]
    ).findings()
    assert findings
    assert all(re.search("solver: HiGHS stopped at .* rates \\d+ worse", said) for said in findings)


def test_the_cause_is_shown_everywhere(cli, tmp_path):
    model = formulation("no_same_station")
    comparison = compare(SWAP, [model])
    assert (
        "beaten (formulation)" in cli("compare", SAMPLE, "--models", model, "--html", "a.html").out
    )
    page = (tmp_path / "a.html").read_text()
    with pytest.raises(AssertionError) as failure:
        assert_optimal(model)
    shown = repr(comparison), comparison._repr_html_(), explain(comparison.cases[0]), page
    for text in (*shown, str(failure.value)):
        assert "the cause is the formulation: it has no variable for" in text
    assert "beaten (formulation)" in explain(comparison.cases[0])


@pytest.mark.parametrize(
    ("solver", "good", "bad"),
    [
        ("highs", "presolve=off+infinite_cost=1e+25", ["presolve=maybe", "nonsense=1", "presolve"]),
        ("cbc", "presolve=off", ["presolve=maybe", "nonsense=1", "dualT=x"]),
        ("glpk", "exact+tmlim=60", ["nonsense", "tmlim=x", "exact=on"]),
        ("scip", "limits/time=60+lp/presolving=false", ["limits/time=x", "nonsense=1"]),
    ],
)
def test_options(solver, good, bad, cli):
    tool(COMMANDS[solver])
    ran = cli("compare", SAMPLE, "--models", f"{formulation('right')}@{solver}+{good}")
    assert ran.status == 0
    assert f"\nformulations.py:right@{solver}+{good} " in ran.out
    for option in bad:
        ran = cli("compare", SAMPLE, "--models", f"mine=plain-lp@{solver}+{option}")
        assert ran.status == 2
        assert f"refuses the option '{option}'" in ran.err


def test_a_callable_chooses_its_solver():
    def mine(case):
        program = pulp.LpProblem("mine")
        x = program.add_variable_dicts("x", (list(case.entries), list(case.exits)), 0)
        program += x[1][2] == 1
        return program, x

    one = Case(2, [(1, 2, 1)])
    assert compare(one, [(mine, "scip")]).cases[0].status("mine@scip") == "optimal"
    with pytest.raises(InputError, match="refuses the option"):
        compare(one, {"label": (mine, "highs+nonsense=1")})
    assert "returned no formulation" in result_of((lambda c: c.journeys, "scip"), one).error
    assert "no variable named x_ENTRY_EXIT" in result_of(lambda _: pulp.LpProblem(), one).error
