"""No wrong answer is thrown away, and no verdict hangs on luck, on --jobs or on the machine."""

import csv
import json
import re
import shlex
import signal
import subprocess
import tempfile

import pytest

from solver import Case, FaresByStops, InputError, format_cases, greedy, read_cases
from tests.support import (
    EXAMPLES,
    PROGRAMS,
    SAMPLE,
    TICKETSWAP,
    planted,
    python,
    wait_until,
    wait_until_empty,
)
from verify import Program, compare, explain, generate, survey, verify, write_html
from verify.user_models.session import WARM_UP

ONE = Case(7, [(1, 3, 1), (3, 7, 1)])


def unsteady(name):
    return f"{name}={PROGRAMS / 'unsteady.py'}:{name}"


@pytest.mark.parametrize("command", ["compare", "survey"])
def test_a_wrong_answer_counts_though_it_does_not_repeat(command, cli, tmp_path):
    (tmp_path / "one.in").write_text(format_cases([ONE]))
    ran = cli(command, "one.in", "--models", unsteady("wrong_once"))
    assert ran.status == 1
    assert "flaky" in ran.out


@pytest.mark.parametrize("case", [ONE, read_cases(SAMPLE)[0], WARM_UP])
def test_so_does_a_crash_even_on_the_warm_up_s_case(case, tmp_path):
    def crashes_once(given):
        if given.journeys == case.journeys and not (tmp_path / "flag").exists():
            (tmp_path / "flag").touch()
            raise KeyError
        return greedy.solve(given)

    assert compare(case, [crashes_once]).verdict == "inconclusive"


def test_a_reply_that_comes_just_too_late_is_no_internal_error():
    cases = [case for other in generate(30, 1, ["small"]) for case in (ONE, other)]
    comparison = compare(cases, [unsteady("nearly_late")], timeout=0.05)
    assert {report.status("nearly_late") for report in comparison.cases} <= {"optimal", "no answer"}


@pytest.mark.parametrize(
    ("printed", "status"), [("Case #1: 6\\nCase #2: 1", 0), ("Case #1: 7\\n", 1)]
)
def test_a_forgiven_time_out_is_noted_and_hides_no_wrong_answer(printed, status, cli, tmp_path):
    code = f"""import os, runpy
if not os.path.exists({str(tmp_path / "once")!r}):
    os.mkdir({str(tmp_path / "once")!r})
    print("{printed}", end="", flush=True)
    while True: pass
runpy.run_path({str(EXAMPLES / "solution.py")!r}, run_name="__main__")"""
    ran = cli("compare", SAMPLE, "--program", python("-c", code), "--time-limit", 0.5, "--json")
    assert ran.status == status
    for said in (ran.err, " ".join(json.loads(ran.out)["notes"])):
        assert ("did not repeat" in said) == (status == 0)


SPOILS_ITS_FILE = """\
import os
from solver import greedy
def plan(case):
    if case.stations == 10:
        open(__file__, "a").write(")")
        os._exit(1)
    return case.journeys if case.stations == 6 and WRONG else greedy.solve(case)
"""


def test_a_typo_saved_during_a_survey_loses_nothing(cli, tmp_path):
    (tmp_path / "mine.py").write_text(f"{SPOILS_ITS_FILE}WRONG = True\n")
    (tmp_path / "a.in").write_text(format_cases(read_cases(SAMPLE) * 2))
    ran = cli("survey", "a.in", "--models", "mine.py:plan", "--csv", "rows.csv", "--jobs", 1)
    assert (ran.status, "1/3" in ran.out) == (2, True)
    assert "mine.py: cannot load it: SyntaxError" in ran.err
    assert next(csv.DictReader((tmp_path / "rows.csv").read_text().splitlines()))["beaten"] == "1"
    assert len(list(tmp_path.glob("counterexamples/*.in"))) == 2


@pytest.mark.parametrize("words", [["compare", SAMPLE, SAMPLE.parent], ["shrink", SAMPLE]])
def test_nor_in_another_job(words, cli, tmp_path):
    (tmp_path / "mine.py").write_text(f"{SPOILS_ITS_FILE}WRONG = False\n")
    ran = cli(*words, "--models", "mine.py:plan", "--json")
    assert (ran.status, json.loads(ran.out)["stopped"]["reason"]) == (2, "error")


def test_in_python_it_is_still_an_input_error(tmp_path):
    (tmp_path / "mine.py").write_text(f"{SPOILS_ITS_FILE}WRONG = False\n")
    with pytest.raises(InputError, match="cannot load it"):
        survey([f"{tmp_path}/mine.py:plan"], read_cases(SAMPLE) * 2, jobs=1)


@pytest.mark.parametrize("jobs", [1, 2])
def test_a_long_temporary_folder_leaves_room_for_a_socket(jobs, tmp_path, monkeypatch):
    (folder := tmp_path / ("x" * 48)).mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(folder))
    assert verify(4, models=[unsteady("manager")], jobs=jobs, seconds=600).verdict == "agree"
    wait_until_empty(folder)


@pytest.mark.parametrize("jobs", [1, 2])
def test_a_flaky_model_hears_that_its_copies_share_a_folder(jobs, cli, tmp_path):
    (tmp_path / "mine.py").write_text(
        "import os\nfrom solver import greedy\ndef plan(case):\n"
        "    return greedy.solve(case) if os.path.exists('a') else open('a', 'w') and []"
    )
    words = "--maps", 20, "--time", 600, "--jobs", jobs
    ran = cli("verify", "--models", "mine.py:plan", *words)
    assert (ran.status, "flaky" in ran.out) == (1, True)
    assert bool(re.search("share the current folder.*--jobs 1", ran.out)) == (jobs > 1)


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
def test_a_failure_behind_a_hang_is_saved_as_found(stop, tmp_path):
    first, second = (case.journeys for case in generate(2, 1, ["small"]))
    (tmp_path / "mine.py").write_text(f"""import time
from solver import greedy
def plan(case):
    print(case.journeys, file=open("calls", "a"), flush=True)
    time.sleep(600 * (case.journeys == {first}))
    return [] if case.journeys == {second} else greedy.solve(case)""")
    command = [TICKETSWAP, "verify", "--models", "mine.py:plan", "--seed", "1", "--jobs", "2"]
    command += ["--family", "small", "--maps", "20", "--time", "600", "--timeout", "600"]
    calls = tmp_path / "calls"
    with subprocess.Popen(command, cwd=tmp_path, stdout=-1, stderr=-1) as process:
        try:
            wait_until(lambda: calls.exists() and calls.read_text().count("\n") == 20)
        finally:
            process.send_signal(stop)
        process.communicate(timeout=60)
    assert (process.returncode, calls.read_text().count("\n")) == (130, 20)
    (saved,) = tmp_path.glob("counterexamples/*.in")
    assert read_cases(saved)[0].journeys == second


def test_no_time_is_a_limit():
    assert verify(seconds=0, jobs=1).to_json()["stopped"]["reason"] == "time"


@pytest.mark.parametrize("label", ["program", "expected"])
def test_a_label_is_no_claim(label):
    program, models = Program(python("-c", "print('Case #1: 6')")), {label: planted("honest")}
    first, second, _ = compare(read_cases(SAMPLE), models, program=program, expect=[6, 0, 10]).cases
    assert (first.status(label), first.claims["program"].verdict) == ("beaten", "AC")
    assert (second.status(label), second.claims["program"].verdict) == ("optimal", "WA")


@pytest.mark.parametrize("options", [["--model", "brute={}"], ["--models", "b=brute,lp={}"]])
def test_a_label_is_no_built_in_model(options, cli):
    words = (word.format(planted("honest")) for word in options)
    ran = cli("verify", *words, "--seed", 1, "--shrink-time", 0.1)
    for replay in re.findall("replay: ticketswap (.*)", ran.out):
        assert cli(*shlex.split(replay)).status == 1
    assert ran.status == 1


def test_only_the_greedy_is_excused_as_the_greedy():
    case = Case(3, [(1, 2, 1), (2, 3, 1)], FaresByStops((5, 1, 9)))
    assert "greedy guarantees" in compare(case, {"quick": "greedy"}).findings()[-1]
    assert len(compare(case, {"greedy": greedy.solve}).findings()) == 1


def test_a_report_without_plans_says_so(tmp_path):
    comparison = compare(ONE, ["flow", planted("honest")], plans=False)
    text = explain(comparison.cases[0])
    assert "Cheapest plan: not kept" in text
    assert "is wrong by 8" in text
    write_html(comparison, tmp_path / "a.html")
    assert "Plan not kept" in (tmp_path / "a.html").read_text()


def test_a_formulation_is_solved_once():
    assert compare(ONE, ["plain-lp"]).cases[0].results["plain-lp"].effort["solves"] == 1
