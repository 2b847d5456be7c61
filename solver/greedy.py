"""The stack greedy: O(M log M), and optimal when the fare is concave in the number of stops."""

from solver.problem import Case, Solution


def solve(case: Case) -> Solution:
    """Sweep the line, board before leaving, and give each leaver the newest card on the train.

    >>> solve(Case(6, [(1, 3, 1), (3, 6, 1)])).plan
    [(3, 3, 1), (1, 6, 1)]
    """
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
    return Solution(plan)
