"""Prices prove just the optimal points, and their face holds just the points that are as good."""

from fractions import Fraction as F
from itertools import product
from math import pi as PI
from random import Random

import pytest

from tests.verify.formulations.direct import (
    BEST,
    EQ,
    GE,
    HONEST,
    INF,
    LE,
    crossing,
    linear,
    region,
)
from verify.formulations.algebra import pricing, smt
from verify.formulations.algebra.guesses import Basis
from verify.formulations.algebra.prices import Priced, face_at
from verify.formulations.algebra.pricing import best_prices
from verify.formulations.algebra.region import Point
from verify.formulations.ruling.leeway import contenders

SUMS = 2.0**-48
HALF = F(1, 2)
TINY = F(1, 2**46)
FREE = (-INF, INF)
UP = (0, INF)


def is_proved(whole, values):
    return best_prices(whole, values).proves(values)


def test_on_small_regions_beside_z3_and_a_grid():
    rng = Random(1)

    def drawn():
        return linear(*(F(rng.randint(-3, 3), rng.choice([1, 1, 2])) for _ in range(3)))

    proved = 0
    for _ in range(25):
        corner = [rng.randint(0, 2) for _ in range(3)]
        rows = [drawn() for _ in range(3)]
        rows = [(row.plus(-row.at(corner)), rng.choice([LE, GE, LE, GE, EQ])) for row in rows]
        whole = region([(0, 2), (0, 2), rng.choice([(0, 2), (corner[2],) * 2])], rows, drawn())
        best = smt.least_cost(whole)
        grid = [list(at) for at in product([0, HALF, 1, 2], repeat=3) if whole.holds_at(at)]
        for values in [best.values, *grid[:3]]:
            priced = best_prices(whole, values)
            assert priced.proves(values) == (whole.cost.at(values) == best.cost)
            if priced.proves(values):
                proved += 1
                fixed = priced.reduced_costs
                face = face_at(whole, values, fixed=fixed, tight=priced.prices)
                for at in grid:
                    is_on = face.holds_at(at) and all(at[p] == values[p] for p in fixed)
                    assert is_on == (whole.cost.at(at) == best.cost)
                    assert not is_on or face.point({p: at[p] for p in face.variables}).values == at
    assert proved >= 25


def test_no_prices_at_all_prove_a_point_that_is_not_the_best():
    rows = [(linear(1, 1, plus=-1), GE), (linear(1, -1, plus=-1), LE)]
    whole = region([(0, 2), (0, 2)], rows, linear(2, 3))
    points = [list(at) for at in product([0, HALF, 1, 2], repeat=2) if whole.holds_at(at)]
    proved = set()
    for prices in product([-3, -HALF, 0, HALF, 2, F(5, 2), 3], repeat=2):
        priced = Priced(whole, {index: price for index, price in enumerate(prices) if price})
        proved.update(tuple(at) for at in points if priced.proves(at))
    assert proved == {(1, 0)}


def test_costs_far_apart_take_several_guesses():
    rows = [
        (linear(1, 1, plus=-1), GE),
        (linear(0, 0, 1, 1, plus=-1), GE),
        (linear(0, 0, 0, 0, 1, 1), EQ),
    ]
    whole = region([UP] * 6, rows, linear(10**30, 10**30 + 1, 1, 2, -(10**15), 1))
    assert is_proved(whole, [1, 0, 1, 0, 0, 0])
    assert not is_proved(whole, [0, 1, 1, 0, 0, 0])


def test_a_false_guess_proves_nothing(monkeypatch):
    monkeypatch.setattr(pricing, "guess_basis", lambda *_: Basis([0, 1, 2], [3]))
    assert not is_proved(crossing([7, 9, 4, 7]).region, HONEST)


def test_no_saving_is_overlooked():
    assert not is_proved(region([FREE, (0, 3)], [(linear(3, -1), EQ)], linear(1)), [1, 3])
    assert not is_proved(region([(0, 3), (0, 3)], cost=linear(-1, -1)), [3, 0])
    assert not is_proved(crossing([1 - TINY / 2, 1, HALF, HALF]).region, BEST)
    assert is_proved(region([UP], [(linear(), LE)], linear(1)), [0])


def left(inspection, values):
    point = Point(values, inspection.region.cost.at(values))
    priced = inspection.prices_for(point)
    assert priced
    return contenders(inspection, point, priced)


def in_money(inspection, amount):
    return amount / inspection.reading.cost_scale


@pytest.mark.parametrize(("dearer", "is_fixed"), [(1, True), (2 * TINY, True), (TINY / 2, False)])
def test_a_reduced_cost_that_rounding_explains_fixes_nothing(dearer, is_fixed):
    """The largest cost is about 1, and an exchange has 4 pairs, so rounding explains `TINY`."""
    inspection = crossing([1 - F(1, 2**20) + dearer, 1 - F(1, 2**20), HALF, HALF])
    found = left(inspection, BEST)
    assert len(found.region.variables) == 4 - is_fixed
    assert found.errors.keys() == found.region.variables.keys()
    assert in_money(inspection, found.errors[2]) == SUMS / 2


def test_exact_costs_have_no_leeway():
    found = left(crossing([10**11 + 1, 10**11, 5, 5]), BEST)
    assert (len(found.region.variables), found.errors, found.blur) == (3, {}, 0)


def test_a_huge_penalty_that_is_not_paid_blurs_nothing():
    inspection = crossing([F(3, 2), HALF, HALF, HALF, 10**30], others=[UP])
    found = left(inspection, [*BEST, 0])
    assert len(found.region.variables) == 3
    assert in_money(inspection, found.blur) <= 4 * SUMS * 1.5


HALVES = {(1, 3): linear(HALF)}
"""The first variable moves by 2 with each card."""


@pytest.mark.parametrize(("times", "free"), [(1, {0, 1, 4}), (F(9, 8), {1})])
def test_rounding_is_measured_by_the_card(times, free):
    """A cost of a half on 4 pairs explains 2 `SUMS` a card."""
    costs = [times * F(SUMS), HALF, 0, 0, 2 * times * F(SUMS)]
    rows = [(linear(0, 1, plus=-1), GE)]
    inspection = crossing(costs, rows, [UP], balanced=False, cards=HALVES)
    found = left(inspection, [0, 1, 0, 0, 0])
    assert found.region.variables.keys() - {2, 3} == free


@pytest.mark.parametrize(("dearer", "sense"), [(F(SUMS), LE), (F(SUMS) * 9 / 8, EQ)])
def test_the_room_in_a_row_may_be_faint_too(dearer, sense):
    rows = [(linear(-8, 0, -64), LE), (linear(0, 1, plus=-1), GE)]
    costs = [dearer, HALF, 8 * dearer]
    inspection = crossing(costs, rows, low=-INF, balanced=False, cards=HALVES)
    assert [row.sense for row in left(inspection, [0, 1, 0, 0]).region.rows] == [sense, EQ]
    rows[0] = linear(-(2**20), 0, -(2**23)), LE
    inspection = crossing(costs, rows, low=-INF, balanced=False, cards=HALVES)
    assert left(inspection, [0, 1, 0, 0]).region.rows[0].sense is sense


def test_a_marked_row_s_rounding_counts_as_a_cost_s_times_its_price():
    rows = [(linear(7 * PI, 9 * PI, 4 * PI, 7 * PI, -2), EQ)]
    inspection = crossing([0, 0, 0, 0, 3], rows, [FREE])
    values = inspection.optimum.values
    assert left(inspection, values).errors[2] == pytest.approx(1.5 * 4 * PI * SUMS, abs=0)
    unproved = contenders(inspection, inspection.optimum, None)
    assert unproved.region is inspection.region
    assert unproved.errors[2] == pytest.approx(1.5 * 4 * PI * SUMS, abs=0)
    assert unproved.blur == pytest.approx(4 * 1.5 * 9 * PI * SUMS, abs=0)


def test_but_not_one_that_has_no_price_or_was_read():
    for costs, unit in [([7, 9, 4, 7], PI), ([0, 0, 0, 0, 3], 0.1)]:
        rows = [(linear(7 * unit, 9 * unit, 4 * unit, 7 * unit, -2), EQ)]
        inspection = crossing(costs, rows, [FREE])
        assert left(inspection, inspection.optimum.values).errors == {}


@pytest.mark.parametrize(
    ("bounds", "rows", "step"),
    [
        (UP, [], 1),
        (UP, [(linear(-8, 0, 0, 0, 2), LE), (linear(1, 0, 0, 0, 1), LE)], 4),
        (UP, [(linear(0, 0, 0, 0, 2, plus=-2), LE)], 1),
        (UP, [(linear(1, 0, 0, 0, 2, plus=-2), EQ)], 1),
        (UP, [(linear(0, 0, 0, 0, 2, plus=-2), EQ)], 0),
        ((5, 5), [], 0),
    ],
)
def test_how_far_another_variable_moves_with_a_card(bounds, rows, step):
    inspection = crossing([0, 0, 0, 0, HALF], rows, [bounds])
    blur = contenders(inspection, Point([*BEST, 0], 0), None).blur
    assert in_money(inspection, blur) == 4 * step * SUMS / 2


def test_errors_add_up_and_grow_with_the_step():
    rows = [(linear(7 * PI, 9 * PI, 4 * PI, 7 * PI, -1), EQ)]
    inspection = crossing([0, 0, HALF, 0, 1], rows, [FREE])
    errors = contenders(inspection, inspection.optimum, None).errors
    assert in_money(inspection, errors[2]) == pytest.approx((4 * PI + HALF) * SUMS, abs=0)
    by_halves = crossing([HALF], cards=HALVES)
    assert in_money(by_halves, contenders(by_halves, Point(BEST, 0), None).blur) == 4 * SUMS
    exactly = crossing([7, 9, 4, 7])
    assert contenders(exactly, Point(BEST, 0), None).blur == 0


@pytest.mark.parametrize(("dearer", "sense"), [(F(SUMS) / 2, LE), (F(SUMS) * 2, EQ)])
def test_the_room_in_a_marked_row_is_measured_by_the_card_too(dearer, sense):
    rows = [(linear(-8, 0, -64 * PI), LE), (linear(0, 1, plus=-1), GE)]
    costs = [dearer, HALF, dearer * F(8 * PI)]
    inspection = crossing(costs, rows, low=-INF, balanced=False, cards=HALVES)
    assert inspection.reading.marked_rows == [0]
    assert left(inspection, [0, 1, 0, 0]).region.rows[0].sense is sense
