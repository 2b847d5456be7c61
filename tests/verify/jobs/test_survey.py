import csv
import json
import re
import time

import pytest

from solver import NoAnswer, greedy, read_cases
from tests.support import DATA, EXAMPLES, SAMPLE, awkward, planted
from verify import compare, survey, write_html
from verify.engine import engine
from verify.maps.shrinker import Shrinker

COUNTS = "cases", "optimal", "beaten", "refuted", "no_answer"


def counts(rows):
    return {(row["label"], row["group"]): [row[name] for name in COUNTS] for row in rows}


def test_a_missing_solver_is_listed_with_how_to_get_it(cli, monkeypatch):
    monkeypatch.setenv("PATH", "")
    assert re.search("plain-lp@glpk +missing .*apt install glpk-utils", cli("models").out)
    ran = cli("compare", SAMPLE, "--model", "plain-lp@glpk")
    assert ran.status == 2
    assert "apt install glpk-utils" in ran.err


def test_the_plain_flow_and_the_example_are_models():
    assert compare(read_cases(DATA / "arithmetic.in"), ["plain-flow"]).verdict == "agree"
    assert compare(read_cases(SAMPLE), [f"{EXAMPLES / 'pulp_model.py'}:plan"]).verdict == "agree"


def test_it_carries_on_and_saves_one_failure_of_each_kind(cli, tmp_path):
    wrong = ("honest", "loses_a_card", "dies_on_ten_stations")
    models = ",".join(["flow", *(f"{name[0]}={planted(name)}" for name in wrong)])
    options = "--models", models, "--shrink-time", 60, "--json"
    ran = cli("survey", SAMPLE, EXAMPLES / "large_numbers.in", *options)
    result = json.loads(ran.out)
    assert (ran.status, result["version"], result["verdict"]) == (1, 1, "disagree")
    assert [
        numbers for (_, group), numbers in counts(result["rows"]).items() if group == "sample.in"
    ] == [[3, 3, 0, 0, 0], [3, 1, 2, 0, 0], [3, 0, 0, 3, 0], [3, 2, 0, 0, 1]]
    assert [row["worst_shortfall"] for row in result["rows"][:3:2]] == ["0", "10"]
    assert result["rows"][0]["ratio"] == 1
    saved = {path.name: read_cases(path)[0] for path in tmp_path.glob("counterexamples/*.in")}
    assert {name: (case.stations, len(case.journeys)) for name, case in saved.items()} == {
        "h-beaten.in": (3, 2),
        "l-refuted.in": (2, 1),
        "d-no-answer.in": (10, 1),
    }


def test_any_number_of_jobs_gives_the_same_counts():
    def run(jobs):
        result = survey([planted("honest")], maps=100, seed=1, jobs=jobs, shrink_seconds=0)
        return counts(result.rows), result.counterexamples[0].cases

    assert run(1) == run(3)


def test_a_model_that_times_out_is_spared_the_larger_sizes(cli):
    def slow(case):
        time.sleep(600 * (len(case.journeys) >= 30))
        return greedy.solve(case)

    result = survey(["greedy", slow], sizes=[100, 10, 30], maps=1, timeout=1, shrink_seconds=0)
    assert [counts(result.rows)["slow", size] for size in ("10", "30", "100")] == [
        [1, 1, 0, 0, 0],
        [1, 0, 0, 0, 1],
        [0] * 5,
    ]
    assert [row["spared"] for row in result.rows] == [False] * 5 + [True]
    assert result.caveats() == ["slow timed out, and was spared the sizes from 100 journeys up"]
    assert result.verdict == "inconclusive"


@pytest.mark.parametrize("families", [[], ["near-ties", "tiny"]])
def test_sizes_are_exact(families):
    def says_its_size(case):
        return len(case.journeys) * 10**40

    result = survey([says_its_size], sizes=[1500], families=families, maps=2, shrink_seconds=0)
    assert len(result.counterexamples[0].cases[0].journeys) == 1500


def test_times_are_taken_after_a_warm_up():
    calls = []

    def cold_at_first(case):
        calls.append(case)
        return greedy.solve(case) if calls[1:] else []

    assert survey([cold_at_first], maps=8).verdict == "agree"


def test_a_survey_that_is_cut_short_does_not_pass():
    result = survey(["greedy"], maps=10**6, seconds=1e-9, jobs=1)
    assert (result.verdict, result.untried[0]) == ("inconclusive", "small")
    assert "the time ran out" in result.headline()


def test_an_interrupt_keeps_the_scores_and_the_failures(monkeypatch, cli, tmp_path):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(Shrinker, "run", interrupt)
    ran = cli("survey", SAMPLE, "--models", f"{planted('honest')},{planted('raises')}")
    assert (ran.status, len(list(tmp_path.glob("counterexamples/*.in")))) == (130, 2)
    monkeypatch.setattr(engine, "run_batch", interrupt)
    ran = cli("survey", "--jobs", 1, "--html", "a.html", "--csv", "a.csv")
    assert ran.status == 130
    assert "inconclusive" in ran.out


def test_names_stay_text_in_a_spreadsheet(cli, tmp_path):
    (tmp_path / "=1+1.in").write_text(SAMPLE.read_text())
    cli("survey", "=1+1.in", "--models", "@a=flow,1-2=lp,greedy", "--csv", "rows.csv")
    rows = list(csv.DictReader((tmp_path / "rows.csv").read_text().splitlines()))
    assert [row["model"] for row in rows] == ["'@a", "'1-2", "greedy"]
    assert (rows[0]["group"], rows[0]["optimal"]) == ("'=1+1.in", "3")


def test_times_are_compared_on_the_cases_that_were_right(tmp_path):
    def silent(case):
        raise NoAnswer

    def fussy(case):
        return greedy.solve(case) if len(case.journeys) < 20 else silent(case)

    result = survey([silent, fussy], sizes=[10, 30], maps=2, seed=1)
    assert result.table()[1] == ["silent", "0/2", "0/2"]
    assert [row["ratio"] for row in result.rows] == [None, None, 1, None]
    assert [found.shrunk for found in result.counterexamples] == [False, False]
    write_html(result, tmp_path / "a.html")
    assert (tmp_path / "a.html").read_text().count("<circle") == 1


def test_the_libraries_of_a_user_s_model_are_named():
    result = survey({"mine": awkward("as_matrix")}, maps=1)
    assert re.fullmatch(r"Python [\d.]+, numpy \S+", result.versions["mine"])


def test_maps_under_a_table_of_fares(cli):
    ran = cli("survey", "--fares", EXAMPLES / "fares.csv", "--maps", 20, "--seed", 1, "--json")
    rows = counts(json.loads(ran.out)["rows"])
    assert ran.status == 1
    assert (rows["flow", "staggered"], rows["flow", "random"]) == (
        [4, 4, 0, 0, 0],
        [16, 16, 0, 0, 0],
    )


def test_verbose_names_the_libraries_that_a_model_imported(cli, tmp_path):
    (tmp_path / "mine.py").write_text("import networkx\nfrom solver.greedy import solve\n")
    ran = cli("survey", SAMPLE, "--models", "mine=mine.py:solve", "--verbose")
    assert re.search(r"(?m)^mine: Python [\d.]+, .*networkx \d", ran.out)
