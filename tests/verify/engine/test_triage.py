"""A failure is followed up in one way, and what is saved of it replays."""

import json
import shlex

import pytest

from solver import Case, FaresByStops, FareTable, InputError, greedy, read_cases
from tests.support import DATA, EXAMPLES, G, awkward, planted
from verify import compare, shrink, survey


def test_shrinking_keeps_the_exception_and_its_place():
    found = shrink(
        [Case(G, [(1, G, 5), (3, 4, 1)])], models=[awkward("two_bugs")], shrink_seconds=600
    )
    assert "OverflowError" in found.detail
    assert found.cases == [Case(10**8 + 1, [(1, 2, 1)])]


@pytest.mark.parametrize("command", ["survey", "verify"])
def test_a_failure_keeps_the_earlier_case_that_it_needs(command, cli):
    model = "--models", awkward("keeps_state")
    ran = cli(command, *model, "--maps", 16, "--seed", 1, "--shrink-time", 0.5, "--json")
    for found in json.loads(ran.out)["counterexamples"]:
        assert len(read_cases(found["path"])) == 2
        assert "state left from an earlier case" in found["hints"][0]
        assert cli("compare", found["path"], *model).status == 1
    assert ran.status == 1


def test_state_kept_from_the_warm_up_is_named():
    (finding,) = compare([Case(9, [(2, 5, 1)])], [awkward("keeps_state")]).findings()
    assert "keeps state from the warm-up" in finding


def test_a_shrunk_failure_fails_in_a_new_process():
    seen = []

    def spoilt_by_a_long_line(case):
        seen.append(case.stations)
        return case.journeys if max(seen) > 50 else greedy.solve(case)

    found = shrink(
        [Case(60, [(1, 3, 1), (3, 60, 1)])], models=[spoilt_by_a_long_line], shrink_seconds=1
    )
    assert found.cases[0].stations > 50


@pytest.mark.parametrize("command", ["survey", "verify"])
def test_a_result_that_cannot_be_saved_is_still_printed(command, cli, tmp_path):
    (tmp_path / "counterexamples").write_text("in the way")
    assert cli(command, "--maps", 8).status == 0
    ran = cli(command, "--maps", 16, "--seed", 1, "--models", planted("honest"))
    assert ran.status == 1
    assert "is wrong by 1" in ran.out
    assert "a counterexample was not saved: counterexamples: cannot write" in ran.out + ran.err


def test_a_counterexample_keeps_its_fares(cli):
    ran = cli("verify", "--fares", EXAMPLES / "fares.csv")
    assert cli("compare", "counterexamples", "--models", "flow").status == 0
    assert cli("compare", "counterexamples", "--models", "greedy").status == 1
    assert cli(*shlex.split(ran.out.rpartition("replay: ")[2].splitlines()[0])[1:]).status == 1


def test_a_table_of_fares_is_saved_too(tmp_path):
    case = Case(3, [(1, 2, 1), (2, 3, 1)], FareTable([[4, 2, 3], [2, 4, 2], [3, 2, 4]], 2))
    found = shrink([case], models=["greedy"], out=tmp_path)
    assert read_cases(found.path) == found.cases


def test_saved_fares_of_version_1_open():
    (case,) = read_cases(DATA / "with-fares-v1.in")
    assert case.fares == FaresByStops((500, 100, 900), capped=True, decimals=2)


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ('"version": 1', '"version": 2', "reads version 1"),
        ("100", "1.5", "integers"),
        ("{", "", ""),
    ],
)
def test_damaged_fares_are_refused(old, new, said, tmp_path):
    for suffix in (".in", ".fares.json"):
        text = (DATA / f"with-fares-v1{suffix}").read_text()
        (tmp_path / f"a{suffix}").write_text(text.replace(old, new))
    with pytest.raises(InputError, match=rf"a.fares.json: cannot use these saved fares: .*{said}"):
        read_cases(tmp_path / "a.in")


def test_stray_fares_are_never_adopted(tmp_path):
    (tmp_path / "counterexample.fares.json").write_text("left over")
    found = shrink([Case(3, [(1, 2, 1), (2, 3, 1)])], models=[planted("honest")], out=tmp_path)
    assert found.path.name == "counterexample-2.in"


def test_sizes_under_other_fares_are_real_sizes():
    def says_its_size(case):
        return greedy.Solution(case.journeys, effort={"pairs": len({j[:2] for j in case.journeys})})

    flat = FaresByStops((200, 200), capped=True)
    result = survey([says_its_size], sizes=[1000], maps=1, seed=1, fares=flat)
    assert result.totals["says_its_size"].effort["pairs"] > 900
    short = survey(["flow"], sizes=[10], maps=1, fares=FaresByStops((0, 1, 2)))
    assert short.caveats() == [
        "the fares cover 3 stations, so a map of 10 journeys has at most 3 different ones"
    ]
