"""Whose fault a wrong answer is: the formulation's, the doubles' or the solver's.

It sets the program beside two plans, the proved best one and the solver's. docs/comparing.md has
the rules. Whatever is not shown in exact arithmetic is not claimed.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Mapping
from graphlib import CycleError, TopologicalSorter

from solver.problem import Case, Pair, Plan, Prices, cards_by_pair
from solver.text import counted
from verify.formulations.bug_report import bug_report
from verify.formulations.fitting import (
    Breach,
    Fit,
    Number,
    completed,
    exact,
    fit,
    given_cards,
    propose,
    rounding,
)
from verify.formulations.linear import LinearProgram
from verify.judge import CaseReport, Cause, Diagnosis

_Cards = Mapping[Pair, int]

_NEARLY_WHOLE = 1e-3  # Further off than this, our rounding could be what breaks a row.


def diagnose(program: LinearProgram, report: CaseReport) -> Diagnosis | None:
    """Why the program's answer to a proved case is not the best plan."""
    proof = next(result for result in report.evidence().values() if result.proves)
    assert proof.prices
    try:
        return _diagnose(program, report.case, proof.plan, proof.prices)
    except OverflowError:  # Sums past 10^308 meet infinite bounds.
        return None


def _diagnose(program: LinearProgram, case: Case, plan: Plan, prices: Prices) -> Diagnosis | None:
    cards = cards_by_pair(plan)
    best = _Candidate(program, cards)
    if best.lenient.breach and _is_the_only_best(case, cards, prices):
        return Diagnosis(Cause.FORMULATION, _too_tight(program, cards, best.lenient.breach))
    if program.answer is None:
        return _why_unsolved(program, case, best)
    if any(abs(amount - round(amount)) > _NEARLY_WHOLE for amount in program.answer.values()):
        return Diagnosis(
            None, f"{program.solver}'s answer has fractions of cards, which were rounded"
        )
    found = _Candidate(program, {pair: round(x) for pair, x in program.answer.items()})
    if breach := found.lenient.breach:
        what = f"`{breach.row.name}`" if breach.row else f"a bound on {_arrow(breach)}"
        return best.blames_solver(f"{program.solver}'s answer breaks {what} by {_text(breach.by)}")
    return _weigh(program, case, best, found)


class _Candidate:
    """A plan, and how it fits the program."""

    def __init__(self, program: LinearProgram, cards: _Cards) -> None:
        self._program = program
        self.cards = cards
        self.strict, self.lenient = fit(program, cards), fit(program, cards, lenient=True)
        self.point = completed(program, cards, self.strict)
        self._objectives = program.objective, *given_cards(program, cards, [program.objective])
        self.least = self.cost(self.strict)

    def cost(self, ranges: Fit) -> Number:
        """The least that the objective can be there, signed so that less is better."""
        return max(ranges.span(objective, self._program.sign)[0] for objective in self._objectives)

    def blames_solver(self, words: str) -> Diagnosis:
        files = bug_report(self._program, self.point.low if self.point else None, words)
        return Diagnosis(Cause.SOLVER, words, files)


def _weigh(
    program: LinearProgram, case: Case, best: _Candidate, found: _Candidate
) -> Diagnosis | None:
    """The cause, where the solver's answer is not shown to break the program."""
    if found.point is None:
        return None
    if best.point and (worse := found.least - best.cost(best.point)) > 0:
        rates = f"a plan that your own objective rates {_text(worse)} worse"
        return best.blames_solver(f"{program.solver} stopped at {rates}")
    if loose := _too_loose(case, found.cards):
        return Diagnosis(Cause.FORMULATION, loose)
    if best.point is None or (better := best.least - found.cost(found.point)) < 0:
        return None
    blur = sum(
        rounding(cost) * abs(best.point.low[at] - found.point.low[at])
        for at, cost in program.objective.terms.items()
    )
    blur += sum(one.least - one.cost(one.lenient) for one in (best, found))  # From the rows.
    if not math.isfinite(blur):
        return None
    if better < blur:
        return Diagnosis(Cause.PRECISION, "as doubles, its costs cannot tell the two plans apart")
    more = case.money(_revenue(case, found.cards) - _revenue(case, best.cards))
    verb = "prefers" if better else "cannot tell the optimal plan from"
    return Diagnosis(Cause.FORMULATION, f"its objective {verb} a plan that pays {more} more")


def _why_unsolved(program: LinearProgram, case: Case, best: _Candidate) -> Diagnosis | None:
    if best.strict.breach and best.strict.breach.row and not best.lenient.breach:
        row = best.strict.breach.row.name
        return Diagnosis(Cause.PRECISION, f"as doubles, `{row}` just misses the optimal plan")
    if best.point is None or not program.status:
        return None
    box = fit(program, None)
    least = box.span(program.objective, program.sign)[0]
    if least > -math.inf:  # PuLP may say infeasible for unbounded.
        is_a_claim = program.status in ("Infeasible", "Unbounded")
        said = f"calls it {program.status.lower()}" if is_a_claim else "gives up on it"
        bounded = ", and they bound the objective" if program.status == "Unbounded" else ""
        meets = f"the optimal plan meets every constraint{bounded}"
        return best.blames_solver(f"{program.solver} {said}, but {meets}")
    # It may be unbounded. If so, its best answer near the optimal plan is no plan.
    for at, value in enumerate(best.point.low):
        box.low[at], box.high[at] = max(box.low[at], value - 1), min(box.high[at], value + 1)
    if not (values := [exact(value) for value in propose(program, None, box)]):
        return None
    near = {pair: round(Fit(values, values).span(x)[0]) for pair, x in program.cards.items()}
    found = _Candidate(program, near)
    is_preferred = found.point and found.cost(found.point) < best.least
    loose = _too_loose(case, near) if is_preferred else ""
    return Diagnosis(Cause.FORMULATION, loose) if loose else None


def _too_tight(program: LinearProgram, cards: _Cards, breach: Breach) -> str:
    if breach.row:
        return f"the constraint `{breach.row.name}` cuts off the optimal plan"
    assert breach.pair
    if breach.pair not in program.cards or not program.cards[breach.pair].terms:
        return f"it has no variable for {_arrow(breach)}"
    names = [f"`{program.variables[at].name}`" for at in program.cards[breach.pair].terms]
    needs = f"{counted(cards.get(breach.pair, 0), 'card')} for {_arrow(breach)}"
    return f"the bounds on {', '.join(names[:3])} cut off the optimal plan, which has {needs}"


def _too_loose(case: Case, cards: _Cards) -> str:
    """What keeps these cards from being a plan, if anything."""
    issued: Counter[int] = Counter()
    taken: Counter[int] = Counter()
    for (entry, exit), number in cards.items():
        if number < 0:
            return f"nothing keeps the cards for {entry} -> {exit} from being negative"
        if number and entry > exit:
            return f"nothing stops cards from going backwards, {entry} -> {exit}"
        issued[entry] += number
        taken[exit] += number
    for found, due, verb in ((issued, case.entries, "issue"), (taken, case.exits, "take")):
        for station in sorted({*found, *due}, key=lambda s: (found[s] >= due.get(s, 0), s)):
            if found[station] != due.get(station, 0):
                only = "only " if found[station] > due.get(station, 0) else ""
                its = counted(due.get(station, 0), "card")
                return f"nothing makes station {station} {verb} {only}its {its}"
    return ""


def _is_the_only_best(case: Case, cards: _Cards, prices: Prices) -> bool:
    """Whether no other plan pays as little. If another did, it might fit where this one does not.

    With the contest's fares, uncrossing two rides always gains. With others, another best plan
    would differ by a cycle of pairs that cost just their prices, adding cards to the unused ones.
    """
    if case.fares is None:
        return True
    tree_of = {station: {station} for station in (*case.entries, *(-exit for exit in case.exits))}
    for entry, exit in cards:
        if tree_of[entry] is tree_of[-exit]:
            return False
        joined = tree_of[entry] | tree_of[-exit]
        tree_of.update(dict.fromkeys(joined, joined))
    leads_to = defaultdict(set)
    for entry, exit in case.pairs():
        is_tight = case.fare(entry, exit) == prices.entry[entry] + prices.exit[exit]
        if is_tight and (entry, exit) not in cards:
            leads_to[id(tree_of[entry])].add(id(tree_of[-exit]))
    try:
        TopologicalSorter(leads_to).prepare()
    except CycleError:
        return False
    return True


def _revenue(case: Case, cards: _Cards) -> int:
    return case.revenue([(*pair, number) for pair, number in cards.items() if number])


def _arrow(breach: Breach) -> str:
    return " -> ".join(map(str, breach.pair or ()))


def _text(number: Number) -> str:
    return str(int(number)) if number % 1 == 0 else f"{float(number):.3g}"
