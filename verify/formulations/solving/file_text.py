"""A model file's text, and what HiGHS reads in it. What it would change or drop is refused."""

import contextlib
import gzip
import math
import re
import tempfile
import zlib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

import highspy

from solver.text import InputError, decode, quoted, read_bytes
from verify.formulations.solving.repeats import without_repeats
from verify.judge.answer_data import Malformed

MOST_UNPACKED = 512 << 20
"""The most bytes that a .gz file may hold. An MPS file of 2,000,000 variables has about half."""

# Left to itself, HiGHS would refuse, drop or take for infinite what it could not solve with.
_AS_WRITTEN = {
    "infinite_bound": math.inf,
    "infinite_cost": math.inf,
    "large_matrix_value": math.inf,
    "small_matrix_value": 1e-12,
}

_HARMLESS = (
    "appears more than once in this constraint",
    "has inconsistent bounds",
    "with non-empty integrality",
    "with spaces",
    "row names cleared",
    "not integer",
    "ignored 0 duplicate values and",
)
"""The warnings after which HiGHS's model is still the file's. Any other refuses the file.

They are from LpReader.cpp, HMpsFF.cpp, FilereaderMps.cpp and HighsLpUtils.cpp in HiGHS 1.16.1.
"""

_NUMBER = r"\d*\.?\d+(?:[eE][-+]?\d+)?"
_UNSHOWN = re.compile(r"(?m)^WARNING: \d+ more warnings? (?:was|were) not shown$")
_SENSE = re.compile(r"(?im)^[ \t]*OBJSENSE\b(?:\s|^\*.*)*(\S*)")
_OBJECTIVE_NAME = re.compile(r"(?im)^[ \t]*OBJNAME\b(?:\s|^\*.*)*(\S*)(?=(?s:.*?)^[ \t]*ROWS\b)")
_ROWS = re.compile(r"(?im)^[ \t]*ROWS\b")
_LIKE_A_HEADING = re.compile(
    r"(?im)^(?:[ \t]*(?:NAME|OBJSENSE|QCMATRIX|QSECTION)|[ \t]+CSECTION)[ \t]+\S+[ \t]+\S"
)
"""The headings that may have more on their line, by `checkFirstWord` in HMpsFF.cpp."""
_BINARIES = re.compile(
    r"(?ims)^[ \t]*bin(?:ary|aries)?(?=\s)(.*?)"
    r"(?=^[ \t]*(?:bounds?|gen(?:erals?)?|integers?|semi\S*|sos|end)(?:\s|\Z)|\Z)"
)
_FIRST_OBJECTIVE = re.compile(r"(?im)^[ \t]*N[ \t]+(\S+)")


@dataclass(frozen=True)
class FileText:
    name: str
    text: str
    is_mps: bool

    @staticmethod
    def of(path: Path) -> "FileText":
        name = path.name.lower()
        if not name.removesuffix(".gz").endswith((".mps", ".lp")):
            said = "a formulation's file must end in .mps or .lp, with or without .gz"
            raise Malformed(f"{path.name}: {said}")
        try:
            data = read_bytes(path)
            if name.endswith(".gz"):
                data = _unpacked(path)
            text = decode(data, path.name)
        except InputError as error:
            raise Malformed(f"{error}{_written_instead(path)}") from None
        return FileText(path.name, text, is_mps=name.removesuffix(".gz").endswith(".mps"))

    def refusal(self, reason: str, line: int | None = None) -> Malformed:
        if line is None:
            return Malformed(f"{self.name}: {reason}")
        return Malformed(f"{self.name}:{line}: {reason}")

    @property
    def lacks_a_sense(self) -> bool:
        """Whether it is minimised only because it does not say. Some writers drop 'maximise'."""
        return self.is_mps and not _SENSE.search(self.text)

    def line_at(self, offset: int) -> int:
        return self.text.count("\n", 0, offset) + 1

    def last_line_with(self, *names: str) -> int | None:
        """The number of the last line that has all these names as words, if any has."""
        found = None
        for number, line in enumerate(self.text.split("\n"), 1):
            if names and set(names) <= set(line.split()):
                found = number
        return found

    def first_line_with_number(self, shown: str) -> int | None:
        """The number of the first line with a number that C's %g would show so, in either sign."""
        for number, line in enumerate(self.text.split("\n"), 1):
            if any(f"{float(one):g}" == shown for one in re.findall(_NUMBER, line)):
                return number
        return None


@dataclass(frozen=True)
class Parsed:
    lp: highspy.HighsLp
    maximises: bool
    column_names: list[str]
    row_names: list[str]


def parse(file: FileText) -> Parsed:
    """The model as the file has it. Raises `Malformed` if HiGHS would read another."""
    if file.is_mps:
        _refuse_a_name_like_a_heading(file)
        _refuse_another_objective(file)
    brackets = _Brackets()
    text = file.text if file.is_mps else brackets.hidden_in(file.text)
    highs, said = _read_by_highs(file, text)
    if _UNSHOWN.search(said) and not file.is_mps:
        variables = set(highs.getLp().col_names_)
        shown = _UNSHOWN.sub("", said)
        _, others = _read_by_highs(file, without_repeats(text, variables))
        said = shown + others
    for complaint in _complaints(brackets.restored_in(said)):
        raise _quoting(file, complaint)
    if highs.getModel().hessian_.dim_:
        raise file.refusal("its objective is quadratic, and only linear ones are read")
    lp = highs.getLp()
    columns = list(map(brackets.restored_in, lp.col_names_))
    rows = list(map(brackets.restored_in, lp.row_names_)) or [""] * lp.num_row_
    if not file.is_mps:  # In an MPS file, HiGHS itself complains of a second bound.
        _refuse_a_wide_binary(file, zip(columns, lp.col_lower_, lp.col_upper_, strict=True))
    return Parsed(lp, _maximises(file, lp), columns, rows)


def _read_by_highs(file: FileText, text: str) -> tuple[highspy.Highs, str]:
    """HiGHS, once it has read this text; and its log, in which any failure is an error."""
    highs = highspy.Highs()
    with tempfile.TemporaryDirectory() as folder:
        clean = Path(folder, "model.mps" if file.is_mps else "model.lp")
        clean.write_bytes(text.encode())
        log = Path(folder, "log")
        for name, value in {"log_to_console": False, "log_file": str(log), **_AS_WRITTEN}.items():
            highs.setOptionValue(name, value)
        status = highs.readModel(str(clean))
        highs.setOptionValue("log_file", "")  # That closes it. Windows deletes no open file.
        said = _text_of(log).replace(str(clean), file.name)
    if status == highspy.HighsStatus.kError:
        said += "\nERROR: it gives no reason"
    return highs, said


def _text_of(log: Path) -> str:
    """HiGHS may cut a name short in the middle of a character."""
    return log.read_bytes().decode(errors="replace")


def _refuse_a_name_like_a_heading(file: FileText) -> None:
    """HiGHS takes a line of data that begins so for a new section, and drops what follows it."""
    rows = _ROWS.search(file.text)
    if rows and (found := _LIKE_A_HEADING.search(file.text, rows.end())):
        name = found[0].split()[0]
        reason = f"HiGHS takes the name {quoted(name)} for the heading of a section: rename it"
        raise file.refusal(reason, file.line_at(found.start()))


def _refuse_another_objective(file: FileText) -> None:
    """HiGHS takes the first row of type N for the objective, and passes over OBJNAME in silence."""
    chosen = _OBJECTIVE_NAME.search(file.text)
    first = _FIRST_OBJECTIVE.search(file.text)
    if chosen and first and chosen[1] != first[1]:
        reason = (
            f"OBJNAME chooses {quoted(chosen[1])}, but the objective is read from the first row of "
            f"type N, which is {quoted(first[1])}: put {quoted(chosen[1])} first"
        )
        raise file.refusal(reason, file.line_at(chosen.start()))


def _refuse_a_wide_binary(file: FileText, bounds: Iterable[tuple[str, float, float]]) -> None:
    """HiGHS keeps a binary's own bounds, where other readers make them 0 and 1."""
    text = re.sub(r"\\.*", "", file.text)
    binaries = {name for section in _BINARIES.findall(text) for name in section.split()}
    for name, low, high in bounds:
        if name in binaries and (low < 0 or high > 1):
            reason = (
                f"`{name}` is binary, but has the bounds {low:g} and {high:g}, and solvers differ "
                "on which holds: list it under General, or keep its bounds within 0 and 1"
            )
            raise file.refusal(reason, file.last_line_with(name))


def _maximises(file: FileText, lp: highspy.HighsLp) -> bool:
    """HiGHS passes over 'OBJSENSE MAXIMIZE' on one line in silence, so we read that ourselves."""
    if not file.is_mps:
        return bool(lp.sense_ == highspy.ObjSense.kMaximize)
    if sense := _SENSE.search(file.text):
        if not sense[1].upper().startswith(("MAX", "MIN")):
            line = file.line_at(sense.start())
            raise file.refusal(f"OBJSENSE must be MAX or MIN, not {quoted(sense[1])}", line)
        return sense[1].upper().startswith("MAX")
    if file.text.startswith("*SENSE:Max"):
        reason = (
            "it says 'maximise' only in a comment, by which PuLP 3 and 4 mean opposite things; "
            "write it with with_objsense=True, or return the problem itself"
        )
        raise file.refusal(reason, line=1)
    return False


def _complaints(log: str) -> Iterator[str]:
    """HiGHS's errors, and those of its warnings that are not harmless. Each may span lines."""
    for message in re.split(r"(?m)^(?=ERROR: |WARNING: )", log)[1:]:
        kind, _, said = message.partition(": ")
        first_line = said.partition("\n")[0]
        if kind == "ERROR" or not any(harmless in first_line for harmless in _HARMLESS):
            yield said.strip()


def _quoting(file: FileText, complaint: str) -> Malformed:
    """HiGHS gives the line in an LP file. Otherwise the names or number that it gives find it."""
    first_line = " ".join(complaint.partition("\n")[0].split())
    line = file.last_line_with(*re.findall(r'"([^"]+)"', first_line))
    if place := re.search(rf"{re.escape(file.name)}:(\d+)", complaint):
        line = int(place[1])
    if smallest := re.search(r"\|value\| in \[([^,]+),", first_line):
        line = file.first_line_with_number(smallest[1])
    return file.refusal(f"HiGHS cannot read it as it stands: {first_line}", line)


class _Brackets:
    """gurobipy's LP files have names like x[3,6], and HiGHS takes '[' for a quadratic term."""

    def __init__(self) -> None:
        self._numbers: dict[str, int] = {}
        self._indices: list[str] = []

    def hidden_in(self, text: str) -> str:
        hidden = re.sub(r"(?<=[\w\]])\[[^\s\[\]^*]*\]", self._stand_in, text)
        self._indices = list(self._numbers)
        return hidden

    def restored_in(self, text: str) -> str:
        if not self._indices:
            return text
        return re.sub(r"\{~(\d+)~\}", lambda found: self._indices[int(found[1])], text)

    def _stand_in(self, index: re.Match[str]) -> str:
        number = self._numbers.setdefault(index[0], len(self._numbers))
        return f"{{~{number}~}}"


def _written_instead(path: Path) -> str:
    """Some writers add to the name that they are given, as python-mip's makes model.mps.mps.gz."""
    with contextlib.suppress(OSError):
        stem = path.name.partition(".")[0]
        beside = [one for one in path.parent.iterdir() if one.name.partition(".")[0] == stem]
        models = [one for one in beside if re.search(r"\.(mps|lp)\b", one.name.lower())]
        if models and not path.exists():
            newest = max(models, key=lambda one: one.stat().st_mtime)
            return f"; {newest.name} is beside it: if its writer made that, return that path"
    return ""


def _unpacked(path: Path) -> bytes:
    try:
        with gzip.open(path) as packed:
            data = packed.read(MOST_UNPACKED + 1)
    except (OSError, EOFError, zlib.error) as error:
        raise Malformed(f"{path.name}: cannot unpack it: {error}") from None
    if len(data) > MOST_UNPACKED:
        raise Malformed(f"{path.name}: it unpacks to more than {MOST_UNPACKED >> 20} MB")
    return data
