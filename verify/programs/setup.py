"""Whether a program is being run wrongly. Advice is given only where the evidence points."""

import os
import re
import shlex
from collections.abc import Callable, Iterator, Sequence

from solver.problem import Case
from solver.text import quoted
from verify.judge.answer_data import FailureKind
from verify.programs.command import files_named, split
from verify.programs.failure import Run
from verify.programs.hints import cause_in, missing_since_python_2
from verify.programs.limits import TOO_MUCH_OUTPUT

SIMPLEST = (Case(2, [(1, 2, 1)]), Case(6, [(1, 3, 1), (3, 6, 1)]))

Rerun = Callable[[str | None, str | None], Run]
"""Runs the program on `SIMPLEST`, with these names for its input and output files."""

_ANSWER = r"Case #\d+: -?\d+"
_MOST_NAMES = 6
_MOST_LINES = 1000
_PYTHON_2 = (
    r"^(?:[^#'\"\n]*[:;])?[ \t]*print[ \t]+[^\s(=].*",
    r"^[^#'\"\n]*\b(?:xrange\(|raw_input\(|sys\.maxint\b|\.iter(?:items|keys|values)\(|\d+L\b).*",
    r"^[ \t]*(?:except [\w.]+, *\w+:|import (?:Queue|cPickle|cStringIO|psyco)\b).*",
    r"\A#!.*(?:python|pypy)2.*",
)


def mistake(failure: Run, command: str, rerun: Rerun, *, has_names: bool) -> str:
    """What to change, if a failure only shows that the `command` runs its program wrongly.

    A cure that is seen to work is offered however the runs failed, since a program that lacks its
    input may do anything. Mere clues count only if the failure and the trivial run ended alike.
    """
    run = rerun(None, None)
    if _answers(run):
        return ""
    files = files_named(command)
    ended_alike = bool(failure.mishap) == bool(run.mishap)
    advice = _of_its_language(run, command, files) if ended_alike else ""
    if not advice and (options := _working_names(run, files, rerun)):
        advice = f"it uses fixed file names, and answers when given {options}"
    if not advice and ended_alike:
        advice = _of_a_missing_file(run) or _of_output(run, files, has_names=has_names)
    how = f" ({run.mishap.words})" if run.mishap else ""
    return advice and f"the program fails even on a trivial input{how}: {advice}"


def _answers(run: Run) -> bool:
    """Whether a run on `SIMPLEST` ended well and is in the contest's form, right or wrong."""
    in_form = re.fullmatch(r"\s*Case\s+#1:\s+\S+\s+Case\s+#2:\s+\S+\s*", run.output)
    return bool(in_form) and not run.mishap


def _of_its_language(run: Run, command: str, files: Sequence[str]) -> str:
    """For a program that its interpreter could not start."""
    if re.search(r"find or load main class|ClassNotFound|NoClassDefFound", run.errors):
        return "Java needs a class path, as in 'java -cp . Main'; or give the .java file itself"
    signs = (python_2(file, command, run.errors) for file in files)
    if "Error" in run.errors and (old := next(filter(None, signs), "")):
        return old
    if re.search(r"No module named|can't open file", run.errors):
        return "it runs in a scratch folder, so give the path of whatever it loads"
    return ""


def _of_a_missing_file(run: Run) -> str:
    missing = _missing_file(run)
    if missing and not _is_inside(missing):
        return f"it opens {missing!r}, outside its scratch folder; give that file a plain name"
    return missing and f"it opens a file by name; try --program-input {shlex.quote(missing)}"


def python_2(path: str, command: str, errors: str = "") -> str:
    """How to change the `command`, if its file looks like Python 2: by its text, or its errors."""
    text = _text_of(path) if path.lower().endswith(".py") else ""
    names = missing_since_python_2(errors)
    uses = (rf"^[^#\n]*(?:\b{name} ?\(|(?:import .*|from |\.|[(,] ?){name}\b).*" for name in names)
    patterns = *_PYTHON_2, *uses
    sign = next(filter(None, (re.search(pattern, text, re.M) for pattern in patterns)), None)
    if sign is None:
        return ""
    line = text.count("\n", 0, sign.start()) + 1
    return (
        f"it looks like Python 2 (line {line}: {quoted(sign[0].strip())}); "
        f"run it with --program {shlex.quote(_under_python_2(command))}, or with pypy2"
    )


def _under_python_2(command: str) -> str:
    """The user's command, with only its interpreter changed."""
    interpreter = r"(?<![\w./-])[\w./-]*(?:python|pypy)[\d.]*(?=\s)"
    changed, found = re.subn(interpreter, "python2", command, count=1)
    if found:
        return changed
    return shlex.join(["python2", *split(command)])


def _of_output(run: Run, files: Sequence[str], *, has_names: bool) -> str:
    """For a program that ended well, but did not print the answers alone."""
    ended_well = not run.mishap or run.mishap.kind is FailureKind.MALFORMED
    if run.exception or not ended_well or run.mishap == TOO_MUCH_OUTPUT:
        return ""
    lines = run.output.split("\n", _MOST_LINES)[:_MOST_LINES]
    stray = [line for line in lines if not re.fullmatch(rf"\s*({_ANSWER})?\s*", line)]
    if stray and re.search(_ANSWER, run.output):
        return f"it prints {quoted(stray[0])} beside its answers; send debug text to stderr"
    if stray:
        return f"it prints {quoted(stray[0])}, where the contest's form is 'Case #1: 0'"
    if run.output.strip():
        return ""
    if outside := next((name for name in _names_in(files) if not _is_inside(name)), None):
        return f"it names {outside!r}, outside its scratch folder; give that file a plain name"
    if has_names:
        return "check the file names given to --program-input and --program-output"
    return "if it uses fixed file names, give them with --program-input NAME --program-output NAME"


def _working_names(run: Run, files: Sequence[str], rerun: Rerun) -> str:
    """The options for file names with which the program is seen to answer, if any are found."""
    named = [name for name in _names_in(files) if _is_inside(name)]
    beside_outputs = [f"{os.path.splitext(name)[0]}.in" for name in run.files]
    likeliest = sorted(named, key=lambda name: not re.search(r"(?i)\.in|input|in\.", name))
    guesses = [_missing_file(run), *likeliest[:1], *beside_outputs, *likeliest]
    inputs = [name for name in dict.fromkeys(guesses) if _is_inside(name) and name not in run.files]
    in_folders = [name for name in named if os.path.dirname(name)]  # It cannot make those itself.
    for input_name in (None, *inputs[:_MOST_NAMES]):
        first = rerun(input_name, None) if input_name else run
        for output_name in (None, *first.files[:2], *in_folders[:2]):
            tried = rerun(input_name, output_name) if output_name else first
            if _answers(tried) and _answers(rerun(input_name, output_name)):  # Once may be luck.
                options = {"--program-input": input_name, "--program-output": output_name}
                return " ".join(f"{k} {shlex.quote(name)}" for k, name in options.items() if name)
    return ""


def _names_in(files: Sequence[str]) -> Iterator[str]:
    """The strings in the source that could be a file's name, outside comments."""
    for text in map(_text_of, files):
        code = re.sub(r"(?ms)^\s*(?://|#(?!\s*define))[^\n]*|/\*.*?\*/", "", text)
        strings = [found[2] for found in re.finditer(r"""(["'])([^"'\n]{1,200})\1""", code)]
        for string in strings:
            if re.fullmatch(r"(?i).+\.(in|out|txt|ans|dat|sol|res|inp)|(in|out)(put)?", string):
                yield string.replace("\\\\", "\\")
            elif re.fullmatch(r"[\w-]{1,40}", string) and ".in" in strings:  # As in name + ".in".
                yield f"{string}.in"


def _text_of(path: str) -> str:
    """The start of a source file, to look for clues in. A binary file has none."""
    with open(path, "rb") as file:
        start = file.read(2**20)
    return "" if b"\0" in start else start.decode(errors="replace")


def _missing_file(run: Run) -> str:
    said = r"No such file or directory: u?'(.+?)'|FileNotFoundException: (.+?) \("
    found = re.search(said, cause_in(run.errors))
    return (found[1] or found[2]).replace("\\\\", "\\") if found else ""


def _is_inside(name: str) -> bool:
    return bool(os.path.basename(name)) and not os.path.isabs(name) and ".." not in name.split("/")
