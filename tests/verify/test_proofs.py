import json

import pytest

from solver import Case, FaresByStops, InputError, Prices, Solution, read_cases
from tests.support import DATA, LINE, SAMPLE, modules_loaded_by
from verify import Refuted, check, compare, write_proof
from verify.judge.answer_data import Failed, FailureKind, LossOnly
from verify.judge.case_rules import CaseReport, audit
from verify.report.comparison import Comparison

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


@pytest.mark.parametrize("options", [(), ("--case", 2), ("--case", 8), ("--models", "greedy")])
def test_round_trip(options, cli):
    cli("compare", DATA / "arithmetic.in", "--proof", "p.json", *options)
    assert cli("check", DATA / "arithmetic.in", "p.json").status == 0
    assert cli("check", SAMPLE, "p.json").status == 1


def test_other_fares_are_another_input(cli):
    ran = cli("check", *LINE, DATA / "line.proof-v1.json", "--same-station-fare", "0")
    assert ran.status == 1
    assert ran.out.startswith("not proved")


def test_check_imports_no_solver():
    words = ["check", str(SAMPLE), str(VERSION_1)]
    loaded = modules_loaded_by(f"from verify.cli import main\nassert main({words}) == 0")
    assert not {"networkx", "pulp", "highspy", "numpy", "models", "solver.greedy"} & loaded
    assert not [name for name in loaded if name.startswith(("verify.exec", "verify.jobs"))]


@pytest.mark.parametrize(
    ("path", "value", "status", "said"),
    [
        ("cases.0.loss", "7", 1, "states a loss of 7"),
        ("cases.0.honest", "27", 1, "another input"),
        ("cases.1.case", 1, 1, "not the input's cases 1 to 3 in order"),
        ("cases", [], 1, "has 0 cases"),
        ("only_case", 9, 1, "for case 9"),
        ("cases.0.models", {}, 1, "case 1: no prices show that the best plan is optimal\n"),
        ("cases.2.models.greedy.plan.0.2", "2", 1, "case 3: greedy: the plan hands in"),
        ("cases.2.models.greedy.loss", "9", 1, "claims a loss of 9"),
        ("cases.0.models.lp.prices.entry.1", "99", 1, "exceed the fare"),
        ("cases.0.models.lp.prices.entry.1", "-99", 1, "gap"),
        ("cases.0.decimals", 2, 1, "another input: the honest revenue here is 26"),
        ("only_case", 0, 1, "the proof is for case 0, but the input has 3"),
        ("only_case", 1, 1, "the proof has 3 cases, which are not case 1\n"),
        ("cases.0.loss", None, 1, "states a loss of None, but it proves 6"),
        (
            "cases.0.models.lp.prices.exit.06",
            "0",
            2,
            "p.json: cases[0].models.lp.prices.exit: the key '6' is given twice",
        ),
        (
            "cases.0.models.lp.prices.exit.x",
            "0",
            2,
            """p.json: cases[0].models.lp.prices.exit: a station must be an integer, not '"x"'""",
        ),
        ("cases.0.models", [], 2, "p.json: cases[0].models must be an object\n"),
        ("cases", {}, 2, "p.json: cases must be a list\n"),
        ("version", 2, 2, "version 2 is unknown"),
        ("format", "other", 2, "not a proof"),
        ("cases.0", [], 2, "cases[0] must be an object\n"),
        ("cases.0.loss", 6.0, 2, "cases[0].loss must be an integer"),
        ("cases.0.models.lp.plan.0", ["1"], 2, "plan[0] must be [entry, exit, cards]\n"),
        ("cases.0.models.lp.prices", {}, 2, "prices.entry is missing\n"),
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


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ('{\n"format": ', "p.json:2: this is not JSON"),
        ("[" * 10**5, "p.json: a number is too long"),
        ("9" * 10**5, "p.json: a number is too long"),
        ("[]", "p.json: this is not a proof"),
        (
            VERSION_1.read_text().replace('"loss":', '"loss": "1", "loss":', 1),
            "p.json: the key 'loss' is given twice",
        ),
    ],
    ids=len,
)
def test_what_is_not_a_proof(text, said, cli, tmp_path):
    (tmp_path / "p.json").write_text(text)
    ran = cli("check", SAMPLE, "p.json")
    assert ran.status == 2
    assert ran.err.startswith(said)


def test_what_is_written_and_read_back(tmp_path):
    case = Case(3, [(1, 2, 1), (2, 3, 1)], FaresByStops((0, 5, 7), decimals=2))
    best = Solution([(1, 3, 1), (2, 2, 1)], Prices({1: 0, 2: -5}, {2: 5, 3: 7}))
    slack = Solution(case.journeys, best.prices)
    results = {
        "slack": audit(case, slack),
        "figure": audit(case, LossOnly(3)),
        "none": audit(case, Failed(FailureKind.CRASHED, "x")),
    }
    path = tmp_path / "p.json"
    write_proof(Comparison([CaseReport(1, case, results, own=audit(case, best))], 1), path)
    prices = {"entry": {"1": "0", "2": "-5"}, "exit": {"2": "5", "3": "7"}}
    models = {
        "slack": {"loss": "0", "plan": [["1", "2", "1"], ["2", "3", "1"]], "prices": None},
        "judge": {"loss": "3", "plan": [["1", "3", "1"], ["2", "2", "1"]], "prices": prices},
    }
    cases = [{"case": 1, "decimals": 2, "honest": "10", "loss": "3", "models": models}]
    proof = {"format": "ticketswap-proof", "version": 1, "only_case": 1, "cases": cases}
    assert path.read_text() == json.dumps(proof) + "\n"
    checked = check([case], path)
    (report,) = checked.cases
    assert (checked.only, list(report.results), report.proved_loss) == (1, ["slack"], 3)


def test_a_case_with_no_plan_is_saved_but_not_proved(tmp_path):
    (case, *_) = read_cases(SAMPLE)
    write_proof(Comparison([CaseReport(1, case, {})]), tmp_path / "p.json")
    with pytest.raises(Refuted, match="no prices"):
        check([case], tmp_path / "p.json")


def test_a_comparison_without_plans_has_no_proof_to_write(tmp_path):
    comparison = compare(read_cases(SAMPLE), ["greedy"], plans=False)
    with pytest.raises(InputError, match=r"^a proof needs the plans, .* with plans=False$"):
        write_proof(comparison, tmp_path / "proof.json")
    assert list(tmp_path.iterdir()) == []
