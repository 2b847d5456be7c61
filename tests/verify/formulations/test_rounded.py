"""Formulations whose rows hold rounded or very large numbers get what their docstrings say."""

import math
from itertools import combinations

import pulp
import pytest

from solver import Case, FaresByStops
from tests.programs import more_formulations, objectives, rounded
from tests.support import G, tool
from tests.verify.formulations.direct import learnt, named, proof_of, ruling
from verify import generate
from verify.judge.answer_data import Malformed

MAPS = [case for case in generate(60, 7) if len(case.journeys) <= 6][:24]
ZONES = FaresByStops((0, 200, 200, 200, 275, 275, 275, 350), capped=True)
NEAR = Case(G, [(1, G - 2, 1), (2, G, 1)])


def loss_of(case):
    return case.honest - case.revenue(proof_of(case).plan)


def has_another_plan(case):
    rides = combinations(proof_of(case).plan, 2)
    return any(a != c and b != d and max(a, c) <= min(b, d) for (a, b, _), (c, d, _) in rides)


def by_root_two(case):
    return rounded._build(case, per=2**0.5)


@pytest.mark.parametrize(
    "model",
    [
        rounded.textbook,
        rounded.cents,
        rounded.thirds,
        rounded.thousands,
        rounded.shares,
        rounded.split,
        rounded.lower_case_continuous,
        objectives.total_row,
        more_formulations.in_tenths,
        by_root_two,
    ],
)
def test_a_right_style_is_right_on_every_map(model):
    on_zones = [Case(case.stations, case.journeys, ZONES) for case in MAPS[:4]]
    assert {ruling(model, case) for case in [*MAPS, *on_zones, NEAR, named("split")]} == {"right"}


def test_a_huge_m_lets_no_rival_in():
    assert {ruling(rounded.huge_m, case) for case in MAPS[:12]} == {"right"}


@pytest.mark.parametrize("model", [rounded.thirds_of_stops, rounded.lower_case_binary])
def test_counting_stops_is_wrong_just_where_cards_can_be_swapped(model):
    for case in [*MAPS, NEAR]:
        assert ruling(model, case) == ("wrong" if has_another_plan(case) else "right")


def test_a_flat_cost_is_never_right_where_they_can():
    for case in [*MAPS, NEAR]:
        assert (ruling(rounded.flat, case) == "right") != has_another_plan(case)


@pytest.mark.parametrize(
    ("model", "case", "solver", "said"),
    [
        (rounded.capped, "million", "highs", "`cap`"),
        (rounded.banned, "six", "cbc", "`link`, `closed`"),
        (rounded.rebate, "thousand", "cbc", "its objective cannot tell the optimal plan from"),
        (rounded.backwards_by_a_bound, "six", "highs", "the bounds on `x_6_1` cut off"),
    ],
)
def test_the_formulation_is_blamed_and_not_the_solver(model, case, solver, said):
    tool("cbc" if solver == "cbc" else "sh")
    found = learnt(model, named(case), solver)
    assert (found.review.ruling, found.diagnosis.cause) == ("wrong", "formulation")
    assert said in found.diagnosis.words


def test_a_bound_alone_may_give_a_pair_its_card():
    found = learnt(rounded.fixed_by_a_bound, named("six"))
    assert (found.review.ruling, found.diagnosis) == ("right", None)


def test_an_objective_that_highs_would_pass_over_is_refused_and_the_advice_works():
    with pytest.raises(Malformed, match=r"m.mps:2: OBJNAME chooses 'stops', .*put 'stops' first"):
        ruling(rounded.named_objective, named("six"))

    def mended(case):
        path = rounded.named_objective(case)
        path.write_text(path.read_text().replace(" N fares\n N stops", " N stops\n N fares"))
        return path

    assert ruling(mended, named("six")) == "wrong"


def test_a_cause_is_about_the_costs_that_were_given():
    found = [learnt(rounded.textbook, case) for case in generate(12, 1, ["near-ties"])]
    assert {one.review.ruling for one in found} == {"right"}
    assert "precision" in {one.diagnosis.cause for one in found if one.diagnosis}
    assert "formulation" not in {one.diagnosis.cause for one in found if one.diagnosis}


def split_by(share, cap=None):
    def model(case):
        problem, x = rounded._build(case)
        paid, net, tax = (problem.add_variable(name, 0) for name in ("paid", "net", "tax"))
        problem += paid == pulp.lpSum(case.fare(*pair) * cards for pair, cards in x.items())
        problem += net == share * paid
        problem += tax == math.nextafter(1 - share, 1) * paid
        problem += net + tax == paid
        if cap is not None:
            problem += x[3, 3] <= cap, "cap"
        return problem, x

    return model


def test_rows_with_no_plain_reading_are_undecided_and_hide_no_other_fault():
    share = math.sin(1) ** 2
    assert {ruling(split_by(share), case) for case in MAPS[:8]} == {"undecided"}
    found = learnt(split_by(share, cap=0), named("six"))
    assert found.diagnosis.words.startswith("the constraint `cap`")


@pytest.mark.parametrize("unit", [1, 100, 2**0.5])
def test_a_budget_that_doubles_cannot_hold_is_never_wrong(unit):
    def within_the_least(case):
        problem, x = rounded._build(case, rounded._stops)
        paid = pulp.lpSum(case.fare(*pair) / unit * cards for pair, cards in x.items())
        problem += paid <= (case.honest - loss_of(case)) / unit
        return problem, x

    assert "wrong" not in {ruling(within_the_least, case) for case in [*MAPS[:16], NEAR]}
