"""Plans laid out for people: what each row pays, where two plans differ, how to improve one."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations

from solver.fares import money
from solver.problem import Case, Pair, Plan, cards_by_pair

HEADINGS = ("card from", "handed in at", "cards", "fare", "pays")
_PAIRWISE_ROWS = 500  # The largest rows that are tried two by two.


@dataclass(frozen=True)
class Ledger:
    """A plan as rows of text under `HEADINGS`. They add up to the total, even when cut short."""

    rows: Sequence[tuple[str, ...]]
    total: tuple[str, ...]
    caption: str


@dataclass(frozen=True)
class Exchange:
    """Hand in `cards` cards on each pair `after`, in place of as many on each pair `before`."""

    before: Sequence[Pair]
    after: Sequence[Pair]
    cards: int
    saving: int


def ledger(case: Case, plan: Plan, most: int, grouped: bool = False) -> Ledger:
    """The `most` rows that pay most, in station order, and one row for all the rest."""
    cards = cards_by_pair(plan)
    pays = {pair: count * case.fare(*pair) for pair, count in cards.items()}
    ranked = sorted(cards, key=lambda pair: (-pays[pair], -cards[pair], pair))

    def row(names: Iterable[str], pairs: Sequence[Pair], fare: str = "") -> tuple[str, ...]:
        count, paid = (sum(amounts[pair] for pair in pairs) for amounts in (cards, pays))
        return *names, money(count, 0, grouped), fare, case.money(paid, grouped)

    rows = [
        row(map(case.name, pair), [pair], case.money(case.fare(*pair), grouped))
        for pair in sorted(ranked[:most])
    ]
    caption = ""
    if rest := ranked[most:]:
        rows.append(row((f"{len(rest):,} more", ""), rest))
        caption = f"the {most} largest of {len(ranked):,} rows"
    return Ledger(rows, row(("total", ""), ranked), caption)


def differences(one: Plan, other: Plan) -> list[tuple[Pair, int, int]]:
    """Each pair on which two plans differ, with its cards in each, largest difference first."""
    ones, others = cards_by_pair(one), cards_by_pair(other)
    rows = [(p, ones[p], others[p]) for p in sorted({*ones, *others}) if ones[p] != others[p]]
    return sorted(rows, key=lambda row: -abs(row[1] - row[2]))


def improving_exchange(case: Case, beaten: Plan, better: Plan) -> Exchange:
    """An exchange that makes the beaten plan cheaper: between two groups of riders if it can be.

    Otherwise it is one of the cycles that lead to the better plan. Their savings add up to the
    gap between the plans, so the best of them is positive.
    """
    cards = cards_by_pair(beaten)

    def exchange(before: Sequence[Pair], after: Sequence[Pair]) -> Exchange:
        count = min(cards[pair] for pair in before)
        each = sum(case.fare(*pair) for pair in before) - sum(case.fare(*pair) for pair in after)
        return Exchange(before, after, count, count * each)

    largest = sorted(pair for pair, _ in cards.most_common(_PAIRWISE_ROWS))
    swaps = (
        exchange([(i, j), (k, m)], [(k, j), (i, m)])
        for (i, j), (k, m) in combinations(largest, 2)
        if k <= j
    )
    best = max(swaps, key=lambda swap: swap.saving, default=None)
    if best and best.saving > 0:
        return best
    cycles = (exchange(*cycle) for cycle in _cycles(cards, cards_by_pair(better)))
    return max(cycles, key=lambda cycle: cycle.saving)


def _cycles(start: Counter[Pair], goal: Counter[Pair]) -> Iterator[tuple[list[Pair], list[Pair]]]:
    """The difference of two feasible plans, as cycles of pairs to give up and pairs to take."""
    surplus, lack = start - goal, goal - start
    while surplus:
        give_up_from = {pair[0]: pair for pair in surplus}
        take_at = {pair[1]: pair for pair in lack}
        entry = next(iter(give_up_from))
        walk: dict[int, Pair] = {}
        while entry not in walk:
            walk[entry] = give_up_from[entry]
            entry = take_at[walk[entry][1]][0]
        before = list(walk.values())[list(walk).index(entry) :]
        after = [take_at[exit] for _, exit in before]
        yield before, after
        count = min(*(surplus[pair] for pair in before), *(lack[pair] for pair in after))
        surplus -= Counter(dict.fromkeys(before, count))
        lack -= Counter(dict.fromkeys(after, count))
