"""Whatever the caller changes, a model sees from a fork just what a new interpreter would see."""

import json
import os
import pty
import subprocess
import sys

import pytest

from solver import Case
from tests.support import PROGRAMS, ROOT, SAMPLE, TICKETSWAP
from verify import compare, survey

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="only Linux forks its workers")

SIX = Case(6, [(1, 3, 1), (3, 6, 1)])

CALLER = """
import json, os, pathlib, resource, signal, socket, sys
from unittest import mock
from solver import Case
from verify import compare
from verify.processes import warm

model, *changes = sys.argv[1:]
os.environ["REPORT"] = os.path.abspath("report.json")
site = pathlib.Path("site").absolute()
site.mkdir()
sys.path.append(str(site))
warm._get_ready = lambda imports: None  # No exact check follows, so it needs no parent.

def seen():
    comparison = compare(Case(6, [(1, 3, 1), (3, 6, 1)]), [model], jobs=1)
    assert comparison.verdict == "agree", comparison
    return json.loads(pathlib.Path(os.environ["REPORT"]).read_text())

def install(text):
    (site / "gurobipy.py").write_text(f"import os\\nSAID = {text}")

before, both = seen(), {}
for change in changes:
    exec(change)
    with mock.patch.object(warm, "Forked", wraps=warm.Forked) as made:
        forked = seen()
    assert made.called
    with mock.patch.object(warm, "start", return_value=None):
        both[change] = forked, seen(), before
    before = forked
print(json.dumps(both))
"""

CHANGES = [
    "os.environ['CHANGED'] = 'yes'; os.mkdir('other'); os.chdir('other')",
    "os.umask(0o027)",
    "resource.setrlimit(resource.RLIMIT_NOFILE, (200, 200))",
    "os.nice(1); socket.setdefaulttimeout(1)",
    "signal.signal(signal.SIGHUP, signal.SIG_IGN); signal.pthread_sigmask(0, [signal.SIGUSR1])",
    "os.environ.update(TZ='XYZ-3', PYTHONUNBUFFERED='1', PYTHONIOENCODING='latin-1')",
    "install('1')",
    "install('os.environ.get(\"LICENCE\")')",
    "os.environ['LICENCE'] = 'new'",
    "os.dup2(os.open('errors', os.O_CREAT | os.O_WRONLY), 2)",
]


@pytest.mark.slow
@pytest.mark.parametrize("changes", [CHANGES[:5], CHANGES[5:]], ids=["inherited", "imported"])
def test_a_fork_sees_what_a_new_interpreter_sees(changes, tmp_path):
    model = f"{PROGRAMS / 'surroundings.py'}:report"
    command = [sys.executable, "-B", "-c", CALLER, model, *changes]
    ran = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert ran.returncode == 0, ran.stderr
    for change, (forked, new, before) in json.loads(ran.stdout).items():
        assert forked == new, change
        assert forked != before, change


@pytest.mark.parametrize("stderr", ["pipe", "terminal"])
def test_a_model_may_set_up_its_streams(stderr):
    models = [f"{PROGRAMS / 'scripts.py'}:{n}" for n in ("sets_its_encoding", "wraps_its_output")]
    command = [TICKETSWAP, "compare", SAMPLE, "--case", "1", "--models", ",".join(models)]
    ours, theirs = pty.openpty() if stderr == "terminal" else os.pipe()
    ran = subprocess.run(command, stdout=subprocess.PIPE, stderr=theirs, text=True)
    os.close(ours)
    os.close(theirs)
    assert ran.returncode == 0, ran.stdout


def test_a_library_may_be_loaded_lazily():
    assert compare(SIX, [f"{PROGRAMS / 'lazy_import.py'}:plan"]).verdict == "agree"


@pytest.mark.parametrize(
    ("own_file", "code"),
    [
        ("highspy.py", "import highspy  # As pulp does.\ndef plan(case): return highspy.MINE"),
        ("numpy.py", "def plan(case):\n import numpy  # As pulp does.\n return numpy.MINE"),
        ("vendor/pulp.py", "use_vendor()\nimport pulp\ndef plan(case): return pulp.MINE"),
        ("vendor/pulp.py", "def plan(case):\n use_vendor()\n import pulp\n return pulp.MINE"),
        (
            "unused.py",
            "sys.modules['highspy'] = None\nimport pulp\n"
            "def plan(case): return 0 if pulp.HiGHS().available() else 6",
        ),
    ],
)
def test_a_model_gets_the_library_that_it_arranged_for(own_file, code, tmp_path):
    (tmp_path / "vendor").mkdir()
    (tmp_path / own_file).write_text("MINE = 6")
    start = f"import sys\ndef use_vendor(): sys.path.insert(0, {str(tmp_path / 'vendor')!r})\n"
    (tmp_path / "model.py").write_text(start + code)
    comparison = compare(SIX, [f"{tmp_path}/model.py:plan"])
    assert comparison.verdict == "agree", comparison


def test_a_new_start_forgives_no_wrong_answer(tmp_path):
    (tmp_path / "numpy.py").write_text("")
    (tmp_path / "model.py").write_text("# No pulp.\ndef plan(case): return 5")
    assert compare(SIX, [f"{tmp_path}/model.py:plan"]).verdict == "disagree"


def test_a_model_that_speaks_of_no_library_finds_none_imported():
    compare(SIX, [f"{ROOT}/examples/pulp_model.py:plan", "flow"], timeout=60)

    def looks(case):
        return 6 * all(name not in sys.modules for name in ("numpy", "networkx", "models", "z3"))

    assert compare(SIX, [looks]).verdict == "agree"


def test_a_survey_names_no_library_that_a_model_only_speaks_of():
    model = f"{PROGRAMS / 'scripts.py'}:sets_its_encoding"
    said = survey({"mine": model}, {"six": [SIX]}).versions["mine"].lower()
    assert ("networkx" in said, "pulp" in said) == (True, False)


def test_the_default_solver_s_files_go_with_a_model_that_is_stopped(tmp_path):
    def leaves_a_file(case):
        import pulp

        (name,) = pulp.LpSolverDefault.create_tmp_files("mine", "mps")
        with open(name, "w"):
            (tmp_path / "name").write_text(name)
            os._exit(1)

    compare(SIX, [leaves_a_file])
    assert not os.path.exists((tmp_path / "name").read_text())
