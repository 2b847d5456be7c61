"""The keywords that several jobs share, and the subject that they stand for."""

from collections.abc import Sequence
from concurrent.futures import Executor
from typing import TypedDict

from solver.fares import FaresByStops
from solver.text import InputError, Notify, Source
from verify.engine.engine import Listener, Progress
from verify.engine.trial import Subject
from verify.maps.limits import Limits
from verify.maps.sequences import EveryMap
from verify.names import Choices
from verify.programs.program import Program, subject_of
from verify.user_models.choosing import for_search
from verify.user_models.team import Team


class SearchOptions(TypedDict, total=False):
    seconds: float | None
    families: Sequence[str]
    limits: Limits | str | None
    exhaustive: EveryMap | None
    jobs: int | None
    executor: Executor | None


class FailureOptions(TypedDict, total=False):
    timeout: float | None
    shrink_seconds: float
    out: Source | None
    on_failure: Listener | None
    status: Notify
    note: Notify


class SuiteOptions(SearchOptions, FailureOptions, total=False):
    fares: FaresByStops | None
    progress: Progress | None
    formulation_only: bool


def on_trial(
    models: Choices | None,
    timeout: float | None,
    program: Program | None,
    *,
    has_fares: bool,
    formulation_only: bool,
) -> Subject:
    """What `verify` and `shrink` put on trial: the program, or else the models."""
    if program and (models is not None or timeout is not None):
        raise InputError("a program is judged by proved answers: models and timeout do not apply")
    if program and formulation_only:
        raise InputError("a program has no formulation to judge by itself")
    if program:
        return subject_of(program, has_fares)
    return Team(for_search(models, timeout, formulation_only=formulation_only))
