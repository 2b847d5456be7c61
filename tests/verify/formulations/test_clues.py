"""A wrong formulation is told the best clue that we hold, and no clue that would mislead."""

import pulp
import pytest

from solver import read_cases
from tests.programs import more_formulations, objectives, styles
from tests.support import SAMPLE
from tests.verify.formulations.direct import learnt

CASE = read_cases(SAMPLE)[0]


def said(model):
    return learnt(model, CASE).diagnosis.words


def maximises_a_total(case):
    problem, x = objectives.total_row(case)
    problem.sense = pulp.LpMaximize
    return problem, x


@pytest.mark.parametrize(
    ("model", "clue"),
    [
        (styles.plus_sign, "the cost of 1 -> 3 is 13, but its fare is 11"),
        (styles.stops, "the cost of 1 -> 3 is 2, but its fare is 11"),
        (styles.maximises, "it maximises the revenue, which must be minimised"),
        (maximises_a_total, "it maximises the revenue, which must be minimised"),
        (more_formulations.changes_for_the_worse, "the loss, which maximises the revenue"),
    ],
)
def test_the_clue_in_the_costs(model, clue):
    assert said(model).endswith(clue)


@pytest.mark.parametrize("unit", [1, 0.01])
def test_costs_that_are_the_fares_in_any_unit_give_none(unit):
    def capped(case):
        problem, x = objectives._build(case, lambda i, j: unit * case.fare(i, j))
        problem += x[3, 3] <= 0, "cap"
        return problem, x

    assert said(capped) == (
        "the constraint `cap` cuts off the optimal plan: it is `x_3_3 <= 0`, "
        "and that plan has 1 card for 3 -> 3"
    )


def test_names_by_position_are_explained():
    words = said(styles.by_position)
    assert "are read as station numbers: if they are positions, return (problem, x)" in words


def test_but_a_pair_that_is_only_missing_is_not_put_down_to_names():
    def no_same_station(case):
        return objectives._build(case, case.fare, [(i, j) for i, j in case.pairs() if i < j])[0]

    assert said(no_same_station) == "it has no variable for 3 -> 3"


def test_two_names_for_one_pair():
    def twice(case):
        problem, x = styles.textbook(case)
        problem += problem.add_variable("x_1_6)") == x[1, 3] + 5
        return problem

    assert "station numbers, so `x_1_6` and `x_1_6)` both mean 1 -> 6" in said(twice)
