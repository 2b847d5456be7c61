"""Where readers and writers of model files differ, so that a file may not say what was meant.

These sentences are added when a file's formulation is wrong.
"""

import re
from collections.abc import Iterator

import highspy

from verify.formulations.reading.digits import keeps
from verify.formulations.solving.file_text import FileText, Parsed

_CPLEX_INFINITY = 1e20


def conventions_in(file: FileText, parsed: Parsed) -> Iterator[str]:
    lp = parsed.lp
    if name := _integer_without_bounds(file, parsed):
        yield (
            f"`{name}` is an integer column with no bounds, which HiGHS takes for a binary: "
            "if it is not one, give it a PL or UP bound"
        )
    if _has_six_digits({*map(float, lp.col_cost_), *lp.a_matrix_.value_}):
        yield "its file's costs may have been cut to six digits: write them in full"
    for name, low, high in zip(parsed.column_names, lp.col_lower_, lp.col_upper_, strict=True):
        if low == 0 and high < 0:
            yield f"`{name}` has a negative upper bound, and its lower bound is still read as 0"
            return
        if _CPLEX_INFINITY in (-low, high):
            yield f"`{name}` has a bound of 10^20, which is read as finite: write 1e30 for none"
            return


def left_out_by_pyomo(file: FileText, parsed: Parsed) -> str:
    """Why a variable may be missing from the file, if Pyomo wrote it."""
    if not re.search(r"Source:?\s+Pyomo", file.text[:200]):
        return ""
    if any(re.fullmatch(r"x\d+", name) for name in parsed.column_names):
        return (
            "Pyomo has given the columns names of its own: write the file with "
            'io_options={"symbolic_solver_labels": True}'
        )
    return (
        "Pyomo leaves a fixed variable out of its file: in place of fix(), "
        "give it equal bounds by setlb() and setub()"
    )


def _integer_without_bounds(file: FileText, parsed: Parsed) -> str | None:
    if not file.is_mps:
        return None
    _, *after_bounds = re.split(r"(?im)^BOUNDS\b", file.text)
    bounded = set(" ".join(after_bounds).split())
    for name, kind in zip(parsed.column_names, parsed.lp.integrality_, strict=False):
        if kind == highspy.HighsVarType.kInteger and name not in bounded:
            return name
    return None


def _has_six_digits(numbers: set[float]) -> bool:
    """Whether no number has more than six digits, though some may have had, as C's %g leaves it."""
    if not keeps(numbers, digits=6):
        return False
    has_a_large_one = any(abs(number) >= 10**6 for number in numbers)
    return has_a_large_one or not keeps((number for number in numbers if number % 1), digits=4)
