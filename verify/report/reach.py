"""How large the maps were that a search's models met."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from solver.problem import Case
from solver.text import counted


@dataclass
class Reach:
    largest: int = 0
    """The most journeys in any map that was checked."""
    gave_up: dict[str, int] = field(default_factory=dict)
    """For each model that gave up on a larger map, by label, the size that it got through."""
    climbers: Sequence[str] = ()
    """The labels of the models that took the last of the larger maps."""

    def count(self, case: Case) -> None:
        self.largest = max(self.largest, len(case.journeys))

    def up_to(self) -> str:
        return f"up to {counted(self.largest, 'journey')}"

    def of_each(self) -> str:
        """How far each model got, if any gave up; otherwise nothing."""
        sentences = []
        others = [label for label in self.climbers if label not in self.gave_up]
        if others and self.gave_up:
            sentences.append(_got_as_far(", ".join(others), self.largest))
        return "; ".join([*sentences, *self.of_those_that_gave_up()])

    def of_those_that_gave_up(self) -> list[str]:
        return [_got_as_far(label, journeys) for label, journeys in self.gave_up.items()]


def _got_as_far(who: str, journeys: int) -> str:
    return f"{who} got as far as {counted(journeys, 'journey')}"
