"""Rewrites that keep a formulation's meaning never turn `right` into `wrong`, nor the reverse."""

import tempfile
from functools import cache
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.programs import more_formulations, objectives, rounded, styles
from tests.verify.formulations.direct import learnt, solved
from tests.verify.formulations.rewrites import KEEP_EVERY_DIGIT, REWRITES
from verify import generate
from verify.formulations.exact_check import review
from verify.formulations.explaining.bug_report import bug_report

MODELS = [
    styles.textbook,
    styles.with_inequalities,
    objectives.thirds,
    objectives.shifted,
    rounded.split,
    rounded.cents,
    more_formulations.by_a_bound,
    styles.stops,
    styles.maximises,
    objectives.backwards,
    more_formulations.at_most,
]
CASES = [*generate(12, 1, ["tiny", "small"]), *generate(16, 2)]


@cache
def ruling_in_memory(model, place):
    return learnt(model, CASES[place]).review.ruling


def ruling_on(program, request):
    return review(program, request, lambda _: None).review.ruling


@settings(max_examples=150)
@given(
    model=st.sampled_from(MODELS),
    case=st.sampled_from(CASES),
    rewrites=st.lists(st.sampled_from(REWRITES), min_size=1, max_size=3),
    rng=st.randoms(use_true_random=False),
)
def test_a_rewrite_never_turns_a_ruling_round(model, case, rewrites, rng):
    program, request = solved(model, case)
    before = ruling_on(program, request)
    for rewrite in rewrites:
        program = rewrite(program, rng)
    after = ruling_on(program, request)
    assert {before, after} != {"right", "wrong"}
    if case.stations <= 100 and set(rewrites) <= set(KEEP_EVERY_DIGIT) and model in MODELS[:2]:
        assert after == before == "right"


def through_a_file(model, writer):
    def written(case):
        returned = model(case)
        problem, x = returned if isinstance(returned, tuple) else (returned, None)
        path = Path(folder.name, "model.lp" if writer == "PuLP's LP" else "model.mps")
        if writer == "PuLP's LP":
            problem.writeLP(str(path))
        elif writer == "PuLP's MPS":
            problem.writeMPS(str(path), with_objsense=True)
        else:
            path.write_text(bug_report(solved(model, case)[0], None, "a copy")[".mps"])
        names = {pair: next(iter((1 * cards).keys())).name for pair, cards in (x or {}).items()}
        return (path, names) if x else path

    folder = tempfile.TemporaryDirectory()
    return written


@pytest.mark.parametrize("writer", ["PuLP's LP", "PuLP's MPS", "the bug report's MPS"])
@pytest.mark.parametrize("model", MODELS)
def test_nor_does_a_round_trip_through_a_file(model, writer):
    for place in range(0, len(CASES), 3):
        case = CASES[place]
        from_the_file = learnt(through_a_file(model, writer), case).review.ruling
        rulings = [ruling_in_memory(model, place), from_the_file]
        assert set(rulings) != {"right", "wrong"}
        if case.stations <= 100 and sum(case.entries.values()) <= 10**9:
            assert rulings[0] == rulings[1]
