"""A formulation from any library, as the file that the library really writes."""

import re

import highspy
import pytest

from solver import read_cases
from tests.programs import more_formulations, objectives, written
from tests.support import PROGRAMS, ROOT, SAMPLE, tool
from tests.verify.formulations.direct import large, solved
from tests.verify.formulations.test_readers import LP, MPS
from verify import compare
from verify.formulations.exact_check import review
from verify.judge.answer_data import Malformed
from verify.user_models.returned import refuse_another_library_s_model

CASES = read_cases(SAMPLE)


def outcome(model):
    comparison = compare(CASES, {"m": model})
    result = comparison.cases[2].results["m"]
    return comparison.verdict, result.formulation, result.objective, comparison.findings()


def test_pyomo_s_file_maximises_in_integers():
    assert outcome(f"{PROGRAMS}/objectives.py:from_pyomo@highs") == ("agree", "right", "loss", [])


@pytest.mark.parametrize("solver", ["scip", "cbc", "glpk"])
def test_and_so_on_any_solver(solver):
    tool({"cbc": "cbc", "glpk": "glpsol"}.get(solver, "sh"))
    for case in CASES:
        program, request = solved(objectives.from_pyomo, case, solver)
        found = review(program, request, keep=lambda _: None)
        assert (request.has_best_plan, found.diagnosis) == (True, None)
        assert (found.review.ruling, found.review.remark) == ("right", "")
    assert found.review.objective == "loss"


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


def test_a_refused_file_is_no_answer():
    report = compare(CASES[0], {"m": written.constant_on_the_left}).cases[0]
    assert (report.status("m"), report.results["m"].formulation) == ("no answer", None)
    assert "model.lp:3: HiGHS cannot read it as it stands: a constant on" in report.findings()[0]


def test_a_file_must_name_its_cards(tmp_path):
    (tmp_path / "a.mps").write_text(MPS.format("a", "").replace("x_1_3", "y"))
    report = compare(CASES[0], {"m": lambda _: tmp_path / "a.mps"}).cases[0]
    assert "no variable named x_ENTRY_EXIT" in report.findings()[0]


@pytest.mark.parametrize("name", ["brackets", "packed", "as_text", "sense_on_one_line", "loss_row"])
def test_files_as_people_write_them(name):
    assert outcome(getattr(written, name))[:2] == ("agree", "right")


@pytest.mark.parametrize("jobs", [1, 2])
def test_jobs_that_write_one_file_name_are_told_so(jobs, tmp_path):
    def overwritten(_):
        (tmp_path / "model.lp").write_text(LP.format("x_1_3 = 7"))
        return tmp_path / "model.lp"

    cases = [large(100, 100, journeys=300)] * 2  # Too much work to be done without workers.
    comparison = compare(cases, {"m": overwritten}, jobs=jobs)
    is_told = "another job may have written over model.lp" in comparison.findings()[0]
    assert is_told == (jobs == 2)


def test_another_library_s_model_is_told_to_write_a_file():
    report = compare(CASES[0], {"m": f"{PROGRAMS / 'pyomo_model.py'}:build"}).cases[0]
    assert "it returned a Pyomo model; use model.write(path" in report.findings()[0]
    for module, name in [("cvxpy.problems.problem", "Problem"), ("gurobipy._model", "Model")]:
        with pytest.raises(Malformed, match="to write it to an MPS file, and return the path"):
            refuse_another_library_s_model(type(name, (), {"__module__": module})())
