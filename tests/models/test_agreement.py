from random import Random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from models import flow, lp
from solver import Case, FaresByStops, greedy, parse_cases
from tests.support import DATA, SAMPLE, G, tiny_cases, with_fares
from verify import compare, generate, solve
from verify.checker import plan_revenue, revenue_floor
from verify.maps.families import FAMILIES
from verify.strategies import cases, near_ties

THREE = ("greedy", "flow", "lp")


@given(cases(max_stations=30, max_journeys=8, max_riders=100))
def test_the_three_models_give_the_same_loss(case):
    """The whole project in one test: the three models and the checker, with no harness."""

    def loss(model):
        return case.honest - plan_revenue(case, model.solve(case).plan)

    assert loss(greedy) == loss(flow) == loss(lp)
    # No plan loses more: the prices put a floor under every plan's revenue, and these meet it.
    assert loss(greedy) == case.honest - revenue_floor(case, lp.solve(case).prices)


def assert_proved_alike(case, models=THREE):
    """Every model has the same loss, and flow and lp each prove it by themselves."""
    (report,) = compare([case], models, jobs=1).cases
    assert (report.verdict, report.findings()) == ("agree", [])
    assert report.results["flow"].ceiling == report.results["lp"].ceiling == report.loss


@pytest.mark.parametrize("model", [*THREE, "brute"])
def test_the_sample(model):
    assert [solve(case, model) for case in parse_cases(SAMPLE.read_text())] == [6, 0, 10]


@given(cases(max_stations=30, max_riders=100) | cases() | near_ties())
def test_three_models_agree(case):
    assert_proved_alike(case)


@given(cases(max_stations=10**18, max_riders=10**13))
def test_past_the_contests_limits(case):
    assert_proved_alike(case)


def test_an_optimum_whose_two_totals_highs_rounds_apart():
    last, middle = 10**18 - 10, 4_951_761_006
    journeys = [(middle, last, 2), (137, middle, 1), (1_019_569_591_039, last - 6, 4)]
    assert_proved_alike(Case(last, [*journeys, (1, middle, 1_295_111_371_249)]))


@given(tiny_cases)
def test_literal_swaps_agree(case):
    assert_proved_alike(case, [*THREE, "brute"])


@pytest.mark.parametrize("shape", ["concave", "convex", "flat", "capped", "zonal", "random"])
@given(data=st.data())
def test_any_fares(shape, data):
    also = ["greedy"] if shape == "concave" else []
    assert_proved_alike(data.draw(with_fares(tiny_cases, shape)), ["flow", "lp", "brute", *also])


@pytest.mark.parametrize("top", [10, 10**17, 10**30])
def test_sifting_assumes_nothing_about_fares(top):
    rng = Random(top)
    journeys = [(*sorted(rng.sample(range(1, 301), 2)), rng.randint(1, G)) for _ in range(150)]
    fares = FaresByStops(tuple(rng.randrange(top) for _ in range(300)))
    assert_proved_alike(Case(300, journeys, fares), ["flow", "lp"])


def test_sifting_where_int64_would_overflow():
    rng, top = Random(1), 4 * G
    journeys = [(*sorted(rng.sample(range(1, top), 2)), rng.randint(1, G)) for _ in range(100)]
    assert_proved_alike(Case(top, [(1, top, 1), *journeys]))


@pytest.mark.parametrize("sides", [(1, 2000), (2000, 1), (3, 1500)])
def test_sifting_on_lopsided_cases(sides):
    entries, exits = sides
    assert_proved_alike(Case(G, [(1 + k % entries, G - k % exits, 1 + k) for k in range(2000)]))


@pytest.mark.slow
@pytest.mark.parametrize("family", [name for name in FAMILIES if not FAMILIES[name].few_journeys])
def test_every_shape_at_full_size(family):
    comparison = compare(generate(2, seed=1, families=[family]))
    assert comparison.headline() == "agree: 2 of 2 cases agree, 2 of 2 proved"


def assert_official(cli, path, total):
    ran = cli("compare", path, "--expect", path.with_suffix(".ans"))
    assert ran.out.endswith(f"agree: {total} of {total} cases agree, {total} of {total} proved\n")
    assert (ran.status, ran.out.count(" AC ")) == (0, total)
    assert cli("solve", path).out.encode() == path.with_suffix(".ans").read_bytes()


def test_arithmetic_traps(cli):
    assert_official(cli, DATA / "arithmetic.in", 8)


@pytest.mark.parametrize("name", ["small.in", pytest.param("large.in", marks=pytest.mark.slow)])
def test_official_data(name, cli, shared):
    assert_official(cli, shared / "codejam" / name, 20)
