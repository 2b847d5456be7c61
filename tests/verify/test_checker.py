import pytest
from hypothesis import given
from hypothesis import strategies as st

from models import flow
from solver import Case, Prices
from verify.checker import Refuted, plan_revenue, require_optimal, revenue_floor
from verify.strategies import cases, near_ties

CASE = Case(10, [(1, 7, 2), (6, 9, 1)])
any_case = cases() | near_ties()
off_by_one = st.sampled_from([-1, 1])


@given(any_case, st.data(), off_by_one)
def test_a_plan_with_any_number_off_by_one_is_refuted(case, data, step):
    plan = [list(row) for row in flow.solve(case).plan]
    data.draw(st.sampled_from(plan))[data.draw(st.integers(0, 2))] += step
    with pytest.raises(Refuted):
        plan_revenue(case, plan)


@given(any_case, st.data(), off_by_one)
def test_any_price_off_by_one_is_refuted(case, data, step):
    solution = flow.solve(case)
    revenue = plan_revenue(case, solution.plan)
    require_optimal(case, revenue, solution.prices)
    side = data.draw(st.sampled_from([solution.prices.entry, solution.prices.exit]))
    side[data.draw(st.sampled_from(sorted(side)))] += step
    with pytest.raises(Refuted, match="exceed the fare" if step > 0 else "gap"):
        require_optimal(case, revenue, solution.prices)


@pytest.mark.parametrize(
    ("plan", "message"),
    [
        ([], "0 cards from station 1, not 2"),
        ([(1, 7, 3), (6, 7, -1), (1, 9, -1), (6, 9, 2)], "cannot hand in -1 cards"),
        ([(1, 7, 2.0), (6, 9, 1)], "not in Python integers"),
        ([(1, 7, 2), (6, 7, 1)], "3 cards at station 7, not 2"),
    ],
)
def test_infeasible_plans(plan, message):
    with pytest.raises(Refuted, match=message):
        plan_revenue(CASE, plan)


def test_a_card_cannot_travel_back():
    with pytest.raises(Refuted, match="from 4 at 3"):
        plan_revenue(Case(6, [(1, 3, 1), (4, 6, 1)]), [(1, 6, 1), (4, 3, 1)])


def test_prices_are_checked_on_pairs_that_no_plan_uses():
    tight_on_honest = Prices({1: 0, 3: 0}, {3: 11, 6: 15})
    with pytest.raises(Refuted, match="from 3 to 3"):
        revenue_floor(Case(6, [(1, 3, 1), (3, 6, 1)]), tight_on_honest)


@pytest.mark.parametrize("entry", [{1: 0}, {1: 0, 6: float("nan")}])
def test_every_station_needs_an_integer_price(entry):
    with pytest.raises(Refuted, match="station 6 has no price"):
        revenue_floor(CASE, Prices(entry, {7: 0, 9: 0}))
