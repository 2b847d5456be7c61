"""However a job ends, what it finished is printed first, and then the reason decides the status."""

from collections.abc import Callable
from typing import TypeVar, cast

from solver.text import InputError
from verify.cli import INTERRUPTED
from verify.cli.streams import STATUS, print_json, say
from verify.engine.engine import CutShort, Interrupted
from verify.judge.case_rules import Reason
from verify.report.shown import Shown

R = TypeVar("R", bound=Shown)


def finished(job: Callable[[], R]) -> R:
    """The job's result, even if Ctrl-C or bad input cut it short."""
    try:
        return job()
    except (Interrupted, CutShort) as stop:
        return cast(R, stop.result)


def show(result: Shown, *, as_json: bool) -> None:
    if as_json:
        print_json(result.to_json())
    else:
        say(*result.parts())


def exit_status(result: Shown) -> int:
    if result.stop.reason is Reason.ERROR:
        raise InputError(result.stop.detail)
    return INTERRUPTED if result.interrupted else STATUS[result.verdict]
