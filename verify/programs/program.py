"""Anyone's program as a subject: built once, and then run as a contest would run it."""

import os
import shutil
import tempfile
import weakref
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path

from solver.contest import CASES_PER_FILE
from solver.text import InputError, quoted
from verify.answers import Run
from verify.engine.subject import Session, Subject
from verify.programs import build, command, limits, setup
from verify.programs import hints as diagnosis
from verify.programs.launch import Launch, ProgramSession, run_once
from verify.report.counterexample import Counterexample

TIME_LIMIT = 5.0
MEMORY_LIMIT = 1024

_SANITIZER_COST = 8  # Times the time and memory of a plain build.


@dataclass(frozen=True)
class Program:
    """A `command`, or a source file to build, that turns the contest's input into its output.

    It uses standard input and output, unless `input_name` and `output_name` name files in its
    scratch folder. The limits are for one run of up to 20 cases: `time_limit` in seconds, both of
    CPU and on the clock, and `memory_limit` in megabytes.
    """

    command: str
    input_name: str | None = field(default=None, kw_only=True)
    output_name: str | None = field(default=None, kw_only=True)
    time_limit: float = field(default=TIME_LIMIT, kw_only=True)
    memory_limit: int = field(default=MEMORY_LIMIT, kw_only=True)
    _subject: "ProgramSubject" = field(init=False, repr=False, compare=False)

    def __post_init__(self) -> None:
        if os.name != "posix":
            raise InputError("running a program needs a POSIX system, such as Linux or WSL")
        own_files = [name for name in (self.input_name, self.output_name) if name is not None]
        for name in own_files:
            if os.path.isabs(name) or ".." in Path(name).parts or not Path(name).name:
                raise InputError(f"{quoted(name)} must name a file inside the scratch folder")
        first, *arguments = command.split(self.command)
        source = os.path.abspath(first) if build.is_source(first) else ""
        if source:
            folder = tempfile.mkdtemp(prefix="ticketswap-")
            weakref.finalize(self, shutil.rmtree, folder, ignore_errors=True)
            start = build.build(first, Path(folder), self.memory_limit)
        else:
            start = [command.executable(first)]
        argv = [*start, *command.anchored(arguments, own_files)]
        launch = Launch(argv, self.input_name, self.output_name, self.time_limit, self.memory_limit)
        subject = ProgramSubject(
            key="program", label="the program", launch=launch, source=source, command=self.command
        )
        object.__setattr__(self, "_subject", subject)


def subject_of(program: Program, *, has_fares: bool) -> Subject:
    if has_fares:
        raise InputError("a program reads the contest's format, which has no place for fares")
    return program._subject


@dataclass(frozen=True, kw_only=True)
class ProgramSubject(Subject):
    launch: Launch
    source: str
    """The file that it was built from, if any."""
    command: str

    cases_per_run = CASES_PER_FILE

    def open(self) -> Session:
        return ProgramSession(self.launch)

    @property
    def patience(self) -> float:
        return limits.ceiling(self.launch.time_limit)

    def check_setup(self, failure: Counterexample) -> None:
        def rerun(input_name: str | None, output_name: str | None) -> Run:
            reads, writes = input_name or launch.input_name, output_name or launch.output_name
            return run_once(replace(launch, input_name=reads, output_name=writes), setup.SIMPLEST)

        launch, files = self.launch, command.files_named(self.command)
        has_names = bool(launch.input_name or launch.output_name)
        setup.check(failure.run, files, rerun, has_names=has_names)

    def hints(self, failure: Counterexample, *, side_by_side: bool) -> Iterator[str]:
        yield diagnosis.from_the_shrunk_case(failure)
        yield setup.python_2(self.source, failure.run.errors if failure.run else "")
        if build.is_native(self.source):
            yield from self._under_the_sanitizers(failure)

    def _under_the_sanitizers(self, failure: Counterexample) -> Iterator[str]:
        """What a build with warnings, and the address and undefined-behaviour sanitizers, finds."""
        with tempfile.TemporaryDirectory(prefix="ticketswap-") as folder:
            binary = Path(folder, "program")
            try:
                said = build.build_native(self.source, binary, build.SANITIZERS)
            except InputError:
                yield "it could not be built with the sanitizers, so they were not tried"
                return
            yield diagnosis.serious_warning(said)
            cost = 1 if failure.is_past_a_limit else _SANITIZER_COST
            launch = replace(
                self.launch,
                argv=[str(binary), *self.launch.argv[1:]],
                time_limit=cost * self.launch.time_limit,
                memory_limit=cost * self.launch.memory_limit,
            )
            report = diagnosis.sanitizer_report(run_once(launch, failure.cases).errors)
        if report or not failure.is_past_a_limit:
            yield f"the sanitizers report {report}" if report else "the sanitizers find nothing"
