"""A model at work: in this process if it is built in, and otherwise in a process of its own."""

import contextlib
import gc
import math
import os
import time
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial

from solver.problem import Case, Prices, Solution
from verify.engine.trial import CannotLoad, Trial
from verify.judge.answer_data import (
    IN_THE_SOLVER,
    Failed,
    FailureKind,
    LossOnly,
    ModelAnswer,
    PricesOnly,
)
from verify.judge.case_rules import CaseReport
from verify.processes import clock
from verify.processes.pool import SECONDS_TO_END, Pool
from verify.processes.turns import Turns
from verify.processes.worker import OutOfMemory, T, TimedOut, Worker, WorkerLost
from verify.user_models import host
from verify.user_models.model import Model
from verify.user_models.reviewing import Given, reviewed

WARM_UP = Case(43, [(2, 17, 1), (17, 41, 2)])
"""What a model is given before it is timed. No user asked for it, so its answer is not judged."""

_LOAD_SECONDS = 30.0  # Allowed for imports, on top of a time limit that is meant for solving.
_WARM_UP_SECONDS = 30.0  # For a model with no time limit: no user asked for this case.
_REMEMBERED_JOURNEYS = 5000
_ANSWER_TYPES = (Solution, Prices, LossOnly, PricesOnly, Failed, FailureKind)
_REPLY_TYPES = (*_ANSWER_TYPES, MemoryError, host.StartAnew)
"""The only classes that may come back from a model's process."""

_BEING_BUILT = ", while it was being built"
_PERHAPS_BEING_BUILT = ", while its answer or formulation was being built"

_NOT_ASKED = Failed(FailureKind.UNSOLVED, "the solver was not asked, as it had been too slow")


def open_session(model: Model, turns: Turns | None) -> "Session":
    return Isolated(model, turns) if model.isolated else Session(model)


class Session:
    """A built-in model at work. It keeps nothing between cases, and its loops are bounded."""

    history: Sequence[Case] = ()
    """The latest cases that it has seen, if it may keep anything from one case to the next."""
    is_closed = False

    def __init__(self, model: Model) -> None:
        self._solve, self._is_warm = model.load(), False

    def wait_until_ready(self, *, fresh: bool = False) -> None:
        """Raise `CannotLoad` if it cannot be. If `fresh`, it loses its history."""

    def warm_up(self) -> Sequence[str] | None:
        """Get one-off costs out of the way. Gives the modules that a user's model has loaded."""
        if not self._is_warm:
            self._is_warm = True
            self._solve(WARM_UP)
        return None

    def review(
        self, report: CaseReport, answer: ModelAnswer, trial: Trial, pool: Pool
    ) -> CaseReport:
        """The report, with a ruling on the model's formulation, and why its answer is not right."""
        return report

    def close(self) -> None:
        """End its processes. Once it `is_closed`, the pool starts another."""

    def run(self, cases: Sequence[Case], deadline: float) -> Iterator[tuple[ModelAnswer, float]]:
        """Each case's answer and the seconds that it took. The deadline is on our `clock`."""
        for case in cases:
            was_collecting, start = gc.isenabled(), time.perf_counter()
            gc.disable()  # Or it would pay for scanning what others have left in this process.
            try:
                answer = self._solve(case)
            except Exception as error:
                answer = host.failure_from(error)
            finally:
                seconds = time.perf_counter() - start
                if was_collecting:
                    gc.enable()
            yield answer, seconds


class Isolated(Session):
    """A model in a process of its own. After a death or a time-out, another takes its place."""

    def __init__(self, model: Model, turns: Turns | None) -> None:
        self._model, self._turns = model, turns
        self._refusal = ""
        """Why it could not be loaded, once it could not."""
        self._began = 0.0
        """When its code was last called, which is after any wait for its turn."""
        self._imports = model.imports
        """None, once it has shown that it needs a new interpreter."""
        self._can_warm_up, self._is_loaded = True, False
        self._solver_seconds: float | None = None
        self._while_building = "" if model.is_built_in else _PERHAPS_BEING_BUILT
        """What a time-out in the model's own code adds, by what the model last returned."""
        self._too_slow_from = math.inf
        """The fewest journeys on which a solver whose answer is not on trial had to be stopped."""
        self._start()

    def wait_until_ready(self, *, fresh: bool = False) -> None:
        if fresh and self.history:
            self._worker.close()
        if self._worker.is_closed and not (self.is_closed or self._refusal):
            self._start()
        if not self._is_loaded:
            self._load()
        if self._refusal:
            self._worker.close()
            name = self._model.file or self._model.key
            raise CannotLoad(f"{name}: cannot load it: {self._refusal}")

    def _load(self) -> None:
        load = partial(host.start, self._model.load, self._model.solver)
        try:
            self._refusal = self._in_turn(load, (self._model.timeout or math.inf) + _LOAD_SECONDS)
        except WorkerLost as lost:
            self._refusal = str(lost)
        except host.StartAnew:
            self._start_anew()
        self._is_loaded = True

    def warm_up(self) -> Sequence[str] | None:
        if self.history or not self._can_warm_up:
            return None
        with contextlib.suppress(WorkerLost):  # That case is not on trial, so we go on without it.
            self._ask(WARM_UP, self._model.timeout or _WARM_UP_SECONDS)
        self._can_warm_up = not self._worker.is_closed
        with contextlib.suppress(WorkerLost):
            return self._worker.call(host.imports, (self._model.timeout or 0) + _LOAD_SECONDS)
        return None

    def run(self, cases: Sequence[Case], deadline: float) -> Iterator[tuple[ModelAnswer, float]]:
        for case in cases:
            self.wait_until_ready()
            try:
                yield self._ask(case, min(self._model.timeout or math.inf, deadline - clock.now()))
            except WorkerLost as lost:
                yield _no_answer(lost), clock.now() - self._began

    def review(
        self, report: CaseReport, answer: ModelAnswer, trial: Trial, pool: Pool
    ) -> CaseReport:
        key, result = self._model.key, report.results[self._model.key]
        if self._solver_seconds is not None and trial.cases[-1] is report.case:
            result = replace(result, solver_seconds=self._solver_seconds)
            report = report.with_result(key, result)
        copy = self._copy if self._formulated is report.case else None
        given = Given(answer=answer, copy=copy, shared_file=self._shared_file)
        return reviewed(report, self._model, given, trial, pool)

    def _copy(self, seconds: float, if_slow: Callable[[], object]) -> bytes:
        return self._worker.call(host.last_formulation, seconds, if_slow=if_slow)

    def close(self) -> None:
        self.is_closed = True
        self._worker.close()

    def _in_turn(self, task: Callable[[], T], seconds: float) -> T:
        """Run the model's own code. A file that it returns is read before the turn ends."""
        with self._turns.take() if self._turns else contextlib.nullcontext():
            self._began = clock.now()
            return self._call(task, seconds)

    def _call(self, task: Callable[[], T], seconds: float) -> T:
        if self._model.in_a_search:  # A user's own case may need all the memory there is.
            return self._worker.call(task, seconds, if_slow=self._worker.keep_to_half_the_memory)
        return self._worker.call(task, seconds)

    def _start(self) -> None:
        role, seconds_to_end = (
            f"the model {self._model.label}",
            SECONDS_TO_END * self._model.is_users,
        )
        self._worker = Worker(role, _REPLY_TYPES, self._imports, seconds_to_end)
        self._is_loaded = False
        self.history: deque[Case] = deque()
        self._journeys_in_history = 0
        self._formulated: Case | None = None
        """The last case, if the model returned a formulation for it."""
        self._file = ""
        self._shared_file = ""
        """Its last file, if the name looks like one that every copy of the model would use."""

    def _start_anew(self) -> None:
        """Load the model in a new interpreter, from now on."""
        self._imports = None
        self._worker.close()
        self.wait_until_ready()

    def _ask(self, case: Case, timeout: float) -> tuple[ModelAnswer, float]:
        try:
            return self._build_and_solve(case, timeout)
        except host.StartAnew:
            self._start_anew()
            return self._build_and_solve(case, timeout)

    def _build_and_solve(self, case: Case, timeout: float) -> tuple[ModelAnswer, float]:
        self._solver_seconds = None
        answer, build_seconds = self._build(case, timeout)
        if answer is not None:
            return answer, build_seconds
        if self._model.formulation_only:
            answer, solve_seconds = self._solve_aside(case, build_seconds, timeout)
        else:
            left = self._began + timeout - clock.now()
            answer, solve_seconds = self._solve_within(left, limit=timeout)
        return answer, build_seconds + solve_seconds

    def _build(self, case: Case, timeout: float) -> tuple[ModelAnswer | None, float]:
        """Call the model. There is no answer yet if it returns a formulation."""
        self.history.append(case)
        self._journeys_in_history += len(case.journeys)
        while self._journeys_in_history > _REMEMBERED_JOURNEYS and len(self.history) > 2:
            self._journeys_in_history -= len(self.history.popleft().journeys)
        self._formulated = None
        try:
            answer, seconds, file = self._in_turn(partial(host.build, case), timeout)
        except TimedOut as late:
            raise TimedOut(f"{late}{self._while_building}") from None
        if not isinstance(answer, Failed):
            self._while_building = "" if answer else _BEING_BUILT
        self._formulated = None if answer else case
        self._shared_file = file if file == self._file or not os.path.isabs(file) else ""
        self._file = file
        return answer, seconds

    def _solve_within(self, seconds: float, limit: float) -> tuple[ModelAnswer, float]:
        """The solver's answer. It has these `seconds`, which are what is left of a `limit`."""
        start = clock.now()
        try:
            answer, took, self._solver_seconds = self._call(host.solve, seconds)
        except WorkerLost as lost:
            self._formulated = None
            self._solver_seconds = took = clock.now() - start
            answer = _no_answer(lost, solvers_limit=limit)
        return answer, took

    def _solve_aside(
        self, case: Case, build_seconds: float, timeout: float
    ) -> tuple[ModelAnswer, float]:
        """An answer that is not on trial. If its process is lost, the case is built again."""
        if len(case.journeys) >= self._too_slow_from:
            return _NOT_ASKED, 0.0
        limit = self._model.seconds_to_solve(build_seconds)
        answer, seconds = self._solve_within(limit, limit)
        if not (isinstance(answer, Failed) and self._worker.is_closed):
            return answer, seconds
        if answer.kind is FailureKind.TIMED_OUT:
            self._too_slow_from = len(case.journeys)
        self.wait_until_ready()
        instead, _ = self._build(case, timeout)
        return instead or Failed(FailureKind.UNSOLVED, answer.words), seconds


def _no_answer(lost: WorkerLost, *, solvers_limit: float | None = None) -> Failed:
    """What it comes to that a model's process was lost: in its solver, if that had a limit."""
    if isinstance(lost, OutOfMemory):
        return Failed(FailureKind.OUT_OF_MEMORY, str(lost))
    if not isinstance(lost, TimedOut):
        return Failed(FailureKind.LOST, str(lost), str(lost))
    if solvers_limit is None:
        return Failed(FailureKind.TIMED_OUT, str(lost))
    said = f"timed out after {solvers_limit:.3g} s, while it was being solved"
    return Failed(FailureKind.TIMED_OUT, said, IN_THE_SOLVER)
