"""The proof checker: Python integers, no solver, and nothing shared with any model.

A feasible plan shows that the least revenue is at most its own. Valid prices show that it is at
least their floor. When the two meet, the plan is optimal, whoever found either of them.

Below, i numbers the entries and j the exits, in station order; u and v are their prices.
"""

from bisect import bisect_left
from collections.abc import Iterator, Mapping, Sequence
from operator import mul

from solver.problem import Case, Plan, Prices, tally


class Refuted(Exception):
    """A plan or prices that do not hold. The message says where."""


def plan_revenue(case: Case, plan: Plan) -> int:
    """What a plan pays, given that it hands in every card once, at or after its own station."""
    for entry, exit, cards in plan:
        if not (type(entry) is type(exit) is type(cards) is int):
            raise Refuted(f"the plan's row {(entry, exit, cards)!r} is not in Python integers")
        if cards <= 0 or entry > exit:
            raise Refuted(f"the plan cannot hand in {_cards(cards)} from {entry} at {exit}")
    for end, where in enumerate(("from", "at")):
        if (planned := tally(plan, end)) != case.tallies[end]:
            found, due = (dict(zip(*side, strict=True)) for side in (planned, case.tallies[end]))
            station, _ = min(found.items() ^ due.items())
            raise Refuted(
                f"the plan hands in {_cards(found.get(station, 0))} {where} station {station}, "
                f"not {due.get(station, 0)}"
            )
    return case.revenue(plan)


def revenue_floor(case: Case, prices: Prices) -> int:
    """The least that any plan can pay, given that the prices undercut every fare."""
    (entries, issued), (exits, returned) = case.tallies
    u, v = _in_order(prices.entry, entries), _in_order(prices.exit, exits)
    fare = case.fare
    for i, j in (_closest_pairs if case.concave else _all_pairs)(case, u):
        if u[i] + v[j] > fare(entries[i], exits[j]):
            raise Refuted(f"the prices exceed the fare from {entries[i]} to {exits[j]}")
    return sum(map(mul, u, issued)) + sum(map(mul, v, returned))


def _in_order(prices: Mapping[int, int], stations: Sequence[int]) -> list[int]:
    found = []
    for station in stations:
        price = prices.get(station)
        if type(price) is not int:
            raise Refuted(f"station {station} has no price in Python integers")
        found.append(price)
    return found


def _all_pairs(case: Case, u: Sequence[int]) -> Iterator[tuple[int, int]]:
    (entries, _), (exits, _) = case.tallies
    for i, entry in enumerate(entries):
        for j in range(bisect_left(exits, entry), len(exits)):
            yield i, j


def _closest_pairs(case: Case, u: Sequence[int]) -> Iterator[tuple[int, int]]:
    """For each exit, the entry with the least fare - u: if that pair holds, so do the others.

    With a concave fare, a later entry leads an earlier one up to some station and never again.
    So the entries that may yet lead form a stack, each with the last station at which it leads
    the one below. docs/models.md has the argument in full.
    """
    (entries, _), (exits, _) = case.tallies
    leaders: list[tuple[int, int]] = []
    i = 0
    for j, exit in enumerate(exits):
        while i < len(entries) and entries[i] <= exit:
            until = case.stations
            while leaders:
                top, top_until = leaders[-1]
                lead = _last_lead(case, entries[top], entries[i], u[i] - u[top])
                if lead < top_until:
                    until = lead
                    break
                leaders.pop()
            leaders.append((i, until))
            i += 1
        while leaders[-1][1] < exit:
            leaders.pop()
        yield leaders[-1][0], j


def _last_lead(case: Case, earlier: int, later: int, margin: int) -> int:
    """The last station s with fare(later, s) - fare(earlier, s) <= margin; if none, s < later."""
    fare, end = case.fare, case.stations
    if case.fares is None:  # The difference grows by later - earlier at every stop.
        return end + (margin - fare(later, end) + fare(earlier, end)) // (later - earlier)
    stations = range(later, end + 1)
    behind = bisect_left(stations, True, key=lambda s: fare(later, s) - fare(earlier, s) > margin)
    return later + behind - 1


def _cards(count: int) -> str:
    return "1 card" if count == 1 else f"{count} cards"
