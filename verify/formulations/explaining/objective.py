"""What a formulation's objective comes to at an optimal plan."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

from verify.formulations.explaining import words
from verify.formulations.explaining.clues import (
    first_odd_cost,
    has_fares_that_differ,
    is_all_on_cards,
    unit_of_the_costs,
)
from verify.formulations.linear import Number
from verify.formulations.ruling.claims import error_in
from verify.formulations.ruling.inspection import Inspection
from verify.judge.review_data import Meaning, Worth

_NOT_THE_LOSS = "its objective is not the loss"


@dataclass(frozen=True)
class Objective:
    """What is said of an objective on one case."""

    meaning: Meaning | None = None
    remark: str = ""
    """What it is, if it is neither the revenue nor the loss."""
    worth: Worth | None = None


def objective_at(inspection: Inspection, values: Sequence[Number]) -> Objective:
    """Whether the objective is the revenue or the loss, at a point that is an optimal plan."""
    program = inspection.program
    value = program.objective.at(values)
    revenue = inspection.case.honest - inspection.loss
    figures: dict[Meaning, int] = {"revenue": revenue, "loss": inspection.loss}
    error = error_in(inspection, program.objective, values)
    units = {meaning: _units(value, figure, error) for meaning, figure in figures.items()}
    worth = Worth(units, is_constant=not (program.objective.terms or program.omission))
    meaning = _nearest(value, figures, error)
    if meaning and (program.has_objective or not revenue):
        return Objective(meaning, worth=worth)

    said = f"{_NOT_THE_LOSS}: it is {words.figure(value)}, where the loss is {inspection.loss}"
    said += f" and the revenue {revenue}"
    if worth.is_constant:
        remark = f"{_NOT_THE_LOSS}: {words.no_objective(program)}"
        return Objective("other", remark, replace(worth, figures=said))

    unit = _power_of_ten(value, revenue, error)
    if is_all_on_cards(program):
        unit = unit_of_the_costs(inspection)
        odd = first_odd_cost(inspection)
        if odd and not unit:
            said += f"; its costs are not the fares in any unit; {odd}"
            worth = replace(worth, has_other_costs=True)
        elif odd and not has_fares_that_differ(inspection):  # Any cost is one fare in some unit.
            said += f"; {odd}"
            unit = None
    worth = replace(worth, figures=said)
    scaled = {meaning: (unit or 0) * figure for meaning, figure in figures.items()}
    if unit and (meaning := _nearest(value, scaled, error)):
        remark = f"its objective is the {meaning} {_times(unit)}"
        return Objective("other", remark, replace(worth, rescales=meaning))
    return Objective("other", said, worth)


def _units(value: Number, figure: int, error: Number) -> tuple[float, float]:
    """The least and the most that a value is of a figure. Nothing is 0 in every unit."""
    if not figure:
        return (0.0, math.inf) if abs(value) <= error else (math.inf, 0.0)
    return float((abs(value) - error) / abs(figure)), float((abs(value) + error) / abs(figure))


def _nearest(value: Number, figures: Mapping[Meaning, Number], error: Number) -> Meaning | None:
    """Which figure a value is, in either sign, if it is within `error` of any."""
    distances = {meaning: abs(abs(value) - abs(figure)) for meaning, figure in figures.items()}
    nearest = min(distances, key=distances.__getitem__)
    return nearest if distances[nearest] <= error else None


def _power_of_ten(value: Number, revenue: int, error: Number) -> Number | None:
    """With its costs in a row, an objective's unit shows only in its value, which may be chance."""
    if not (value and revenue):
        return None
    unit = Fraction(10) ** round(math.log10(abs(value) / revenue))
    return unit if abs(abs(value) - unit * revenue) <= min(error, abs(value) / 10**9) else None


def _times(unit: Number) -> str:
    """As in '/ 1,000' or 'times 0.7'."""
    divisor = round(1 / abs(unit))
    if divisor and math.isclose(divisor * abs(unit), 1, rel_tol=1e-11):
        return f"/ {divisor:,}"
    return f"times {float(abs(unit)):,.12g}"
