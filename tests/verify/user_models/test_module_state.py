"""A function is judged with the user's modules as they are now."""

import importlib
import sys
import threading
from unittest import mock

import pytest

from solver import Case, InputError
from verify import assert_optimal, compare

SIX = Case(6, [(1, 3, 1), (3, 6, 1)])

SETTINGS = """
import dataclasses, enum, functools, logging, os, sqlite3, sys, threading, types
from concurrent.futures import ThreadPoolExecutor
FLAG = True
OPTIONS = {"flag": True}
RULES = {"flag": lambda: True}
GUARDED = types.SimpleNamespace(lock=threading.Lock(), flag=True)
LOCK, DATABASE, POOL = threading.Lock(), sqlite3.connect(":memory:"), ThreadPoolExecutor(1)
LOG, SINK, OUT = logging.getLogger("mine"), open(os.devnull, "w"), sys.stderr
NAMES, MISSING, HOOK, seen = set("abcdef"), object(), None, None
class Mode(enum.Enum):
    ON = 1
@dataclasses.dataclass
class Settings:
    flag: bool = True
    shared = True
    @property
    def is_on(self):
        return self.flag and self.shared
CURRENT = Settings()
BY_MODE = {Mode.ON: lambda: True}
def rule(flag=True, marker=MISSING):
    return flag and marker is MISSING
def switch():
    flag = True
    def turn(to=None):
        nonlocal flag
        flag = flag if to is None else to
        return flag
    return turn
turn = switch()
def see(case):
    global seen
    seen = case
@functools.cache
def one():
    return POOL.submit(int, 1).result()
def is_on():
    with LOCK:
        flags = FLAG, OPTIONS["flag"], RULES["flag"](), GUARDED.flag, CURRENT.is_on, rule(), turn()
        return all(flags) and BY_MODE[Mode.ON]() and one() and not HOOK
"""
BODY = (
    "    cfg.see(case)\n    return greedy.solve(case) if cfg.seen is case and cfg.is_on() else []\n"
)
MODELS = {
    "at the top": f"from mine import cfg\ndef plan(case):\n{BODY}",
    "inside": f"def plan(case):\n    import mine.cfg as cfg\n{BODY}",
    "by name": "import importlib\ndef plan(case):\n"
    f"    cfg = importlib.import_module('mine.cfg')\n{BODY}",
    "by a helper": "from mine.helper import inner\ndef plan(case): return inner(case)",
    "with a lock": "from mine import cfg\nfrom mine.cfg import LOCK\n"
    f"def plan(case):\n    LOCK\n{BODY}",
}


@pytest.fixture
def package(tmp_path, monkeypatch):
    """Gives the model that is written in some way, and its settings."""

    def load(way="at the top"):
        helper = f"from solver import greedy\nfrom . import cfg\ndef inner(case):\n{BODY}"
        model = f"from solver import greedy\n{MODELS[way]}"
        (tmp_path / "mine").mkdir()
        for name, text in {
            "__init__": "",
            "cfg": SETTINGS,
            "helper": helper,
            "model": model,
        }.items():
            (tmp_path / "mine" / f"{name}.py").write_text(text)
        monkeypatch.syspath_prepend(tmp_path)
        return importlib.import_module("mine.model").plan, importlib.import_module("mine.cfg")

    yield load
    for name in [name for name in sys.modules if name.partition(".")[0] == "mine"]:
        del sys.modules[name]


def verdict(model):
    return compare(SIX, [model]).verdict


@pytest.mark.parametrize("way", MODELS)
def test_a_sweep_of_settings_tests_each(way, package):
    plan, cfg = package(way)
    assert plan(SIX)
    assert_optimal(plan, 4)
    cfg.FLAG = False
    with pytest.raises(AssertionError, match="refuted"):
        assert_optimal(plan, 4, shrink_seconds=0)


@pytest.mark.parametrize(
    "change",
    [
        "cfg.OPTIONS['flag'] = False",
        "cfg.RULES['flag'] = lambda: False",
        "cfg.BY_MODE[cfg.Mode.ON] = lambda: False",
        "cfg.GUARDED.flag = False",
        "cfg.CURRENT.flag = False",
        "cfg.Settings.shared = False",
        "cfg.Settings.is_on = property(lambda _: False)",
        "cfg.rule = lambda: False",
        "cfg.rule.__defaults__ = (False, None)",
        "cfg.turn(False)",
    ],
)
def test_whatever_was_changed(change, package):
    plan, cfg = package()
    exec(change, {"cfg": cfg})
    assert (plan(SIX), verdict(plan)) == ([], "disagree")


@pytest.mark.parametrize(
    ("name", "value"), [("HOOK", threading.Lock()), ("FLAG", (flag for flag in [False]))]
)
def test_a_change_that_cannot_be_sent_is_refused_by_name(name, value, package):
    plan, cfg = package()
    setattr(cfg, name, value)
    with pytest.raises(InputError, match=f"mine.cfg.{name} has changed"):
        verdict(plan)


@pytest.mark.parametrize("calls", [0, 1])
def test_a_mock_is_sent_or_refused(calls, package):
    plan, cfg = package()
    cfg.rule = mock.Mock(return_value=False)
    for _ in range(calls):
        cfg.rule()
    with pytest.raises((AssertionError, InputError), match=r"is refuted|cfg\.rule has changed"):
        assert_optimal(plan, 4, shrink_seconds=0)


def test_but_not_in_a_module_that_the_model_never_imports(package):
    plan, _ = package()
    importlib.import_module("mine.helper").inner = threading.Lock()
    assert verdict(plan) == "agree"
