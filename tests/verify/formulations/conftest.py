import tempfile

import pytest


@pytest.fixture(scope="module", autouse=True)
def _scratch(tmp_path_factory):
    """A model that is called in this process has no worker to clear away the files it writes."""
    folder = str(tmp_path_factory.mktemp("scratch"))
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("TMPDIR", folder)
        patch.setattr(tempfile, "tempdir", folder)
        yield
