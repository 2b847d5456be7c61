"""The exact check in this process, with no engine around it, so that tests of it are quick."""

from random import Random

from models import flow
from solver import Case, Solution, read_cases
from tests.support import DATA
from verify.formulations import solvers
from verify.formulations.pulp_program import Formulation
from verify.formulations.request import Proof, Request
from verify.formulations.review import review
from verify.judge import audit


def named(name):
    """The one case in a file of tests/data/cases."""
    (case,) = read_cases(DATA / f"cases/{name}.in")
    return case


def large(stations, riders, fares=None, journeys=70):
    rng = Random(1)
    ends = (sorted(rng.sample(range(1, stations + 1), 2)) for _ in range(journeys))
    return Case(stations, [(*pair, rng.randint(1, riders)) for pair in ends], fares)


def proof_of(case):
    solution = flow.solve(case)
    assert audit(case, solution).proves
    return Proof(case, solution.plan, solution.prices)


def solved(model, case, solver="highs"):
    """A model's formulation as data, once it is solved, and what the check is asked about it."""
    proof = proof_of(case)
    formulation = Formulation(case, Solution(model(case)), solvers.find(solver))
    result = audit(case, formulation.solve())
    has_best_plan = result.feasible and case.revenue(result.plan) == case.revenue(proof.plan)
    return formulation.as_data(), Request(proof, has_best_plan)


def learnt(model, case, solver="highs"):
    return review(*solved(model, case, solver), keep=lambda _: None)


def ruling(model, case):
    return learnt(model, case).review.ruling
