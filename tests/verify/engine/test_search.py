"""What a search keeps of the failures that it goes on past, and what it must still meet."""

import pytest

from solver import read_cases
from tests.support import EXAMPLES, PROGRAMS
from verify import assert_optimal, generate, verify
from verify.maps import budget, ladder
from verify.user_models import larger_maps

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


def test_a_slow_formulation_still_meets_the_seed_s_tiny_maps(monkeypatch):
    monkeypatch.setattr(budget, "DEFAULT_SECONDS", 0.001)
    monkeypatch.setattr(larger_maps, "_MOST_TINY_SECONDS", 600)
    summary = verify(seed=1, models=[f"{PROGRAMS}/styles.py:charge_a_pair"], shrink_seconds=0)
    assert summary.counterexample.cause == "formulation"
    assert summary.counterexample.cases[0] in generate(8 * larger_maps._TINY_MAPS, 1)[::8]


def test_no_map_is_met_twice(monkeypatch):
    monkeypatch.setattr(budget, "DEFAULT_MAPS", 40)
    monkeypatch.setattr(budget, "DEFAULT_SECONDS", 600)
    monkeypatch.setattr(larger_maps, "_TINY_MAPS", 4)
    monkeypatch.setattr(ladder.Ladder, "maps", lambda *_: ())
    monkeypatch.setattr(larger_maps, "first_half", lambda _, trials, __: [next(trials)])
    summary = verify(seed=1, models=[f"{PROGRAMS}/styles.py:textbook"], shrink_seconds=0)
    assert set(summary.families.values()) == {5}


def test_a_failing_assertion_advises_a_keyword():
    with pytest.raises(AssertionError, match='add limits="small"') as failed:
        assert_optimal(EXAMPLE, maps=8, shrink_seconds=0)
    assert "--" not in str(failed.value)
