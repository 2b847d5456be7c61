"""The exact check of a returned formulation, in a process of its own that a clock can end.

The model's process sends its formulation as bytes, which are passed on unopened. So the check
shares nothing with the model, and a check that hangs or dies costs no answer.
"""

import importlib
import io
import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from verify.engine.activity import Step
from verify.formulations.linear import PROGRAM_TYPES
from verify.formulations.request import Request
from verify.judge.formulation_rules import BEFORE_THE_CHECK, cut_short
from verify.judge.review_data import Learnt, Undecided, Why
from verify.processes import clock
from verify.processes.memory import uncollected
from verify.processes.pool import Pool
from verify.processes.worker import Killed, TimedOut, Worker, WorkerLost, read_plain, tell
from verify.user_models.preloading import FOR_THE_CHECK

_START_SECONDS = 60.0  # For the process to start, which is on no case's clock.

Copy = Callable[[float, Callable[[], object]], bytes]
"""Fetches the formulation from the model's process within so many seconds, telling if slow."""


@dataclass(frozen=True)
class Allowance:
    """The check's time for a case: some `seconds`, and a multiple of what the model took."""

    seconds: float
    solves: float = 0

    def after(self, solve_seconds: float) -> float:
        return self.seconds + self.solves * solve_seconds


ON_A_CASE = Allowance(30, solves=10)
"""On a user's own case, with no time limit given."""

IN_A_SEARCH = Allowance(3, solves=5)
"""On one map of many. A tiny one takes about a thousandth of this, so a busy machine has enough."""


class CheckProcess:
    """The check's process, which serves every model of one job. It starts to load at once."""

    def __init__(self) -> None:
        self._worker = Worker("the exact check", imports=FOR_THE_CHECK)
        self._worker.send(_load)
        self._is_loaded = False

    @staticmethod
    def of(pool: Pool) -> "CheckProcess":
        return pool.get("the exact check", CheckProcess)

    @property
    def is_closed(self) -> bool:
        return self._worker.is_closed

    def close(self) -> None:
        self._worker.close()

    def check(self, copy: Copy, request: Request, seconds: float, doing: "Doing") -> Learnt:
        """What is learnt within `seconds`. Any failure leaves the rest undecided, and says why."""
        so_far = [BEFORE_THE_CHECK]
        try:
            self._wait_until_loaded(doing)
            deadline = clock.now() + seconds
            task = partial(_review, copy(seconds, doing.announce), request)
            left = deadline - clock.now()
            return self._worker.call(task, left, hear=so_far.append, if_slow=doing.announce)
        except TimedOut:
            stop = Undecided(Why.TIME, f"the exact check was stopped after {seconds:.3g} s")
        except Exception as error:
            stop = _stop_by(error)
        wants_a_cause = request.has_false_claim or not request.has_best_plan
        return cut_short(so_far[-1], stop, wants_a_cause=wants_a_cause)

    def _wait_until_loaded(self, doing: "Doing") -> None:
        if not self._is_loaded:
            self._worker.receive(_START_SECONDS, if_slow=doing.announce)
            self._is_loaded = True


class Doing:
    """Names the check on the status line, once it has proved slow enough to be worth naming."""

    def __init__(self, status: Callable[[Step], object], step: Step) -> None:
        self._status = status
        self._step = step
        self._is_announced = False

    def announce(self) -> None:
        if not self._is_announced:
            self._is_announced = True
            self._status(self._step)

    def finish(self) -> None:
        if self._is_announced:
            self._status(Step(""))


def _stop_by(error: Exception) -> Undecided:
    if isinstance(error, MemoryError) or re.search("out of memory|bad_alloc", str(error)):
        return Undecided(Why.SIZE, "the exact check ran out of memory")
    if isinstance(error, Killed):
        return Undecided(Why.SIZE, "the exact check was killed, most likely for want of memory")
    if isinstance(error, WorkerLost):
        return Undecided(Why.ERROR, f"the exact check failed: {error}")
    return Undecided(Why.ERROR, f"the exact check failed: {type(error).__name__}: {error}")


def _load() -> None:
    """In the check's process: import what nearly every check needs."""
    importlib.import_module("verify.formulations.exact_check")


def _review(copied: bytes, request: Request) -> Learnt:
    """In the check's process: review a formulation, and tell the owner of each step."""
    from verify.formulations.exact_check import review

    with uncollected():
        return review(read_plain(io.BytesIO(copied), PROGRAM_TYPES), request, keep=tell)
