"""Numbers, rows and cards, in a modeller's words."""

from collections.abc import Container

from solver.problem import Case
from solver.text import counted, some
from verify.formulations.algebra.region import Clash, Source
from verify.formulations.linear import Cards, Constraint, LinearProgram, Number, arrow

_MOST_TERMS = 6


def figure(number: Number) -> str:
    """A whole number in full, and any other to 12 digits."""
    if number % 1 == 0:
        return str(int(number))
    return f"{float(number):.12g}"


def row(program: LinearProgram, constraint: Constraint) -> str:
    """A constraint's name; or the constraint itself, if it has none."""
    if constraint.name:
        return f"`{constraint.name}`"
    return f"`{in_full(program, constraint)}`"


def in_full(program: LinearProgram, constraint: Constraint, idle: Container[int] = ()) -> str:
    """A constraint with its numbers. Of a long one, the `idle` variables are the first to go."""
    terms = list(constraint.expression.terms.items())
    if len(terms) > _MOST_TERMS:
        terms.sort(key=lambda term: term[0] in idle)
    shown = [_term(a, program.variables[place].name) for place, a in terms[:_MOST_TERMS]]
    if len(terms) > _MOST_TERMS:
        shown.append("+ ...")
    left = " ".join(shown).removeprefix("+ ") or "0"
    return f"{left} {constraint.sense.symbol} {figure(-constraint.expression.constant)}"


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


def paid(case: Case, cards: Cards) -> Number:
    """What the cards that go forwards pay."""
    forwards = [(entry, exit, count) for (entry, exit), count in cards.items() if entry <= exit]
    return case.revenue(forwards)


def no_objective(program: LinearProgram) -> str:
    if program.has_objective:
        return "it has no objective but a constant here"
    return "no objective was set"


def rival(cards: Cards, best: Cards) -> str:
    """A rival's cards, beginning with those in which it differs from the `best` plan."""
    pairs = sorted(cards, key=lambda pair: (cards[pair] == best.get(pair), pair))
    return (
        some([f"{so_many_cards(cards[pair])} for {arrow(pair)}" for pair in pairs])
        or "no cards at all"
    )


def so_many_cards(count: Number) -> str:
    if count % 1 == 0:
        return counted(int(count), "card")
    return f"{figure(count)} cards"
