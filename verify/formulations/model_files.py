"""A formulation that any library wrote as an MPS or LP file: read by HiGHS, and handed to PuLP."""

import math
import re
import tempfile
from pathlib import Path
from typing import Any

import highspy
import pulp

from solver.text import InputError, read_text
from verify.answers import Malformed

# Left to itself, HiGHS would refuse or drop numbers that it could not solve with.
_AS_WRITTEN = {
    "infinite_cost": math.inf,
    "large_matrix_value": math.inf,
    "small_matrix_value": 1e-12,
}
_KINDS = {highspy.HighsVarType.kContinuous: "Continuous", highspy.HighsVarType.kInteger: "Integer"}


def read_formulation(path: Path) -> tuple[pulp.LpProblem, dict[str, str]]:
    """The formulation under names that every solver takes, and the file's own name for each."""
    lp = _read(path)
    maximises = lp.sense_ == highspy.ObjSense.kMaximize
    program = pulp.LpProblem("from_a_file", pulp.LpMaximize if maximises else pulp.LpMinimize)
    kinds = list(lp.integrality_) or [highspy.HighsVarType.kContinuous] * lp.num_col_
    names, x = {}, []
    columns = zip(lp.col_names_, lp.col_lower_, lp.col_upper_, kinds, strict=True)
    for at, (name, low, high, kind) in enumerate(columns):
        if kind not in _KINDS:
            raise Malformed(f"{path.name}: `{name}` is semi-continuous, which PuLP cannot express")
        bounds = (bound if math.isfinite(bound) else None for bound in (low, high))
        x.append(program.add_variable(f"c{at:08}", *bounds, cat=_KINDS[kind]))
        names[x[-1].name] = name
    costs = zip(x, map(float, lp.col_cost_), strict=True)
    program += pulp.lpSum(cost * variable for variable, cost in costs) + lp.offset_
    sums = [pulp.lpSum([]) for _ in range(lp.num_row_)]
    starts, rows, coefficients = lp.a_matrix_.start_, lp.a_matrix_.index_, lp.a_matrix_.value_
    for at, variable in enumerate(x):
        for place in range(starts[at], starts[at + 1]):
            sums[rows[place]].addterm(variable, coefficients[place])
    ranges = zip(lp.row_names_, lp.row_lower_, sums, lp.row_upper_, strict=True)
    for name, low, total, high in ranges:
        for constraint in _sides(low, total, high):
            program += constraint, f"r{len(names)}"
            names[f"r{len(names)}"] = name
    return program, names


def _sides(low: float, total: Any, high: float) -> list[pulp.LpConstraint]:
    if low == high:
        return [total == low]
    return [
        *([total >= low] if low > -math.inf else []),
        *([total <= high] if high < math.inf else []),
    ]


def _read(path: Path) -> highspy.HighsLp:
    if path.suffix.lower() not in (".mps", ".lp"):
        raise Malformed(f"{path.name}: a formulation's file must end in .mps or .lp")
    try:
        text = read_text(path)
    except InputError as error:
        raise Malformed(str(error)) from None
    if text.startswith("*SENSE:Max") and "OBJSENSE" not in text:
        raise Malformed(
            f"{path.name}: it says 'maximise' only in a comment, by which PuLP 3 and 4 mean "
            "opposite things; write it with with_objsense=True, or return the problem itself"
        )
    highs = highspy.Highs()
    with tempfile.TemporaryDirectory() as folder:
        clean, log = Path(folder, f"model{path.suffix.lower()}"), Path(folder, "log")
        clean.write_text(text, encoding="utf-8")
        for name, value in {"log_to_console": False, "log_file": str(log), **_AS_WRITTEN}.items():
            highs.setOptionValue(name, value)
        has_failed = highs.readModel(str(clean)) == highspy.HighsStatus.kError
        said = log.read_text(errors="replace").replace(str(clean), path.name)
    complaint = re.search(r"(?m)^(?:ERROR: +(.*)|WARNING: +(.*(?:: ignored$|same name.*)))", said)
    if has_failed or complaint:
        why = f": {complaint[1] or complaint[2]}" if complaint else ""
        raise Malformed(f"{path.name}: HiGHS cannot read it as it stands{why}")
    if highs.getModel().hessian_.dim_:
        raise Malformed(f"{path.name}: its objective is quadratic, and only linear ones are read")
    lp: highspy.HighsLp = highs.getLp()
    return lp
