"""Copying a caller's function, with what it uses, into a process of its own."""

import functools
import inspect
import io
import marshal
import pickle
import sys
from types import CodeType, ModuleType
from typing import Any

import cloudpickle

from solver.text import InputError
from verify.user_models import loading, module_state

_CACHED = type(functools.cache(print))


def dump(function: loading.Function, title: str) -> tuple[bytes, bytes]:
    """A function as it is now, and the state of the user's modules that it may import."""
    try:
        data, words = _with_its_globals(function) or _dumps(function)
    except Exception as error:
        raise InputError(
            f"{title}: cannot send it to a process of its own: {error}; "
            "make such objects inside the function"
        ) from None
    return data, pickle.dumps(module_state.states_of(words))


def _with_its_globals(function: loading.Function) -> tuple[bytes, set[str]] | None:
    """With what it uses of its own module, which then need not be imported."""
    home = sys.modules.get(getattr(getattr(function, "func", function), "__module__", None) or "")
    if not (home and loading.is_users(getattr(home, "__file__", None) or "")):
        return None
    registered = home.__name__ in cloudpickle.list_registry_pickle_by_value()
    cloudpickle.register_pickle_by_value(home)
    try:
        return _dumps(function)
    except Exception:  # Such as a lock among its globals: importing it makes another.
        return None
    finally:
        if not registered:
            cloudpickle.unregister_pickle_by_value(home)


def load(data: bytes, states: bytes) -> loading.Function:
    loading.distrust_bytecode()
    module_state.restore_on_import(pickle.loads(states))
    function: loading.Function = pickle.loads(data)
    _give_a_module(function)
    return function


class _Pickler(cloudpickle.Pickler):  # type: ignore[misc]
    def __init__(self, file: io.BytesIO) -> None:
        super().__init__(file)
        self.words: set[str] = set()
        """Those by which what it has pickled may name a module."""

    def reducer_override(self, obj: Any) -> Any:
        if isinstance(obj, CodeType):  # cloudpickle would replace the name of its file.
            self.words |= _words_of(obj)
            return marshal.loads, (marshal.dumps(obj),)
        home = obj.__name__ if isinstance(obj, ModuleType) else getattr(obj, "__module__", None)
        if isinstance(home, str) and home not in cloudpickle.list_registry_pickle_by_value():
            self.words.update(home.split("."))
        # A cached function goes by its name, which means nothing where its module is not imported.
        if type(obj) is _CACHED:
            by_value = {"__main__", *cloudpickle.list_registry_pickle_by_value()}
            if obj.__module__ in by_value or "<locals>" in obj.__qualname__:
                return _cached, (obj.__wrapped__, obj.cache_parameters())
        return super().reducer_override(obj)


def _dumps(function: loading.Function) -> tuple[bytes, set[str]]:
    data = io.BytesIO()
    pickler = _Pickler(data)
    pickler.dump(function)
    return data.getvalue(), pickler.words


def _words_of(code: CodeType) -> set[str]:
    texts = [one for one in (*code.co_names, *code.co_consts) if isinstance(one, str)]
    inner = (_words_of(one) for one in code.co_consts if isinstance(one, CodeType))
    return module_state.words_in(" ".join(texts)).union(*inner)


def _cached(function: loading.Function, parameters: dict[str, Any]) -> loading.Function:
    cached: loading.Function = functools.lru_cache(**parameters)(function)
    return cached


def _give_a_module(function: Any) -> None:
    """Make the copied helpers importable, so that the model can hand them to child processes."""
    inner = inspect.unwrap(getattr(function, "func", function))
    names = getattr(inner, "__globals__", None) or getattr(type(inner).__call__, "__globals__", {})
    home = names.get("__name__", "")
    if names is getattr(sys.modules.get(home), "__dict__", None):
        return  # It came by its name, and has a module already.
    module = sys.modules[loading.MODULE] = ModuleType(loading.MODULE)
    for name, value in names.items():
        if getattr(value, "__qualname__", None) == name and value.__module__ == home:
            value.__module__ = loading.MODULE
            setattr(module, name, value)
