"""Inside a model's own process: load it once, call it, and reply in plain data."""

import contextlib
import copy
import gc
import importlib
import os
import pickle
import sys
import tempfile
import time
import traceback
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from solver.problem import Case, NoAnswer, Solution
from solver.text import InputError
from verify.formulations.solving import kinds
from verify.judge.answer_data import Failed, FailureKind, Malformed, ModelAnswer
from verify.processes.memory import uncollected
from verify.processes.stock import STOCK
from verify.processes.worker import T
from verify.user_models.loading import MODULE, Function, is_users
from verify.user_models.pulp_4 import advice_on
from verify.user_models.returned import as_answer, is_a_file, refuse_another_library_s_model

_function: Function
_case: Case
"""The last case, as it was before the model had it."""
_solver: Any = None
"""The PuLP solver that was chosen, if one was."""
_formulation: Any = None
"""What the model returned for the last case, if that was a formulation."""
_file = ""
"""The path that the model returned for the last case, if it returned one."""
_modules_before: set[str] = set()


class StartAnew(Exception):
    """The model would have imported other libraries than this fork holds. Nothing here counts."""


def start(load: Callable[[], Function], solver: str) -> str:
    """Load the model. Returns why it cannot be loaded, if it cannot."""
    _modules_before.update(sys.modules.keys() - STOCK.libraries.keys())
    _let_children_load(load)
    sys.argv[1:] = []
    refusal = _load(load, solver)
    _leave_if_unlike_a_script()
    gc.collect()  # Scanning what it has imported is no part of a model's time.
    return refusal


def _load(load: Callable[[], Function], solver: str) -> str:
    global _function, _solver
    try:
        with _as_a_script():
            _function = load()
        if solver:
            _solver = importlib.import_module("verify.formulations.solving.solvers").find(solver)
    except InputError as error:
        return str(error)
    except BaseException as error:
        return failure_from(error).words
    return ""


def _leave_if_unlike_a_script() -> None:
    if STOCK.is_in_the_way():
        raise StartAnew


def build(case: Case) -> tuple[ModelAnswer | None, float, str]:
    """Call the model. Gives its answer, its seconds, and the path that it returned, if any.

    There is no answer yet if it returned a formulation: that waits for `solve`.
    """
    global _case, _formulation, _file
    _formulation = None
    _file = ""
    _case = copy.copy(case)
    # This copy of the case is the model's alone, so it may use the counts up as it goes.
    object.__setattr__(case, "entries", dict(case.entries))
    object.__setattr__(case, "exits", dict(case.exits))
    kinds.start_noting()
    reply, seconds = _timed(lambda: _read(_function(case), _case))
    _leave_if_unlike_a_script()
    return reply, seconds, _file


def solve() -> tuple[ModelAnswer, float, float | None]:
    """The answer to the formulation that was just built, its seconds, and the solver's own."""

    def answer() -> ModelAnswer:
        solved = _formulation.solve()
        return solved if isinstance(solved, Failed) else as_answer(solved, _case)

    reply, seconds = _timed(answer)
    if isinstance(reply, Solution):
        reply = _formulation.measured(reply)
    return reply, seconds, _formulation.solver_seconds


def _timed(step: Callable[[], T]) -> tuple[T | Failed, float]:
    began = time.perf_counter()
    try:
        with _as_a_script():
            return step(), time.perf_counter() - began
    except BaseException as error:
        return failure_from(error), time.perf_counter() - began


def last_formulation() -> bytes:
    """What the model returned for the last case, as a pickled `LinearProgram`."""
    with uncollected():
        return pickle.dumps(_formulation.as_data())


def imports() -> list[str]:
    """The top-level modules that the model has loaded so far."""
    return [name for name in sys.modules if "." not in name and name not in _modules_before]


def version_of(solver: str) -> str:
    """The name and version of the solver that is chosen so."""
    from verify.formulations.solving import solvers

    return solvers.version_of(solvers.find(solver))


def failure_from(error: BaseException) -> Failed:
    """A crash is known by its type, and the last place in the user's code that it passed."""
    if isinstance(error, NoAnswer):
        return Failed(FailureKind.DECLINED, str(error) or "it gave no reason")
    if isinstance(error, Malformed):
        return Failed(FailureKind.MALFORMED, str(error))
    place = _users_line(error)
    name, message = type(error).__name__, str(error)
    words = name + (message and f": {message}") + (place and f" ({place})")
    if advice := advice_on(error):
        words += f"; {advice}"
    kind = FailureKind.OUT_OF_MEMORY if isinstance(error, MemoryError) else FailureKind.CRASHED
    return Failed(kind, words, f"{name} {place}")


def _users_line(error: BaseException) -> str:
    """A library's generated code has no file. Nor has a notebook's, but that is entered first."""
    steps = traceback.walk_tb(error.__traceback__)
    frames = [(frame, line) for frame, line in steps if is_users(frame.f_code.co_filename)]
    for frame, line in reversed(frames):
        file = frame.f_code.co_filename
        if os.path.isfile(file) or frame.f_globals is frames[0][0].f_globals:
            return f"{os.path.basename(file)}:{line}"
    return ""


def _read(returned: Any, case: Case) -> ModelAnswer | None:
    """The answer in what the model returned; or None, for a formulation, which is kept."""
    global _formulation, _file
    solution = returned if isinstance(returned, Solution) else Solution(returned)
    given: Any = solution.plan
    first = given[0] if isinstance(given, tuple | list) and given else given
    refuse_another_library_s_model(first)
    if is_a_file(first):
        _file = os.fspath(first)
    if _file or _is_a_pulp_problem(first):
        from verify.formulations.solving.pulp_program import Formulation
        from verify.formulations.solving.solvers import find

        _formulation = Formulation(case, solution, _solver or find("highs"))
        return None
    if _solver:
        raise Malformed("a solver was chosen for it, but it returned no formulation to solve")
    return as_answer(returned, case)


def _is_a_pulp_problem(returned: Any) -> bool:
    pulp = sys.modules.get("pulp")  # If the model has not imported it, neither need we.
    return isinstance(returned, getattr(pulp, "LpProblem", ()))


def _let_children_load(load: Callable[[], Function]) -> None:
    """A spawned child runs its parent's main script, and imports what it is sent by name.

    The script that is written here serves as both, and loads the model as this process does.
    """
    script = Path(tempfile.mkdtemp(), f"{MODULE}.py")
    script.write_text(f"import pickle\npickle.loads({pickle.dumps(load)!r})()\n")
    sys.path.append(str(script.parent))
    sys.modules["__main__"].__file__ = str(script)


@contextlib.contextmanager
def _as_a_script() -> Iterator[None]:
    """A forked child that leaves the model's code exits there, and never answers in its place."""
    parent, status = os.getpid(), 0
    try:
        yield
    except SystemExit as stop:
        status = stop.code if isinstance(stop.code, int) else int(stop.code is not None)
        raise
    except BaseException:
        status = 1
        if os.getpid() != parent:
            traceback.print_exc()
        raise
    finally:
        with contextlib.suppress(Exception):  # The model may have closed or replaced the stream.
            sys.stdout.flush()
        if os.getpid() != parent:
            os._exit(status)
