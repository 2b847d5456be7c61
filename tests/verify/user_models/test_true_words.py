"""What a modeller is told is so, and names the right thing. Each piece of advice is followed."""

import re
import shlex
import tempfile
from pathlib import Path
from types import SimpleNamespace

import pulp
import pytest

from solver import Case, Solution, greedy, read_cases
from tests.programs import misled
from tests.support import PROGRAMS, SAMPLE, tool
from tests.verify.formulations.direct import learnt
from verify import Limits, compare, generate, verify
from verify.formulations.solving import outcomes
from verify.judge.answer_data import Malformed
from verify.report.objectives import Objectives
from verify.user_models import host

CASES = read_cases(SAMPLE)
SIX = CASES[0]
ONE = Case(2, [(1, 2, 1)])


@pytest.fixture(autouse=True)
def _scratch(tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))


def told(model, case=SIX, solver="highs"):
    return learnt(model, case, solver).diagnosis.words


def findings(model, cases=SIX):
    return " ".join(compare(cases, [model], jobs=1).findings())


def at_a_cost(cost):
    return lambda case: misled._build(case, lambda i, j: cost(case, i, j))


@pytest.mark.parametrize(
    ("model", "meaning", "remark"),
    [
        (misled.savings, "loss", "^$"),
        (misled.by_the_dearest, "other", "^its objective is the revenue in a unit that differs"),
        (at_a_cost(lambda case, *pair: case.fare(*pair) / 20), "other", "the revenue / 20$"),
        (
            at_a_cost(lambda _, i, j: -((j - i) ** 2)),
            "other",
            "not the fares in any unit",
        ),
    ],
)
def test_a_run_s_remark_holds_on_all_its_maps(model, meaning, remark):
    objectives = Objectives()
    for case in [ONE, *generate(12, 1, ["tiny", "small", "repeats"])]:
        objectives.count(learnt(model, case).review)
    assert objectives.meaning == meaning
    assert re.search(remark, objectives.remark)


def test_one_fare_shows_no_unit():
    remark = learnt(at_a_cost(lambda *_: 1), ONE).review.remark
    assert remark.endswith("the revenue 2; the cost of 1 -> 2 is 1, but its fare is 2")


def with_a_total(low, high, less=0):
    def model(case):
        problem, x = misled._build(case)
        problem += problem.add_variable("n", low, high) == pulp.lpSum(x.values()) - less, "count"
        return problem, x

    return model


@pytest.mark.parametrize(
    ("model", "said"),
    [
        (with_a_total(0, 1), "the bound `n <= 1` cuts off the optimal plan, by way of .*`count`"),
        (with_a_total(3, 9), "the bound `n >= 3` cuts off"),
        (with_a_total(0, None, less=5), "the constraint `count`, given the bound `n >= 0`, cuts"),
    ],
)
def test_the_bound_that_makes_a_row_bite_is_named(model, said):
    assert re.match(said, told(model))
    assert learnt(with_a_total(None, None), SIX).review.ruling == "right"


@pytest.mark.parametrize("unit", [1, 0.01])
def test_a_backward_fare_is_no_penalty(unit):
    def backwards(case):
        pairs = [(i, j) for i in case.entries for j in case.exits]
        return misled._build(case, lambda *pair: unit * case.fare(*sorted(pair)), pairs)

    said = told(backwards, Case(10, [(1, 6, 1), (7, 10, 1)]))
    assert said.endswith("leave out the variables whose exit is before their entry")
    assert "penalty" not in said


@pytest.mark.parametrize(
    ("key", "is_told"),
    [
        (lambda case, i, j: (list(case.entries).index(i), list(case.exits).index(j)), True),
        (lambda case, i, j: (list(case.entries).index(i) + 1, list(case.exits).index(j) + 1), True),
        (lambda _, i, j: (i - 1, j - 1), True),
        (lambda _, i, j: (i, j + (i == j)), False),
    ],
)
def test_keys_that_are_positions(key, is_told):
    def model(case):
        problem, x = misled._build(case)
        return problem, {key(case, *pair): cards for pair, cards in x.items()}

    assert ("if they are positions" in told(model)) == is_told


def test_so_too_in_a_plan():
    assert "if its rows are positions" in findings(lambda _: {(0, 1): 1, (1, 0): 1})


def test_the_line_that_is_shown_is_the_user_s():
    assert re.search(
        r"\(misled.py:\d+\)$", findings(f"{PROGRAMS / 'misled.py'}:raises_in_networkx")
    )
    prompt = {}
    exec(compile("import networkx\ndef f():\n  networkx.is_tree(1)", "<stdin>", "exec"), prompt)
    with pytest.raises(Exception, match=r"is_directed|len|int") as raised:
        prompt["f"]()
    error = raised.value.with_traceback(raised.tb.tb_next)
    assert host.failure_from(error).words.endswith("(<stdin>:3)")


def test_a_value_that_is_none_or_a_variable_is_named():
    def variables(case):
        return misled._build(case)[1]

    def or_0(case):
        return {pair: value or 0 for pair, value in misled.with_a_none(case).items()}

    tool("cbc")
    assert "its plan has None for 4 -> 3" in findings(misled.with_a_none, CASES[1])
    assert "its plan has a variable for 1 -> 3" in findings(variables)
    assert findings(or_0, CASES[1]) == ""


def test_a_series_is_taken():
    found = learnt(misled.in_a_series, SIX)
    assert (found.review.ruling, found.diagnosis) == ("right", None)


def test_a_copy_s_claim_is_taken_too_and_another_problem_s_variables_are_not():
    def claims(case):
        problem, x = misled._build(case)
        return Solution((problem.deepcopy(), x), loss=case.honest - problem.objective), problem

    def foreign(case):
        other = pulp.LpProblem("other")
        return misled._build(case)[0], {
            pair: other.add_variable(f"y{pair}", 0) for pair in case.pairs()
        }

    kept = []
    assert findings(lambda case: kept.append(claims(case)) or kept[-1][0]) == ""
    assert re.search("another problem|no longer exists|no variable for", findings(foreign))


def changed(change):
    def model(case):
        problem, x = misled._build(case)
        change(problem, x)
        return problem, x

    return model


def with_a_variable(name, cat="Continuous"):
    return changed(
        lambda problem, _: problem.addConstraint(problem.add_variable(name, cat=cat) == 1)
    )


@pytest.mark.parametrize(
    ("model", "solver", "said", "mended"),
    [
        (changed(lambda p, _: setattr(p, "sense", "min")), "cbc", "pulp.LpMinimize", misled._build),
        (changed(lambda p, _: setattr(p, "sense", "min")), "glpk", "pulp.LpMinimize", None),
    ],
)
def test_a_solver_is_not_blamed_for_what_it_never_got_whole(model, solver, said, mended):
    tool({"glpk": "glpsol", "cbc": "cbc"}.get(solver, "sh"))
    diagnosis = learnt(model, SIX, solver).diagnosis
    assert (diagnosis.cause, said in diagnosis.words) == (None, True)
    assert not mended or learnt(mended, SIX, solver).diagnosis is None


def test_nor_is_scip_for_a_cat_that_pulp_does_not_know():
    diagnosis = learnt(with_a_variable("n", "integer"), SIX, "scip").diagnosis
    is_pulp_4 = hasattr(pulp.LpVariable, "id")
    assert diagnosis is None if is_pulp_4 else diagnosis.words.endswith('write "Integer"')
    assert learnt(with_a_variable("n", "Integer"), SIX, "scip").diagnosis is None


@pytest.mark.parametrize(
    ("solver", "ending"), [("GLPK", ("Optimal", "")), ("CBC", ("Stopped", "limit"))]
)
def test_a_solver_that_has_stopped_may_have_a_plan(solver, ending):
    stopped = SimpleNamespace(status=SimpleNamespace(name="Stopped"))
    assert outcomes.ending_of(None, stopped, [], 0, solver) == outcomes.Ending(*ending)


def test_and_glpk_s_is_judged():
    def with_switches(case):
        problem, x = misled._build(case)
        for pair, cards in x.items():
            switch = problem.add_variable("z_{}_{}".format(*pair), cat="Binary")
            problem += cards <= 10**4 * switch
            problem.setObjective(problem.objective + switch / 1000)
        return problem, x

    tool("glpsol")
    cases = generate(6, 1, ["small"])
    comparison = compare(cases, {"m": (with_switches, "glpk+mipgap=0.5")}, jobs=1)
    assert all(report.results["m"].feasible for report in comparison.cases)


def test_a_column_that_highs_would_take_for_a_heading_is_refused():
    def renamed(case):
        path = misled.column_called_name(case)
        path.write_text(re.sub(r"(?m)^(.+)\bname\b", r"\1other", path.read_text()))
        return path

    with pytest.raises(Malformed, match=r"model.mps:\d+: HiGHS takes the name 'name' .* rename it"):
        learnt(misled.column_called_name, SIX)
    assert learnt(renamed, SIX).review.ruling == "right"


def by_pyomo(suffix, *, labels=True, change=lambda _: None):
    def model(case):
        from tests.programs import pyomo_model  # At the top, each of pytest's workers would pay.

        built = pyomo_model.build(case)
        change(built.x[3, 3])
        path = Path(tempfile.mkdtemp(), f"model.{suffix}")
        built.write(str(path), io_options={"symbolic_solver_labels": labels})
        return path

    return model


@pytest.mark.parametrize("suffix", ["lp", "mps"])
def test_what_pyomo_leaves_out(suffix):
    with pytest.raises(Malformed, match='"symbolic_solver_labels": True'):
        learnt(by_pyomo(suffix, labels=False), SIX)
    assert "Pyomo leaves a fixed variable out" in told(by_pyomo(suffix, change=lambda x: x.fix(1)))
    bounded = by_pyomo(suffix, change=lambda x: (x.setlb(1), x.setub(1)))
    assert learnt(bounded, SIX).review.ruling == "right"


@pytest.mark.parametrize(("name", "may_return_it"), [("solved_by_cbc", True), ("dual", False)])
def test_smaller_limits_are_offered_where_they_cure_a_failure(name, may_return_it, cli):
    tool("cbc")
    words = "verify", "--maps=8", "--seed=1", "--jobs=1", "--models", f"{PROGRAMS}/misled.py:{name}"
    (hint,) = re.findall("hint: (.*)", cli(*words, "--shrink-time=0.5").out)
    assert ("unsolved" in hint) == may_return_it
    assert cli(*words, *shlex.split(hint.rpartition("add ")[2])).status == 0


def test_and_fewer_riders_where_the_small_limits_are_not_enough():
    def rider_by_rider(case):
        if max(riders for *_, riders in case.journeys) > 3:
            raise MemoryError
        return greedy.solve(case)

    (hint,) = verify(8, seed=1, models=[rider_by_rider], shrink_seconds=0).counterexample.hints
    assert hint.endswith("add --max-riders 3")
    assert verify(8, seed=1, models=[rider_by_rider], limits=Limits(riders=3)).verdict == "agree"
