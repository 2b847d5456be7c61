"""A user's modules as they are now, carried into the process where a function runs.

There each module is imported afresh, so that whatever it does at import is done. Then whatever
differs from the caller's is replaced. So a module that nobody has changed is left as it is.
"""

import contextlib
import importlib.util
import io
import os
import pickle
import re
import sys
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from importlib.machinery import ModuleSpec
from pathlib import Path
from types import CellType, FunctionType, ModuleType, SimpleNamespace
from typing import Any

import cloudpickle

from solver.text import InputError
from verify.user_models.loading import FreshLoader, is_users

_ABSENT = object()


@dataclass(frozen=True)
class State:
    """One value."""

    label: object
    """What it is. A new value with the same label is taken for its counterpart."""
    data: bytes | None
    """It whole, if it can be pickled."""
    parts: "Mapping[Any, State] | None" = None
    """If its counterpart is to be mended in place, and not replaced."""


States = dict[str, tuple[str, State]]
"""Each module's file and state, by its name."""


def states_of(words: Iterable[str]) -> States:
    """Of the user's modules that these words may name, and those that their sources may name."""
    files = {name: _source_of(module) for name, module in list(sys.modules.items())}
    waiting = {name: file for name, file in files.items() if file and name != "__main__"}
    known, states = set(words), States()
    while named := [name for name in waiting if name.rpartition(".")[2] in known]:
        for name in named:
            file = waiting.pop(name)
            states[name] = file, _state_of(sys.modules[name], set(), is_the_top=True)
            known |= words_in(Path(file).read_text("latin-1"))
    return states


def words_in(text: str) -> set[str]:
    return set(re.findall(r"\w+", text))


def restore_on_import(states: States) -> None:
    if states:
        sys.meta_path.insert(0, _Restorer(states))


class _Restorer:
    def __init__(self, states: States) -> None:
        self._states = states
        self._depth = 0
        self._imported: list[ModuleType] = []

    def find_spec(self, name: str, path: object, target: object = None) -> ModuleSpec | None:
        if name not in self._states:
            return None
        file, _ = self._states[name]
        return importlib.util.spec_from_file_location(name, file, loader=_Loader(name, file, self))

    def run(self, module: ModuleType, execute: Callable[[ModuleType], None]) -> None:
        """Modules that import each other are restored when the outermost is whole."""
        self._depth += 1
        try:
            execute(module)
        finally:
            self._depth -= 1
        self._imported.append(module)
        while self._imported and not self._depth:
            name = self._imported.pop(0).__name__
            _restored(sys.modules[name], self._states[name][1], name)


class _Loader(FreshLoader):
    def __init__(self, name: str, path: str, restorer: _Restorer) -> None:
        super().__init__(name, path)
        self._restorer = restorer

    def exec_module(self, module: ModuleType) -> None:
        self._restorer.run(module, super().exec_module)


def _state_of(value: Any, above: set[int], *, is_the_top: bool = False) -> State:
    """`above` are the values that hold it, so that a cycle ends."""
    plain = _pickled(value, pickle)
    is_code = isinstance(value, FunctionType | type) and _is_the_user_s(value)
    parts = None
    if is_the_top or is_code or plain is None:
        found = None if id(value) in above else _parts_of(value, is_the_top=is_the_top)
        inside = above | {id(value)}
        if found is not None or id(value) in above:
            parts = {key: _state_of(part, inside) for key, part in (found or {}).items()}
    is_a_stream = isinstance(value, io.IOBase)  # cloudpickle would copy a file's text.
    data = plain or (None if is_a_stream else _pickled(value, cloudpickle))
    return State(_label_of(value), data, parts)


def _restored(fresh: Any, was: State, where: str) -> Any:
    """The fresh value, mended in place if need be; or else another in its stead."""
    is_its_counterpart = fresh is not _ABSENT and _label_of(fresh) == was.label
    if is_its_counterpart and was.parts is not None:
        _mend(fresh, was.parts, where)
    elif was.data is not None:
        is_unchanged = was.data == (_pickled(fresh, pickle) or _pickled(fresh, cloudpickle))
        if not (is_its_counterpart and is_unchanged):
            try:
                return pickle.loads(was.data)
            except Exception:  # Some objects can be pickled and not unpickled, such as a mock.
                raise _cannot_send(where) from None
    elif not is_its_counterpart:
        raise _cannot_send(where)
    return fresh


def _mend(holder: Any, parts: Mapping[Any, State], where: str) -> None:
    fresh = _parts_of(holder, is_the_top=True) or {}
    by_index = isinstance(holder, dict | list | tuple)
    for key, state in parts.items():
        place = f"{where}[{key!r}]" if by_index else f"{where}.{key}"
        old = fresh.get(key, _ABSENT)
        if (new := _restored(old, state, place)) is not old:
            try:
                holder.__setitem__(key, new) if by_index else setattr(holder, key, new)
            except (AttributeError, TypeError):
                raise _cannot_send(place) from None
    for key in fresh.keys() - parts.keys() if parts else ():
        if not (callable(fresh[key]) or isinstance(fresh[key], ModuleType)):
            holder.__delitem__(key) if by_index else delattr(holder, key)


def _parts_of(value: Any, *, is_the_top: bool) -> dict[Any, Any] | None:
    """What a test may change of it. A library's own objects are not taken apart."""
    if isinstance(value, list | tuple):
        return dict(enumerate(value))
    if isinstance(value, dict):
        return dict(value) if all(type(key) in (str, int) for key in value) else None
    if isinstance(value, CellType):
        with contextlib.suppress(ValueError):
            return {"cell_contents": value.cell_contents}
    if isinstance(value, FunctionType):
        names = "__defaults__", "__kwdefaults__", "__closure__"
        return {name: getattr(value, name) for name in names} | _named(vars(value))
    if isinstance(value, ModuleType):
        parts = _named(vars(value)).items()
        own = {n: v for n, v in parts if v is not sys.modules.get(f"{value.__name__}.{n}", _ABSENT)}
        return own if is_the_top else None
    if isinstance(value, staticmethod | classmethod | property):
        return {}
    is_users_own = _is_the_user_s(value if isinstance(value, type) else type(value))
    if (is_users_own or isinstance(value, SimpleNamespace)) and hasattr(value, "__dict__"):
        return _named(vars(value))
    return None


def _named(names: Mapping[str, Any]) -> dict[str, Any]:
    """Without what Python and pytest keep there."""
    return {
        name: value
        for name, value in list(names.items())
        if name.isidentifier() and (not name.endswith("__") or isinstance(value, FunctionType))
    }


def _label_of(value: Any) -> object:
    if isinstance(value, staticmethod | classmethod | property):
        return _label_of(value.fget if isinstance(value, property) else value.__func__)
    if isinstance(value, FunctionType):
        return value.__code__.co_qualname, value.__code__.co_firstlineno, value.__module__
    if isinstance(value, type):
        return value.__module__, value.__qualname__
    if isinstance(value, io.IOBase):  # Only a file that is read could change an answer.
        name = getattr(value, "name", None)
        is_read = str(getattr(value, "mode", "")).startswith("r") and isinstance(name, str)
        return name if is_read and os.path.isfile(str(name)) else "a stream"
    return type(value).__qualname__, len(value) if isinstance(value, list | tuple) else None


def _pickled(value: Any, pickler: ModuleType) -> bytes | None:
    with contextlib.suppress(Exception):  # An object may refuse in any way.
        return bytes(pickler.dumps(value))
    return None


def _is_the_user_s(code: Any) -> bool:
    return bool(_source_of(sys.modules.get(code.__module__ or "")))


def _source_of(module: object) -> str:
    file = str(vars(module).get("__file__")) if type(module) is ModuleType else ""
    return file if file.endswith(".py") and is_users(file) and os.path.isfile(file) else ""


def _cannot_send(where: str) -> InputError:
    return InputError(
        f"{where} has changed since its module was imported, and cannot be sent to the model's "
        "process: set it to plain data, or make it inside the function"
    )
