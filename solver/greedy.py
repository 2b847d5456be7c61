"""The stack greedy: O(M log M), and optimal when the fare is concave in the number of stops.

docs/models.md says why, and why its prices hold.
"""

from solver.problem import Case, Plan, Prices, Solution


def solve(case: Case) -> Solution:
    """The stack's plan and, on concave fares, prices that prove it.

    >>> solution = solve(Case(6, [(1, 3, 1), (3, 6, 1)]))
    >>> solution.plan, solution.prices
    ([(3, 3, 1), (1, 6, 1)], Prices(entry={1: 0, 3: -11}, exit={6: 20, 3: 11}))
    """
    plan = sweep(case)
    return Solution(plan, _prices(case, plan) if case.concave else None, effort={"rows": len(plan)})


def sweep(case: Case) -> Plan:
    """Ride the line, board before leaving, and give each leaver the newest card on the train."""
    entries, exits = (zip(*cards, strict=True) for cards in case.tallies)
    boarding = next(entries, None)
    on_train: list[tuple[int, int]] = []
    plan = []
    for exit, leavers in exits:
        while boarding and boarding[0] <= exit:
            on_train.append(boarding)
            boarding = next(entries, None)
        while leavers:
            entry, cards = on_train.pop()
            if cards > leavers:
                on_train.append((entry, cards - leavers))
                cards = leavers
            plan.append((entry, exit, cards))
            leavers -= cards
    return plan


def _prices(case: Case, plan: Plan) -> Prices:
    """Prices that add up to the fare on every row of the sweep's plan, in O(M).

    The rows nest, and backwards the outer ones come first. Each new exit is priced from the
    innermost entry that encloses it, and each new entry from its exit.
    """
    fare, first = case.fare, case.tallies[0][0][0]
    entry_prices, exit_prices = {first: 0}, {}
    enclosing = [(first, 0)]
    priced_exit = exit_price = 0
    for entry, exit, _ in reversed(plan):
        while enclosing[-1][0] > entry:
            enclosing.pop()
        inner, inner_price = enclosing[-1]
        if exit != priced_exit:
            priced_exit = exit
            exit_price = exit_prices[exit] = fare(inner, exit) - inner_price
        if entry != inner:
            entry_price = entry_prices[entry] = fare(entry, exit) - exit_price
            enclosing.append((entry, entry_price))
    return Prices(entry_prices, exit_prices)
