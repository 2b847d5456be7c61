"""With `formulation_only` the ruling is on trial, and the solver's answer is not."""

import json
import re
import shlex

import pytest

from solver import InputError, Solution, format_cases, greedy, read_cases
from tests.programs import objectives, rounded
from tests.support import DATA, PROGRAMS, SAMPLE, G, awkward
from tests.verify.formulations.direct import large, named
from verify import Program, assert_optimal, compare, generate, shrink, verify, write_html

CASES = read_cases(SAMPLE)
ONLY = "--formulation-only"
UNJUDGED = "the solver's answers were not judged"
NEAR_TIES = generate(8, 1, ["near-ties"])
SEARCH = ("--maps", 16, "--seed", 1, "--family", "near-ties", "--jobs", 1)


def model(name, file="rounded"):
    return f"m={PROGRAMS / file}.py:{name}"


def said(ran):
    return " ".join(ran.out.split())


def test_a_wrong_answer_is_counted_and_nothing_is_saved(cli, tmp_path):
    ran = cli("verify", *SEARCH, "--models", model("textbook"), ONLY)
    assert (ran.status, list(tmp_path.iterdir())) == (0, [])
    assert re.search(r"HiGHS's answer was wrong on \d", said(ran))
    assert said(ran).endswith(
        "agree: no fault was found on maps of up to 8 journeys; the formulation of m is right on "
        f"16 maps and undecided on none; {UNJUDGED}"
    )
    result = json.loads(cli("verify", *SEARCH, "--models", model("textbook"), ONLY, "--json").out)
    counts = result["formulations"]["m"]
    assert (result["formulation_only"], counts["right"], counts["undecided"]) == (True, 16, 0)
    assert counts["unjudged"]["wrong_answer"] > 0


def test_without_it_the_last_line_says_whose_fault_it_is_and_the_hint_works(cli):
    words = "verify", *SEARCH, "--models", model("textbook"), "--shrink-time", 0.5
    ran = cli(*words)
    assert (ran.status, ran.out.count("  input:")) == (1, 1)
    assert re.match(
        "disagree: no fault was found in the formulation, and the cause is floating-point "
        r"precision; the simplest failure found is \S+\.in$",
        ran.out.splitlines()[-1],
    )
    (option,) = re.findall(r"(?m)^hint: to judge the formulation .* add (\S+)$", ran.out)
    assert cli(*words, option).status == 0
    assert not json.loads(cli(*words, "--json").out)["formulation_only"]


@pytest.mark.parametrize("command", ["compare", "shrink"])
def test_so_too_on_a_file(command, cli, tmp_path):
    (tmp_path / "a.in").write_text(format_cases(NEAR_TIES))
    quick = ["--shrink-time", 0.1] if command == "shrink" else []
    words = command, "a.in", "--models", model("textbook"), *quick
    ran = cli(*words)
    *_, hint, last = ran.out.splitlines()
    assert (ran.status, hint.split()[-1]) == (1, ONLY)
    assert "no fault was found in the formulation, and the cause is" in last
    ran = cli(*words, ONLY)
    assert (ran.status, said(ran).endswith(UNJUDGED)) == (0, True)
    assert json.loads(cli(*words, ONLY, "--json").out)["formulation_only"]


def test_a_missing_answer_is_explained_and_saved_even_after_a_graver_failure(tmp_path):
    summary = verify(64, seed=1, models=[model("shares")], out=tmp_path, shrink_seconds=0, jobs=1)
    (line,) = [one for one in summary.on_formulations() if "with no answer" in one]
    saved = re.search(r"saved as (\S+\.in): \w", line)[1]
    assert compare(read_cases(saved), [model("shares")]).cases[0].status("m") == "no answer"


def test_a_wrong_formulation_is_shrunk_and_its_replay_carries_the_option(cli):
    ran = cli("verify", "--maps=40", "--seed=1", "--models", model("stops", "styles"), ONLY)
    assert ran.status == 1
    assert "Shrunk to 1 case, 2 journeys. disagree: the formulation of m is wrong: its" in ran.out
    _, *replay = shlex.split(re.findall(r"replay: (.*)", ran.out)[-1])
    assert (ONLY in replay, cli(*replay).status) == (True, 1)


def test_an_m_that_small_limits_hide_is_found():
    def with_an_m(case):
        problem, x = rounded.textbook(case)
        for pair, cards in x.items():
            problem += cards <= 10**6 * problem.add_variable(f"z{pair}", cat="Binary")
        return problem, x

    with pytest.raises(AssertionError, match="the formulation of with_an_m is wrong"):
        assert_optimal(with_an_m, 40, formulation_only=True, shrink_seconds=0, jobs=1)


@pytest.mark.parametrize(
    ("more", "cases", "verdict"),
    [(0, [large(G, G, journeys=9), *NEAR_TIES[:4]], "agree"), (1, CASES[:1], "disagree")],
)
def test_a_claim_may_be_rounded_and_may_not_be_false(more, cases, verdict):
    def claims(case):
        problem, x = objectives._build(case, case.fare)
        problem.solve = None if more else problem.solve  # The claim needs no solver to be judged.
        return Solution((problem, x), loss=case.honest - problem.objective + more)

    comparison = compare(cases, [claims], formulation_only=True, jobs=1)
    assert comparison.verdict == verdict
    if more:
        assert comparison.findings() == [
            "case 1: claims is refuted: it claims a loss of 7 for the optimal plan, which loses 6"
        ]
    else:
        assert comparison.to_json()["formulations"]["claims"]["unjudged"]["rounded_claim"]


@pytest.mark.parametrize(
    ("name", "verdict"),
    [
        ("slow_to_solve", "agree"),
        ("kills_its_solver", "agree"),
        ("wrong_and_slow_to_solve", "disagree"),
    ],
)
def test_a_solver_that_is_slow_or_dies_costs_no_ruling(name, verdict):
    summary = verify(
        6,
        seed=1,
        families=["small"],
        models=[awkward(name)],
        formulation_only=True,
        jobs=1,
        shrink_seconds=0,
    )
    assert summary.verdict == verdict
    if verdict == "agree":
        assert (
            "right on 6 maps, wrong on none and undecided on none; HiGHS gave no answer on 6"
            in repr(summary)
        )


def test_nor_does_one_that_refuses_the_model():
    report = compare(named("big"), [model("total_row", "objectives")], formulation_only=True).cases[
        0
    ]
    assert (report.verdict, report.status("m"), report.results["m"].diagnosis.files) == (
        "agree",
        "no answer",
        {},
    )


def test_rounding_is_passed_over_in_a_search_and_not_on_a_file(cli):
    shifted = model("shifted", "objectives")
    ran = cli("verify", "--maps=24", "--seed=1", "--jobs=1", "--models", shifted, ONLY)
    assert ran.status == 0
    assert re.search(
        rf"right on \d+ maps and undecided on \d maps? \(rounding \d\); {UNJUDGED}", said(ran)
    )
    for command in ("compare", "shrink"):
        assert cli(command, DATA / "cases/cancel.in", "--models", shifted, ONLY).status == 3


def test_but_a_search_with_no_right_ruling_is_no_pass():
    def unplain(case):
        if case.honest % 2:
            return greedy.solve(case).plan
        problem, x = rounded.textbook(case)
        root = problem.add_variable("root", 2**0.5, 2**0.5)
        problem += 2**0.5 * root + problem.add_variable("none", 0, 0) == 2
        return problem, x

    summary = verify(12, seed=1, families=["tiny"], models=[unplain], formulation_only=True, jobs=1)
    assert (summary.verdict, summary.proved > 0, summary.counterexample) == (
        "inconclusive",
        True,
        None,
    )
    assert list(summary.parts())[-1].startswith(
        "inconclusive: no map showed every formulation right"
    )


@pytest.mark.parametrize(("name", "last"), [("breaks_the_check", "undecided"), ("crash", "found")])
def test_nor_is_one_that_is_undecided_otherwise_or_could_not_be_built(name, last, cli, tmp_path):
    (tmp_path / "m.py").write_text("def crash(case):\n    raise ValueError\n")
    chosen = "m.py:crash" if name == "crash" else awkward(name)
    ran = cli("verify", "--maps=4", "--seed=1", "--models", chosen, ONLY, "--shrink-time=0.1")
    assert (ran.status, last in ran.out.splitlines()[-1]) == (3, True)


def test_a_model_that_returns_a_plan_is_judged_as_always():
    def honest(case):
        return case.journeys

    assert compare(CASES, [honest, model("textbook")], formulation_only=True).verdict == "disagree"
    assert (
        shrink(CASES, models=[honest], formulation_only=True, shrink_seconds=0).verdict
        == "disagree"
    )
    for result in compare(CASES, formulation_only=True), verify(8, formulation_only=True):
        assert (result.verdict, "no model returned a formulation" in result.notes[0]) == (
            "agree",
            True,
        )


def test_our_own_plain_formulation_is_checked_too():
    result = compare(CASES[0], ["plain-lp"], formulation_only=True).cases[0].results["plain-lp"]
    assert result.formulation == "right"


def test_a_passing_assertion_says_what_it_covered_and_a_failing_one_offers_the_keyword(capsys):
    options = {"families": ["near-ties"], "shrink_seconds": 0, "jobs": 1}
    with pytest.raises(AssertionError, match="add formulation_only=True"):
        assert_optimal(rounded.textbook, 16, **options)
    assert_optimal(rounded.textbook, 16, formulation_only=True, **options)
    assert f"right on 16 maps and undecided on none; {UNJUDGED}" in capsys.readouterr().out


def test_a_page_says_that_answers_were_not_judged(tmp_path):
    comparison = compare(NEAR_TIES, [model("textbook")], formulation_only=True, jobs=1)
    write_html(comparison, tmp_path / "a.html")
    assert "The formulation alone was on trial" in (tmp_path / "a.html").read_text()


def test_a_program_has_no_formulation():
    with pytest.raises(InputError, match="a program has no formulation"):
        verify(1, program=Program("true"), formulation_only=True)
