"""From a source file in C, C++, Java or Python to a command that runs it."""

import os
import re
import shlex
import shutil
import sys
from collections.abc import Iterator, Sequence
from contextlib import closing
from pathlib import Path
from subprocess import DEVNULL

from solver.text import InputError, counted, read_text
from verify.processes.tree import ProcessTree
from verify.programs.setup import python_2

_C, _CPP = (".c",), (".cpp", ".cc", ".cxx", ".c++")
SANITIZERS = ("-g", "-O1", "-Wall", "-fsanitize=address,undefined", "-D_GLIBCXX_ASSERTIONS")
_FOR_JAVAC_ITSELF = ("-J-XX:-UsePerfData", "-J-XX:TieredStopAtLevel=1")
"""Its own JVM leaves no file behind, and does not optimise a run of under a second."""
_CHECK_SYNTAX = (
    "import sys; sys.tracebacklimit = 0; "
    "compile(open(sys.argv[1], 'rb').read(), sys.argv[1], 'exec')"
)
_NEEDS_A_LIBRARY = (
    r"undefined reference|Undefined symbols|cannot find -l|No such file|file not found"
)
_MOST_LINES = 30
_LINKERS_LINES, _LINKERS_WIDTH = 5, 160  # It names every missing symbol, with its templates.


class CompileError(InputError):
    """The message is the compiler's own, over several lines."""

    @property
    def lines(self) -> list[str]:
        return str(self).split("\n")


def is_source(word: str) -> bool:
    """Whether this is a file to build. One that the system can run as it is, is not."""
    if not (word.lower().endswith((*_C, *_CPP, ".java", ".py")) and os.path.isfile(word)):
        return False
    with open(word, "rb") as file:
        return not (os.access(word, os.X_OK) and file.read(4).startswith((b"#!", b"\x7fELF")))


def is_native(source: str) -> bool:
    return source.lower().endswith(_C + _CPP)


def build(source: str, folder: Path, megabytes: int, command: str) -> list[str]:
    """Build in `folder`, and give the words that start it.

    `megabytes` is the memory limit, and `command` is what the user typed.
    """
    if is_native(source):
        build_native(source, folder / "program", ["-O2", "-w"])
        return [str(folder / "program")]
    if source.lower().endswith(".java"):
        # A JVM sizes its own stacks, and up to a gigabyte.
        return [_tool(source, "java"), f"-Xss{min(megabytes, 1024)}m", *_build_java(source, folder)]
    try:
        _compile(source, [sys.executable, "-I", "-c", _CHECK_SYNTAX, source])
    except CompileError as error:
        if old := python_2(source, command):
            raise CompileError(f"{source}: {old}\n{error}") from None
        raise
    return [sys.executable, os.path.abspath(source)]


def build_native(source: str, binary: Path, flags: Sequence[str]) -> str:
    """Compile C or C++, with the user's own flags after ours. Gives what the compiler said."""
    if source.endswith(_C):
        compiler, standards = [_tool(source, "gcc", "clang", "cc"), "-x", "c"], ["gnu17"]
    else:  # An old solution may use names, such as `size` or `next`, that later standards took.
        compiler = [_tool(source, "g++", "clang++", "c++"), "-x", "c++"]
        standards = ["gnu++20", "gnu++14", "gnu++98"]
    path = os.path.join(".", source) if source.startswith("-") else source
    words = [*flags, "-pthread", *_words_of(_flags_name(source)), path, "-x", "none"]
    words += ["-o", str(binary), *_words_of("LDLIBS"), "-lm"]
    errors = []
    for standard in standards:
        try:
            return _compile(source, [*compiler, f"-std={standard}", *words])
        except CompileError as error:
            errors.append(error)
    raise errors[0]


def _flags_name(source: str) -> str:
    return "CFLAGS" if source.endswith(_C) else "CXXFLAGS"


def _words_of(variable: str) -> list[str]:
    try:
        return shlex.split(os.environ.get(variable, ""))
    except ValueError as error:
        raise InputError(f"cannot read {variable}: {error}") from None


def _build_java(source: str, folder: Path) -> list[str]:
    """javac wants a file named for its public class, and a contestant's seldom is."""
    text = read_text(source)
    public = re.search(r"(?m)^\s*public\s+(?:(?:final|abstract)\s+)?class\s+(\w+)[^;]*?\{", text)
    is_outer = public and _depth(text[: public.start()]) == 0
    stem = public[1] if public and is_outer else Path(source).stem
    (folder / f"{stem}.java").write_text(text, encoding="utf-8")
    beside = ["-sourcepath", os.path.dirname(os.path.abspath(source))]
    options = ["-encoding", "UTF-8", "-nowarn", *_FOR_JAVAC_ITSELF, "-d", ".", *beside]
    _compile(source, [_tool(source, "javac"), *options, f"./{stem}.java"], folder)
    marks = (b"\0\4main", b"([Ljava/lang/String;)V")  # In the constant pool of a main class.
    mains = [p for p in folder.rglob("*.class") if all(mark in p.read_bytes() for mark in marks)]
    if not mains:
        raise InputError(f"{source}: no class in it has a main method")
    main = min(mains, key=lambda path: (path.stem != stem, path)).relative_to(folder)
    return ["-cp", str(folder), ".".join(main.with_suffix("").parts)]


def _depth(code: str) -> int:
    return code.count("{") - code.count("}")


def _tool(source: str, *names: str) -> str:
    found = next(filter(None, map(shutil.which, names)), None)
    if found is None:
        raise InputError(f"{source}: building it needs {names[0]}, which is not installed")
    return found


def _compile(source: str, command: Sequence[str], folder: Path | None = None) -> str:
    with closing(ProcessTree()) as tree, open(tree.folder / "said", "w+", errors="replace") as log:
        status = tree.start(command, cwd=folder, stdin=DEVNULL, stdout=log, stderr=log).wait()
        log.seek(0)
        said = log.read()
    if not status:
        return said
    raise CompileError("\n".join(_complaint(source, said.strip().splitlines())))


def _complaint(source: str, errors: Sequence[str]) -> Iterator[str]:
    """Our advice, and then the first of the compiler's errors."""
    shown = errors[:_MOST_LINES]
    missing = [line for line in errors if re.search(_NEEDS_A_LIBRARY, line)]
    if is_native(source) and missing:
        yield (
            f"{source}: if it needs a library, set LDLIBS, as in LDLIBS='-lgmpxx -lgmp', "
            f"and {_flags_name(source)} for any -I or other flag"
        )
        start = errors.index(missing[0])
        shown = [_cut_short(line) for line in errors[start : start + _LINKERS_LINES]]
    yield from (f"{source}: it does not compile:", *shown)
    if more := len(errors) - len(shown):
        yield f"... and {counted(more, 'more line')}"


def _cut_short(line: str) -> str:
    return line if len(line) <= _LINKERS_WIDTH else f"{line[:_LINKERS_WIDTH]}..."
