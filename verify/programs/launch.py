"""A program at work: one run on a few cases, in a scratch folder and within its limits."""

import contextlib
import math
import os
import shutil
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from solver.contest import format_cases
from solver.problem import Case
from solver.text import InputError
from verify import debug
from verify.judge.answer_data import Failed, FailureKind, Printed
from verify.processes.tree import ProcessTree, describe_exit
from verify.processes.warm import Imports
from verify.processes.worker import Worker, WorkerLost
from verify.programs import hints, limits
from verify.programs.failure import Run

_JAVA_NOTICE = "Picked up JAVA_TOOL_OPTIONS: {JAVA_TOOL_OPTIONS}\n"
KEPT = 2**20  # Bytes of each stream.

FOR_A_RUN = Imports(["verify.programs.launch"], parent="programs")
"""A program's peak memory starts at its worker's, so that worker holds no model's libraries."""


@dataclass(frozen=True)
class Launch:
    """How to run a program once."""

    argv: Sequence[str]
    input_name: str | None
    output_name: str | None
    time_limit: float
    memory_limit: int

    def _run(self, cases: Sequence[Case]) -> Run:
        """The streams are files, so that no pipe can fill or stay open."""
        limits.allow_stack(self.memory_limit)
        with contextlib.closing(ProcessTree()) as tree:
            stdin, stdout, stderr, folder = (tree.folder / n for n in ("in", "out", "err", "run"))
            folder.mkdir()
            for name in filter(None, (self.input_name, self.output_name)):
                (folder / name).parent.mkdir(parents=True, exist_ok=True)
            stdin.write_text(format_cases(cases), encoding="ascii")
            if self.input_name:
                shutil.copyfile(stdin, folder / self.input_name)
            output = folder / self.output_name if self.output_name else stdout
            variables = {**self._variables(), "PWD": str(folder)}
            with stdin.open("rb") as reads, stdout.open("wb") as out, stderr.open("wb") as err:
                streams = {"stdin": reads, "stdout": out, "stderr": err}
                try:
                    process = tree.start(self.argv, variables, cwd=folder, **streams)
                except OSError as error:
                    raise InputError(f"cannot start {self.argv[0]}: {error.strerror}") from None
            files = stdout, stderr, output
            mishap = limits.watch(tree, process, files, self.time_limit, self.memory_limit)
            tree.kill()
            errors = _text(stderr, KEPT).removeprefix(_JAVA_NOTICE.format_map(variables))
            if process.returncode and not mishap:
                mishap = hints.crash(describe_exit(process.returncode), errors)
            debug.log(f"ran {self.argv[0]} as process {process.pid}: {mishap or 'it ended well'}")
            if not output.is_file():
                missing = f"it wrote no file named {self.output_name}"
                output, mishap = stdout, mishap or Failed(FailureKind.MALFORMED, missing)
            made = {str(path.relative_to(folder)) for path in folder.iterdir() if path.is_file()}
            others = sorted(made - {self.input_name, self.output_name})
            exception = None if mishap else hints.uncaught(errors)
            return Run(_text(output, limits.MAX_OUTPUT), errors, mishap, exception, others)

    def _variables(self) -> dict[str, str]:
        # A JVM lets garbage pile up in proportion to the machine's memory, so it is told that the
        # machine has only the limit. The user's own options come later, and win.
        java = f"-XX:MaxRAM={self.memory_limit}m -XX:MaxRAMPercentage=80 -XX:-UsePerfData"
        return {
            "JAVA_TOOL_OPTIONS": f"{java} {os.environ.get('JAVA_TOOL_OPTIONS', '')}".strip(),
            "ASAN_OPTIONS": f"detect_leaks=0:{os.environ.get('ASAN_OPTIONS', '')}",
        }

    def run_in(self, worker: Worker, cases: Sequence[Case], seconds: float = math.inf) -> Run:
        """The worker stands between us and the program, to stop it even if we are killed."""
        try:
            return worker.call(partial(self._run, cases), seconds)
        except WorkerLost as lost:
            return Run("", "", Failed(FailureKind.LOST, str(lost)))

    def run_once(self, cases: Sequence[Case]) -> Run:
        with contextlib.closing(new_worker()) as worker:
            return self.run_in(worker, cases)


def new_worker() -> Worker:
    return Worker("running the program", imports=FOR_A_RUN)


def split_output(run: Run, cases: int) -> Iterator[Printed]:
    """Three words for each case. The last case takes whatever is left over, too."""
    words = run.output.split(maxsplit=3 * cases)
    whole_words = len(f"{run.output}.".split(maxsplit=3 * cases)) - 1
    for position in range(1, cases + 1):
        text = " ".join(words[3 * position - 3 : 3 * position if position < cases else None])
        yield Printed(text.strip(), position, run.mishap, 3 * position <= whole_words)


def _text(path: Path, most: int) -> str:
    """A file's text. Of a long one, the start and the end."""
    with path.open("rb") as file:
        start = file.read(most // 2)
        file.seek(max(len(start), path.stat().st_size - most // 2))
        return (start + file.read()).decode("utf-8-sig", errors="replace")
