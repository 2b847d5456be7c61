import json
import re
import signal
import subprocess
import sys
from unittest import mock

import pytest

from solver import Case, FaresByStops, NoAnswer, format_cases, read_cases
from tests.support import EXAMPLES, LINE, SAMPLE, complaints, planted, wait_until
from tests.verify.formulations.direct import large
from verify import compare, generate, solve
from verify.engine import engine
from verify.processes import pool

CASES = read_cases(SAMPLE)


def test_json(cli):
    ran = cli("compare", SAMPLE, "--json", "--case", 1)
    document = json.loads(ran.out)
    (case,) = document["cases"]
    assert (ran.status, document["version"], document["verdict"]) == (0, 1, "agree")
    assert case["case"] == 1
    assert case["verdict"] == "agree"
    assert case["proved"]
    assert case["honest"] == "26"
    losses = {model: result["loss"] for model, result in case["results"].items()}
    assert losses == {"greedy": "6", "flow": "6", "lp": "6"}


def test_a_majority_does_not_outvote_a_proof():
    report = compare(
        CASES, [planted("honest"), planted("honest").replace("/p", "/./p"), "lp"]
    ).cases[2]
    assert [report.status(model) for model in report.results] == ["beaten", "beaten", "optimal"]
    assert "honest is wrong by 10: a cheaper plan exists" in report.findings()[0]


def test_one_model_alone_gets_a_real_verdict_from_every_command(cli):
    wrong = f"{EXAMPLES / 'first_come.py'}:plan"
    ran = cli("compare", SAMPLE, "--models", wrong, "--json", "--proof", "p.json")
    cases = json.loads(ran.out)["cases"]
    assert (ran.status, [case["loss"] for case in cases]) == (1, ["6", "0", "10"])
    assert [case["results"][wrong]["status"] for case in cases] == ["beaten", "optimal", "beaten"]
    assert "case 3: the loss is 10" in cli("check", SAMPLE, "p.json").out
    assert re.search(r"\n +3 +10 +0 beaten", cli("compare", SAMPLE, "--models", wrong).out)
    solved = cli("solve", SAMPLE, "--model", wrong)
    assert (solved.status, solved.out) == (1, "")
    for command in ("shrink", "explain", "survey"):
        assert cli(command, SAMPLE, "--models", wrong).status == 1


def test_solve_checks_prices_too(cli):
    ran = cli("solve", SAMPLE, "--model", planted("bad_prices"))
    assert ran.status == 1
    assert ran.out == ""
    assert "exceed the fare" in ran.err


def test_on_other_fares_the_judge_asks_flow():
    case = Case(3, [(1, 2, 1), (2, 3, 1)], FaresByStops((5, 1, 9)))
    (report,) = compare([case], ["greedy"]).cases
    assert (report.status("greedy"), report.proved_loss) == ("beaten", 0)
    assert report.results["greedy"].prices is None


PAST_THE_LIMIT = [(k, k + 2, 1) for k in range(1, 3003)]


def test_past_the_size_limit_the_loss_is_still_proved():
    (report,) = compare([Case(4000, PAST_THE_LIMIT)], jobs=1).cases
    assert (report.verdict, report.status("greedy")) == ("inconclusive", "optimal")
    assert report.proved_loss == solve(report.case)
    assert [said.split()[0] for said in report.findings() if "size limit" in said] == ["flow", "lp"]


def test_no_proof_no_pass():
    case = Case(4000, PAST_THE_LIMIT, FaresByStops((0, 1, 5), capped=True))
    (report,) = compare([case], ["greedy"], expect=["0"]).cases
    assert (report.verdict, report.status("greedy")) == ("inconclusive", "unproved")
    assert report.claims["expected"].verdict == "unjudged"
    with pytest.raises(NoAnswer, match="greedy is not proved: flow, asked for a proof: past"):
        solve(case, "greedy")


def test_it_ends_with_a_line_for_each_model(cli):
    ran = cli("compare", SAMPLE, "--models", f"lp,mine={planted('honest')}")
    assert re.search(r"\nlp +3 of 3 +[\d.]+ m?s +1.0x\nmine +1 of 3 .*x\ndisagree.*\n$", ran.out)


def test_models_report_their_size_and_effort(cli):
    results = json.loads(cli("compare", SAMPLE, "--case", 3, "--json").out)["cases"][0]["results"]
    assert results["lp"]["effort"] == {"variables": 4, "constraints": 4, "solves": 1}
    assert "arcs 4, nodes 4, solves 1" in cli("explain", SAMPLE, "--case", 3).out


def test_a_comparison_prints_briefly_and_as_a_table():
    comparison = compare(CASES * 50, {"<b>": "greedy"})
    assert repr(comparison).startswith("agree: 150 of 150 cases agree")
    assert "\n  <b>: right 150 of 150, time" in repr(comparison)
    assert "<td>&lt;b&gt;</td><td>150 of 150</td>" in comparison._repr_html_()


def test_ctrl_c_prints_what_was_finished(tmp_path):
    (tmp_path / "slow.py").write_text(
        "import time\ndef plan(case):\n    open('started', 'w')\n    time.sleep(600)"
    )
    eager = "import verify.cli.terminal as t; t._LOG_SECONDS = 0.1; exit(verify.cli.main())"
    command = [sys.executable, "-c", f"import verify; {eager}"]
    command += ["compare", SAMPLE, "--model", "slow.py:plan"]
    with subprocess.Popen(command, cwd=tmp_path, stdout=-1, stderr=-1, text=True) as process:
        wait_until((tmp_path / "started").exists)
        assert any("9 of 12 solves; slow.py:plan on case 1" in line for line in process.stderr)
        process.send_signal(signal.SIGINT)
        out, err = process.communicate(timeout=60)
    assert (process.returncode, complaints(err)) == (130, [])
    assert re.search(r"\nlp +3 of 3", out)
    assert out.endswith("inconclusive: interrupted; still running: slow.py:plan on case 1\n")


def test_several_files_or_a_folder_with_their_answers(cli, tmp_path):
    for name, answer in (("a", 6), ("b", 7), ("c", None)):
        (tmp_path / f"{name}.in").write_text(format_cases(CASES[:1]))
        if answer:
            (tmp_path / f"{name}.ans").write_text(f"Case #1: {answer}")
    assert cli("compare", "a.in", "--jobs", 1, "c.in").status == cli("compare", "b.in").status == 0
    ran = cli("compare", ".", "--program", EXAMPLES / "solution.py", "--html", "all.html")
    assert (ran.status, ran.out.count(" AC ")) == (1, 4)
    assert "case b.in #1: expected: WA" in ran.out
    cases = json.loads(cli("compare", ".", "--json").out)["cases"]
    assert [(case["file"], case["case"]) for case in cases] == [
        ("a.in", 1),
        ("b.in", 1),
        ("c.in", 1),
    ]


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
        ("returns_text", 3, "not a plan"),
        ("raises", 3, "KeyError: 'planted' (planted.py:"),
    ],
)
def test_planted_models(model, status, said, cli):
    ran = cli("compare", SAMPLE, "--models", "flow", "--model", planted(model))
    assert ran.status == status
    assert said in ran.out
    assert "chatter" not in ran.out


@pytest.mark.parametrize(
    ("model", "timeout", "cause"),
    [("dies_on_ten_stations", None, "signal 9"), ("hangs_on_ten_stations", 1.5, "timed out")],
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


@pytest.mark.parametrize(("journeys", "is_trivial"), [(2, True), (300, False)])
def test_trivial_work_starts_no_process(journeys, is_trivial, monkeypatch):
    monkeypatch.setattr(engine, "_INLINE_SECONDS", 600)
    with mock.patch.object(pool, "Worker", wraps=pool.Worker) as started:
        assert compare([large(40, 100, journeys=journeys)] * 2, jobs=2).verdict == "agree"
    assert started.called != is_trivial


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
    figure, verdict, fare = ran.out.splitlines()[:3]
    assert figure.startswith("the proved loss is 153.00, or 10.4% of the honest revenue of 1474.00")
    assert "at most" in figure
    assert verdict.startswith("disagree: the greedy is beaten")
    assert fare.startswith("the same-station fare is 4.00, from fares.csv")
    assert "outside what the greedy guarantees" in ran.out


def test_solve_prints_a_greedy_figure_for_real_fares_only_once_proved(cli, tmp_path):
    ran = cli("solve", *LINE, "--model", "greedy")
    assert (ran.status, ran.out) == (1, "")
    (tmp_path / "flat.csv").write_text("1+,2.00")
    ran = cli("solve", *LINE[:-1], "flat.csv", "--model", "greedy")
    assert (ran.status, ran.out) == (0, "Case #1: 300.00\n")


@pytest.mark.parametrize("models", [["greedy", "flow", "lp"], ["lp", "flow", "greedy"]])
def test_the_judge_does_not_solve_again_what_flow_is_solving(models, monkeypatch):
    case = Case(20, [(k, k + 2, 1) for k in range(1, 15)], FaresByStops((5, 1, 9), capped=True))
    monkeypatch.setattr("verify.engine.own_proof.own_result", None)
    (report,) = compare(case, models, jobs=1).cases
    assert report.proved
    assert list(report.results) == models
