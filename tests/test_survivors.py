from tests.survivors import Reason, complaints

REASONS = [Reason("checker._last_lead", [">= margin"], "so"), Reason("rows.row", ["None"], "so")]
EXPLAINED = {
    "verify.checker.x__last_lead__mutmut_4": "a >= margin",
    "verify.formulations.reading.rows.xǁRowReaderǁrow__mutmut_1": "return None",
}


def test_a_reason_is_for_its_own_function_alone():
    assert list(complaints(EXPLAINED, REASONS)) == []
    other = "verify.checker.x_plan_revenue__mutmut_4"
    found = complaints({**EXPLAINED, other: "a >= margin"}, REASONS)
    assert list(found) == [f"{other} survived: a >= margin"]


def test_a_reason_that_is_not_used_fails():
    assert len(list(complaints({}, REASONS))) == 2
