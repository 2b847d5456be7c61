"""The exact check in this process, with no engine around it, so that tests of it are quick."""

import math
from functools import lru_cache
from random import Random

from models import flow
from solver import Case, Solution, read_cases
from tests.support import DATA
from verify.formulations.algebra.region import ExactRow, Region
from verify.formulations.exact_check import review
from verify.formulations.linear import (
    ZERO,
    Attempt,
    Constraint,
    Expression,
    LinearProgram,
    Sense,
    Variable,
    exact,
)
from verify.formulations.reading.meant import read
from verify.formulations.request import Proof, Request
from verify.formulations.ruling.inspection import Inspection
from verify.formulations.solving import kinds, solvers
from verify.formulations.solving.pulp_program import Formulation
from verify.judge.case_rules import audit


def named(name):
    """The one case in a file of tests/data/cases."""
    (case,) = read_cases(DATA / f"cases/{name}.in")
    return case


def large(stations, riders, fares=None, journeys=70):
    rng = Random(1)
    ends = (sorted(rng.sample(range(1, stations + 1), 2)) for _ in range(journeys))
    return Case(stations, [(*pair, rng.randint(1, riders)) for pair in ends], fares)


@lru_cache
def proof_of(case):
    solution = flow.solve(case)
    assert audit(case, solution).proves
    return Proof(case, solution.plan, solution.prices)


def solved(model, case, solver="highs"):
    """A model's formulation as data, once it is solved, and what the check is asked about it."""
    proof = proof_of(case)
    kinds.start_noting()
    formulation = Formulation(case, Solution(model(case)), solvers.find(solver))
    result = audit(case, formulation.solve())
    has_best_plan = result.feasible and case.revenue(result.plan) == case.revenue(proof.plan)
    return formulation.as_data(), Request(proof, has_best_plan)


def learnt(model, case, solver="highs"):
    return review(*solved(model, case, solver), keep=lambda _: None)


def ruling(model, case):
    return learnt(model, case).review.ruling


INF = math.inf
LE, EQ, GE = Sense.AT_MOST, Sense.EQUAL, Sense.AT_LEAST


def linear(*coefficients, plus=0):
    """An expression, from a coefficient for each variable in turn."""
    return Expression({at: exact(a) for at, a in enumerate(coefficients) if a}, exact(plus))


def variables(*bounds):
    """Each is (low, high), or (low, high, True) for an integer."""
    return [
        Variable(f"v{at}", low, high, any(whole)) for at, (low, high, *whole) in enumerate(bounds)
    ]


def region(bounds, rows=(), cost=ZERO, cards=None):
    """Each row is an expression and a sense, and perhaps a source."""
    free = dict(enumerate(variables(*bounds)))
    return Region(len(free), free, [ExactRow(*row) for row in rows], cost, cards or {})


def program(bounds, rows=(), objective=ZERO, cards=None, values=None, **more):
    return LinearProgram(
        variables=variables(*bounds),
        constraints=[Constraint(f"r{at}", *row) for at, row in enumerate(rows)],
        objective=objective,
        cards=cards or {},
        attempt=Attempt(solver="a solver", values=values),
        **more,
    )


CROSS = Case(4, [(1, 3, 1), (2, 4, 1)])
"""Its pairs are 1 -> 3, 1 -> 4, 2 -> 3 and 2 -> 4, at 7, 9, 4 and 7. Swapping saves 1."""
BEST = [0, 1, 1, 0]
HONEST = [1, 0, 0, 1]


def crossing(costs, rows=(), others=(), case=CROSS, low=0, values=None, balanced=True, **more):
    """Two journeys that cross, beside a formulation whose first variables are their pairs."""
    pairs = sorted(case.pairs())
    ends = [(1, 1, 0, 0), (0, 0, 1, 1), (1, 0, 1, 0), (0, 1, 0, 1)]
    riders = case.journeys[0][2]
    balances = [(linear(*row, plus=-riders), EQ) for row in ends if balanced]
    cards = {pair: Expression({at: 1}) for at, pair in enumerate(pairs)}
    cards.update(more.pop("cards", {}))
    bounds = [(low, INF)] * 4 + list(others)
    made = program(bounds, [*balances, *rows], linear(*costs), cards, values, **more)
    return Inspection(made, read(made, case), proof_of(case))
