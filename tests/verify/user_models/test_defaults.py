"""No default passes a wrong model, blames a right one, or misleads."""

import re
import tempfile

import pandas
import pulp
import pytest

from solver import Case, InputError, read_cases
from tests.programs import advice, defaults, misled
from tests.support import PROGRAMS, SAMPLE, tool
from tests.verify.formulations.direct import learnt
from verify import compare
from verify.engine import backlog
from verify.judge.answer_data import Malformed

CASES = read_cases(SAMPLE)
IS_PULP_4 = hasattr(pulp.LpVariable, "id")
RIGHT = "from solver.greedy import solve as plan\n"


@pytest.fixture(autouse=True)
def _scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))


def judged(model, cases=CASES, **options):
    comparison = compare(cases, [model], **options)
    return comparison.verdict, " ".join(comparison.findings())


def default(name):
    return f"{PROGRAMS / 'defaults.py'}:{name}"


def is_right(model, solver="highs"):
    found = [learnt(model, case, solver) for case in CASES]
    return {(one.review.ruling, one.diagnosis) for one in found} == {("right", None)}


@pytest.mark.parametrize("formulation_only", [False, True])
@pytest.mark.parametrize("solver", ["highs", "cbc", "glpk", "scip"])
def test_an_answer_without_the_ordered_sets_is_no_pass(solver, formulation_only):
    tool({"glpk": "glpsol", "cbc": "cbc"}.get(solver, "sh"))
    model = f"{default('one_exit_each')}@{solver}"
    verdict, said = judged(model, CASES[2], formulation_only=formulation_only)
    assert (verdict, "cannot hand special ordered sets" in said) == ("inconclusive", True)


def test_cards_that_are_binary_with_wider_bounds_do_not_pass():
    verdict, said = judged(default("binaries_with_bounds"), formulation_only=True)
    assert (verdict, "`x_1_3` is binary" in said) == ("inconclusive", True)


def grid(x, entries, exits, empty=0):
    return [[x.get((i, j), empty) for j in exits] for i in entries]


FRAMES = {
    "labelled": lambda c, x: pandas.DataFrame(
        grid(x, c.entries, c.exits), list(c.entries), list(c.exits)
    ),
    "with gaps": lambda c, x: pandas.DataFrame(
        grid(x, c.entries, c.exits, None), list(c.entries), list(c.exits)
    ),
    "bare": lambda c, x: pandas.DataFrame(grid(x, c.entries, c.exits)),
    "every station": lambda c, x: pandas.DataFrame(grid(x, *[range(1, c.stations + 1)] * 2)),
    "exits by entries": lambda c, x: FRAMES["labelled"](c, x).T,
    "rows": lambda _, x: pandas.DataFrame(
        [(*pair, x[pair]) for pair in x], columns=["entry", "exit", "cards"]
    ),
}


@pytest.mark.parametrize("shape", FRAMES)
def test_a_frame_as_x_is_read_as_a_plan_s_is(shape):
    def model(case):
        problem, x = defaults.textbook(case)
        return problem, FRAMES[shape](case, x)

    assert is_right(model)


@pytest.mark.parametrize("model", [default("only_the_copy"), f"{PROGRAMS / 'misled.py'}:copied"])
def test_a_copy_is_judged_or_told_to_return_the_problem(model):
    verdict, said = judged(model)
    assert (verdict == "agree", "return that problem itself" in said) == (not IS_PULP_4, IS_PULP_4)


@pytest.mark.parametrize("name", ["b", "g", "e", "St", "max", "1st", "x" * 120])
def test_glpk_misreads_no_name(name):
    def with_a_switch(case):
        """If its variable were continuous, riding honestly would be cheapest."""
        problem, x = defaults.textbook(case)
        switch = problem.add_variable(name, cat="Binary")
        problem += 2 * switch <= 1, name
        problem.setObjective(problem.objective - 1000 * switch)
        for entry, exit, riders in case.journeys:
            problem += x[entry, exit] >= 2 * riders * switch
        return problem, x

    tool("glpsol")
    assert is_right(with_a_switch, "glpk")


def test_nor_a_row_that_begins_with_a_digit():
    tool("glpsol")
    assert is_right(misled.rows_by_number, "glpk")


@pytest.mark.parametrize("folder", ["pulp", "numpy", "networkx"])
def test_a_folder_hides_no_library_and_the_model_s_comes_first(folder, tmp_path):
    (tmp_path / "class" / folder).mkdir(parents=True)
    (tmp_path / "class" / folder / "notes.py").touch()
    (tmp_path / "class/m.py").write_text(
        f"import os, sys, {folder}\n{RIGHT}"
        f"assert {folder}.__version__ and os.path.samefile(sys.path[0], os.path.dirname(__file__))"
    )
    assert judged("class/m.py:plan") == ("agree", "")


LOGS = """
import atexit, gzip, os
from solver import greedy
log = open(f"{os.getpid()}.log", "w")
class Settings:
    packed = gzip.open(f"{os.getpid()}.gz", "wt")
atexit.register(print, "ended", file=log)
def plan(case):
    print(case.stations, file=log)
    print(case.stations, file=Settings.packed)
    return greedy.solve(case)
"""


@pytest.mark.parametrize("jobs", [1, 2, None])
@pytest.mark.parametrize("speaks_of", ["", "# pulp"])
def test_its_process_ends_as_a_script_s_does(speaks_of, jobs, tmp_path, monkeypatch):
    monkeypatch.setattr(backlog, "_TRIVIAL_WEIGHT", 0)
    (tmp_path / "m.py").write_text(speaks_of + LOGS)
    assert judged("m.py:plan", jobs=jobs) == ("agree", "")
    logs = [path.read_text().split() for path in tmp_path.glob("*.log")]
    assert {log[-1] for log in logs} == {"ended"}
    assert sorted(word for log in logs for word in log if word in ("6", "10")) == ["10", "6", "6"]


def test_one_that_never_ends_is_ended(tmp_path, monkeypatch):
    monkeypatch.setattr("verify.user_models.session.SECONDS_TO_END", 0.1)
    (tmp_path / "m.py").write_text(
        f"import atexit, time\natexit.register(time.sleep, 9999)\n{RIGHT}"
    )
    assert judged("m.py:plan") == ("agree", "")


@pytest.mark.skipif(not IS_PULP_4, reason="these work on PuLP 3")
@pytest.mark.parametrize(
    ("code", "said"),
    [
        ("pulp.LpVariable.dicts('x', [1], lowBound=0)", "problem.add_variable_dicts("),
        ("pulp.LpVariable.matrix('x', [1])", "problem.add_variable_matrix("),
        ("pulp.LpVariable('x', lowBound=0)", "problem.add_variable("),
        ("pulp.LpVariable('x', 0, 1)", "problem.add_variable("),
        ("pulp.LpVariable('x') + 1", "problem.add_variable("),
        ("pulp.PULP_CBC_CMD()", "no CBC of its own"),
        ("from pulp import LpStatus", "what solve() returns"),
        ("pulp.LpProblem().constraints.items()", "written for PuLP 3"),
    ],
)
def test_pulp_3_s_ways_are_told_what_replaces_them(code, said, tmp_path):
    (tmp_path / "m.py").write_text(f"import pulp\ndef plan(case):\n    {code}")
    _, found = judged("m.py:plan", CASES[0])
    assert (said in found, "install 'pulp<4'" in found) == (True, True)
    for method in re.findall(r"problem\.(\w+)\(", found):
        assert hasattr(pulp.LpProblem, method)


def test_other_errors_are_not():
    assert "PuLP" not in judged(lambda _: pulp.LpProblem().name.no_such_thing, CASES[0])[1]


@pytest.mark.parametrize("name", ["mine.py", "class/*.py", "mine.py@cbc"])
def test_a_file_without_its_function_is_told_so(name):
    with pytest.raises(InputError, match=r"name the function in it too, as in \S+\.py:plan"):
        compare(CASES, [name])


def test_what_a_writer_returns_is_not_the_path():
    def by_pyomo(case):
        from tests.programs import pyomo_model

        return pyomo_model.build(case).write("m.lp", io_options={"symbolic_solver_labels": True})

    with pytest.raises(Malformed, match="return the file's path alone"):
        learnt(by_pyomo, CASES[0])
    assert is_right(lambda case: by_pyomo(case)[0])
    assert "return the path" in judged(lambda case: defaults.textbook(case)[0].writeLP("m.lp"))[1]


def test_digits_that_are_cut_only_from_longer_numbers_are_named():
    def as_python_mip_writes_it(case):
        return advice._saved(advice._mps(case).replace("1975308642", "1.975309e+9"))

    case = Case(3, [(1, 2, 987654321), (1, 3, 987654321)])
    said = learnt(as_python_mip_writes_it, case).diagnosis.words
    assert re.search("no more than 7 digits.* 1975309000 .* which is 1975308642", said)
