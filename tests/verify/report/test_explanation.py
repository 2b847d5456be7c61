from hypothesis import assume, example, given
from hypothesis import strategies as st

from models import flow
from solver import Case, FareTable
from solver.problem import cards_by_pair
from tests.support import LINE, SAMPLE
from verify import compare, explain, generate
from verify.checker import plan_revenue
from verify.report.plan_rows import improving_exchange, ledger

# No two of these riders gain by swapping, but all three do.
ROUNDABOUT = Case(
    6,
    [(1, 4, 1), (2, 5, 1), (3, 6, 1)],
    FareTable(((0, 0, 0, 5, 4, 9), (0, 0, 0, 9, 5, 4), (0, 0, 0, 4, 9, 5), *[(0,) * 6] * 3)),
)


def crowded_train(rng):
    """Enough journeys, under random fares, that honesty is nearly always beaten."""
    journeys = [(*sorted(rng.sample(range(1, 9), 2)), rng.randint(1, 9)) for _ in range(8)]
    fares = tuple(tuple(rng.randrange(500) for _ in range(8)) for _ in range(8))
    return Case(8, journeys, FareTable(fares))


@given(st.randoms(use_true_random=True).map(crowded_train))
@example(ROUNDABOUT)
def test_the_exchange_is_feasible_and_saves_what_it_says(case):
    best = flow.solve(case).plan
    assume(case.revenue(best) < case.honest)
    exchange = improving_exchange(case, case.journeys, best)
    cards = cards_by_pair(case.journeys)
    cards.subtract(dict.fromkeys(exchange.before, exchange.cards))
    cards.update(dict.fromkeys(exchange.after, exchange.cards))
    improved = [(*pair, count) for pair, count in cards.items() if count]
    assert case.honest - plan_revenue(case, improved) == exchange.saving > 0


def test_a_long_plan_is_cut_says_so_and_still_adds_up():
    (case,) = generate(1, seed=1, families=["chains"])
    lines = ledger(case, case.journeys, 5)
    assert sum(int(row[-1]) for row in lines.rows) == int(lines.total[-1]) == case.honest
    assert "the 12 largest of" in explain(compare([case], ["greedy"]).cases[0])


def test_the_sample(cli):
    ran = cli("explain", SAMPLE, "--case", 3)
    assert ran.status == 0
    assert "loss = 117 honest - 107 paid = 10 (proved)" in ran.out


def test_a_beaten_plan_gets_an_exchange(cli):
    ran = cli("explain", *LINE)
    assert ran.status == 1
    assert "It saves 2.90 each time. The plan has the cards for 90, which saves 261.00." in ran.out


def test_names_are_not_markup_or_terminal_codes():
    case = Case(2, [(1, 2, 1)], names=("[/bold] :smile:", "\x1b[2J"))
    text = explain(compare([case]).cases[0])
    assert "[/bold] :smile:" in text
    assert "\x1b" not in text
