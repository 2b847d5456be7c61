"""Measure each target beside its baseline, in the same run. Linux only."""

import argparse
import compileall
import json
import math
import os
import platform
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from importlib.metadata import version
from itertools import islice, product
from pathlib import Path
from random import Random
from statistics import median

from benchmarks.measuring import ROOT, Command, Run, Stdin, measure, race, row

LARGE = ROOT.parent / "shared" / "data" / "codejam" / "large.in"
TICKETSWAP = Path(sys.executable).with_name("ticketswap")
ON_PULP_4 = ROOT / ".venv-bench4" / "bin" / "ticketswap"
PASSES = "tests/programs/passes.py"
TWO_JOBS = "--jobs", 2
STATIONS = [f"Station {number}" for number in range(60)]


def baseline(name: str, *words: object) -> Command:
    return [sys.executable, "-m", f"benchmarks.{name}", *words]


def plain_greedy(path: Path) -> Command:
    return [sys.executable, "benchmarks/plain_greedy.py", Stdin(path)]


def require(condition: bool, what: str) -> None:
    if not condition:
        sys.exit(f"the benchmark is void: {what}")


def uniform_case(folder: Path, journeys: int, stations: int = 10**9, cases: int = 1) -> Path:
    """A file of cases whose journeys are drawn evenly, with up to 10^9 riders each."""
    rng = Random(1)
    path = folder / f"{cases}-of-{journeys}-on-{stations}.in"
    with path.open("w") as file:
        print(cases, file=file)
        for _ in range(cases):
            print(stations, journeys, file=file)
            for _ in range(journeys):
                ends = sorted(rng.sample(range(1, stations + 1), 2))
                print(*ends, rng.randint(1, 10**9), file=file)
    return path


def exact(folder: Path) -> Iterator[str]:
    """The exact check's cost: `compare` on one job, against a script that builds and solves."""
    million = 10**6
    for style, work, path, cases in (
        ("whole", "10 cases of 20 journeys", uniform_case(folder, 20, million, cases=10), 10),
        ("by_journey", "5 cases of 40 journeys", uniform_case(folder, 40, million, cases=5), 5),
        ("with_inequalities", "100 journeys", uniform_case(folder, 100, million), 1),
        ("textbook", "10 journeys", uniform_case(folder, 10, million), 1),
        ("textbook", "100 journeys", uniform_case(folder, 100, million), 1),
        ("textbook", "300 journeys", uniform_case(folder, 300, million), 1),
        ("textbook", "the Large set's first case", LARGE, 1),
    ):
        which = ["--case", 1] if cases == 1 else []
        options = "--models", f"m=tests/programs/styles.py:{style}", "--jobs", 1, "--json"
        command = [TICKETSWAP, "compare", path, *which, *options]
        script = baseline("plain_pulp", style, path, cases)
        ours, plain = race(command, script, rounds=3 if path == LARGE else 11)
        results = [case["results"]["m"] for case in json.loads(ours.output)["cases"]]
        rulings = {result["formulation"] for result in results}
        require(rulings == {"right"}, f"{style} is not ruled right on {work}")
        variables = max(result["effort"]["variables"] for result in results)
        name = f"`{style}`, {work}, {variables:,} variables"
        yield row(name, ours.seconds, plain.seconds, "s", "<= 4")
    yield row("The same: memory", ours.megabytes, plain.megabytes, "MB", "<= 3")


def repeated(_: Path) -> Iterator[str]:
    """A call of `compare` with a user's formulation, from the second on, against its own work."""
    for pulp, command in (("3", TICKETSWAP), ("4", ON_PULP_4)):
        if command.exists():
            script = [command.with_name("python"), "benchmarks/repeated_call.py"]
            rounds = [map(float, measure(script).output.split()) for _ in range(9)]
            call, work = map(median, zip(*rounds, strict=True))
            yield row(f"A repeated call on PuLP {pulp}", call, work, "s")


def models(_: Path) -> Iterator[str]:
    """A default survey of formulations alone, from 6 models to 60."""

    def survey(count: int) -> Run:
        names = ",".join(f"m{number}={PASSES}:textbook" for number in range(count))
        words = "survey", "--models", names, "--formulation-only", "--seed", 1
        return measure([TICKETSWAP, *words], in_all=True)

    fewer, more = survey(6), survey(60)
    yield row("A survey, from 6 formulations to 60", more.seconds, fewer.seconds, "s", "<= 11")
    yield row("The same: all processes' memory", more.megabytes, fewer.megabytes, "MB", "<= 1.5")


def large(folder: Path) -> Iterator[str]:
    """`compare` exits 0 only if every case is proved and matches the official answers."""
    answers = LARGE.with_suffix(".ans")
    compare = [TICKETSWAP, "compare", LARGE, "--expect", answers, *TWO_JOBS]
    dense, (ours,) = measure(baseline("dense_flow", LARGE)), race(compare, rounds=3)
    require(dense.output == answers.read_text(), "the dense flow is wrong")
    yield row("Large set, three models with proofs", ours.seconds, dense.seconds, "s", "<= 0.15")
    yield row("Large set, three models: memory", ours.megabytes, dense.megabytes, "MB", "<= 300 MB")

    source, binary = ROOT / "benchmarks" / "lemon_flow.cpp", folder / "lemon"
    if subprocess.run(["g++", "-std=gnu++17", "-O2", "-w", source, "-o", binary]).returncode:
        yield "| Large set, the greedy with proofs | not measured: it needs liblemon-dev |"
    else:
        ours, lemon = race([*compare, "--models", "greedy"], [binary, Stdin(LARGE)], rounds=9)
        require(lemon.output == answers.read_text(), "LEMON is wrong")
        yield row("Large set, the greedy with proofs", ours.seconds, lemon.seconds, "s", "<= 0.25")

    ours, plain = race([TICKETSWAP, "solve", LARGE], plain_greedy(LARGE), rounds=31)
    require(ours.output == plain.output, "solve and the plain script differ")
    yield row("Large set, solve", ours.seconds, plain.seconds, "s", "<= 5")


def million(folder: Path) -> Iterator[str]:
    def runs(journeys: int) -> list[Command]:
        path = uniform_case(folder, journeys)
        prove = [TICKETSWAP, "compare", path, "--models", "greedy"]
        return [[TICKETSWAP, "solve", path], prove, plain_greedy(path)]

    solved, proved, plain, *tenths = race(*runs(10**6), *runs(10**5)[:2], rounds=5)
    require(solved.output == plain.output, "solve and the plain script differ")
    for work, ours, tenth, target in zip(
        ("solved", "proved"), (solved, proved), tenths, ("<= 1", "<= 3"), strict=True
    ):
        yield row(f"A million journeys, {work}", ours.seconds, plain.seconds, "s", target)
        yield row(
            f"Growth from 100,000 journeys, {work}", ours.seconds, tenth.seconds, "s", "<= 13"
        )


def suite(_: Path) -> Iterator[str]:
    def pace(run: Run) -> float:
        return int(json.loads(run.output)["maps"]) / run.seconds

    words = "verify", "--seed", 1, *TWO_JOBS, "--json"
    on_4: list[Command] = [[ON_PULP_4, *words]] if ON_PULP_4.exists() else []
    plain, ours, *newer = race(baseline("plain_loop", 2000), [TICKETSWAP, *words], *on_4, rounds=5)
    yield row("The default suite", pace(ours), 2000 / plain.seconds, "maps/s", ">= 15")
    if newer:
        yield row("The default suite on PuLP 4", pace(newer[0]), pace(ours), "maps/s", ">= 0.9")
    else:
        yield "| The default suite on PuLP 4 | not measured: it needs Python 3.12 or newer |"
    long = measure([TICKETSWAP, *words, "--maps", 100_000])
    yield row("100,000 maps in the suite: memory", long.megabytes, ours.megabytes, "MB", "<= 1.1")
    short, long = (measure([TICKETSWAP, "survey", "--maps", n, *TWO_JOBS]) for n in (5000, 50_000))
    yield row("50,000 maps in a survey: memory", long.megabytes, short.megabytes, "MB", "<= 1.1")


def many(folder: Path) -> Iterator[str]:
    def compare(cases: int) -> Command:
        path = folder / f"{cases}-cases.in"
        measure([TICKETSWAP, "generate", "--seed", 1, "--maps", cases, "--out", path])
        return [TICKETSWAP, "compare", path, *TWO_JOBS]

    verify = [TICKETSWAP, "verify", "--seed", 1, "--maps", 10_000, *TWO_JOBS]
    ours, suite = race(compare(10_000), verify, rounds=3)
    yield row("10,000 small cases, compared", ours.seconds, suite.seconds, "s", "<= 1.5")
    more = measure(compare(100_000), keep=False)
    yield row("Growth to 100,000 small cases", more.seconds, ours.seconds, "s", "<= 13")
    yield row("100,000 small cases: memory", more.megabytes, ours.megabytes, "MB", "<= 10")
    generate = [TICKETSWAP, "generate", "--seed", 1, "--family", "full", "--maps"]
    fewer, more = (measure([*generate, maps], keep=False) for maps in (1000, 10_000))
    yield row(
        "10,000 full maps, generated: memory", more.megabytes, fewer.megabytes, "MB", "<= 1.1"
    )


def ridership(folder: Path, rows: int) -> Path:
    """A table of riders by day, hour and pair, among 60 stations."""
    rng = Random(1)
    days = (f"2025-{month:02}-{day:02}" for month in range(1, 13) for day in range(1, 29))
    keys = islice(product(days, range(5, 24), STATIONS, STATIONS), rows)
    path = folder / f"{rows}-rows.csv"
    with path.open("w") as file:
        file.write("date,hour,origin,destination,riders\n")
        file.writelines(f"{day},{hour},{o},{d},{rng.randint(1, 200)}\n" for day, hour, o, d in keys)
    return path


def line_and_fares(folder: Path) -> Command:
    (folder / "line.txt").write_text("\n".join(STATIONS[:24]))
    (folder / "fares.csv").write_text("stops,fare\n1-4,2\n5+,3")
    return "--line", folder / "line.txt", "--fares", folder / "fares.csv"


def table(folder: Path) -> Iterator[str]:
    options = line_and_fares(folder)
    long = ridership(folder, 10**7)
    ours, plain = race([TICKETSWAP, "solve", long, *options], baseline("plain_sum", long), rounds=3)
    yield row("Ten million rows of ridership", ours.seconds, plain.seconds, "s", "<= 3")
    yield row("Ten million rows: memory", ours.megabytes, plain.megabytes, "MB", "<= 200 MB")


def sparse_ridership(folder: Path, values: int, rows: int) -> Path:
    """A table by kind of ticket, in which most pairs have one rider."""
    rng = Random(1)
    kinds = [f"kind {one}{other}" for one, other in product("abcdef", repeat=2)][:values]
    stations = [f"Station {number}" for number in range(2 * math.isqrt(rows))]
    keys = {",".join([rng.choice(kinds), *rng.sample(stations, 2)]) for _ in range(rows)}
    path = folder / f"{values}-values-{rows}-rows.csv"
    lines = (f"{key},{rng.choice([1, 1, 1, 2])}\n" for key in sorted(keys))
    path.write_text(f"kind,origin,destination,trips\n{''.join(lines)}")
    return path


def sparse(folder: Path) -> Iterator[str]:
    """Sparse tables, where the searches for totals have the most subsets to try."""
    options = line_and_fares(folder)
    for values in (10, 14, 24, 32):
        tables = (sparse_ridership(folder, values, rows) for rows in (4900, 49_000))
        short, long = race(*([TICKETSWAP, "solve", one, *options] for one in tables), rounds=3)
        yield row(
            f"{values} sparse values, from 4,900 rows to 49,000",
            long.seconds,
            short.seconds,
            "s",
            "<= 10",
        )


def sizes(folder: Path) -> Iterator[str]:
    yield "\n| journeys | flow | lp |\n| --- | --- | --- |"
    for journeys in (100, 1000, 3000):
        path = uniform_case(folder, journeys)
        runs = (measure([TICKETSWAP, "solve", path, "--model", name]) for name in ("flow", "lp"))
        cells = " | ".join(f"{run.seconds:.1f} s, {run.megabytes:.0f} MB" for run in runs)
        yield f"| {journeys:,} | {cells} |"


PARTS: dict[str, Callable[[Path], Iterator[str]]] = {
    part.__name__: part
    for part in (
        exact,
        repeated,
        models,
        large,
        million,
        suite,
        many,
        table,
        sparse,
        sizes,
    )
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=list(PARTS), action="append", help="just these parts")
    parts = parser.parse_args().only or list(PARTS)
    require(
        {"exact", "large"}.isdisjoint(parts) or LARGE.exists(),
        f"{LARGE} is missing; choose parts with --only",
    )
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
