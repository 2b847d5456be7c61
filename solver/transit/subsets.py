"""Trying many subsets of a column's values against many pairs, in time that grows with the rows."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import Generic, TypeVar

P = TypeVar("P", bound=Hashable)


class Refuters(Generic[P]):
    """Finds whether something holds on every pair. A pair that refuted one subset is tried first.

    Nearly every subset fails, and mostly on the same few pairs. So few are tried on them all.

    >>> evens = Refuters([2, 4, 5, 6])
    >>> evens.spare(lambda pair: pair % 2 == 0), evens.spare(lambda pair: pair < 7)
    (False, True)
    """

    def __init__(self, pairs: Iterable[P]) -> None:
        self._pairs: Sequence[P] = list(pairs)
        self._refuters: list[P] = []

    def spare(self, holds_on: Callable[[P], bool]) -> bool:
        if not all(map(holds_on, self._refuters)):
            return False
        for pair in self._pairs:
            if not holds_on(pair):
                self._refuters.append(pair)
                return False
        return True
