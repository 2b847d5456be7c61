"""What a formulation's objective comes to at an optimal plan."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction

from verify.formulations.explaining import words
from verify.formulations.explaining.clues import first_odd_cost, is_all_on_cards, unit_of_the_costs
from verify.formulations.linear import Number
from verify.formulations.ruling.claims import error_in
from verify.formulations.ruling.inspection import Inspection
from verify.reviews import Meaning

_NOT_THE_LOSS = "its objective is not the loss"


@dataclass(frozen=True)
class Worth:
    meaning: Meaning | None = None
    remark: str = ""
    """What the objective is, if it is neither the revenue nor the loss."""
    is_rescaled: bool = False
    """Whether it is one of those in another unit."""


def worth_of_the_objective(inspection: Inspection, values: Sequence[Number]) -> Worth:
    """Whether the objective is the revenue or the loss, at a point that is an optimal plan."""
    program = inspection.program
    value = program.objective.at(values)
    revenue = inspection.case.honest - inspection.loss
    if revenue and not program.objective.terms and not program.omission:
        return Worth("other", f"{_NOT_THE_LOSS}: {words.no_objective(program)}")
    figures: dict[Meaning, int] = {"revenue": revenue, "loss": inspection.loss}
    error = error_in(inspection, program.objective, values)
    if meaning := _nearest(value, figures, error):
        return Worth(meaning)
    unit = _power_of_ten(value, revenue, error)
    if is_all_on_cards(program):
        unit = unit_of_the_costs(inspection)
    scaled = {meaning: (unit or 0) * figure for meaning, figure in figures.items()}
    if unit and (meaning := _nearest(value, scaled, error)):
        return Worth("other", f"its objective is the {meaning} {_times(unit)}", is_rescaled=True)
    remark = f"{_NOT_THE_LOSS}: it is {words.figure(value)}, where the loss is {inspection.loss}"
    remark += f" and the revenue {revenue}"
    if not unit and is_all_on_cards(program) and (odd := first_odd_cost(inspection)):
        remark += f"; its costs are not the fares in any unit; {odd}"
    return Worth("other", remark)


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
    if divisor and math.isclose(divisor * abs(unit), 1):
        return f"/ {divisor:,}"
    return f"times {float(abs(unit)):,.12g}"
