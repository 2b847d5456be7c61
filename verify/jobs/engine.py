"""The one scheduler. It alone batches trials, retries them, keeps the time and handles Ctrl-C."""

import contextlib
import math
import time
from collections.abc import Callable, Generator, Iterable, Sequence
from concurrent.futures import (
    FIRST_COMPLETED,
    BrokenExecutor,
    Executor,
    Future,
    ThreadPoolExecutor,
    wait,
)
from dataclasses import replace
from functools import partial

from solver.text import Notify, counted, ignore, some
from verify.executors.cluster import Watched
from verify.executors.pool import Pool, cores
from verify.executors.process import POLL_SECONDS, WorkerLost
from verify.jobs.backlog import BATCH_SECONDS, Backlog, Batch
from verify.jobs.trial import Outcome, Trial, examine, sessions_of
from verify.judge import Reason, Stop
from verify.results.counterexample import Counterexample
from verify.subjects.subject import Subject, isolated

Progress = Callable[[int, int | None], None]
"""Called with the work done and the total, where that is known."""

Hold = Callable[[Counterexample], contextlib.AbstractContextManager[object]]
"""Keeps a time-out safe while it is being tried again."""

_INLINE_SECONDS = 1.0  # Work that looked trivial moves to workers once it has taken this long.


class Engine:
    """One run, as a context manager. Ctrl-C ends the block, and `stop` then says so."""

    def __init__(
        self,
        jobs: int | None = None,
        executor: Executor | None = None,
        *,
        seconds: float | None = None,
        note: Notify = ignore,
        status: Notify = ignore,
    ) -> None:
        self.stop = Stop()
        self.retried = 0
        """The cases that were run a second time, because their worker was lost."""
        self.running: dict[int, str] = {}
        self._jobs, self._given = jobs or cores(), Watched(executor) if executor else None
        self.seconds, self._note, self._status = seconds or math.inf, note, status
        self.spent = 0.0
        self._pool = Pool()
        self._drivers = ThreadPoolExecutor(self._jobs)
        """Each thread drives one worker process."""

    def __enter__(self) -> "Engine":
        return self

    def __exit__(self, _: object, error: BaseException | None, __: object) -> bool:
        self._pool.close()
        self._drivers.shutdown()
        if isinstance(error, KeyboardInterrupt):
            self.stop = Stop(Reason.INTERRUPTED)
        return isinstance(error, KeyboardInterrupt)

    def load(self, subjects: Sequence[Subject]) -> None:
        """Raise `InputError` now for any subject that cannot be loaded."""
        sessions_of([subject for subject in subjects if subject.external], self._pool)

    def examine(self, trial: Trial) -> Outcome:
        """Run one trial here."""
        return examine(trial, self._pool)

    def evaluate(
        self, trials: Iterable[Trial], *, least: int = 0, hold: Hold = contextlib.nullcontext
    ) -> Generator[tuple[Trial, Outcome], None, None]:
        """Each trial with its outcome, in order, until the engine's time is up.

        No trial begins after that, once `least` cases have begun. However the run stops, every
        trial that was finished is yielded.
        """
        backlog = Backlog(trials)
        pending: dict[Future[list[Outcome]], Batch] = {}
        # Under a time limit the trials may depend on the clock, so none is drawn ahead of need.
        is_trivial = self._jobs == 1 or (self.seconds == math.inf and backlog.is_trivial())
        is_trivial = is_trivial and not self._given
        spent_before, start = self.spent, time.monotonic()
        try:
            while backlog or pending:
                is_inline = is_trivial and (self._jobs == 1 or backlog.age() < _INLINE_SECONDS)
                slots = 1 if is_inline else self._slots(backlog)
                while backlog and len(pending) < slots and not self._is_late(backlog, least):
                    batch = backlog.take(single=is_inline)
                    self._announce(batch)
                    pending[self._submit(batch, here=is_inline)] = batch
                if not pending:
                    self.stop = Stop(Reason.TIME, f"it stopped at its limit of {self.seconds:g} s")
                    break
                for task in wait(pending, POLL_SECONDS, FIRST_COMPLETED).done:
                    batch = pending.pop(task)
                    backlog.finish(batch, self._outcomes(task, batch))
                    del self.running[min(batch)]
                    self._status(next(iter(self.running.values()), ""))
                self.spent = spent_before + backlog.age()
                for trial, outcome in backlog.finished():
                    yield trial, self._confirmed(trial, outcome, hold)
                if self._given:
                    waited = spent_before + time.monotonic() - start
                    self._given.check(pending, overtime=waited - self.seconds)
        except BrokenExecutor as error:
            self.stop = Stop(Reason.EXECUTOR, str(error))
        except KeyboardInterrupt:
            self.stop = Stop(Reason.INTERRUPTED)
        finally:
            for task in pending:
                task.cancel()
            if pending:  # What is abandoned must not compete with what follows.
                self._pool.close()
                self._pool = Pool()
        for trial, outcome in backlog.finished(past_gaps=True):
            if not _timed_out(outcome):  # It has not been tried again, so it does not count.
                yield trial, outcome
        if self.stop.reason is Reason.INTERRUPTED:
            raise KeyboardInterrupt

    def _submit(self, batch: Batch, *, here: bool) -> Future[list[Outcome]]:
        task = partial(run_batch, self._pool, list(batch.values()))
        if self._given:
            return self._given.submit(task)
        if not here:
            return self._drivers.submit(self._pool.call, task)
        done: Future[list[Outcome]] = Future()
        done.set_result(task())
        return done

    def _slots(self, backlog: Backlog) -> int:
        """Quick batches are queued ahead, so that no worker waits; but not as the time runs out."""
        has_time = self.seconds - self.spent > 4 * BATCH_SECONDS
        return 2 * self._jobs if backlog.is_quick and has_time else self._jobs

    def _is_late(self, backlog: Backlog, least: int) -> bool:
        return self.spent >= self.seconds and backlog.cases_begun >= least

    def _announce(self, batch: Batch) -> None:
        first = batch[min(batch)]
        who = ", ".join(subject.label for subject in first.subjects)
        number = first.numbers[0] if first.numbers else 1
        cases = sum(len(trial.cases) for trial in batch.values())
        self.running[min(batch)] = f"{who} on {some([f'case {number}'], cases)}"
        self._status(next(iter(self.running.values())))

    def _outcomes(self, task: Future[list[Outcome]], batch: Batch) -> list[Outcome]:
        """If a worker is lost, its trials run again here, with each subject in its own process."""
        try:
            return self._given.result(task) if self._given else task.result()
        except WorkerLost as lost:
            cases = sum(len(trial.cases) for trial in batch.values())
            self.retried += cases
            self._note(f"checking {counted(cases, 'case')} again here, because {lost}")
            trials = [replace(t, subjects=isolated(t.subjects)) for t in batch.values()]
            return run_batch(self._pool, trials)

    def _confirmed(self, trial: Trial, outcome: Outcome, hold: Hold) -> Outcome:
        """A program's time-out stands only if it happens again."""
        if not (failure := _timed_out(outcome)):
            return outcome
        with hold(failure):
            self._note(f"TLE on {failure.size}: {failure.detail}; trying it again")
            again = self.examine(trial)
        if not _timed_out(again):
            self._note("the time-out did not repeat, so it does not count and is not kept")
        return again


def run_batch(pool: Pool, trials: Sequence[Trial]) -> list[Outcome]:
    """One task. If the trials turn out to be slow, it does only the first of them."""
    outcomes, spent = [], 0.0
    with pool.in_use():
        for trial in trials:
            outcomes.append(examine(trial, pool))
            spent += outcomes[-1].seconds
            if spent > 2 * BATCH_SECONDS:
                break
    return outcomes


def _timed_out(outcome: Outcome) -> Counterexample | None:
    failure = outcome.run and outcome.failure
    return failure if failure and failure.kind == "TLE" else None
