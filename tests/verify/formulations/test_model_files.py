"""A formulation from any library, as the file that the library really writes."""

import gzip
import re

import highspy
import pytest

from solver import Case, read_cases
from tests.programs import more_formulations, pyomo_model, written
from tests.support import PROGRAMS, ROOT, SAMPLE, tool
from tests.verify.formulations.direct import large, learnt, named, ruling
from verify import compare
from verify.answers import Malformed
from verify.formulations.solving import file_text
from verify.formulations.solving.model_files import read_formulation
from verify.user_models.returned import refuse_another_library_s_model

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


LP = "min\n x_1_3\nst\n{}\nend\n"


@pytest.mark.parametrize(
    ("name", "text", "said"),
    [
        ("a.mps", None, "a.mps: cannot read it"),
        ("a.nl", "g3", "must end in .mps or .lp"),
        ("a.lp", "min\n x_1_3 +* 2\nst\nend", "a.lp:2: HiGHS cannot read it"),
        ("a.lp", LP.format("x[1,3] - 1 = 0"), "a.lp:4: .* a constant on the left-hand side"),
        ("a.lp", LP.format("x + x = 1\n" * 10 + "x - 1 = 0"), "1 more warning was not shown"),
        ("a.lp", LP.format("1e-13 x = 1"), "a.lp:4: .* tolerance of 1e-12: ignored"),
        ("a.mps", MPS.format("b", ""), 'a.mps:6: .*Row name "b" in COLUMNS section is not defined'),
        ("a.mps", MPS.format("a", " r a 2\n"), "a.mps:9: .* has duplicate value 2: ignored"),
        ("a.mps", MPS.format("a", "BOUNDS\n UP b x_1_3 5\n UP b x_1_3 6\n"), "a.mps:11: .*ignored"),
        ("a.mps", MPS.format("a", "BOUNDS\n SC b x_1_3 5\n"), "a.mps:10: .*semi-continuous"),
        ("a.mps", MPS.format("a", "QUADOBJ\n x_1_3 x_1_3 2\n"), "quadratic"),
        ("a.mps", "OBJSENSE MOST\n" + MPS.format("a", ""), "a.mps:1: OBJSENSE must be MAX or MIN"),
        ("a.mps.gz", "text", "a.mps.gz: cannot unpack it"),
    ],
)
def test_a_file_that_could_be_misread_is_refused(name, text, said, tmp_path):
    if text:
        (tmp_path / name).write_text(text)
    with pytest.raises(Malformed, match=said):
        read_formulation(tmp_path / name)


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


def test_there_is_a_limit_on_what_is_unpacked(tmp_path, monkeypatch):
    text = LP.format("x_1_3 = 1").encode()
    (tmp_path / "A.LP.GZ").write_bytes(gzip.compress(text))
    monkeypatch.setattr(file_text, "MOST_UNPACKED", len(text))
    assert list(read_formulation(tmp_path / "A.LP.GZ").columns) == ["x_1_3"]
    monkeypatch.setattr(file_text, "MOST_UNPACKED", len(text) - 1)
    with pytest.raises(Malformed, match="it unpacks to more than"):
        read_formulation(tmp_path / "A.LP.GZ")


def test_a_number_from_10_to_the_20_up_is_finite():
    found = learnt(written.loss_row, named("rich"))
    assert (found.review.ruling, found.diagnosis.cause) == ("right", "solver")
    cure = re.search(r"try @(highs\S+)$", found.diagnosis.words)[1]
    assert "infinite_bound" in cure
    assert learnt(written.loss_row, named("rich"), cure).diagnosis.cause == "precision"
    assert "`cap` cuts off" in learnt(written.capped, named("rich")).diagnosis.words


ONE_RIDE = Case(3, [(1, 3, 2)])


def from_text(text, name="model.lp", x=None):
    return lambda _: (written._saved(text, name), x) if x else written._saved(text, name)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("min\n x_1_3\nst\n x_1_3 >= 2\nend", "right"),
        ("max\n x_1_3\nst\n x_1_3 <= 2\nend", "right"),
        ("min\n x_1_3\nst\n 2 x_1_3 >= 3\ngeneral\n x_1_3\nend", "right"),
        ("min\n x_1_3\nst\n 2 x_1_3 >= 3\nend", "wrong"),
        ("max\n x_1_3\nst\n x_1_3 >= 0\nbounds\n x_1_3 <= 2\nend", "right"),
        ("min\n x_1_3\nst\n x_1_3 <= 9\nbounds\n x_1_3 >= 2\nend", "right"),
        ("min\n x_1_3\nst\n x_1_3 + x_1_3 = 4\nend", "right"),
        ("min\n x_1_3 - y\nst\n x_1_3 = 2\nbounds\n y <= 1e30\nend", "wrong"),
        ("min\n x_1_3 - y\nst\n x_1_3 = 2\nbounds\n y <= 2e30\nend", "right"),
    ],
)
def test_every_part_of_a_file_counts(text, expected):
    assert ruling(from_text(text), ONE_RIDE) == expected


@pytest.mark.parametrize(
    "sense", ["OBJSENSE MAX", "objsense  Maximize", "OBJSENSE\n* so\n MAXIMIZE"]
)
def test_each_way_to_say_maximise(sense):
    text = f"NAME\n{sense}\nROWS\n N c\n L a\nCOLUMNS\n x_1_3 c 1 a 1\nRHS\n r a 2\nENDATA\n"
    assert ruling(from_text(text, "model.mps"), ONE_RIDE) == "right"


def test_a_map_may_name_any_column_as_the_file_does():
    text = "min\n go[A,-1] + 0 go[B]\nst\n due[1]: go[A,-1] = 1\nend"
    model = from_text(text, x={(1, 3): "go[A,-1]", (3, 1): "go[B]"})
    assert "the constraint `due[1]` cuts off" in learnt(model, ONE_RIDE).diagnosis.words


def test_a_convention_that_may_be_the_reason_is_named():
    said = learnt(written.integers_without_bounds, CASES[1]).diagnosis.words
    assert "`x_1_3` is an integer column with no bounds, which HiGHS takes for a binary" in said

    def six_digits(case):
        costs = " + ".join(f"{case.fare(i, j):g} x_{i}_{j}" for i, j in case.pairs())
        return written._saved(written._lp(case, objective=f"Minimize {costs}"))

    case = Case(10**6, [(1, 300_001, 1), (1001, 301_001, 1)])
    assert "costs may have been cut to six digits" in learnt(six_digits, case).diagnosis.words


@pytest.mark.parametrize(
    ("bounds", "said"),
    [
        ("x_1_3 <= 1\n y <= 1e20", "`y` has a bound of 10^20"),
        ("x_1_3 <= 1\ngeneral\n x_1_3", "which has 2 cards for 1 -> 3"),
    ],
)
def test_and_one_that_cannot_be_is_not(bounds, said):
    text = f"min\n 12345 x_1_3\nst\n x_1_3 >= 0\nbounds\n {bounds}\nend"
    assert said in learnt(from_text(text), ONE_RIDE).diagnosis.words.rpartition("; ")[2]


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
    report = compare(CASES[0], {"m": pyomo_model.build}).cases[0]
    assert "it returned a Pyomo model; use model.write(path" in report.findings()[0]
    for module, name in [("cvxpy.problems.problem", "Problem"), ("gurobipy._model", "Model")]:
        with pytest.raises(Malformed, match="to write it to an MPS file, and return the path"):
            refuse_another_library_s_model(type(name, (), {"__module__": module})())
