"""Exact arithmetic on expressions, and what follows from rows without a search."""

import pickle
from fractions import Fraction as F
from random import Random

from tests.verify.formulations.direct import EQ, GE, INF, LE, linear, program
from verify.formulations.algebra.elimination import eliminate
from verify.formulations.algebra.implications import Implications
from verify.formulations.algebra.region import ExactRow
from verify.formulations.linear import (
    ZERO,
    Expression,
    Sense,
    exact,
    quotient,
    solved_for,
    substituted,
    weighted_sum,
)


def test_expressions():
    x = linear(2, 0, -3, plus=5)
    assert x.at([4, 9, 2]) == 7
    assert (x.times(-2), x.times(0)) == (linear(-4, 0, 6, plus=-10), ZERO)
    assert x.plus(2) == linear(2, 0, -3, plus=7)
    assert weighted_sum([(3, x), (-2, linear(3, 1, plus=1))]) == linear(0, -2, -9, plus=13)
    assert substituted(x, {0: linear(0, 4, plus=1)}) == linear(0, 8, -3, plus=7)
    assert substituted(x, {2: ZERO}) == linear(2, plus=5)


def test_numbers_stay_exact_and_whole_ones_stay_integers():
    found = [
        exact(3.0),
        exact(0.5),
        quotient(6, 3),
        quotient(1, 3),
        quotient(5, -1),
        quotient(5, 2),
    ]
    assert found == [3, F(1, 2), 2, F(1, 3), -5, F(5, 2)]
    assert [type(number) for number in found] == [int, F, int, F, int, F]
    assert (quotient(5, -2), quotient(5, 1)) == (F(-5, 2), 5)


def test_solving_for_a_variable():
    assert solved_for(0, linear(2, 3, plus=-4)) == linear(0, F(-3, 2), plus=2)
    assert solved_for(0, linear(2, 4)) == linear(0, -2)
    assert solved_for(1, linear(0, 2, plus=6)) == linear(plus=-3)
    assert solved_for(1, linear(0, 2)) is ZERO


def test_a_program_s_numbers_and_cards():
    cards = {(1, 2): linear(1), (1, 3): linear(0, 2)}
    made = program([(0, INF)] * 2, [(linear(3, 4, plus=5), EQ)], linear(6, plus=7), cards)
    assert made.numbers() == {3, 4, 5, 6, 7}
    assert made.cards_at([0, 3]) == {(1, 3): 6}
    assert [pickle.loads(pickle.dumps(sense)) for sense in Sense] == list(Sense)


def test_elimination_keeps_a_hidden_solution_and_settles_every_equation():
    rng = Random(1)
    for _ in range(60):
        hidden = [rng.randint(-5, 5) for _ in range(6)]
        rows = [linear(*(rng.choice([0, 0, 1, -1, 2]) for _ in hidden)) for _ in range(6)]
        equations = [row.plus(-row.at(hidden)) for row in (rows[0], *rows)]
        known = eliminate(equations)
        assert all(value.at(hidden) == hidden[place] for place, value in known.items())
        assert all(known.keys().isdisjoint(value.terms) for value in known.values())
        assert all(substituted(equation, known) == ZERO for equation in equations)


def implies(rows, amount, limit):
    return Implications([ExactRow(*row) for row in rows]).rules_out(amount.plus(-limit))


def test_what_equations_imply():
    rows = [(linear(1, 1, plus=-5), EQ), (linear(0, 1, -1), EQ)]
    assert [implies(rows, linear(1, 0, 1), limit) for limit in (4, 5)] == [False, True]
    assert not implies(rows, linear(1), 100)
    assert not implies([(linear(1, 1, plus=-5), LE), rows[1]], linear(-1, 0, -1), 100)


def test_what_one_row_implies_is_no_more_than_it_says():
    amount = linear(4, 6, plus=1)
    for rows, most in [
        ([(linear(2, 3, plus=-5), LE)], 11),
        ([(linear(-2, -3, plus=5), GE)], 11),
        ([(linear(2, 3, plus=-5), LE), (linear(2, 3, plus=-9), LE)], 11),
        ([(linear(2, 3, plus=-9), LE), (linear(2, 3, plus=-5), LE)], 11),
        ([(Expression({}), LE), (linear(2, 3), LE)], 1),
    ]:
        assert implies(rows, amount, most)
        assert not implies(rows, amount, most - F(1, 100))
    assert not implies([(linear(2, 3), GE), (linear(2, 4), LE)], amount, 100)
