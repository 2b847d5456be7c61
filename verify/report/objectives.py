"""What can be said of a formulation's objective over many cases: only what holds on them all."""

import math
from collections import Counter
from dataclasses import dataclass, field

from verify.judge.review_data import Meaning, Review


@dataclass
class Objectives:
    _meanings: Counter[Meaning] = field(default_factory=Counter)
    _units: dict[Meaning, tuple[float, float]] = field(default_factory=dict)
    """For the revenue and the loss, the range of units that fits every case so far."""
    _rescaled: dict[Meaning, str] = field(default_factory=dict)
    """For each of those, the first remark that the objective is it in some unit."""
    _is_always_constant: bool = True
    _first: Review | None = None
    """The first case on which it is neither of them; or the first whose costs show why."""

    def count(self, review: Review) -> None:
        worth = review.worth
        if not (worth and review.objective):
            return
        self._meanings[review.objective] += 1
        for meaning, (low, high) in worth.units.items():
            least, most = self._units.get(meaning, (-math.inf, math.inf))
            self._units[meaning] = max(least, low), min(most, high)
        if worth.rescales:
            self._rescaled.setdefault(worth.rescales, review.remark)
        self._is_always_constant &= worth.is_constant
        if review.remark and (not self._first or worth.has_other_costs > self._has_other_costs):
            self._first = review

    @property
    def meaning(self) -> Meaning | None:
        """On one case, the loss may happen to equal the revenue, or any other figure."""
        if self._first:
            return "other"
        return max(self._meanings, key=self._meanings.__getitem__, default=None)

    @property
    def remark(self) -> str:
        """What the objective is, if on some case it is neither the revenue nor the loss."""
        if not (self._first and self._first.worth):
            return ""
        if self._is_always_constant:
            return self._first.remark.removesuffix(" here")
        if self._meanings.total() == 1:
            return self._first.remark
        for meaning, remark in () if self._has_other_costs else self._rescaled.items():
            least, most = self._units[meaning]
            if least <= most:
                return remark
        if len(self._rescaled) == 1 and not self._has_other_costs:
            (meaning,) = self._rescaled
            return f"its objective is the {meaning} in a unit that differs from case to case"
        return self._first.worth.figures

    @property
    def _has_other_costs(self) -> bool:
        return bool(self._first and self._first.worth and self._first.worth.has_other_costs)
