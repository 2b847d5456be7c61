"""Loading a model's function, in the process that will call it."""

import builtins
import contextlib
import hashlib
import importlib.machinery as machinery
import importlib.util
import os
import sys
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

from solver.problem import Case
from solver.text import InputError, quoted

Function = Callable[[Case], Any]

MODULE = "_ticketswap_model"
"""The name of a user's module. Its file may well be called solver.py or models.py."""

_ROOT = os.path.dirname(os.path.dirname(os.path.dirname(os.path.abspath(__file__))))
_IN_USE = ("solver", "verify")  # The case and the worker are made of these.


def from_file(path: str, name: str, as_chosen: bytes) -> Function:
    """The function in a user's file, which imports from its own folder as a script would.

    `as_chosen` is the file's `fingerprint` when the run began. One verdict is on one text.
    """
    distrust_bytecode()
    _OwnFolder(path).install()
    sys.argv[:] = [path]
    loader = _FreshLoader(MODULE, path)
    spec = importlib.util.spec_from_loader(loader.name, loader)
    assert spec is not None
    module = sys.modules[loader.name] = importlib.util.module_from_spec(spec)
    loader.exec_module(module)
    if fingerprint(path) != as_chosen:
        raise InputError("it was edited during the run")
    function: Function | None = getattr(module, name, None)
    if not callable(function):
        raise InputError(f"there is no function {quoted(name)} in it")
    return function


def fingerprint(path: str) -> bytes:
    """Nothing, if the file cannot be read: loading it will then say why."""
    with contextlib.suppress(OSError, ValueError):
        if os.path.isfile(path):
            return hashlib.sha256(Path(path).read_bytes()).digest()
    return b""


def is_users(path: str) -> bool:
    """Whether a file is none of Python's, an installed library's or this project's."""
    ours = [os.path.join(_ROOT, package, "") for package in (*_IN_USE, "models")]
    library = (os.path.join(os.path.dirname(os.__file__), ""), "<frozen", *ours)
    installed = {"site-packages", "dist-packages"} & set(path.split(os.sep))
    return bool(path) and not installed and not path.startswith(library)


class _FreshLoader(machinery.SourceFileLoader):
    """Cached bytecode goes by a file's size and its time in seconds, so it can miss an edit."""

    def path_stats(self, path: str) -> Mapping[str, Any]:
        if is_users(path):
            raise OSError  # The import system then neither reads nor writes bytecode.
        return super().path_stats(path)


def distrust_bytecode() -> None:
    """From now on, compile a user's modules from their source."""
    hook = machinery.FileFinder.path_hook(
        (machinery.ExtensionFileLoader, machinery.EXTENSION_SUFFIXES),
        (_FreshLoader, machinery.SOURCE_SUFFIXES),
        (machinery.SourcelessFileLoader, machinery.BYTECODE_SUFFIXES),
    )
    sys.path_hooks.insert(0, hook)
    sys.path_importer_cache.clear()


class _OwnFolder:
    """Puts the files beside a model before installed packages, and refuses what cannot be."""

    def __init__(self, model: str) -> None:
        self._model, self._folder = model, os.path.dirname(model)
        self._import = builtins.__import__

    def install(self) -> None:
        sys.path.append(self._folder)
        sys.meta_path.insert(0, self)
        builtins.__import__ = self._guarded_import

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: object = None
    ) -> machinery.ModuleSpec | None:
        return None if path or _is_taken(name) else self._own(name)

    def _own(self, name: str) -> machinery.ModuleSpec | None:
        spec = machinery.PathFinder.find_spec(name, [self._folder])
        if spec is None or spec.origin == self._model:
            return None
        if spec.origin:
            return spec if is_users(spec.origin) else None
        folder = os.path.join(self._folder, name)  # It has no __init__.py, and may hold only data.
        if not any(file.endswith(".py") for file in os.listdir(folder)):
            return None
        spec.submodule_search_locations = [folder]
        return spec

    def _guarded_import(self, name: str, globals: Any = None, *rest: Any, **named: Any) -> Any:
        """`__import__`, but a user's own file is never passed over in silence for ours."""
        top = name.partition(".")[0]
        level = rest[2] if len(rest) > 2 else named.get("level", 0)
        importer = str((globals or {}).get("__file__"))
        by_user = importer.startswith(self._folder) and is_users(importer)
        if by_user and not level and _is_taken(top) and (own := self._own(top)) and own.origin:
            owner = "ticketswap" if top in _IN_USE else "Python"
            raise ImportError(f"the name {top!r} is {owner}'s own; rename {own.origin}")
        return self._import(name, globals, *rest, **named)


def _is_taken(name: str) -> bool:
    return name in _IN_USE or name in sys.stdlib_module_names
