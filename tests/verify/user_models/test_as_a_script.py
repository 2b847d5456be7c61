"""A model runs as it would in a script of its own."""

import multiprocessing
import subprocess
import sys

import pytest

from solver import greedy, read_cases
from tests.support import PROGRAMS, SAMPLE, awkward
from verify import compare, survey

CASES = read_cases(SAMPLE)


@pytest.mark.parametrize(
    "model",
    [*map(awkward, ("own_streams", "spawns", "child_exits")), f"{PROGRAMS}/pyomo_model.py:plan"],
    ids=lambda model: model.rpartition("/")[2],
)
def test_right_code_is_right_whatever_its_habits(model):
    assert compare(CASES, [model], timeout=120).verdict == "agree"


def rows(case):
    return greedy.solve(case).plan


@pytest.mark.parametrize("method", ["spawn", "forkserver"])
def test_a_callable_can_start_children(method):
    def plan(case):
        with multiprocessing.get_context(method).Pool(1) as pool:
            return pool.apply(rows, (case,))

    assert compare(CASES[:1], [plan], timeout=120).verdict == "agree"


def test_a_script_s_cached_helper_and_the_place_of_its_error(tmp_path):
    (tmp_path / "mine.py").write_text("""\
import functools
from solver import Case, greedy
from verify import compare
@functools.cache
def helper(case):
    return greedy.solve(case).plan
def broken(case):
    return {}[1]
report = compare([Case(6, [(1, 3, 1)])], [lambda case: helper(case), broken]).cases[0]
print(report.findings())""")
    ran = subprocess.run([sys.executable, tmp_path / "mine.py"], capture_output=True, text=True)
    assert ran.stdout == "['broken gave no answer: KeyError: 1 (mine.py:8)']\n", ran.stderr


def test_a_death_is_no_answer_even_if_a_child_lives_on():
    (finding,) = compare(CASES[:1], [awkward("dies_before_its_child")]).cases[0].findings()
    assert finding.endswith("gave no answer: its worker exited with status 3")


def test_models_that_wait_for_each_other_are_loaded_once(tmp_path, monkeypatch):
    monkeypatch.setattr("verify.processes.pool.IDLE_SECONDS", 0.01)
    (tmp_path / "slow.py").write_text(
        "import time\nfrom solver import greedy\n"
        f"print(file=open({str(tmp_path / 'loads')!r}, 'a'), flush=True)\n"
        "def plan(case):\n    time.sleep(0.02)\n    return greedy.solve(case)"
    )
    models = dict.fromkeys("abc", f"{tmp_path}/slow.py:plan")
    assert survey(models, maps=8, jobs=1).verdict == "agree"
    assert (tmp_path / "loads").read_text() == "\n" * 3
