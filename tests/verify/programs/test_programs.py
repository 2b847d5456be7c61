import io
import json
import shlex
import shutil
import signal
import subprocess

import pytest

from solver import Case, InputError, format_cases, read_cases
from solver.contest import MODULUS
from tests.programs.contestant import main as python_contestant
from tests.support import (
    PROGRAMS,
    SAMPLE,
    TICKETSWAP,
    G,
    claims_of,
    complaints,
    planted,
    python,
    tool,
    wait_until,
    wait_until_gone,
)
from verify import Program, compare, shrink, solve, verify
from verify.maps.families import WIDE_ROUND
from verify.maps.shrinker import Shrinker, complexity

CASES = read_cases(SAMPLE)
ONE_ROUND = 20 * len(WIDE_ROUND)
RIGHT = r"Case #1: 6\nCase #2: 0\nCase #3: 10\n"


@pytest.fixture(scope="module")
def contestant(tmp_path_factory):
    """The program with a given fault. Names that end in ++ are the C++ ones."""
    binary = tmp_path_factory.mktemp("cpp") / "a.out"

    def program(fault):
        if not fault.endswith("++"):
            return Program(python(PROGRAMS / "contestant.py", fault), time_limit=60)
        if not binary.exists():
            source = PROGRAMS / "contestant.cpp"
            subprocess.run(
                [tool("g++"), "-std=c++17", "-O1", "-w", source, "-o", binary], check=True
            )
        return Program(f"{binary} {fault[:-2]}", time_limit=60)

    return program


@pytest.mark.slow
@pytest.mark.parametrize(
    ("fault", "cases", "journeys", "stations"),
    [
        ("product64++", 1, 10, 44721),
        ("product64-unsigned++", 1, 19, 44721),
        ("count32++", 1, 3, 2),
        ("fare32++", 1, 2, 10**5),
        ("halve-late++", 1, 2, 10**5),
        ("negative++", 1, 2, 3),
        ("no-modulus", 1, 2, 4),
        ("float-division", 1, 2, 2 * 10**8),
        ("small-infinity", 1, 1, 2),
        ("leave-first", 1, 2, 3),
        ("repeated-pairs", 1, 3, 3),
        ("stale-state", 2, 2, 5),
        ("modulus-off-by-one", 1, 4, 8),
    ],
)
def test_faults_are_caught_and_shrunk(fault, cases, journeys, stations, contestant):
    """The harness catches each. It shrinks two, and the shrinker alone does the rest, sooner."""
    program, seconds = contestant(fault), 600 * (fault in ("negative++", "stale-state"))

    def fails(maps):
        text, sink = format_cases(maps), io.StringIO()
        if fault.endswith("++"):
            sink.write(subprocess.check_output(shlex.split(program.command), input=text, text=True))
        else:
            python_contestant(fault, io.StringIO(text), sink)
        return sink.getvalue().split()[2::3] != [str(solve(one) % MODULUS) for one in maps]

    summary = verify(ONE_ROUND, seed=1, program=program, shrink_seconds=seconds, jobs=1)
    found = summary.counterexample
    assert (found.kind, found.flaky, fails(found.cases)) == ("WA", False, True)
    shrunk = found.cases if seconds else Shrinker(found.suspects, fails).run()
    assert complexity(shrunk)[:2] == (cases, journeys)
    assert complexity(shrunk)[2] <= stations


@pytest.mark.slow
@pytest.mark.parametrize(("fault", "kind"), [("short-array++", "RE"), ("last-journey-lost", "WA")])
def test_faults_that_need_a_full_map(fault, kind, contestant):
    found = verify(ONE_ROUND, seed=1, program=contestant(fault), shrink_seconds=0.3).counterexample
    assert found.kind == kind
    assert len(found.answers) == len(found.cases)


@pytest.mark.parametrize("language", ["none", "none++"])
def test_right_programs_pass_every_family(language, contestant):
    summary = verify(ONE_ROUND, seed=1, program=contestant(language))
    assert (summary.verdict, list(summary.families)) == ("agree", list(WIDE_ROUND))


@pytest.mark.parametrize(
    ("code", "verdicts"),
    [
        (f"print('{RIGHT}'.replace(' ', '\\t ').replace('\\n', '\\r\\n'))", "AC AC AC"),
        (f"print('{RIGHT}'.replace(': 0', ': 00'))", "AC WA AC"),
        (f"print('{RIGHT} more')", "AC AC WA"),
        ("print('Case #1: 6')", "AC WA WA"),
        ("import os; os.write(1, b'\\xff\\xfe\\x00')", "WA WA WA"),
        ("while True: print('y' * 10**6)", "WA WA WA"),
        (f"print('{RIGHT}'); raise SystemExit(3)", "RE RE RE"),
        ("import os; os.abort()", "RE RE RE"),
        ("import time; held = b'x' * 2**28; time.sleep(60)", "MLE MLE MLE"),
        ("bytearray(2**60)", "MLE MLE MLE"),
    ],
)
def test_verdicts(code, verdicts):
    claims = claims_of(Program(python("-c", code), time_limit=30, memory_limit=100), CASES)
    assert " ".join(claim.verdict for claim in claims) == verdicts


def daemon(pid_file, then):
    """Code that leaves behind a grandchild in a session of its own."""
    return f"""
import os, signal, time
if not os.fork():
    os.setsid()
    if not os.fork():
        signal.signal(signal.SIGTERM, signal.SIG_IGN)
        with open({f"{pid_file}.new"!r}, "w") as file: file.write(str(os.getpid()))
        os.rename({f"{pid_file}.new"!r}, {str(pid_file)!r})
        time.sleep(120)
    os._exit(0)
while not os.path.exists({str(pid_file)!r}): time.sleep(0.01)
{then}"""


@pytest.mark.parametrize(
    ("then", "verdict"), [(f"print('{RIGHT}')", "AC"), ("time.sleep(60)", "TLE")]
)
def test_no_child_outlives_its_run(then, verdict, tmp_path):
    limit = 0.5 if verdict == "TLE" else 60
    program = Program(python("-c", daemon(tmp_path / "pid", then)), time_limit=limit)
    assert claims_of(program, CASES)[0].verdict == verdict
    wait_until_gone(int((tmp_path / "pid").read_text()))


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_no_child_outlives_the_harness(stop, tmp_path):
    program = python("-c", daemon(tmp_path / "pid", "time.sleep(120)"))
    command = [TICKETSWAP, "compare", SAMPLE, "--program", program, "--time-limit", "120"]
    command += ["--models", "greedy"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as harness:
        wait_until((tmp_path / "pid").exists)
        harness.send_signal(stop)
        assert complaints(harness.communicate(timeout=60)[1]) == []
    wait_until_gone(int((tmp_path / "pid").read_text()))


@pytest.mark.parametrize("wrapper", ["{}", 'sh -c "{}"'])
def test_fixed_file_names_and_relative_paths(wrapper, cli, tmp_path):
    shutil.copy(PROGRAMS / "contestant.py", tmp_path / "mine.py")
    (tmp_path / "A.in").write_text("the user's own file")
    command = wrapper.format(python("./mine.py", "none", "A.in", "A.out"))
    options = "--program", command, "--program-input", "A.in", "--program-output"
    assert cli("compare", SAMPLE, *options, "A.out").status == 0
    assert "it wrote no file named B.out" in cli("compare", SAMPLE, *options, "B.out").out
    assert sorted(path.name for path in tmp_path.iterdir()) == ["A.in", "mine.py"]
    assert (tmp_path / "A.in").read_text() == "the user's own file"


@pytest.mark.parametrize("command", ["./absent", "./plain", "./garbage", "", "'open", "cat < x"])
def test_a_command_that_cannot_start_is_a_usage_error(command, cli, tmp_path):
    (tmp_path / "plain").write_text("")
    (tmp_path / "garbage").write_bytes(b"\0\1\2")
    (tmp_path / "garbage").chmod(0o755)
    ran = cli("verify", "--program", command, "--maps", 20)
    assert (ran.status, ran.out, ran.err.count("\n")) == (2, "", 1)


def test_file_names_stay_in_the_scratch_folder():
    with pytest.raises(InputError, match="inside the scratch folder"):
        Program("cat", output_name="../out")


def test_long_files_are_run_twenty_cases_at_a_time(contestant):
    program = Program(
        f"sh -c 'test $(head -n1 x) -le 20 && {contestant('none').command}'", input_name="x"
    )
    assert compare(CASES * 15, ["flow"], program=program).verdict == "agree"


def test_a_program_is_judged_by_a_proof_whatever_the_models(contestant):
    comparison = compare(CASES, [planted("raises")], program=contestant("none"))
    assert [report.claims["program"].verdict for report in comparison.cases] == ["AC"] * 3


def test_a_flaky_program_is_called_so(cli, tmp_path):
    code = f"import os; os.mkdir({str(tmp_path / 'once')!r})"
    ran = cli("verify", "--program", python("-c", code), "--maps", 20, "--json")
    found = json.loads(ran.out)["counterexample"]
    assert ran.status == 1
    assert found["flaky"]
    assert not found["shrunk"]


def test_shrink_from_a_file_never_overwrites(cli, contestant, tmp_path):
    simplest = [Case(2, [(1, 2, 2**24)])]
    for cases in ([*CASES, Case(G, [(5, 900, G), (7, 8, 3)])], [Case(3, [(1, 2, 2**24)])]):
        (tmp_path / "a.in").write_text(format_cases(cases))
        assert cli("shrink", "a.in", "--program", contestant("small-infinity").command).status == 1
    saved = sorted((tmp_path / "counterexamples").glob("*shrunk*.in"))
    assert [read_cases(path) for path in saved] == [simplest] * 2
    assert shrink(CASES, program=contestant("none")) is None


def test_shrinking_keeps_the_verdict():
    code = "import sys; sys.exit(int(sys.stdin.read().split()[1]) >= 5)"
    found = shrink(CASES, program=Program(python("-c", code)), shrink_seconds=600)
    assert (found.kind, found.cases) == ("RE", [Case(5, [(1, 2, 1)])])


def test_the_shrinker_finds_the_exact_minimum():
    def fails(cases):
        return any(riders > 777 and exit - entry > 40 for entry, exit, riders in cases[-1].journeys)

    start = [*CASES, Case(G, [(3, 9, 5), (1000, 10**8, G), (4, 10**7, 9)])]
    assert Shrinker(start, fails).run() == [Case(42, [(1, 42, 778)])]


def test_a_threshold_of_journeys_is_found_in_few_runs():
    runs = []

    def fails(cases):
        runs.append(cases)
        if len(runs) > 25:
            raise TimeoutError
        return len(cases[0].entries) >= 513

    shrinker = Shrinker([Case(G, [(k, G, k) for k in range(1, 1001)])], fails)
    with pytest.raises(TimeoutError):
        shrinker.run()
    assert len(shrinker.best[0].journeys) == 513
