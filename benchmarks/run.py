"""Measure each target beside its baseline, as whole processes with start-up included."""

import argparse
import compileall
import json
import os
import platform
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path
from random import Random
from statistics import median

ROOT = Path(__file__).resolve().parents[1]
LARGE = ROOT.parent / "shared" / "data" / "codejam" / "large.in"
TICKETSWAP = str(Path(sys.executable).with_name("ticketswap"))
PLAIN_GREEDY = [sys.executable, "benchmarks/plain_greedy.py"]

Command = Sequence[object]


@dataclass(frozen=True)
class Run:
    seconds: float
    megabytes: float
    """The peak of the largest single process, workers included."""
    output: str


def measure(command: Command, stdin: Path | None = None) -> Run:
    with open(stdin or os.devnull, "rb") as reads, tempfile.TemporaryFile("w+") as writes:
        start = time.perf_counter()
        process = subprocess.Popen(list(map(str, command)), stdin=reads, stdout=writes, cwd=ROOT)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode:
            sys.exit(f"{command} exited with status {process.returncode}")
        writes.seek(0)
        unit = 2**20 if sys.platform == "darwin" else 2**10
        return Run(seconds, usage.ru_maxrss / unit, writes.read())


def race(stdin: Path, rounds: int) -> tuple[float, float]:
    """Median seconds of `solve` and of the plain script, run in turn on the same input."""
    runs = [
        (measure([TICKETSWAP, "solve"], stdin), measure(PLAIN_GREEDY, stdin)) for _ in range(rounds)
    ]
    if any(ours.output != plain.output for ours, plain in runs):
        sys.exit(f"solve and the plain script differ on {stdin}")
    return median(ours.seconds for ours, _ in runs), median(plain.seconds for _, plain in runs)


def uniform_case(folder: Path, journeys: int) -> Path:
    rng, top = Random(1), 10**9
    path = folder / f"{journeys}.in"
    with path.open("w") as file:
        print(1, top, journeys, file=file)
        for _ in range(journeys):
            print(*sorted(rng.sample(range(1, top + 1), 2)), rng.randint(1, top), file=file)
    return path


def row(work: str, ours: float, baseline: float, unit: str, target: str, met: bool) -> str:
    figures = f"{ours:.4g} {unit} | {baseline:.4g} {unit} | {ours / baseline:.2f}"
    return f"| {work} | {figures} | {target}: {'met' if met else 'MISSED'} |"


def compare_large(_: Path) -> Iterator[str]:
    answers = LARGE.with_suffix(".ans")
    dense = measure([sys.executable, "-m", "benchmarks.dense_flow", LARGE])
    ours = measure([TICKETSWAP, "compare", LARGE, "--expect", answers, "--jobs", 2, "--json"])
    proved = all(case["proved"] for case in json.loads(ours.output)["cases"])
    if not proved or dense.output != answers.read_text():
        sys.exit("the Large set was not answered and proved")
    fast, lean = ours.seconds <= 0.4 * dense.seconds, ours.megabytes <= 300
    yield row("compare, Large", ours.seconds, dense.seconds, "s", "at most 0.4", fast)
    yield row("its largest process", ours.megabytes, dense.megabytes, "MB", "at most 300 MB", lean)


def solve(folder: Path) -> Iterator[str]:
    million, plain = race(uniform_case(folder, 10**6), rounds=3)
    tenth, _ = race(uniform_case(folder, 10**5), rounds=9)
    yield row("solve, 10^6 journeys", million, plain, "s", "at most 1", million <= plain)
    yield row("the same, to its 10^5", million, tenth, "s", "at most 13", million <= 13 * tenth)
    ours, plain = race(LARGE, rounds=31)
    yield row("solve, Large", ours, plain, "s", "at most 2", ours <= 2 * plain)


def throughput(_: Path) -> Iterator[str]:
    plain = 2000 / measure([sys.executable, "-m", "benchmarks.plain_loop", 2000]).seconds
    run = measure([TICKETSWAP, "verify", "--seed", 1, "--jobs", 2, "--json"])
    ours = json.loads(run.output)["maps"] / run.seconds
    yield row("verify", ours, plain, "maps/s", "at least 10", ours >= 10 * plain)
    long = measure([TICKETSWAP, "verify", "--seed", 1, "--jobs", 2, "--maps", 60_000])
    flat = long.megabytes <= 1.1 * run.megabytes
    yield row("60,000 maps, to the default", long.megabytes, run.megabytes, "MB", "flat", flat)


def sizes(folder: Path) -> Iterator[str]:
    yield "\n| journeys | flow | lp |\n| --- | --- | --- |"
    for journeys in (100, 1000, 3000):
        path = uniform_case(folder, journeys)
        runs = (measure([TICKETSWAP, "solve", path, "--model", name]) for name in ("flow", "lp"))
        cells = " | ".join(f"{run.seconds:.1f} s, {run.megabytes:.0f} MB" for run in runs)
        yield f"| {journeys:,} | {cells} |"


PARTS: dict[str, Callable[[Path], Iterator[str]]] = {
    "compare": compare_large,
    "solve": solve,
    "verify": throughput,
    "sizes": sizes,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=list(PARTS), action="append", help="just these parts")
    parts = parser.parse_args().only or list(PARTS)
    if not LARGE.exists() and {"compare", "solve"} & set(parts):
        sys.exit(f"{LARGE} is missing; without it, use --only verify --only sizes")
    for package in ("solver", "models", "verify"):  # As pip does when it installs a wheel.
        compileall.compile_dir(ROOT / package, quiet=1)
    libraries = ", ".join(f"{name} {version(name)}" for name in ("pulp", "highspy", "networkx"))
    print(f"Python {platform.python_version()}, {libraries}; {os.cpu_count()} cores\n")
    print("| work | ticketswap | baseline | ratio | target |\n| --- | --- | --- | --- | --- |")
    with tempfile.TemporaryDirectory() as folder:
        for part in parts:
            for line in PARTS[part](Path(folder)):
                print(line, flush=True)


if __name__ == "__main__":
    main()
