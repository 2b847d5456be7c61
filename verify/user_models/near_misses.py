"""How nearly right any model's answer is. The verdict has no tolerance, but the modeller may."""

import contextlib
import math
from collections import Counter

from solver.contest import MODULUS
from solver.problem import Case, Plan, Solution
from verify.checker import Refuted, plan_revenue
from verify.judge.answer_data import LossOnly, ModelAnswer


def near_miss(case: Case, answer: ModelAnswer, loss: int) -> str:
    """The small change that would make this answer right, given the proved loss; or nothing."""
    if isinstance(answer, LossOnly):
        return _of_figure(case, answer.loss, loss)
    if not isinstance(answer, Solution) or not all(map(math.isfinite, _floats(answer.plan))):
        return ""
    if _loss_of(case, answer.plan) == loss:
        if answer.loss is None or answer.loss == loss:
            return ""
        figure = _of_figure(case, answer.loss, loss)
        return f"its plan is optimal, and {figure}" if figure else "its plan is optimal"
    rounded = [(round(i), round(j), round(cards)) for i, j, cards in answer.plan if round(cards)]
    if _loss_of(case, rounded) == loss:
        return "it is optimal once rounded to whole cards"
    for first in (0, 1):
        if _loss_of(case, _at_positions(case, rounded, first)) == loss:
            return "it is optimal if its rows are positions in the lists: give stations' numbers"
    unused = Counter(case.entries)
    for entry, _, cards in rounded:
        unused[entry] -= cards
    stays = [(station, station, cards) for station, cards in unused.items() if cards]
    if stays and (mended := _loss_of(case, [*rounded, *stays])) is not None:
        quality = "optimal" if mended == loss else "feasible"
        return f"it leaves out same-station rows such as {stays[0]}, and with them it is {quality}"
    return ""


def _at_positions(case: Case, plan: Plan, first: int) -> Plan:
    entries, exits = (dict(enumerate(ends, first)) for ends in (case.entries, case.exits))
    return [(entries.get(i, 0), exits.get(j, 0), cards) for i, j, cards in plan]


def _of_figure(case: Case, figure: float, loss: int) -> str:
    if figure == case.honest - loss:
        return "its figure is the least revenue, and the loss is the honest revenue minus that"
    if figure in (loss % MODULUS, loss % MODULUS - MODULUS) and loss >= MODULUS:
        return f"its figure is the loss modulo {MODULUS}, and a model gives it in full"
    if figure == -loss:
        return "its figure has the wrong sign"
    if isinstance(figure, float):
        return "its figure is right once rounded" if abs(figure - loss) < 0.5 else ""
    error = abs(figure - loss)
    if not 2**53 <= case.honest < 2**1000 or 100 * error > loss:
        return ""
    if error <= 4 * math.ulp(loss):
        return "its figure is the loss to a double's precision, so work it out in integers"
    if error <= 4 * math.ulp(case.honest):
        return "it is off by no more than a double loses of the revenue, so work it out in integers"
    return ""


def _floats(plan: Plan) -> list[float]:
    return [number for row in plan for number in row if isinstance(number, float)]


def _loss_of(case: Case, plan: Plan) -> int | None:
    with contextlib.suppress(Refuted):
        return case.honest - plan_revenue(case, plan)
    return None
