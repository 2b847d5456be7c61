import os
import re
import shlex
import shutil
import subprocess
import sys
import time
from dataclasses import dataclass
from itertools import accumulate
from pathlib import Path

import psutil
import pytest
from hypothesis import strategies as st

from solver import Case, FaresByStops, FareTable
from verify.engine.engine import Callbacks, Engine
from verify.engine.trial import Trial
from verify.programs.program import subject_of
from verify.strategies import cases

ROOT = Path(__file__).resolve().parents[1]
PACKAGES = ("solver", "models", "verify")
EXAMPLES, DATA, PROGRAMS = ROOT / "examples", ROOT / "tests/data", ROOT / "tests/programs"
SAMPLE = EXAMPLES / "sample.in"
LINE = (EXAMPLES / "riders.csv", "--line", EXAMPLES / "line.txt", "--fares", EXAMPLES / "fares.csv")
TICKETSWAP = str(Path(sys.executable).with_name("ticketswap"))
G = 10**9
ONE_THREAD = {"OPENBLAS_NUM_THREADS": "1"}
"""Spares a process the start of numpy's threads."""


@dataclass
class Ran:
    """How a command ended, and what it wrote."""

    status: int
    out: str
    err: str


def missing(what):
    (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{what} is not on this machine")


def tool(*names):
    return next(filter(None, map(shutil.which, names)), None) or missing(names[0])


def planted(name):
    return f"{PROGRAMS / 'planted.py'}:{name}"


def awkward(name):
    return f"{PROGRAMS / 'awkward.py'}:{name}"


def is_gone(pid):
    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def wait_until_gone(*pids):
    """A process that was killed may still be on its way out."""
    wait_until(lambda: all(map(is_gone, pids)))


def wait_until_empty(folder):
    wait_until(lambda: not list(folder.iterdir()))


def python(*words):
    return shlex.join([sys.executable, "-S", *map(str, words)])


def after(code):
    """A right solution that runs this code first, with the input's numbers in `n`.

    runpy's own imports would double the time of each run.
    """
    path = repr(str(PROGRAMS / "habits.py"))
    read = "import io, os, sys, time; text = sys.stdin.read(); n = [*map(int, text.split())]"
    rewind = "sys.stdin = io.StringIO(text)"
    solve = f"exec(compile(open({path}).read(), {path}, 'exec'), {{}})"
    return python("-c", f"{read}\n{code}\n{rewind}\n{solve}")


def wait_until(condition):
    """Wait for something that must happen. The bound only turns a hang into a failure."""
    for _ in range(3000):
        if condition():
            return
        time.sleep(0.02)
    pytest.fail("it never happened")


def complaints(stderr):
    """What is on stderr besides progress, which a slow machine has time to print."""
    progress = re.compile(r"[\d, of]+(solves|maps|cases)|working$|reading .* rows")
    return [line for line in stderr.splitlines() if not progress.match(line)]


def modules_loaded_by(code):
    script = f"import sys\n{code}\nprint(*sys.modules, file=sys.stderr)"
    ran = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True)
    return set(ran.stderr.split())


tiny_cases = cases(max_stations=8, max_journeys=3, max_riders=2)


@st.composite
def with_fares(draw, maps, shape):
    """These maps under random fares of one shape."""
    case = draw(maps)
    size = case.stations
    amounts = st.lists(st.integers(0, 500), min_size=size, max_size=size)
    steps = draw(amounts)
    zones = list(accumulate(step % 2 for step in steps))
    match shape:
        case "concave":
            fares = FaresByStops(tuple(accumulate(sorted(steps, reverse=True), initial=0)))
        case "convex":
            fares = FaresByStops(tuple(accumulate(sorted(steps))))
        case "flat":
            fares = FaresByStops((steps[0], steps[1]), capped=True)
        case "capped":
            fares = FaresByStops(tuple(accumulate(steps[:3])), capped=True)
        case "zonal":
            fares = FareTable(tuple(tuple(200 + 75 * abs(b - a) for b in zones) for a in zones))
        case "random":
            fares = FareTable(tuple(tuple(draw(amounts)) for _ in range(size)))
    return Case(size, case.journeys, fares)


def claims_of(program, cases):
    """The verdicts on one run of a program."""
    subject = subject_of(program, has_fares=False)
    with Engine(Callbacks()) as engine:
        return [one.claims["program"] for one in engine.examine(Trial(subject, cases)).reports]
