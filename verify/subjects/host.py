"""A user's own formulation, loaded from 'path.py:function'."""

import contextlib
import dataclasses
import importlib.util
import os
import sys
from collections.abc import Callable, Mapping
from functools import cache
from importlib.machinery import SourceFileLoader
from types import ModuleType
from typing import Any

from solver.problem import Case, NoAnswer, Prices, Solution
from solver.text import InputError, quoted


def load_user_model(name: str) -> Callable[[Case], Solution]:
    path, _, function_name = name.rpartition(":")
    try:
        module = _module(os.path.abspath(path))
    except (Exception, SystemExit) as error:
        raise InputError(f"{path}: cannot load it: {type(error).__name__}: {error}") from None
    function = getattr(module, function_name, None)
    if not callable(function):
        raise InputError(f"{path}: there is no function {quoted(function_name)} in it")

    def model(case: Case) -> Solution:
        with contextlib.redirect_stdout(sys.stderr):
            # A copy, so that whatever the function does to it cannot reach the checker.
            return _as_solution(function(dataclasses.replace(case)))

    return model


@cache
def _module(path: str) -> ModuleType:
    # The file may well be called solver.py or models.py, so it gets a name of its own, and its
    # folder goes last on the search path.
    loader = SourceFileLoader(f"_ticketswap_user_{len(sys.modules)}", path)
    spec = importlib.util.spec_from_loader(loader.name, loader)
    assert spec is not None
    module = sys.modules[loader.name] = importlib.util.module_from_spec(spec)
    sys.path.append(os.path.dirname(path))
    with contextlib.redirect_stdout(sys.stderr):
        exec(loader.source_to_code(loader.get_data(path), path), module.__dict__)
    return module


def _as_solution(returned: Any) -> Solution:
    solution = returned if isinstance(returned, Solution) else Solution(returned)
    rows: Any = solution.plan
    try:
        if isinstance(rows, Mapping):
            rows = [(*pair, cards) for pair, cards in rows.items()]
        plan = [(_whole(i), _whole(j), _whole(cards)) for i, j, cards in rows if cards != 0]
    except (TypeError, ValueError):
        raise NoAnswer(
            f"it returned {quoted(repr(returned))}, not a plan: rows of (entry, exit, cards)"
        ) from None
    prices = solution.prices
    if prices is not None:
        entry_prices, exit_prices = (
            {_whole(station): _whole(price) for station, price in side.items()}
            for side in (prices.entry, prices.exit)
        )
        prices = Prices(entry_prices, exit_prices)
    return Solution(plan, prices, None if solution.loss is None else _whole(solution.loss))


def _whole(number: Any) -> Any:
    """3.0 and numpy's 3 become 3. 2.9999999 stays as it is, for the checker to refute."""
    return int(number) if number % 1 == 0 else number
