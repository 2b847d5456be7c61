"""A formulation is read as it was meant where that is plain, and is otherwise left as given."""

import math
from dataclasses import replace
from fractions import Fraction as F
from random import Random

import pytest

from solver import Case
from tests.verify.formulations.direct import CROSS, EQ, INF, LE, crossing, linear, program
from verify.formulations.linear import exact
from verify.formulations.reading.digits import DOUBLES, Precision, keeps, precision_of
from verify.formulations.reading.fares import are_short_and_whole, as_fares
from verify.formulations.reading.meant import read
from verify.formulations.reading.plain import plain, plain_number
from verify.formulations.reading.rows import RowIs

G = 10**9
HALF = F(1, 2)
ROOT = 2**0.5
FREE = (-INF, INF)
NEAR = Case(G, [(1, G - 2, 1), (2, G, 1)])
"""Its four fares are within 9 of each other, and are one double."""
LONG = Case(G, [(1, 10**7 + 3, 1), (10**6, G // 2, 1)])


def fares_of(case):
    return [case.fare(*pair) for pair in sorted(case.pairs())]


def test_which_numbers_may_be_rounded():
    numbers = [3, 2**52 - 1, 2**52, -(2**60), HALF, -HALF]
    assert list(map(DOUBLES.is_rounded, numbers)) == [False, False, True, True, True, True]
    assert list(map(DOUBLES.error_in, numbers)) == [0, 0, 1, 256, 2**-49, 2**-49]
    sums = linear(1, plus=2), linear(1, HALF), linear(1, plus=HALF)
    assert list(map(DOUBLES.has_rounding, sums)) == [False, True, True]
    assert Precision(0.25, 0.25, exact_below=10).error_in(12) == 3
    assert [keeps([125, HALF], digits) for digits in (2, 3)] == [False, True]


@pytest.mark.parametrize(
    ("digits", "kept"), [(10, None), (11, 12), (12, 12), (13, 13), (15, 15), (16, None)]
)
def test_a_file_may_have_cut_its_digits(digits, kept):
    cost = linear(float("0." + "3" * digits))
    expected = Precision(10.0 ** (1 - kept), 10.0 ** (1 - kept), 10**kept) if kept else DOUBLES
    assert precision_of(program([FREE], objective=cost, is_from_a_file=True)) == expected
    assert precision_of(program([FREE], objective=cost)) == DOUBLES


def test_a_plain_number_is_the_one_that_trying_every_denominator_finds():
    rng = Random(1)
    error = 2.0**-13  # So denominators go up to 16.
    found = 0
    for _ in range(3000):
        number = rng.randint(-40, 40) / rng.randint(1, 20) + rng.uniform(-2, 2) * error
        fractions = (F(round(number * q), q) for q in range(1, 17))
        expected = next((one for one in fractions if abs(one - F(number)) <= error), None)
        assert plain(number, error) == expected
        found += expected is not None
    assert 1000 < found < 2000


def test_the_edges_of_plain():
    assert [plain(number, 1 / 32) for number in (5 + 1 / 32, 5 + 1 / 31)] == [5, None]
    assert [plain(5.0, 1 / 31), plain(INF, 1.0), plain(1.0, INF), plain(-INF, INF)] == [None] * 4
    assert plain(0.0, 0.0) == 0
    numbers = 2**52 - 1, 2**52, exact(0.1 + 0.2), exact(1e-12), exact(1e-13)
    assert [plain_number(n, DOUBLES) for n in numbers] == [
        2**52 - 1,
        None,
        F(3, 10),
        F(1, 10**12),
        None,
    ]


def test_few_numbers_are_plain_by_chance():
    rng = Random(1)
    numbers = [exact(10 ** rng.uniform(-6, 6)) for _ in range(3000)]
    assert sum(plain_number(number, DOUBLES) is not None for number in numbers) < 90


def row_as_read(row, case=CROSS, cards=None):
    reading = crossing([], [(row, LE)], [FREE] * 2, case, balanced=False, cards=cards or {}).reading
    assert reading.marked_rows == [0] * (reading.rounded_rows.get(0) is RowIs.MARKED)
    assert reading.has_read_fares == (reading.rounded_rows.get(0) is RowIs.FARES)
    return reading.region.rows[0].expression, reading.rounded_rows.get(0)


@pytest.mark.parametrize(
    ("row", "meant"),
    [
        (linear(1 / 3, 1 / 3, plus=-G / 3), linear(1, 1, plus=-G)),
        (linear(1 / ROOT, -3 / ROOT, plus=7 / ROOT), linear(1, -3, plus=7)),
        (linear(0, 0, 0, 0, 1, -0.7), linear(0, 0, 0, 0, F(10, 7), -1)),
        (linear(1e20, 1e20, plus=-3e20), linear(1, 1, plus=-3)),
        (linear(0.5, plus=2**51 + 1), linear(HALF, plus=2**51 + 1)),
        (linear(plus=0.1), linear(plus=F(1, 10))),
    ],
)
def test_a_row_with_a_plain_reading(row, meant):
    assert row_as_read(row) == (meant, RowIs.PLAIN)


@pytest.mark.parametrize(
    "row",
    [
        linear(1, ROOT),
        linear(1, plus=ROOT),
        linear(1, 0, 0, 0, -1e16),
        linear(1e-300, 1e300),
        linear(1, plus=2**-40 - 1),
    ],
)
def test_a_row_with_none_is_marked_and_stays_as_given(row):
    assert row_as_read(row) == (row, RowIs.MARKED)


def test_a_whole_row_is_not_touched():
    assert row_as_read(linear(6, 2**52 - 1, plus=9)) == (linear(6, 2**52 - 1, plus=9), None)


def test_variables_are_measured_in_cards():
    shares = {(1, 3): linear(G - 1), (1, 4): linear(0, G - 3)}
    row = linear((G - 1) / (G - 7), (G - 3) / (G - 7), plus=-1)
    assert row_as_read(row, cards=shares)[0] == linear(G - 1, G - 3, plus=7 - G)
    tenths = {(1, 3): linear(0.1), (1, 4): linear(0, 0.1)}
    assert row_as_read(linear(1, 1, plus=-50), cards=tenths)[0] == linear(*[F(1, 10)] * 2, plus=-5)
    assert row_as_read(linear(0, 0, 1, 1, plus=-50), cards=tenths)[1] is None


def test_a_constant_that_is_a_difference_of_counts():
    row = linear(1 / 3, plus=G / 3 - (G + 1) / 3)
    assert row_as_read(row)[1] is RowIs.MARKED
    for riders in (G, -G):
        assert row_as_read(row, cards={(1, 3): linear(1, plus=riders)})[0] == linear(1, plus=-1)


@pytest.mark.parametrize("case", [NEAR, LONG])
@pytest.mark.parametrize("unit", [1, -100])
def test_fares_that_stand_in_a_row(case, unit):
    given = [float(fare) / unit for fare in fares_of(case)]
    meant = [F(fare, unit) for fare in fares_of(case)]
    assert row_as_read(linear(*given, 0.1, plus=5), case) == (
        linear(*meant, F(1, 10), plus=5),
        RowIs.FARES,
    )
    honest = linear(*given, 1, plus=-float(case.honest) / unit)
    if DOUBLES.is_rounded(honest.constant):
        assert row_as_read(honest, case)[0] == linear(*meant, 1, plus=F(-case.honest, unit))
    assert row_as_read(linear(*given, ROOT), case)[1] is RowIs.MARKED
    assert row_as_read(linear(*given, 1, plus=ROOT), case)[1] is RowIs.MARKED


def cost_as_read(costs, case, **more):
    reading = crossing(costs, case=case, others=[FREE], **more).reading
    terms = reading.region.cost.terms
    assert all(type(cost) is int for cost in terms.values())
    assert reading.has_read_fares == reading.has_fares_for_costs
    return [reading.in_money(terms.get(place, 0)) for place in range(len(costs))], reading


@pytest.mark.parametrize("case", [CROSS, NEAR, LONG])
@pytest.mark.parametrize("multiple", [F(1, 100), F(-7, 10), F(1, G), F(1, 3)])
def test_costs_that_are_one_plain_multiple_of_the_fares(case, multiple):
    given = [fare * float(multiple) for fare in fares_of(case)]
    costs, reading = cost_as_read([*given, 0.1], case)
    assert costs == [*(multiple * fare for fare in fares_of(case)), exact(0.1)]
    assert reading.cost_errors == {4: reading.cost_scale * 0.1 * 2**-48}
    assert not read(crossing(given, case=case).program, case=None).has_read_fares


def test_an_unusual_multiple_needs_fares_that_can_show_it():
    for case, is_read in [(LONG, True), (NEAR, False)]:
        given = [fare / 10**12 for fare in fares_of(case)]
        assert cost_as_read(given, case)[1].has_read_fares == is_read
    units = {pair: linear(*[0] * at, at + 1) for at, pair in enumerate(sorted(NEAR.pairs()))}
    given = [(at + 1) * fare / 10**12 for at, fare in enumerate(fares_of(NEAR))]
    assert not cost_as_read(given, NEAR, cards=units)[1].has_read_fares


@pytest.mark.parametrize("flat", [0.1, 1, 10**6, 5 * 10**8, 10**12, 10**15, 1e18])
def test_a_flat_cost_is_not_the_fares_even_where_they_nearly_tie(flat):
    costs, reading = cost_as_read([flat] * 4, NEAR)
    assert (costs, reading.has_read_fares) == ([exact(flat)] * 4, False)


@pytest.mark.parametrize(
    ("case", "fee"), [(Case(9 * 10**7, [(1, 8 * 10**7, 1), (2, 9 * 10**7, 1)]), 1), (NEAR, 1024)]
)
def test_nor_is_a_fare_with_a_small_fee_that_doubles_can_hold(case, fee):
    given = [exact(float(fare)) for fare in fares_of(case)]
    given[2] += fee
    assert cost_as_read(given, case)[0] == given


def test_pairs_that_no_plan_uses_keep_their_costs():
    given = [*(fare / 100 for fare in fares_of(CROSS)), 0.5]
    for pair in [(4, 3), (3, 4), (1, 2)]:
        costs, reading = cost_as_read(given, CROSS, cards={pair: linear(0, 0, 0, 0, 1)})
        assert (costs[0], costs[4], list(reading.cost_errors)) == (F(7, 100), HALF, [4])


def test_a_card_that_goes_nowhere_must_cost_nothing():
    case = Case(6, [(1, 3, 1), (3, 6, 1)])
    assert cost_as_read([0.11, 0.2, 0, 0.15], case)[1].region.cost.terms == {0: 11, 1: 20, 3: 15}
    assert not cost_as_read([0.11, 0.2, 0.01, 0.15], case)[1].has_read_fares
    assert not cost_as_read([0, 0.2, 0, 0.15], case)[1].has_read_fares


def test_a_variable_may_count_towards_several_pairs():
    cards = {(1, 3): linear(1, 0, 0, 0, 1), (1, 4): linear(0, 1, 0, 0, 2)}
    assert cost_as_read([0.07, 0.09, 0.04, 0.07, 0.25], CROSS, cards=cards)[1].cost_errors == {}


def test_bounds_and_counts_are_read_number_by_number():
    bounds = [(0, 5 / ROOT), (0.1, ROOT), (0, 0.35), (0, INF), (-INF, 7)]
    cards = {(1, 3): linear(ROOT), (1, 4): linear(0, 0, 1), (2, 3): linear(0, 0, 0, 1, plus=0.1)}
    exactly = [tuple(b if math.isinf(b) else exact(b) for b in pair) for pair in bounds]
    reading = read(program(exactly, [(linear(0, 0, 0, 0, 1), EQ)], linear(plus=HALF), cards), CROSS)
    found = [(one.low, one.high) for one in reading.region.variables.values()]
    assert found == [(0, 5 / F(ROOT)), (F(1, 10), F(ROOT)), (0, F(7, 20)), (0, INF), (-INF, 7)]
    assert reading.region.cards == {**cards, (2, 3): linear(0, 0, 0, 1, plus=F(1, 10))}
    assert (reading.rounded_variables, reading.marked_variables) == ({0, 1, 2, 3}, {0})
    assert (reading.has_rounded_limits, reading.region.cost) == (True, linear(plus=HALF))


def test_the_objective_is_made_whole_with_its_constant():
    reading = read(program([FREE] * 2, objective=linear(HALF, F(1, 4), plus=3)), CROSS)
    assert (reading.region.cost, reading.in_money(3)) == (linear(2, 1, plus=12), F(3, 4))
    assert not reading.has_rounded_limits


def test_the_edges_of_reading_fares():
    assert [are_short_and_whole({0: cost}) for cost in (10**12 - 1, 10**12)] == [True, False]
    big = 2**60
    for bottom, gap, is_read in [
        (2**30, 0, True),
        (2**30 + 1, 2**13, False),
        (2**30 + 1, 10**4, True),
    ]:
        fares = {0: big, 1: big + gap}
        costs = {place: exact(fare / bottom) for place, fare in fares.items()}
        assert bool(as_fares(costs, fares, DOUBLES, units={1: 1})) == is_read
    assert as_fares({0: 2 * big}, {0: big}, DOUBLES, units={}) == {0: 2 * big}
    assert as_fares({1: 2}, {0: 1, 1: 2}, DOUBLES, units={}) is None


def test_what_reading_leaves_as_it_was():
    bounds = [(exact(5 / ROOT), INF, True), (0, exact(2**0.25))]
    cards = {(1, 3): linear(ROOT), (1, 4): linear(0, 1)}
    first, second = read(program(bounds, cards=cards), CROSS).region.variables.values()
    assert (first, second.high) == (("v0", 5 / F(ROOT), INF, True), bounds[1][1])
    halves = linear(*(fare / 2 for fare in fares_of(CROSS)), plus=3)
    made = replace(crossing([]).program, objective=halves)
    assert read(made, CROSS).region.cost == linear(*fares_of(CROSS), plus=6)
    assert row_as_read(linear(1 / 3, 0, 0, 0, 2 / 3))[0] == linear(1, 0, 0, 0, 2)
