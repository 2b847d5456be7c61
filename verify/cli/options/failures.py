"""What the commands that find failures share: their options, and showing a counterexample."""

import contextlib
import os
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator, Sequence

from solver.text import InputError
from verify.cli.options import common, inputs, programs
from verify.cli.streams import say
from verify.cli.terminal import Display
from verify.engine.triage import SHRINK_SECONDS
from verify.jobs.options import FailureOptions
from verify.names import MODULES
from verify.report.counterexample import Counterexample
from verify.report.tables import ShellCommand
from verify.user_models.choosing import USERS_TIMEOUT

_FOLDER = "counterexamples"


def add_saving(parser: ArgumentParser, shrink_seconds: float) -> None:
    parser.add_argument(
        "--out",
        metavar="DIR",
        default=_FOLDER,
        help=f"where to save counterexamples (default: {_FOLDER})",
    )
    parser.add_argument(
        "--shrink-time",
        type=common.seconds,
        default=shrink_seconds,
        metavar="S",
        help=f"seconds to spend on shrinking each (default: {shrink_seconds:g})",
    )
    common.add_json(parser)


def add_options(parser: ArgumentParser) -> None:
    add_saving(parser, SHRINK_SECONDS)
    common.add_formulation_only(parser)
    common.add_models(parser)
    programs.add_program(parser)
    inputs.add_fares(parser, with_line=False)


def folder(arguments: Namespace) -> str:
    """Where counterexamples go. Only a run that finds one needs to write there."""
    out: str = arguments.out
    if out != _FOLDER and os.path.exists(out) and not os.path.isdir(out):
        raise InputError(f"{out}: cannot write there: it is not a folder")
    return out


@contextlib.contextmanager
def settings(arguments: Namespace, display: Display) -> Iterator[FailureOptions]:
    """The keywords that `verify` and `shrink` have in common, for as long as the job runs.

    A failure that is only a solver's is shown once: shrunk, or else as it was found.
    """
    waiting: list[Counterexample] = []

    def show(found: Counterexample) -> None:
        replay = [ShellCommand("  replay:", _replay(found, arguments))] if found.path else []
        with display.aside():
            say(*found.parts(), *replay, "", stream=sys.stderr if arguments.json else None)

    def on_failure(found: Counterexample) -> None:
        if waiting and not found.shrunk:
            show(waiting.pop())
        waiting.clear()
        if found.is_only_an_answer and not found.shrunk:
            waiting.append(found)
        else:
            show(found)

    try:
        yield FailureOptions(
            timeout=arguments.timeout,
            shrink_seconds=arguments.shrink_time,
            out=folder(arguments),
            on_failure=on_failure,
            status=display.status,
            note=display.note,
        )
    finally:
        if waiting:
            show(waiting.pop())


def models(arguments: Namespace) -> Sequence[str] | None:
    """The models, if any were chosen."""
    return common.models(arguments) if arguments.model or arguments.models is not None else None


def _replay(found: Counterexample, arguments: Namespace) -> list[str]:
    path = str(found.path)
    words = ["ticketswap", "compare", os.path.join(".", path) if path[0] == "-" else path]
    if names := {key: found.report.names[key] for key in found.report.results}:
        ran = [name if key == name else f"{key}={name}" for key, name in names.items()]
        added = [one for one in ran if one in arguments.model or "," in one]
        words += ["--models", ",".join(one for one in ran if one not in added)]
        words += [word for one in added for word in ("--model", one)]
        external = any(name not in MODULES for name in names.values())
        if found.kind == "inconclusive" and external and not arguments.timeout:
            words += ["--timeout", f"{USERS_TIMEOUT:g}"]
        if len(found.cases) > 1:  # One process must see them all.
            words += ["--jobs", "1"]
    if arguments.formulation_only or found.is_undecided:  # Or a lucky answer would pass.
        words += ["--formulation-only"]
    for dest in ("timeout", *programs.OPTIONS, "fares", *inputs.FARE_OPTIONS):
        for option in common.given(arguments, dest):
            words += [option, str(getattr(arguments, dest))]
    return words
