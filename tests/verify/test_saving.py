import os

import pytest

from solver import InputError
from verify.saving import write_new, write_whole

PAIR = {".ans": "answer", ".in": "input"}


def contents(folder):
    return {path.name: path.read_text() for path in folder.iterdir()}


def test_an_interrupted_write_leaves_the_old_file(tmp_path):
    def pieces():
        yield "new"
        raise KeyboardInterrupt

    (tmp_path / "a").write_text("old")
    with pytest.raises(KeyboardInterrupt):
        write_whole(tmp_path / "a", pieces())
    assert contents(tmp_path) == {"a": "old"}


@pytest.mark.parametrize("has_links", [True, False])
def test_a_pair_steps_around_either_half_of_an_earlier_one(has_links, tmp_path, monkeypatch):
    def refuse(*_):
        raise PermissionError

    if not has_links:
        monkeypatch.setattr(os, "link", refuse)
    (tmp_path / "x.in").write_text("old")
    assert write_new(tmp_path, "x", PAIR) == tmp_path / "x-2.in"
    assert contents(tmp_path) == {"x.in": "old", "x-2.in": "input", "x-2.ans": "answer"}


def test_a_full_disk_leaves_neither_half(tmp_path, monkeypatch):
    room = iter([True, False])

    def fsync(_):
        if not next(room):
            raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", fsync)
    with pytest.raises(InputError, match="No space left"):
        write_new(tmp_path, "x", PAIR)
    assert contents(tmp_path) == {}
