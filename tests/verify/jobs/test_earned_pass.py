"""A pass has looked at larger maps, and has passed over only what is faint."""

import re
import shlex
from dataclasses import replace

import pytest

from solver import Case, Prices, Solution, greedy, read_cases
from tests.programs import advice, passes
from tests.support import PROGRAMS, SAMPLE
from tests.verify.formulations.direct import learnt, named, ruling, solved
from verify import assert_optimal, compare, generate, verify
from verify.formulations.exact_check import review
from verify.judge.formulation_rules import BEFORE_THE_CHECK, cut_short
from verify.judge.review_data import Undecided, Why
from verify.user_models.check_process import CheckProcess

ONLY = "--formulation-only"
QUICKLY = {"seed": 1, "jobs": 1, "shrink_seconds": 0}


def model(name):
    return f"m={PROGRAMS / 'passes.py'}:{name}"


def alone(chosen, maps, **options):
    return verify(maps, models=[chosen], formulation_only=True, **{**QUICKLY, **options})


def test_a_fault_on_a_larger_map_is_shrunk_and_replayed(cli):
    words = "--maps=40", "--seed=1", "--jobs=2", "--shrink-time=600"
    ran = cli("verify", *words, "--models", f"{PROGRAMS}/defaults.py:three_times_the_longest", ONLY)
    assert (ran.status, "Shrunk to 1 case, 4 journeys" in ran.out, "wrong on 1 " in ran.out) == (
        1,
        True,
        True,
    )
    _, *replay = shlex.split(re.findall(r"replay: (.*)", ran.out)[-1])
    assert cli(*replay).status == 1


def test_an_assertion_climbs_too():
    with pytest.raises(AssertionError, match="it has no variable for"):
        assert_optimal(passes.eight_nearest, 10, formulation_only=True, **QUICKLY)


def test_but_its_wrong_answer_there_fails():
    def drops_a_card(case):
        return greedy.sweep(case)[len(case.journeys) > 8 :]

    assert verify(10, models=[drops_a_card], **QUICKLY).verdict == "disagree"


@pytest.mark.parametrize(("name", "family"), [("any_matching", "tiny"), ("clipped", "huge")])
@pytest.mark.parametrize("option", [[ONLY], []])
def test_a_glaring_rival_is_not_passed_over(name, family, option, cli):
    words = "--maps=16", "--seed=1", "--jobs=1", "--shrink-time=0.2", "--family", family
    ran = cli("verify", *words, "--models", model(name), *option)
    assert ran.status == 3 if option else ran.status in (1, 3)
    assert re.search(r"a plan that pays \d+ more .*let each card cost just its fare", ran.out)
    assert not re.search("are optimal|no fault was found", ran.out)


def test_the_cure_that_is_offered_works():
    fares_in_rows_of_whole_numbers = alone(model("textbook"), 16, families=["tiny", "huge"])
    assert fares_in_rows_of_whole_numbers.verdict == "agree"


def test_costs_in_a_row_of_rounded_numbers_are_convicted():
    assert ruling(passes.kilometres, Case(6, [(1, 3, 1), (3, 6, 1)])) == "wrong"


def with_bounds_by_difference(case):
    """Right: a station's share of the cards is at most 1 less the other stations' shares."""
    riders = sum(case.entries.values())
    problem, x = passes._build(case)
    shares = {}
    for station in case.entries:
        others = sum(cards / riders for at, cards in case.entries.items() if at != station)
        shares[station] = problem.add_variable(f"share_{station}", 0, 1 - others)
        problem += riders * shares[station] == sum(x[pair] for pair in x if pair[0] == station)
    return problem, x


@pytest.mark.parametrize("right", [passes.last_share, with_bounds_by_difference])
def test_a_number_that_is_a_difference_convicts_nothing(right):
    for case in [named("shares"), *generate(24, seed=1)]:
        found = learnt(right, case).review
        assert found.ruling != "wrong"
        assert not (found.undecided and found.undecided.is_glaring)


def test_nor_does_it_hide_a_wrong_objective():
    def dearest_first(case):
        problem, x = passes.last_share(case)
        problem.setObjective(-problem.objective)
        return problem, x

    found = learnt(dearest_first, named("shares")).review
    assert found.ruling == "wrong" or found.undecided.is_glaring


@pytest.mark.parametrize("name", ["squares", "roots", "last_share"])
def test_what_is_faint_is_passed_over(name):
    summary = alone(model(name), 24, families=["near-ties", "small", "huge"])
    assert (summary.verdict, summary.set_aside > 0) == ("agree", True)


def test_prices_may_be_rounded_and_may_not_be_false():
    def in_doubles(case):
        prices = greedy.solve(case).prices
        sides = ({at: float(price) for at, price in side.items()} for side in vars(prices).values())
        return Solution(passes.textbook(case), Prices(*sides))

    cases = generate(4, seed=1, families=["near-ties"])
    rounded = compare(cases, [in_doubles], formulation_only=True, jobs=1)
    assert (rounded.verdict, "doubles rounded its claim" in repr(rounded)) == ("agree", True)
    assert (
        "the prices that it claims exceed" in alone(model("false_prices"), 8).counterexample.detail
    )


def test_a_check_that_was_too_slow_on_one_larger_map_still_finds_a_fault_on_the_next(monkeypatch):
    check = CheckProcess.check

    def slow_in_z3(process, copy, request, *rest):
        if len(request.proof.case.journeys) > 8 and not request.is_hurried:
            return cut_short(BEFORE_THE_CHECK, Undecided(Why.TIME, "late"), wants_a_cause=False)
        return check(process, copy, request, *rest)

    monkeypatch.setattr(CheckProcess, "check", slow_in_z3)
    assert alone(model("eight_nearest"), 16).verdict == "disagree"
    right = alone(model("textbook"), 10)
    assert (right.verdict, "undecided on 1 map (time 1)" in right.headline()) == ("agree", True)


def test_a_hurried_check_leaves_open_what_needs_z3():
    program, request = solved(advice.only_by_integers, read_cases(SAMPLE)[2])
    found = review(program, replace(request, is_hurried=True), print).review
    assert (found.ruling, found.undecided.why) == ("undecided", "time")
