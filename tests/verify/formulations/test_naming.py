"""Which variables count which cards, and when a model's keys may be positions."""

from types import SimpleNamespace

import pandas as pd
import pytest

from solver import Case
from verify.formulations.solving.kinds import refused_by_scip
from verify.formulations.solving.naming import by_map, by_name, out_of_a_frame
from verify.judge.answer_data import Malformed

CASE = Case(9, [(5, 7, 1), (6, 8, 1), (6, 9, 1)])
"""It has two entries and three exits."""


@pytest.mark.parametrize(
    ("keys", "stray"),
    [
        ([(0, 0), (1, 2)], (0, 0)),
        ([(1, 1), (2, 3)], (1, 1)),
        ([(i - 1, j - 1) for i, j in CASE.pairs()], (4, 6)),
        ([(0, 0), (2, 2)], None),
        ([(0, 0), (1, 3)], None),
        ([(2, 2), (3, 4)], None),
        ([(0, 1), (2, 3)], None),
        ([(1, 0), (2, 3)], None),
        ([(5, 7)], None),
        ([*CASE.pairs(), *((i - 1, j - 1) for i, j in CASE.pairs())], None),
    ],
)
def test_keys_that_may_be_positions(keys, stray):
    said = (
        f"keys such as {stray} are read as station numbers: if they are positions, "
        "key x by the stations themselves, as in x[entry, exit]"
    )
    assert by_map([dict.fromkeys(keys, 1)], None).doubt(CASE) == (stray and said)


def test_names_are_not_called_keys():
    assert by_name([("x_0_0", 1)]).doubt(CASE).startswith("names such as `x_0_0`")


def test_a_series_is_a_map():
    assert by_map([pd.Series({(5, 7): "a", (6, 8): "b"})], None).x == {(5, 7): "a", (6, 8): "b"}


def test_a_pair_with_none_is_named():
    with pytest.raises(Malformed, match=r"^in .*, x has None for 6 -> 8: leave that pair out$"):
        by_map([{(5, 7): 1, (6, 8): None}], None)


def test_advice_is_added_to_a_refusal():
    with pytest.raises(Malformed, match=r"to its variable; do so$"):
        by_name([], "; do so")
    with pytest.raises(Malformed, match=r"no column called 'a'; do so$"):
        by_map([{(5, 7): "a"}], {}, "; do so")
    with pytest.raises(Malformed, match=r"no column called 'a'$"):
        by_map([{(5, 7): "a"}], {})


@pytest.mark.parametrize(("cat", "meant"), [("integer", "Integer"), ("real", "Continuous")])
def test_a_cat_that_scip_cannot_be_given(cat, meant):
    variables = [SimpleNamespace(cat=one) for one in ("Binary", cat)]
    assert refused_by_scip(variables) == f'PuLP 3 cannot hand cat="{cat}" to SCIP: write "{meant}"'
    assert refused_by_scip(variables[:1]) == ""


THROUGH = Case(3, [(1, 2, 1), (2, 3, 1)])
"""It has the entries 1 and 2, and the exits 2 and 3."""
BY_ENDS = [["a", "b"], ["c", "d"]]


@pytest.mark.parametrize(
    "frame",
    [
        pd.DataFrame(BY_ENDS, [1, 2], [2, 3]),
        pd.DataFrame(BY_ENDS, [1, 2], [2, 3]).T,
        pd.DataFrame([["b", "a"], ["d", "c"]], [1, 2], [3, 2]),
        pd.DataFrame(BY_ENDS),
        pd.DataFrame([[0, "a", "b"], [None, "c", "d"], [0, 0, 0]]),
        pd.DataFrame([[0, "a", "b"], [0, "c", "d"]], [1, 2], [1, 2, 3]),
        pd.DataFrame({"exit": [2, 3, 2, 3], "entry": [1, 1, 2, 2], "cards": list("abcd")}),
    ],
)
def test_a_frame_is_entries_by_exits(frame):
    assert out_of_a_frame(frame, THROUGH) == {(1, 2): "a", (1, 3): "b", (2, 2): "c", (2, 3): "d"}


def test_a_frame_with_no_labels_has_the_case_s_stations():
    frame = pd.DataFrame([list("abc"), list("def")])
    assert out_of_a_frame(frame, CASE) == dict(zip(CASE.pairs(), "abcdef", strict=True))


def test_a_number_but_0_in_a_frame_is_kept_to_be_refused():
    assert out_of_a_frame(pd.DataFrame([[1, 0], [0, 0]]), THROUGH) == {(1, 2): 1}


def test_anything_else_is_left_alone():
    assert out_of_a_frame(BY_ENDS, THROUGH) is BY_ENDS
