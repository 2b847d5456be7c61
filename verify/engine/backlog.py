"""The engine's bookkeeping: trials go out in batches, and come back in their own order."""

from collections.abc import Callable, Iterable, Iterator, Sequence

from verify.engine.trial import Outcome, Trial

Batch = dict[int, Trial]
"""Trials by their place in the run."""

Amend = Callable[[Trial], Trial]

BATCH_SECONDS = 0.2
"""Long enough that sending a batch costs little, and short enough that a run stops promptly."""

_MAX_GROWTH = 4  # From one batch to the next.
_TRIVIAL_WEIGHT = 100_000  # This much is done by the time that workers have started.


class Backlog:
    """It is true while any trial is waiting to begin."""

    def __init__(self, trials: Iterable[Trial], amend: Amend | None = None) -> None:
        self._amend = amend
        self.cases_begun = 0
        self.is_quick = False
        """Whether the last batch was of many quick trials."""
        self._source = enumerate(trials)
        self._waiting: Batch = {}
        self._finished: dict[int, tuple[Trial, Outcome]] = {}
        self._next_place = 0
        self._batch_weight = 0.0

    def __bool__(self) -> bool:
        return bool(self._waiting or self._draw())

    def is_trivial(self) -> bool:
        """Whether all the work is a single trial, or too little to be worth a process."""
        weight = 0
        while trial := self._draw():
            weight += trial.weight
            if weight > _TRIVIAL_WEIGHT and len(self._waiting) > 1:
                return False
        return True

    def take(self, *, single: bool) -> Batch:
        """The next trial, and as many more as should fit in `BATCH_SECONDS`."""
        batch: Batch = {}
        room = 0.0 if single else self._batch_weight
        while self:
            place, trial = next(iter(self._waiting.items()))
            room -= trial.weight
            if batch and room < 0:
                break
            del self._waiting[place]
            batch[place] = self._amend(trial) if self._amend else trial
            self.cases_begun += len(trial.cases)
        return batch

    def finish(self, batch: Batch, outcomes: Sequence[Outcome]) -> None:
        """Take the outcomes of a batch's first trials. The others wait again."""
        trials = list(batch.items())
        done, left = trials[: len(outcomes)], trials[len(outcomes) :]
        for (place, trial), outcome in zip(done, outcomes, strict=True):
            self._finished[place] = trial, outcome
        if left:
            self._waiting = dict(sorted([*left, *self._waiting.items()]))
            self.cases_begun -= sum(len(trial.cases) for _, trial in left)
        seconds = sum(outcome.seconds for outcome in outcomes)
        growth = BATCH_SECONDS / max(seconds, BATCH_SECONDS / _MAX_GROWTH)
        self._batch_weight = growth * sum(trial.weight for _, trial in done)
        self.is_quick = len(done) > _MAX_GROWTH and not left

    def finished(self, *, past_gaps: bool = False) -> Iterator[tuple[Trial, Outcome]]:
        """The finished trials that are next in order, each given once."""
        while self._next_place in self._finished or (past_gaps and self._finished):
            self._next_place += 1
            if self._next_place - 1 in self._finished:
                yield self._finished.pop(self._next_place - 1)

    def _draw(self) -> Trial | None:
        for place, trial in self._source:
            self._waiting[place] = trial
            return trial
        return None
