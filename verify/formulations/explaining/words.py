"""What is wrong with a formulation, in a modeller's words."""

from collections import defaultdict
from collections.abc import Mapping

from solver.problem import Case, Pair
from solver.text import counted, some
from verify.formulations.algebra.region import Clash, Source
from verify.formulations.linear import ZERO, Cards, Constraint, LinearProgram, Number

_MOST_TERMS = 6


def figure(number: Number) -> str:
    """A whole number in full, and any other to 12 digits."""
    if number % 1 == 0:
        return str(int(number))
    return f"{float(number):.12g}"


def arrow(pair: Pair) -> str:
    entry, exit = pair
    return f"{entry} -> {exit}"


def row(program: LinearProgram, constraint: Constraint) -> str:
    """A constraint's name; or the constraint itself, if it has none."""
    if constraint.name:
        return f"`{constraint.name}`"
    terms = list(constraint.expression.terms.items())
    shown = [_term(a, program.variables[place].name) for place, a in terms[:_MOST_TERMS]]
    if len(terms) > _MOST_TERMS:
        shown.append("+ ...")
    left = " ".join(shown).removeprefix("+ ") or "0"
    right = figure(-constraint.expression.constant)
    return f"`{left} {constraint.sense.symbol} {right}`"


def _term(coefficient: Number, name: str) -> str:
    sign = "-" if coefficient < 0 else "+"
    if abs(coefficient) == 1:
        return f"{sign} {name}"
    return f"{sign} {figure(abs(coefficient))} {name}"


def name_of(program: LinearProgram, source: Source) -> str:
    if isinstance(source, Constraint):
        return row(program, source)
    if isinstance(source, int):
        return f"the bounds on `{program.variables[source].name}`"
    if source is None:
        return "what makes cards a plan"
    return f"what counts the cards for {arrow(source)}"


def last_of(program: LinearProgram, clash: Clash) -> str:
    """The last of the conditions that clash, which is a constraint if any of them is."""
    if not clash.sources:
        return "the constraints"
    return name_of(program, clash.sources[-1])


def too_tight(program: LinearProgram, case: Case, best: Cards, clash: Clash) -> str:
    """Why the proved plan does not fit. On other fares there may be more, and none of them fits."""
    has_one_optimum = case.fares is None
    plan = "the optimal plan" if has_one_optimum else "every optimal plan"
    for source in clash.sources:
        if isinstance(source, tuple) and not program.cards.get(source, ZERO).terms:
            return f"it has no variable for {arrow(source)}"
    rows = [row(program, source) for source in clash.sources if isinstance(source, Constraint)]
    if len(rows) == 1:
        return f"the constraint {rows[0]} cuts off {plan}"
    if rows or not clash.sources:
        return f"the constraints {some(rows) or 'together'} cut off {plan}"
    said = f"{some([name_of(program, source) for source in clash.sources])} cut off {plan}"
    for pair, x in program.cards.items():
        if has_one_optimum and any(place in clash.sources for place in x.terms):
            return f"{said}, which has {_cards(best.get(pair, 0))} for {arrow(pair)}"
    return said


def no_plan(case: Case, cards: Cards, miss: Number) -> str | None:
    """What keeps these cards from being a plan by more than `miss`, if anything does."""
    issued: dict[int, Number] = defaultdict(int)
    taken: dict[int, Number] = defaultdict(int)
    for (entry, exit), count in cards.items():
        if count < -miss:
            return f"nothing keeps the cards for {arrow((entry, exit))} from being negative"
        if count > miss and entry > exit:
            return f"nothing stops cards from going backwards, {arrow((entry, exit))}"
        issued[entry] += count
        taken[exit] += count
    return _miscount(issued, case.entries, "issue", miss) or _miscount(
        taken, case.exits, "take", miss
    )


def _miscount(
    found: Mapping[int, Number], due: Mapping[int, int], verb: str, miss: Number
) -> str | None:
    """The first station with too few cards; or else the first with too many."""
    stations = sorted({*found, *due})
    for station in stations:
        if found.get(station, 0) < due.get(station, 0) - miss:
            return f"nothing makes station {station} {verb} its {_cards(due.get(station, 0))}"
    for station in stations:
        if found.get(station, 0) > due.get(station, 0) + miss:
            return f"nothing makes station {station} {verb} only its {_cards(due.get(station, 0))}"
    return None


def prefers(program: LinearProgram, case: Case, cards: Cards, best: Cards, strictly: bool) -> str:
    """That the objective prefers these cards to the `best` ones, or else rates them the same."""
    verb = "prefers" if strictly else "cannot tell the optimal plan from"
    extra = paid(case, cards) - paid(case, best)
    amount = case.money(round(extra)) if extra >= 1 else figure(extra)
    said = f"its objective {verb} a plan that pays {amount} more: {rival(cards, best)}"
    if not program.objective.terms:
        said += f"; {no_objective(program)}"
    return said


def paid(case: Case, cards: Cards) -> Number:
    """What the cards that go forwards pay."""
    forwards = [(entry, exit, count) for (entry, exit), count in cards.items() if entry <= exit]
    return case.revenue(forwards)


def no_objective(program: LinearProgram) -> str:
    if program.has_objective:
        return "it has no objective but a constant"
    return "no objective was set"


def rival(cards: Cards, best: Cards) -> str:
    """A rival's cards, beginning with those in which it differs from the `best` plan."""
    pairs = sorted(cards, key=lambda pair: (cards[pair] == best.get(pair), pair))
    return some([f"{_cards(cards[pair])} for {arrow(pair)}" for pair in pairs]) or "no cards at all"


def _cards(count: Number) -> str:
    if count % 1 == 0:
        return counted(int(count), "card")
    return f"{figure(count)} cards"
