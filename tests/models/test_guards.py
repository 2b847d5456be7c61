"""Independence, and failing out loud."""

import pytest

from models import brute, flow, highs, lp, refinement, sifting
from models.transport import Duals, Transport
from solver import Case, NoAnswer, problem
from tests.support import ROOT, G, modules_loaded_by
from verify import compare, generate

CROSSING = Case(10, [(1, 7, 2), (6, 9, 1)])
MODEL_FILES = sorted((ROOT / "models").glob("*.py"))


def test_no_model_loads_the_greedy():
    imports = "\n".join(f"import models.{path.stem}" for path in MODEL_FILES)
    loaded = modules_loaded_by(imports)
    assert "models.lp" in loaded
    assert "solver.greedy" not in loaded


@pytest.mark.parametrize(
    ("model", "case"),
    [
        (flow, Case(G, [(k, G, 1) for k in range(1, flow.MAX_STATIONS + 2)])),
        (lp, Case(G, [(k, G, 1) for k in range(1, lp.MAX_STATIONS + 2)])),
        (lp, Case(2, [(1, 2, 10**14 + 1)])),
        (brute, Case(2, [(1, 2, 8)])),
        (brute, Case(G, [(1, G, 1)])),
    ],
)
def test_size_limits(model, case):
    with pytest.raises(NoAnswer, match="past its size limit"):
        model.solve(case)


def test_brute_would_catch_a_wrong_fare_formula(monkeypatch):
    right = problem.contest_fare
    monkeypatch.setattr(problem, "contest_fare", lambda n: lambda i, j: 2 * right(n)(i, j))
    case = Case(6, [(1, 3, 1), (3, 6, 1)])
    assert compare([case]).verdict == "agree"
    assert compare([case], ["flow", "brute"]).verdict == "disagree"


def test_a_flow_that_is_not_optimal_is_an_error_not_a_hang(monkeypatch):
    monkeypatch.setattr(flow, "min_cost_flow", lambda _: {(0, 0): 2, (1, 1): 1})
    with pytest.raises(NoAnswer, match="negative cycle"):
        flow.solve(CROSSING)


@pytest.mark.parametrize(
    ("amounts", "message"),
    [({(0, 0): 2.0, (1, 1): 1.0}, "still not exact"), ({(0, 0): 1.0}, "does not round")],
)
def test_a_solver_that_is_wrong_gives_no_answer(amounts, message, monkeypatch):
    monkeypatch.setattr(lp, "linear_program", lambda *_: (amounts, [0.0] * 4))
    with pytest.raises(NoAnswer, match=message):
        lp.solve(CROSSING)


@pytest.mark.parametrize(
    ("module", "bound", "message"),
    [
        (highs, "_ITERATIONS_PER_ROW", "HiGHS stopped"),
        (refinement, "_MAX_SOLVES", "still not exact"),
        (sifting, "_MAX_ROUNDS", "still underpriced"),
    ],
)
def test_every_loop_is_bounded(module, bound, message, monkeypatch):
    monkeypatch.setattr(module, bound, 0)
    with pytest.raises(NoAnswer, match=message):
        lp.solve(generate(1, seed=1, families=["full"])[0])


def test_refinement_does_not_stop_at_prices_that_are_valid_but_slack():
    """A solver whose plan has a cycle that costs more than it need: valid prices cannot fit it."""
    problem = Transport([2, 2], [2, 2], {(0, 0): 0, (0, 1): 0, (1, 0): 0, (1, 1): 5})
    answers = [dict.fromkeys(problem.fares, 1.0), {(0, 1): 2.0, (1, 0): 2.0}]
    cards, _ = refinement.refine(
        lambda *_: (answers.pop(0), [0.0] * 4), problem, Duals([0, 0], [0, 0])
    )
    assert cards == {(0, 1): 2, (1, 0): 2}


def test_refinement_keeps_huge_costs_from_the_solver():
    problem = Transport(
        [2, 1], [1, 1, 1], {(0, 0): 0, (0, 1): 1, (0, 2): 0, (1, 1): 0, (1, 2): 0, (1, 0): 10**30}
    )
    shown = []

    def solver(supply, demand, costs):
        shown.append(max(costs.values()))
        if len(shown) == 1:
            return {(0, 0): 1.0, (0, 1): 1.0, (1, 2): 1.0}, [0.0] * 5
        return lp.linear_program(supply, demand, costs)

    cards, _ = refinement.refine(solver, problem, Duals([0, 0], [0, 0, 0]))
    assert (cards, shown[1]) == ({(0, 0): 1, (0, 2): 1, (1, 1): 1}, 2**34)
