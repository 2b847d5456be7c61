"""Iterative refinement: exact optima from a solver that works in doubles.

Subtracting prices from the fares changes every plan's cost by the same amount, so it changes no
optimum. The prices are therefore kept in integers, and the solver is shown only what they leave
unexplained, magnified to a size at which doubles are reliable. Its duals correct the prices.
The loop ends on an integer test alone: no pair is underpriced and every used pair is tight.
"""

from collections.abc import Callable, Mapping, Sequence
from math import ldexp

from models.transport import Cards, Duals, Pair, Transport, is_balanced, tighten
from solver.problem import NoAnswer

_ERROR_BITS = 14
"""The worst error is shown as about 2^14: far above HiGHS's tolerance of 1e-7."""

_CLIP_BITS = 34
"""Larger costs are cut to 2^34, which no cycle of pairs that each gain 2^14 can pay for."""

_COUNT_BITS = 28
"""Counts are shown below 2^28: HiGHS's primal simplex takes a step of 10^9 for unboundedness."""

MAX_RIDERS = 10**14
"""Up to here one card is shown as 2^-19 or more, which is still above HiGHS's tolerance."""

_MAX_SOLVES = 30  # One or two is the rule.

Solver = Callable[
    [Sequence[float], Sequence[float], Mapping[Pair, float]],
    tuple[Mapping[Pair, float], list[float]],
]
"""From supply, demand and costs to cards by pair, and prices for the sources and then the sinks."""


def refine(solve: Solver, problem: Transport, duals: Duals) -> tuple[Cards, Duals]:
    """An optimal plan and exact prices, starting from any prices at all."""
    # Scaling by a power of two is exact in doubles.
    unit = 1 << max(0, sum(problem.supply).bit_length() - _COUNT_BITS)
    supply = [cards / unit for cards in problem.supply]
    demand = [cards / unit for cards in problem.demand]
    slack = duals.slack(problem)
    error = max(map(abs, slack.values()))
    for _ in range(_MAX_SOLVES):
        scale = max(0, error.bit_length() - _ERROR_BITS)
        clip = 1 << (_CLIP_BITS + scale)
        costs = {pair: ldexp(min(cost, clip), -scale) for pair, cost in slack.items()}
        amounts, corrections = solve(supply, demand, costs)
        cards = {pair: count for pair, x in amounts.items() if (count := round(x * unit))}
        if not is_balanced(problem, cards):
            raise NoAnswer("the solver's plan does not round to a feasible one")
        duals, _ = tighten(problem, cards, _corrected(duals, corrections, scale))
        slack = duals.slack(problem)
        error = max(-min(slack.values()), *(slack[pair] for pair in cards))
        if error == 0:
            return cards, duals
    raise NoAnswer(f"the prices were still not exact after {_MAX_SOLVES} solves")


def _corrected(duals: Duals, corrections: list[float], scale: int) -> Duals:
    prices = [
        price + round(ldexp(correction, scale))
        for price, correction in zip(duals.source + duals.sink, corrections, strict=True)
    ]
    return Duals(prices[: len(duals.source)], prices[len(duals.source) :])
