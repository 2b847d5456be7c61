"""Anyone's program, judged as a contest would judge it."""

import os
import re
import shlex
import shutil
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from solver.contest import answer, format_cases
from solver.problem import Case
from solver.text import InputError, quoted
from verify.executors.workers import describe_exit
from verify.judge import Claim

CASES_PER_RUN = 20
TIME_LIMIT = 5.0
MEMORY_LIMIT = 1024

_OUT_OF_MEMORY = re.compile(r"bad_alloc|MemoryError|memory allocation of \d+ bytes failed")
_RELATIVE_PATH = re.compile(r"(?<![\w./])\.\.?/[\w./+-]+")


@dataclass(frozen=True)
class Program:
    """A command that reads the contest's input and writes its output.

    It uses standard input and output unless file names are given. The limits are for one run of
    up to 20 cases, in seconds on the clock and in megabytes resident.
    """

    command: str
    input_name: str | None = field(default=None, kw_only=True)
    output_name: str | None = field(default=None, kw_only=True)
    time_limit: float = field(default=TIME_LIMIT, kw_only=True)
    memory_limit: int = field(default=MEMORY_LIMIT, kw_only=True)
    _argv: Sequence[str] = field(init=False, repr=False)

    def __post_init__(self) -> None:
        if os.name != "posix":
            raise InputError("running a program needs a POSIX system, such as Linux or WSL")
        own_files = [name for name in (self.input_name, self.output_name) if name is not None]
        for name in own_files:
            if os.path.isabs(name) or ".." in Path(name).parts or not Path(name).name:
                raise InputError(f"{quoted(name)} must name a file inside the scratch folder")
        object.__setattr__(self, "_argv", _anchored(self.command, own_files))

    def require_contest_fares(self, cases: Sequence[Case]) -> None:
        if any(case.fares for case in cases):
            raise InputError("a program reads the contest's format, which has no place for fares")

    def judge(self, cases: Sequence[Case], losses: Sequence[int]) -> list[Claim]:
        """One run on these cases, and its verdict on each."""
        from verify.subjects.sandbox import (
            MAX_OUTPUT,
            run,
        )  # psutil is imported only if a program runs.

        with tempfile.TemporaryDirectory(prefix="ticketswap-", ignore_cleanup_errors=True) as top:
            stdin, stdout, stderr, folder = (Path(top, n) for n in ("in", "out", "err", "run"))
            folder.mkdir()
            for name in filter(None, (self.input_name, self.output_name)):
                (folder / name).parent.mkdir(parents=True, exist_ok=True)
            stdin.write_text(format_cases(cases), encoding="ascii")
            if self.input_name:
                shutil.copyfile(stdin, folder / self.input_name)
            output = folder / self.output_name if self.output_name else stdout
            streams = (stdin, stdout, stderr)
            end = run(self._argv, folder, streams, output, self.time_limit, self.memory_limit)
            if end == "time":
                claim = Claim("TLE", f"it ran for more than {self.time_limit:g} s")
            elif end == "memory":
                claim = Claim("MLE", f"it used more than {self.memory_limit} MB")
            elif end == "output":
                claim = Claim("WA", f"it wrote more than {MAX_OUTPUT >> 20} MB")
            elif end != 0:
                claim = _crash(end, stderr)
            elif not output.is_file():
                claim = Claim("WA", f"it wrote no file named {self.output_name}")
            else:
                return _compare_tokens(output, list(map(answer, cases, losses)))
        return [claim] * len(cases)


def _anchored(command: str, own_files: Sequence[str]) -> list[str]:
    """The command's words, with relative paths made absolute so that they work from anywhere."""
    try:
        words = shlex.split(command)
    except ValueError as error:
        raise InputError(f"cannot read the command {quoted(command)}: {error}") from None
    if not words:
        raise InputError("the program's command is empty")
    if {"<", ">", "|", "&&", ";"} & set(words):
        raise InputError(
            "the command is not run by a shell; wrap it in sh -c '...' if it needs one"
        )
    executable = shutil.which(words[0]) or shutil.which(os.path.join(".", words[0]))
    if not executable:
        cause = "it is not executable" if os.path.exists(words[0]) else "there is no such command"
        raise InputError(f"cannot start {quoted(words[0])}: {cause}")
    scratch = set(map(os.path.normpath, own_files))

    def is_path(text: str) -> bool:
        return os.path.exists(text) and os.path.normpath(text) not in scratch

    def anchor_in_script(path: re.Match[str]) -> str:
        return shlex.quote(os.path.abspath(path[0])) if is_path(path[0]) else path[0]

    def anchor(word: str) -> str:
        option, _, value = word.partition("=")
        if is_path(word):
            return os.path.abspath(word)
        if option.startswith("-") and is_path(value):
            return f"{option}={os.path.abspath(value)}"
        return _RELATIVE_PATH.sub(anchor_in_script, word)

    return [os.path.abspath(executable), *map(anchor, words[1:])]


def _crash(status: int, stderr: Path) -> Claim:
    said = stderr.read_bytes()[-4000:].decode(errors="replace").strip()
    last_words = f": {said.splitlines()[-1].strip()[:200]}" if said else ""
    detail = f"it {describe_exit(status)}{last_words}"
    return Claim("MLE" if _OUT_OF_MEMORY.search(said) else "RE", detail)


def _compare_tokens(output: Path, answers: Sequence[str]) -> list[Claim]:
    text = output.read_bytes().decode("utf-8-sig", errors="replace")
    tokens = text.split(maxsplit=3 * len(answers))
    claims = []
    for index, right in enumerate(answers):
        # The last case takes whatever is left over, too.
        found = tokens[3 * index : None if index == len(answers) - 1 else 3 * index + 3]
        expected, printed = f"Case #{index + 1}: {right}", " ".join(found).strip()
        wrong = f"expected {expected!r}, found {quoted(printed) if printed else 'nothing'}"
        claims.append(Claim("AC") if printed == expected else Claim("WA", wrong))
    return claims
