"""Anyone's program, built once."""

import os
import shutil
import tempfile
import weakref
from dataclasses import dataclass, field
from pathlib import Path

from solver.text import InputError, quoted
from verify.programs import build, command
from verify.programs.launch import Launch
from verify.programs.subject import ProgramSubject

TIME_LIMIT = 5.0
MEMORY_LIMIT = 1024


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
    _subject: ProgramSubject = field(init=False, repr=False, compare=False)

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
            start = build.build(first, Path(folder), self.memory_limit, self.command)
        else:
            start = [command.executable(first)]
        argv = [*start, *command.anchored(arguments, own_files)]
        launch = Launch(argv, self.input_name, self.output_name, self.time_limit, self.memory_limit)
        object.__setattr__(self, "_subject", ProgramSubject(launch, source, self.command))


def subject_of(program: Program, has_fares: bool) -> ProgramSubject:
    if has_fares:
        raise InputError("a program reads the contest's format, which has no place for fares")
    return program._subject
