"""What a search keeps of the failures that it goes on past."""

import pytest

from solver import read_cases
from tests.support import EXAMPLES
from verify import assert_optimal, verify

EXAMPLE = f"{EXAMPLES / 'pulp_model.py'}:plan"


def test_the_gravest_is_kept_and_each_is_saved_when_it_is_found(tmp_path):
    heard = []

    def note(text):
        heard.append((text, sorted(path.name for path in tmp_path.glob("*.in"))))

    summary = verify(80, seed=1, models=[EXAMPLE], out=tmp_path, shrink_seconds=0, note=note)
    first = tmp_path / "seed-1-map-3.in"
    assert heard[0] == (
        f"going on past a precision failure on map 3, saved as {first}",
        [first.name],
    )
    (found,) = summary.counterexamples
    assert "a cheaper plan exists" in found.detail
    assert sorted(tmp_path.glob("*.in")) == sorted([first, found.path])
    assert list(read_cases(found.path)) == found.cases


def test_a_failing_assertion_advises_a_keyword():
    with pytest.raises(AssertionError, match='add limits="small"') as failed:
        assert_optimal(EXAMPLE, maps=8, shrink_seconds=0)
    assert "--" not in str(failed.value)
