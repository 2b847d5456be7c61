"""A pytest plugin of settings that only make the tests quicker."""

import compileall
import gc
import os
import sys
from unittest import mock

import pytest

from tests.support import ONE_THREAD, PACKAGES, ROOT
from verify.processes.pool import cores

# Thousands of processes are started. Spare each one numpy's threads, and compiling the project.
os.environ.update(ONE_THREAD)
for package in PACKAGES:
    compileall.compile_dir(ROOT / package, quiet=2)


# Once glibc has freed so large a block, it keeps twice as much for the next request. Each of z3's
# contexts would otherwise take 17 MB from the system, a page at a time, and hand it back.
bytes(30 << 20)


def pytest_configure():
    """The collector would otherwise scan every library that the tests import, again and again."""
    gc.set_threshold(100_000, 100)


@pytest.hookimpl(wrapper=True)
def pytest_collection():
    """The tests' own bytecode is kept too, since pytest is slow to rewrite their assertions."""
    with mock.patch.object(sys, "dont_write_bytecode", False):
        collected = yield
    gc.freeze()
    return collected


@pytest.hookimpl(wrapper=True)
def pytest_collect_file(file_path):
    """A file of tests is slow to search for doctests, and has none unless it has a prompt."""
    collectors = yield
    if file_path.is_relative_to(ROOT / "tests") and b">>>" not in file_path.read_bytes():
        return [one for one in collectors if type(one) is pytest.Module]
    return collectors


def pytest_unconfigure():
    gc.freeze()


def pytest_xdist_auto_num_workers():
    """One more than the cores, since many tests wait for a time limit to pass."""
    return cores() + 1
