"""Noticing a total where a column is too long, or too varied, for `totals` to test it pair by pair.

One sum for each value is enough: a total's is that of all the others.
"""

import math
from collections.abc import Iterator, Sequence
from functools import partial
from heapq import nlargest

from solver.transit.line import key

_MOST_HELD = 100_000
_MOST_TOTALS = 13  # As a year's and its months'.
_ROUNDED = 1e-3  # How far the sum of averages may be from theirs, as each was rounded.


class ValueSums:
    def __init__(self) -> None:
        self._sums: dict[str, float] = {}
        self._let_go: float = 0

    def add(self, cells: Sequence[str], different: set[str], riders: Sequence[float]) -> None:
        sums = self._sums
        sums |= dict.fromkeys(different.difference(sums), 0)
        if len(different) == 1:
            sums[cells[0]] += sum(riders)
        else:
            for cell, count in zip(cells, riders, strict=True):
                sums[cell] += count
        if len(sums) > _MOST_HELD:  # A total is among the largest.
            largest = nlargest(_MOST_HELD // 100, sums, key=sums.__getitem__)
            self._sums = {cell: sums.pop(cell) for cell in largest}
            self._let_go += sum(sums.values())

    def totals(self) -> Iterator[list[str]]:
        """Each value, or few large ones, with as many riders as all that are not totals.

        >>> sums = ValueSums()
        >>> sums.add(["7", "8", "9", "day"], {"7", "8", "9", "day"}, [20, 30, 25, 75])
        >>> list(sums.totals())
        [['day']]
        """
        spellings = {key(cell): cell.strip() for cell in self._sums}
        sums = dict.fromkeys(spellings, 0.0)
        for cell, count in self._sums.items():
            sums[key(cell)] += count
        values = sorted(filter(sums.__getitem__, sums), key=sums.__getitem__, reverse=True)
        counts = [sums[value] for value in values]
        is_as_many = partial(math.isclose, rel_tol=_ROUNDED if any(n % 1 for n in counts) else 0)
        for few in range(1, min(_MOST_TOTALS, (len(values) - 1) // 2) + 1):
            parts = self._let_go + sum(counts[few:])
            yield from ([spellings[v]] for v in values[:few] if is_as_many(sums[v], parts))
            stand_out = few > 1 and counts[few - 1] >= 2 * counts[few]
            if stand_out and is_as_many(sum(counts[:few]), parts):
                yield [spellings[value] for value in values[:few]]
