"""Timing whole processes, start-up included, and stating a figure beside its baseline."""

import contextlib
import os
import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from statistics import median

import psutil

ROOT = Path(__file__).resolve().parents[1]

Command = Sequence[object]
"""Its words. A last word that is a `Stdin` is not passed, but read from."""


class Stdin(str):
    pass


@dataclass(frozen=True)
class Run:
    seconds: float
    megabytes: float
    """The peak of the largest single process, workers included."""
    output: str


def measure(command: Command, *, keep: bool = True, in_all: bool = False) -> Run:
    """Without `keep`, a long output is thrown away. Every run has 4 GB of address space.

    With `in_all`, its memory is that of all its processes together.
    """
    stdin = command[-1] if isinstance(command[-1], Stdin) else os.devnull
    words = [str(word) for word in command if not isinstance(word, Stdin)]
    with open(stdin, "rb") as reads, tempfile.TemporaryFile("w+") as writes:
        start = time.perf_counter()
        process = subprocess.Popen(
            words,
            stdin=reads,
            stdout=writes if keep else subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            cwd=ROOT,
            preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (2**32, 2**32)),
        )
        together = _peak_of_all(process.pid) if in_all else 0
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode:
            sys.exit(f"{' '.join(words)} exited with status {process.returncode}")
        writes.seek(0)
        return Run(seconds, together or usage.ru_maxrss / 2**10, writes.read())


def _peak_of_all(pid: int) -> float:
    """In megabytes, by two samples a second until it ends. A shared page counts once."""
    leader, peak = psutil.Process(pid), 0
    while leader.status() != psutil.STATUS_ZOMBIE:
        with contextlib.suppress(psutil.Error):
            family = leader, *leader.children(recursive=True)
            peak = max(peak, sum(one.memory_full_info().pss for one in family))
        time.sleep(0.5)
    return peak / 2**20


def race(*commands: Command, rounds: int) -> list[Run]:
    """Each command's median time and its peak memory, over rounds in which they take turns.

    Every other round runs backwards, so that no command always follows another.
    """
    turns: list[list[Run]] = [[] for _ in commands]
    order = list(range(len(commands)))
    for _ in range(rounds):
        for place in order:
            turns[place].append(measure(commands[place]))
        order.reverse()
    return [
        Run(median(r.seconds for r in runs), max(r.megabytes for r in runs), runs[0].output)
        for runs in turns
    ]


def row(work: str, ours: float, baseline: float, unit: str, target: str = "") -> str:
    """A target is '<= N' or '>= N' for the ratio, or '<= N MB' for our own figure."""
    line = f"| {work} | {ours:,.4g} {unit} | {baseline:,.4g} {unit} | {ours / baseline:.3g} |"
    if not target:
        return f"{line} |"
    sign, bound, *absolute = target.split()
    figure = ours if absolute else ours / baseline
    met = figure <= float(bound) if sign == "<=" else figure >= float(bound)
    return f"{line} {target}: {'met' if met else 'MISSED'} |"
