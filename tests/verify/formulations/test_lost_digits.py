"""Each guess at what the given costs have lost has the size that its derivation gives."""

from fractions import Fraction as F

import pytest

from solver import Case, FaresByStops
from tests.verify.formulations.direct import BEST, HONEST, INF, LE, crossing, linear
from verify.formulations.linear import exact
from verify.formulations.ruling.leftovers import are_fares_made_whole
from verify.formulations.ruling.lost_digits import GivenCosts, has_all_digits

ULP = F(1, 2**52)
SUMS = 16 * ULP
HALF = F(1, 2)


def given(*parts, **more):
    return GivenCosts(crossing(*parts, **more))


def test_digits():
    sums = linear(10**14 + 1), linear(10**15 + 1), linear(1, exact(1 / 3))
    assert list(map(has_all_digits, sums)) == [False, True, True]


def test_what_the_fares_themselves_may_have_lost():
    assert given([1], case=Case(5, [(1, 3, 1), (2, 4, 1)])).dearest_fare == 14
    peaked = Case(4, [(1, 3, 1), (2, 4, 1)], FaresByStops((0, 50, 40, 3)))
    assert given([1], case=peaked).dearest_fare == 50
    assert given([1]).hidden_fare == F(9 * 4, 2**40)
    assert given([0.333333333333], is_from_a_file=True).hidden_fare == F(9 * 4, 10**11)
    assert given([], has_objective=False).hidden_fare == 0


def test_errors_between_two_points():
    costs = given([HALF, -(2**52), 7])
    one, other = [1, 5, 0], [4, 3, 9]
    assert costs.errors_between(one, other) == 3 * SUMS / 2 + 2
    assert costs.coarse_errors_between(one, other) == 4
    assert costs.blur_between(one, other, extra=1) == 4
    edge = 3 * SUMS / 2 * 2**20
    blurs = [given([HALF]).blur_between(one, other, extra) for extra in (edge, edge / 2)]
    assert blurs == [0, 3 * SUMS / 2]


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
    assert given(costs, case=case).known_error_between(HONEST, BEST) == error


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
    costs = given(costs, [(linear(*row), LE) for row in rows], [(0, INF)], SHORT)
    assert costs.known_error_between([*HONEST, 3], [*BEST, 1]) == error


def test_the_error_grows_with_the_cards_that_move():
    allowed = given([G, G + 16, G, G], case=NEAR)
    assert allowed.known_error_between([3, 1, 1, 3], [1, 3, 3, 1]) == 8 * 32


def test_large_whole_costs_may_be_rounded_too():
    blurs = [
        given([cost]).blur_between([1], [4], extra=0) for cost in (10**12 - 1, -(10**12), 2**52 - 1)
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
    assert are_fares_made_whole(by_place, fares) == may_be
