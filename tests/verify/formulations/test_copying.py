"""The copy is what the solver was given."""

import math
import sys
from fractions import Fraction as F
from types import SimpleNamespace

import pulp
import pytest

from solver import Case, Solution
from tests.programs import rounded, styles, written
from tests.support import tool
from tests.verify.formulations.direct import EQ, GE, INF, LE, learnt, linear, named, ruling, solved
from verify.formulations.linear import Attempt, Constraint, Omission, Variable
from verify.formulations.solving import copying, kinds, naming, solvers
from verify.formulations.solving.copying import Copier
from verify.formulations.solving.pulp_program import Formulation
from verify.judge.answer_data import Malformed

SIX = named("six")
IS_PULP_3 = pulp.__version__.startswith("3")
only_on_pulp_3 = pytest.mark.skipif(not IS_PULP_3, reason="PuLP 4 does not allow it")


def copy_of(problem, x=None, claim=None, solver="HiGHS", has_values=False):
    copier = Copier(problem, {}, None)
    return copier.copy(x or {}, claim, Attempt(solver=solver), has_values=has_values)


def with_one(*bounds, **more):
    problem = pulp.LpProblem("one")
    variable = problem.add_variable("v", *bounds, **more)
    problem += 2 * variable
    return problem, variable


@pytest.mark.parametrize(
    ("given", "copied"),
    [
        ((None, None), (-INF, INF)),
        ((None, 0), (-INF, 0)),
        ((0, 0), (0, 0)),
        ((-0.1, 1), (F(-0.1), 1)),
        ((3, 2**60 + 1), (3, 2**60)),
    ],
)
def test_bounds(given, copied):
    assert copy_of(with_one(*given)[0]).variables == [Variable("v", *copied, False)]


def test_every_number_is_the_double_that_the_solver_gets():
    problem = pulp.LpProblem("all", pulp.LpMaximize)
    a, b = problem.add_variable("a", 0), problem.add_variable("b", cat="Binary")
    problem += (2**60 + 1) * a + 0.1 * b + 7
    problem += a + 3 * b <= 2**60 + 1, "named"
    problem += b >= 0.5
    problem += a == 1
    a.varValue = 2.5
    copy = copy_of(problem, {(1, 2): a, (1, 3): 2 * b + 1, (1, 4): 5}, 9 - a, has_values=True)
    assert (copy.objective, copy.maximises) == (linear(2**60, 0.1, plus=7), True)
    assert copy.constraints == [
        Constraint("named", linear(1, 3, plus=-(2**60)), LE),
        Constraint("", linear(0, 1, plus=-0.5), GE),
        Constraint("", linear(1, plus=-1), EQ),
    ]
    assert copy.variables == [Variable("a", 0, INF, False), Variable("b", 0, 1, True)]
    assert copy.cards == {(1, 2): linear(1), (1, 3): linear(0, 2, plus=1), (1, 4): linear(plus=5)}
    assert (copy.claim, copy.attempt.values, copy.omission) == (linear(-1, plus=9), [2.5, 0], None)
    assert (copy_of(problem).attempt, copy_of(problem).claim) == (Attempt(solver="HiGHS"), None)
    assert copy_of(pulp.LpProblem("empty")).objective == linear()


@only_on_pulp_3
@pytest.mark.parametrize("sense", [pulp.LpMinimize, pulp.LpMaximize])
@pytest.mark.parametrize("low", [0, 1])
def test_an_infinite_cost_keeps_a_variable_at_0(sense, low):
    problem, variable = with_one(low, 5)
    problem.sense = sense
    problem.setObjective(pulp.LpAffineExpression([(variable, sense * math.inf)], 3))
    copy = copy_of(problem)
    if low:
        assert (copy.omission.is_for_size, copy.variables[0].high) == (False, 5)
    else:
        assert (copy.omission, copy.variables[0].high, copy.objective) == (None, 0, linear(plus=3))


@only_on_pulp_3
def test_an_infinite_limit_always_holds_or_is_not_copied():
    for constant, is_omitted in [(-math.inf, False), (math.inf, True)]:
        problem, variable = with_one()
        problem += (row := variable <= 1), "r"
        row.constant = constant
        copy = copy_of(problem)
        assert bool(copy.omission) == is_omitted
        assert is_omitted or copy.constraints == [Constraint("r", linear(), LE)]


def test_a_lower_bound_of_infinity_is_not_none():
    problem, variable = with_one()
    variable.lowBound = math.inf
    assert "not a finite number" in copy_of(problem).omission.words


@pytest.mark.parametrize(("rows", "what"), [(1, "3 variables"), (3, "3 rows")])
def test_of_a_problem_that_is_too_large_only_the_answer_is_copied(rows, what, monkeypatch):
    problem = pulp.LpProblem("large")
    x = [problem.add_variable(f"v{at}", 0) for at in range(3 if rows == 1 else 2)]
    problem += pulp.lpSum(x)
    for _ in range(rows):
        problem += pulp.lpSum(x) >= 1
    problem.variables()
    x[1].varValue = 4
    monkeypatch.setattr(copying, "MOST_VARIABLES", 3)
    assert copy_of(problem).omission is None
    monkeypatch.setattr(copying, "MOST_VARIABLES", 2)
    copy = copy_of(problem, {(1, 2): x[0], (1, 3): x[1]})
    assert copy.omission == Omission(True, f"it has {what}, and the check takes up to 2")
    assert (copy.constraints, copy.objective, copy.cards) == ([], linear(1), {(1, 3): linear(1)})


@pytest.mark.parametrize(
    ("cat", "meant"), [("binary", "Binary"), ("integer", "Integer"), ("LpInteger", "Integer")]
)
def test_a_cat_that_pulp_does_not_know_is_continuous(cat, meant):
    def model(case):
        return rounded._forbid_crossing(*rounded._build(case, rounded._stops), big=4, cat=cat)

    found = learnt(model, SIX)
    assert found.review.ruling == "wrong"
    assert found.diagnosis.words.endswith(
        f'PuLP does not know cat="{cat}", and takes it for continuous: write "{meant}"'
    )
    formulation = Formulation(SIX, Solution(model(SIX)), solvers.find("highs"))
    assert formulation.measured(formulation.solve()).effort["integers"] == 0
    cat = meant
    assert learnt(model, SIX).review.ruling == "right"


@pytest.mark.parametrize("cat", ["continuous", "real", "LpContinuous", None])
def test_a_harmless_spelling_is_not_blamed(cat):
    kinds.start_noting()
    copy = copy_of(with_one(cat=cat)[0])
    assert (copy.variables[0].is_integer, copy.conventions) == (False, [])


@pytest.mark.parametrize("solver", ["highs", "cbc", "glpk", "scip"])
def test_a_cat_that_is_set_afterwards_is_copied_as_each_solver_takes_it(solver):
    tool({"cbc": "cbc", "glpk": "glpsol"}.get(solver, "sh"))

    def model(case):
        problem, x = styles.textbook(case)
        switch = problem.add_variable("switch", 0, 5)
        switch.cat = "Binary"
        problem += 2 * switch >= 1
        problem.setObjective(problem.objective + switch)
        return problem, x

    copy, _ = solved(model, SIX, solver)
    at = [one.name for one in copy.variables].index("switch")
    switch, value = copy.variables[at], copy.attempt.values[at]
    assert (switch.is_integer, switch.high) == ((True, 1) if value == 1 else (False, 5))
    assert bool(copy.conventions) == (value != 1)


def with_a_spare(pair, *bounds, **more):
    """The pair's cards are a variable that is in no row and has no cost."""

    def model(case):
        problem = pulp.LpProblem("mine")
        x = {(1, 6): problem.add_variable("far", 0), (3, 3): 1}
        problem += 20 * x[1, 6]
        problem += x[1, 6] == 1
        return problem, {**x, pair: problem.add_variable("spare", *bounds, **more)}

    return model


@pytest.mark.parametrize("solver", ["highs", "cbc", "glpk", "scip"])
@pytest.mark.parametrize(
    ("pair", "bounds", "expected", "has_best_plan"),
    [
        ((6, 1), (0, None), "right", True),
        ((6, 1), (5, None), "wrong", False),
        ((6, 1), (None, -1), "wrong", False),
        ((3, 3), (1, 1), "right", True),
        ((3, 3), (1, 2), "wrong", None),
    ],
)
def test_an_unused_variable_keeps_to_its_bounds(pair, bounds, expected, has_best_plan, solver):
    tool({"cbc": "cbc", "glpk": "glpsol"}.get(solver, "sh"))
    model = with_a_spare(pair, *bounds)
    assert learnt(model, SIX, solver).review.ruling == expected
    assert has_best_plan in (None, solved(model, SIX, solver)[1].has_best_plan)


@pytest.mark.parametrize(
    ("bounds", "expected"),
    [
        ("2 <= y <= 1", "wrong"),
        ("1 <= y <= 1", "right"),
        ("0.2 <= y <= 0.8", "right"),
        ("0.2 <= y <= 0.8\nGeneral\n y", "wrong"),
        ("y free\nGeneral\n y", "right"),
    ],
)
def test_a_variable_with_no_value_to_take_leaves_no_point(bounds, expected):
    text = f"Minimize\n x_1_3 + 0 y\nSubject To\n x_1_3 = 2\nBounds\n {bounds}\nEnd\n"
    assert ruling(lambda _: written._saved(text), Case(3, [(1, 3, 2)])) == expected


@pytest.mark.parametrize("name", ["x_3_6", "x(3_6)", "x[3,6]", "x(3,6)", "x_(3,_6)", "x[3, 6]"])
def test_names_that_count_cards(name):
    assert naming.by_name([(name, "it"), ("y", "other")]).x == {(3, 6): "it"}


@pytest.mark.parametrize(
    "name", ["x_1_3_used", "x_1_3_2", "max_1_3", "X_1_3", "x_1", "x13", "x_1_"]
)
def test_names_that_do_not(name):
    said = "^its formulation has no variable named x_ENTRY_EXIT; .* with a map from .* variable$"
    with pytest.raises(Malformed, match=said):
        naming.by_name([(name, "it")])


def test_maps():
    assert naming.by_map([{1: {"3": "it"}}], None).x == {(1, 3): "it"}
    assert naming.by_map([{(1, 3): "c"}], {"c": "it"}).x == {(1, 3): "it"}
    with pytest.raises(Malformed, match="its file has no column called 'c'"):
        naming.by_map([{(1, 3): "c"}], {})
    for returned in ([[1]], [{}, {}], [{("a", 3): 1}]):
        with pytest.raises(Malformed, match=r"^in \(problem, x\), x must map .* expression$"):
            naming.by_map(returned, None)


@pytest.mark.parametrize(("name", "own"), [("_C12", ""), ("_Cap", "_Cap"), ("C12", "C12")])
def test_a_name_that_pulp_made_up_is_none(name, own):
    assert copying.own_name(SimpleNamespace(name=name), {}) == own


@pytest.mark.parametrize("kind", ["Sos1", "Sos2"])
def test_ordered_sets_are_an_omission(kind):
    problem, variable = with_one()
    if IS_PULP_3:
        getattr(problem, kind.lower())["s"] = {variable: 1}
    else:
        problem.add_sos_group(getattr(pulp._rustcore.SosKind, kind), "s", {variable: 1})
    assert "ordered sets" in copy_of(problem).omission.words
    assert copying.has_ordered_sets(SimpleNamespace(has_sos=lambda: 1)) is True


def test_an_unused_variable_that_has_a_value_is_left_out():
    problem, used = with_one()
    spares = [
        problem.add_variable(f"s{at}", *bounds) for at, bounds in enumerate([(-1, 0), (1, 1)])
    ]
    copy = Copier(problem, {}, [*spares, used]).copy(
        {(1, 2): spares[0]}, None, Attempt(solver=""), has_values=False
    )
    assert (len(copy.variables), copy.cards) == (1, {(1, 2): linear()})


@only_on_pulp_3
def test_a_binary_that_was_set_afterwards():
    problem, variable = with_one(-1, 5)
    variable.cat = "Binary"
    assert copy_of(problem, solver="GLPK").variables == [Variable("v", 0, 1, True)]
    assert copy_of(problem).conventions == [
        'PuLP 3 gives HiGHS a continuous variable if cat is set to "Binary" afterwards: '
        "pass it when you make the variable"
    ]


def test_pulp_4_s_translation_is_listened_to_once_and_still_answers(monkeypatch):
    module = SimpleNamespace(_const_to_rust_cat=str.upper)
    monkeypatch.setattr(kinds, "_PULP_4_MODULES", ["a stand-in"])
    monkeypatch.setitem(sys.modules, "a stand-in", module)
    kinds.start_noting()
    noting = module._const_to_rust_cat
    assert [noting("Integer"), noting("bin")] == ["INTEGER", "BIN"]
    assert ['cat="bin"' in said for said in kinds.misspelt([], "HiGHS")] == [True]
    kinds.start_noting()
    assert (module._const_to_rust_cat, kinds.misspelt([], "HiGHS")) == (noting, [])


@pytest.mark.parametrize(
    ("names", "said"),
    [
        (["x_1_3", "x(1_3)", "x[1,3]"], "so `x_1_3` and `x[1,3]` both mean 1 -> 3"),
        (["x_1_3", "x(1_3)"], "so `x_1_3` and `x(1_3)` both mean 1 -> 3"),
        (["x_1_1", "x_2_2", "x_2_3", "x_1_3"], "names such as `x_2_3` are read"),
        (["x_1_2", "x_1_3"], "names such as `x_1_2` are read"),
        (["x_1_2", "x_1_3", "x_1_6", "x_3_3", "x_3_6"], None),
        (["x_1_3"], None),
    ],
)
def test_doubts_about_names(names, said):
    doubt = naming.by_name((name, None) for name in names).doubt(SIX)
    assert said in doubt if said else doubt is None
