import json
import subprocess

import pytest

from solver import read_cases
from tests.support import LINE, SAMPLE, planted
from verify import compare, generate

CASES = read_cases(SAMPLE)


def test_json(cli):
    ran = cli("compare", SAMPLE, "--json", "--case", 1)
    document = json.loads(ran.out)
    (case,) = document["cases"]
    assert (ran.status, document["version"], document["verdict"]) == (0, 1, "agree")
    assert (case["case"], case["verdict"], case["proved"], case["honest"]) == (
        1,
        "agree",
        True,
        "26",
    )
    losses = {model: result["loss"] for model, result in case["results"].items()}
    assert losses == {"greedy": "6", "flow": "6", "lp": "6"}


def test_a_majority_does_not_outvote_a_proof():
    report = compare(
        CASES, [planted("honest"), planted("honest").replace("/p", "/./p"), "lp"]
    ).cases[2]
    assert [report.status(model) for model in report.results] == ["beaten", "beaten", "optimal"]
    assert report.findings()[0].endswith("honest is wrong by 10: a cheaper plan exists")


def test_agreement_without_prices_is_not_a_proof():
    report = compare(CASES, ["greedy", "brute"]).cases[0]
    assert (report.verdict, report.proved) == ("agree", False)


@pytest.mark.parametrize(
    ("model", "status", "said"),
    [
        ("right", 0, "3 of 3 proved"),
        ("honest", 1, "is wrong by 6"),
        ("loses_a_card", 1, "is refuted: the plan hands in"),
        ("nearly_whole", 1, "not in Python integers"),
        ("bad_prices", 1, "the prices exceed the fare"),
        ("misreports", 1, "claims a loss of -1"),
        ("tampers", 1, "is refuted: the plan hands in"),
        ("returns_a_number", 3, "not a plan"),
        ("raises", 3, "KeyError: 'planted'"),
    ],
)
def test_planted_models(model, status, said, cli):
    ran = cli("compare", SAMPLE, "--models", "flow", "--model", planted(model))
    assert ran.status == status
    assert said in ran.out
    assert "chatter" not in ran.out


@pytest.mark.parametrize(
    ("model", "timeout", "cause"),
    [("dies_on_ten_stations", None, "signal 9"), ("hangs_on_ten_stations", 2, "timed out")],
)
def test_a_lost_worker_loses_one_result(model, timeout, cause):
    comparison = compare(CASES[::-1], [planted(model), "flow"], timeout=timeout)
    assert [report.verdict for report in comparison.cases] == ["inconclusive", "agree", "agree"]
    assert comparison.verdict == "inconclusive"
    assert comparison.cases[0].results["flow"].loss == 10
    assert cause in comparison.cases[0].findings()[0]


def test_no_answer_is_never_agreement(cli, tmp_path):
    (tmp_path / "a.in").write_text("1  2 1  1 2 99")
    (tmp_path / "a.ans").write_text("Case #1: 0")
    assert cli("compare", "a.in", "--models", "brute", "--expect", "a.ans").status == 3
    assert cli("compare", "a.in", "--models", "greedy,flow,brute").status == 3
    assert cli("solve", "a.in", "--model", "brute").status == 3


def test_trivial_work_starts_no_process(monkeypatch):
    monkeypatch.setattr(subprocess, "Popen", None)
    assert compare(CASES, jobs=8).verdict == "agree"


def test_results_come_in_order_from_any_number_of_jobs():
    cases = generate(40, seed=1, families=["mixed"])
    one, many = ([r.loss for r in compare(cases, jobs=jobs).cases] for jobs in (1, 3))
    assert one == many


def test_a_wrong_answer_file_is_refuted(cli, tmp_path):
    (tmp_path / "a.ans").write_text("Case #1: 6\nCase #2: 0\nCase #3: 11\n")
    ran = cli("compare", SAMPLE, "--expect", "a.ans")
    assert ran.status == 1
    assert "case 3: expected: WA: the answer given is 11; the best plan gives 10" in ran.out
    assert cli("compare", SAMPLE, "--expect", "a.ans", "--case", 2).status == 0


def test_a_beaten_greedy_leads_with_the_proved_loss(cli):
    ran = cli("compare", *LINE)
    assert ran.status == 1
    assert ran.out.startswith("disagree: the proved loss is 153.00")
    assert "outside what the greedy guarantees" in ran.out


def test_solve_prints_a_greedy_figure_for_real_fares_only_once_proved(cli, tmp_path):
    ran = cli("solve", *LINE, "--model", "greedy")
    assert (ran.status, ran.out) == (1, "")
    (tmp_path / "flat.csv").write_text("1+,2.00")
    ran = cli("solve", *LINE, "--fares", "flat.csv", "--model", "greedy")
    assert (ran.status, ran.out) == (0, "Case #1: 300.00\n")
