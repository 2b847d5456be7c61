"""A program's limits are fair and final, on a busy machine too."""

import re
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import psutil
import pytest

from solver import read_cases
from tests.machine import busy
from tests.support import PROGRAMS, SAMPLE, after, claims_of, python, tool
from verify import Program, verify
from verify.processes.tree import ProcessTree
from verify.programs import limits

CASES = read_cases(SAMPLE)

pytestmark = pytest.mark.slow


def test_on_a_busy_machine():
    """They run four at a time beside a spinner, so each has about a fifth of a core."""

    def timed(code, seconds=0.3):
        return Program(after(code), time_limit=seconds)

    def source(name, **limits):
        return Program(str(PROGRAMS / name), **limits)

    both_past = r"TLE .*[\d.]+ s of CPU and [\d.]+ s on the clock, both past the --time-limit"
    expected = [
        (timed("while True: pass"), f"{both_past} of 0.3 s"),
        (timed("if os.fork(): os.wait()\nwhile True: pass"), "TLE .*both past"),
        (timed("while time.process_time() < 0.4: pass", seconds=0.6), "AC"),
        (source("endless_forks.py", time_limit=0.5), "TLE"),
        (timed("time.sleep(600)"), "TLE .*it mostly slept or waited, for 3 times the --time-limit"),
        (timed("time.sleep(1.5)", seconds=1), "AC"),
        (source("shares_memory.py", memory_limit=200, time_limit=60), "AC"),
        (source("shares_memory.py", memory_limit=70, time_limit=60), "MLE"),
    ]
    with busy(), ThreadPoolExecutor(4) as threads:
        claims = list(threads.map(lambda pair: claims_of(pair[0], CASES)[0], expected))
    for claim, (program, said) in zip(claims, expected, strict=True):
        assert re.match(said, f"{claim.verdict} {claim.detail}"), program


def test_a_large_local_array_fits_the_stack():
    tool("g++")
    assert claims_of(Program(str(PROGRAMS / "big_local.cpp")), CASES)[0].verdict == "AC"


def test_the_ceiling_needs_no_sample(monkeypatch):
    """As on macOS, where a process that sleeps is said to be running."""
    monkeypatch.setattr(psutil.Process, "status", lambda _: psutil.STATUS_RUNNING)
    monkeypatch.setattr(limits, "_LOWEST_CEILING", 0)
    monkeypatch.setattr(limits, "_cpu_so_far", lambda *_: 0.0)
    with closing(ProcessTree()) as tree:
        failed = limits.watch(tree, tree.start(["sleep", "600"]), [], 0.02, 1024)
    assert "which is far past the --time-limit" in failed.words


@pytest.mark.parametrize(
    ("name", "source", "verdict"),
    [
        (
            "a.c",
            "int f(volatile int n) { return f(n + 1) + n; } int main() { return f(0); }",
            "MLE",
        ),
        (
            "A.java",
            "class A { static int f(int n) { return n == 0 ? 0 : 1 + f(n - 1); }\n"
            "public static void main(String[] a) {\n"
            'System.out.print("Case #1: " + f(300000) / 50000); } }',
            "AC",
        ),
    ],
)
def test_the_stack_grows_to_the_memory_limit(name, source, verdict, tmp_path):
    tool("gcc" if name == "a.c" else "javac")
    (tmp_path / name).write_text(source)
    program = Program(str(tmp_path / name), memory_limit=256, time_limit=60)
    assert claims_of(program, CASES[:1])[0].verdict == verdict


@pytest.mark.parametrize(("argument", "kinds"), [("", ["MLE", "WA"]), ("right", ["MLE"])])
def test_the_search_goes_on_below_any_limit(argument, kinds):
    program = Program(python(PROGRAMS / "per_rider.py", argument), memory_limit=100, time_limit=60)
    summary = verify(20, seed=1, families=["huge", "tiny"], program=program, shrink_seconds=0)
    assert [found.kind for found in summary.counterexamples] == kinds
    assert ("--limits small" in str(summary.counterexamples[0].hints)) == (argument == "right")
