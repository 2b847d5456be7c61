"""What HiGHS makes of a region, in doubles. These are guesses: whoever asks must check them."""

import math
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from typing import Any, Generic, NamedTuple, TypeVar

from verify.formulations.algebra.region import ExactRow, Region
from verify.formulations.linear import Expression, Number, Sense, exact

_OPTIONS = {
    "output_flag": False,
    "infinite_bound": math.inf,
    "large_matrix_value": math.inf,
    "mip_rel_gap": 0.0,
    "mip_max_nodes": 200,  # A bound on work, so that a guess is the same on any machine.
}
_COST_SCALE = 2.0**20  # The largest cost is shown as this, far above HiGHS's tolerance of 1e-7.
_LARGEST_COEFFICIENT = 2**40

_SOLVERS_NOISE = 1e-6
"""How far solvers let a value be from a whole number."""

Range = tuple[float, float]

Key = TypeVar("Key")
"""Whatever names a column."""


class HighsColumn(NamedTuple):
    cost: float
    bounds: Range
    is_integer: bool = False


@dataclass(frozen=True)
class Basis(Generic[Key]):
    columns: Sequence[Key]
    """The basic columns, which cost nothing to move."""
    rows: Sequence[int]
    """The indices of the basic rows, which need no price."""


def snapped(value: float) -> Number:
    """A solver's value as an exact number, made whole if it nearly is."""
    nearest = round(value)
    if abs(value - nearest) < _SOLVERS_NOISE:
        return nearest
    return exact(value)


def guess_point(
    region: Region, cost: Expression, centre: Sequence[Number], held: Collection[int] = ()
) -> dict[int, Number] | None:
    """Values for the free variables that seem to fit the region at the least `cost`.

    HiGHS is shown each variable's distance from `centre`, which keeps its numbers small. Those
    that are `held` may move by 1 at most.
    """
    largest = max(map(abs, cost.terms.values()), default=1)
    columns = {}
    for place, variable in region.variables.items():
        reach = 1 if place in held else math.inf
        low = max(float(variable.low - centre[place]), -reach)
        high = min(float(variable.high - centre[place]), reach)
        shown_cost = _COST_SCALE * float(cost.terms.get(place, 0) / largest)
        columns[place] = HighsColumn(shown_cost, (low, high), variable.is_integer)
    rows = list(map(_scaled_down, region.rows))
    ranges = [_range_of(row.sense, float(-row.expression.at(centre))) for row in rows]
    highs = _run(columns, [row.expression.terms for row in rows], ranges)
    solution = highs.getSolution()
    if not solution.value_valid or not all(map(math.isfinite, solution.col_value)):
        return None
    moves = zip(columns, solution.col_value, strict=True)
    return {place: centre[place] + snapped(move) for place, move in moves}


def guess_basis(
    columns: Mapping[Key, HighsColumn], rows: Mapping[int, Mapping[Key, Number]]
) -> Basis[Key] | None:
    """A basis that seems optimal where each row's terms add up to 0; or None, if none seems so."""
    import highspy

    highs = _run(columns, rows.values(), [(0.0, 0.0)] * len(rows), presolve="off")
    if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
        return None
    keys = list(columns)
    indices = list(rows)
    _, basic = highs.getBasicVariables()  # It gives its row number n as -1 - n.
    return Basis(
        [keys[number] for number in basic.tolist() if number >= 0],
        [indices[-1 - number] for number in basic.tolist() if number < 0],
    )


def _scaled_down(row: ExactRow) -> ExactRow:
    """The same row, with no coefficient so large that HiGHS's search in integers may crash."""
    largest = max(map(abs, row.expression.terms.values()), default=0)
    if largest <= _LARGEST_COEFFICIENT:
        return row
    factor = Fraction(_LARGEST_COEFFICIENT, math.ceil(largest))
    return row._replace(expression=row.expression.times(factor))


def _range_of(sense: Sense, limit: float) -> Range:
    if sense is Sense.AT_MOST:
        return -math.inf, limit
    if sense is Sense.AT_LEAST:
        return limit, math.inf
    return limit, limit


def _run(
    columns: Mapping[Key, HighsColumn],
    rows: Iterable[Mapping[Key, Number]],
    ranges: Sequence[Range],
    presolve: str = "choose",
) -> Any:
    import highspy

    model = highspy.HighsLp()
    model.num_col_ = len(columns)
    model.col_cost_ = [column.cost for column in columns.values()]
    model.col_lower_ = [column.bounds[0] for column in columns.values()]
    model.col_upper_ = [column.bounds[1] for column in columns.values()]
    if any(column.is_integer for column in columns.values()):
        kinds = {False: highspy.HighsVarType.kContinuous, True: highspy.HighsVarType.kInteger}
        model.integrality_ = [kinds[column.is_integer] for column in columns.values()]
    model.num_row_ = len(ranges)
    model.row_lower_ = [low for low, _ in ranges]
    model.row_upper_ = [high for _, high in ranges]
    index_of = {key: index for index, key in enumerate(columns)}
    starts = [0]
    indices: list[int] = []
    coefficients: list[float] = []
    for terms in rows:
        indices += map(index_of.__getitem__, terms)
        coefficients += map(float, terms.values())
        starts.append(len(indices))
    model.a_matrix_.format_ = highspy.MatrixFormat.kRowwise
    model.a_matrix_.start_ = starts
    model.a_matrix_.index_ = indices
    model.a_matrix_.value_ = coefficients
    highs = _instance()
    highs.clearModel()
    highs.setOptionValue("presolve", presolve)
    highs.passModel(model)
    highs.run()
    return highs


@cache
def _instance() -> Any:
    """One serves every guess, since making it takes longer than solving a small case."""
    import highspy

    highs = highspy.Highs()
    for name, value in _OPTIONS.items():
        highs.setOptionValue(name, value)
    return highs
