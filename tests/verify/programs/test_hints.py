"""A program that fails is told its real cause, and set-up advice only on evidence."""

import json
import os
import re
import shlex
import shutil

import pytest

from solver import Case, read_cases
from tests.support import EXAMPLES, PROGRAMS, SAMPLE, claims_of, missing, python, tool
from verify import Program, compare, shrink
from verify.programs import setup

CASES = read_cases(SAMPLE)
SOLUTION = (EXAMPLES / "solution.py").read_text()


@pytest.mark.slow
def test_a_crash_on_every_input_is_no_setup_mistake(monkeypatch):
    tool("g++")
    monkeypatch.setenv("CXXFLAGS", "-fsanitize=return")  # Or what it then does is undefined.
    found = shrink(CASES, program=Program(str(PROGRAMS / "no_return.cpp")), shrink_seconds=0)
    warning, report = found.hints
    assert re.search(r"no_return.cpp:\d+:\d+: no return statement .*\[-Wreturn-type\]", warning)
    assert "reached the end of a value-returning function" in report


def test_nor_is_an_exception_of_its_own():
    found = shrink(CASES, program=Program(python("-c", "print('debug'); [][0]")), shrink_seconds=0)
    assert found.kind == "RE"
    assert "IndexError" in found.detail


@pytest.mark.parametrize(
    "code",
    [
        'for t in range(3):\n    print "Case #%d: %d" % (t, 0)',
        "for t in xrange(int(input())):\n    print(t)",
        "t = int(raw_input())",
        "import Queue",
        "MODULUS = 1000002013L",
        "cards = {}\nif cards.has_key(1): pass",
        "total = long(input())",
        "from itertools import izip",
        "[2, 1].sort(cmp=lambda a, b: a - b)",
    ],
)
@pytest.mark.parametrize(
    ("command", "advised"),
    [("{} --fast", "old.py --fast"), (python("{}", 7).replace("'", ""), "-S old.py 7")],
)
def test_python_2_is_named(code, command, advised, cli, tmp_path):
    (tmp_path / "old.py").write_text(code)
    ran = cli("verify", "--program", command.format("old.py"), "--maps", 1)
    assert ran.status == 2
    assert re.search(rf"looks like Python 2 \(line \d: .*--program 'python2 {advised}'", ran.err)


@pytest.mark.parametrize(
    ("code", "hinted"),
    [("map(int, [])[0]", True), ("print(long_name)", False), ("{}['next']", False)],
)
def test_a_crash_that_python_3_could_have_too_is_still_a_crash(code, hinted, tmp_path):
    (tmp_path / "a.py").write_text(code)
    found = shrink(CASES, program=Program(str(tmp_path / "a.py")), shrink_seconds=0)
    assert (found.kind, "Python 2" in found.detail) == ("RE", hinted)


@pytest.mark.slow
def test_a_trace_that_the_program_printed_itself():
    code = "import traceback\ntry: 1 / 0\nexcept: traceback.print_exc(); raise SystemExit('sorry')"
    assert "ZeroDivisionError" in claims_of(Program(python("-c", code)), CASES)[0].detail
    tool("javac")
    claim = claims_of(Program(str(PROGRAMS / "Caught.java"), time_limit=60), CASES)[0]
    assert re.search(
        r"ArrayIndexOutOfBoundsException.* at Caught.main\(Caught.java:8", claim.detail
    )


@pytest.mark.slow
def test_memory_that_went_on_the_stack():
    heap = Program(python("-c", "x = b'x' * 2**28; input(); input()"), memory_limit=100)
    assert "stack" not in claims_of(heap, CASES)[0].detail
    tool("g++")
    program = Program(str(PROGRAMS / "recurse.cpp"), memory_limit=128, time_limit=60)
    claim = claims_of(program, CASES)[0]
    assert (claim.verdict, "on the stack" in claim.detail) == ("MLE", True)


def test_python_3_is_not(tmp_path):
    text = f'{SOLUTION}\n# print x, or xrange(3)\nsay = "print this"\nprint (1)\nprint = print'
    (tmp_path / "new.py").write_text(text)
    assert setup.python_2(str(tmp_path / "new.py"), "new.py") == ""


@pytest.mark.parametrize(
    ("name", "start", "options"),
    [
        (
            "a.py",
            "import sys\n# sys.stdin = open('A-small.in')\n"
            "sys.stdin, sys.stdout = open('A large.in'), open('result.txt', 'w')\n",
            "--program-input 'A large.in' --program-output result.txt",
        ),
        ("a.py", "import sys\nsys.stdout = open('a' + '.out', 'w')\n", "--program-output a.out"),
        (
            "a.cpp",
            '#define TASK "A-large"\nstruct Files { Files() { freopen(TASK ".in", "r", stdin); '
            'freopen(TASK ".out", "w", stdout); } } files;\n',
            "--program-input A-large.in --program-output A-large.out",
        ),
        (
            "a.cpp",
            'struct Files { Files() { freopen("input.txt", "r", stdin); } } files;\n',
            "--program-input input.txt",
        ),
    ],
)
@pytest.mark.slow
def test_fixed_file_names_come_as_options_to_paste(name, start, options, cli, tmp_path):
    if name == "a.cpp":
        tool("g++")
    cpp = f"#include <cstdio>\n{start}{(PROGRAMS / 'big_local.cpp').read_text()}"
    (tmp_path / name).write_text(cpp if name == "a.cpp" else start + SOLUTION)
    ran = cli("shrink", SAMPLE, "--program", name, "--time-limit", 1)
    assert ran.status == 2
    assert ran.err.endswith(f"answers when given {options}\n")
    assert cli("compare", SAMPLE, "--program", name, *shlex.split(options)).status == 0


UNSTEADY = """import os, sys
runs = len(os.listdir({log!r}))
os.mkdir(os.path.join({log!r}, str(runs)))
if os.path.exists("input.txt"):
    sys.stdin = open("input.txt")
else:
    exec({ways!r}[runs % 2])
"""
SILENT, CRASH = "sys.exit()", "sys.exit(3)"
FLOOD = "while True: print('Case #1: 0\\n' * 10**5)"


@pytest.mark.parametrize("ways", [(SILENT, CRASH), (CRASH, SILENT), (FLOOD, SILENT)])
@pytest.mark.parametrize("command", ["shrink", "compare"])
def test_a_cure_that_works_is_offered_however_the_runs_fail(command, ways, cli, tmp_path):
    (tmp_path / "log").mkdir()
    start = UNSTEADY.format(log=str(tmp_path / "log"), ways=ways)
    (tmp_path / "a.py").write_text(start + SOLUTION)
    ran = cli(command, SAMPLE, "--program", "a.py")
    advice = "answers when given --program-input input.txt\n"
    if command == "compare":
        assert ran.status == 1
        assert re.search(f"\nhint: .*{advice}", ran.out)
    else:
        assert (ran.status, ran.err.endswith(advice)) == (2, True)


def test_a_name_that_worked_only_once_is_no_cure(tmp_path):
    (tmp_path / "log").mkdir()
    start = UNSTEADY.format(log=str(tmp_path / "log"), ways=(CRASH, CRASH))
    (tmp_path / "a.py").write_text(f"{start}assert runs == 2\n{SOLUTION}")
    assert compare(CASES, ["greedy"], program=Program(str(tmp_path / "a.py"))).hints == []


@pytest.mark.slow
def test_a_count_that_is_never_set(cli):
    tool("g++")
    words = "--program", PROGRAMS / "unset_count.cpp", "--time-limit", 1
    (hint,) = json.loads(cli("compare", SAMPLE, *words, "--json").out)["hints"]
    assert hint.endswith("answers when given --program-input input.txt")
    assert cli("compare", SAMPLE, *words, "--program-input", "input.txt").status == 0


@pytest.mark.slow
def test_endless_output_is_a_wrong_answer_and_no_debug_text():
    tool("g++")
    program = Program(str(PROGRAMS / "endless.cpp"), time_limit=60)
    comparison = compare(CASES, ["greedy"], program=program)
    claim = comparison.cases[0].claims["program"]
    assert (claim.verdict, claim.detail) == ("WA", "it wrote more than 64 MB")
    assert comparison.hints == []


@pytest.mark.slow
def test_a_thread_s_exception_is_in_the_verdict():
    tool("javac")
    crowd = Case(50, [(entry, 50, 1) for entry in range(1, 12)])
    (claim,) = claims_of(Program(str(PROGRAMS / "Threaded.java"), time_limit=60), [crowd])
    assert re.search(
        r"ArrayIndexOutOfBoundsException.* at Threaded.run\(Threaded.java", claim.detail
    )


def test_a_python_thread_s_too():
    code = "import threading; threading.Thread(target=lambda: 1 / 0).start()"
    found = shrink(CASES, program=Program(python("-c", code)), shrink_seconds=0)
    assert "a thread died: ZeroDivisionError" in found.detail


@pytest.mark.slow
def test_halving_after_the_modulus():
    tool("g++")
    cases = [
        *read_cases(EXAMPLES / "large_numbers.in"),
        Case(10**5, [(1, 20001, 7), (20001, 50000, 7)]),
    ]
    findings = compare(cases, ["greedy"], program=Program(str(PROGRAMS / "halves.cpp"))).findings()
    assert findings
    assert all(finding.endswith("likely halving after the modulus") for finding in findings)


@pytest.mark.slow
def test_a_library_is_linked_by_the_usual_variables(cli, tmp_path, monkeypatch):
    if not (shutil.which("g++") and os.path.exists("/usr/include/gmpxx.h")):
        missing("g++ with GMP")
    (tmp_path / "a.cpp").write_text(
        "#include <gmp.h>\nint main() { mpz_t n; mpz_init(n); mpz_set_si(n, LOSS); mpz_neg(n, n);\n"
        "mpz_abs(n, n); mpz_add(n, n, n); mpz_mul(n, n, n); mpz_sqrt(n, n); mpz_mul_ui(n, n, 3);\n"
        'mpz_tdiv_q_ui(n, n, 6); gmp_printf("Case #1: %Zd", n); mpz_clear(n); }'
    )
    monkeypatch.setenv("CXXFLAGS", "-DLOSS=6")
    words = "compare", SAMPLE, "--case", 1, "--program", "a.cpp"
    ran = cli(*words)
    assert ran.status == 2
    advice, *errors = ran.err.splitlines()
    assert re.search("set LDLIBS.* and CXXFLAGS", advice)
    assert "undefined reference" in errors[1]
    assert len(errors) <= 7
    monkeypatch.setenv("LDLIBS", "-lgmpxx -lgmp")
    assert cli(*words).status == 0
