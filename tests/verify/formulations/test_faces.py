"""Prices prove just the optimal points, and their face holds just the points that are as good."""

from fractions import Fraction as F
from itertools import product
from random import Random

import pytest

from tests.verify.formulations.direct import (
    BEST,
    CROSS,
    EQ,
    GE,
    HONEST,
    INF,
    LE,
    crossing,
    linear,
    program,
    region,
)
from verify.formulations.algebra import prices, smt
from verify.formulations.algebra.guesses import Basis, HighsColumn
from verify.formulations.algebra.prices import find_face
from verify.formulations.algebra.region import Point, region_of
from verify.formulations.linear import ZERO, exact
from verify.formulations.ruling.margins import Margins

SUMS = F(1, 2**48)
HALF = F(1, 2)
TINY = F(1, 2**46)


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
            face = find_face(whole, Point(values, whole.cost.at(values)), None)
            assert (face is not None) == (whole.cost.at(values) == best.cost)
            if face:
                proved += 1
                on_it = face.of(whole)
                fixed = face.fixed.items()
                for at in grid:
                    is_on = on_it.holds_at(at) and all(at[p] == x.constant for p, x in fixed)
                    assert is_on == (whole.cost.at(at) == best.cost)
                assert face.rise.amount == ZERO
    assert proved >= 25


def face_of(inspection, values):
    return find_face(inspection.region, Point(values, 0), inspection.margins)


def test_costs_far_apart_take_several_guesses():
    whole = region(
        [(0, INF)] * 6,
        [
            (linear(1, 1, plus=-1), GE),
            (linear(0, 0, 1, 1, plus=-1), GE),
            (linear(0, 0, 0, 0, 1, 1), EQ),
        ],
        linear(10**30, 10**30 + 1, 1, 2, -(10**15), 1),
    )
    face = find_face(whole, Point([1, 0, 1, 0, 0, 0], 0), None)
    assert ({1, 3} <= face.fixed.keys(), face.tight) == (True, [0, 1])
    assert find_face(whole, Point([0, 1, 1, 0, 0, 0], 0), None) is None


def test_a_false_guess_proves_nothing(monkeypatch):
    monkeypatch.setattr(prices, "guess_basis", lambda *_: Basis([0, 1, 2], [3]))
    assert face_of(crossing([7, 9, 4, 7]), HONEST) is None


@pytest.mark.parametrize(
    ("dearer", "is_proved", "is_fixed"),
    [
        (1, True, True),
        (2 * TINY, True, True),
        (TINY / 2, True, False),
        (-TINY / 2, True, False),
        (-9 * TINY, False, False),
    ],
)
def test_a_reduced_cost_that_rounding_explains_fixes_nothing(dearer, is_proved, is_fixed):
    """The largest cost is about 1, and an exchange has 4 pairs, so rounding explains `TINY`."""
    inspection = crossing([1 - F(1, 2**20) + dearer, 1 - F(1, 2**20), HALF, HALF])
    face = face_of(inspection, BEST)
    assert (face is not None) == is_proved
    if face:
        assert bool(face.fixed) == is_fixed
        assert face.rise.amount.at(BEST) == 0
        assert face.rise.amount.at(HONEST) == (0 if is_fixed else dearer)
        assert face.rise.error_a_card == inspection.margins.error_a_card
        assert face.rise.errors.keys() == {0, 1, 2, 3} - face.fixed.keys()
        assert face.rise.errors[2] == SUMS / 2


def test_a_small_saving_on_a_variable_that_counts_no_cards_is_no_rounding():
    costs = [7.5, 9.5, 4.5, 7.5, -TINY]
    assert face_of(crossing(costs, others=[(0, INF)]), [*BEST, 0]) is None
    in_a_row = crossing(costs, [(linear(0, 0, 0, 0, 1), GE)], [(-INF, INF)])
    assert face_of(in_a_row, [*BEST, 0]) is None


@pytest.mark.parametrize("dearer", [TINY / 8, -TINY / 8])
def test_the_room_in_a_row_of_cards_may_be_faint_too(dearer):
    rows = [(linear(-2), LE)]
    inspection = crossing([HALF + dearer, HALF, HALF, HALF], rows, low=-INF)
    face = face_of(inspection, BEST)
    assert (face.fixed, face.tight) == ({}, [])
    assert [face.rise.amount.at(values) for values in (BEST, HONEST)] == [0, dearer]


def test_a_priced_row_s_rounding_counts_as_a_cost_s():
    rows = [(linear(7.5, 9.5, 4.5, 7.5, -2), EQ)]
    face = face_of(crossing([0, 0, 0, 0, 1.5], rows, [(-INF, INF)]), [*BEST, 7])
    assert face.rise.error_a_card == F(3, 4) * exact(9.5) * SUMS
    assert (face.rise.errors[2], face.rise.errors[4]) == (F(3, 4) * F(9, 2) * SUMS, F(3, 2) * SUMS)
    assert face.rise.errors.keys() == set(range(5)) - face.fixed.keys()


UP = (0, INF)
HALVES_AND_CARDS = {(1, 3): linear(HALF), (1, 4): linear(0, 1)}
"""The first variable moves by 2 with each card, and the second by 1."""


def face_at(values, bounds, costs, rows=(), cards=HALVES_AND_CARDS):
    made = program(bounds, rows, linear(*costs), cards)
    margins = Margins(made, CROSS, dearest=9)
    return find_face(region_of(made, margins), Point(values, 0), margins)


def test_rounding_is_measured_by_the_card():
    """A cost of a half on 4 pairs explains 2 `SUMS` a card."""
    assert face_at([0, 0], [UP] * 2, [-SUMS, HALF])
    assert face_at([0, 0], [UP] * 2, [-1.5 * SUMS, HALF]) is None
    assert face_at([0] * 3, [UP] * 3, [SUMS, HALF, 2 * SUMS]).fixed.keys() == {1}
    assert face_at([0] * 3, [UP] * 3, [1.5 * SUMS, HALF, 3 * SUMS]).fixed.keys() == {0, 1, 2}


def test_the_rise_is_from_where_the_point_is():
    face = face_at([3, 0], [(0, 3), UP], [-SUMS, HALF])
    assert face.rise.amount == linear(-SUMS, plus=3 * SUMS)


@pytest.mark.parametrize(("cost", "rise"), [(-SUMS / 4, -SUMS / 2), (SUMS / 4, 0)])
def test_room_in_a_rounded_row_may_save_but_is_never_counted_as_a_cost(cost, rise):
    rows = [(linear(1, 1, plus=F(1, 2**50) - 1), GE)]
    face = face_at([1, 0], [(-INF, INF), UP], [cost, HALF], rows)
    assert [face.rise.amount.at([at, 0]) for at in (1, 3)] == [0, rise]


@pytest.mark.parametrize("order", [1, -1])
def test_a_price_that_is_taken_back_brings_no_rounding(order):
    rows = [(linear(-HALF, 0, 1), GE), (linear(0, -1.5, 1), LE)][::order]
    face = face_at([0] * 3, [UP, UP, (-INF, INF)], [0, 0, 1], rows)
    assert face.rise.error_a_card == SUMS


def test_no_saving_is_overlooked():
    thirds = region([(-INF, INF), (0, 3)], [(linear(3, -1), EQ)], linear(1))
    assert find_face(thirds, Point([1, 3], 1), None) is None
    both = region([(0, 3), (0, 3)], cost=linear(-1, -1))
    assert find_face(both, Point([3, 0], -3), None) is None
    assert find_face(region([UP], [(linear(), LE)], linear(1)), Point([0], 0), None)


def test_highs_is_shown_costs_scaled_and_cut_and_made_dearer_by_their_rounding(monkeypatch):
    shown = []
    monkeypatch.setattr(prices, "guess_basis", lambda columns, _: shown.append(columns))
    cards = {**HALVES_AND_CARDS, (2, 3): linear(0, 0, 0, 1)}
    assert (
        face_at([0, 1, 0, 1], [UP, (0, 1), UP, (1, 1)], [-1.5, -0.75, 2**40, 0], cards=cards)
        is None
    )
    scale = 2**14
    assert shown == [
        {
            0: HighsColumn(scale * float(SUMS - 1), (0, INF)),
            1: HighsColumn(scale * float(-HALF - 2 * SUMS), (-INF, 0)),
            2: HighsColumn(scale * 2**20, (0, INF)),
            3: HighsColumn(0, (0, 0)),
        }
    ]
