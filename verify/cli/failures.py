"""What `verify` and `shrink` share: their options, and how they show a counterexample."""

import os
import shlex
from argparse import ArgumentParser, Namespace
from typing import Any

from solver.contest import format_answers, format_cases
from solver.text import counted
from verify.cli import inputs, options, programs
from verify.cli.streams import say, warn
from verify.jobs.follow_up import SHRINK_SECONDS, Counterexample
from verify.jobs.trial import USER_MODEL_TIMEOUT

_MOST_LINES = 30


def add_options(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--out",
        metavar="DIR",
        default="counterexamples",
        help="where to save counterexamples (default: counterexamples)",
    )
    parser.add_argument(
        "--shrink-time",
        type=options.seconds,
        default=SHRINK_SECONDS,
        metavar="S",
        help=f"seconds to spend on shrinking (default: {SHRINK_SECONDS:g})",
    )
    options.add_json(parser)
    options.add_models(parser)
    programs.add_program(parser)
    inputs.add_fares(parser, with_line=False)


def settings(arguments: Namespace) -> dict[str, Any]:
    """The keyword arguments that `verify` and `shrink` have in common."""
    chose_models = options.given(arguments, "model") or arguments.models is not None
    return {
        "models": options.models(arguments) if chose_models else None,
        "program": programs.program(arguments),
        "timeout": arguments.timeout,
        "shrink_seconds": arguments.shrink_time,
        "out": arguments.out,
    }


def show(found: Counterexample, arguments: Namespace) -> None:
    tell = warn if arguments.json else say
    journeys = sum(len(case.journeys) for case in found.cases)
    size = f"{counted(len(found.cases), 'case')}, {counted(journeys, 'journey')}"
    tell(f"{'Shrunk to' if found.shrunk else 'Failed on'} {size}. {found.kind}: {found.detail}")
    blocks = {"input": format_cases(found.cases)}
    if found.report:
        blocks["losses"] = "\n".join(
            f"{model}: {'none' if result.loss is None else found.cases[0].money(result.loss)}"
            f" ({found.report.status(model)})"
            for model, result in found.report.results.items()
        )
    blocks["proved answer"] = format_answers(found.answers) if found.answers else "none"
    for title, block in blocks.items():
        lines = block.splitlines()
        tell(f"  {title}:")
        for line in lines[:_MOST_LINES]:
            tell(f"    {line}")
        if lines[_MOST_LINES:]:
            tell(f"    ... and {len(lines) - _MOST_LINES:,} more lines")
    tell(f"  saved:  {found.path}{' and .ans' if found.answers else ''}")
    tell(f"  replay: {_replay(found, arguments)}")
    tell("")


def outcome(found: Counterexample) -> str:
    if found.flaky:
        return f"flaky: it did not fail twice in the same way ({found.kind}) on {found.path}"
    return f"{found.verdict}: the simplest failure found is {found.path}"


def _replay(found: Counterexample, arguments: Namespace) -> str:
    path = str(found.path)
    words = ["ticketswap", "compare", os.path.join(".", path) if path[0] == "-" else path]
    if found.report:
        ran = found.report.results
        words += ["--models", ",".join(name for name in ran if name not in arguments.model)]
        words += [word for name in arguments.model for word in ("--model", name)]
        if found.kind == "inconclusive" and arguments.model and not arguments.timeout:
            words += ["--timeout", f"{USER_MODEL_TIMEOUT:g}"]
    for dest in ("timeout", *programs.OPTIONS, "fares", *inputs.FARE_OPTIONS):
        for option in options.given(arguments, dest):
            words += [option, str(getattr(arguments, dest))]
    return shlex.join(words)
