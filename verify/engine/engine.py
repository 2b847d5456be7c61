"""The one scheduler. It alone batches trials, retries them, keeps the time and handles Ctrl-C."""

import contextlib
import math
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import (
    FIRST_COMPLETED,
    BrokenExecutor,
    Executor,
    Future,
    ThreadPoolExecutor,
    wait,
)
from dataclasses import dataclass, replace
from functools import partial

from solver.text import InputError, Notify, counted, ignore, some
from verify.engine.activity import Activity
from verify.engine.backlog import BATCH_SECONDS, Amend, Backlog, Batch
from verify.engine.trial import CannotLoad, Outcome, Subject, Trial
from verify.judge.case_rules import Reason, Stop
from verify.processes import clock
from verify.processes.cluster import Watched
from verify.processes.pool import Pool, cores
from verify.processes.turns import CAN_BE_TAKEN, Turns
from verify.processes.worker import POLL_SECONDS, WorkerLost
from verify.report.counterexample import Counterexample

Progress = Callable[[int, int | None], None]
"""Called with the work done and the total, where that is known."""

Listener = Callable[[Counterexample], None]

Keep = Callable[[Trial, Outcome], object]
"""Takes a finished trial. If it returns anything true, no more are wanted."""

Hold = Callable[[Counterexample], contextlib.AbstractContextManager[object]]
"""Keeps a failure safe while it is being tried again."""

_Task = Future[list[Outcome]]

_INLINE_SECONDS = 1.0  # Work that looked trivial moves to workers once it has taken this long.
_WEIGHT_A_SECOND = 50_000  # The least that any machine gets through.


@dataclass(frozen=True)
class Callbacks:
    """How a job tells its caller what is going on."""

    progress: Progress | None = None
    on_failure: Listener | None = None
    status: Notify = ignore
    note: Notify = ignore


class Interrupted(KeyboardInterrupt):
    """Ctrl-C, with the result of what was finished."""

    def __init__(self, result: object) -> None:
        super().__init__()
        self.result = result


class CutShort(InputError):
    """Bad input that showed in the middle of a run, with the result of what was finished."""

    def __init__(self, message: str, result: object) -> None:
        super().__init__(message)
        self.result = result


class Engine:
    """One run, as a context manager. Ctrl-C ends the block, and `stop` then says so."""

    def __init__(
        self,
        callbacks: Callbacks,
        jobs: int | None = None,
        executor: Executor | None = None,
        seconds: float | None = None,
    ) -> None:
        self.callbacks, self.stop = callbacks, Stop()
        self.notes: list[str] = []
        self.side_by_side = False
        """Whether two copies of users' code may have run at once."""
        self.hold: Hold = contextlib.nullcontext
        self.seconds = math.inf if seconds is None else seconds
        self.spent = 0.0
        """The time since the first trial began, apart from following up failures."""
        self.activity = Activity(callbacks.status)
        self.broken: dict[str, str] = {}
        """For each model that could not be loaded once the run was under way, the error."""
        self._jobs = jobs or (cores() if executor or CAN_BE_TAKEN else 1)
        self._given = Watched(executor) if executor else None
        self._turns = None if jobs or executor else Turns()
        self._has_begun = False
        self._pending: dict[_Task, Batch] = {}
        self._pool = self._new_pool()
        self._drivers = ThreadPoolExecutor(self._jobs)
        """Each thread drives one worker process."""

    def __enter__(self) -> "Engine":
        return self

    def __exit__(self, _: object, error: BaseException | None, __: object) -> bool:
        try:
            self._pool.close()
            self._drivers.shutdown()
        finally:
            if self._turns:
                self._turns.end()
        if isinstance(error, KeyboardInterrupt):
            self.stop = Stop(Reason.INTERRUPTED)
        if isinstance(error, CannotLoad) and self.broken:
            return True
        return self.is_halted and isinstance(error, KeyboardInterrupt | InputError)

    @property
    def ending(self) -> Stop:
        """Why the run stopped. A model that cannot be loaded is bad input, whatever else ran."""
        if self.broken and not self.stop.is_abrupt:
            return Stop(Reason.ERROR, "; ".join(self.broken.values()))
        return self.stop

    @property
    def is_halted(self) -> bool:
        """Whether nothing more may begin, not even to follow up a failure."""
        return self.stop.reason in (Reason.INTERRUPTED, Reason.ERROR)

    def may_begin(self, least: int = 0) -> bool:
        """Whether another trial may. The time limit does not hold back the `least` cases."""
        if self.stop.reason not in (Reason.FINISHED, Reason.TIME):
            return False
        if self.spent >= self.seconds and least <= 0:
            self.stop = Stop(Reason.TIME, f"it stopped at its limit of {self.seconds:g} s")
            return False
        return True

    def raise_any_error(self, result: object) -> None:
        """If bad input ended the run, raise it now that the `result` is safe."""
        if self.ending.reason is Reason.ERROR:
            raise CutShort(self.ending.detail, result)

    def note(self, text: str) -> None:
        self.notes.append(text)
        self.callbacks.note(text)

    def progress(self, done: int, total: int | None) -> None:
        if self.callbacks.progress:
            self.callbacks.progress(done, total)

    def load(self, subject: Subject) -> None:
        subject.load(self._pool)

    def examine(self, trial: Trial) -> Outcome:
        """Run one trial here. Raises `CannotLoad` if a model can no longer be loaded."""
        try:
            outcome = trial.subject.examine(trial, self._pool)
        except InputError as error:
            self.stop = Stop(Reason.ERROR, str(error))
            raise
        if outcome.errors:
            self.broken |= outcome.errors
            raise CannotLoad("; ".join(outcome.errors.values()))
        return outcome

    def evaluate(
        self, trials: Iterable[Trial], keep: Keep, *, least: int = 0, amend: Amend | None = None
    ) -> None:
        """Run the trials, and give each to `keep` with its outcome, in order.

        None begins once the time is up and `least` cases have begun. However the run stops, `keep`
        is given every trial that was finished. `amend` may change a trial just before it begins.
        """
        if not self.may_begin(least):
            return
        backlog = Backlog(trials, amend)
        try:
            if self._run(backlog, keep, least):
                self.activity.clear()
                return
        except KeyboardInterrupt:
            self.stop = Stop(Reason.INTERRUPTED)
        except BrokenExecutor as error:
            self.stop = Stop(Reason.EXECUTOR, str(error))
        except InputError as error:
            if not self._has_begun:
                raise
            self.stop = Stop(Reason.ERROR, str(error))
        finally:
            self._abandon(backlog)
        self._hand_over(backlog.finished(past_gaps=True), keep)

    def _new_pool(self) -> Pool:
        return Pool(status=self.activity.hear_here, turns=self._turns)

    def _run(self, backlog: Backlog, keep: Keep, least: int) -> bool:
        """Keep the workers busy while there are trials and time. True if `keep` has had enough."""
        # A run with a time limit is meant to fill it.
        is_trivial = self._jobs > 1 and self.seconds == math.inf and backlog.is_trivial()
        tick = clock.now()
        while backlog or self._pending:
            is_brief = self._jobs == 1 or (is_trivial and self.spent < _INLINE_SECONDS)
            self._begin(backlog, least, here=is_brief and not self._given)
            if not self._pending:
                break
            done = wait(self._pending, POLL_SECONDS, FIRST_COMPLETED).done
            self.activity.show()
            last_tick, tick = tick, clock.now()
            if self._has_begun:
                self.spent += tick - last_tick
            for task in done:
                self._collect(backlog, task)
            if self._hand_over(backlog.finished(), keep):
                return True
            if self._given and self._pending:
                trials = (trial for batch in self._pending.values() for trial in batch.values())
                patience = max(t.subject.patience + t.weight / _WEIGHT_A_SECOND for t in trials)
                self._given.check(self._pending, max(self.seconds - self.spent, 0), patience)
        return False

    def _begin(self, backlog: Backlog, least: int, *, here: bool) -> None:
        """Start batches until every job has one. Those that run `here` finish at once."""
        slots = 1 if here else self._slots(backlog)
        while (
            len(self._pending) < slots and backlog and self.may_begin(least - backlog.cases_begun)
        ):
            batch = backlog.take(single=here)
            self._announce(batch)
            self._pending[self._submit(batch, here=here)] = batch
            self.side_by_side |= len(self._pending) > 1 and not self._turns

    def _slots(self, backlog: Backlog) -> int:
        """Quick batches are queued ahead, so that no worker waits; but not as the time runs out."""
        has_time = self.seconds - self.spent > 4 * BATCH_SECONDS
        return 2 * self._jobs if backlog.is_quick and has_time else self._jobs

    def _submit(self, batch: Batch, *, here: bool) -> _Task:
        task = partial(run_batch, self._pool, list(batch.values()))
        if self._given:
            return self._given.submit(task)
        if not here:
            if self._turns:
                self._turns.begin()
            hear = partial(self.activity.hear, min(batch))
            imports = batch[min(batch)].subject.imports
            call = partial(self._pool.call, status=hear, imports=imports)
            return self._drivers.submit(call, task)
        done: _Task = Future()
        done.set_result(task())
        return done

    def _announce(self, batch: Batch) -> None:
        first, cases = batch[min(batch)], sum(len(trial.cases) for trial in batch.values())
        title = ""
        if first.numbers:
            which = some([f"case {first.numbers[0]}"], cases)
            title = f"{first.subject.label} on {which}"
        self.activity.begin(min(batch), title)

    def _collect(self, backlog: Backlog, task: _Task) -> None:
        batch = self._pending[task]
        outcomes = self._outcomes(task, batch)
        backlog.finish(self._pending.pop(task), outcomes)
        if not self._has_begun:  # The clock starts with the first case, not with its process.
            self._has_begun, self.spent = True, sum(outcome.seconds for outcome in outcomes)
        self.activity.end(min(batch))

    def _outcomes(self, task: _Task, batch: Batch) -> list[Outcome]:
        """If a worker is lost, its trials run again here, with each subject in its own process."""
        try:
            return self._given.result(task) if self._given else task.result()
        except WorkerLost as lost:
            cases = sum(len(trial.cases) for trial in batch.values())
            self.note(f"checking {counted(cases, 'case')} again here, because {lost}")
            trials = [replace(t, subject=t.subject.isolated()) for t in batch.values()]
            return run_batch(self._pool, trials)

    def _abandon(self, backlog: Backlog) -> None:
        """Take what has just finished, and end the rest, which must not slow what follows."""
        for task, batch in self._pending.items():
            if not task.cancel() and task.done() and not task.exception():
                backlog.finish(batch, task.result())
                self.activity.end(min(batch))
        if self._pending:
            self._pool.close()
            self._pool = self._new_pool()
            self._pending = {}

    def _hand_over(self, finished: Iterable[tuple[Trial, Outcome]], keep: Keep) -> bool:
        for trial, outcome in finished:
            self.broken |= outcome.errors
            counting = trial.subject.confirmed(outcome, partial(self._retry, trial), self.note)
            if counting and keep(trial, counting):
                return True
        return False

    def _retry(self, trial: Trial, failure: Counterexample) -> Outcome | None:
        if self.is_halted:
            return None
        with self.hold(failure):
            self.note(f"{failure.kind} on {failure.size}: {failure.detail}; trying it again")
            return self.examine(trial)


def run_batch(pool: Pool, trials: Sequence[Trial]) -> list[Outcome]:
    """One task. It ends early if it is slow, or at a failure, which a later hang must not lose."""
    outcomes, spent = [], 0.0
    with pool.in_use():
        for trial in trials:
            outcomes.append(trial.subject.examine(trial, pool))
            spent += outcomes[-1].seconds
            if spent > 2 * BATCH_SECONDS or outcomes[-1].failure:
                break
    return outcomes
