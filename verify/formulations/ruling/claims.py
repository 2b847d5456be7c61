"""Is what a model claims beside its formulation false by more than rounding?

The checker has no tolerance, so it refutes a claim that was worked out in doubles. Where the
formulation alone is on trial, such a claim is let go, and any other that is false fails.
"""

from dataclasses import dataclass

from solver.problem import Pair, Prices
from verify.formulations.linear import Expression, Number, Values
from verify.formulations.reading.digits import DOUBLES
from verify.formulations.ruling.excuses import Excuses
from verify.formulations.ruling.inspection import Inspection


@dataclass(frozen=True)
class FalseLoss:
    claimed: int


@dataclass(frozen=True)
class NoPrice:
    station: int


@dataclass(frozen=True)
class OverTheFare:
    """The prices of a pair's two ends come to more than its fare."""

    pair: Pair


@dataclass(frozen=True)
class Gap:
    """The prices prove too little: their floor is this far below the least revenue."""

    amount: Number


FalseClaim = FalseLoss | NoPrice | OverTheFare | Gap


def false_claim(inspection: Inspection, values: Values | None) -> FalseClaim | None:
    """`values` are those of a point that is an optimal plan, if one is known."""
    program = inspection.program
    if program.prices and (fault := _fault_in(inspection, program.prices)):
        return fault
    if program.claim is None or values is None or program.omission:
        return None
    claimed = round(program.claim.at(values))
    if claimed == inspection.loss or _is_the_loss(inspection, program.claim, values):
        return None
    return FalseLoss(claimed)


def claims_hold(inspection: Inspection, values: Values) -> bool:
    """Whether it claims anything, and all of that is true as nearly as its numbers allow."""
    program = inspection.program
    if program.prices and _fault_in(inspection, program.prices):
        return False
    if program.claim is None:
        return program.prices is not None
    return _is_the_loss(inspection, program.claim, values)


def error_in(inspection: Inspection, money: Expression, values: Values) -> Number:
    """How far lost digits, in itself or in the rows, may have moved a sum of money at a point."""
    excuses = Excuses(inspection)
    terms = (abs(a * values[place]) for place, a in money.terms.items())
    size = abs(money.constant) + sum(terms)
    return excuses.costs.lost_share * size + excuses.money_in_rows


def _is_the_loss(inspection: Inspection, claim: Expression, values: Values) -> bool:
    error = abs(claim.at(values) - inspection.loss)
    if DOUBLES.has_rounding(claim) or inspection.reading.has_rounded_limits:
        return bool(error <= error_in(inspection, claim, values))
    return not error


def _fault_in(inspection: Inspection, prices: Prices) -> FalseClaim | None:
    """A price is a sum of fares along an exchange, so it may have lost as much as they may."""
    case = inspection.case
    floor = 0
    for counts, side in ((case.entries, prices.entry), (case.exits, prices.exit)):
        for station, cards in counts.items():
            if station not in side:
                return NoPrice(station)
            floor += side[station] * cards
    costs = Excuses(inspection).costs
    error_a_card = costs.lost_share * costs.dearest_fare * inspection.longest_exchange
    for entry, exit in case.pairs():
        if prices.entry[entry] + prices.exit[exit] > case.fare(entry, exit) + error_a_card:
            return OverTheFare((entry, exit))
    gap = case.honest - inspection.loss - floor
    if gap > error_a_card * sum(case.entries.values()):
        return Gap(gap)
    return None
