import json

import pytest

from tests.support import DATA, LINE, SAMPLE, modules_loaded_by

VERSION_1 = DATA / "sample.proof-v1.json"


def test_version_1_opens_for_good(cli):
    ran = cli("check", SAMPLE, VERSION_1)
    assert (ran.status, ran.out.splitlines()[-2:]) == (
        0,
        ["case 3: the loss is 10", "proved: 3 of 3 cases"],
    )
    ran = cli("check", *LINE, DATA / "line.proof-v1.json")
    assert ran.status == 0
    assert "the loss is 153.00" in ran.out
    assert "greedy is wrong by 483.00" in ran.out


@pytest.mark.parametrize(
    ("options", "status"), [((), 0), (("--case", 2), 0), (("--models", "greedy"), 1)]
)
def test_round_trip(options, status, cli):
    cli("compare", DATA / "arithmetic.in", "--proof", "p.json", *options)
    assert cli("check", DATA / "arithmetic.in", "p.json").status == status
    assert cli("check", SAMPLE, "p.json").status == 1


def test_other_fares_are_another_input(cli):
    ran = cli("check", *LINE, DATA / "line.proof-v1.json", "--same-station-fare", "0")
    assert (ran.status, ran.out.startswith("not proved")) == (1, True)


def test_check_imports_no_solver():
    words = ["check", str(SAMPLE), str(VERSION_1)]
    loaded = modules_loaded_by(f"from verify.cli import main\nassert main({words}) == 0")
    assert not {"networkx", "pulp", "highspy", "numpy", "models", "solver.greedy"} & loaded


@pytest.mark.parametrize(
    ("path", "value", "status", "said"),
    [
        ("cases.0.loss", "7", 1, "states a loss of 7"),
        ("cases.0.honest", "27", 1, "another input"),
        ("cases.1.case", 1, 1, "not the input's cases"),
        ("cases", [], 1, "has 0 cases"),
        ("only_case", 9, 1, "for case 9"),
        ("cases.0.models", {}, 1, "no prices"),
        ("cases.2.models.greedy.plan.0.2", "2", 1, "case 3: greedy: the plan hands in"),
        ("cases.2.models.greedy.loss", "9", 1, "claims a loss of 9"),
        ("cases.0.models.lp.prices.entry.1", "99", 1, "exceed the fare"),
        ("cases.0.models.lp.prices.entry.1", "-99", 1, "gap"),
        ("version", 2, 2, "version 2 is unknown"),
        ("format", "other", 2, "not a proof"),
        ("cases.0", [], 2, "cases[0] must be an object"),
        ("cases.0.loss", 6.0, 2, "cases[0].loss must be an integer"),
        ("cases.0.models.lp.plan.0", ["1"], 2, "plan[0] must be [entry, exit, cards]"),
        ("cases.0.models.lp.prices", {}, 2, "prices.entry is missing"),
    ],
)
def test_tampering(path, value, status, said, cli, tmp_path):
    proof = node = json.loads(VERSION_1.read_text())
    *steps, last = path.split(".")
    for step in steps:
        node = node[int(step) if isinstance(node, list) else step]
    node[int(last) if isinstance(node, list) else last] = value
    (tmp_path / "p.json").write_text(json.dumps(proof))
    ran = cli("check", SAMPLE, "p.json")
    assert ran.status == status
    assert said in ran.out + ran.err


@pytest.mark.parametrize("text", ['{"format": ', "[" * 10**5, "9" * 10**5], ids=len)
def test_what_is_not_json(text, cli, tmp_path):
    (tmp_path / "p.json").write_text(text)
    assert cli("check", SAMPLE, "p.json").status == 2
