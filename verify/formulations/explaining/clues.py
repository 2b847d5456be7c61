"""Clues to a modeller's mistake, from the costs beside the fares. They decide nothing."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

from solver.problem import Pair
from verify.formulations.explaining import words
from verify.formulations.linear import LinearProgram, Number, arrow, places_in, quotient
from verify.formulations.ruling.inspection import Inspection
from verify.formulations.ruling.lost_digits import LOST_DIGITS
from verify.formulations.ruling.outcomes import Bottomless, TooTight, Wrong

_CLEARLY_APART = 1 / 1000


@dataclass(frozen=True)
class Charge:
    """What one card on a pair adds to the objective, signed so that less is better."""

    pair: Pair
    cost: Number
    fare: int


def clue_in_the_costs(inspection: Inspection) -> str | None:
    """For a wrong formulation: the wrong sense, or else the first cost that is not its fare.

    Costs that are the fares in another unit are no mistake.
    """
    if not any(charge.cost for charge in _charges(inspection)):
        return _sense_by_value(inspection)
    scale = unit_of_the_costs(inspection)
    if scale is None:
        return first_odd_cost(inspection)
    if scale >= 0:
        return None
    if inspection.program.maximises:
        return "it maximises the revenue, which must be minimised"
    return "it minimises the loss, which maximises the revenue"


def dropped_sense(inspection: Inspection, fault: Wrong) -> str | None:
    """If a file that does not give its sense may well have been meant to be maximised."""
    if not inspection.program.lacks_a_sense or isinstance(fault, TooTight):
        return None
    charges = [charge.cost for charge in _charges(inspection) if charge.cost]
    is_preferred = isinstance(fault, Bottomless) or fault.is_preferred
    if is_preferred and all(cost < 0 for cost in charges):
        return (
            "its MPS file has no OBJSENSE, and some writers drop 'maximise': "
            "add the line OBJSENSE MAX after NAME, or minimise the revenue"
        )
    return None


def unit_of_the_costs(inspection: Inspection) -> Number | None:
    """The multiple of its fare that every card costs, if there is one and it is not 0."""
    charges = list(_charges(inspection))
    dearest = max(charges, key=lambda charge: charge.fare, default=None)
    if dearest is None or not dearest.cost:
        return None
    scale = quotient(dearest.cost, dearest.fare or 1)
    if all(_is_near(charge.cost, scale * charge.fare) for charge in charges):
        return scale
    return None


def has_fares_that_differ(inspection: Inspection) -> bool:
    """Whether two rides cost enough apart for the costs to show how they grow with the fares."""
    fares = {abs(charge.fare) for charge in _charges(inspection) if charge.fare}
    return bool(fares) and max(fares) - min(fares) > _CLEARLY_APART * max(fares)


def first_odd_cost(inspection: Inspection) -> str | None:
    """The first pair whose cost is not its fare, in either sign, in words."""
    for charge in _charges(inspection):
        if not _is_near(abs(charge.cost), abs(charge.fare)):
            cost = words.figure(abs(charge.cost))
            return f"the cost of {arrow(charge.pair)} is {cost}, but its fare is {charge.fare}"
    return None


def is_a_fare(inspection: Inspection, backwards: Pair) -> bool:
    """Whether a card that goes backwards costs just what the same ride would cost forwards."""
    entry, exit = backwards
    costs = inspection.program.cost.terms
    terms = inspection.program.cards[backwards].terms
    forwards = [
        one.cost for one in _charges(inspection) if one.pair[1] - one.pair[0] == entry - exit
    ]
    if exit >= 1 and entry <= inspection.case.stations:
        forwards.append((unit_of_the_costs(inspection) or 1) * inspection.case.fare(exit, entry))
    a_card = [quotient(costs.get(place, 0), share) for place, share in terms.items()]
    return all(any(_is_near(cost, usual) for usual in forwards) for cost in a_card)


def is_all_on_cards(program: LinearProgram) -> bool:
    """Whether every variable that has a cost counts cards."""
    return program.objective.terms.keys() <= places_in(program.cards.values())


def _charges(inspection: Inspection) -> Iterator[Charge]:
    """In order of pairs, one for each variable that counts the cards of one usable pair alone."""
    cards = inspection.program.cards
    costs = inspection.program.cost.terms
    uses = Counter(place for x in cards.values() for place in x.terms)
    for pair in sorted(cards):
        if inspection.slack(pair) is None:
            continue
        for place, share in cards[pair].terms.items():
            if uses[place] == 1:
                yield Charge(
                    pair, quotient(costs.get(place, 0), share), inspection.case.fare(*pair)
                )


def _sense_by_value(inspection: Inspection) -> str | None:
    """With its costs in a row, an objective is known to be the revenue only by its value."""
    program = inspection.program
    values = inspection.solvers_values
    if values is None or not (program.maximises and program.objective.terms):
        return None
    paid = words.paid(inspection.case, program.cards_at(values))
    if paid and _is_near(program.objective.at(values), paid):
        return "it maximises the revenue, which must be minimised"
    return None


def _is_near(amount: Number, meant: Number) -> bool:
    return bool(abs(amount - meant) <= LOST_DIGITS * abs(meant))
