"""Regions, and z3's answers about them."""

from fractions import Fraction as F
from itertools import product
from random import Random

import pytest
import z3

from tests.verify.formulations.direct import EQ, GE, INF, LE, linear, program, region
from verify.formulations.algebra import optimum, smt
from verify.formulations.algebra.optimum import cheapest
from verify.formulations.algebra.region import Clash, ExactRow, Point, Unbounded, Unknown, region_of
from verify.formulations.linear import ZERO, exact

FREE = (-INF, INF)
TENTH = exact(0.1)


@pytest.mark.parametrize(("sense", "low", "high"), [(LE, -9, 3), (GE, 3, 9), (EQ, 3, 3)])
def test_a_row_means_the_same_to_us_and_to_z3(sense, low, high):
    row = ExactRow(linear(1, plus=-3), sense, "its source")
    assert [v for v in range(-9, 10) if row.holds_at([v])] == list(range(low, high + 1))
    assert [v for v in range(9) if row.is_tight_at([v])] == [3]
    assert row.given({0: linear(0, 2)}) == row._replace(expression=linear(0, 2, plus=-3))
    ends = [smt.least_cost(region([(-9, 9)], [row], linear(sign))) for sign in (1, -1)]
    assert ends == [Point([low], low), Point([high], -high)]


def test_a_row_s_sides():
    x = linear(1, plus=2)
    sides = [list(ExactRow(x, sense).sides()) for sense in (LE, GE, EQ)]
    assert sides == [[x], [x.times(-1)], [x, x.times(-1)]]


def test_a_point_must_meet_bounds_rows_and_integrality():
    inside = region([(0, 2, True), (1, 3)], [(linear(1, 1, plus=-4), LE)])
    points = [0, 1], [2, F(3, 2)], [1, 3], [F(1, 2), 1], [-1, 1], [3, 1], [0, 0], [0, 4], [2, 3]
    assert [inside.holds_at(values) for values in points] == [True] * 3 + [False] * 6
    assert inside.relaxed().holds_at([F(1, 2), 1])
    assert [one.is_integer for one in inside.relaxed().variables.values()] == [False, False]


def test_what_is_put_in_keeps_its_bounds_and_its_integrality():
    cards = {(1, 2): linear(1), (1, 3): linear(0, 1)}
    whole = region([(1, 2, True), FREE], [(linear(1, 1, plus=-5), LE)], linear(1, 1, plus=1), cards)
    half = whole.given({0: linear(0, F(1, 2))})
    assert [v for v in range(-2, 9) if half.holds_at([None, v])] == [2]
    assert [v for v in range(-2, 9) if half.relaxed().holds_at([None, v])] == [2, 3]
    assert smt.any_point(half) == half.point({1: 2}) == Point([1, 2], 4)
    assert (list(half.variables), half.cards[1, 2]) == ([1], linear(0, F(1, 2)))
    assert half.given({1: linear(plus=3)}).plain_clash() == Clash([0])
    assert half.given({1: linear(plus=2)}).point({}) == Point([1, 2], 4)
    assert half.given({1: linear(plus=2)}).plain_clash() is None
    assert whole.given({0: linear(plus=5)}).plain_clash() == Clash([0], 3)
    assert whole.given({0: ZERO}).plain_clash() == Clash([0], 1)
    for value in (1, 2):
        assert len(whole.given({0: linear(plus=value)}).rows) == 1


def test_a_bound_is_kept_even_if_the_constant_alone_would_meet_it():
    moved = region([(0, 2), FREE]).given({0: linear(0, 1, plus=1)})
    assert [v for v in range(-5, 5) if moved.holds_at([None, v])] == [-1, 0, 1]
    assert region([(0, 2)]).given({0: linear(plus=F(1, 2))}).plain_clash() is None


def test_only_pairs_that_are_known_to_have_no_cards_drop_out():
    cards = {(1, 2): linear(1), (1, 3): linear(1, plus=2), (1, 4): linear(1, 1)}
    left = region([FREE] * 2, cards=cards).given({0: ZERO}).cards
    assert left == {(1, 3): linear(plus=2), (1, 4): linear(0, 1)}


def test_putting_in_cards():
    cards = {
        (1, 2): linear(2),
        (1, 3): linear(0, 1, 1),
        (1, 4): linear(0, 0, 1),
        (2, 3): linear(0, 0, 0, TENTH),
        (2, 4): linear(0, 0, 0, 0, TENTH),
    }
    whole = region([FREE] * 5, [(linear(0, 0, 1), GE, "its own")], cards=cards)
    counts = {(1, 2): 6, (1, 3): 5, (1, 4): 1, (2, 3): 7}
    fixed = whole.with_cards(counts)
    assert list(fixed.variables) == [2]
    assert fixed.rows == [(linear(0, 0, 1, plus=-1), EQ, (1, 4)), (linear(0, 0, 1), GE, "its own")]
    values = smt.any_point(fixed).values
    assert values == [3, 4, 1, 7 / TENTH, 0]
    assert whole.cards_at(values) == counts
    assert fixed.in_free_variables(linear(1, 1)) == linear(0, 0, -1, plus=8)
    assert whole.with_cards({(3, 4): 2}).plain_clash() == Clash([(3, 4)], 2)


def test_a_program_s_region_is_just_as_it_was_given():
    made = program([(TENTH, 5)], [(linear(1), LE)], linear(1), {(1, 3): linear(1)}, maximises=True)
    whole = region_of(made)
    assert whole.rows == [(linear(1), LE, made.constraints[0])]
    assert (whole.size, whole.cost, whole.cards) == (1, linear(-1), made.cards)
    assert (whole.variables, whole.without_rows([0]).rows) == ({0: made.variables[0]}, [])


@pytest.mark.parametrize(
    ("bounds", "values"),
    [
        ((0, 1, True), [0, 1]),
        ((0, 1), [0, F(1, 2), 1]),
        ((0, 2, True), [0, 1, 2]),
        ((-1, 1, True), [-1, 0, 1]),
    ],
)
def test_z3_s_switches(bounds, values):
    def fits(value):
        return isinstance(smt.any_point(region([bounds], [(linear(1, plus=-value), EQ)])), Point)

    assert list(filter(fits, [-1, 0, F(1, 2), 1, 2])) == values


def test_a_switch_hides_no_bound_after_it():
    assert smt.least_cost(region([(0, 1, True), (3, 5)], cost=linear(1, 1))).cost == 3


@pytest.mark.parametrize("then", [None, {0: 2}])
def test_a_guess_that_gets_no_better_is_left_to_z3(then, monkeypatch):
    guesses = iter([{0: 2}, then])
    monkeypatch.setattr(optimum, "_FEW_VARIABLES", 0)
    monkeypatch.setattr(optimum, "guess_point", lambda *_: next(guesses))
    assert cheapest(region([(1, 2)], cost=linear(1))) == Point([1], 1)


def test_z3_s_conditions():
    line = region([(0, 10)], cost=linear(2, plus=1))
    x = linear(1)

    def fits(value, *conditions):
        there = line.with_rows([ExactRow(x.plus(-value), EQ)])
        return isinstance(smt.any_point(there, *conditions), Point)

    def where(*conditions):
        return [value for value in (0, 1, F(3, 2), 2, 3) if fits(value, *conditions)]

    assert where(smt.costs_less_than(4)) == [0, 1]
    assert where(smt.at_most(linear(2, plus=-3))) == [0, 1, F(3, 2)]
    assert where(smt.is_positive(x.plus(-F(3, 2)))) == [2, 3]
    assert where(smt.is_whole(x), smt.is_positive(linear(-1, plus=3))) == [0, 1, 2]
    assert where(smt.at_most(line.cost, [(2, x.plus(-2)), (1, linear(plus=-1))])) == [0, 1]
    both = [smt.is_positive(x.plus(-2)), smt.costs_less_than(2)]
    assert (where(smt.any_of(both)), where(smt.all_of(both)), where(smt.any_of([]))) == (
        [0, 3],
        [],
        [],
    )
    assert smt.any_point(region([]), smt.any_of([])) == Clash()


def test_why_there_is_no_point():
    rows = [
        (linear(0, 1, plus=-9), LE, "idle"),
        (linear(1, 1, plus=-4), GE, "floor"),
        (linear(0, 1, plus=-1), LE, "cap"),
    ]
    assert smt.why_empty(region([(0, 2), FREE], rows)) == Clash([0, "floor", "cap"])
    assert smt.why_empty(region([(2, INF)], [(linear(1), LE, "cap")])) == Clash([0, "cap"])
    assert smt.why_empty(region([(0, 2)])) == Clash()
    odd = region([(-INF, INF, True), FREE], [(linear(0, 2, plus=-1), EQ, "half")])
    assert smt.why_empty(odd.given({0: linear(0, 1)})) == Clash([0, "half"])


@pytest.mark.parametrize("ask", [smt.any_point, smt.least_cost, smt.why_empty, cheapest])
def test_a_plain_clash_is_named_without_z3(ask):
    assert ask(region([FREE], [(linear(plus=2), LE, "it")], linear(1))) == Clash(["it"], 2)


def test_no_bound_and_no_answer(monkeypatch):
    assert cheapest(region([FREE], cost=linear(1))) == Unbounded()
    hard = region([(0, 99, True)] * 3, [(linear(6, 10, 15, plus=-211), EQ)], linear(1, 2, 3))
    monkeypatch.setattr(smt, "_WORK", 1)
    monkeypatch.setattr(smt, "_WORK_A_LINE", 0)
    assert smt.any_point(hard) == cheapest(hard) == Unknown()


def test_z3_s_optimiser_is_not_believed(monkeypatch):
    monkeypatch.setattr(smt, "least_cost", lambda _: Point([1], 1))
    assert cheapest(region([(0, 2)], cost=linear(1))) == Unknown()
    assert cheapest(region([(1, 2)], cost=linear(1))) == Point([1], 1)


@pytest.mark.parametrize("few", [0, 40])
def test_the_cheapest_point_is_the_one_that_trying_all_finds(few, monkeypatch):
    monkeypatch.setattr(optimum, "_FEW_VARIABLES", few)
    rng = Random(few)

    def drawn():
        return linear(*(rng.randint(-3, 3) for _ in range(3)), plus=rng.randint(-3, 3))

    for _ in range(12):
        grid = region(
            [(-1, 2, True)] * 3, [(drawn(), rng.choice([LE, EQ])) for _ in range(2)], drawn()
        )
        costs = [grid.cost.at(p) for p in product(range(-1, 3), repeat=3) if grid.holds_at(p)]
        found = cheapest(grid)
        assert found.cost == min(costs) if costs else isinstance(found, Clash)


@pytest.mark.parametrize(
    ("whole", "guess", "asks_the_optimiser"),
    [
        (True, {0: 1, 1: F(1, 3)}, False),
        (True, {0: F(99, 100), 1: 0}, False),
        (True, {0: 2, 1: F(2, 3)}, True),
        (True, {0: 0, 1: 0}, True),
        (False, {0: 1, 1: 0}, True),
        (False, None, True),
    ],
)
def test_a_guess_is_checked_and_mended(whole, guess, asks_the_optimiser, monkeypatch):
    thirds = region([(1, 2, whole), FREE], [(linear(1, -3), EQ)], linear(1))
    asked = []
    real = smt.least_cost
    monkeypatch.setattr(smt, "least_cost", lambda one: asked.append(one) or real(one))
    monkeypatch.setattr(optimum, "_FEW_VARIABLES", 1)
    monkeypatch.setattr(optimum, "guess_point", lambda *_: guess)
    assert cheapest(thirds) == Point([1, F(1, 3)], 1)
    assert bool(asked) == asks_the_optimiser


def test_a_guess_s_cards_are_made_whole(monkeypatch):
    monkeypatch.setattr(smt, "least_cost", None)
    thousandths = {(1, 2 + at): linear(*[0] * at, 1000) for at in range(41)}
    rows = [(linear(*[1000] * 41, plus=-7), EQ)]
    found = cheapest(region([(0, INF)] * 41, rows, linear(*range(1, 42)), thousandths))
    assert found == Point([F(7, 1000), *[0] * 40], F(7, 1000))


@pytest.mark.parametrize("best", [0, 17, 40])
def test_savings_too_small_for_highs_are_found_step_by_step(best, monkeypatch):
    monkeypatch.setattr(smt, "least_cost", None)
    costs = [10**18 + (at != best) for at in range(41)]
    found = cheapest(region([(0, INF)] * 41, [(linear(*[1] * 41, plus=-1), EQ)], linear(*costs)))
    assert (found.cost, found.values[best]) == (10**18, 1)


def test_a_large_region_with_no_point_needs_no_optimiser(monkeypatch):
    monkeypatch.setattr(smt, "least_cost", None)
    empty = region([(0, 1)] * 41, [(linear(*[1] * 41, plus=-42), GE)], linear(1))
    assert cheapest(empty) == Clash()
    assert cheapest(region([(0, 1)])).cost == 0


def test_each_question_has_its_own_context_and_a_bound_on_work(monkeypatch):
    settings = []
    for kind in (z3.Solver, z3.Optimize):
        monkeypatch.setattr(
            kind, "set", lambda *words, **named: settings.append(words[1:] or named)
        )
    plain = smt._solver(["(assert true)"] * 2)
    optimiser = smt._solver([""], optimises=True)
    assert (type(plain), type(optimiser)) == (z3.Solver, z3.Optimize)
    assert z3.main_ctx() not in (plain.ctx, optimiser.ctx)
    assert settings[0] == {"rlimit": 1_002_000, "ctrl_c": False}
    smt.why_empty(region([(1, 0)]))
    assert settings[-1] == ("core.minimize", True)


def test_more_work_is_for_a_while(monkeypatch):
    monkeypatch.setattr(smt, "_WORK", 1)
    monkeypatch.setattr(smt, "_WORK_A_LINE", 0)
    some = region([(0, 9, True)] * 2, [(linear(3, 5, plus=-19), EQ)])
    with smt.more_work(10**12):
        assert smt.any_point(some).values == [3, 2]
    assert isinstance(smt.any_point(some), Unknown)


def test_an_integer_that_is_fixed_at_1_is_no_switch():
    assert isinstance(smt.any_point(region([(1, 1, True)], [(linear(1), EQ)])), Clash)


def test_z3_out_of_memory_is_not_z3_out_of_work(monkeypatch):
    monkeypatch.setattr(z3.Solver, "check", lambda _: z3.unknown)
    monkeypatch.setattr(z3.Solver, "reason_unknown", lambda _: "out of memory")
    with pytest.raises(MemoryError):
        smt.any_point(region([(0, 1)]))
