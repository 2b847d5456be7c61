"""Whose fault a wrong answer is. A right formulation is never blamed."""

import csv
import json
import re
from dataclasses import replace

import highspy
import pulp
import pytest

from solver import Case, FaresByStops, InputError
from tests.support import PROGRAMS, SAMPLE, tool
from verify import assert_optimal, compare, explain, generate, survey, verify

SWAP = Case(3, [(1, 2, 1), (2, 3, 1)])
COMMANDS = {"highs": "sh", "scip": "sh", "cbc": "cbc", "glpk": "glpsol"}


def formulation(name):
    return f"{PROGRAMS / 'formulations.py'}:{name}"


def unusual(name):
    return f"{PROGRAMS / 'more_formulations.py'}:{name}"


def result_of(model, case):
    (result,) = compare(case, [model]).cases[0].results.values()
    return result


@pytest.mark.parametrize(
    ("model", "said"),
    [
        (formulation("no_same_station"), "it has no variable for 2 -> 2"),
        (formulation("capped"), r"the bounds on `x_\d_\d` cut off the optimal plan, which has 51"),
        (formulation("wrong_sign"), "its objective prefers a plan that pays 1 more"),
        (formulation("no_exit_rows"), r"nothing makes station \d take its 1 card"),
        (unusual("maximises_the_revenue"), "its objective prefers a plan"),
        (unusual("changes_for_the_worse"), "its objective prefers a plan"),
        (unusual("changes_capped"), r"the constraint `cap_\d_\d` cuts off"),
        (unusual("binary"), r"the bounds on `c_\d_\d` cut off"),
        (unusual("no_lower_bound"), "from being negative"),
        (unusual("goes_backwards"), "nothing stops cards from going backwards"),
        (unusual("no_objective"), "its objective cannot tell the optimal plan from"),
        (unusual("big_m_too_small"), r"the constraint `cap_\d_\d` cuts off the optimal plan"),
        (unusual("at_most"), "nothing makes station 1 issue its 1 card"),
    ],
    ids=lambda value: value.rpartition(":")[2][:24],
)
def test_a_mistake_is_named_on_a_small_map(model, said):
    summary = verify(200, seed=1, families=["tiny", "small"], models=[model], shrink_seconds=600)
    found = summary.counterexample
    assert found.cause == "formulation"
    assert re.search(said, found.detail)
    assert len(found.cases[0].journeys) <= 3


@pytest.mark.parametrize("solver", COMMANDS)
def test_the_textbook_breaks_on_near_ties_and_is_never_blamed(solver, cli):
    tool(COMMANDS[solver])
    model = f"plain-lp@{solver}"
    result = survey([model], maps=80, seed=1, shrink_seconds=0, timeout=60)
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
    result = survey([unusual(name)], maps=80, seed=1, shrink_seconds=0)
    rows = {row["group"]: row for row in result.rows}
    assert rows["tiny"]["optimal"] == 10
    assert rows["near-ties"]["optimal"] < 10
    assert [row["causes"]["formulation"] for row in result.rows] == [0] * 8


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
