"""A claim beside a formulation may be rounded, and may not be false."""

from fractions import Fraction as F

import numpy as np
import pytest

from solver import Case, Prices
from tests.verify.formulations.direct import BEST, LE, crossing, linear
from verify.formulations.linear import Omission
from verify.formulations.ruling.claims import (
    FalseLoss,
    Gap,
    NoPrice,
    OverTheFare,
    claims_hold,
    error_in,
    false_claim,
)
from verify.formulations.solving.copying import copy_of_prices

FARES = [7, 9, 4, 7]
SHARE = F(1, 2**40)
A_CARD = SHARE * 9 * 4
"""What prices may be out by: that share of the dearest fare, for each station."""
ROUNDED = [(linear(F(1, 2), plus=-9), LE)]
THREE_EACH = Case(4, [(1, 3, 3), (2, 4, 3)])


def priced(at_4=9, **more):
    return crossing(FARES, prices=Prices({1: 0, 2: -2}, {3: 6, 4: at_4}), case=THREE_EACH, **more)


@pytest.mark.parametrize(
    ("at_4", "fault"),
    [
        (9, None),
        (9 + A_CARD, None),
        (9 + 2 * A_CARD, OverTheFare((1, 4))),
        (9 - 2 * A_CARD, None),
        (9 - 3 * A_CARD, Gap(9 * A_CARD)),
    ],
)
def test_prices(at_4, fault):
    assert false_claim(priced(at_4), None) == fault
    assert claims_hold(priced(at_4), BEST) == (fault is None)


def test_every_station_needs_a_price():
    assert false_claim(crossing(FARES, prices=Prices({1: 0, 2: 0}, {4: 0})), BEST) == NoPrice(3)


def test_prices_are_copied_exactly_and_what_is_no_number_is_left_out():
    given = Prices(
        {1.0: 2**70 + 1, 2: np.float32(0.5), 3: None, 4: float("nan"), 5: float("inf")}, {6: 7.0}
    )
    assert copy_of_prices(given) == Prices({1: 2**70 + 1, 2: F(1, 2)}, {6: 7})
    assert (copy_of_prices(None), copy_of_prices("prices")) == (None, Prices({}, {}))


@pytest.mark.parametrize(
    ("claim", "holds", "fault"),
    [
        (linear(0, 1), True, None),
        (linear(0, 2), False, FalseLoss(2)),
        (linear(0, 2**45, plus=2 - 2**45), False, FalseLoss(2)),
        (linear(0, 2**60, plus=2**20 - 2**60), True, None),
        (linear(0, 1.25), False, None),
    ],
)
def test_a_loss(claim, holds, fault):
    inspection = crossing(FARES, claim=claim)
    assert (claims_hold(inspection, BEST), false_claim(inspection, BEST)) == (holds, fault)


def test_rounded_rows_may_round_a_claim_in_whole_numbers():
    claims = [linear(0, 3 * 2**38, plus=more - 3 * 2**38) for more in (2, 3)]
    found = [false_claim(crossing(FARES, ROUNDED, claim=claim), BEST) for claim in claims]
    assert found == [None, FalseLoss(3)]
    exactly = linear(0, 2**60, plus=2**21 - 2**60)
    error = error_in(crossing(FARES), exactly, BEST)
    assert error == SHARE * (2**61 - 2**21)
    assert error_in(crossing(FARES, ROUNDED), exactly, BEST) == error + F(16 * 9 * 2, 2**48)
    assert claims_hold(crossing(FARES, claim=linear(0, 1 / (1 - SHARE))), BEST)


def test_a_loss_is_judged_only_at_a_known_point_of_a_whole_copy():
    assert false_claim(crossing(FARES, claim=linear(0, 2)), None) is None
    part = crossing(FARES, claim=linear(0, 2), omission=Omission(True, "so"))
    assert false_claim(part, BEST) is None


def test_true_prices_excuse_no_false_loss_and_no_claim_is_not_a_true_one():
    assert false_claim(priced(claim=linear(0, 9)), BEST) == FalseLoss(9)
    assert not claims_hold(priced(claim=linear(0, 9)), BEST)
    assert not claims_hold(crossing(FARES), BEST)
