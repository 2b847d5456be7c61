"""What a formulation's objective comes to at an optimal plan, and whether its claim holds there."""

from collections.abc import Sequence
from dataclasses import dataclass

from verify.formulations.explaining import words
from verify.formulations.explaining.clues import first_odd_cost, is_all_on_cards
from verify.formulations.linear import Expression, Number
from verify.formulations.reading.digits import DOUBLES
from verify.formulations.ruling.excuses import Excuses
from verify.formulations.ruling.inspection import Inspection
from verify.reviews import Meaning


@dataclass(frozen=True)
class Worth:
    meaning: Meaning | None = None
    remark: str = ""
    """The figures, if the objective is neither the revenue nor the loss."""


def worth_of_the_objective(inspection: Inspection, values: Sequence[Number]) -> Worth:
    """Whether the objective is the revenue or the loss, at a point that is an optimal plan."""
    program = inspection.program
    value = program.objective.at(values)
    revenue = inspection.case.honest - inspection.loss
    if revenue and not program.objective.terms and not program.omission:
        return Worth("other", words.no_objective(program))
    figures: dict[Meaning, int] = {"revenue": revenue, "loss": inspection.loss}
    distances = {meaning: abs(abs(value) - abs(figure)) for meaning, figure in figures.items()}
    nearest = min(distances, key=distances.__getitem__)
    if distances[nearest] <= _error_in(inspection, program.objective, values):
        return Worth(nearest)
    remark = f"it is {words.figure(value)}, where the loss is {inspection.loss}"
    remark += f" and the revenue {revenue}"
    if is_all_on_cards(program) and (odd := first_odd_cost(inspection)):
        remark += f"; {odd}"
    return Worth("other", remark)


def claim_holds(inspection: Inspection, values: Sequence[Number]) -> bool:
    """Whether the model's claim is the loss at an optimal plan, as nearly as its numbers allow."""
    claim = inspection.program.claim
    if claim is None:
        return False
    error = abs(claim.at(values) - inspection.loss)
    if DOUBLES.has_rounding(claim) or inspection.reading.has_rounded_limits:
        return bool(error <= _error_in(inspection, claim, values))
    return not error


def false_claim(inspection: Inspection, values: Sequence[Number]) -> str:
    """The figures, if the model claims a loss that is false at an optimal plan, even if rounded."""
    claim = inspection.program.claim
    if claim is None or claim_holds(inspection, values):
        return ""
    claimed = round(claim.at(values))
    if claimed == inspection.loss:
        return ""
    return f"it claims a loss of {claimed} for the optimal plan, which loses {inspection.loss}"


def _error_in(inspection: Inspection, money: Expression, values: Sequence[Number]) -> Number:
    """How far lost digits, in itself or in the rows, may have moved a sum of money at a point."""
    excuses = Excuses(inspection)
    terms = (abs(a * values[place]) for place, a in money.terms.items() if values[place])
    size = abs(money.constant) + sum(terms)
    return excuses.costs.lost_share * size + excuses.money_in_rows
