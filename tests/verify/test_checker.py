import contextlib
import itertools
from dataclasses import replace
from random import Random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from models import flow
from solver import Case, FaresByStops, FareTable, Prices, greedy
from tests.support import with_fares
from verify import checker
from verify.checker import Refuted, plan_revenue, revenue_floor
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
    assert revenue_floor(case, solution.prices) == revenue
    side = data.draw(st.sampled_from([solution.prices.entry, solution.prices.exit]))
    side[data.draw(st.sampled_from(sorted(side)))] += step
    if step < 0:
        assert revenue_floor(case, solution.prices) < revenue
    else:
        with pytest.raises(Refuted, match="exceed the fare"):
            revenue_floor(case, solution.prices)


@pytest.mark.parametrize(
    ("plan", "message"),
    [
        ([], "0 cards from station 1, not 2"),
        ([(1, 7, 3), (6, 7, -1), (1, 9, -1), (6, 9, 2)], "cannot hand in -1 cards"),
        ([(1, 7, 2), (6, 9, 1), (1, 9, 0)], "cannot hand in 0 cards"),
        ([(1, 7, 2.0), (6, 9, 1)], "not in Python integers"),
        ([(1, 7, 2), (6, 7, 1)], "3 cards at station 7, not 2"),
        ([(1, 7, 2), (5, 9, 1)], "1 card from station 5, not 0"),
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


crowded = cases(max_stations=25, max_journeys=20, max_riders=4)
concave_cases = any_case | crowded | with_fares(crowded, "concave")


@given(concave_cases | cases(max_stations=10**18, max_journeys=30, max_riders=10**18))
def test_the_greedy_proves_itself_on_every_pair(case):
    solution = greedy.solve(case)
    u, v = solution.prices.entry, solution.prices.exit
    assert all(u[i] + v[j] <= case.fare(i, j) for i, j in case.pairs())
    assert revenue_floor(case, solution.prices) == plan_revenue(case, solution.plan)


@given(concave_cases, st.data())
def test_the_quick_check_and_all_pairs_agree_on_valid_and_tampered_prices(case, data):
    prices = data.draw(st.sampled_from([greedy, flow])).solve(case).prices
    for _ in range(data.draw(st.integers(0, 4))):
        side = data.draw(st.sampled_from([prices.entry, prices.exit]))
        side[data.draw(st.sampled_from(sorted(side)))] += data.draw(off_by_one | st.integers())
    slow = replace(case)
    vars(slow)["concave"] = False

    def outcome(case):
        with contextlib.suppress(Refuted):
            return revenue_floor(case, prices)

    valid = all(prices.entry[i] + prices.exit[j] <= case.fare(i, j) for i, j in case.pairs())
    assert outcome(case) == outcome(slow)
    assert (outcome(case) is not None) == valid


@pytest.mark.parametrize(
    ("fares", "start"),
    [
        (None, 0),
        (None, 10**18),
        (FaresByStops((0, 9, 17, 24, 28, 31, 33), capped=True), 0),
        (FaresByStops(tuple(stops * (30 - stops) for stops in range(12))), 0),
    ],
)
def test_the_quick_check_finds_the_closest_pair_for_any_prices_at_all(fares, start):
    rng = Random(1)
    for _ in range(2000):
        stations = start + rng.randint(2, 12)
        stops = range(start + 1, stations + 1)
        ends = (sorted(rng.sample(stops, 2)) for _ in range(rng.randint(1, 9)))
        case = Case(stations, [(*pair, 1) for pair in ends], fares)
        entries, exits = list(case.entries), list(case.exits)
        u = [
            case.fare(entry, stations) + rng.randint(-1, 1) * rng.randrange(30) for entry in entries
        ]
        slack = {
            (i, j): case.fare(entries[i], exits[j]) - u[i] for i, j in checker._all_pairs(case, u)
        }
        assert [slack[pair] for pair in checker._closest_pairs(case, u)] == [
            min(s for (_, at), s in slack.items() if at == j) for j in range(len(exits))
        ]


@pytest.mark.parametrize("fares", [None, FaresByStops((0, 9, 17), capped=True)])
def test_the_quick_check_asks_for_few_fares(fares):
    case = Case(4000, [(k, 4001 - k, 1) for k in range(1, 2001)], fares)
    prices, fare, asked = greedy.solve(case).prices, case.fare, itertools.count()
    vars(case)["fare"] = lambda entry, exit: fare(entry, exit) + 0 * next(asked)
    revenue_floor(case, prices)
    assert next(asked) < 2000 * (50 if fares else 5) + 1


def test_other_fares_are_checked_on_all_pairs():
    amounts = [[100] * 6 for _ in range(6)]
    for entry, exit in itertools.product((1, 2, 3), (3, 5, 6)):
        dipped = [list(row) for row in amounts]
        dipped[entry - 1][exit - 1] = 99
        case = Case(6, [(1, 3, 1), (2, 5, 1), (3, 6, 1)], FareTable(dipped))
        with pytest.raises(Refuted, match=f"from {entry} to {exit}"):
            revenue_floor(case, Prices(dict.fromkeys((1, 2, 3), 100), dict.fromkeys((3, 5, 6), 0)))
