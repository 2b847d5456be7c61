"""Inside a model's own process: load it once, call it, and reply in plain data."""

import gc
import time
from collections.abc import Callable, Iterable, Mapping
from numbers import Number
from typing import Any

from solver.problem import Case, NoAnswer, Solution
from solver.text import InputError, quoted
from verify.subjects.loading import Function, describe

Reply = tuple[float, Any]
"""The seconds taken, and then: why there is no answer (text), a bare loss (a number), or a
solution (a tuple of plan, prices, loss and effort)."""

_MOST_BITS = 4000  # Python refuses to print an integer of a few times this length.

_function: Function


def start(load: Callable[[], Function]) -> str:
    """Load the model. Returns why it cannot be loaded, if it cannot."""
    global _function
    try:
        _function = load()
    except InputError as error:
        return str(error)
    except (Exception, SystemExit) as error:
        return f"cannot load the model: {describe(error)}"
    gc.freeze()  # Scanning what it has imported is no part of a model's time.
    return ""


def answer(case: Case) -> Reply:
    # This copy of the case is the model's alone, so it may use the counts up as it goes.
    vars(case).update(entries=dict(case.entries), exits=dict(case.exits))
    began = time.perf_counter()
    try:
        reply = _plain(_function(case))
    except BaseException as error:
        reply = why_no_answer(error)
    return time.perf_counter() - began, reply


def why_no_answer(error: BaseException) -> str:
    return (str(error) or "it gave no reason") if isinstance(error, NoAnswer) else describe(error)


def _plain(returned: Any) -> Any:
    solution = returned if isinstance(returned, Solution) else Solution(returned)
    rows: Any = solution.plan
    if isinstance(rows, Iterable) and not isinstance(rows, Mapping):
        rows = list(rows)  # A generator runs here, and what it raises is its own.
    try:
        if isinstance(returned, Number) and not isinstance(returned, bool):
            return _whole(returned)
        if isinstance(rows, Mapping):
            rows = [(*pair, cards) for pair, cards in rows.items()]
        plan = [(_whole(i), _whole(j), _whole(cards)) for i, j, cards in rows if cards != 0]
    except (TypeError, ValueError):
        raise NoAnswer(
            f"it returned {quoted(repr(returned))}, not a plan or a loss: "
            "a plan is rows of (entry, exit, cards)"
        ) from None
    prices = solution.prices and [
        {_whole(station): _whole(price) for station, price in side.items()}
        for side in (solution.prices.entry, solution.prices.exit)
    ]
    loss = None if solution.loss is None else _whole(solution.loss)
    return plan, prices, loss, {f"{name}": int(n) for name, n in solution.effort.items()}


def _whole(number: Any) -> int | float:
    """3.0 and numpy's 3 become 3. 2.9999999 stays as it is, for the checker to refute."""
    if number % 1 != 0:
        return float(number)
    if int(number).bit_length() > _MOST_BITS:
        raise NoAnswer(f"it returned a number of more than {_MOST_BITS} bits")
    return int(number)
