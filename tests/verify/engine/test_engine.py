"""Every run ends near its bound, keeps what it finished, and says why it stopped."""

import json
import os
import signal
import subprocess
from dataclasses import dataclass
from types import SimpleNamespace
from unittest.mock import Mock

import psutil
import pytest

from solver import greedy, read_cases
from tests.support import (
    EXAMPLES,
    SAMPLE,
    TICKETSWAP,
    planted,
    python,
    wait_until,
    wait_until_empty,
    wait_until_gone,
)
from verify import Program, compare, shrink, survey, verify
from verify.cli.commands import solve
from verify.engine import backlog, engine, trial
from verify.maps.shrinker import Shrinker
from verify.user_models import choosing, team
from verify.user_models.session import Session

CASES = read_cases(SAMPLE)
HONEST = {"honest": "plain-flow"}


@dataclass
class HonestSession(Session):
    """It never swaps a card, and each case takes 2 s on a fake clock."""

    clock: SimpleNamespace
    _is_warm = True

    def run(self, cases, deadline):
        for case in cases:
            self.clock.now += 2
            if self.clock.now == self.clock.interrupt_at:
                raise KeyboardInterrupt
            yield greedy.Solution(case.journeys), 2


@pytest.fixture
def clock(monkeypatch):
    """Makes every model honest, and gives the clock that they and the engine keep."""
    clock = SimpleNamespace(now=0, interrupt_at=None)
    for module in (engine, team):
        monkeypatch.setattr(module, "clock", SimpleNamespace(now=lambda: clock.now))
    monkeypatch.setattr(team, "open_session", lambda *_: HonestSession(clock))
    return clock


def test_a_new_kind_of_session_works_in_every_job(clock):
    assert compare(CASES, HONEST, jobs=1).verdict == "disagree"
    assert survey(HONEST, CASES, jobs=1).rows[0]["beaten"] == 2
    assert verify(50, seed=1, models=HONEST, jobs=1).counterexample.answers == ["1"]
    assert shrink(CASES, models=HONEST).answers == ["1"]


def test_the_time_bounds_a_search_to_within_one_case(clock):
    result = survey(HONEST, seconds=5, seed=1, jobs=1, shrink_seconds=0)
    assert result.totals["honest"].cases == 3
    assert result.to_json()["stopped"]["reason"] == "time"


def test_an_interrupt_keeps_every_finished_case(clock):
    clock.interrupt_at = 26
    result = survey(HONEST, seed=1, jobs=1)
    assert (result.totals["honest"].cases, result.verdict) == (12, "disagree")
    assert result.to_json()["stopped"] == {"reason": "interrupted", "detail": "interrupted"}
    assert len(result.counterexamples) == 1


def test_batches_grow_while_trials_are_quick_and_what_is_left_keeps_its_place():
    models = team.Team(choosing.choose(["flow"]))
    waiting = backlog.Backlog(trial.Trial(models, CASES[:1], numbers=[n]) for n in range(1, 23))
    sizes = []
    while waiting:
        batch = waiting.take(single=False)
        sizes.append(len(batch))
        is_slow = len(sizes) > 2 and len(sizes) < 5
        done = [trial.Outcome(3, [])] if is_slow else [trial.Outcome(0, [])] * len(batch)
        waiting.finish(batch, done)
    assert sizes == [1, 4, 16, 1, 1, 4, 10]
    assert [done.numbers[0] for done, _ in waiting.finished()] == list(range(1, 23))


@pytest.mark.parametrize("command", ["verify", "survey"])
def test_a_sample_that_the_clock_ends_passes(command, cli):
    options = "--models", "greedy", "--family", "tiny", "--maps", 10**6, "--time", 0.2, "--json"
    ran = cli(command, *options)
    assert ran.status == 0
    assert json.loads(ran.out)["stopped"]["reason"] == "time"


def test_a_file_that_the_clock_ends_does_not():
    result = survey(["greedy"], CASES, seconds=1e-9, jobs=1)
    assert (result.verdict, result.stop.unfinished) == ("inconclusive", "2 cases are left")


def test_an_interrupted_shrink_prints_its_json(cli, monkeypatch):
    monkeypatch.setattr(Shrinker, "run", Mock(side_effect=KeyboardInterrupt))
    ran = cli("shrink", SAMPLE, "--model", planted("honest"), "--json")
    document = json.loads(ran.out)
    assert (ran.status, document["verdict"]) == (130, "disagree")
    assert document["stopped"]["reason"] == "interrupted"
    assert document["counterexample"]["answers"] == ["6"]


def test_debug_shows_processes_and_the_origin_of_an_internal_error(cli, monkeypatch):
    ran = cli("compare", SAMPLE, "--models", planted("honest"), "--debug")
    assert "started process" in ran.err
    assert "stopping process" in ran.err
    monkeypatch.setattr(solve, "format_answers", Mock(side_effect=KeyError))
    ran = cli("solve", SAMPLE, "--debug")
    assert ran.status == 4
    assert "solve.py" in ran.err


def test_a_program_s_case_has_its_number_in_the_file():
    program = Program(python(EXAMPLES / "faulty.py"))
    cases = CASES[:1] * 22 + read_cases(EXAMPLES / "large_numbers.in")
    failing = next(r for r in compare(cases, ["greedy"], program=program).cases if r.findings())
    assert f"expected 'Case #{failing.number}: " in failing.findings()[0]


def test_compare_times_a_warm_model():
    calls = []

    def slow_at_first(case):
        calls.append(case)
        return greedy.Solution(greedy.sweep(case), effort={"calls": len(calls)})

    (result,) = compare(CASES[:1], [slow_at_first]).cases[0].results.values()
    assert result.effort == {"calls": 2}


HANGS = (
    "import os, tempfile, time; tempfile.mkdtemp(); open(PID + '.new', 'w').write(str(os.getpid()))"
)
HANGS += "; os.rename(PID + '.new', PID); time.sleep(600)"


@pytest.fixture
def harness(tmp_path):
    """Start a command whose subject or compiler hangs. Gives its process, and that one's number."""
    (tmp_path / "scratch").mkdir()
    code = f"PID = {str(tmp_path / 'pid')!r}; {HANGS}"
    (tmp_path / "model.py").write_text(f"def plan(case): {code}")
    (tmp_path / "program.py").write_text(code)
    (tmp_path / "program.c").write_text("")
    (tmp_path / "gcc").write_text(f"#!/bin/sh\nexec {python(tmp_path / 'program.py')}")
    (tmp_path / "gcc").chmod(0o755)
    started = []

    def start(*words):
        path = f"{tmp_path}{os.pathsep}{os.environ['PATH']}"
        env = {**os.environ, "TMPDIR": str(tmp_path / "scratch"), "PATH": path}
        started.append(subprocess.Popen([TICKETSWAP, *words], cwd=tmp_path, env=env))
        wait_until((tmp_path / "pid").exists)
        return started[-1], int((tmp_path / "pid").read_text())

    yield start
    for process in started:
        process.kill()
        process.wait()


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGHUP, signal.SIGTERM])
@pytest.mark.parametrize(
    "subject", ["--models=model.py:plan", "--program=program.py", "--program=program.c"]
)
def test_a_signal_leaves_no_scratch_file(stop, subject, harness, tmp_path):
    previous = signal.signal(signal.SIGHUP, signal.SIG_DFL)  # The tests may run under nohup.
    process, pid = harness("verify", subject, "--jobs", "2")
    signal.signal(signal.SIGHUP, previous)
    process.send_signal(stop)
    assert process.wait(120) == 130
    wait_until_gone(pid)
    wait_until_empty(tmp_path / "scratch")


def test_a_killed_worker_takes_its_program_with_it(harness):
    _, pid = harness("compare", SAMPLE, "--program", "program.py", "--time-limit", "600")
    psutil.Process(pid).parent().kill()
    wait_until_gone(pid)
