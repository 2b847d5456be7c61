"""The libraries that a parent imports ahead of need, and whether they would still import alike.

An import depends on files and on variables. Those are noted as it happens. If one has changed
since, as after `pip install`, a fork would not be like a new interpreter, and is not used.
"""

import contextlib
import importlib
import os
import sys
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from importlib.machinery import all_suffixes
from types import ModuleType

from verify.processes.tree import SCRATCH_VARIABLES

_NO_LIBRARIES = {"solver", "verify", "__main__", *sys.stdlib_module_names}
"""Every worker is made of these, however it was started."""

_MODULE_ENDINGS = {"", *all_suffixes()}

_CHANGES_WITH_EACH_TEST = "PYTEST_CURRENT_TEST"
"""networkx looks through every variable, so no parent that holds it would outlast one test."""

Holders = list[tuple[str, str]]
"""Each folder on a path, in order, with each file in it that an import might have taken."""


class Stock:
    """What was imported ahead of need. In a new interpreter, that is nothing."""

    def __init__(self) -> None:
        self.libraries: dict[str, ModuleType] = {}
        """The top-level modules that came in, by name."""
        self._asked_for: set[str] = set()
        self._is_spoilt = False
        """Whether an import failed, or files came or went between one import and the next."""
        self._variables: dict[str, str | None] = {}
        self._stamps: dict[str, object] = {}
        self._holders: Holders = []
        self._sought: set[str] = set()
        """The top-level names that were looked for, whether or not they were found."""
        self._path_that_fits: list[str] = []

    def add(self, module: str) -> None:
        """Import a module, and note what that depended on."""
        if module in self._asked_for:
            return
        self._asked_for.add(module)
        before = set(sys.modules)
        with _noting_variables() as read, _noting_names() as sought:
            try:
                importlib.import_module(module)
            except Exception:  # A new interpreter will meet it again, and report it.
                self._is_spoilt = True
        read -= {*SCRATCH_VARIABLES, _CHANGES_WITH_EACH_TEST}
        self._variables |= {name: os.environ.get(name) for name in read}
        sought -= _NO_LIBRARIES
        self.libraries |= {name: sys.modules[name] for name in sought & set(sys.modules) - before}
        self._note_files(sought - self._sought)

    def is_fit_for(self, environment: Mapping[str, str], path: Sequence[str]) -> bool:
        """Whether a new interpreter, with these variables and this path, would import the same."""
        return (
            not self._is_spoilt
            and all(environment.get(name) == was for name, was in self._variables.items())
            and all(_stamp(file) == was for file, was in self._stamps.items())
            and _holders(self._sought, path) == self._holders
        )

    def is_in_the_way(self) -> bool:
        """In a fork: whether its task has arranged to import a library otherwise than we did.

        It may have a file of its own with such a name, or put its own module in a library's place.
        """
        if any(sys.modules.get(name) is not ours for name, ours in self.libraries.items()):
            return True
        if self.libraries and sys.path != self._path_that_fits:
            if _holders(self._sought, sys.path) != self._holders:
                return True
            self._path_that_fits = list(sys.path)
        return False

    def _note_files(self, new_names: set[str]) -> None:
        """What is known of a file or a name stays as it was when it was first imported."""
        for name, module in list(sys.modules.items()):
            file = getattr(module, "__dict__", {}).get("__file__")
            is_python_s = name.partition(".")[0] in sys.stdlib_module_names
            if file and not is_python_s and file not in self._stamps:
                self._stamps[file] = _stamp(file)
        if _holders(self._sought, sys.path) != self._holders:
            self._is_spoilt = True
        self._sought |= new_names
        self._holders = _holders(self._sought, sys.path)


STOCK = Stock()
"""This process's own, which a fork inherits."""


def renew() -> None:
    """After a fork: make again what the libraries make for each process as they are imported."""
    if random := sys.modules.get("numpy.random"):
        random.seed()
    if default_solver := getattr(sys.modules.get("pulp"), "LpSolverDefault", None):
        default_solver.setTmpDir()


def _holders(names: Collection[str], path: Iterable[object]) -> Holders:
    found = []
    folders = dict.fromkeys(os.path.abspath(str(entry)) for entry in path) if names else {}
    for folder in folders:
        try:
            files = os.listdir(folder)
        except NotADirectoryError:  # An archive, which might hold anything.
            found.append((folder, ""))
        except OSError:
            continue
        else:
            found += sorted((folder, file) for file in files if _may_supply(names, folder, file))
    return found


def _may_supply(names: Collection[str], folder: str, file: str) -> bool:
    """Whether a file is a module of one of these names, or one by which pip adds to the path."""
    name, dot, ending = file.partition(".")
    if name in names:
        return dot + ending in _MODULE_ENDINGS
    return file.endswith(".pth") and folder.endswith("-packages")


def _stamp(file: str) -> object:
    """It changes when the file is edited, replaced or removed."""
    try:
        status = os.stat(file)
    except OSError:
        return None
    return status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns


@contextlib.contextmanager
def _noting_names() -> Iterator[set[str]]:
    """The top-level names that are looked for in this block."""
    names: set[str] = set()

    class Bystander:
        """A finder that finds nothing."""

        def find_spec(self, name: str, path: object, target: object = None) -> None:
            names.add(name.partition(".")[0])

    bystander = Bystander()
    sys.meta_path.insert(0, bystander)
    try:
        yield names
    finally:
        sys.meta_path.remove(bystander)


@contextlib.contextmanager
def _noting_variables() -> Iterator[set[str]]:
    """The variables that are asked for in this block."""
    names: set[str] = set()
    usual = type(os.environ)

    class Noting(usual):  # type: ignore[misc, valid-type]
        def __getitem__(self, name: str) -> object:
            names.add(name)
            return super().__getitem__(name)

    os.environ.__class__ = Noting
    try:
        yield names
    finally:
        os.environ.__class__ = usual
