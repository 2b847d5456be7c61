"""Every wait for the exact check ends, and whatever is left undecided says why."""

import json
import re
import signal
import subprocess
import sys
from dataclasses import replace
from itertools import count

import psutil
import pytest

from solver import format_cases, read_cases
from tests.programs import advice, styles
from tests.support import PROGRAMS, SAMPLE, wait_until_gone
from tests.verify.formulations.direct import learnt, named, solved
from verify import compare, shrink
from verify.formulations.algebra import smt
from verify.formulations.exact_check import review
from verify.formulations.solving import copying
from verify.judge.formulation_rules import BEFORE_THE_CHECK, cut_short
from verify.judge.review_data import Undecided, Why
from verify.user_models import team
from verify.user_models.check_process import IN_A_SEARCH, ON_A_CASE, CheckProcess
from verify.user_models.choosing import choose
from verify.user_models.model import Model

CASES = read_cases(SAMPLE)
SLOW = f"m={PROGRAMS / 'awkward.py'}:slow_to_check"


@pytest.mark.parametrize("jobs", [1, 2])
def test_the_time_limit_ends_the_check_and_costs_no_answer(jobs, cli):
    ran = cli("compare", SAMPLE, "--models", SLOW, "--timeout", 3, "--jobs", jobs, "--json")
    results = [case["results"]["m"] for case in json.loads(ran.out)["cases"]]
    assert [result["status"] for result in results] == ["optimal"] * 3
    assert [result["why_undecided"] for result in results] == [None, "time", None]
    assert [result["formulation"] for result in results] == ["right", "undecided", "right"]
    assert results[1]["seconds"] < 3


def test_z3_itself_can_be_stopped(monkeypatch):
    """The long time limit buys z3 much work, so that it does not stop by itself."""
    monkeypatch.setattr(Model, "seconds_to_check", lambda *_: 1)
    model = {"m": f"{PROGRAMS / 'styles.py'}:only_no_crossing"}
    result = compare(named("fourteen"), model, timeout=60, jobs=1).cases[0].results["m"]
    assert (result.feasible, result.why_undecided) == (True, "time")
    assert result.review.undecided.words == "the exact check was stopped after 1 s"


def test_a_pass_says_what_it_did_not_cover_and_what_to_do(cli):
    ran = cli("compare", SAMPLE, "--models", SLOW, "--timeout", 3)
    said = " ".join(ran.out.split())
    assert ran.status == 0
    assert "undecided (time) on 1 case: the exact check was stopped after 3 s; try a" in said
    assert said.endswith("the formulation of m is undecided on 1 case (time 1)")


@pytest.mark.parametrize("jobs", [1, 2])
@pytest.mark.parametrize("sent", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_ends_the_check_and_leaves_no_process(sent, jobs, tmp_path):
    (tmp_path / "a.in").write_text(format_cases([CASES[0], CASES[1]]))
    eager = "import verify.cli.terminal as t; t._LOG_SECONDS = 0.1; exit(verify.cli.main())"
    command = [sys.executable, "-c", f"import verify; {eager}"]
    command += ["compare", "a.in", "--models", SLOW, "--jobs", str(jobs)]
    with subprocess.Popen(command, cwd=tmp_path, stdout=-1, stderr=-1, text=True) as process:
        shown = (line for line in process.stderr if line.startswith("1 of 2"))
        assert any("the exact check of m on case 2" in line for line in shown)
        children = psutil.Process(process.pid).children(recursive=True)
        process.send_signal(sent)
        out, _ = process.communicate(timeout=25)  # Less than the check would be given.
    assert process.returncode == 130
    wait_until_gone(*(child.pid for child in children))
    assert "right 1, undecided 1" in out
    assert "no answer" not in out
    assert out.endswith("still running: the exact check of m on case 2\n")


def test_a_failure_inside_the_check_is_shown_and_costs_no_answer():
    report = compare(CASES[0], {"m": f"{PROGRAMS / 'awkward.py'}:breaks_the_check"}).cases[0]
    result = report.results["m"]
    assert (report.status("m"), result.formulation) == ("optimal", "undecided")
    assert result.why_undecided == "error"
    assert "ZeroDivisionError" in result.review.undecided.words


@pytest.mark.parametrize("name", ["check_runs_out_of_memory", "check_is_killed"])
def test_a_check_that_runs_out_of_memory_says_so(name):
    comparison = compare(CASES[0], {"m": f"{PROGRAMS / 'awkward.py'}:{name}"})
    assert comparison.cases[0].results["m"].why_undecided == "size"
    assert re.search("(out|want) of memory; try a smaller case", repr(comparison))


def test_a_longer_time_limit_buys_z3_more_work(monkeypatch):
    limits = [choose([SLOW], timeout)[0].work for timeout in (None, 10, 30, 60)]
    assert limits == [1, 1, 120, 300]
    monkeypatch.setattr(smt, "_WORK", 100)
    monkeypatch.setattr(smt, "_WORK_A_LINE", 0)
    program, request = solved(advice.only_by_integers, CASES[2])
    rulings = [review(program, replace(request, work=work), print).review.ruling for work in limits]
    assert rulings == ["undecided", "undecided", "right", "right"]


@pytest.mark.parametrize("stopped", [[0], [1, 3], [2]])
@pytest.mark.parametrize("name", ["maximises", "stops"])
def test_a_check_that_was_stopped_on_one_run_makes_no_model_flaky(name, stopped, monkeypatch):
    """On `stops` the solver is lucky, so only the check finds anything."""
    stopped = [run + (name == "stops") for run in stopped]
    runs = count()
    check = CheckProcess.check

    def on_a_busy_machine(checker, copy, request, *rest):
        if next(runs) in stopped:
            return cut_short(BEFORE_THE_CHECK, Undecided(Why.TIME, "late"), wants_a_cause=True)
        return check(checker, copy, request, *rest)

    monkeypatch.setattr(CheckProcess, "check", on_a_busy_machine)
    found = shrink(CASES[:1], models=[f"{PROGRAMS / 'styles.py'}:{name}"], shrink_seconds=0)
    assert (found.flaky, found.verdict) == (False, "disagree")


def test_past_the_limit_on_size_it_is_undecided_at_once(monkeypatch):
    monkeypatch.setattr(copying, "MOST_VARIABLES", 3)
    found = learnt(styles.textbook, CASES[0]).review
    assert (found.ruling, found.objective) == ("undecided", "revenue")
    assert found.undecided == Undecided(Why.SIZE, "it has 4 variables, and the check takes up to 3")


def test_z3_s_bound_on_work_is_no_ruling(monkeypatch):
    monkeypatch.setattr(smt, "_WORK", 1)
    monkeypatch.setattr(smt, "_WORK_A_LINE", 0)
    found = learnt(styles.only_no_crossing, named("fourteen")).review
    assert (found.ruling, found.undecided.why) == ("undecided", "time")


def test_rounding_is_a_reason_too():
    assert learnt(styles.dimes, named("dimes")).review.undecided.why == "rounding"


def test_what_is_kept_while_z3_is_asked_is_never_right():
    program, request = solved(advice.only_by_integers, CASES[2])
    for formulation_only in (False, True):
        kept = []
        final = review(program, replace(request, formulation_only=formulation_only), kept.append)
        assert final.review.ruling == "right"
        assert [(one.review.ruling, one.review.undecided.why) for one in kept] == [
            ("undecided", "time")
        ]


def test_a_case_with_no_proof_is_never_ruled_right(monkeypatch):
    monkeypatch.setattr(team, "with_a_proof", lambda report: report)
    comparison = compare(CASES[0], [styles.textbook], formulation_only=True, jobs=1)
    (result,) = comparison.cases[0].results.values()
    assert (result.formulation, result.why_undecided) == ("undecided", "size")
    assert comparison.verdict == "inconclusive"


def test_the_check_s_time_grows_with_the_solve_s_and_stays_within_the_time_limit():
    def seconds(solve, **options):
        return Model(key="m", label="m", load=None, **options).seconds_to_check(solve)

    assert [seconds(0), seconds(60), seconds(60, timeout=20)] == [30, 630, 20]
    assert seconds(0, allowance=IN_A_SEARCH) == seconds(0, allowance=ON_A_CASE) / 10
