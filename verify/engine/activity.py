"""What a run is waiting for, in words: for its status line, and for its report after Ctrl-C."""

import queue
from typing import NamedTuple

from solver.text import Notify
from verify.judge.case_rules import CaseReport


class Step(NamedTuple):
    """What a batch is waiting for, if that is not what is on trial."""

    words: str
    so_far: CaseReport | None = None
    """What it has already, which is to be kept if the run is stopped."""


class Activity:
    """Each batch of trials is known by its place in the run."""

    def __init__(self, status: Notify) -> None:
        self._status = status
        self._titles: dict[int, str] = {}
        self._steps: dict[int, Step] = {}
        self._heard: queue.SimpleQueue[tuple[int, Step]] = queue.SimpleQueue()
        self._shown = ""

    @property
    def running(self) -> list[str]:
        """What is under way, beginning with what has run longest."""
        steps = ((self._steps.get(place, Step("")), title) for place, title in self._titles.items())
        return [doing for step, title in steps if (doing := step.words or title)]

    @property
    def unfinished(self) -> list[CaseReport]:
        """The answers that are in, of the batches that are under way."""
        self._take_in()
        return [step.so_far for step in self._steps.values() if step.so_far]

    def begin(self, place: int, title: str) -> None:
        """A batch with no `title` is shown only while it names a step."""
        self._titles[place] = title
        self.show()

    def end(self, place: int) -> None:
        self._take_in()
        self._titles.pop(place, None)
        self._steps.pop(place, None)
        self.show()

    def clear(self) -> None:
        """No more is wanted of the batches that are under way."""
        for place in list(self._titles):
            self.end(place)

    def hear(self, place: int, step: Step) -> None:
        """A batch names the step that it is at, or none. Any thread may call this."""
        self._heard.put((place, step))

    def hear_here(self, step: Step) -> None:
        """The same, from the latest batch, when it runs in this thread."""
        if self._titles:
            self.hear(next(reversed(self._titles)), step)
            self.show()

    def show(self) -> None:
        """Bring the status line up to date."""
        self._take_in()
        doing = next(iter(self.running), "")
        if doing != self._shown:
            self._shown = doing
            self._status(doing)

    def _take_in(self) -> None:
        while not self._heard.empty():
            place, step = self._heard.get()
            if place in self._titles:
                self._steps[place] = step
