"""`verify`, `survey` and `assert_optimal` give a model the same maps, and the same verdict."""

import json
import re
import shlex
import time

import pytest

from solver import NoAnswer, greedy, read_cases
from tests.support import PROGRAMS, awkward, planted, tool
from verify import Limits, assert_optimal, survey, verify
from verify.maps import budget

ONLY = "--formulation-only"
QUICKLY = {"seed": 1, "shrink_seconds": 0}
DOUBLES_HOLD = Limits(stations=1000, riders=1000)


def named(file, name):
    return f"{name}={PROGRAMS / file}.py:{name}"


def past(journeys, trouble):
    def model(case):
        return trouble(case) if len(case.journeys) > journeys else greedy.solve(case)

    return model


def declines(_):
    raise NoAnswer("too large")


def hangs(_):
    time.sleep(600)


def has_no_memory(_):
    return bytearray(1 << 60)


def dies(_):
    import os

    os._exit(1)


VERDICTS = {
    "textbook": (named("defaults", "textbook"), "agree"),
    "a plan": (planted("right"), "agree"),
    "declines past 12": (past(12, declines), "agree"),
    "no memory past 12": (past(12, has_no_memory), "agree"),
    "relay": (named("defaults", "three_times_the_longest"), "disagree"),
    "ten swaps": (named("defaults", "ten_swaps"), "disagree"),
    "ten stretches": (named("defaults", "ten_stretches"), "disagree"),
    "eight nearest": (named("passes", "eight_nearest"), "disagree"),
    "wrong past 12": (awkward("wrong_past_twelve"), "disagree"),
    "ten letters": (named("defaults", "ten_letters"), "inconclusive"),
    "clashing rows": (named("defaults", "clashing_rows"), "inconclusive"),
    "declines past 8": (past(8, declines), "inconclusive"),
    "crashes past 12": (past(12, lambda _: 1 / 0), "inconclusive"),
    "dies past 12": (past(12, dies), "inconclusive"),
    "malformed past 12": (past(12, lambda _: "much"), "inconclusive"),
}


def asserted(model, **options):
    try:
        assert_optimal(model, **options)
    except AssertionError as failure:
        return str(failure).partition(":")[0]
    return "agree"


@pytest.mark.parametrize("formulation_only", [False, True])
@pytest.mark.parametrize(("model", "verdict"), VERDICTS.values(), ids=VERDICTS)
def test_all_three_give_one_verdict(model, verdict, formulation_only):
    options = {"maps": 40, "jobs": 1, "formulation_only": formulation_only, **QUICKLY}
    options["limits"] = None if formulation_only else DOUBLES_HOLD
    found = verify(models=[model], **options).verdict, survey([model], **options).verdict
    assert (*found, asserted(model, **options)) == (verdict,) * 3


def test_all_three_meet_the_same_maps_by_default_and_have_no_clock(tmp_path, monkeypatch):
    monkeypatch.setattr(budget, "DEFAULT_SECONDS", 1e-9)

    def noting(name):
        def model(case):
            with open(tmp_path / name, "a") as file:
                print(len(case.journeys), case.stations, case.honest, file=file)
            return greedy.solve(case)

        return model

    summary = verify(seed=1, models=[noting("verify")])
    assert survey([noting("survey")], seed=1, jobs=1).done == summary.maps == 400
    assert_optimal(noting("assert"), jobs=1)
    met = {path.name: path.read_text().splitlines() for path in tmp_path.iterdir()}
    assert met["survey"][1:] == met["assert"]  # A survey warms a model up.
    assert (sorted(met["verify"]), summary.largest) == (sorted(met["assert"]), 100)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("file", "name"),
    [("passes", "fifty_nearest"), ("passes", "ten_billion"), ("styles", "charge_a_pair")],
)
def test_the_default_finds_what_needs_size_or_luck(file, name):
    summary = verify(models=[named(file, name)], formulation_only=True, timeout=600, **QUICKLY)
    assert summary.verdict == "disagree"


def test_every_map_counts_alike_in_text_and_in_json(cli):
    words = "verify", "--maps=40", "--seed=1", "--shrink-time=0.01", ONLY, "--models"
    assert "is right on 40 maps" in cli(*words, named("defaults", "textbook")).out
    right = json.loads(cli(*words, named("defaults", "textbook"), "--json").out)
    assert (right["maps"], right["proved"], right["families"]["larger"]) == (40, 40, 16)
    wrong = json.loads(cli(*words, named("defaults", "ten_swaps"), "--json").out)
    assert wrong["maps"] == wrong["proved"] + 1 == sum(wrong["families"].values())


def test_a_clock_that_comes_before_the_larger_maps_is_no_pass():
    summary = verify(seconds=1e-9, models=[planted("right")], jobs=1)
    assert (summary.verdict, "larger" in summary.untried) == ("inconclusive", True)


@pytest.mark.parametrize(
    "options", [{"limits": Limits(journeys=8)}, {"families": ["tiny", "huge"]}]
)
def test_chosen_maps_are_kept_and_so_are_their_default_bounds(options, monkeypatch):
    monkeypatch.setattr(budget, "DEFAULT_MAPS", 40)
    monkeypatch.setattr(budget, "DEFAULT_SECONDS", 600)
    summary = verify(seed=1, models=[awkward("wrong_past_twelve")], **options)
    assert (summary.verdict, summary.maps, summary.largest <= 8) == ("agree", 40, True)


@pytest.mark.parametrize("jobs", [1, 2])
@pytest.mark.parametrize("trouble", [declines, hangs])
def test_a_model_that_is_spared_the_larger_maps_spares_no_other(trouble, jobs):
    models = {"modest": past(12, trouble), "wrong": past(30, lambda case: case.journeys)}
    summary = verify(models=models, jobs=jobs, timeout=3, **QUICKLY)
    assert (summary.verdict, list(summary.counterexample.report.results)) == ("disagree", ["wrong"])
    assert summary.reach.gave_up == {"modest": 12}


@pytest.mark.parametrize("command", ["verify", "survey"])
def test_the_last_line_says_how_far_a_model_got(command, cli, tmp_path):
    source = (PROGRAMS / "unsteady.py").read_text().replace("> 8", "> 30")
    (tmp_path / "m.py").write_text(source)
    ran = cli(command, "--seed", 1, "--maps", 150, "--models", "greedy,m=m.py:small_only")
    assert (ran.status, ran.out.endswith("m got as far as 24 journeys\n")) == (0, True)


def test_one_that_gets_through_no_larger_size_is_offered_the_size_that_it_passes(cli):
    words = "verify", "--seed=1", "--maps=40", "--timeout=3", "--shrink-time=0.01", ONLY
    words += "--models", named("defaults", "endless_past_ten")
    ran = cli(*words)
    (advice,) = re.findall(r"(?m)^hint: .* add (.*)", ran.out)
    assert (ran.status, advice) == (3, "--max-journeys 8")
    assert cli(*words, *shlex.split(advice)).status == 0


def slow_and_broken(case):
    if max(riders for *_, riders in case.journeys) > 100:
        raise MemoryError
    if len(case.entries) > 10:
        raise IndexError
    return greedy.solve(case)


@pytest.mark.parametrize("model", [named("defaults", "ten_letters"), slow_and_broken])
def test_no_limits_are_offered_that_would_hide_an_exception(model):
    summary = verify(40, models=[model], formulation_only=True, **QUICKLY)
    assert (summary.verdict, list(summary.counterexample.hints)) == ("inconclusive", [])


def test_a_program_is_shrunk_within_the_limits_that_were_chosen(cli, tmp_path):
    tool("g++")
    words = "--limits=small", "--seed=1", "--maps=40", "--shrink-time=600"
    ran = cli("verify", "--program", PROGRAMS / "counts_pairs.cpp", *words)
    (path,) = tmp_path.glob("counterexamples/*-shrunk.in")
    (case,) = read_cases(path)
    assert (ran.status, Limits(100, 3, 100).holds(case), "modul" in ran.out) == (1, True, False)


@pytest.mark.parametrize("job", [verify, survey])
def test_and_so_is_a_model(job):
    def counts_to_1200(case):
        return greedy.solve(case) if sum(case.entries.values()) <= 1200 else []

    options = {"limits": Limits(riders=500), "seed": 1, "maps": 40, "shrink_seconds": 600}
    (found,) = job(models=[counts_to_1200], **options).counterexamples
    assert sorted(riders for *_, riders in found.cases[0].journeys)[-1] <= 500
    assert len(found.cases[0].journeys) == 3
