import pytest

from solver import Case, Solution, greedy
from solver.contest import MODULUS
from tests.support import G, awkward
from verify import compare, solve
from verify.judge.answer_data import LossOnly
from verify.user_models.near_misses import near_miss

CASE = Case(G, [(1, 400_000_001, G - 1), (400_000_001, G, G - 1)])
PLAN, LOSS = greedy.sweep(CASE), solve(CASE)


@pytest.mark.parametrize(
    ("answer", "said"),
    [
        (Solution([(i, j, n - 1e-6) for i, j, n in PLAN] + [(1, 5, 1e-12)]), "once rounded"),
        (Solution([row for row in PLAN if row[0] < row[1]]), "same-station rows such as (4000"),
        (
            Solution(PLAN, loss=int(float(LOSS))),
            "is optimal, and its figure is the loss to a double",
        ),
        (LossOnly(CASE.honest - LOSS), "the least revenue"),
        (LossOnly(LOSS % MODULUS), "modulo 1000002013"),
        (LossOnly(-LOSS), "wrong sign"),
    ],
)
def test_what_would_make_it_right(answer, said):
    assert said in near_miss(CASE, answer, LOSS)


@pytest.mark.parametrize(
    "answer", [Solution(CASE.journeys), Solution([(1, G, float("nan"))]), Solution([]), LossOnly(7)]
)
def test_nothing_is_claimed_of_a_plain_miss(answer):
    assert near_miss(CASE, answer, LOSS) == ""


def test_a_near_miss_is_still_wrong():
    models = {name: awkward(name) for name in ("noisy", "revenue")} | {"mine": lambda c: c.journeys}
    comparison = compare(Case(6, [(1, 3, 1), (3, 6, 1)]), models)
    noisy, revenue, honest = comparison.cases[0].findings()
    assert noisy.startswith("noisy is refuted")
    assert noisy.endswith("it is optimal once rounded to whole cards")
    assert "its figure is the least revenue" in revenue
    assert honest.endswith("wrong by 6: a cheaper plan exists (23.1% of the honest revenue)")


def test_a_notebook_shows_the_exception():
    comparison = compare(CASE, [lambda _: {}["<b>"]])
    assert "KeyError: '<b>' (test_near_misses.py:" in repr(comparison)
    assert "KeyError: &#x27;&lt;b&gt;" in comparison._repr_html_()


@pytest.mark.parametrize(("figure", "riders", "is_said"), [(0, 1, False), (16 * G + 512, G, True)])
def test_a_figure_is_laid_to_doubles_only_if_it_is_near(figure, riders, is_said):
    case = Case(G, [(1, G - 4, riders), (5, G, riders)])
    said = near_miss(case, LossOnly(figure), solve(case))
    assert (solve(case), "double" in said, "precision" in said) == (16 * riders, is_said, False)
