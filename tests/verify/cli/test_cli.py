import argparse
import contextlib
import importlib
import os
import pty
import re
import shutil
import subprocess
import sys
from unittest.mock import Mock

import pytest

from tests.support import (
    DATA,
    EXAMPLES,
    LINE,
    ONE_THREAD,
    SAMPLE,
    TICKETSWAP,
    complaints,
    modules_loaded_by,
    planted,
)
from verify.cli.commands import solve
from verify.cli.dispatch import COMMANDS


def test_solve_reads_standard_input():
    ran = subprocess.run([TICKETSWAP, "solve"], input=SAMPLE.read_bytes(), capture_output=True)
    assert ran.stdout == SAMPLE.with_suffix(".ans").read_bytes()


def test_standard_input_may_be_closed(cli, monkeypatch):
    monkeypatch.setattr("sys.stdin", None)
    assert cli("solve").err == "<stdin>: cannot read it: it is closed\n"


def test_exact_leaves_out_the_modulus(cli):
    assert "Case #5: 1400000000\n" in cli("solve", DATA / "arithmetic.in", "--exact").out


@pytest.mark.parametrize(
    ("model", "libraries"), [("greedy", set()), ("flow", {"networkx"}), ("lp", {"pulp"})]
)
def test_solve_imports_only_its_model(model, libraries):
    words = ["solve", str(SAMPLE), "--model", model]
    loaded = modules_loaded_by(f"from verify.cli import main\nassert main({words}) == 0")
    assert loaded & {"networkx", "pulp", "rich", "openpyxl", "jinja2"} == libraries


@pytest.mark.parametrize(
    "words", [["solve", SAMPLE], ["compare", SAMPLE, "--models=greedy"], ["generate", "--seed=1"]]
)
def test_a_closed_pipe_ends_quietly(words):
    reader, writer = os.pipe()
    os.close(reader)
    ran = subprocess.run([TICKETSWAP, *words], stdout=writer, stderr=subprocess.PIPE, text=True)
    os.close(writer)
    assert (ran.returncode, complaints(ran.stderr)) == (141, [])


@pytest.mark.parametrize(
    ("words", "said"),
    [
        (["--debug"], "COMMAND"),
        (["solve", "absent.in"], "absent.in: cannot read it"),
        (["solve", "."], "cannot read it"),
        (["compare", SAMPLE, "--case", 4], "there is no case 4"),
        (["compare", SAMPLE, "--models", "simplex"], "there is no model 'simplex'"),
        (["compare", SAMPLE, "--models", ""], "at least one model"),
        (["compare", SAMPLE, "--model", "absent.py:f"], "absent.py: cannot load it"),
        (["compare", SAMPLE, "--jobs", 0], "from 1 up"),
        (["compare", SAMPLE, "--timeout", "nan"], "positive number of seconds"),
        (["compare", SAMPLE, "--html", "absent/a.html"], "cannot write there"),
        (["compare", SAMPLE, "--proof", "-"], "need a file"),
        (["compare", SAMPLE, "--time-limit", 1], "goes with --program"),
        (["compare", SAMPLE, "--same-station-fare", 1], "goes with --fares"),
        (["compare", LINE[0]], "needs --line and --fares"),
        (["compare", *LINE[:3]], "--line needs --fares"),
        (["compare", *LINE, "--same-station-fare", "free"], "not an amount"),
        (["compare", *LINE, "--encoding", "rot13"], "there is no encoding"),
        (["compare", *LINE, "--program", "cat"], "no place for fares"),
        (["export", SAMPLE], "choose one with --case"),
        (["verify", "--family", "odd"], "there is no family 'odd'"),
        (["verify", "--max-stations", 1], "at least 2 stations"),
        (["verify", "--exhaustive", "--limits", "small"], "is for random maps"),
        (["survey", "--models", "plain-lp@nothing"], "PuLP has no solver 'nothing'"),
        (["survey", "--models", "plain-lp@mosek"], "the solver mosek is not installed"),
        (["survey", SAMPLE, "--sizes", 3], "options for maps do not apply"),
        (["compare", SAMPLE, "--models", "a=flow,a=lp"], "the label 'a' is taken"),
        (["compare", SAMPLE, "--models", "judge=flow"], "the label 'judge' is taken"),
        (["compare", SAMPLE, SAMPLE, "--proof", "p"], "--proof goes with a single file"),
        (["compare", "."], "there is no .in file"),
        (["check", SAMPLE], "either a PROOF or --solution"),
        (["verify", "--exhaustive", "--family", "tiny"], "give only one"),
        (["verify", "--out", SAMPLE], "not a folder"),
    ],
)
def test_usage_errors(words, said, cli):
    ran = cli(*words)
    assert (ran.status, ran.out) == (2, "")
    assert said in ran.err


@pytest.mark.parametrize("words", [["compare", "--proof"], ["export", "--case=1", "--out"]])
def test_output_never_replaces_the_input(words, cli, tmp_path):
    shutil.copy(SAMPLE, tmp_path / "a.in")
    assert cli(*words, "./a.in", "a.in").status == 2
    assert (tmp_path / "a.in").read_text() == SAMPLE.read_text()


@pytest.mark.parametrize("option", ["--html", "--proof"])
@pytest.mark.parametrize(
    ("subject", "target"),
    [
        (["--model", "mine:plan"], "mine"),
        (["--models", "flow,label=mine:plan"], "link"),
        (["--model", "mine:plan"], "helper.py"),
        (["--program", "python3 mine"], "./mine"),
        (["--program", "sh -c 'python3 ./mine'"], "mine"),
    ],
)
def test_output_never_replaces_what_is_on_trial(option, subject, target, cli, tmp_path):
    for name in ("mine", "helper.py"):
        (tmp_path / name).write_text("plan = print")
    os.link(tmp_path / "mine", tmp_path / "link")
    ran = cli("compare", SAMPLE, *subject, option, target)
    assert ran.status == 2
    assert "cannot write there" in ran.err
    assert (tmp_path / target).read_text() == "plan = print"


WRITERS = {
    "proof": ["compare", SAMPLE, "--models=greedy", "--proof"],
    "page": ["compare", SAMPLE, "--models=greedy", "--html"],
    "survey's page": ["survey", SAMPLE, "--models=greedy", "--html"],
    "csv": ["survey", SAMPLE, "--models=greedy", "--csv"],
    **{
        form: ["export", SAMPLE, "--case=1", "--format", form, "--out"]
        for form in ("lp", "mps", "dimacs")
    },
    "maps": ["generate", "--out"],
}
USERS_FILES = {
    "a.in": SAMPLE.read_text(),
    "riders.csv": "origin,destination,riders\nA,B,3\n",
    "numbers.txt": "1 2 3\n4 5 6\n",
    "notes.ipynb": '{"cells": [], "format": "ticketswap-proof"}',
    "model.lp": "\\ Ticket swapping, by hand\nMinimize\n x\nEnd\n",
    "index.html": "<!doctype html>\n<title>ticketswap notes</title>",
}


@pytest.mark.parametrize("writer", WRITERS)
def test_an_output_replaces_only_an_empty_file_or_its_own_kind(writer, cli, tmp_path):
    for name, text in USERS_FILES.items():
        (tmp_path / name).write_text(text)
        ran = cli(*WRITERS[writer], name)
        if (writer, name) != ("maps", "a.in"):
            assert (ran.status, ran.out, (tmp_path / name).read_text()) == (2, "", text)
            assert ran.err.startswith(f"{name}: cannot write there")
    (tmp_path / "out").touch(mode=0o600)
    assert [cli(*WRITERS[writer], "out").status for _ in range(2)] == [0, 0]
    assert (tmp_path / "out").stat().st_mode & 0o777 == 0o600
    assert cli(*WRITERS["csv" if writer == "proof" else "proof"], "out").status == 2


def test_two_outputs_cannot_share_a_file(cli):
    assert cli("compare", SAMPLE, "--proof", "a", "--html", "./a").status == 2


@pytest.mark.parametrize(
    ("error", "said"), [(MemoryError, "out of memory"), (KeyError("a\nb"), "internal error")]
)
def test_an_internal_error_is_one_line_and_no_verdict(error, said, cli, monkeypatch):
    monkeypatch.setattr(solve, "format_answers", Mock(side_effect=error))
    ran = cli("solve", SAMPLE)
    assert ran.status == 4
    assert ran.out == ""
    assert ran.err.count("\n") == 1
    assert said in ran.err


def on_a_terminal(words, **environment):
    screen, terminal = pty.openpty()
    env = {"TERM": "xterm", "COLUMNS": "80", "LANG": "C.UTF-8", **ONE_THREAD, **environment}
    shown = b""
    with subprocess.Popen([TICKETSWAP, *words], stdout=terminal, stderr=terminal, env=env):
        os.close(terminal)
        with contextlib.suppress(OSError):
            while chunk := os.read(screen, 4096):
                shown += chunk
    os.close(screen)
    return shown.decode()


def test_colour_and_progress_only_on_a_terminal(cli):
    words = ["verify", "--maps", "200", "--models", "greedy"]
    shown = on_a_terminal(words)
    assert "\x1b[" in shown
    assert "/200" in shown
    assert "\x1b" not in on_a_terminal(words, NO_COLOR="1")
    ran = cli(*words)
    assert "\x1b" not in ran.out + ran.err


def test_a_narrow_terminal_keeps_long_numbers_whole(cli, tmp_path):
    (tmp_path / "a.in").write_text(
        "1  1000000000 2  1 500000000 999999999  500000000 999999999 999999999"
    )
    loss = cli("solve", "a.in", "--exact").out.split()[-1]
    assert on_a_terminal(["compare", "a.in"], NO_COLOR="1").count(f" {loss} ") == 3
    shown = on_a_terminal(
        ["compare", "a.in", "--model", f"{'m' * 40}={planted('honest')}"], NO_COLOR="1"
    )
    assert max(map(len, shown.splitlines())) <= 80
    assert shown.count(loss) == 5
    assert "\ncase 1: disagree, proved\r" in shown


@pytest.mark.parametrize(
    "words",
    [
        ["verify", "--family", "huge", "--models", planted("honest"), "--shrink-time", "1e-9"],
        ["explain", EXAMPLES / "large_numbers.in", "--model", planted("honest")],
        ["survey", "--maps", "8", "--verbose", "--models", f"{'m' * 30}={planted('honest')}"],
        ["compare", *LINE],
        ["models"],
    ],
    ids=lambda words: words[0],
)
def test_every_line_fits_a_terminal(words, cli):
    lines = on_a_terminal(words, NO_COLOR="1").splitlines()
    assert len(lines) > 5
    assert [line for line in lines if len(line) > 80 and "/" not in line] == []


def test_a_replay_command_is_continued_between_words(cli, tmp_path):
    shutil.copy(EXAMPLES / "first_come.py", tmp_path / "a model of my own.py")
    words = ["verify", "--seed", "1", "--models", "a model of my own.py:plan", "--out", "a folder"]
    shown = on_a_terminal([*words, "--shrink-time", "1e-9"], NO_COLOR="1", COLUMNS="40")
    command = re.search(r"replay: ((?:.*\\\r\n)+.*)\r", shown)[1].replace("\r", "")
    assert max(map(len, command.splitlines())) <= 40
    env = {"PATH": os.path.dirname(TICKETSWAP), **ONE_THREAD}
    assert subprocess.run(command, shell=True, env=env, capture_output=True).returncode == 1


def test_the_bare_command_lists_the_others(cli):
    ran = cli()
    assert ran.status == 2
    assert re.findall(r"(?m)^    (\w+) ", ran.err) == list(COMMANDS)


def test_ctrl_c_during_the_first_import_is_quiet():
    script = (
        "import sys\n"
        "def interrupt(event, words):\n"
        "    if event == 'import' and words[0] in ('solver', 'argparse'): raise KeyboardInterrupt\n"
        "sys.addaudithook(interrupt)\n"
        "from verify.cli import main\n"
        "sys.exit(main(['verify']))"
    )
    ran = subprocess.run([sys.executable, "-c", script], capture_output=True)
    assert (ran.returncode, ran.stderr) == (130, b"")


def test_one_case_and_a_tiny_share_are_said_in_words(cli, tmp_path):
    (tmp_path / "a.in").write_text("1  1000000000 2  1 999999999 1  2 1000000000 1")
    ran = cli("survey", "a.in", "--models", f"greedy,{planted('honest')}", "--shrink-time", 1e-9)
    assert "(under 0.001% of the honest revenue)" in ran.out
    assert "1 of 2 models was right on the one case" in ran.out
    ran = cli("survey", "a.in", "--models", planted("honest"), "--shrink-time", 1e-9)
    assert "0 of 1 model was right on the one case" in ran.out


def test_an_answer_under_the_modulus_says_so(cli):
    options = "--models", planted("honest"), "--shrink-time", 1e-9
    ran = cli("verify", "--family", "huge", "--seed", 1, *options)
    assert re.search(r"Case #1: \d+\n    \(the exact loss, \d+, modulo 1000002013\)", ran.out)


def test_a_survey_begins_with_its_grid(cli):
    assert cli("survey", "--maps", 8).out.startswith("model   tiny  small")
    assert "worst by" in cli("survey", "--maps", 8, "--verbose").out


@pytest.mark.parametrize("command", COMMANDS)
def test_every_option_has_help(command):
    parser = argparse.ArgumentParser()
    importlib.import_module(f"verify.cli.commands.{command}").configure(parser)
    assert [action.dest for action in parser._actions if not action.help] == []


@pytest.mark.parametrize("command", COMMANDS)
def test_an_option_adds_up_its_values_or_refuses_a_second(command, cli):
    parser = argparse.ArgumentParser()
    importlib.import_module(f"verify.cli.commands.{command}").configure(parser)
    for action in parser._actions:
        if action.option_strings and type(action) is argparse._StoreAction:
            option = action.option_strings[0]
            first, second = list(action.choices or (1, 2))[:2]
            ran = cli(command, option, first, option, second)
            assert (ran.status, f"{option}: it takes one value" in ran.err) == (2, True)


def test_a_second_list_of_models_drops_none(cli):
    ran = cli("compare", SAMPLE, "--models", planted("honest"), "--models", "flow")
    assert (ran.status, "flow" in ran.out) == (1, True)


@pytest.mark.parametrize(
    ("words", "status", "said"),
    [
        (f"solve {SAMPLE} >&-", 2, "<stdout>: cannot write there: it is closed\n"),
        (f"compare {SAMPLE} >&-", 2, "<stdout>: cannot write there: it is closed\n"),
        ("generate --seed 1 --out a.in >&-", 0, ""),
        (f"compare {SAMPLE} --model {planted('right')} 2>&-", 0, ""),
    ],
    ids=["solve", "compare", "to a file", "stderr"],
)
def test_a_closed_stream(words, status, said, tmp_path):
    ran = subprocess.run(
        f"{TICKETSWAP} {words}", shell=True, cwd=tmp_path, capture_output=True, text=True
    )
    assert (ran.returncode, complaints(ran.stderr)) == (status, said.splitlines())
