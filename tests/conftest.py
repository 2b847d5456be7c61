import compileall
import contextlib
import gc
import os
import signal
import sys
from unittest import mock

import pytest
from hypothesis import HealthCheck, settings

from tests.support import ONE_THREAD, PACKAGES, ROOT, Ran
from verify.cli import main, terminal
from verify.processes.pool import cores

settings.register_profile(
    "project",
    derandomize=bool(os.environ.get("CI")),
    deadline=None,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("project")

# A run started in the background ignores SIGINT, and so would the commands that tests interrupt.
signal.signal(signal.SIGINT, signal.default_int_handler)

# Thousands of processes are started. Spare each one numpy's threads, and compiling the project.
os.environ.update(ONE_THREAD)
for package in PACKAGES:
    compileall.compile_dir(ROOT / package, quiet=2)


# Once glibc has freed so large a block, it keeps twice as much for the next request. Each of z3's
# contexts would otherwise take 17 MB from the system, a page at a time, and hand it back.
bytes(30 << 20)


def pytest_configure():
    """The collector would otherwise scan every library that the tests import, again and again."""
    gc.set_threshold(100_000)


@pytest.hookimpl(wrapper=True)
def pytest_collection():
    """The tests' own bytecode is kept too, since pytest is slow to rewrite their assertions."""
    with mock.patch.object(sys, "dont_write_bytecode", False):
        collected = yield
    gc.freeze()
    return collected


def pytest_unconfigure():
    gc.freeze()


def pytest_xdist_auto_num_workers():
    """One more than the cores, since many tests wait for a time limit to pass."""
    return cores() + 1


@pytest.fixture(scope="session")
def folder_of_the_run(tmp_path_factory):
    """A scratch folder that all of pytest's workers share."""
    folder = tmp_path_factory.getbasetemp()
    return folder.parent if "PYTEST_XDIST_WORKER" in os.environ else folder


@pytest.fixture
def cli(capsys, tmp_path, monkeypatch):
    """Run the command line in a scratch folder, with no progress on stderr however slow it is."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(terminal.Display, "shown", contextlib.nullcontext)

    def run(*words):
        try:
            status = main(list(map(str, words)))
        except SystemExit as stop:
            status = stop.code
        return Ran(status, *capsys.readouterr())

    return run


@pytest.fixture
def shared():
    """Other people's data, which is kept outside the project. Where it is, all of it must be."""
    folder = ROOT.parent / "shared" / "data"
    if not folder.parent.is_dir():
        pytest.skip("there is no ../shared; docs/architecture.md says where its files come from")
    return folder


@pytest.fixture
def bart(shared):
    """The arguments that name BART's line and fares."""
    folder = shared / "transit"
    return "--line", folder / "dublin_to_daly_city.txt", "--fares", folder / "bart_gtfs_2018.zip"
