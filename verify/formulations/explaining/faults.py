"""What is wrong with a formulation, in a modeller's words."""

import math
from collections.abc import Sequence
from fractions import Fraction

from solver.text import some
from verify.formulations.algebra import smt
from verify.formulations.algebra.region import Clash
from verify.formulations.explaining import words
from verify.formulations.explaining.bounds import Bound, bounds_that_bite
from verify.formulations.explaining.penalties import WeakPenalty, weak_penalty
from verify.formulations.linear import ZERO, Cards, Constraint, Number, arrow
from verify.formulations.ruling.claims import FalseClaim, FalseLoss, Gap, NoPrice, OverTheFare
from verify.formulations.ruling.excuses import CLEAR_MISS
from verify.formulations.ruling.inspection import Inspection
from verify.formulations.ruling.outcomes import Bottomless, Rival, TooTight, Wrong
from verify.formulations.ruling.plans import BackwardCards, Flaw, Miscount, NegativeCards, flaw_in


def in_words(inspection: Inspection, fault: Wrong, penalty: WeakPenalty | None = None) -> str:
    match fault:
        case TooTight():
            return _too_tight(inspection, what_cuts_off(inspection, inspection.best))
        case Bottomless():
            return "nothing bounds its objective"
        case Rival(flaw=None):
            return preference(inspection, fault.cards, strictly=fault.is_preferred)
        case Rival():
            return _no_plan(inspection, fault, penalty)


def of_a_claim(inspection: Inspection, claim: FalseClaim) -> str:
    match claim:
        case FalseLoss(claimed):
            loss = inspection.loss
            return f"it claims a loss of {claimed} for the optimal plan, which loses {loss}"
        case NoPrice(station):
            return f"it claims prices, but has none for station {station}"
        case OverTheFare((entry, exit)):
            return f"the prices that it claims exceed the fare from {entry} to {exit}"
        case Gap(amount):
            return f"the prices that it claims leave a gap of {words.figure(amount)} to the optimum"


def of_a_glaring_rival(inspection: Inspection, rival: Rival) -> str:
    """What a formulation's numbers lose, where rounding may be why."""
    case = inspection.case
    if flaw := flaw_in(case, rival.cards, larger_than=CLEAR_MISS):
        example = words.rival(rival.cards, inspection.best)
        return f"as its numbers stand, {_nothing_stops(flaw)}, as in {example}"
    share = case.share(round(inspection.extra_of(rival.cards)))
    said = preference(inspection, rival.cards, strictly=rival.is_preferred, aside=f" ({share})")
    return f"as its numbers stand, {said}"


def penalty_behind(inspection: Inspection, fault: Wrong) -> WeakPenalty | None:
    """The penalty that is too small, if that is why a rival is no plan. This may be slow."""
    if isinstance(fault, Rival) and fault.flaw:
        return weak_penalty(inspection, fault, _plainest_flaw(inspection, fault))
    return None


def what_cuts_off(inspection: Inspection, cards: Cards) -> Clash:
    """Why these cards do not fit. A marked row is named only if the others let them in."""
    region = inspection.region
    if marked := inspection.reading.marked_rows:
        clash = smt.why_empty(region.without_rows(marked).with_cards(cards))
        if clash.sources:
            return clash
    return smt.why_empty(region.with_cards(cards))


def preference(inspection: Inspection, cards: Cards, *, strictly: bool, aside: str = "") -> str:
    """That the objective prefers these cards to the optimal plan, or else rates them the same."""
    case = inspection.case
    verb = "prefers" if strictly else "cannot tell the optimal plan from"
    extra = words.paid(case, cards) - words.paid(case, inspection.best)
    amount = case.money(round(extra)) if extra >= 1 else words.figure(extra)
    rival = words.rival(cards, inspection.best)
    said = f"its objective {verb} a plan that pays {amount} more{aside}: {rival}"
    if not inspection.program.objective.terms:
        said += f"; {words.no_objective(inspection.program)}"
    return said


def _too_tight(inspection: Inspection, clash: Clash) -> str:
    """Why the proved plan does not fit. On other fares there may be more, and none of them fits."""
    program = inspection.program
    has_one_optimum = inspection.case.fares is None
    plan = "the optimal plan" if has_one_optimum else "every optimal plan"
    for source in clash.sources:
        if isinstance(source, tuple) and not program.cards.get(source, ZERO).terms:
            return f"it has no variable for {arrow(source)}"
    constraints = [one for one in clash.sources if isinstance(one, Constraint)]
    rows = [words.row(program, one) for one in constraints]
    bounds = list(bounds_that_bite(inspection, clash))
    if rows or not clash.sources:
        numbers = _its_numbers(inspection, constraints[0]) if len(rows) == 1 else ""
        return _cut_off_by(rows, bounds, plan) + numbers
    said = f"{some([words.name_of(program, one) for one in clash.sources])} cut off {plan}"
    for pair, x in program.cards.items():
        if has_one_optimum and any(place in clash.sources for place in x.terms):
            due = words.so_many_cards(inspection.best.get(pair, 0))
            said += f", which has {due} for {arrow(pair)}"
            break
    return f"{said}: it breaks {some(list(map(str, bounds)))}" if bounds else said


def _cut_off_by(rows: Sequence[str], bounds: Sequence[Bound], plan: str) -> str:
    """A bound with a number of its own is likelier to be the mistake than the rows that meet it."""
    constraints = _named("constraint", rows) if rows else "the constraints together"
    if chosen := [str(bound) for bound in bounds if bound.limit]:
        verb = "cuts" if len(chosen) == 1 else "cut"
        return f"{_named('bound', chosen)} {verb} off {plan}, by way of {constraints}"
    given = f", given {_named('bound', list(map(str, bounds)))}," if bounds else ""
    return f"{constraints}{given} {'cuts' if len(rows) == 1 else 'cut'} off {plan}"


def _named(noun: str, names: Sequence[str]) -> str:
    return f"the {noun}{'s' * (len(names) > 1)} {some(names)}"


def _its_numbers(inspection: Inspection, row: Constraint) -> str:
    """A row that was shown only by its name, in full, beside the optimal plan's cards in it."""
    if not row.name:
        return ""
    program = inspection.program
    best = inspection.best
    in_it = {
        pair: x for pair, x in program.cards.items() if x.terms.keys() & row.expression.terms.keys()
    }
    idle = {place for pair, x in in_it.items() if pair not in best for place in x.terms}
    said = f": it is `{words.in_full(program, row, idle)}`"
    used = {pair: best[pair] for pair in in_it if pair in best}
    if used and inspection.case.fares is None:
        said += f", and that plan has {words.rival(used, {})}"
    return said


def _no_plan(inspection: Inspection, rival: Rival, penalty: WeakPenalty | None) -> str:
    flaw = _plainest_flaw(inspection, rival)
    example = f"as in {words.rival(rival.cards, inspection.best)}"
    if penalty is None and isinstance(flaw, BackwardCards):
        cure = "leave out the variables whose exit is before their entry"
        return f"{_nothing_stops(flaw)}, {example}: {cure}"
    if penalty is None:
        return f"{_nothing_stops(flaw)}, {example}"
    name = inspection.program.variables[penalty.place].name
    given = words.figure(penalty.given)
    needed = words.figure(
        penalty.needed if penalty.needed % 1 == 0 else _rounded_up(penalty.needed)
    )
    return (
        f"the penalty of {given} on `{name}` is too small to {_stop(flaw)}, {example}: "
        f"on this case it would have to pass {needed}"
    )


def _plainest_flaw(inspection: Inspection, rival: Rival) -> Flaw:
    """A flaw of a whole card is named before a sliver of one."""
    flaw = flaw_in(inspection.case, rival.cards, larger_than=CLEAR_MISS) or rival.flaw
    assert flaw
    return flaw


def _rounded_up(number: Number) -> Number:
    """To three digits, or to a whole number if that is more."""
    step = Fraction(10) ** min(0, math.floor(math.log10(number)) - 2)
    return step * math.ceil(number / step)


def _stop(flaw: Flaw) -> str:
    """What something should do, so that no rival has this flaw."""
    match flaw:
        case NegativeCards(pair):
            return f"keep the cards for {arrow(pair)} from being negative"
        case BackwardCards(pair):
            return f"stop cards from going backwards, {arrow(pair)}"
        case Miscount():
            verb = "issue" if flaw.is_an_entry else "take"
            its = "its" if flaw.is_short else "only its"
            return f"make station {flaw.station} {verb} {its} {words.so_many_cards(flaw.due)}"


def _nothing_stops(flaw: Flaw) -> str:
    verb, _, rest = _stop(flaw).partition(" ")
    return f"nothing {verb}s {rest}"
