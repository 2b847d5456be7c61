"""Getting a model's answer, and having it checked outside the model's process.

A model that runs apart has processes that serve it alone, for one run. They belong to whichever
process asks, so isolation and time limits hold on any executor.
"""

import contextlib
import gc
import os
import threading
import time
from collections import deque
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

from solver.problem import Case, Prices, Solution
from solver.text import InputError
from verify.executors.process import Worker, WorkerLost
from verify.judge import Result, audit, audit_figure
from verify.subjects import host
from verify.subjects.registry import Model

_LOAD_SECONDS = 30.0  # Allowed for imports, on top of a time limit that is meant for solving.
_PATIENCE = 30.0  # A cluster's workers never hear that a run is over, so idle processes leave.
_WARM_UP = Case(6, [(1, 3, 1), (3, 6, 1)])

_lock = threading.Lock()
_idle: dict[Worker, tuple[Model, float]] = {}
_busy: dict[Worker, Model] = {}
_ended: deque[str] = deque(maxlen=100)  # A caller's threads may go on asking for a while.
_warmed: set[str] = set()


def _forget() -> None:
    """A forked process, as in the standard pool, must not talk to its parent's models."""
    global _lock
    _lock = threading.Lock()
    _idle.clear()
    _busy.clear()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_forget)


def ask(model: Model, case: Case) -> Result:
    """One model's checked result on one case. The time is the model's alone."""
    if not model.apart:
        return _ask_here(model, case)
    try:
        with _process_of(model) as worker:
            seconds, reply = worker.call(partial(host.answer, case), model.timeout)
    except WorkerLost as lost:
        return Result(lost.seconds, error=str(lost))
    if isinstance(reply, str):
        return Result(seconds, error=reply)
    if not isinstance(reply, tuple):
        return audit_figure(reply, seconds)
    plan, prices, loss, effort = reply
    return audit(case, Solution(plan, prices and Prices(*prices), loss, effort), seconds)


@contextlib.contextmanager
def running(models: Sequence[Model]) -> Iterator[None]:
    """One run. A model that cannot be loaded is refused at the start, and none outlives it."""
    try:
        for model in models:
            if model.foreign:
                try:
                    with _process_of(model):
                        pass
                except WorkerLost as lost:
                    raise InputError(f"{model.key}: cannot load it: {lost}") from None
        yield
    finally:
        _end({model.run for model in models if model.run})


def _ask_here(model: Model, case: Case) -> Result:
    solve = model.load()
    if model.warm and model.name not in _warmed:
        _warmed.add(model.name)
        solve(_WARM_UP)
    paused = model.warm and gc.isenabled()  # Or it would pay for collecting others' garbage.
    start = time.perf_counter()
    try:
        if paused:
            gc.disable()
        solution = solve(case)
        seconds = time.perf_counter() - start
    except Exception as error:
        return Result(time.perf_counter() - start, error=host.why_no_answer(error))
    finally:
        if paused:
            gc.enable()
    return audit(case, solution, seconds)


@contextlib.contextmanager
def _process_of(model: Model) -> Iterator[Worker]:
    """A process with the model loaded. It is kept for the next case only if all goes well."""
    worker, is_new = _claim(model)
    try:
        if is_new:
            worker = _loaded(worker, model)
        yield worker
    except BaseException:
        _discard(worker)
        raise
    with _lock:
        del _busy[worker]
        _idle[worker] = model, time.monotonic()


def _claim(model: Model) -> tuple[Worker, bool]:
    with _lock:
        if model.run in _ended:
            raise WorkerLost("the run is over")
        for worker, (owner, since) in list(_idle.items()):
            if time.monotonic() - since > _PATIENCE / 2 or worker.process.poll() is not None:
                del _idle[worker]
                worker.kill()
                worker.reap()
            elif (owner.run, owner.key) == (model.run, model.key):
                _busy[worker] = _idle.pop(worker)[0]
                return worker, False
        worker = Worker(trusted=False, patience=_PATIENCE)
        _busy[worker] = model
        return worker, True


def _loaded(worker: Worker, model: Model) -> Worker:
    limit = model.timeout and model.timeout + _LOAD_SECONDS
    if cause := worker.call(partial(host.start, model.load), limit):
        raise InputError(cause)
    if model.warm:
        try:
            worker.call(partial(host.answer, _WARM_UP), model.timeout)
        except WorkerLost:  # The warm-up is not on trial, so go on without it.
            _discard(worker)
            return _loaded(_claim(model)[0], replace(model, warm=False))
    return worker


def _discard(worker: Worker) -> None:
    worker.kill()
    worker.reap()
    with _lock:
        _busy.pop(worker, None)
        _idle.pop(worker, None)


def _end(runs: set[str]) -> None:
    with _lock:
        _ended.extend(runs)
        idle = [worker for worker, (model, _) in _idle.items() if model.run in runs]
        for worker, model in _busy.items():  # Each is discarded by the thread that waits on it.
            if model.run in runs:
                worker.kill()
    for worker in idle:
        _discard(worker)
