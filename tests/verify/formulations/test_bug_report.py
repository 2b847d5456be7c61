"""A bug report holds the very formulation that the solver was given."""

import math

from tests.programs import written
from verify.formulations.explaining.bug_report import bug_report
from verify.formulations.linear import (
    Attempt,
    Constraint,
    Expression,
    LinearProgram,
    Sense,
    Variable,
    exact,
)
from verify.formulations.solving.file_text import FileText, parse

INF = math.inf


def test_another_reader_finds_every_sense_bound_and_digit():
    program = LinearProgram(
        variables=[Variable("a", -INF, 7, True), Variable("b", exact(0.1), INF, False)],
        constraints=[
            Constraint("most", Expression({0: 1, 1: exact(1 / 3)}, -5), Sense.AT_MOST),
            Constraint("", Expression({0: 2}, 4), Sense.AT_LEAST),
            Constraint("most", Expression({1: 3}, -6), Sense.EQUAL),
        ],
        objective=Expression({0: 8}),
        maximises=True,
        cards={},
        attempt=Attempt(solver="HiGHS"),
    )
    files = bug_report(program, [3, exact(0.5)], "it was wrong")
    parsed = parse(FileText.of(written._saved(files[".mps"], "bug.mps")))
    lp = parsed.lp
    assert (parsed.maximises, list(lp.col_cost_)) == (False, [-8, 0])
    assert (lp.col_lower_, lp.col_upper_) == ([-INF, 0.1], [7, INF])
    assert [kind.name for kind in lp.integrality_] == ["kInteger", "kContinuous"]
    assert (lp.row_lower_, lp.row_upper_) == ([-INF, -4, 6], [5, INF, 6])
    assert (lp.a_matrix_.value_, parsed.row_names) == ([1, 2, 1 / 3, 3], ["most", "_C2", "_C3"])
    assert files[".sol"] == "a 3\nb 0.5\n"
