"""Asking z3, which is exact on fractions and integers, about the points of a region.

Questions go to it as text in SMT-LIB, which is far quicker than building them from its objects.
"""

import contextlib
import math
from collections.abc import Iterator, Sequence
from contextvars import ContextVar
from fractions import Fraction
from typing import Any

from verify.formulations.algebra.region import (
    Clash,
    Point,
    Region,
    Source,
    Unbounded,
    Unknown,
)
from verify.formulations.linear import Expression, Number, Variable, exact

_WORK = 1_000_000
_WORK_A_LINE = 1000
"""z3 is bounded by its own count of steps, so that a ruling is the same on any machine."""

_MOST_WORK = 2**32 - 1  # z3 takes no larger bound.

_times_the_work: ContextVar[float] = ContextVar("times the work", default=1)


@contextlib.contextmanager
def more_work(times: float) -> Iterator[None]:
    """Within this, each question has so many times its usual bound on work."""
    usual = _times_the_work.set(times)
    try:
        yield
    finally:
        _times_the_work.reset(usual)


def any_point(region: Region, *conditions: str) -> Point | Clash | Unknown:
    """A point of the region that meets these conditions too."""
    if clash := region.plain_clash():
        return clash
    if not (region.variables or conditions):
        return region.point({})
    solver = _solver([*_described(region), *map(_asserted, conditions)])
    return _outcome(region, solver)


def least_cost(region: Region) -> Point | Clash | Unbounded | Unknown:
    """What z3's optimiser takes for the region's cheapest point."""
    import z3

    if clash := region.plain_clash():
        return clash
    solver = _solver([*_described(region), "(minimize cost)"], optimises=True)
    outcome = _outcome(region, solver)
    if isinstance(outcome, Point):
        infinity, *_ = z3.OptimizeObjective(solver, 0, False).lower_values()
        if infinity.as_string() != "0":
            return Unbounded()
    return outcome


def why_empty(region: Region) -> Clash:
    """For a region with no point: a few of its conditions that cannot hold together."""
    import z3

    if clash := region.plain_clash():
        return clash
    lines = list(_declarations(region))
    sources = []
    for number, (condition, source) in enumerate(_conditions(region)):
        # Each holds only while its switch is assumed, so z3 can say which ones it needed.
        lines.append(f"(declare-const s{number} Bool) (assert (=> s{number} {condition}))")
        sources.append(source)
    solver = _solver(lines)
    solver.set("core.minimize", True)
    switches = [z3.Bool(f"s{number}", solver.ctx) for number in range(len(sources))]
    if solver.check(*switches) != z3.unsat:
        return Clash()
    needed = sorted(int(str(switch).removeprefix("s")) for switch in solver.unsat_core())
    return Clash([sources[number] for number in needed])


def costs_less_than(limit: Number) -> str:
    return f"(< cost {_number(limit)})"


def at_most(amount: Expression, sizes: Sequence[tuple[Number, Expression]] = ()) -> str:
    """That an amount is at most the sum of each weight times the size of its expression, or 0."""
    parts = (f"(* {_number(weight)} (abs {_sum(one)}))" for weight, one in sizes)
    return f"(<= {_sum(amount)} (+ 0.0 {' '.join(parts)}))"


def is_positive(amount: Expression) -> str:
    return f"(> {_sum(amount)} 0.0)"


def is_whole(expression: Expression) -> str:
    return f"(is_int {_sum(expression)})"


def all_of(conditions: Sequence[str]) -> str:
    return f"(and true {' '.join(conditions)})"


def any_of(conditions: Sequence[str]) -> str:
    return f"(or false {' '.join(conditions)})"


def _described(region: Region) -> Iterator[str]:
    yield from _declarations(region)
    yield f"(define-fun cost () Real {_sum(region.cost)})"
    for condition, _ in _conditions(region):
        yield _asserted(condition)


def _declarations(region: Region) -> Iterator[str]:
    for place, variable in region.variables.items():
        sort = "Int" if variable.is_integer and not _is_a_switch(variable) else "Real"
        yield f"(declare-const v{place} {sort})"


def _conditions(region: Region) -> Iterator[tuple[str, Source]]:
    for place, variable in region.variables.items():
        if _is_a_switch(variable):
            yield f"(or (= v{place} 0.0) (= v{place} 1.0))", place
            continue
        if variable.low > -math.inf:
            yield f"(>= v{place} {_number(variable.low)})", place
        if variable.high < math.inf:
            yield f"(<= v{place} {_number(variable.high)})", place
    for place, value in region.wholes:
        yield is_whole(value), place
    for row in region.rows:
        yield f"({row.sense.symbol} {_sum(row.expression)} 0.0)", row.source


def _is_a_switch(variable: Variable) -> bool:
    """z3 is far quicker to choose between 0 and 1 than to find an integer beside a large M."""
    return variable.is_integer and (variable.low, variable.high) == (0, 1)


def _asserted(condition: str) -> str:
    return f"(assert {condition})"


def _sum(expression: Expression) -> str:
    terms = (f"(* {_number(a)} v{place})" for place, a in expression.terms.items())
    return f"(+ {_number(expression.constant)} {' '.join(terms)})"


def _number(number: Number) -> str:
    if number < 0:
        return f"(- {_number(-number)})"
    if number.denominator == 1:
        return f"{number.numerator}.0"
    return f"(/ {number.numerator}.0 {number.denominator}.0)"


def _solver(lines: Sequence[str], *, optimises: bool = False) -> Any:
    import z3  # Most right formulations never need it, and it is slow to import.

    context = z3.Context()  # A new one, so that no answer depends on what was asked before.
    solver = z3.Optimize(ctx=context) if optimises else z3.SimpleSolver(ctx=context)
    work = _times_the_work.get() * (_WORK + _WORK_A_LINE * len(lines))
    solver.set(rlimit=int(min(work, _MOST_WORK)), ctrl_c=False)
    solver.from_string("\n".join(lines))
    return solver


def _outcome(region: Region, solver: Any) -> Point | Clash | Unknown:
    import z3

    outcome = solver.check()
    if outcome == z3.unsat:
        return Clash()
    if outcome != z3.sat and "memory" in solver.reason_unknown():
        raise MemoryError
    if outcome != z3.sat:
        return Unknown()
    model = solver.model()
    values = {}
    for declared in model.decls():
        if declared.name().startswith("v"):
            place = int(declared.name().removeprefix("v"))
            values[place] = exact(Fraction(model[declared].as_string()))
    return region.point(values)
