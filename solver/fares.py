"""Fare rules: what a card costs, in whole units of money, from its station to an exit."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from itertools import pairwise

FareRule = Callable[[int, int], int]
"""`fare(entry, exit)`, for entry <= exit. Models call it and assume nothing about its shape."""


def contest_fare(stations: int) -> FareRule:
    """The contest's rule on a line of N stations: the k-th stop costs N + 1 - k."""
    base = 2 * stations + 1

    def fare(entry: int, exit: int) -> int:
        stops = exit - entry
        return stops * (base - stops) >> 1

    return fare


def money(amount: int, decimals: int, grouped: bool = False) -> str:
    """An amount as an exact decimal: 752790 with 2 decimals is '7527.90', or grouped '7,527.90'."""
    whole, fraction = divmod(abs(amount), 10**decimals)
    text = f"{'-' if amount < 0 else ''}{whole:{',' if grouped else ''}}"
    return f"{text}.{fraction:0{decimals}}" if decimals else text


def percent(share: float) -> str:
    if 0 < share < 1e-5:
        return "under 0.001%"
    return f"{100 * share:,.0f}%" if abs(share) >= 1 else f"{100 * share:.3g}%"


@dataclass(frozen=True)
class FaresByStops:
    """A ride of d stops costs `amounts[d]`. If `capped`, longer rides cost the last amount.

    Amounts count units of 10**-`decimals`: 2 makes them cents.
    """

    amounts: tuple[int, ...]
    capped: bool = False
    decimals: int = 0

    def __post_init__(self) -> None:
        object.__setattr__(self, "amounts", _whole(self.amounts))

    def fare(self, entry: int, exit: int) -> int:
        stops = exit - entry
        return self.amounts[min(stops, len(self.amounts) - 1) if self.capped else stops]

    def covers(self, stations: int) -> bool:
        return self.capped or stations <= len(self.amounts)

    def is_concave(self, stations: int) -> bool:
        """Whether no stop costs more than the one before it, on a line of this length."""
        amounts = (*self.amounts[:stations], self.amounts[-1])[:stations]
        steps = (longer - shorter for shorter, longer in pairwise(amounts))
        return all(later <= earlier for earlier, later in pairwise(steps))


@dataclass(frozen=True)
class FareTable:
    """A ride from station i to station j costs `amounts[i - 1][j - 1]`.

    Amounts count units of 10**-`decimals`: 2 makes them cents.
    """

    amounts: tuple[tuple[int, ...], ...]
    decimals: int = 0

    def __post_init__(self) -> None:
        object.__setattr__(self, "amounts", tuple(map(_whole, self.amounts)))

    def fare(self, entry: int, exit: int) -> int:
        return self.amounts[entry - 1][exit - 1]

    def covers(self, stations: int) -> bool:
        return all(stations <= len(row) for row in (self.amounts, *self.amounts))


def _whole(amounts: Iterable[int]) -> tuple[int, ...]:
    """The amounts in a form that cannot be changed."""
    amounts = tuple(amounts)
    if set(map(type, amounts)) != {int}:
        raise ValueError("fares must be Python integers, in whole units such as cents")
    return amounts
