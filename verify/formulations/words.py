"""What is wrong with a formulation, in a modeller's words."""

from collections import defaultdict

from solver.problem import Case, Pair
from solver.text import counted, some
from verify.formulations.linear import Cards, Constraint, LinearProgram, Number
from verify.formulations.region import Clash, Source

_MOST_TERMS = 6


def figure(number: Number) -> str:
    return str(int(number)) if number % 1 == 0 else f"{float(number):.12g}"


def arrow(pair: Pair) -> str:
    return f"{pair[0]} -> {pair[1]}"


def row(program: LinearProgram, constraint: Constraint) -> str:
    """Its name; or the row itself, if it has none."""
    if constraint.name:
        return f"`{constraint.name}`"
    terms, parts = constraint.expression.terms, []
    for at, a in list(terms.items())[:_MOST_TERMS]:
        factor = "" if abs(a) == 1 else f"{figure(abs(a))} "
        parts.append(f"{'-' if a < 0 else '+'} {factor}{program.variables[at].name}")
    left = " ".join(parts).removeprefix("+ ") + (" + ..." if len(terms) > _MOST_TERMS else "")
    sense = constraint.sense.symbol
    return f"`{left or 0} {sense} {figure(-constraint.expression.constant)}`"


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
    plan = "the optimal plan" if case.fares is None else "every optimal plan"
    for pair in clash.sources:
        if isinstance(pair, tuple) and not (pair in program.cards and program.cards[pair].terms):
            return f"it has no variable for {arrow(pair)}"
    rows = [row(program, one) for one in clash.sources if isinstance(one, Constraint)]
    if len(rows) == 1:
        return f"the constraint {rows[0]} cuts off {plan}"
    if rows or not clash.sources:
        return f"the constraints {some(rows) or 'together'} cut off {plan}"
    names = some([name_of(program, source) for source in clash.sources])
    pairs = (p for p, x in program.cards.items() if any(at in clash.sources for at in x.terms))
    needs = [f", which has {_cards(best.get(pair, 0))} for {arrow(pair)}" for pair in pairs]
    return f"{names} cut off {plan}{''.join(needs[:1]) if case.fares is None else ''}"


def no_plan(case: Case, cards: Cards, miss: Number) -> str:
    """What keeps these cards from being a plan by more than `miss`, if anything."""
    issued: dict[int, Number] = defaultdict(int)
    taken: dict[int, Number] = defaultdict(int)
    for (entry, exit), count in cards.items():
        if count < -miss:
            return f"nothing keeps the cards for {arrow((entry, exit))} from being negative"
        if count > miss and entry > exit:
            return f"nothing stops cards from going backwards, {arrow((entry, exit))}"
        issued[entry] += count
        taken[exit] += count
    for found, due, verb in ((issued, case.entries, "issue"), (taken, case.exits, "take")):
        for station in sorted({*found, *due}, key=lambda s: (found[s] >= due.get(s, 0), s)):
            if abs(found[station] - due.get(station, 0)) > miss:
                only = "only " if found[station] > due.get(station, 0) else ""
                its = _cards(due.get(station, 0))
                return f"nothing makes station {station} {verb} {only}its {its}"
    return ""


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
    return "it has no objective but a constant" if program.has_objective else "no objective was set"


def rival(cards: Cards, best: Cards) -> str:
    """Its rows, beginning with those that the optimal plan does not have."""
    pairs = sorted(cards, key=lambda pair: (cards[pair] == best.get(pair), pair))
    return some([f"{_cards(cards[pair])} for {arrow(pair)}" for pair in pairs]) or "no cards at all"


def _cards(count: Number) -> str:
    return counted(int(count), "card") if count % 1 == 0 else f"{figure(count)} cards"
