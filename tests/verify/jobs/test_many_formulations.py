"""One survey, or one comparison, gives each of many formulations its own verdict."""

import csv
import json
import re

import pytest

from solver import InputError, format_cases, read_cases
from tests.programs import passes
from tests.support import PROGRAMS, SAMPLE, awkward
from tests.verify.report.test_html import browse
from verify import generate, survey, verify

ONLY = "--formulation-only"
VERDICTS = {
    "eight_nearest": "disagree",
    "any_matching": "inconclusive",
    "false_prices": "disagree",
    "total_row": "agree",
    "squares": "agree",
}
"""In the order that they are given, which is not that of the answer."""


def model(name):
    file = "objectives.py" if name == "total_row" else "passes.py"
    return f"{name}={PROGRAMS / file}:{name}"


def test_each_gets_the_verdict_that_verify_gives_it():
    options = {"maps": 16, "seed": 1, "formulation_only": True, "shrink_seconds": 0}
    result = survey(map(model, VERDICTS), jobs=2, **options)
    alone = {name: verify(models=[model(name)], jobs=1, **options).verdict for name in VERDICTS}
    assert result.to_json()["verdicts"] == alone == VERDICTS
    assert [list(found.report.results) for found in result.counterexamples] == [
        [name] for name, verdict in VERDICTS.items() if verdict != "agree"
    ]
    assert (result.tried[-1], result.largest) == ("larger", 12)


def test_it_opens_on_the_answer_and_a_broken_file_stops_no_other(cli, tmp_path):
    (tmp_path / "broken.py").write_text("=1+1")
    models = ",".join(["broken.py:plan", *map(model, VERDICTS)])
    options = "--maps=16", "--seed=1", "--shrink-time=0.2", "--csv=a.csv", "--html=report.html"
    ran = cli("survey", "--models", models, ONLY, *options)
    assert (ran.status, "broken.py: cannot load it: SyntaxError" in ran.err) == (2, True)
    table, findings, grid, _ = ran.out.split("\n\n")
    assert [row.split()[:2] for row in table.splitlines()[2:-1]] == [
        ["squares", "agree"],
        ["total_row", "agree"],
        ["broken.py:plan", "inconclusive"],
        ["any_matching", "inconclusive"],
        ["eight_nearest", "disagree"],
        ["false_prices", "disagree"],
    ]
    saved = re.findall(r"(?m)^  on .*: (\S+)$", findings)
    assert [len(read_cases(path)) for path in saved] == [1, 1, 1]
    assert "broken.py:plan is inconclusive: cannot load it" in findings
    assert re.search(r"total_row +(1/1 +){8}8/8", grid)

    rows = list(csv.DictReader((tmp_path / "a.csv").read_text().splitlines()))
    verdicts = {row["label"]: row["verdict"] for row in rows}
    assert verdicts == {"broken.py:plan": "inconclusive", **VERDICTS}
    assert sum(int(row["wrong"]) for row in rows) > 0

    assert browse(tmp_path)["first"].startswith("✗ disagree: no fault was found in 2 of 6 models")
    page = (tmp_path / "report.html").read_text()
    order = ['class="ranking"', "<th>squares", "<th>total_row", "Where each breaks", "Ruled right"]
    assert sorted(order, key=page.index) == order


@pytest.mark.parametrize("others", [[], ["greedy"]])
@pytest.mark.parametrize("text", ["import os; os._exit(3)", "import no_such_library", "", None])
def test_without_the_option_too(text, others, cli, tmp_path):
    if text is not None:
        (tmp_path / "b.py").write_text(text)
    ran = cli(
        "survey", SAMPLE, "--models", ",".join(["b=b.py:plan", *others]), "--json", "--csv=a.csv"
    )
    result = json.loads(ran.out)
    assert (ran.status, result["stopped"]["reason"]) == (2, "error")
    assert result["verdicts"] == {"b": "inconclusive", **dict.fromkeys(others, "agree")}
    assert "cannot load it" in result["rows"][0]["error"]
    assert (tmp_path / "a.csv").read_text().splitlines()[1].endswith('"inconclusive"')


def test_in_python_the_error_holds_the_survey():
    with pytest.raises(InputError, match="cannot load it") as error:
        survey(["greedy", "missing.py:plan"], read_cases(SAMPLE))
    assert error.value.result.verdicts == {"greedy": "agree", "missing.py:plan": "inconclusive"}


def test_the_one_finding_is_the_gravest():
    def worse_and_worse(case):
        if len(case.journeys) == 2:
            raise ValueError
        return passes.eight_nearest(case) if len(case.journeys) > 8 else passes.any_matching(case)

    result = survey([worse_and_worse], maps=16, seed=1, formulation_only=True, shrink_seconds=0)
    (found,) = result.counterexamples
    assert "it has no variable for" in found.detail


def test_a_right_formulation_has_a_size_though_its_solver_never_answers():
    result = survey([awkward("kills_its_solver")], read_cases(SAMPLE)[:1], formulation_only=True)
    (entry,) = result.ranking()
    assert (entry.verdict, entry.size) == ("agree", (4, 4, 8))


def test_compare_gives_each_of_many_models_a_row_and_scores_the_rulings(cli, tmp_path):
    (tmp_path / "a.in").write_text(format_cases(generate(3, 1, ["near-ties"])))
    names = "textbook", "slow_textbook", "fifty_nearest", "ten_billion", "false_prices"
    ran = cli("compare", "a.in", "--models", ",".join(map(model, names)), ONLY, "--html=a.html")
    assert max(map(len, ran.out.split("\n\n")[0].splitlines())) < 80
    assert len(re.findall(r"(?m)^  textbook +right ", ran.out)) == 3
    assert re.search(r"(?m)^textbook +agree +3 of 3 ", ran.out)
    page = (tmp_path / "a.html").read_text()
    assert "The formulation is right on every case: textbook, slow_textbook," in page
    assert "A claim is false: false_prices." in page
    assert "solves 1" not in page.partition("<h2>Cases")[0]
