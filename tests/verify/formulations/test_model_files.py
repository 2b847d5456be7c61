"""A formulation from any library, as the file that the library really writes."""

import re

import highspy
import pytest

from solver import read_cases
from tests.programs import more_formulations
from tests.support import PROGRAMS, ROOT, SAMPLE, tool
from verify import compare

CASES = read_cases(SAMPLE)


def outcome(model):
    comparison = compare(CASES, {"m": model})
    result = comparison.cases[2].results["m"]
    return comparison.verdict, result.formulation, result.objective, comparison.findings()


@pytest.mark.parametrize("solver", ["highs", "scip", "cbc", "glpk"])
def test_pyomo_s_file_maximises_in_integers_on_any_solver(solver):
    tool({"cbc": "cbc", "glpk": "glpsol"}.get(solver, "sh"))
    assert outcome(f"{PROGRAMS}/objectives.py:from_pyomo@{solver}") == (
        "agree",
        "right",
        "loss",
        [],
    )


def test_the_route_in_the_docs(tmp_path):
    (recipe,) = re.findall(r"(?s)```python\n(.*?)```", (ROOT / "docs/formulations.md").read_text())
    model = (PROGRAMS / "pyomo_model.py").read_text()
    (tmp_path / "mine.py").write_text(
        f"import tempfile\nfrom pathlib import Path\n{model}\n{recipe}"
    )
    assert outcome(f"{tmp_path}/mine.py:plan") == ("agree", "right", "revenue", [])


def by_highspy(folder, suffix, name, *, mapped=False, give=0):
    """It maximises the loss, with a constant, and each entry's row is a range."""

    def model(case):
        highs = highspy.Highs()
        highs.silent()
        x = {pair: highs.addVariable(name=name.format(*pair)) for pair in case.pairs()}
        for entry, cards in case.entries.items():
            highs.addConstr(cards - 9 <= sum(x[p] for p in x if p[0] == entry) <= cards + give)
        for exit, cards in case.exits.items():
            highs.addConstr(sum(x[p] for p in x if p[1] == exit) == cards)
        highs.maximize(case.honest - sum(case.fare(*pair) * x[pair] for pair in x))
        path = folder / f"{case.honest}{suffix}"
        highs.writeModel(str(path))
        return (path, {pair: name.format(*pair) for pair in x}) if mapped else path

    return model


@pytest.mark.parametrize(
    ("suffix", "name"),
    [
        (".lp", "x_{}_{}"),
        (".lp", "x({}_{})"),
        (".mps", "x[{},{}]"),
        (".mps", "x({},{})"),
        (".lp", "c{}to{}"),
    ],
)
def test_highspy_s_files(suffix, name, tmp_path):
    model = by_highspy(tmp_path, suffix, name, mapped=name[0] != "x")
    assert outcome(model) == ("agree", "right", "loss", [])


def test_a_wrong_file_is_wrong(tmp_path):
    assert outcome(by_highspy(tmp_path, ".mps", "x_{}_{}", give=1))[:2] == ("disagree", "wrong")


@pytest.mark.parametrize(("said", "verdict"), [(True, "agree"), (False, "inconclusive")])
def test_a_file_must_say_that_it_maximises(said, verdict, tmp_path):
    def model(case):
        program, x = more_formulations.maximises_the_loss(case)
        program.writeMPS(str(path := tmp_path / f"{case.honest}.mps"), with_objsense=said)
        return path, {pair: variable.name for pair, variable in x.items()}

    assert outcome(model)[0] == verdict


MPS = "NAME\nROWS\n N cost\n E a\nCOLUMNS\n x_1_3 cost 1 {} 1\nRHS\n r a 1\n{}ENDATA\n"


@pytest.mark.parametrize(
    ("name", "text", "said"),
    [
        ("a.mps", None, "a.mps: cannot read it"),
        ("a.nl", "g3", "must end in .mps or .lp"),
        ("a.lp", "min\n x_1_3 +* 2\nst\nend", "a.lp: HiGHS cannot read it"),
        ("a.mps", MPS.format("b", ""), 'Row name "b" in COLUMNS section is not defined'),
        ("a.mps", MPS.format("a", "BOUNDS\n SC b x_1_3 5\n"), "semi-continuous"),
        ("a.mps", MPS.format("a", "QUADOBJ\n x_1_3 x_1_3 2\n"), "quadratic"),
        ("a.mps", MPS.format("a", "").replace("x_1_3", "y"), "no variable named x_ENTRY_EXIT"),
    ],
)
def test_a_file_that_could_be_misread_is_no_answer(name, text, said, tmp_path):
    if text:
        (tmp_path / name).write_text(text)
    report = compare(CASES[0], {"m": lambda _: tmp_path / name}).cases[0]
    assert (report.status("m"), said in report.findings()[0]) == ("no answer", True)
