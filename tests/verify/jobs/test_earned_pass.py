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
from verify.maps import budget
from verify.maps.ladder import Ladder
from verify.maps.sequences import MapChoice
from verify.user_models import larger_maps
from verify.user_models.check_process import CheckProcess

ONLY = "--formulation-only"
QUICKLY = {"seed": 1, "jobs": 1, "shrink_seconds": 0}


def model(name):
    return f"m={PROGRAMS / 'passes.py'}:{name}"


def alone(chosen, maps, **options):
    return verify(maps, models=[chosen], formulation_only=True, **{**QUICKLY, **options})


@pytest.mark.parametrize(("maps", "top"), [(9, 0), (39, 12), (40, 24), (399, 50), (400, 100)])
def test_how_far_depends_on_the_number_of_maps(maps, top):
    assert max(Ladder.of(MapChoice(1), maps).owed, default=0) == top


@pytest.mark.parametrize("seed", range(20))
def test_every_seed_s_ladder_has_a_crowd_a_long_swap_and_shared_stations(seed):
    plans = [(one, greedy.sweep(one)) for one in Ladder.of(MapChoice(seed), 400).maps([100])]
    rows = [(case, *row) for case, plan in plans for row in plan]
    assert any(cards > 10**10 for *_, cards in rows)
    assert any(sum(i <= at < j for at in case.exits) > 50 for case, i, j, _ in rows)
    assert any(len(case.entries.keys() & case.exits.keys()) > 10 for case, _ in plans)


def test_the_counts_are_of_the_maps_that_were_asked_for():
    summary = alone(model("textbook"), 40)
    assert (summary.verdict, summary.maps, summary.proved, summary.largest) == ("agree", 40, 40, 24)
    assert set(summary.families.values()) == {5}
    assert summary.to_json()["formulations"]["m"]["right"] == 40
    assert "no fault was found on maps of up to 24 journeys" in list(summary.parts())[-1]


def test_a_fault_on_a_larger_map_is_shrunk_and_replayed(cli):
    words = "--maps=40", "--seed=1", "--jobs=2", "--shrink-time=600"
    ran = cli("verify", *words, "--models", model("eight_nearest"), ONLY)
    assert (ran.status, "Shrunk to" in ran.out, "wrong on 1 " in ran.out) == (1, True, True)
    _, *replay = shlex.split(re.findall(r"replay: (.*)", ran.out)[-1])
    assert cli(*replay).status == 1


def test_an_assertion_climbs_too():
    with pytest.raises(AssertionError, match="it has no variable for"):
        assert_optimal(passes.eight_nearest, 10, formulation_only=True, **QUICKLY)


@pytest.mark.parametrize("name", ["fifty_nearest", "ten_billion"])
def test_a_default_run_climbs_to_100_journeys_though_its_time_is_up(name, monkeypatch):
    monkeypatch.setattr(budget, "DEFAULT_SECONDS", 1e-9)
    monkeypatch.setattr(larger_maps, "_TINY_MAPS", 0)
    assert alone(model(name), None, timeout=600).verdict == "disagree"


def test_only_the_user_s_own_time_limit_cuts_the_climb_short_and_that_is_said():
    summary = verify(seconds=1e-9, models=[lambda case: greedy.solve(case)], **QUICKLY)
    assert summary.largest <= 8
    assert summary.notes == [
        "the time ran out before the larger maps of up to 100 journeys were all tried"
    ]


@pytest.mark.parametrize("how", ["raise ValueError", "import os; os._exit(1)", "return 'much'"])
def test_a_model_for_small_maps_ends_its_climb_with_a_note(how, tmp_path, capsys):
    (tmp_path / "m.py").write_text(
        "from solver import greedy\n"
        f"def plan(case):\n    if len(case.journeys) > 8:\n        {how}\n"
        "    return greedy.solve(case)\n"
    )
    assert_optimal(f"m={tmp_path}/m.py:plan", 40, jobs=1)
    said = capsys.readouterr().out
    assert "the larger maps ended at one of 12 journeys: m gave no answer" in said
    assert "m got as far as 8 journeys" in said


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
    assert alone(model("eight_nearest"), 10).verdict == "disagree"
    right = alone(model("textbook"), 10)
    assert (right.verdict, "undecided on 1 map (time 1)" in right.headline()) == ("agree", True)


def test_a_hurried_check_leaves_open_what_needs_z3():
    program, request = solved(advice.only_by_integers, read_cases(SAMPLE)[2])
    found = review(program, replace(request, is_hurried=True), print).review
    assert (found.ruling, found.undecided.why) == ("undecided", "time")
