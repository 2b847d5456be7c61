"""A program at work: one run on a few cases, in a scratch folder and within its limits."""

import contextlib
import math
import os
import shutil
import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from solver.contest import format_cases
from solver.problem import Case
from solver.text import InputError
from verify import debug
from verify.answers import Answer, Failed, FailureKind, Printed, Run
from verify.engine.subject import Session
from verify.judge import CaseReport, Diagnosis
from verify.processes.tree import ProcessTree, describe_exit
from verify.processes.worker import Worker, WorkerLost
from verify.programs import hints as diagnosis
from verify.programs import limits

_JAVA_NOTICE = "Picked up JAVA_TOOL_OPTIONS: {JAVA_TOOL_OPTIONS}\n"
_KEPT = 2**20  # Bytes of each stream.


@dataclass(frozen=True)
class Launch:
    """How to run a program once."""

    argv: Sequence[str]
    input_name: str | None
    output_name: str | None
    time_limit: float
    memory_limit: int

    def run(self, cases: Sequence[Case]) -> Run:
        """For a worker to call. The streams are files, so that no pipe can fill or stay open."""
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
            errors = _text(stderr, _KEPT).removeprefix(_JAVA_NOTICE.format_map(variables))
            if process.returncode and not mishap:
                mishap = diagnosis.crash(describe_exit(process.returncode), errors)
            debug.log(f"ran {self.argv[0]} as process {process.pid}: {mishap or 'it ended well'}")
            if not output.is_file():
                missing = f"it wrote no file named {self.output_name}"
                output, mishap = stdout, mishap or Failed(FailureKind.MALFORMED, missing)
            made = {str(path.relative_to(folder)) for path in folder.iterdir() if path.is_file()}
            others = sorted(made - {self.input_name, self.output_name})
            exception = None if mishap else diagnosis.uncaught(errors)
            return Run(_text(output, limits.MAX_OUTPUT), errors, mishap, exception, others)

    def _variables(self) -> dict[str, str]:
        # A JVM lets garbage pile up in proportion to the machine's memory, so it is told that the
        # machine has only the limit. The user's own options come later, and win.
        java = f"-XX:MaxRAM={self.memory_limit}m -XX:MaxRAMPercentage=80 -XX:-UsePerfData"
        return {
            "JAVA_TOOL_OPTIONS": f"{java} {os.environ.get('JAVA_TOOL_OPTIONS', '')}".strip(),
            "ASAN_OPTIONS": f"detect_leaks=0:{os.environ.get('ASAN_OPTIONS', '')}",
        }


class ProgramSession(Worker, Session):
    """A worker stands between us and the program, to stop it even if this process is killed."""

    def __init__(self, launch: Launch) -> None:
        super().__init__("running the program")
        self._launch = launch

    def run(self, cases: Sequence[Case], deadline: float) -> Iterator[tuple[Printed, float]]:
        start = time.monotonic()
        try:
            run = self.call(partial(self._launch.run, cases), deadline - start)
        except WorkerLost as lost:
            run = Run("", "", Failed(FailureKind.LOST, str(lost)))
        seconds = (time.monotonic() - start) / len(cases)
        kept = replace(run, output=run.output[:_KEPT])
        whole_words = len(f"{run.output}.".split(maxsplit=3 * len(cases))) - 1
        for position, text in enumerate(split_output(run.output, len(cases)), 1):
            yield Printed(text, position, kept, 3 * position <= whole_words), seconds

    def explain(self, report: CaseReport, answer: Answer) -> Diagnosis | None:
        assert isinstance(answer, Printed)
        return diagnosis.from_the_output(report, answer)


def run_once(launch: Launch, cases: Sequence[Case]) -> Run:
    with contextlib.closing(ProgramSession(launch)) as session:
        return next(session.run(cases, math.inf))[0].run


def split_output(output: str, cases: int) -> list[str]:
    """Three words for each case. The last case takes whatever is left over, too."""
    words = output.split(maxsplit=3 * cases)
    parts = [words[3 * at : 3 * at + 3] for at in range(cases - 1)] + [words[3 * (cases - 1) :]]
    return [" ".join(part).strip() for part in parts]


def _text(path: Path, most: int) -> str:
    """A file's text. Of a long one, the start and the end."""
    with path.open("rb") as file:
        start = file.read(most // 2)
        file.seek(max(len(start), path.stat().st_size - most // 2))
        return (start + file.read()).decode("utf-8-sig", errors="replace")
