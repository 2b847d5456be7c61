import contextlib
import os
import signal
from random import Random

import pytest
from hypothesis import HealthCheck, settings
from hypothesis.internal.conjecture import providers

from tests.support import ROOT, Ran
from verify.cli import main, terminal

pytest_plugins = ["tests.speed"]

settings.register_profile(
    "project",
    derandomize=True,  # For other examples, give pytest --hypothesis-profile=default.
    deadline=None,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("project")

# Hypothesis also draws numbers from the source of the modules that are loaded, which depend on the
# tests that a worker has already run. It has no setting for that, so it is left with none of them.
providers._get_local_constants = lambda: providers._local_constants

# A run started in the background ignores SIGINT, and so would the commands that tests interrupt.
signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture(autouse=True)
def _no_luck(monkeypatch):
    """A search that is given no seed gets the same one on every run."""
    monkeypatch.setattr("verify.maps.sequences.SystemRandom", lambda: Random(1))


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
