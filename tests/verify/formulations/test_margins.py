"""Each allowance for rounding has the size that its derivation gives."""

from fractions import Fraction as F

import pytest

from solver import Case, FaresByStops
from tests.verify.formulations.direct import BEST, EQ, HONEST, INF, LE, crossing, linear, program
from verify.formulations.linear import exact
from verify.formulations.ruling.margins import (
    Margins,
    _are_fares_made_whole,
    error_in,
    has_all_digits,
    has_rounding,
    is_clear,
    is_rounded,
    keeps,
)

ULP = F(1, 2**52)
SUMS = 16 * ULP
HALF = F(1, 2)
THIRD = exact(1 / 3)
CASE = Case(9, [(1, 3, 2), (2, 4, 5)])


def margins(bounds=((0, INF),) * 3, rows=(), objective=(), cards=None, **more):
    return Margins(program(bounds, rows, linear(*objective), cards, **more), CASE, dearest=1000)


def test_which_numbers_may_be_rounded():
    numbers = [3, 2**52 - 1, 2**52, -(2**60), HALF, -HALF]
    assert list(map(is_rounded, numbers)) == [False, False, True, True, True, True]
    assert list(map(error_in, numbers)) == [0, 0, 1, 256, SUMS / 2, SUMS / 2]
    sums = linear(1, plus=2), linear(1, HALF), linear(1, plus=HALF)
    assert list(map(has_rounding, sums)) == [False, True, True]


def test_digits():
    assert [keeps([125, HALF], digits) for digits in (2, 3)] == [False, True]
    sums = linear(10**14 + 1), linear(10**15 + 1), linear(1, THIRD)
    assert list(map(has_all_digits, sums)) == [False, True, True]
    assert [is_clear(part, [1, -(2**30)]) for part in (1, -2)] == [False, True]


def test_a_row_s_give():
    allowed = margins([(0, INF), (0, 1)])
    rows = (
        linear(3, 100),
        linear(-HALF, 3),
        linear(HALF, -4),
        linear(HALF, plus=-9),
        linear(plus=HALF),
    )
    assert [allowed.give(row) / SUMS for row in rows] == [0, F(7, 2), 4, 9, HALF]


def test_the_margins_that_grow_with_the_case():
    allowed = margins()
    assert (allowed.miss, allowed.clear_miss) == (F(7, 2**40), F(1, 1000))
    assert (allowed.extra_by_widening, allowed.hidden_fare) == (F(7000, 2**40), F(4000, 2**40))
    assert (allowed.money_by_widening, allowed.fare_errors(3)) == (16 * 7000 * SUMS, 12000 * ULP)
    assert allowed.money_error(linear(2, -3, 9, plus=-5), [4, 2, 0]) == F(19, 2**40)
    assert margins(has_objective=False).hidden_fare == 0


@pytest.mark.parametrize(
    ("cost", "is_from_a_file", "is_cut"),
    [
        (0.333333333333, True, True),
        (0.333333333333, False, False),
        (1 / 3, True, False),
        (0.25, True, False),
    ],
)
def test_a_file_may_have_cut_its_digits(cost, is_from_a_file, is_cut):
    allowed = margins(objective=[cost], is_from_a_file=is_from_a_file)
    assert allowed.lost_digits == (F(1, 10**11) if is_cut else F(1, 2**40))


def test_how_far_a_variable_moves_with_a_card():
    rows = [(linear(-8, 2), LE), (linear(1, 1), LE), (linear(0, 0, 0, 2, plus=-2), EQ)]
    allowed = margins([(0, INF)] * 4 + [(5, 5)], rows, cards={(1, 3): linear(HALF)})
    assert list(map(allowed.reach, range(5))) == [2, 4, 1, 0, 0]
    sums = linear(9, 9), linear(-HALF, 9), linear(HALF, HALF, HALF), linear(-(2**52), 0, 2**52)
    assert list(map(allowed.error_a_card_in, sums)) == [0, SUMS, 2 * SUMS, 2]


def test_errors_between_two_points():
    allowed = margins(objective=[HALF, -(2**52), 7])
    one, other = [1, 5, 0], [4, 3, 9]
    assert allowed.cost_errors_between(one, other) == 3 * SUMS / 2 + 2
    assert allowed.coarse_errors_between(one, other) == 4
    assert allowed.blur_between(one, other, extra=1) == 4
    fine = margins(objective=[HALF])
    edge = 3 * SUMS / 2 * 2**20
    assert [fine.blur_between(one, other, extra) for extra in (edge, edge / 2)] == [0, 3 * SUMS / 2]


G = 10**9
NEAR = Case(G, [(1, G - 2, 1), (2, G, 1)])
"""Its four fares are within 9 of each other."""
SHORT = Case(G, [(1, 3, 1), (2, 4, 1)])
"""Its fares are spread over 2 G - 3, and the line's dearest is about G^2 / 2."""


def two_fares(dearest):
    return Case(4, [(1, 3, 1), (2, 4, 1)], FaresByStops((0, dearest - 1, dearest - 1, dearest)))


@pytest.mark.parametrize(
    ("costs", "case", "error"),
    [
        ([2, 3, 1, 2], SHORT, 0),
        ([-2, -3, 0, -2], SHORT, 0),
        ([2, 3, 1, 2], NEAR, None),
        ([1, 1, 1, 1], SHORT, None),
        ([1, 1, 1, 2], SHORT, 0),
        ([0, 1, 1, 1], SHORT, 0),
        ([1, 2, 1, 1], two_fares(2**42 - 1), 0),
        ([1, 2, 1, 1], two_fares(2**42), None),
        ([1, 17_000, 1, 1], SHORT, 0),
        ([1, 18_000, 1, 1], SHORT, None),
        ([16, 32, 48, 16], SHORT, None),
        ([8, 16, 24, 8], SHORT, 0),
        ([HALF, 3, 1, 2], SHORT, None),
        ([1023, 1024, 1024, 1024], NEAR, None),
        ([3071, 3073, 3070, 3072], NEAR, 0),
        ([3070, 3072, 3069, 3071], NEAR, None),
        ([1024, 1025, 1024, 1024], SHORT, 0),
        ([G, G + 16, G, G], NEAR, 4 * 32),
        ([10**12 - 1, 10**12 - 4, 10**12 - 4, 10**12 - 4], NEAR, 0),
        ([10**12 - 1, 10**12, 10**12, 10**12], NEAR, 4 * 10),
        ([2**51 + 1, 2**51, 2**51, 2**51], NEAR, 4 * SUMS * (2**51 + 1)),
        ([2048 + HALF, 2048, 2048, 2048], NEAR, 4 + SUMS * (2048 + HALF)),
    ],
)
def test_how_far_costs_are_known_to_be_from_what_was_meant(costs, case, error):
    assert crossing(costs, case=case).margins.known_error_between(HONEST, BEST) == error


@pytest.mark.parametrize(
    ("costs", "rows", "error"),
    [
        ([0, 0, 0, 0, HALF], [(2, 3, 1, 2, -1)], SUMS),
        ([0, 0, 0, 0, 1], [(2, 0, 1, 0, -1), (1, 1, 1, 1, -1)], 0),
        ([0, 0, 0, 0, 1], [(1, 18_000, 1, 1, -1)], None),
        ([0, 0, 0, 0, 1], [(G, G + 16, G, G, -1)], None),
        ([0, 0, 0, 0, 1], [(2, 3, 1, 2, 0)], None),
        ([2, 3, 1, 2, 0], [(0, 0, 0, 0, 1)], 0),
        ([1, 1, 1, 1, 1], [(2, 3, 1, 2, -1)], None),
        ([2, 3, 1, 2, 1], [(1, 18_000, 1, 1, 0)], 0),
    ],
)
def test_and_so_for_costs_that_a_row_adds_up(costs, rows, error):
    inspection = crossing(costs, [(linear(*row), LE) for row in rows], [(0, INF)], SHORT)
    assert inspection.margins.known_error_between([*HONEST, 3], [*BEST, 1]) == error


def test_the_error_grows_with_the_cards_that_move():
    allowed = crossing([G, G + 16, G, G], case=NEAR).margins
    assert allowed.known_error_between([3, 1, 1, 3], [1, 3, 3, 1]) == 8 * 32


def test_large_whole_costs_may_be_rounded_too():
    blurs = [
        margins(objective=[cost]).blur_between([1], [4], extra=0)
        for cost in (10**12 - 1, -(10**12), 2**52 - 1)
    ]
    assert blurs == [0, 3 * ULP * 10**12, 3 * ULP * (2**52 - 1)]


@pytest.mark.parametrize(
    ("run", "costs", "may_be"),
    [
        (64, [0, 0, 1], True),
        (64, [1, 0, 0], True),
        (128, [0, 1, 2], True),
        (128, [0, 1, 3], False),
        (128, [2, 2, 4], True),
        (128, [0, 2, 8], False),
        (2**12, [7, 25, 39], True),
        (2**12, [7, 26, 39], False),
        (2**12, [7, 24, 40], True),
        (2**12, [7, 24, 41], False),
        (2**12, [41, 24, 8], True),
        (2**12, [0, 32, 66], True),
        (2**12, [0, 34, 68], False),
        (2**12, [0, 4, 7], True),
        (2**12, [0, 5, 7], False),
        (2**12, [0, 4, 6], True),
        (2**14, [1, 2, 3], False),
        (2**14 * 3 // 4, [1, 2, 3], True),
        (0, [0, 5, 9], True),
    ],
)
def test_whole_costs_that_may_be_scaled_fares_less_a_constant(run, costs, may_be):
    """At 2^60, a last bit of 1 is 256 of the fare."""
    places = 1, 2, 0
    fares = dict(zip(places, [2**60 - run, 2**60 - run // 2, 2**60], strict=True))
    by_place = {place: 2**20 + cost for place, cost in zip(places, costs, strict=True)}
    assert _are_fares_made_whole(by_place, fares) == may_be
