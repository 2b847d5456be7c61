import os
import signal
from dataclasses import dataclass

import pytest
from hypothesis import HealthCheck, settings

from tests.support import ROOT, missing
from verify.cli import main

settings.register_profile(
    "project",
    derandomize=bool(os.environ.get("CI")),
    deadline=None,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("project")

# A run started in the background ignores SIGINT, and so would the commands that tests interrupt.
signal.signal(signal.SIGINT, signal.default_int_handler)


@dataclass
class Ran:
    status: int
    out: str
    err: str


@pytest.fixture
def cli(capsys, tmp_path, monkeypatch):
    """Run the command line in a scratch folder."""
    monkeypatch.chdir(tmp_path)

    def run(*words):
        try:
            status = main(list(map(str, words)))
        except SystemExit as stop:
            status = stop.code
        return Ran(status, *capsys.readouterr())

    return run


@pytest.fixture
def shared():
    """Other people's data, which is kept outside the project."""
    folder = ROOT.parent / "shared" / "data"
    if not folder.is_dir():
        missing("../shared/data")
    return folder


@pytest.fixture
def bart(shared):
    """The arguments that name BART's line and fares."""
    folder = shared / "transit"
    return "--line", folder / "dublin_to_daly_city.txt", "--fares", folder / "bart_gtfs_2018.zip"
