"""However a job ends, what it finished is printed first, and then the reason decides the status."""

from collections.abc import Callable
from typing import TypeVar, cast

from solver.text import InputError
from verify.cli.streams import INTERRUPTED, STATUS
from verify.engine.engine import CutShort, Interrupted
from verify.judge import Reason, Stop, Verdict

R = TypeVar("R")


def finished(job: Callable[[], R]) -> R:
    """The job's result, even if Ctrl-C or bad input cut it short."""
    try:
        return job()
    except (Interrupted, CutShort) as stop:
        return cast(R, stop.result)


def exit_status(verdict: Verdict, stop: Stop) -> int:
    if stop.reason is Reason.ERROR:
        raise InputError(stop.detail)
    return INTERRUPTED if stop.interrupted else STATUS[verdict]
