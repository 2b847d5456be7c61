"""Libraries that are imported ahead of need, and kept out of sight until they are asked for.

A child must not find PuLP already in `sys.modules`. Its model's own `models.py`, or another PuLP on
its path, would be passed over, and we could not tell which libraries the model uses.
"""

import contextlib
import importlib
import sys
from collections.abc import Sequence
from importlib.machinery import ModuleSpec
from types import ModuleType

_OURS = ("solver", "verify")
"""A model may not have files of these names, so they stay in sight, as Python's own modules do."""


class Shelf:
    """A finder and a loader, for the import system."""

    def __init__(self) -> None:
        self._in_sight = {*map(_package_of, sys.modules), *sys.stdlib_module_names, *_OURS}
        self._modules: dict[str, dict[str, ModuleType]] = {}
        """Each package's modules, by name."""
        self._brings: dict[str, set[str]] = {}
        """The packages that importing each package brought with it."""
        self._stocked: set[str] = set()
        self._seeking: set[str] = set()
        """What the other finders are being asked for. Pyomo's asks every finder in its turn."""
        sys.meta_path.insert(0, self)

    def stock(self, module: str) -> None:
        """Import a module, and shelve the libraries that came in. A child meets any error anew."""
        if module in self._stocked:
            return
        self._stocked.add(module)
        with contextlib.suppress(Exception):
            importlib.import_module(module)
        names = [name for name in sys.modules if _package_of(name) not in self._in_sight]
        for name in names:
            self._modules.setdefault(_package_of(name), {})[name] = sys.modules.pop(name)
        self._brings.setdefault(_package_of(module), set()).update(map(_package_of, names))

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: object = None
    ) -> ModuleSpec | None:
        """A shelved package, if it is from the very file that an import would now find."""
        shelved = self._modules.get(name, {}).get(name)
        if shelved is None or name in self._seeking:
            return None
        self._seeking.add(name)
        try:
            spec = next(filter(None, (one.find_spec(name, path) for one in sys.meta_path)), None)
        finally:
            self._seeking.discard(name)
        if spec and spec.origin == getattr(shelved, "__file__", None):
            spec.loader = self  # type: ignore[assignment]
        return spec

    def create_module(self, spec: ModuleSpec) -> None:
        """The import system makes a blank one, which `exec_module` replaces."""

    def exec_module(self, blank: ModuleType) -> None:
        name = blank.__name__
        del sys.modules[name]
        for package in {name, *self._brings.get(name, ())}:
            if package not in sys.modules:
                sys.modules.update(self._modules[package])

    def reseed(self) -> None:
        """After a fork: numpy's generator would give every child the same numbers."""
        if random := self._modules.get("numpy", {}).get("numpy.random"):
            random.seed()


def _package_of(module: str) -> str:
    return module.partition(".")[0]
