"""The check's rulings beside an oracle's, which tries every point and shares no code with it."""

import operator
from dataclasses import dataclass, replace
from itertools import product

from hypothesis import event, given, settings
from hypothesis import strategies as st

from solver import Case, FaresByStops
from tests.verify.formulations.direct import proof_of
from tests.verify.formulations.rewrites import FACTORS, IN_DOUBLES, in_doubles
from verify.formulations.exact_check import review
from verify.formulations.linear import (
    Attempt,
    Constraint,
    Expression,
    LinearProgram,
    Sense,
    Variable,
)
from verify.formulations.request import Request

HOLDS = {-1: operator.le, 0: operator.eq, 1: operator.ge}


@dataclass
class Drawn:
    """A formulation in bounded integers. The first variables are the cards on the `pairs`."""

    stations: int
    journeys: list
    fares: tuple | None
    pairs: list
    bounds: list
    rows: list
    """Each is coefficients, a sense and a right-hand side."""
    costs: list
    maximises: bool

    def fare(self, entry, exit):
        if self.fares:
            return self.fares[exit - entry]
        return sum(self.stations - stop for stop in range(exit - entry))

    def revenue(self, cards):
        """What the cards pay; or None, if they are no plan."""
        if any(count < 0 or (count and entry > exit) for (entry, exit), count in cards.items()):
            return None
        for end, station in product((0, 1), range(1, self.stations + 1)):
            due = sum(journey[2] for journey in self.journeys if journey[end] == station)
            if due != sum(count for pair, count in cards.items() if pair[end] == station):
                return None
        return sum(count * self.fare(*pair) for pair, count in cards.items() if count)

    def least_revenue(self):
        pairs = sorted({(a[0], b[1]) for a in self.journeys for b in self.journeys})
        riders = sum(journey[2] for journey in self.journeys)
        plans = (plan for plan in product(range(5), repeat=len(pairs)) if sum(plan) == riders)
        revenues = (self.revenue(dict(zip(pairs, plan, strict=True))) for plan in plans)
        return min(revenue for revenue in revenues if revenue is not None)

    def is_optimal_plan(self, point, least):
        return self.revenue(dict(zip(self.pairs, point, strict=False))) == least

    def points(self):
        for point in product(*(range(low, high + 1) for low, high in self.bounds)):
            if all(HOLDS[sense](dot(row, point), side) for row, sense, side in self.rows):
                yield point

    def optima(self, points):
        values = {point: dot(self.costs, point) for point in points}
        best = (max if self.maximises else min)(values.values(), default=None)
        return [point for point, value in values.items() if value == best]


def dot(one, other):
    assert len(one) == len(other)
    return sum(map(operator.mul, one, other))


@st.composite
def formulations(draw):
    """The textbook formulation of two journeys, with anything in it changed now and then."""

    def usually(usual, others):
        return draw(others) if draw(st.integers(0, 7)) == 7 else usual

    small = st.integers(-2, 2)
    stations = draw(st.integers(4, 6))
    ends = st.lists(st.integers(1, stations), min_size=2, max_size=2, unique=True).map(sorted)
    journeys = [(*draw(ends), draw(st.integers(1, 2))) for _ in range(2)]
    fares = draw(st.none() | st.tuples(*[st.integers(0, 3)] * stations))
    drawn = Drawn(stations, journeys, fares, [], [], [], [], draw(st.booleans()))
    for entry, exit in sorted({(a[0], b[1]) for a in journeys for b in journeys}):
        if usually(entry <= exit, st.booleans()):
            drawn.pairs.append((entry, exit))
            drawn.bounds.append(usually((0, 4), st.tuples(st.integers(-1, 0), st.integers(0, 2))))
            cost = usually(drawn.fare(*sorted((entry, exit))), st.integers(-3, 12))
            drawn.costs.append(-cost if drawn.maximises else cost)
    others = draw(st.integers(0 if drawn.pairs else 1, 2))
    drawn.bounds += [(draw(st.integers(-1, 0)), 1) for _ in range(others)]
    drawn.costs += [draw(small) for _ in range(others)]
    for end in (0, 1):
        for station in sorted({journey[end] for journey in journeys}):
            row = [int(pair[end] == station) for pair in drawn.pairs]
            row += [usually(0, small) for _ in range(others)]
            due = sum(journey[2] for journey in journeys if journey[end] == station)
            drawn.rows.append((row, usually(0, st.integers(-1, 1)), due))
    for _ in range(draw(st.integers(0, 2))):
        row = [draw(st.integers(-3, 3)) for _ in drawn.bounds]
        sense = usually(-1, st.integers(0, 1))
        drawn.rows.append((row, sense, draw(st.integers(-1, 6))))
    return drawn


def as_it_is(drawn, answer):
    def expression(coefficients, constant=0):
        return Expression({at: a for at, a in enumerate(coefficients) if a}, constant)

    return LinearProgram(
        variables=[Variable(f"v{at}", *bounds, True) for at, bounds in enumerate(drawn.bounds)],
        constraints=[Constraint("", expression(r, -side), Sense(s)) for r, s, side in drawn.rows],
        objective=expression(drawn.costs),
        maximises=drawn.maximises,
        cards={pair: Expression({at: 1}) for at, pair in enumerate(drawn.pairs)},
        attempt=Attempt(solver="a solver", status="Optimal", values=answer),
    )


def review_of(drawn, program, has_best_plan):
    case = Case(drawn.stations, drawn.journeys, drawn.fares and FaresByStops(drawn.fares))
    return review(program, Request(proof_of(case), has_best_plan), lambda _: None).review


def ruling_on(drawn, program, has_best_plan):
    return review_of(drawn, program, has_best_plan).ruling


def truth_and_an_answer(drawn, data):
    least = drawn.least_revenue()
    points = list(drawn.points())
    optima = drawn.optima(points)
    is_right = optima and all(drawn.is_optimal_plan(point, least) for point in optima)
    lucky = [point for point in points if drawn.is_optimal_plan(point, least)]
    anything = st.tuples(*[st.integers(0, 2)] * len(drawn.bounds))
    answer = data.draw(st.sampled_from([None, *optima[:2], *lucky[:2]]) | anything)
    has_best_plan = answer is not None and drawn.is_optimal_plan(answer, least)
    return "right" if is_right else "wrong", answer, has_best_plan


@settings(max_examples=200)
@given(formulations(), st.data())
def test_the_ruling_is_the_oracle_s_whatever_the_solver_says(drawn, data):
    truth, answer, has_best_plan = truth_and_an_answer(drawn, data)
    assert ruling_on(drawn, as_it_is(drawn, answer), has_best_plan) == truth


@st.composite
def with_large_numbers(draw):
    """One more variable: a switch with an M, a penalty that may be paid, or one that is fixed."""
    drawn = draw(formulations())
    kind = draw(st.sampled_from(["switch", "penalty", "fixed"]))
    large = int(10.0 ** draw(st.sampled_from([3, 9, 16, 17, 30])))
    value = draw(st.integers(0, 1))
    drawn.bounds.append((value, value) if kind == "fixed" else (0, 1))
    cost = large if kind == "penalty" else draw(st.integers(0, 2))
    drawn.costs.append(-cost if drawn.maximises else cost)
    for row, _, _ in drawn.rows:
        row.append(0)
    link = [0] * len(drawn.bounds)
    link[draw(st.integers(0, len(link) - 2))] = 1
    link[-1] = -1 if kind == "penalty" else -large
    drawn.rows.append((link, -1, draw(st.integers(0, 1))))
    return drawn


@settings(max_examples=200)
@given(with_large_numbers(), st.data())
def test_nor_is_it_ever_the_opposite_with_large_numbers_and_rounded_ones(drawn, data):
    """The oracle has the formulation that was meant, and the check has it written in doubles."""
    truth, answer, has_best_plan = truth_and_an_answer(drawn, data)
    program = as_it_is(drawn, answer)
    rng = data.draw(st.randoms(use_true_random=False))
    for rewrite in data.draw(st.lists(st.sampled_from(IN_DOUBLES), max_size=3)):
        program = rewrite(program, rng)
    found = ruling_on(drawn, program, has_best_plan)
    event(found)
    assert found in (truth, "undecided")


@settings(max_examples=100)
@given(formulations(), st.data())
def test_rows_that_are_only_scaled_leave_nothing_undecided(drawn, data):
    truth, answer, has_best_plan = truth_and_an_answer(drawn, data)
    program = as_it_is(drawn, answer)
    rows = [
        replace(row, expression=in_doubles(row.expression, data.draw(st.sampled_from(FACTORS))))
        for row in program.constraints
        if row.expression.terms
    ]
    empty = [row for row in program.constraints if not row.expression.terms]
    assert ruling_on(drawn, replace(program, constraints=rows + empty), has_best_plan) == truth


@settings(max_examples=100)
@given(formulations(), st.sampled_from([1e14, 2.0**55, 1e18]), st.data())
def test_a_large_constant_hides_no_fault_from_a_search(drawn, constant, data):
    """The oracle has the costs as doubles left them. On so short a line, every fault is glaring."""
    cards = len(drawn.pairs)
    drawn.costs[:cards] = [int(cost + constant) for cost in drawn.costs[:cards]]
    truth, answer, has_best_plan = truth_and_an_answer(drawn, data)
    found = review_of(drawn, as_it_is(drawn, answer), has_best_plan)
    is_held_against_it = found.ruling == "wrong" or bool(
        found.undecided and found.undecided.is_glaring
    )
    assert is_held_against_it == (truth == "wrong")
