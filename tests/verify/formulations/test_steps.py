"""Each step of the method, on two journeys that cross, with the numbers chosen to test it."""

from dataclasses import replace
from fractions import Fraction as F

import pytest

from solver import Case, FaresByStops
from tests.verify.formulations.direct import BEST, EQ, GE, HONEST, INF, LE, crossing, linear
from verify.formulations.algebra import smt
from verify.formulations.algebra.region import Clash, ExactRow, Point, Unknown
from verify.formulations.linear import Omission
from verify.formulations.ruling import doubts, exact, leeway, rivals
from verify.formulations.ruling import rule as ruling
from verify.formulations.ruling.doubts import Doubt
from verify.formulations.ruling.leeway import Contenders
from verify.formulations.ruling.outcomes import Blind, Bottomless, Right, Rival, TooTight, ruling_of
from verify.formulations.ruling.plans import BackwardCards, Miscount, NegativeCards, flaw_in
from verify.formulations.ruling.rivals import Glaring
from verify.formulations.ruling.rule import BY_ROUNDING, NOT_YET, OUT_OF_WORK
from verify.judge.review_data import Undecided, Why

FARES = [7, 9, 4, 7]
HALF = F(1, 2)
FREE = (-INF, INF)
SWAPPED = {(1, 4): 1, (2, 3): 1}
UNSWAPPED = {(1, 3): 1, (2, 4): 1}


def rule(inspection, answer=None):
    """The ruling, and whether the quick steps left it to z3."""
    asked = []
    return ruling.rule(inspection, answer, asked.append), bool(asked)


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


def test_an_optimal_plan_has_no_miss_and_no_extra():
    inspection = crossing(FARES, [(linear(HALF, plus=-9), LE)])
    bit = F(1, 2**80)
    short = {(1, 4): 1 - bit, (2, 3): 1}
    mixed = {(1, 3): bit, (1, 4): 1 - bit, (2, 3): 1 - bit, (2, 4): bit}
    found = [inspection.is_optimal_plan(cards) for cards in (SWAPPED, UNSWAPPED, short, mixed)]
    assert found == [True, False, False, False]


@pytest.mark.parametrize(
    ("cards", "flaw"),
    [
        ({**SWAPPED, (1, 3): -2}, NegativeCards((1, 3))),
        ({**SWAPPED, (4, 3): 2}, BackwardCards((4, 3))),
        ({(1, 4): 3, (2, 3): 1}, Miscount(1, True, 1, is_short=False)),
        ({**SWAPPED, (3, 3): 2}, Miscount(3, True, 0, is_short=False)),
        ({(1, 4): 1, (2, 2): 1, (2, 5): 1, (1, 5): 1}, Miscount(1, True, 1, is_short=False)),
        ({**SWAPPED, (3, 3): 1}, Miscount(3, True, 0, is_short=False)),
        ({(1, 4): 1, (2, 4): 1}, Miscount(3, False, 1, is_short=True)),
        ({(1, 4): 1, (1, 3): 1}, Miscount(2, True, 1, is_short=True)),
    ],
)
def test_flaws(cards, flaw):
    case = crossing(FARES).case
    assert flaw_in(case, cards) == flaw
    assert flaw_in(case, cards, larger_than=2) is None


def test_a_shortfall_that_is_made_of_slivers():
    slivers = {**SWAPPED, (3, 3): -HALF, (3, 4): -HALF}
    assert flaw_in(crossing(FARES).case, slivers, HALF) == Miscount(3, True, 0, is_short=True)


def test_what_makes_cards_a_plan():
    cards = {(1, 3): linear(1, plus=-1), (1, 4): linear(0, 2, 0, 0, -1, plus=3), (3, 2): linear(1)}
    inspection = crossing(FARES, others=[(0, 3)], cards=cards)
    rows = [(row.expression, row.sense) for row in inspection.plan_rows(inspection.region)]
    assert rows[:3] == [(cards[1, 3], GE), (linear(1), EQ), (linear(1, 2, 0, 0, -1, plus=1), EQ)]
    assert len(rows) == 6
    for low, high, count in [(0, 4, 7), (0, INF, 7), (-2, 0, 9)]:
        wider = crossing(FARES, others=[(0, high)], cards=cards, low=low)
        assert len(list(wider.plan_rows(wider.region))) == count


def test_the_quick_steps_settle_plain_formulations():
    assert rule(crossing(FARES)) == rule(crossing(FARES, values=BEST)) == (Right(), False)
    tie = Rival(Point(HONEST, 2), Point(BEST, 2), UNSWAPPED, flaw=None)
    assert rule(crossing([1, 1, 1, 1], values=BEST)) == (tie, False)
    assert not tie.is_preferred
    assert rule(crossing([0, 1, 1, 0]))[0].is_preferred
    assert rule(crossing(FARES, [(linear(0, 1), LE)])) == (TooTight(), False)
    assert rule(crossing([*FARES, 1], others=[FREE])) == (Bottomless(), False)


@pytest.mark.parametrize("values", [HONEST, [0, 1, 1, 0, 9], [0, 1, 1, 0, 5]])
def test_the_solver_s_point_is_taken_only_if_it_is_proved_the_best(values):
    inspection = crossing([*FARES, 1], others=[(1, 5)], values=[*values, 1][:5])
    assert inspection.optimum == Point([*BEST, 1], 14)
    assert rule(inspection, UNSWAPPED) == (Right(), False)


def test_the_solver_s_answer_is_tried_first(monkeypatch):
    monkeypatch.setattr(rivals, "guessed", None)
    assert isinstance(rule(crossing([1, 1, 1, 1]), UNSWAPPED)[0], Rival)


@pytest.mark.parametrize(("is_for_size", "why"), [(True, Why.SIZE), (False, Why.UNSUPPORTED)])
def test_a_copy_that_is_not_whole_is_undecided(is_for_size, why):
    inspection = crossing(FARES, omission=Omission(is_for_size, "so"))
    assert rule(inspection) == (Undecided(why, "so"), False)


def by_a_switch(costs):
    """Its integer forbids any card for 1 -> 3 at less than 1 more, which prices cannot show."""
    return crossing([*costs, 1], [(linear(1, 0, 0, 0, -8), LE)], [(0, 1, True)])


def test_only_z3_can_tell_that_integers_make_it_right():
    assert rule(by_a_switch([1, 1.25, 1.25, 1])) == (Right(), True)
    assert isinstance(rule(by_a_switch([1, 2, 1, 1]))[0], Rival)
    assert not isinstance(rule(by_a_switch([1, 1.5, 1.5 - 2**-50, 1]))[0], Right)


def test_z3_s_unknown_is_never_right(monkeypatch):
    inspection = by_a_switch([1, 1.25, 1.25, 1])
    assert isinstance(inspection.optimum, Point)
    monkeypatch.setattr(smt, "_outcome", lambda *_: Unknown())
    assert rule(inspection) == (OUT_OF_WORK, True)
    assert rule(by_a_switch([1, 1, 1, 1])) == (OUT_OF_WORK, False)


SOME = Point(BEST, 0)


@pytest.mark.parametrize(
    ("nearby", "as_good", "searched", "ruled"),
    [
        (Clash(), None, None, Right()),
        (Unknown(), Clash(), None, Right()),
        (SOME, Unknown(), [Clash()], OUT_OF_WORK),
        (Unknown(), SOME, [Unknown(), Clash()], OUT_OF_WORK),
        (Unknown(), SOME, [Clash(), SOME, Point(HONEST, 99)], BY_ROUNDING),
    ],
)
def test_what_z3_s_answers_come_to(nearby, as_good, searched, ruled, monkeypatch):
    monkeypatch.setattr(exact, "doubt_nearby", lambda *_: nearby)
    monkeypatch.setattr(exact, "doubt_as_good", lambda *_: as_good)
    monkeypatch.setattr(rivals, "guessed", lambda *_: ())
    monkeypatch.setattr(rivals, "searched", lambda *_: searched)
    assert rule(crossing([1, 1, 1, 1])) == (ruled, True)


def test_after_an_excuse_z3_is_asked_only_for_a_glaring_fault(monkeypatch):
    sizes = []
    monkeypatch.setattr(exact, "prove_right", None)
    monkeypatch.setattr(rivals, "searched", lambda *asked: sizes.append(asked[-1]) or [Unknown()])
    assert rule(crossing([2**60] * 4))[0].rival.cards == UNSWAPPED
    monkeypatch.setattr(rivals, "guessed", lambda *_: ())
    assert rule(crossing([2**60] * 4), UNSWAPPED)[0].rival.cards == UNSWAPPED
    assert [size.discount > 0 for size in sizes] == [True, True]


def test_a_short_ride_s_exchange_is_not_blurred_by_a_long_ride_s_fare():
    def with_a_far_cost(dearer):
        costs = [HALF + dearer, HALF, HALF, HALF, 2**40 + HALF]
        return rule(crossing(costs, [(linear(0, 0, 0, 0, 1, plus=-1), GE)], [(0, INF)]))

    assert with_a_far_cost(F(1, 2**20)) == (Right(), True)
    assert with_a_far_cost(F(1, 2**50)) == (BY_ROUNDING, True)


@pytest.mark.parametrize("sign", [1, -1])
def test_the_full_question_allows_for_just_the_rounding_that_it_says(sign):
    cards = {(1, 3): linear(2 * sign), (4, 4): linear(plus=1), (2, 4): linear(0, 0, 0, 1)}
    rows = [(linear(1, plus=-3), EQ), (linear(0, 0, 0, 0, 1, plus=-7), EQ)]
    there = crossing([], rows, [FREE], balanced=False, cards=cards).region

    def is_doubted(rise, blur, over=2):
        left = Contenders(there, errors={0: 5.0, 4: 100.0}, blur=blur)
        doubt = Doubt(linear(1, plus=-over), linear(1))
        return isinstance(doubts.doubt_as_good(left, [doubt], Point([1, 0, 0, 0, 2], -rise)), Point)

    assert [is_doubted(rise, blur=8) for rise in (24, 25)] == [True, False]
    assert [is_doubted(rise, blur=999) for rise in (510, 511)] == [True, False]
    assert not is_doubted(0, 0, over=3)


def test_the_quick_question_drops_integrality_and_the_rows_with_room():
    def is_doubted(rows, others=((0, 9),)):
        there = crossing(FARES, rows, others).region
        found = doubts.doubt_nearby(there, [Doubt(linear(1), linear(1))], Point([*BEST, 0], 0))
        return isinstance(found, Point)

    assert not is_doubted([(linear(1), LE)])
    assert not is_doubted([(linear(1, 0, 0, 0, 1), EQ)])
    assert is_doubted([(linear(1, 0, 0, 0, 1, plus=-1), LE), (linear(0, 0, 0, 0, 1, plus=-1), GE)])
    assert is_doubted([(linear(1, 0, 0, 0, -2), EQ)], [(0, 9, True)])


def test_the_doubts_that_are_open():
    inspection = crossing(FARES, [(linear(1, 1, plus=-1), LE)], balanced=False)
    extra, *misses = doubts.open_doubts(inspection, inspection.region)
    assert (extra.amount.at(HONEST), extra.cards.at(HONEST)) == (1, 1)
    assert (len(misses), misses[0]) == (7, Doubt(*[linear(-1, -1, plus=1)] * 2, is_a_miss=True))


def test_a_rival_is_as_good_and_no_optimal_plan():
    def rival(values, cost):
        return rivals.as_rival(crossing(FARES), Point(values, cost), SOME)

    assert rival(HONEST, 1) is rival(BEST, 0) is None
    assert (rival(HONEST, 0).cards, rival(HONEST, 0).flaw) == (UNSWAPPED, None)
    assert rival([0, 1, 0, 0], 0).flaw == Miscount(2, True, 1, is_short=True)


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


def sought(inspection, **size):
    opened = doubts.open_doubts(inspection, inspection.region)
    good = point(inspection, BEST)
    found = rivals.searched(inspection, inspection.region, opened, good, Glaring(**size))
    return [one.values if isinstance(one, Point) else None for one in found]


def test_what_z3_searches_for():
    tie = crossing([1, 1, 1, 1])
    assert sought(crossing(FARES)) == sought(tie, extra=1) == sought(tie, discount=1) == [None] * 2
    assert sought(tie)[:2] == sought(tie, extra=F(1, 4), discount=HALF)[:2] == [None, HONEST]
    assert sought(tie, extra=F(3, 4), discount=HALF) == [None] * 2
    rows = [(linear(1), EQ), (linear(0, 0, 0, 1), EQ), (linear(0, 1, 1, plus=-2), LE)]
    loose = crossing([], rows, balanced=False)
    assert [bool(sought(loose, miss=miss)[0]) for miss in (HALF, 1)] == [True, False]


def test_z3_finds_the_rival_that_highs_misses(monkeypatch):
    monkeypatch.setattr(rivals, "guessed", lambda *_: ())
    assert rule(crossing([1, 1, 1, 1]))[0].cards == UNSWAPPED
    assert rule(crossing(FARES, balanced=False))[0].flaw


def with_fares(*amounts):
    return Case(4, [(1, 3, 1), (2, 4, 1)], FaresByStops(amounts))


@pytest.mark.parametrize("forbidden", [linear(1), linear(0, 1)])
def test_where_plans_tie_any_one_of_them_will_do(forbidden):
    inspection = crossing([2, 3, 1, 2], [(forbidden, LE)], case=with_fares(0, 1, 2, 3))
    assert rule(inspection)[0] == Right()


def test_on_a_table_the_pairs_with_slack_get_no_cards():
    case = with_fares(0, 4, 7, 9)
    assert crossing([0, 1, 1, 0], case=case).optimum == Point(BEST, 2)


def test_a_pair_that_no_plan_uses_hides_none_after_it():
    inspection = crossing(FARES)
    region = replace(inspection.region, cards={(4, 1): linear(1), **inspection.region.cards})
    assert list(inspection.plan_rows(region))[1:] == list(inspection.plan_rows(inspection.region))


def test_a_rival_in_whole_cards_comes_first_only_if_there_is_one():
    inspection = crossing([1, 1, 1, 1], [(linear(2, plus=-1), LE)])
    assert [values is None for values in sought(inspection)] == [True, False]
    _, *found = sought(crossing([1, 1, 1, 1]))
    assert (len(found), found[0]) == (2, HONEST)


def test_highs_is_asked_the_same_each_time(monkeypatch):
    aims = []
    monkeypatch.setattr(rivals, "guess_point", lambda _, aim, **__: aims.append(aim))
    inspection = crossing(FARES, balanced=False)
    opened = doubts.open_doubts(inspection, inspection.region)
    for _ in range(2):
        list(rivals.guessed(inspection, inspection.region, opened, point(inspection, BEST)))
    assert aims[:4] == aims[4:]


NEAR = Case(10**9, [(1, 10**9 - 1, 1), (2, 10**9, 1)])
"""Swapping saves 1, of fares that doubles hold to the nearest 64."""


def test_an_excused_rival_is_told_if_it_is_glaring():
    assert rule(crossing([2**60] * 4, case=NEAR))[0] == BY_ROUNDING
    assert rule(crossing([2**60] * 4))[0] == Blind(
        Rival(Point(HONEST, 2**61), Point(BEST, 2**61), UNSWAPPED, flaw=None)
    )


def test_what_stands_while_z3_is_asked():
    told = []
    blind = ruling.rule(crossing([2**60] * 4), None, told.append)
    ruling.rule(crossing([2**60] * 4, case=NEAR), None, told.append)
    assert told == [blind, NOT_YET]


def test_a_glaring_rival_is_not_forgotten_for_a_faint_one(monkeypatch):
    glaring = rule(crossing([2**60] * 4))[0].rival
    sliver = replace(glaring, cards=SWAPPED)
    for shown in ([glaring, sliver], [sliver, glaring, Unknown()]):
        monkeypatch.setattr(ruling, "show", lambda *_, shown=shown: shown)
        assert rule(crossing([2**60] * 4))[0] == Blind(glaring)


def test_rows_that_just_miss_the_best_plan_hide_no_wrong_objective(monkeypatch):
    rows = [(linear(0, 2**0.5, 1, plus=2**-50 - 1 - 2**0.5), LE)]
    assert isinstance(crossing(FARES, rows).optimum, Clash)
    assert (
        rule(crossing(FARES, rows))[0] == rule(crossing(FARES, rows), UNSWAPPED)[0] == BY_ROUNDING
    )
    assert rule(crossing([1, 1, 1, 1], rows))[0].rival.cards == UNSWAPPED
    monkeypatch.setattr(rivals, "guessed", lambda *_: ())
    assert rule(crossing([1, 1, 1, 1], rows), UNSWAPPED)[0].rival.cards == UNSWAPPED


def test_no_rival_is_sought_where_no_best_plan_fits_or_nothing_is_in_doubt():
    for forbidden in (linear(0, 1), linear(1)):
        inspection = crossing([1, 1, 1, 1], [(forbidden, EQ)])
        assert rivals.in_whole_cards(inspection, inspection.region, UNSWAPPED) == []


def test_each_outcome_s_ruling():
    outcomes = Right(), TooTight(), Bottomless(), Blind(None), NOT_YET
    assert list(map(ruling_of, outcomes)) == ["right", "wrong", "wrong", "undecided", "undecided"]


def test_z3_is_not_asked_for_a_dearer_plan_where_all_plans_tie(monkeypatch):
    asked = []
    monkeypatch.setattr(smt, "any_point", lambda *question: asked.append(question) or Clash())
    assert sought(crossing([2, 3, 1, 2], case=with_fares(0, 1, 2, 3))) == [None, None]
    assert len(asked) == 1


def test_no_room_opens_in_a_row_with_no_terms():
    assert leeway._Steps(crossing(FARES)).room(ExactRow(linear(), LE)) == 0
