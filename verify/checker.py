"""The proof checker: Python integers, no solver, and nothing shared with any model.

A feasible plan shows that the least revenue is at most its own. Valid prices show that it is at
least their floor. When the two meet, the plan is optimal, whoever found either of them.
"""

from solver.problem import Case, Plan, Prices, tally


class Refuted(Exception):
    """A plan or prices that do not hold. The message says where."""


def plan_revenue(case: Case, plan: Plan) -> int:
    """What a plan pays, given that it hands in every card once, at or after its own station."""
    for entry, exit, cards in plan:
        if not (type(entry) is type(exit) is type(cards) is int):
            raise Refuted(f"the plan's row {(entry, exit, cards)!r} is not in Python integers")
        if cards <= 0 or entry > exit:
            raise Refuted(f"the plan cannot hand in {cards} cards from {entry} at {exit}")
    for end, where in enumerate(("from", "at")):
        if (planned := tally(plan, end)) != case.tallies[end]:
            found, due = (dict(zip(*side, strict=True)) for side in (planned, case.tallies[end]))
            station, _ = min(found.items() ^ due.items())
            raise Refuted(
                f"the plan hands in {found.get(station, 0)} cards {where} station {station}, "
                f"not {due.get(station, 0)}"
            )
    return case.revenue(plan)


def revenue_floor(case: Case, prices: Prices) -> int:
    """The least that any plan can pay, given that the prices undercut every fare."""
    for stations, priced in ((case.entries, prices.entry), (case.exits, prices.exit)):
        for station in stations:
            if type(priced.get(station)) is not int:
                raise Refuted(f"station {station} has no price in Python integers")
    fare = case.fare
    exit_prices = [(exit, prices.exit[exit]) for exit in case.exits]
    for entry in case.entries:
        entry_price = prices.entry[entry]
        for exit, exit_price in exit_prices:
            if entry <= exit and entry_price + exit_price > fare(entry, exit):
                raise Refuted(f"the prices exceed the fare from {entry} to {exit}")
    issued = sum(prices.entry[station] * cards for station, cards in case.entries.items())
    returned = sum(prices.exit[station] * cards for station, cards in case.exits.items())
    return issued + returned


def require_optimal(case: Case, revenue: int, prices: Prices) -> None:
    """Prove that no plan pays less than `revenue`, which a feasible plan is known to pay."""
    gap = revenue - revenue_floor(case, prices)
    if gap:
        raise Refuted(f"the prices leave a gap of {case.money(gap)} to the plan's revenue")
