"""Time in which we were stopped is not the model's."""

import contextlib
import signal
import subprocess
import sys
import time
from types import SimpleNamespace

import psutil
import pytest

from tests.support import TICKETSWAP, wait_until
from verify.processes import clock


@pytest.mark.parametrize(
    ("passed", "worked", "counted"),
    [(0.05, 0, 0.05), (0.2, 0, 0.2), (60, 60, 60), (60, 110, 60), (60, 0, 0.05), (60, 2, 2.05)],
)
def test_only_a_long_idle_gap_is_left_out(passed, worked, counted, monkeypatch):
    readings = SimpleNamespace(
        monotonic=iter([100, 100, 100 + passed]).__next__,
        process_time=iter([1, 1, 1 + worked]).__next__,
    )
    with monkeypatch.context() as patched:
        patched.setattr(clock, "time", readings)
        ours = clock.Clock()
        start, end = ours.now(), ours.now()
    assert end - start == pytest.approx(counted)


WAITS = """
import os, time
from solver import greedy

def plan(case):
    open("began", "w").close()
    while not os.path.exists("resumed"):
        time.sleep(0.01)
    return greedy.solve(case)
"""


@pytest.mark.slow
@pytest.mark.skipif(sys.platform == "win32", reason="it has no Ctrl-Z")
@pytest.mark.parametrize(("jobs", "stops_all"), [("1", False), ("2", True)])
def test_a_run_that_was_suspended_blames_no_model(jobs, stops_all, tmp_path):
    (tmp_path / "waits.py").write_text(WAITS)
    options = "--models", "waits.py:plan", "--maps", "3", "--timeout", "4", "--jobs", jobs
    options += "--seed", "1"
    with subprocess.Popen([TICKETSWAP, "verify", *options], cwd=tmp_path) as run:
        wait_until((tmp_path / "began").exists)
        owner = psutil.Process(run.pid)
        stopped = [owner, *(owner.children(recursive=True) if stops_all else ())]
        for sent, seconds in ((signal.SIGSTOP, 4.1), (signal.SIGCONT, 0.2)):
            for process in stopped:
                with contextlib.suppress(psutil.NoSuchProcess):  # It may have been ending.
                    process.send_signal(sent)
            time.sleep(seconds)  # At least that: a longer wait changes nothing.
        (tmp_path / "resumed").touch()
    assert (run.returncode, (tmp_path / "counterexamples").exists()) == (0, False)
