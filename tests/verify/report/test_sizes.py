"""Two right formulations are told apart by their size and their solver's work."""

import csv
import json
import re
import time

import pytest

from solver import read_cases
from tests.programs import styles
from tests.support import PROGRAMS, SAMPLE, awkward, tool
from verify import compare

WORDS = ["variables", "integers", "constraints", "nonzeros", "iterations", "branch_nodes"]
THREE = ",".join(
    f"{PROGRAMS}/styles.py:{name}" for name in ("textbook", "by_journey", "no_crossing")
)


def effort(name, solver="highs"):
    model = {"m": f"{PROGRAMS}/styles.py:{name}@{solver}"}
    return compare(read_cases(SAMPLE)[0], model).cases[0].results["m"].effort


@pytest.mark.parametrize("solver", ["highs", "scip"])
def test_what_is_counted(solver):
    assert [effort("textbook", solver)[word] for word in WORDS[:4]] == [4, 0, 4, 8]
    with_switches = effort("no_crossing", solver)
    assert [with_switches[word] for word in WORDS[:4]] == [8, 8, 9, 18]
    assert min(with_switches["iterations"], with_switches["branch_nodes"]) >= 0


def test_the_solver_s_own_iterations():
    assert effort("textbook", "highs+presolve=off")["iterations"] > 0


def test_a_solver_that_reports_no_work_is_given_none():
    tool("glpsol")
    assert effort("textbook", "glpk").keys() == {*WORDS[:4], "solves"}


def test_compare_shows_them_within_80_columns(cli):
    out = cli("compare", SAMPLE, "--models", f"greedy,{THREE}").out
    block = out[out.index("size and effort") : out.rindex("\nmodel ")]
    assert [word for word in block.split() if word in WORDS] == WORDS
    assert max(map(len, block.splitlines())) <= 80
    assert "greedy" not in block


def test_a_survey_has_them_by_size_in_every_form(cli, tmp_path):
    words = ["survey", "--models", f"greedy,{THREE}", "--sizes", "2,6", "--maps", 2, "--seed", 1]
    ran = cli(*words, "--limits", "small", "--csv", "a.csv", "--html", "a.html")
    assert ran.out.index("size and effort") < ran.out.index("\n2 journeys\n")
    header, greedy, *_, last = csv.reader((tmp_path / "a.csv").read_text().splitlines())
    assert {"formulation", "precision", "solver", *WORDS, "solver_seconds"} <= set(header)
    greedy, last = (dict(zip(header, row, strict=True)) for row in (greedy, last))
    assert {greedy[name] for name in [*WORDS, "solver_seconds"]} == {""}
    assert (int(last["variables"]) > 0, float(last["solver_seconds"]) > 0) == (True, True)
    page = (tmp_path / "a.html").read_text()
    assert "Growth in nonzeros" in page
    assert all(f">{word}</th>" in page for word in [*WORDS, "solver time"])


@pytest.mark.parametrize("solver", ["highs", "scip", "glpk"])
def test_the_solver_s_own_time_is_a_part_of_the_model_s(solver, cli):
    tool("glpsol" if solver == "glpk" else "sh")
    words = (
        "compare",
        SAMPLE,
        "--case=1",
        "--models",
        f"greedy,m={PROGRAMS}/styles.py:textbook@{solver}",
    )
    results = json.loads(cli(*words, "--json").out)["cases"][0]["results"]
    assert 0 < results["m"]["solver_seconds"] < results["m"]["seconds"]
    assert (results["greedy"]["solver_seconds"], cli(*words).out.count("solver time")) == (None, 2)


def test_it_is_the_solver_s_figure_and_not_that_of_the_call():
    def dawdles(case):
        problem, x = styles.textbook(case)
        solve = problem.solve
        problem.solve = lambda solver: (time.sleep(0.05), solve(solver))[1]
        return problem, x

    result = compare(read_cases(SAMPLE)[0], [dawdles]).cases[0].results["dawdles"]
    assert result.solver_seconds <= result.seconds - 0.05


@pytest.mark.parametrize(
    ("name", "stage"), [("slow_to_build", "built"), ("slow_to_solve", "solved")]
)
def test_a_time_out_says_what_was_being_done(name, stage):
    (report,) = compare(read_cases(SAMPLE)[0], {"m": awkward(name)}, timeout=1).cases
    assert re.fullmatch(
        f"timed out after 1 s, while .* was being {stage}", report.results["m"].error
    )


def test_with_no_formulation_there_are_none(cli, tmp_path):
    assert "nonzeros" not in cli("compare", SAMPLE, "--html", "a.html").out
    assert "nonzeros" not in (tmp_path / "a.html").read_text()
    assert json.loads(cli("survey", SAMPLE, "--json").out)["rows"][0]["nonzeros"] is None


def test_a_page_keeps_a_wrong_answer_apart_from_a_wrong_formulation(cli, tmp_path):
    models = f"good={PROGRAMS}/objectives.py:scaled,bad={PROGRAMS}/styles.py:maximises"
    within_tolerance = PROGRAMS / "../data/cases/scaled.in"
    cli("survey", SAMPLE, within_tolerance, "--models", models, "--html", "a.html")
    page = (tmp_path / "a.html").read_text()
    assert "The formulation is wrong: bad." in page
    assert "An answer was wrong, with no fault found in the formulation: good." in page
    assert page.index("failures, by cause") < page.index("the formulation is right on")
