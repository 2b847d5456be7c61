"""The models side by side on given cases."""

import contextlib
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor, Future, as_completed
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import partial
from typing import Any

from solver.contest import answer
from solver.problem import Case
from solver.text import InputError
from verify.executors.workers import Inline, WorkerLost, Workers, cores
from verify.judge import CaseReport, Claim, Result, Verdict, overall, run_model
from verify.subjects import registry
from verify.subjects.program import CASES_PER_RUN, Program

Progress = Callable[[int, int | None], None]
"""Called with the work done and the total, where that is known."""

_TRIVIAL_JOURNEYS = 1200  # Less than this is done by the time that workers have started.
_TRIVIAL_PAIRS = 50_000


@dataclass(frozen=True)
class Comparison:
    """A report for each case, in order."""

    cases: Sequence[CaseReport]
    only: int | None = None
    """The case's number, if one was picked out of its file."""

    @property
    def verdict(self) -> Verdict:
        return overall(report.verdict for report in self.cases)

    def headline(self) -> str:
        """The verdict in a sentence, with the loss if there is one case and it is proved."""
        agreed = sum(report.verdict == "agree" for report in self.cases)
        proved = sum(report.proved for report in self.cases)
        total, first = len(self.cases), self.cases[0]
        if total == 1 and first.proved_loss is not None:
            return (
                f"{self.verdict}: the proved loss is {first.case.money(first.proved_loss)}, "
                f"of an honest revenue of {first.case.money(first.case.honest)}"
            )
        return f"{self.verdict}: {agreed} of {total} cases agree, {proved} of {total} proved"

    def to_json(self) -> dict[str, Any]:
        cases = [case_json(report) for report in self.cases]
        return {"version": 1, "verdict": self.verdict, "cases": cases}


def compare(
    cases: Sequence[Case],
    models: Sequence[str] = registry.DEFAULT_MODELS,
    *,
    only: int | None = None,
    expect: Sequence[str | int] | None = None,
    program: Program | None = None,
    jobs: int | None = None,
    timeout: float | None = None,
    progress: Progress | None = None,
) -> Comparison:
    """Run each model on each case, or on `only` the one with that number, counted from 1.

    `expect` has an answer for every case, as an answer file gives it. `timeout` bounds each model
    on each case, in seconds.

    >>> report = compare([Case(6, [(1, 3, 1), (3, 6, 1)])]).cases[0]
    >>> report.verdict, report.loss, report.proved
    ('agree', 6, True)
    """
    names = registry.checked_names(models)
    if expect is not None and len(expect) != len(cases):
        raise InputError(f"{len(expect)} answers were given for {len(cases)} cases")
    chosen = numbered(cases, only)
    if program:
        program.require_contest_fares(cases)
    with _executor(list(chosen.values()), names, jobs or cores(), timeout) as executor:
        reports = run_models(executor, chosen, names, progress)
    if expect is not None:
        claims = [_judge_expected(report, str(expect[report.number - 1])) for report in reports]
        reports = _with_claims(reports, "expected", claims)
    if program:
        reports = _with_claims(reports, "program", _judge_program(program, reports))
    return Comparison(reports, only)


def run_models(
    executor: Executor,
    cases: dict[int, Case],
    models: Sequence[str],
    progress: Progress | None = None,
) -> list[CaseReport]:
    """A report on each numbered case, with a task for each model on each."""
    results: dict[tuple[int, str], Result] = {}
    for task, result in _run_all(executor, cases, models):
        results[task] = result
        if progress:
            progress(len(results), len(cases) * len(models))
    return [
        CaseReport(number, case, {model: results[number, model] for model in models})
        for number, case in cases.items()
    ]


def model_workers(models: Sequence[str], jobs: int, timeout: float | None) -> Workers:
    """Workers that import these models before their time limit starts."""
    return Workers(jobs, timeout, partial(registry.load_all, models))


def numbered(cases: Sequence[Case], only: int | None) -> dict[int, Case]:
    """The cases by their numbers: all of them, or only one."""
    if not cases:
        raise InputError("there are no cases")
    if only is None:
        return dict(enumerate(cases, 1))
    if not 1 <= only <= len(cases):
        raise InputError(f"there is no case {only}: the input has {len(cases)}")
    return {only: cases[only - 1]}


def case_json(report: CaseReport) -> dict[str, Any]:
    def amount(value: int | None) -> str | None:
        return None if value is None else report.case.money(value)

    results = {
        model: {
            "loss": amount(result.loss),
            "seconds": round(result.seconds, 6),
            "status": report.status(model),
            "shortfall": amount(report.shortfall(model)),
            "detail": result.error or result.fault,
        }
        for model, result in report.results.items()
    }
    return {
        "case": report.number,
        "verdict": report.verdict,
        "proved": report.proved,
        "honest": amount(report.case.honest),
        "loss": amount(report.loss),
        "results": results,
        **{name: {"verdict": c.verdict, "detail": c.detail} for name, c in report.claims.items()},
    }


def _executor(
    cases: Sequence[Case], models: Sequence[str], jobs: int, timeout: float | None
) -> Executor:
    sizes = [len(case.journeys) for case in cases]
    trivial = sum(sizes) <= _TRIVIAL_JOURNEYS and sum(m * m for m in sizes) <= _TRIVIAL_PAIRS
    if timeout is None and not registry.foreign(models) and (trivial or jobs == 1):
        return Inline()
    return model_workers(models, 1 if trivial else jobs, timeout)


def _run_all(
    executor: Executor, cases: dict[int, Case], models: Sequence[str]
) -> Iterator[tuple[tuple[int, str], Result]]:
    """Each (case number, model) with its result, as they finish."""
    pending: dict[Future[Result], tuple[int, str]] = {}
    # The largest go first, so that no core is left alone with one at the end.
    for number in sorted(cases, key=lambda number: -len(cases[number].journeys)):
        for model in models:
            future = executor.submit(run_model, model, cases[number])
            if future.done():
                yield (number, model), _result(future)
            else:
                pending[future] = number, model
    for future in as_completed(pending):
        yield pending[future], _result(future)


def _result(future: Future[Result]) -> Result:
    try:
        return future.result()
    except WorkerLost as lost:
        return Result(lost.seconds, error=str(lost))


def _with_claims(reports: list[CaseReport], name: str, claims: list[Claim]) -> list[CaseReport]:
    return [
        replace(report, claims={**report.claims, name: claim})
        for report, claim in zip(reports, claims, strict=True)
    ]


def _judge_expected(report: CaseReport, expected: str) -> Claim:
    if report.loss is None:
        return Claim("unjudged", "no model gave a feasible plan")
    found = answer(report.case, report.loss)
    with contextlib.suppress(ArithmeticError):
        if Decimal(expected) == Decimal(found):
            return Claim("AC")
    hint = " (it lacks the modulus)" if expected == str(report.loss) else ""
    return Claim("WA", f"the answer given is {expected}{hint}; the best plan gives {found}")


def _judge_program(program: Program, reports: list[CaseReport]) -> list[Claim]:
    proved = [(r.number, r.case, r.proved_loss) for r in reports if r.proved_loss is not None]
    claims: dict[int, Claim] = {}
    with Workers(1) as worker:  # A worker stops the program even if this process is killed.
        for start in range(0, len(proved), CASES_PER_RUN):
            numbers, cases, losses = zip(*proved[start : start + CASES_PER_RUN], strict=True)
            with contextlib.suppress(WorkerLost):
                judged = worker.submit(program.judge, cases, losses).result()
                claims.update(zip(numbers, judged, strict=True))
    unproved = Claim("unjudged", "there is no proved answer to judge it by")
    lost = Claim("unjudged", "the worker that ran it died")
    return [claims.get(r.number, lost if r.proved else unproved) for r in reports]
