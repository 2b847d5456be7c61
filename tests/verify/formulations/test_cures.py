"""Advice on a solver's options is given only where the option can be the reason."""

from dataclasses import replace

import pytest

from solver import read_cases
from tests.programs import objectives, styles
from tests.support import SAMPLE
from tests.verify.formulations.direct import solved
from verify.formulations.algebra.region import Point
from verify.formulations.explaining import cures

CASES = read_cases(SAMPLE)


def advice(option, worse_by=1, model=styles.textbook):
    program, _ = solved(model, CASES[0])
    attempt = replace(program.attempt, options=[option] if option else [])
    found = Point([1, 0], 10**6 + worse_by)
    return cures.for_stopping_short(replace(program, attempt=attempt), found, Point([0, 1], 10**6))


@pytest.mark.parametrize(
    "option",
    ["mip_rel_gap=0.01", "dual_feasibility_tolerance=1e-3", "ratio=0.1", "dualT=1e-2", "tmlim=1"],
)
def test_a_loosened_option_is_named(option):
    assert advice(option) == f"which the option {option} may allow"


@pytest.mark.parametrize("worse_by", [1, 1e-12])
@pytest.mark.parametrize(
    "option",
    ["dual_feasibility_tolerance=1e-10", "dualT=1e-9", "numerics/dualfeastol=1e-9"],
)
def test_a_tightened_tolerance_is_not(option, worse_by):
    assert advice(option, worse_by) is None


@pytest.mark.parametrize("option", ["mip_rel_gap=1e-9", "mip_rel_gap=0"])
def test_nor_is_a_tightened_gap(option):
    assert advice(option, model=objectives.big_m) is None


def test_the_defaults_are_named_where_they_can_be_the_reason():
    assert advice("") is None
    assert "dual_feasibility_tolerance=1e-10" in advice("", 1e-7)
    assert "mip_rel_gap=0" in advice("", 100, objectives.big_m)
    assert advice("", 101, objectives.big_m) is None
