"""Loading a model's function, in the process that will call it."""

import builtins
import contextlib
import hashlib
import importlib.machinery as machinery
import importlib.util
import os
import sys
from collections.abc import Callable, Mapping
from pathlib import Path
from types import ModuleType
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
    _put_its_folder_first(path)
    sys.argv[:] = [path]
    loader = FreshLoader(MODULE, path)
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


class FreshLoader(machinery.SourceFileLoader):
    """Cached bytecode goes by a file's size and its time in seconds, so it can miss an edit."""

    def path_stats(self, path: str) -> Mapping[str, Any]:
        if is_users(path):
            raise OSError  # The import system then neither reads nor writes bytecode.
        return super().path_stats(path)


def distrust_bytecode() -> None:
    """From now on, compile a user's modules from their source."""
    hook = machinery.FileFinder.path_hook(
        (machinery.ExtensionFileLoader, machinery.EXTENSION_SUFFIXES),
        (FreshLoader, machinery.SOURCE_SUFFIXES),
        (machinery.SourcelessFileLoader, machinery.BYTECODE_SUFFIXES),
    )
    sys.path_hooks.insert(0, hook)
    sys.path_importer_cache.clear()


def _put_its_folder_first(model: str) -> None:
    """As for a script, except that no module stands in for another of its name in silence."""
    folder, name = Path(model).resolve().parent, Path(model).stem
    namesake = name.isidentifier() and machinery.PathFinder.find_spec(name)
    if namesake and namesake.origin and not is_users(namesake.origin):
        importlib.import_module(name)
    if any(folder.glob("models/*.py")) and not (folder / "models/__init__.py").exists():
        sys.modules["models"] = ModuleType("models")  # Or our package of that name would hide it.
        sys.modules["models"].__path__ = [str(folder / "models")]
    sys.path.insert(0, str(folder))
    plain_import = builtins.__import__

    def guarded_import(name: str, globals: Any = None, *rest: Any, **named: Any) -> Any:
        top = name.partition(".")[0]
        level = rest[2] if len(rest) > 2 else named.get("level", 0)
        is_taken = not level and (top in _IN_USE or top in sys.stdlib_module_names)
        if is_taken and is_users((globals or {}).get("__file__") or ""):
            own = machinery.PathFinder.find_spec(top, [str(folder)])
            if own and own.origin and is_users(own.origin) and not Path(model).samefile(own.origin):
                owner = "ticketswap" if top in _IN_USE else "Python"
                raise ImportError(f"the name {top!r} is {owner}'s own; rename {own.origin}")
        return plain_import(name, globals, *rest, **named)

    builtins.__import__ = guarded_import
