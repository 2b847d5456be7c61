"""Anyone's program, run as a contest would run it."""

import copy
import os
import shutil
import tempfile
import weakref
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING

from solver.contest import answer, format_cases
from solver.problem import Case
from solver.text import InputError, quoted
from verify.executors.process import describe_exit
from verify.judge import Claim, judge_output
from verify.results.counterexample import Run
from verify.subjects import build, command, diagnosis

if TYPE_CHECKING:
    from verify.subjects.sandbox import Ending

CASES_PER_RUN = 20
JOURNEYS_PER_RUN = 12_002  # As many as the official Large file has.
TIME_LIMIT = 5.0
MEMORY_LIMIT = 1024

_JAVA_NOTICE = "Picked up JAVA_TOOL_OPTIONS: {JAVA_TOOL_OPTIONS}\n"
_KEPT = 2**20  # Bytes of each stream.
_SANITIZER_COST = 8  # Times the time and memory of a plain build.


@dataclass(frozen=True)
class Program:
    """A command, or a source file to build, that reads the contest's input and writes its output.

    It uses standard input and output unless file names are given. The limits are for one run of
    up to 20 cases: seconds, both of CPU and on the clock, and megabytes resident.
    """

    command: str
    input_name: str | None = field(default=None, kw_only=True)
    output_name: str | None = field(default=None, kw_only=True)
    time_limit: float = field(default=TIME_LIMIT, kw_only=True)
    memory_limit: int = field(default=MEMORY_LIMIT, kw_only=True)
    _argv: Sequence[str] = field(init=False, repr=False)
    _source: str = field(init=False, repr=False, default="")

    def __post_init__(self) -> None:
        if os.name != "posix":
            raise InputError("running a program needs a POSIX system, such as Linux or WSL")
        own_files = [name for name in (self.input_name, self.output_name) if name is not None]
        for name in own_files:
            if os.path.isabs(name) or ".." in Path(name).parts or not Path(name).name:
                raise InputError(f"{quoted(name)} must name a file inside the scratch folder")
        first, *arguments = command.split(self.command)
        if build.is_source(first):
            object.__setattr__(self, "_source", os.path.abspath(first))
            start = build.build(first, self._scratch())
        else:
            start = [command.executable(first)]
        object.__setattr__(self, "_argv", [*start, *command.anchored(arguments, own_files)])

    def require_contest_fares(self, fares: object) -> None:
        if fares:
            raise InputError("a program reads the contest's format, which has no place for fares")

    def run(self, cases: Sequence[Case], losses: Sequence[int]) -> Run:
        """One run on these cases, judged by these proved losses."""
        from verify.subjects import sandbox  # psutil is imported only if a program runs.

        with tempfile.TemporaryDirectory(prefix="ticketswap-", ignore_cleanup_errors=True) as top:
            stdin, stdout, stderr, folder = (Path(top, n) for n in ("in", "out", "err", "run"))
            folder.mkdir()
            for name in filter(None, (self.input_name, self.output_name)):
                (folder / name).parent.mkdir(parents=True, exist_ok=True)
            stdin.write_text(format_cases(cases), encoding="ascii")
            if self.input_name:
                shutil.copyfile(stdin, folder / self.input_name)
            output = folder / self.output_name if self.output_name else stdout
            limits = self.time_limit, self.memory_limit
            streams, environment = (stdin, stdout, stderr), self._environment()
            end = sandbox.run(self._argv, folder, streams, output, *limits, environment)
            printed = _text(output if output.is_file() else stdout, sandbox.MAX_OUTPUT)
            errors = _text(stderr, _KEPT).removeprefix(_JAVA_NOTICE.format_map(environment))
            if end.status != 0:
                claims = [self._mishap(end, errors)] * len(cases)
            elif not output.is_file():
                claims = [Claim("WA", f"it wrote no file named {self.output_name}")] * len(cases)
            else:
                claims = _judged(printed, list(map(answer, cases, losses)))
        return Run(claims, printed[:_KEPT], errors)

    def judge(self, cases: Sequence[Case], losses: Sequence[int]) -> Sequence[Claim]:
        return self.run(cases, losses).claims

    def sanitized(self) -> "Program | None":
        """For a C or C++ source, a build with the address and undefined-behaviour sanitizers."""
        if not build.is_native(self._source):
            return None
        twin = copy.copy(self)
        start = build.build(self._source, twin._scratch(), sanitized=True)
        vars(twin).update(
            _argv=[*start, *self._argv[1:]],
            time_limit=_SANITIZER_COST * self.time_limit,
            memory_limit=_SANITIZER_COST * self.memory_limit,
        )
        return twin

    def _scratch(self) -> Path:
        """A folder that lasts as long as this object."""
        folder = tempfile.mkdtemp(prefix="ticketswap-")
        weakref.finalize(self, shutil.rmtree, folder, ignore_errors=True)
        return Path(folder)

    def _environment(self) -> dict[str, str]:
        # A JVM lets garbage pile up in proportion to the machine's memory, so it is told that the
        # machine has only the limit. The user's own options come later, and win.
        java = f"-XX:MaxRAM={self.memory_limit}m -XX:MaxRAMPercentage=80"
        return {
            "JAVA_TOOL_OPTIONS": f"{java} {os.environ.get('JAVA_TOOL_OPTIONS', '')}".strip(),
            "ASAN_OPTIONS": f"detect_leaks=0:{os.environ.get('ASAN_OPTIONS', '')}",
        }

    def _mishap(self, end: "Ending", errors: str) -> Claim:
        from verify.subjects.sandbox import MAX_OUTPUT, PATIENCE

        times = f"{end.cpu:.1f} s of CPU and {end.clock:.1f} s on the clock"
        limit = f"the --time-limit of {self.time_limit:g} s"
        match end.status:
            case "time":
                return Claim("TLE", f"it was stopped after {times}, both past {limit}")
            case "waiting":
                waited = f"it mostly slept or waited, for {PATIENCE} times {limit}"
                return Claim("TLE", f"it was stopped after {times}: {waited}")
            case "memory":
                return Claim("MLE", f"it used more than {self.memory_limit} MB (--memory-limit)")
            case "output":
                return Claim("WA", f"it wrote more than {MAX_OUTPUT >> 20} MB")
        cause = diagnosis.cause_in(errors)
        detail = f"it {describe_exit(end.status)}{f': {cause}' if cause else ''}"
        return Claim("MLE" if diagnosis.ran_out_of_memory(errors) else "RE", detail)


def _text(path: Path, most: int) -> str:
    """A file's text. Of a long one, the start and the end."""
    with path.open("rb") as file:
        start = file.read(most // 2)
        file.seek(max(len(start), path.stat().st_size - most // 2))
        return (start + file.read()).decode("utf-8-sig", errors="replace")


def _judged(printed: str, answers: Sequence[str]) -> list[Claim]:
    claims = judge_output(printed, answers)
    for at, number in enumerate(diagnosis.numbers_in(printed, len(answers))):
        if hint := diagnosis.from_the_answer(number, int(answers[at])):
            claims[at] = replace(claims[at], detail=f"{claims[at].detail}; {hint}")
    return claims
