"""What a model's function returns, as plain data. docs/comparing.md lists the forms."""

import math
import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from numbers import Integral, Number, Real
from typing import Any

from solver.problem import Case, Prices, Solution, Statistic
from solver.text import quoted
from verify.judge.answer_data import LossOnly, Malformed, ModelAnswer, PricesOnly

_MOST_BITS = 4000  # Python refuses to print an integer of a few times this length.

_Rows = Iterable[Sequence[Any]]

_MODELLING_LIBRARIES = (
    "pulp",
    "pyomo",
    "gurobipy",
    "mip",
    "pyscipopt",
    "cvxpy",
    "ortools",
    "highspy",
)

_WAYS_TO_WRITE = {
    "pyomo.Model": (
        'a Pyomo model; use model.write(path, io_options={"symbolic_solver_labels": True})'
    ),
    "cvxpy.Problem": 'a cvxpy problem; use problem.solve(solver="HIGHS", write_model_file=path)',
    "gurobipy.Model": "a gurobipy model; use model.write(path)",
}


def is_a_file(returned: Any) -> bool:
    """Whether a model returned a path, or the name of an MPS or LP file as a string."""
    if isinstance(returned, str):
        return returned.lower().removesuffix(".gz").endswith((".mps", ".lp"))
    return isinstance(returned, os.PathLike)


def refuse_another_library_s_model(returned: Any) -> None:
    if type(returned).__name__ == "LpVariable":
        raise Malformed("it returned variables, as writeLP() does: return the path, or the problem")
    for kind in type(returned).__mro__:
        library = kind.__module__.partition(".")[0]
        if way := _WAYS_TO_WRITE.get(f"{library}.{kind.__name__}"):
            raise Malformed(f"it returned {way} to write it to an MPS file, and return the path")


def as_answer(returned: Any, case: Case) -> ModelAnswer:
    if isinstance(returned, Prices):
        returned = Solution(None, returned)  # type: ignore[arg-type]
    solution = returned if isinstance(returned, Solution) else Solution(returned)
    given: Any = solution.plan
    if isinstance(given, Iterator):
        given = list(given)  # A generator runs here, and what it raises is its own.
    try:
        if isinstance(returned, Number) and not isinstance(returned, bool):
            return LossOnly(_whole(returned))
        prices = solution.prices and _prices(solution.prices)
        if given is None and prices and solution.loss is None:
            return PricesOnly(prices)
        rows = map(_with_a_number, _rows(given, case))
        plan = [(_whole(i), _whole(j), _whole(n)) for i, j, n in rows if n != 0]
        loss = None if solution.loss is None else _whole(solution.loss)
    except (AttributeError, TypeError, ValueError):
        raise Malformed(
            f"it returned {quoted(repr(returned))}, not a plan or a loss: a plan is rows of "
            f"(entry, exit, cards), or a matrix of {len(case.entries)} entries by "
            f"{len(case.exits)} exits; if it wrote a formulation to a file, return the path"
        ) from None
    effort = {str(name): _statistic(value) for name, value in (solution.effort or {}).items()}
    return Solution(plan, prices, loss, effort)


def _with_a_number(row: Sequence[Any]) -> Sequence[Any]:
    entry, exit, cards = row
    if cards is None:
        raise Malformed(
            f"its plan has None for {entry} -> {exit}, as a variable that the solver never saw "
            "has: write `value or 0`"
        )
    if type(cards).__module__.partition(".")[0] in _MODELLING_LIBRARIES:
        raise Malformed(
            f"its plan has a variable for {entry} -> {exit}, and not a number: return each "
            "variable's value, or return the problem too, as in (problem, x)"
        )
    return row


def _rows(plan: Any, case: Case) -> _Rows:
    if hasattr(plan, "itertuples"):
        return _rows_of_frame(plan, case)
    if hasattr(plan, "toarray"):  # A sparse matrix.
        plan = plan.toarray()
    if hasattr(plan, "items"):
        return (row for key, value in plan.items() for row in _rows_of_item(key, value))
    rows = plan.tolist() if hasattr(plan, "tolist") else list(plan)
    if rows and not any(isinstance(row, tuple) for row in rows):
        for entries, exits in ((case.entries, case.exits), [range(1, case.stations + 1)] * 2):
            has_shape = len(rows) == len(entries) and all(len(row) == len(exits) for row in rows)
            if has_shape and not _is_a_list_of_rows(rows, case):
                return _rows_of_matrix(entries, exits, rows)
    return rows


def _rows_of_item(key: Any, value: Any) -> _Rows:
    if isinstance(value, Mapping):
        return [(key, exit, cards) for exit, cards in value.items()]
    return [(*key, value)]


def _rows_of_matrix(entries: Iterable[Any], exits: Iterable[Any], matrix: _Rows) -> _Rows:
    for entry, row in zip(entries, matrix, strict=True):
        yield from ((entry, exit, cards) for exit, cards in zip(exits, row, strict=True))


def _rows_of_frame(frame: Any, case: Case) -> _Rows:
    """A data frame: a matrix with stations for labels, named columns, or else a bare array."""
    if all(
        isinstance(label, Integral) and int(label) >= 1 for label in (*frame.index, *frame.columns)
    ):
        filled = frame.fillna(0)  # As `pivot` leaves the pairs that are not used.
        return _rows_of_matrix(frame.index, frame.columns, filled.itertuples(index=False))
    if {"entry", "exit", "cards"} <= set(frame.columns):
        frame = frame[["entry", "exit", "cards"]]
    return _rows([list(row) for row in frame.itertuples(index=False)], case)


def _is_a_list_of_rows(array: Sequence[Sequence[Any]], case: Case) -> bool:
    """Three columns could be either. A matrix adds up to the riders, and a plan's rows to more."""
    if len(array[0]) != 3 or abs(sum(map(sum, array)) - sum(case.entries.values())) < 0.5:
        return False
    return all(entry in case.entries and exit in case.exits for entry, exit, _ in array)


def _prices(prices: Prices) -> Prices:
    def plain(side: Mapping[int, int]) -> dict[int, int]:
        return {_whole(station): _whole(price) for station, price in side.items()}

    return Prices(plain(prices.entry), plain(prices.exit))


def _whole(number: Any) -> Any:
    """3.0 and numpy's 3 become 3. 2.9999999 stays as it is, for the checker to refute."""
    if number % 1 != 0:
        return float(number)
    if int(number).bit_length() > _MOST_BITS:
        raise Malformed(f"it returned a number of more than {_MOST_BITS} bits")
    return int(number)


def _statistic(value: Any) -> Statistic:
    """A number stays one if JSON can hold it. Anything else is shown as text."""
    if isinstance(value, Integral) and int(value).bit_length() <= _MOST_BITS:
        return int(value)
    if isinstance(value, Integral):
        return "too large to show"
    if isinstance(value, Real) and math.isfinite(value):
        return int(float(value)) if float(value).is_integer() else float(value)
    return str(value)[:100]
