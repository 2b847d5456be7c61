"""What must hold of the loss, with no reference to compare it with."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from solver import Case
from verify import solve
from verify.strategies import cases

pytestmark = pytest.mark.parametrize("model", ["greedy", "flow", "lp"])
quick = settings(max_examples=40)


@quick
@given(case=cases())
def test_lies_between_nothing_and_everything(model, case):
    assert 0 <= solve(case, model) < case.honest


@quick
@given(case=cases(), factor=st.integers(2, 1000))
def test_scales_with_the_riders(model, case, factor):
    scaled = Case(case.stations, [(o, e, riders * factor) for o, e, riders in case.journeys])
    assert solve(scaled, model) == factor * solve(case, model)


@quick
@given(case=cases(), data=st.data())
def test_survives_reordering_splitting_shifting_and_mirroring(model, case, data):
    last, rows = case.stations, case.journeys
    shift = data.draw(st.integers(1 - min(case.entries), last - max(case.exits)))
    variants = [
        data.draw(st.permutations(rows)),
        [(o, e, part) for o, e, n in rows for part in (n // 2, n - n // 2) if part],
        [(o + shift, e + shift, n) for o, e, n in rows],
        [(last + 1 - e, last + 1 - o, n) for o, e, n in rows],
    ]
    assert {solve(Case(last, variant), model) for variant in variants} == {solve(case, model)}
