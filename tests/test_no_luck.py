"""A property test gets the same examples, whichever tests its worker has run before it."""

import importlib

from hypothesis import given
from hypothesis import strategies as st


def examples():
    drawn = []

    @given(st.lists(st.integers(10**6, 10**12), min_size=10, max_size=10))
    def draw(numbers):
        drawn.append(numbers)

    draw()
    return drawn


def test_a_module_that_is_loaded_changes_no_example(tmp_path, monkeypatch):
    before = examples()
    (tmp_path / "many_numbers.py").write_text(f"NUMBERS = {list(range(10**7, 10**7 + 500))}")
    monkeypatch.syspath_prepend(tmp_path)
    importlib.import_module("many_numbers")
    assert examples() == before
