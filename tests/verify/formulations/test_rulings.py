"""Rulings and causes at the edges of what rounding can explain, with no process started."""

import math

import pulp
import pytest

from solver import Case, read_cases
from tests.programs import more_formulations, objectives, styles
from tests.support import SAMPLE, G
from tests.verify.formulations.direct import learnt, named, ruling
from verify import generate

CASES = read_cases(SAMPLE)
NEAR_TIES = [
    named("near"),
    named("cancel"),
    Case(G, [(1, G // 2, 1), (2, G // 2 + 1, 1)]),
    Case(G, [(1, 3, 5), (2, 4, 5)]),
    Case(G, [(1, G - 1, 3), (2, G, 3), (7, 9, 1)]),
    Case(G, [(1, G - 3, 1), (2, G, 1), (G // 2, G, 1)]),
]


def costing(cost):
    return lambda case: objectives._build(case, lambda i, j: cost(case, i, j))


def outcome(model, case, solver="highs"):
    found = learnt(model, case, solver)
    return found.review.ruling, found.diagnosis and found.diagnosis.cause


def test_a_variable_in_no_row_and_with_no_cost_is_no_cards():
    assert [ruling(styles.full_grid, case) for case in CASES] == ["right"] * 3


def test_but_one_that_goes_backwards_and_can_be_used_is_a_fault():
    def in_a_row(case):
        problem, x = styles.full_grid(case)
        problem += x[4][3] <= 1
        return problem, x

    assert "going backwards, 4 -> 3" in learnt(in_a_row, CASES[1]).diagnosis.words


def test_an_infinite_cost_forbids_a_pair():
    if pulp.__version__.startswith("4"):
        pytest.skip("PuLP 4 refuses an infinite cost")
    assert ruling(styles.endless_cost, CASES[1]) == "right"


@pytest.mark.parametrize("unit", [0.1, 0.7, 1 / 3, 1e-7, 1234.567])
def test_a_last_bit_never_makes_a_formulation_right_nor_blames_the_solver(unit):
    for case in [CASES[0], CASES[2], named("dimes")]:
        found, cause = outcome(costing(lambda _, i, j: unit * (j - i)), case)
        assert found != "right"
        assert cause != "solver"


@pytest.mark.parametrize("case", NEAR_TIES)
@pytest.mark.parametrize("times", [1, 5])
def test_exact_costs_that_tie_are_wrong_however_near_the_fares_are(case, times):
    assert outcome(costing(lambda _, i, j: times * (j - i)), case) == ("wrong", "formulation")


def test_and_so_are_those_in_a_row():
    def in_a_row(case):
        problem, x = objectives.no_objective(case)
        stops = problem.add_variable("stops")
        problem += stops
        problem += stops >= pulp.lpSum((j - i) * cards for (i, j), cards in x.items())
        return problem, x

    assert outcome(in_a_row, named("near")) == ("wrong", "formulation")


def test_large_costs_that_prefer_a_plan_by_more_than_their_rounding_are_wrong():
    case = Case(G, [(1, G - 300, 1), (300, G, 1)])
    assert outcome(styles.maximises, case) == ("wrong", "formulation")


def least_fare(case, entry=None):
    return min(float(case.fare(i, j)) for i, j in case.pairs() if entry in (None, i))


@pytest.mark.parametrize("case", [*NEAR_TIES, *CASES[:1], *generate(8, 1, ["near-ties"])])
@pytest.mark.parametrize(
    "cost",
    [
        lambda case, i, j: case.fare(i, j),
        lambda case, i, j: case.fare(i, j) / 128,
        lambda case, i, j: case.fare(i, j) / case.stations,
        lambda case, i, j: case.fare(i, j) / case.fare(1, case.stations),
        lambda case, i, j: case.fare(i, j) / 100 - least_fare(case) / 100,
        lambda case, i, j: case.fare(i, j) - least_fare(case, i),
        lambda case, i, j: case.fare(i, j) - case.stations**2 / 2,
        lambda case, i, j: case.fare(i, j) / 100 - case.stations**2 / 200,
        lambda case, i, j: case.stations**2 / 100 + case.fare(i, j) / 50 - case.stations**2 / 50,
        lambda case, i, j: case.fare(i, j) / 1000 + 1e14,
        lambda case, i, j: float(f"{case.fare(i, j):.13g}"),
    ],
)
def test_right_costs_that_have_lost_digits_are_never_wrong(cost, case):
    found, cause = outcome(costing(cost), case)
    assert found != "wrong"
    assert cause != "formulation"


@pytest.mark.parametrize(("room", "said"), [(0.25, "pays 0.25 more"), (2**-20, "pays 9.5367")])
def test_any_extra_that_rounding_cannot_explain_is_a_fault(room, said):
    def nearly(case):
        problem, x = objectives.no_objective(case)
        problem += x[1, 3] * (1 / room) <= 1
        return problem, x

    found = learnt(nearly, Case(4, [(1, 3, 1), (2, 4, 1)]))
    assert found.review.ruling == "wrong"
    assert said in found.diagnosis.words


@pytest.mark.parametrize("share", [2, 2**20])
@pytest.mark.parametrize("scale", [1, 0.1])
def test_a_miss_by_part_of_a_card_is_never_right(share, scale):
    def leaky(case):
        problem = pulp.LpProblem("leaky")
        x = problem.add_variable("x_1_2", 0)
        problem += x
        problem += scale * share * x >= scale * (share - 1)
        return problem

    is_clear = scale == 1 or share == 2
    assert ruling(leaky, Case(2, [(1, 2, 1)])) == ("wrong" if is_clear else "undecided")


def test_integers_are_not_taken_for_reals():
    def rounds_up(cat):
        def model(case):
            problem = pulp.LpProblem("rounds_up")
            x = problem.add_variable("x_1_2", 0, cat=cat)
            problem += x
            problem += 2 * x >= 1
            return problem

        return ruling(model, Case(2, [(1, 2, 1)]))

    assert (rounds_up("Integer"), rounds_up("Continuous")) == ("right", "wrong")


@pytest.mark.parametrize("unit", [1, 0.01])
@pytest.mark.parametrize("cost", [1, 0.3])
def test_an_unbounded_objective_is_wrong_whatever_its_numbers(unit, cost):
    def unbounded(case):
        problem, x = styles.bound_on_the_wrong_side(case)
        (dollars,) = [one for one in problem.variables() if one.name == "dollars"]
        cents = problem.add_variable("cents")
        problem += dollars == unit * cents
        problem.setObjective(cost * cents)
        return problem, x

    for model in (unbounded, styles.bound_on_the_wrong_side):
        found = learnt(model, CASES[0])
        assert (found.review.ruling, found.diagnosis.cause) == ("wrong", "formulation")
        assert found.diagnosis.words == "nothing bounds its objective"


@pytest.mark.parametrize("in_a_row", [False, True])
@pytest.mark.parametrize("size", [math.pi, 1e17])
def test_but_not_if_only_rounding_unbounds_it(size, in_a_row):
    def leftover(case):
        problem, x = styles.textbook(case)
        more, less, net = (problem.add_variable(name) for name in ("more", "less", "net"))
        problem += more - less == 0
        nothing = size * more - math.nextafter(size, math.inf) * less
        problem += net >= (nothing if in_a_row else 0)
        problem.setObjective(problem.objective + net + (0 if in_a_row else nothing))
        return problem, x

    assert ruling(leftover, CASES[0]) == "undecided"


def test_a_right_formulation_may_have_a_free_variable():
    assert ruling(more_formulations.by_a_bound, CASES[0]) == "right"


def test_exact_numbers_that_nearly_cancel_leave_it_unbounded():
    def nearly(case):
        problem, x = styles.textbook(case)
        more, less = (problem.add_variable(name, 0) for name in ("more", "less"))
        problem += more - less == 0
        problem.setObjective(problem.objective + 10**12 * more - (10**12 + 1) * less)
        return problem, x

    assert ruling(nearly, CASES[0]) == "wrong"
