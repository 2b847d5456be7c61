import json

import pytest

from tests.support import SAMPLE
from verify.user_models.choosing import choose


@pytest.fixture
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "class[1]/folder.py").mkdir(parents=True)
    for name in ("b.py", "a=1.py", "c, d.py", "._b.py", "[b].py", "__init__.py"):
        (tmp_path / "class[1]" / name).write_text("from solver.greedy import solve as plan\n")


def labels(*choices):
    return [model.label for model in choose(choices)]


def test_a_pattern_takes_every_file_once_in_order(files):
    found = labels("class[1]/b.py:plan", "class[1]/*.py:plan")
    assert found == ["b.py:plan", "[b].py:plan", "a=1.py:plan", "c, d.py:plan"]
    assert labels("**/b.p?:plan@highs+presolve=off") == ["b.py:plan@highs+presolve=off"]
    assert labels("mine=class[1]/a*.py:plan") == ["mine"]


def test_a_tilde_is_the_home_folder(files, tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path / "class[1]"))
    assert labels("~/[ab]*.py:plan") == ["a=1.py:plan", "b.py:plan"]
    assert choose(["mine=~/b.py:plan"])[0].file == str(tmp_path / "class[1]/b.py")


def test_a_file_of_that_very_name_wins(files):
    assert labels("class[1]/[b].py:plan") == ["[b].py:plan"]


@pytest.mark.parametrize(
    "command", [["compare", SAMPLE], ["survey", SAMPLE], ["verify", "--maps=2"]]
)
def test_in_any_command(command, files, cli):
    ran = cli(*command, "--models", "class[1]/[ac]*.py:plan", "--json")
    assert (ran.status, json.loads(ran.out)["verdict"]) == (0, "agree")
    ran = cli(*command, "--models", "klass/*.py:plan")
    assert (ran.status, "klass/*.py: no file matches this pattern" in ran.err) == (2, True)


def test_many_files_cannot_share_a_label(files, cli):
    ran = cli("compare", SAMPLE, "--models", "all=class[1]/*.py:plan")
    assert (ran.status, "4 files match" in ran.err) == (2, True)
