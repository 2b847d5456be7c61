"""Prices settle large formulations, and never disagree with the full questions."""

from dataclasses import replace
from unittest.mock import patch

import pytest

from solver import Case, FaresByStops
from tests.programs import more_formulations, objectives, rounded, styles
from tests.verify.formulations.direct import large, learnt, named, ruling, solved
from verify import generate
from verify.formulations.algebra import optimum, smt
from verify.formulations.exact_check import review
from verify.formulations.linear import Expression
from verify.formulations.ruling import inspection, rivals

FLAT = FaresByStops((0, *[200] * 8), capped=True)
ZONES = FaresByStops((0, 200, 200, 200, 275, 275, 275, 350), capped=True)


@pytest.fixture
def no_z3(monkeypatch):
    monkeypatch.setattr(smt, "_solver", lambda *_, **__: pytest.fail("z3 was asked"))


@pytest.mark.usefixtures("no_z3")
@pytest.mark.parametrize("fares", [None, FLAT, ZONES], ids=["contest", "flat", "zones"])
@pytest.mark.parametrize(
    "model",
    [
        styles.textbook,
        styles.whole,
        rounded.cents,
        rounded.thirds,
        rounded.thousands,
        objectives.shifted,
        more_formulations.maximises_the_loss,
        objectives.from_pyomo,
    ],
)
def test_prices_alone_show_a_large_formulation_right(model, fares):
    assert ruling(model, large(300, 1000, fares, journeys=20)) == "right"


@pytest.mark.parametrize(
    ("model", "case"),
    [(styles.whole, "sixteen"), (styles.no_crossing, "fourteen"), (styles.by_journey, "sixteen")],
)
def test_formulations_on_which_z3_alone_is_slow(model, case):
    assert ruling(model, named(case)) == "right"


@pytest.mark.parametrize("fares", [None, ZONES], ids=["contest", "zones"])
@pytest.mark.parametrize(
    "model", [styles.with_inequalities, objectives.thirds, more_formulations.by_changes]
)
def test_large_formulations_that_may_leave_z3_a_question(model, fares):
    assert ruling(model, large(300, 1000, fares, journeys=20)) == "right"


def test_a_constant_that_is_a_pinned_variable_s_cost_blurs_nothing():
    assert ruling(objectives.from_pyomo, large(10**9, 10**9, journeys=20)) == "right"


def test_a_lucky_solver_does_not_pass_a_large_flat_objective():
    case = large(300, 1000, journeys=100)
    lucky, request = solved(styles.textbook, case)
    flat = Expression(dict.fromkeys(range(len(lucky.variables)), 1))
    found = review(replace(lucky, objective=flat), request, keep=lambda _: None)
    assert (request.has_best_plan, found.review.ruling) == (True, "wrong")
    assert "cannot tell the optimal plan from" in found.diagnosis.words


def test_a_large_case_keeps_its_cause_and_its_cure():
    diagnosis = learnt(objectives.big_m, named("hundred")).diagnosis
    assert diagnosis.cause == "solver"
    assert diagnosis.words.endswith("try @highs+mip_rel_gap=0")


def without_prices(model, case):
    """The ruling by z3's full questions alone."""
    with (
        patch.object(inspection.Inspection, "prices_for", return_value=None),
        patch.object(optimum, "_FEW_VARIABLES", 10**9),
        patch.object(rivals, "guessed", return_value=()),
        patch(
            "verify.formulations.algebra.implications.Implications.rules_out", return_value=False
        ),
    ):
        return ruling(model, case)


@pytest.mark.parametrize(
    "model",
    [
        styles.textbook,
        styles.whole,
        styles.by_journey,
        styles.with_inequalities,
        styles.flat,
        styles.maximises,
        styles.charge_a_pair,
        objectives.no_half,
        objectives.backwards,
        objectives.binary,
        objectives.total_row,
        more_formulations.by_changes,
        more_formulations.at_most,
        more_formulations.no_lower_bound,
    ],
)
def test_prices_and_the_full_questions_agree(model):
    cases = list(generate(6, 1, ["tiny"]))
    cases += [Case(case.stations, case.journeys, ZONES) for case in generate(4, 2, ["tiny"])]
    with_prices = [ruling(model, case) for case in cases]
    assert with_prices == [without_prices(model, case) for case in cases]
    assert "undecided" not in with_prices
