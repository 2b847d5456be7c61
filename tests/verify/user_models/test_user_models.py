"""A user's model shares nothing with the judge, or with any other model."""

import functools
import json
import os
import subprocess
import sys
import threading
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import psutil
import pytest

from solver import InputError, NoAnswer, greedy, read_cases
from tests.support import PROGRAMS, SAMPLE, planted, wait_until_gone
from verify import compare, solve, verify
from verify.processes import warm

CASES = read_cases(SAMPLE)
RIGHT = "from solver import greedy\nplan = greedy.solve\n"
WRONG = "plan = lambda case: case.journeys\n"
WRONG += "#" * (len(RIGHT) - len(WRONG))


@pytest.fixture
def folder(tmp_path):
    """Writes files, and gives the name of the model in the first."""

    def write(**files):
        for name, text in files.items():
            path = tmp_path / f"{name.replace('__', '/')}.py"
            path.parent.mkdir(exist_ok=True)
            path.write_text(text)
            os.utime(path, (1e9, 1e9))  # As for two edits within one second.
        return f"{tmp_path / next(iter(files))}.py:plan"

    return write


def statuses(*models, **options):
    report = compare(CASES, models, **options).cases[0]
    return [report.status(model) for model in report.results]


def test_two_folders_do_not_share_a_module():
    right, wrong = (f"{PROGRAMS}/two_folders/{name}/model.py:plan" for name in ("right", "wrong"))
    assert statuses(right, wrong) == statuses(wrong, right)[::-1] == ["optimal", "beaten"]
    assert list(compare(CASES, [right, wrong]).scores()) == [
        "right/model.py:plan",
        "wrong/model.py:plan",
    ]


@pytest.mark.parametrize("name", ["models", "networkx", "models__flow"])
def test_a_model_gets_its_own_modules(name, folder):
    model = folder(mine=f"from {name.replace('__', '.')} import plan", **{name: WRONG})
    assert statuses(model, "flow") == ["beaten", "optimal"]


@pytest.mark.parametrize("name", ["solver", "verify", "random"])
def test_a_name_that_cannot_be_its_own_is_an_error(name, folder):
    with pytest.raises(InputError, match=rf"the name '{name}' is .* own; rename .*{name}.py"):
        compare(CASES, [folder(mine=f"from {name} import plan", **{name: WRONG})])
    unharmed = folder(mine="from models import flow\nplan = flow.solve")
    assert statuses(unharmed) == ["optimal"]


@pytest.mark.parametrize("name", ["solver", "models"])
def test_the_model_itself_may_have_any_name(name, folder):
    assert statuses(folder(**{name: f"from models import flow\n{RIGHT}"})) == ["optimal"]


@pytest.mark.parametrize("edited", ["mine", "helper"])
def test_each_run_judges_the_code_as_it_is_now(edited, folder, tmp_path):
    model = folder(mine="from helper import plan", helper=RIGHT)
    subprocess.run([sys.executable, "-m", "compileall", "-q", tmp_path], check=True)
    with ThreadPoolExecutor(2) as threads:
        for text, verdict in ((RIGHT, "agree"), (WRONG, "disagree"), (RIGHT, "agree")):
            folder(**{edited: text})
            assert compare(CASES, [model]).verdict == verdict
            summary = verify(20, seed=1, models=[model], executor=threads, shrink_seconds=0)
            assert summary.verdict == verdict


def test_a_model_cannot_change_the_fares():
    ran = subprocess.run([sys.executable, PROGRAMS / "edits_fares.py"], capture_output=True)
    assert ran.stdout.startswith(b"inconclusive: the proved loss is 0,")


def test_nor_the_checker(folder):
    patch = "import solver.problem as p, verify.checker as c\np.Case.revenue = lambda *_: 0\n"
    assert statuses(folder(mine=f"{patch}c.plan_revenue = lambda *_: 0\n{WRONG}")) == ["beaten"]


def test_only_plain_data_comes_back(folder, tmp_path):
    code = f"""
import os
from solver import Solution
class Name(str):
    def __format__(self, _): return self
    def __reduce__(self): return os.mkdir, ({str(tmp_path / "ran")!r},)
def plan(case): return Solution(case.journeys, effort={{Name("a"): 1}})"""
    assert statuses(folder(mine=code)) != ["optimal"]
    assert not (tmp_path / "ran").exists()


def test_solver_state_is_not_shared():
    mine = f"{PROGRAMS / 'one_thread.py'}:plan"
    assert statuses("lp", mine) == statuses(mine, "lp", timeout=60) == ["optimal"] * 2


def test_threads_leave_stdout_and_no_process_behind():
    stdout, before = sys.stdout, set(psutil.Process().children())
    with ThreadPoolExecutor(4) as threads:
        assert verify(200, models=[planted("right")], executor=threads).verdict == "agree"
    assert sys.stdout is stdout
    parents = {process.pid for process in warm._started}  # Those stay, for the next run.
    wait_until_gone(*{one.pid for one in set(psutil.Process().children()) - before} - parents)


@pytest.mark.filterwarnings("ignore:.*fork")
def test_a_forked_pool_starts_processes_of_its_own():
    with ProcessPoolExecutor(2) as pool:
        summary = verify(200, models=[planted("right")], executor=pool)
    assert (summary.verdict, summary.notes) == ("agree", [])


@pytest.mark.parametrize(
    ("body", "said"),
    [
        ("    return {}[1]", r"KeyError: 1 \(mine.py:2\)"),
        ("    yield 1, 3, 1\n    yield len(5)", r"TypeError: .* has no len\(\) \(mine.py:3\)"),
        ("    import json\n    json.loads('')", r"JSONDecodeError: .* \(mine.py:3\)"),
        ("    raise SystemExit(0)", r"SystemExit: 0 \(mine.py:2\)"),
        ("    return True", "not a plan or a loss"),
        ("    return 10**9999", "more than 4000 bits"),
    ],
)
def test_no_answer_says_what_and_where(body, said, folder):
    with pytest.raises(NoAnswer, match=said):
        solve(CASES[0], folder(mine=f"def plan(case):\n{body}"))


@pytest.mark.parametrize(
    ("code", "said"),
    [("\n1 / 0", r"ZeroDivisionError: .*mine.py:2"), ("import os; os._exit(7)", "status 7")],
)
def test_a_model_that_cannot_load_is_bad_input(code, said, folder):
    with pytest.raises(InputError, match=f"cannot load it: .*{said}"):
        compare(CASES, [folder(mine=code)])


def test_a_model_may_give_only_the_loss():
    assert verify(100, models=[f"{PROGRAMS / 'loss_only.py'}:loss"]).verdict == "agree"
    assert statuses(lambda _: 6.0, lambda _: 5, lambda _: 7) == ["optimal", "beaten", "refuted"]


class Callable:
    def __call__(self, case, offset=0):
        return case.honest - case.revenue(greedy.sweep(case)) + offset


def test_any_callable_is_a_model():
    seen = []

    def flow(case):
        seen.append(case)
        return case.journeys

    models = ["flow", flow, Callable(), functools.partial(Callable(), offset=1), greedy.solve]
    report = compare(CASES, models).cases[0]
    assert {model: report.status(model) for model in report.results} == {
        "flow": "optimal",
        "flow-2": "beaten",
        "Callable": "optimal",
        "partial": "refuted",
        "solve": "optimal",
    }
    assert seen == []
    lock = threading.Lock()
    with pytest.raises(InputError, match="cannot send it to a process of its own"):
        compare(CASES, [lambda _: lock])


def test_labels_are_short_and_keys_stay(cli, tmp_path):
    (tmp_path / "a=b.py").write_text(RIGHT)
    models = "--models", f"{planted('right')},a=b.py:plan,mine={planted('right')},exact=lp"
    results = json.loads(cli("compare", SAMPLE, *models, "--json").out)["cases"][0]["results"]
    assert {key: result["label"] for key, result in results.items()} == {
        planted("right"): "planted.py:right",
        "a=b.py:plan": "a=b.py:plan",
        "mine": "mine",
        "exact": "exact",
    }
    assert str(PROGRAMS) not in cli("compare", SAMPLE, *models).out
    assert cli("compare", SAMPLE, "--models", "mine", "--model", "mine=a=b.py:plan").status == 0
