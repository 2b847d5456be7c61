"""Each step of the method, on two journeys that cross, with the numbers chosen to test it."""

from dataclasses import replace
from fractions import Fraction as F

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
)
from verify.formulations.algebra import smt
from verify.formulations.algebra.prices import Rise
from verify.formulations.algebra.region import Clash, Point, Unknown
from verify.formulations.linear import Omission
from verify.formulations.ruling import doubts, exact, rivals
from verify.formulations.ruling.doubts import Doubt
from verify.formulations.ruling.exact import BY_ROUNDING, OUT_OF_WORK, GoodPoint, Right, Wrong
from verify.formulations.ruling.rays import has_a_clear_ray
from verify.reviews import Undecided, Why

FARES = [7, 9, 4, 7]
HALF = F(1, 2)
FREE = (-INF, INF)
G = 10**9
ROUNDED = [(linear(HALF, plus=-9), LE)]
"""A row that cuts nothing off, and makes a formulation one with rounded rows."""
SWAPPED = {(1, 4): 1, (2, 3): 1}
UNSWAPPED = {(1, 3): 1, (2, 4): 1}


def rule(inspection, answer=None):
    """The ruling, and whether the quick steps left it to z3."""
    asked = []
    return exact.rule(inspection, answer, lambda: asked.append(True)), bool(asked)


def point(inspection, values):
    return Point(values, inspection.region.cost.at(values))


def test_slack_and_extra():
    inspection = crossing(FARES)
    assert [inspection.slack(pair) for pair in [(3, 2), (3, 3), (1, 2), (1, 4)]] == [None] * 3 + [0]
    assert (inspection.loss, inspection.extra_of(UNSWAPPED), inspection.extra_of(SWAPPED)) == (
        1,
        1,
        0,
    )
    assert inspection.extra_of({(1, 3): 3, (2, 4): 3, (1, 4): 5}, discount=F(1, 4)) == F(9, 4)
    assert inspection.extra(inspection.region, F(1, 4)).at(HONEST) == F(3, 4)
    assert inspection.misplaced(inspection.region).at([3, 5, 5, 3]) == 3
    assert inspection.margins.fare_errors(2**50) == 9


@pytest.mark.parametrize("rows", [[], ROUNDED])
def test_only_rounded_rows_let_an_optimal_plan_be_missed_a_little(rows):
    inspection = crossing(FARES, rows)
    bit = F(1, 2**45)
    short = {(1, 4): 1 - bit, (2, 3): 1}
    mixed = {(1, 3): bit, (1, 4): 1 - bit, (2, 3): 1 - bit, (2, 4): bit}
    found = [inspection.is_optimal_plan(cards) for cards in (SWAPPED, UNSWAPPED, short, mixed)]
    assert found == [True, False, bool(rows), bool(rows)]


def test_what_makes_cards_a_plan():
    cards = {(1, 3): linear(1, plus=-1), (1, 4): linear(0, 2, 0, 0, -1, plus=3), (3, 2): linear(1)}
    inspection = crossing(FARES, others=[(0, 3)], cards=cards)
    rows = [(row.expression, row.sense) for row in inspection.plan_rows(inspection.region)]
    assert rows[:3] == [(cards[1, 3], GE), (linear(1), EQ), (linear(1, 2, 0, 0, -1, plus=1), EQ)]
    assert len(rows) == 6
    for low, high, count in [(0, 4, 7), (0, INF, 7), (-2, 0, 9)]:
        wider = crossing(FARES, others=[(0, high)], cards=cards, low=low)
        assert len(list(wider.plan_rows(wider.region))) == count


def test_cards_that_are_counted_in_rounded_numbers_have_give():
    flat = Case(4, [(1, 3, 1), (2, 4, 1)], FaresByStops((0, 1, 2, 9)))
    for case in (flat, replace(flat, fares=None)):
        cards = {pair: linear(*[0] * at, 0.1) for at, pair in enumerate(sorted(case.pairs()))}
        rows = [(linear(1, 1, plus=-10), EQ), (linear(0, 0, 1, 1, plus=-10), EQ)]
        inspection = crossing(FARES, rows, case=case, balanced=False, cards=cards)
        assert isinstance(inspection.optimum, Point)
    assert isinstance(smt.any_point(inspection.with_cards(SWAPPED)), Point)
    assert isinstance(smt.any_point(inspection.with_cards_exactly(SWAPPED)), Clash)


def test_the_quick_steps_settle_plain_formulations():
    assert rule(crossing(FARES)) == rule(crossing(FARES, values=BEST)) == (Right(), False)
    ruled, asked = rule(crossing([1, 1, 1, 1], values=BEST))
    assert ("cannot tell the optimal plan from" in ruled.fault, asked) == (True, False)
    assert "prefers a plan that pays 1 more" in rule(crossing([0, 1, 1, 0]))[0].fault
    assert rule(crossing(FARES, [(linear(0, 1), LE)]))[0] == Wrong(
        "the constraint `r4` cuts off the optimal plan"
    )


def test_the_solver_s_answer_is_tried_first(monkeypatch):
    monkeypatch.setattr(rivals, "guessed", None)
    assert isinstance(rule(crossing([1, 1, 1, 1]), UNSWAPPED)[0], Wrong)


@pytest.mark.parametrize(("is_for_size", "why"), [(True, Why.SIZE), (False, Why.UNSUPPORTED)])
def test_a_copy_that_is_not_whole_is_undecided(is_for_size, why):
    inspection = crossing(FARES, omission=Omission(is_for_size, "so"))
    assert rule(inspection) == (Undecided(why, "so"), False)


def by_a_switch(costs):
    """Its integer forbids any card for 1 -> 3 at less than 1 more, which prices cannot show."""
    return crossing([*costs, 1], [(linear(1, 0, 0, 0, -8), LE)], [(0, 1, True)])


def test_only_z3_can_tell_that_integers_make_it_right():
    assert rule(by_a_switch([1, 1.25, 1.25, 1])) == (Right(), True)
    assert isinstance(rule(by_a_switch([1, 2, 1, 1]))[0], Wrong)
    assert not isinstance(rule(by_a_switch([1, 1.5, 1.5 - 2**-50, 1]))[0], Right)


def test_z3_s_unknown_is_never_right(monkeypatch):
    inspection = by_a_switch([1, 1.25, 1.25, 1])
    assert isinstance(inspection.optimum, Point)
    monkeypatch.setattr(smt, "_outcome", lambda *_: Unknown())
    assert rule(inspection) == (OUT_OF_WORK, True)
    assert rule(by_a_switch([1, 1, 1, 1])) == (OUT_OF_WORK, False)


@pytest.mark.parametrize(
    ("nearby", "as_good", "cost_by_cost", "searched", "ruled"),
    [
        (Clash(), None, None, None, Right()),
        (Unknown(), Clash(), None, None, Right()),
        (Unknown(), Unknown(), Clash(), None, Right()),
        (Unknown(), Unknown(), Unknown(), [Clash()], OUT_OF_WORK),
        (Unknown(), Point(BEST, 0), Unknown(), [Unknown(), Clash()], OUT_OF_WORK),
        (Unknown(), Point(BEST, 0), Unknown(), [Clash(), Point(BEST, 0)], BY_ROUNDING),
    ],
)
def test_what_z3_s_answers_come_to(nearby, as_good, cost_by_cost, searched, ruled, monkeypatch):
    inspection = crossing([7.5, 9.5, 4.5, 7.5])
    good = exact.find_a_good_point(inspection)
    monkeypatch.setattr(exact, "doubt_nearby", lambda *_: nearby)
    monkeypatch.setattr(exact, "doubt_as_good", lambda *_: as_good)
    monkeypatch.setattr(exact, "doubt_cost_by_cost", lambda *_: cost_by_cost)
    monkeypatch.setattr(rivals, "searched", lambda *_: searched)
    assert exact.ask_z3(inspection, good, inspection.region, []) == ruled


def test_a_rival_must_match_the_best_optimal_plan_and_not_just_the_solver_s():
    inspection = crossing([*FARES, 1], others=[(0, 5)], values=[*BEST, 5])
    assert exact.try_cards(inspection, [UNSWAPPED]) is None
    assert rule(inspection, UNSWAPPED)[0] == Right()


def test_with_no_prices_the_rise_is_the_cost_itself():
    inspection = crossing([7.5, 9, 4, 7])
    rise = GoodPoint(Point(BEST, 13), None).rise(inspection)
    errors = {0: F(15, 2**49), 1: 0, 2: 0, 3: 0}
    assert rise == Rise(linear(7.5, 9, 4, 7, plus=-13), errors, errors[0])


def test_a_short_ride_s_exchange_is_not_blurred_by_a_long_ride_s_fare():
    def with_a_far_cost(dearer):
        inspection = crossing([HALF + dearer, HALF, HALF, HALF, 2**40 + HALF], others=[(0, INF)])
        return rule(inspection)

    assert with_a_far_cost(F(1, 2**20)) == (Right(), True)
    assert with_a_far_cost(F(1, 2**50)) == (BY_ROUNDING, True)


@pytest.mark.parametrize("sign", [1, -1])
def test_the_questions_allow_for_just_the_rounding_that_they_say(sign):
    cards = {(1, 3): linear(2 * sign), (4, 4): linear(plus=1), (2, 4): linear(0, 0, 0, 1)}
    rows = [(linear(1, plus=-3), EQ), (linear(0, 0, 0, 0, 1, plus=-7), EQ)]
    there = crossing(FARES, rows, [FREE], balanced=False, cards=cards).region
    doubt = Doubt(linear(1), 2, linear(1))
    good = Point([1, 0, 0, 0, 2], 0)
    errors = {0: 5, 1: 0, 4: 100}

    def is_doubted(rise, error_a_card, ask, *more):
        found = ask(there, [doubt], Rise(linear(plus=rise), errors, error_a_card), 4, *more)
        return isinstance(found, Point)

    assert [is_doubted(rise, 2, doubts.doubt_as_good) for rise in (24, 25)] == [True, False]
    by_cost = doubts.doubt_cost_by_cost, good
    assert [is_doubted(rise, 99, *by_cost) for rise in (510, 511)] == [True, False]
    assert not is_doubted(25, 2, *by_cost)
    settled = replace(doubt, limit=3)
    assert doubts.doubt_as_good(there, [settled], Rise(linear(), {}, 0), 4) == Clash()


def test_the_quick_question_drops_integrality_and_the_rows_with_room():
    def is_doubted(rows, others=((0, 9),)):
        there = crossing(FARES, rows, others).region
        found = doubts.doubt_nearby(there, [Doubt(linear(1), 0, linear(1))], Point([*BEST, 0], 0))
        return isinstance(found, Point)

    assert not is_doubted([(linear(1), LE)])
    assert not is_doubted([(linear(1, 0, 0, 0, 1), EQ)])
    assert is_doubted([(linear(1, 0, 0, 0, 1, plus=-1), LE), (linear(0, 0, 0, 0, 1, plus=-1), GE)])
    assert is_doubted([(linear(1, 0, 0, 0, -2), EQ)], [(0, 9, True)])


@pytest.mark.parametrize("rows", [[], ROUNDED])
def test_the_doubts_that_are_open(rows):
    inspection = crossing(FARES, [(linear(1, 1, plus=-1), LE), *rows], balanced=False)
    extra, *misses = doubts.open_doubts(inspection, inspection.region)
    assert (extra.amount.at(HONEST), extra.cards.at(HONEST)) == (1, 1)
    assert (len(misses), misses[0].amount) == (7, linear(-1, -1, plus=1))
    assert misses[0].cards == misses[0].amount
    assert (extra.limit, misses[0].limit) == ((F(18, 2**40), F(2, 2**40)) if rows else (0, 0))


def fault(inspection, values, better_by=0):
    rival = Point(values, -better_by)
    return rivals.fault_of(inspection, rival, Point([*BEST, 0][: len(values)], 0))


def test_a_rival_is_at_fault_only_if_it_is_as_good():
    inspection = crossing([1, 1, 1, 1])
    assert fault(inspection, HONEST, -1) is fault(inspection, BEST) is None
    said = "its objective {} a plan that pays 1 more: 1 card for 1 -> 3, 1 card for 2 -> 4"
    assert fault(inspection, HONEST) == said.format("cannot tell the optimal plan from")
    assert fault(inspection, HONEST, 1) == said.format("prefers")
    assert fault(inspection, [0, 1, 0, 0]) == (
        "nothing makes station 2 issue its 1 card, as in 1 card for 1 -> 4"
    )


def test_coarse_costs_excuse_a_miss_but_not_negative_or_backward_cards():
    inspection = crossing([2**60] * 4, others=[FREE], cards={(4, 1): linear(0, 0, 0, 0, 1)})
    assert fault(inspection, [0, 1, 0, 0, 0], 511) is None
    assert "issue its" in fault(inspection, [0, 1, 0, 0, 0], 512)
    assert "negative" in fault(inspection, [-1, 1, 1, 0, 0])
    assert "backwards" in fault(inspection, [0, 1, 0, 0, 1])
    rounded = crossing([2**60] * 4, ROUNDED, [FREE], cards={(4, 1): linear(0, 0, 0, 0, 1)})
    assert fault(rounded, [-F(1, 1000), 1, 0, 0, F(1, 1000)]) is None
    same = crossing([2**60] * 4, others=[FREE], cards={(2, 2): linear(0, 0, 0, 0, 1)})
    assert fault(same, [0, 1, 0, 0, 1]) is None


def test_rounded_rows_excuse_a_small_miss_and_a_small_extra():
    inspection = crossing([2, 3, 1, 2], ROUNDED)
    assert fault(inspection, [0, 1 - F(1, 1000), 1, 0]) is None
    assert "issue its" in fault(inspection, [0, 1 - F(1, 999), 1, 0])
    margins = inspection.margins
    edge = margins.money_by_widening / (1 - margins.hidden_fare)
    assert fault(inspection, [edge, 1 - edge, 1 - edge, edge]) is None
    assert fault(inspection, [2 * edge, 1 - 2 * edge, 1 - 2 * edge, 2 * edge])


def test_costs_must_prefer_a_rival_by_as_much_as_their_rounding():
    near = Case(G, [(1, G - 2, 1), (2, G, 1)])
    known = crossing([G, G + 16, G, G], case=near)
    assert [bool(fault(known, HONEST, by)) for by in (127, 128)] == [False, True]
    assert fault(known, BEST, 999) is None
    coarse = crossing([2**60] * 4)
    assert [bool(fault(coarse, HONEST, by)) for by in (2047, 2048)] == [False, True]


def test_a_miss_gets_no_give_from_rounded_rows():
    inspection = crossing(
        FARES, [(linear(0.1, 0.1, 0.1, 0.1, plus=-0.2 - 2**-54), GE)], balanced=False
    )
    assert isinstance(rivals.best_with(inspection, UNSWAPPED), Point)
    assert isinstance(rivals.best_with(inspection, {(1, 3): 2}), Clash)
    assert isinstance(rivals.best_with(crossing(FARES, balanced=False), {(1, 3): 2}), Point)


def test_highs_suggests_cards_within_one_of_the_good_point():
    def guesses(costs, **more):
        inspection = crossing(costs, case=Case(4, [(1, 3, 5), (2, 4, 5)]), **more)
        opened = doubts.open_doubts(inspection, inspection.region)
        good = point(inspection, [0, 5, 5, 0])
        return list(rivals.guessed(inspection, inspection.region, opened, good))

    one_back = {(1, 3): 1, (1, 4): 4, (2, 3): 4, (2, 4): 1}
    assert guesses(FARES) == []
    assert guesses([0, 1, 1, 0]) == [one_back] * 3
    assert guesses([1, 1, 1, 1]).count(one_back) >= 2


@pytest.mark.parametrize(
    ("costs", "case", "more", "found"),
    [
        (FARES, None, {}, [None, None, None]),
        (FARES, None, {"rows": ROUNDED}, [None, None]),
        ([7.5, 9.5, 4.5, 7.5], None, {}, [None, None]),
        ([1, 1, 1, 1], None, {}, [None, HONEST, HONEST, HONEST, HONEST]),
        ([1, 1, 1, 1], Case(G, [(1, 3, 1), (2, 4, 1)]), {}, [None, None, HONEST, HONEST]),
    ],
)
def test_what_z3_searches_for(costs, case, more, found):
    inspection = crossing(costs, **more, **({"case": case} if case else {}))
    region = inspection.region
    rivals_found = list(rivals.searched(inspection, region, region, point(inspection, BEST)))
    assert [isinstance(one, Point) for one in rivals_found] == list(map(bool, found))
    assert next((one.values for one in rivals_found if isinstance(one, Point)), None) == (
        HONEST if any(found) else None
    )


def test_z3_finds_the_rival_that_highs_misses(monkeypatch):
    monkeypatch.setattr(rivals, "guessed", lambda *_: ())
    assert "cannot tell" in rule(crossing([1, 1, 1, 1]))[0].fault
    assert "nothing makes" in rule(crossing(FARES, balanced=False))[0].fault


def test_rows_that_a_file_cut_short_are_not_too_tight():
    def cut(bound, is_from_a_file=True):
        rows = [(linear(0, 0.333333333334, plus=-bound), LE)]
        return rule(crossing(FARES, rows, is_from_a_file=is_from_a_file))[0]

    assert cut(0.333333333333) == BY_ROUNDING
    assert isinstance(cut(0.3333333), Wrong)
    assert isinstance(cut(0.333333333333, is_from_a_file=False), Wrong)


def test_an_unbounded_objective():
    for cost in (1, HALF):
        assert rule(crossing([*FARES, cost], others=[FREE]))[0] == Wrong(
            "nothing bounds its objective"
        )
    leftover = crossing(
        [*FARES, HALF, -HALF - 2**-50], [(linear(0, 0, 0, 0, 1, -1), EQ)], [FREE] * 2
    )
    assert rule(leftover)[0] == BY_ROUNDING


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
        ([FREE] * 2, [(linear(1, -1), EQ)], (2**40, -(2**40) - 1), False),
        ([FREE] * 3, [(linear(1, -1), EQ), (linear(2**40, -(2**40) - 1, 1), EQ)], (0, 0, 1), True),
        (
            [FREE] * 3,
            [(linear(1, -1), EQ), (linear(2**40, -(2**40) - HALF, 1), EQ)],
            (0, 0, 1),
            False,
        ),
        ([FREE, FREE, (0, 1)], [(linear(2**40, -(2**40), HALF), EQ)], (1, 0, 2**50), True),
    ],
)
def test_rays(bounds, rows, cost, has_one):
    assert has_a_clear_ray(program(bounds, rows, linear(*cost, plus=-5))) == has_one


def test_a_ray_keeps_its_cards():
    assert not has_a_clear_ray(
        program([FREE], objective=linear(1), cards={(1, 2): linear(1, plus=1)})
    )


def with_fares(*amounts):
    return Case(4, [(1, 3, 1), (2, 4, 1)], FaresByStops(amounts))


@pytest.mark.parametrize("forbidden", [linear(1), linear(0, 1)])
def test_where_plans_tie_any_one_of_them_will_do(forbidden):
    inspection = crossing([2, 3, 1, 2], [(forbidden, LE)], case=with_fares(0, 1, 2, 3))
    assert rule(inspection)[0] == Right()
    assert fault(inspection, HONEST) is None


def test_on_a_table_the_pairs_with_slack_get_no_cards():
    case = with_fares(0, 4, 7, 9)
    assert crossing([0, 1, 1, 0], case=case).optimum == Point(BEST, 2)
    nearly_none = {(1, 3): linear(0, 0, 0, 0, 0.1, plus=-0.3)}
    inspection = crossing(FARES, others=[(3, 3)], case=case, cards=nearly_none)
    assert isinstance(inspection.optimum, Point)


def test_a_pair_that_no_plan_uses_hides_none_after_it():
    inspection = crossing(FARES)
    region = replace(inspection.region, cards={(4, 1): linear(1), **inspection.region.cards})
    assert list(inspection.plan_rows(region))[1:] == list(inspection.plan_rows(inspection.region))


def test_the_dearest_fare_is_the_whole_line_s():
    assert crossing(FARES, case=Case(5, [(1, 3, 1), (2, 4, 1)])).margins.fare_errors(2**50) == 14


def test_bounds_that_cut_off_the_plan_are_named():
    assert rule(crossing(FARES, low=1))[0] == Wrong(
        "the bounds on `v0` cut off the optimal plan, which has 0 cards for 1 -> 3"
    )


def test_z3_seeks_a_miss_in_rows_that_have_no_give(monkeypatch):
    gives = []

    def searched(_, *regions):
        gives.extend(max(row.give for row in one.rows) for one in regions[:2])
        return []

    monkeypatch.setattr(rivals, "searched", searched)
    inspection = crossing([1, 1, 1, 1], ROUNDED)
    opened = doubts.open_doubts(inspection, inspection.region)
    exact.ask_z3(inspection, GoodPoint(point(inspection, BEST), None), inspection.region, opened)
    assert gives == [0, F(9, 2**48)]


def test_a_rival_in_whole_cards_comes_first_only_if_there_is_one():
    inspection = crossing([1, 1, 1, 1], [(linear(2, plus=-1), LE)])
    region = inspection.region
    found = rivals.searched(inspection, region, region, point(inspection, BEST))
    assert [type(one) for one in found] == [Clash, Point, Point]


def test_a_short_step_with_a_large_cost_is_a_ray():
    assert has_a_clear_ray(program([FREE] * 2, [(linear(2**40, -1), EQ)], linear(2**40)))


def test_highs_is_asked_the_same_each_time(monkeypatch):
    aims = []
    monkeypatch.setattr(rivals, "guess_point", lambda _, aim, **__: aims.append(aim))
    inspection = crossing(FARES, balanced=False)
    opened = doubts.open_doubts(inspection, inspection.region)
    for _ in range(2):
        list(rivals.guessed(inspection, inspection.region, opened, point(inspection, BEST)))
    assert aims[:4] == aims[4:]
