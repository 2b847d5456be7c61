"""A worker that is forked warm is as clean, and as easily ended, as a new interpreter."""

import os
import signal
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import closing
from functools import partial
from pathlib import Path
from unittest import mock

import psutil
import pytest

from solver import Case
from tests.support import (
    EXAMPLES,
    SAMPLE,
    is_gone,
    modules_loaded_by,
    wait_until,
    wait_until_empty,
    wait_until_gone,
)
from tests.verify.formulations.direct import large
from verify import compare, survey
from verify.processes import warm
from verify.processes.worker import TimedOut, Worker, WorkerLost
from verify.programs.launch import new_worker
from verify.user_models.preloading import FOR_THE_CHECK

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="only Linux forks its workers")

SIX = Case(6, [(1, 3, 1), (3, 6, 1)])
EXAMPLE = f"{EXAMPLES / 'pulp_model.py'}:plan"


@pytest.fixture
def forked():
    workers = []

    def start(*modules):
        workers.append(Worker("a test", imports=warm.Imports(modules)))
        assert isinstance(workers[-1].process, warm.Forked)
        return workers[-1]

    yield start
    for worker in workers:
        worker.close()


def run(worker, code, value="None", timeout=60):
    """What an expression comes to in a worker, after some code."""
    return worker.call(
        partial(eval, f"(exec({code!r}, names := {{}}), eval({value!r}, names))[1]", {}), timeout
    )


def test_what_a_model_does_reaches_no_later_run_and_no_other_model():
    def meddles(case):
        import highspy
        import pulp

        pulp.lpSum = highspy.Highs = None
        os.environ["MEDDLED"] = "yes"
        os.chdir("/")
        return 6

    def notices(case):
        import highspy
        import pulp

        return 6 * bool(
            pulp.lpSum and highspy.Highs and "MEDDLED" not in os.environ and os.getcwd() != "/"
        )

    for _ in range(2):
        assert compare(SIX, [meddles, notices, EXAMPLE], jobs=1).verdict == "agree"


def test_a_child_has_its_owner_s_present_surroundings(forked, monkeypatch, tmp_path, capfd):
    monkeypatch.setenv("WAS", "set")
    parent = run(forked(), "import os", "os.getppid()")
    (tmp_path / "just_added.py").write_text("")
    monkeypatch.delenv("WAS")
    monkeypatch.setenv("IS", "set")
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    code = "import os, just_added; print('out'); os.system('echo $IS')"
    found = run(forked(), code, "os.getppid(), os.getcwd(), 'WAS' in os.environ")
    assert found == (parent, str(tmp_path), False)
    assert capfd.readouterr().err == "out\nset\n"


def test_a_variable_that_is_read_only_at_the_start_gets_a_new_parent(forked, monkeypatch):
    earlier = forked()
    monkeypatch.setenv("PYTHONOPTIMIZE", "1")
    assert run(forked(), "import sys", "sys.flags.optimize") == 1
    assert run(earlier, "import sys", "sys.flags.optimize") == 0


def test_a_model_that_uses_pulp_finds_it_imported_already():
    def is_warm(case):
        return 6 * ("pulp" in sys.modules)

    assert compare(SIX, [is_warm]).verdict == "agree"


def test_the_check_finds_its_libraries_imported_already():
    with closing(Worker("a test", imports=FOR_THE_CHECK)) as worker:
        assert run(worker, "import sys", "{'numpy', 'highspy'} <= set(sys.modules)")


def test_the_check_s_parent_imports_no_pulp_as_the_check_uses_none():
    modules = ", ".join([*FOR_THE_CHECK.first, *FOR_THE_CHECK.later])
    assert "pulp" not in modules_loaded_by(f"import {modules}")


def test_a_job_on_large_cases_finds_every_model_s_library_imported_already():
    """Each model takes a large case alone, but any job may be dealt any of them."""
    with mock.patch.object(warm, "start", wraps=warm.start) as start:
        assert compare([large(40, 100, journeys=300)] * 2, jobs=2).verdict == "agree"
    assert start.called
    for call in start.call_args_list:
        assert {"networkx", "pulp"} <= set(call.args[0].first)


def test_a_parent_is_kept_while_nothing_that_matters_changes(forked, monkeypatch, tmp_path):
    parent = forked("pulp").call(os.getppid)
    monkeypatch.setenv("OF_NO_CONCERN", "yes")
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    for name in "model.py", "pulp.log":
        (tmp_path / name).touch()
    assert forked("pulp").call(os.getppid) == parent


def test_a_parent_that_holds_networkx_outlasts_a_test(forked, monkeypatch):
    parent = forked("networkx").call(os.getppid)
    monkeypatch.setenv("PYTEST_CURRENT_TEST", "the next")
    assert forked("networkx").call(os.getppid) == parent


def test_a_library_that_is_upgraded_or_installed_is_imported_again(forked, monkeypatch, tmp_path):
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setenv("PYTHONDONTWRITEBYTECODE", "1")
    library, tries = tmp_path / "library.py", "try: from extra import *\nexcept ImportError: pass"
    library.write_text(f"version = 1\n{tries}")
    earlier = forked("library")
    assert run(earlier, "import library", "library.version") == 1
    library.write_text(f"version = 22\n{tries}")
    assert run(forked("library"), "import library", "library.version") == 22
    (tmp_path / "extra.py").write_text("version = 3")
    assert run(forked("library"), "import library", "library.version") == 3
    with pytest.raises(WorkerLost, match="status 5"):  # Its parent has stayed to say so.
        earlier.call(partial(os._exit, 5))


def test_a_library_that_cannot_be_imported_is_left_to_a_new_interpreter():
    with closing(Worker("a test", imports=warm.Imports(["absent"], parent="test"))) as worker:
        assert worker.call(os.getppid) == os.getpid()


def test_a_default_timeout_for_sockets_does_not_reach_a_parent(forked, monkeypatch):
    monkeypatch.setenv("PYTHON_NEEDS_A_NEW_PARENT", "yes")
    socket.setdefaulttimeout(0.001)
    try:
        first, second = forked(), forked()
    finally:
        socket.setdefaulttimeout(None)
    assert first.call(os.getppid) == second.call(os.getppid)
    with pytest.raises(WorkerLost, match="signal 6"):
        first.call(os.abort)


def test_a_parent_that_is_stopped_holds_nothing_up(forked):
    worker = forked()
    parent = psutil.Process(worker.call(os.getppid))
    parent.suspend()
    with pytest.raises(WorkerLost, match="status 3"):
        worker.call(partial(os._exit, 3))
    parent.suspend()
    other = forked()
    parent.suspend()
    other.close()
    wait_until_gone(other.process.pid)


def test_a_program_s_worker_holds_no_model_s_library(forked):
    """A program's peak memory starts at its worker's."""
    models_parent = forked("numpy").call(os.getppid)
    with closing(new_worker()) as worker:
        assert worker.call(os.getppid) not in (models_parent, os.getpid())
        assert "numpy" not in Path(f"/proc/{worker.process.pid}/maps").read_text()


def test_a_survey_still_knows_which_libraries_a_model_uses():
    versions = survey({"lp-like": EXAMPLE, "plain": lambda case: 6}, {"six": [SIX]}).versions
    assert ("pulp" in versions["lp-like"].lower(), "pulp" in versions["plain"].lower()) == (
        True,
        False,
    )


def test_a_child_collects_its_garbage(forked):
    assert run(forked(), "import gc", "gc.isenabled()")


def test_children_draw_their_own_random_numbers(forked):
    draw = "import random, numpy.random", "random.random(), numpy.random.random().__float__()"
    one, other = (run(forked("numpy.random"), *draw) for _ in range(2))
    assert len({*one, *other}) == 4


def start_strays():
    """A program and a fork, each in a session of its own."""
    sleep = [sys.executable, "-S", "-c", "import time; time.sleep(600)"]
    program = subprocess.Popen(sleep, start_new_session=True).pid
    if not (fork := os.fork()):
        os.setsid()
        time.sleep(600)
    wait_until(lambda: os.getsid(fork) == fork)
    return program, fork, tempfile.mkdtemp()


def test_a_time_out_ends_all_that_a_child_made_and_no_other_child(forked):
    worker, other = forked(), forked()
    *strays, folder = worker.call(start_strays)
    with pytest.raises(TimedOut):
        worker.call(partial(time.sleep, 600), timeout=0.01)
    wait_until_gone(worker.process.pid, *strays)
    assert (Path(folder).exists(), other.call(os.getpid)) == (False, other.process.pid)


@pytest.mark.parametrize(
    ("code", "said"), [("os._exit(3)", "status 3"), ("os.abort()", "signal 6")]
)
def test_a_child_s_end_is_reported(forked, code, said):
    with pytest.raises(WorkerLost, match=said):
        run(forked(), f"import os; {code}")


def test_a_parent_that_is_lost_is_replaced_and_its_children_go_on(forked):
    orphan = forked()
    parent = orphan.call(os.getppid)
    psutil.Process(parent).kill()
    wait_until_gone(parent)
    assert forked().call(os.getppid) != parent
    assert orphan.call(partial(pow, 2, 3)) == 8
    with pytest.raises(WorkerLost, match=r"its worker ended$"):
        orphan.call(partial(os._exit, 3))


OWNER = """
import sys, time
from solver import Case
from verify import compare

def hangs(case):
    print("ready", flush=True)
    time.sleep(600)

case = Case(6, [(1, 3, 1), (3, 6, 1)])
compare(case, [sys.argv[1]])
compare(case, [hangs])
"""


@pytest.mark.parametrize("sent", ["SIGINT", "SIGKILL"])
def test_nothing_outlives_its_owner(sent, tmp_path):
    command = [sys.executable, "-c", OWNER, EXAMPLE]
    environment = {**os.environ, "TMPDIR": str(tmp_path)}
    with subprocess.Popen(command, stderr=subprocess.PIPE, env=environment) as owner:
        assert owner.stderr.readline() == b"ready\n"
        family = set()

        def has_settled():
            """To the model, and a parent for each kind of worker. Others may still be ending."""
            family.update(one.pid for one in psutil.Process(owner.pid).children(recursive=True))
            return sum(not is_gone(pid) for pid in family) == 4

        try:
            wait_until(has_settled)
        finally:
            owner.send_signal(getattr(signal, sent))
    wait_until_gone(*family)
    wait_until_empty(tmp_path)


def test_where_a_fork_is_not_safe_an_interpreter_is_started(monkeypatch):
    monkeypatch.setattr(warm.sys, "platform", "darwin")
    worker = Worker("a test", imports=warm.Imports(()))
    assert worker.call(os.getppid) == os.getpid()
    worker.close()


def test_solve_starts_no_process():
    solving = f"import verify.cli; verify.cli.main(['solve', {str(SAMPLE)!r}])"
    assert "verify.processes.warm" not in modules_loaded_by(solving)
