"""What rounding excuses, and just where it stops doing so."""

from fractions import Fraction as F
from math import pi as PI

import pytest

from solver import Case, FaresByStops
from tests.verify.formulations.direct import (
    BEST,
    EQ,
    GE,
    HONEST,
    INF,
    LE,
    crossing,
    linear,
    program,
    variables,
)
from verify.formulations.algebra.region import Point
from verify.formulations.linear import exact
from verify.formulations.ruling import intervals, rays
from verify.formulations.ruling.excuses import Excuses
from verify.formulations.ruling.outcomes import Bottomless, TooTight
from verify.formulations.ruling.rays import has_a_clear_ray
from verify.formulations.ruling.rivals import Glaring, as_rival

FARES = [7, 9, 4, 7]
HALF = F(1, 2)
FREE = (-INF, INF)
SHARE = F(1, 2**48)
ROOT = exact(2**0.5)
G = 10**9
SHORT = Case(G, [(1, 3, 1), (2, 4, 1)])
ROUNDED = [(linear(HALF, plus=-9), LE)]
"""A row that cuts nothing off, and makes a formulation one with rounded rows."""


def convicts(inspection, values, better_by=0):
    good = Point([*BEST, 0][: len(values)], 0)
    rival = Point(values, -better_by * inspection.reading.cost_scale)
    return not Excuses(inspection).cover(as_rival(inspection, rival, good))


def test_coarse_costs_excuse_a_miss_but_not_negative_or_backward_cards():
    inspection = crossing([2**60] * 4, others=[FREE], cards={(4, 1): linear(0, 0, 0, 0, 1)})
    assert [convicts(inspection, [0, 1, 0, 0, 0], by) for by in (511, 512)] == [False, True]
    assert convicts(inspection, [-1, 1, 1, 0, 0])
    assert convicts(inspection, [0, 1, 0, 0, 1])
    rounded = crossing([2**60] * 4, ROUNDED, [FREE], cards={(4, 1): linear(0, 0, 0, 0, 1)})
    assert not convicts(rounded, [-F(1, 1000), 1, 0, 0, F(1, 1000)])
    same = crossing([2**60] * 4, others=[FREE], cards={(2, 2): linear(0, 0, 0, 0, 1)})
    assert not convicts(same, [0, 1, 0, 0, 1])


def test_only_rounded_rows_excuse_a_small_miss_and_a_small_extra():
    inspection = crossing([2, 3, 1, 2], ROUNDED)
    assert [convicts(inspection, [0, 1 - F(1, n), 1, 0]) for n in (1000, 999)] == [False, True]
    excuses = Excuses(inspection)
    assert excuses.money_in_rows == 16 * SHARE * 9 * 2
    edge = excuses.money_in_rows / (1 - excuses.costs.hidden_fare)
    slivers = [[size, 1 - size, 1 - size, size] for size in (edge, 2 * edge)]
    assert [convicts(inspection, values) for values in slivers] == [False, True]
    assert convicts(crossing([2, 3, 1, 2]), slivers[0])
    assert convicts(crossing([2, 3, 1, 2]), [0, 1 - SHARE, 1, 0])


def test_a_sliver_of_a_miss_that_pays_no_more_convicts_nothing():
    inspection = crossing([2, 3, 1, 2], ROUNDED, case=Case(4, [(1, 3, 2**40), (2, 4, 2**40)]))
    rival = Point([0, 2**40 - 1, 2**40 - 1, 0], -99)
    good = Point([1, 2**40 - 1, 2**40 - 1, 1], 0)
    assert Excuses(inspection).cover(as_rival(inspection, rival, good))


def test_what_z3_is_to_seek():
    hidden = F(36, 2**40)
    assert Excuses(crossing(FARES)).sizes_to_seek() == [Glaring(0, 0, hidden), Glaring()]
    assert Excuses(crossing([], has_objective=False)).sizes_to_seek() == [Glaring()]
    crowded = crossing(FARES, ROUNDED, case=Case(4, [(1, 3, 2**39), (2, 4, 2**39)]))
    assert Excuses(crowded).sizes_to_seek() == [Glaring(1, F(9, 16), hidden), Glaring(miss=1)]


def test_costs_must_prefer_a_rival_by_as_much_as_their_rounding():
    known = crossing([G, G + 16, G, G], case=Case(G, [(1, G - 2, 1), (2, G, 1)]))
    assert [convicts(known, HONEST, by) for by in (127, 128)] == [False, True]
    assert [convicts(crossing([2**60] * 4), HONEST, by) for by in (2047, 2048)] == [False, True]


SHORT_FARES = [SHORT.fare(*pair) for pair in sorted(SHORT.pairs())]


@pytest.mark.parametrize(
    ("rows", "bounds", "may_hide"),
    [
        ([(linear(HALF, HALF, plus=-9), LE), (linear(HALF, 0, HALF, plus=-9), LE)], FREE, False),
        ([(linear(0, 0, 0, 0, 0.7), LE)], FREE, False),
        ([(linear(*(fare / 100 for fare in SHORT_FARES), -1), EQ)], FREE, False),
        ([(linear(*(fare / 100 for fare in SHORT_FARES), plus=-(10**9)), LE)], FREE, True),
        ([*ROUNDED, (linear(HALF, HALF, HALF, plus=-9), LE)], FREE, True),
        ([(linear(1, 0, 0, 0, PI, plus=-9), LE)], FREE, True),
        ([], (0, HALF), True),
    ],
)
def test_a_near_tie_is_excused_only_if_a_rounded_limit_may_hold_money(rows, bounds, may_hide):
    assert convicts(crossing([2, 3, 1, 2], rows, [bounds], SHORT), [*HONEST, 0]) != may_hide


NEAR = Case(G, [(1, G - 1, 1), (2, G, 1)])


def tie_by_a_row(cost, values=HONEST, better_by=0, **more):
    """Whether a rival is excused, when every card has this cost in a row with no plain reading."""
    inspection = crossing([0, 0, 0, 0, 1], [(linear(*[cost] * 4, -1), EQ)], [FREE], **more)
    good = inspection.optimum
    rival = Point([*values, good.values[4]], good.cost - F(better_by))
    return Excuses(inspection).cover(as_rival(inspection, rival, good))


def test_a_rival_that_is_no_plan_must_beat_what_a_marked_row_may_allow():
    assert [tie_by_a_row(PI, [1, 1, 0, 0], by) for by in (0, 2**-40)] == [True, False]


def test_a_marked_row_excuses_a_glaring_plan_only_as_the_objective_would():
    assert not tie_by_a_row(PI)
    assert tie_by_a_row(PI, case=NEAR)
    assert tie_by_a_row(PI * 2**60)
    assert tie_by_a_row(PI * 2**36)


@pytest.mark.parametrize(("room", "is_wrong"), [(2, False), (256, True)])
def test_and_it_must_fit_whichever_way_a_marked_row_was_rounded(room, is_wrong):
    rows = [(linear(1, 0, 0, 0, 1e16, plus=-1e16 - room), LE)]
    assert convicts(crossing([], rows, [(1, 1)], balanced=False), [1, 1, 0, 0, 1]) == is_wrong


def test_which_rivals_are_glaring():
    def is_glaring(values, *rows, **more):
        inspection = crossing([1, 1, 1, 1], rows, **more)
        return Excuses(inspection).is_glaring(
            as_rival(inspection, Point(values, 0), Point(BEST, 0))
        )

    assert [is_glaring(HONEST), is_glaring(HONEST, case=NEAR)] == [True, False]
    assert [is_glaring([0, 1 - F(1, n), 1, 0], *ROUNDED) for n in (999, 1000)] == [True, False]


def is_excused(*parts, **more):
    return Excuses(crossing(FARES, *parts, **more)).cover(TooTight())


@pytest.mark.parametrize("bounds", [(0, INF), (-INF, 0), FREE, (-(2**21), 1)])
@pytest.mark.parametrize("sense", [LE, EQ, GE])
@pytest.mark.parametrize(("errors", "excused"), [(F(19, 10), True), (F(21, 10), False)])
def test_a_row_may_be_missed_by_its_numbers_errors_at_the_point(bounds, sense, errors, excused):
    """The term and the constant are about as large, so each may be out by as much."""
    value = -(2**20) if bounds[1] in (0, 1) else 2**20
    miss = errors * SHARE * ROOT * 2**20 * (-1 if sense is GE else 1)
    rows = [(linear(0, 0, 0, 0, 1, plus=-value), EQ)]
    rows += [(linear(0, 1, 0, 0, ROOT, plus=miss - 1 - ROOT * value), sense)]
    assert is_excused(rows, [bounds]) == excused


def test_a_large_coefficient_excuses_nothing_while_its_variable_is_0():
    for bounds in [(0, 1, True), FREE]:
        rows = [(linear(0, 1, 0, 0, -1e30), LE), (linear(0, 0, 0, 0, 1), EQ)]
        assert not is_excused(rows, [bounds])
    assert not is_excused([(linear(0, 1), LE)])


@pytest.mark.parametrize(("riders", "excused"), [(2**30, True), (2**10, False)])
@pytest.mark.parametrize("unit", [1, 2**12])
def test_a_constant_may_be_a_difference_of_counts_of_riders(riders, excused, unit):
    case = Case(4, [(1, 3, riders), (2, 4, riders)])
    rows = [(linear(ROOT * unit, plus=2**-20), LE)]
    assert is_excused(rows, case=case, cards={(1, 3): linear(unit)}) == excused


@pytest.mark.parametrize(("riders", "excused"), [(2**30, True), (2**10, False)])
def test_so_may_one_beside_whole_coefficients_and_so_may_a_bound(riders, excused):
    case = Case(4, [(1, 3, riders), (2, 4, riders)])
    over = ROOT / 2**20
    assert is_excused([(linear(1, plus=over), LE)], case=case) == excused
    assert is_excused(case=case, low=over) == excused
    for unit in (1, 2**12):
        total = [(linear(1, 0, 0, 0, -unit), EQ)]
        assert is_excused(total, [(over / unit, INF)], case=case) == excused
        assert is_excused(total, [(-INF, -over / unit)], case=case) == excused
        assert not is_excused([(linear(-1, 0, 0, 0, unit), LE)], [(over / unit, INF)], case=case)


def test_but_a_whole_constant_or_bound_is_no_difference():
    case = Case(4, [(1, 3, 2**50), (2, 4, 2**50)])
    assert not is_excused([(linear(1, 0, 0, 0, HALF, plus=1), LE)], [(0, 1)], case=case)
    assert not is_excused([(linear(1, 0, 0, 0, -1), EQ)], [(1, 2 + ROOT)], case=case)


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize(("errors", "excused"), [(F(19, 10), True), (F(21, 10), False)])
def test_a_rounded_bound(sign, errors, excused):
    bounds = (-INF, ROOT) if sign > 0 else (-ROOT, INF)
    top, bottom = (sign * ROOT * (1 + errors * SHARE)).as_integer_ratio()
    inspection = crossing(FARES, others=[bounds])
    inspection.region.rows.append(
        inspection.region.rows[0]._replace(expression=linear(0, 0, 0, 0, bottom, plus=-top))
    )
    assert Excuses(inspection).cover(TooTight()) == excused


@pytest.mark.parametrize(("unit", "excused"), [(ROOT, True), (0.3, False)])
def test_integers_may_fit_in_a_unit_that_has_no_plain_reading(unit, excused):
    cards = {(1, 4): linear(0, 0, 0, 0, unit)}
    assert is_excused(others=[(0, INF, True)], cards=cards, balanced=False) == excused


def test_on_a_table_any_optimal_plan_may_be_the_one_that_fits():
    case = Case(4, [(1, 3, 1), (2, 4, 1)], FaresByStops((0, 1, 2, 3)))
    for forbidden in (linear(ROOT, plus=2**-60), linear(0, ROOT, plus=2**-60)):
        assert is_excused([(forbidden, LE)], case=case)


def test_whether_some_cards_may_fit():
    inspection = crossing(FARES, [(linear(0, ROOT, 1, plus=-1 - ROOT + 2**-50), GE)])
    assert intervals.may_fit(inspection, {(1, 4): 1, (2, 3): 1})
    assert not intervals.may_fit(inspection, {(1, 3): 1, (2, 4): 1})


def test_rows_that_a_file_cut_short_are_not_too_tight():
    def cut(bound, is_from_a_file=True):
        rows = [(linear(0, 0.314159265359, plus=-bound), LE)]
        return is_excused(rows, is_from_a_file=is_from_a_file)

    assert cut(0.314159265358)
    assert not cut(0.3141592)
    assert not cut(0.314159265358, is_from_a_file=False)


@pytest.mark.parametrize(
    ("costs", "rows", "excused"),
    [
        ([HALF, 0], [], False),
        ([HALF, -HALF - 2**-50], [], True),
        ([2**40, -(2**40) - 1], [], False),
        ([2**40, -(2**40) - 1], ROUNDED, True),
    ],
)
def test_an_unbounded_objective(costs, rows, excused):
    inspection = crossing([*FARES, *costs], [(linear(0, 0, 0, 0, 1, -1), EQ), *rows], [FREE] * 2)
    assert Excuses(inspection).cover(Bottomless()) == excused


@pytest.mark.parametrize(
    ("bounds", "rows", "cost", "has_one"),
    [
        ([(0, INF)], [], (-1,), True),
        ([(0, INF)], [], (1,), False),
        ([(-INF, 5)], [], (1,), True),
        ([(-INF, 5)], [], (-1,), False),
        ([(-INF, INF, True)] * 2, [(linear(2, -3, plus=9), EQ)], (1,), True),
        ([FREE], [(linear(1, plus=9), GE)], (1,), False),
        ([FREE] * 2, [(linear(HALF, -1), EQ)], (1,), True),
        ([FREE] * 2, [(linear(1, -1), EQ)], (2**30 - 1, -(2**30)), False),
        ([FREE] * 2, [(linear(1, -1), EQ)], (2**30 - 2, -(2**30)), True),
        ([FREE] * 3, [(linear(1, -1), EQ), (linear(2**40, -(2**40) - 1, 1), EQ)], (0, 0, 1), True),
        (
            [FREE] * 3,
            [(linear(1, -1), EQ), (linear(2**40, -(2**40) - HALF, 1), EQ)],
            (0, 0, 1),
            False,
        ),
        ([FREE, FREE, (0, 1)], [(linear(2**40, -(2**40), HALF), EQ)], (1, 0, 2**50), True),
        ([FREE] * 2, [(linear(2**40, -1), EQ)], (2**40,), True),
    ],
)
def test_rays(bounds, rows, cost, has_one):
    assert has_a_clear_ray(program(bounds, rows, linear(*cost, plus=-5))) == has_one


def test_a_ray_keeps_its_cards():
    cards = {(1, 2): linear(1, plus=1)}
    assert not has_a_clear_ray(program([FREE], objective=linear(1), cards=cards))


def test_an_excuse_is_remembered():
    inspection = crossing([2, 3, 1, 2], ROUNDED)
    excuses = Excuses(inspection)
    sliver = as_rival(inspection, Point([0, 1 - F(1, 1000), 1, 0], 0), Point(BEST, 0))
    assert excuses.cover(sliver)
    clear = as_rival(inspection, Point([0, 0, 1, 0], 0), Point(BEST, 0))
    assert (excuses.cover(clear), excuses.has_excused) == (False, True)


def test_a_whole_card_of_a_miss_among_very_many_is_no_extra():
    many = 2**50
    inspection = crossing(FARES, ROUNDED, case=Case(4, [(1, 3, many), (2, 4, many)]))
    rival = Point([0, many - 1, many - 1, 0], -9 * inspection.reading.cost_scale)
    assert Excuses(inspection).cover(as_rival(inspection, rival, Point([0, many, many, 0], 0)))


def test_a_variable_that_may_have_either_sign_adds_its_error_when_positive():
    rows = [(linear(0, 0, 0, 0, 1, plus=-1), EQ)]
    rows += [(linear(0, 1, 0, 0, ROOT, plus=3 * SHARE - 1 - ROOT), LE)]
    assert is_excused(rows, [(-1, 1)])


def test_how_large_each_variable_may_be():
    rows = [
        (linear(3, 0, 0, 0, -4), EQ),
        (linear(1, 0, 0, 0, 8, 2), EQ),
        (linear(9, 0, 0, 0, 1), LE),
    ]
    inspection = crossing(FARES, rows, [FREE] * 3, cards={(1, 3): linear(-8)})
    assert intervals._largest_values(inspection) == {
        **{0: F(1, 4), 1: 2, 2: 2, 3: 2},
        **{4: F(3, 16), 5: F(1, 8)},
    }


def test_the_loosened_rows_and_bounds():
    """The last two variables count no cards and are in no equation, so nothing measures them."""
    small = ROOT / 2**10
    rows = [(linear(0, 0, 0, 0, ROOT, ROOT, plus=small), LE)]
    inspection = crossing(FARES, rows, [(0, small), (-INF, 0)], balanced=False)
    loose = intervals.loosened(inspection)
    less, more = ROOT * (1 - SHARE), ROOT * (1 + SHARE)
    assert [row[:2] for row in loose.rows] == [
        (linear(0, 0, 0, 0, less, more, plus=small * (1 - SHARE)), LE)
    ]
    assert loose.variables[4] == ("v4", 0, small * (1 + 2 * SHARE), False)


def test_a_ray_is_found_among_more_variables_than_z3_is_given():
    """No double is the ratio in that row, so HiGHS's guess does not quite fit."""
    rows = [(linear(10**9 + 7, -(10**8 + 7)), EQ)]
    assert has_a_clear_ray(program([FREE] * 81, rows, linear(0, 1)))


def test_a_ray_s_steps_are_of_at_most_1():
    steps = map(rays._step_of, variables((-INF, INF, True), (0, 5)))
    assert list(steps) == [("v0", -1, 1, False), ("v1", 0, 0, False)]
