"""What the commands that find failures share: their options, and showing a counterexample."""

import os
import shlex
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator, Sequence
from typing import Any

from solver.contest import MODULUS, answer, format_case, format_cases
from solver.text import InputError
from verify.cli.options import common as options
from verify.cli.options import inputs, programs
from verify.cli.streams import Verbatim, say, warn
from verify.cli.terminal import Display
from verify.engine.triage import SHRINK_SECONDS
from verify.report.counterexample import Counterexample
from verify.user_models.choosing import EXTERNAL_TIMEOUT
from verify.user_models.model import MODULES

_FOLDER = "counterexamples"
_MOST_LINES = 30


def add_saving(parser: ArgumentParser, shrink_seconds: float) -> None:
    parser.add_argument(
        "--out",
        metavar="DIR",
        default=_FOLDER,
        help=f"where to save counterexamples (default: {_FOLDER})",
    )
    parser.add_argument(
        "--shrink-time",
        type=options.seconds,
        default=shrink_seconds,
        metavar="S",
        help=f"seconds to spend on shrinking each (default: {shrink_seconds:g})",
    )
    options.add_json(parser)


def add_options(parser: ArgumentParser) -> None:
    add_saving(parser, SHRINK_SECONDS)
    options.add_models(parser)
    programs.add_program(parser)
    inputs.add_fares(parser, with_line=False)


def folder(arguments: Namespace) -> str:
    """Where counterexamples go. Only a run that finds one needs to write there."""
    out: str = arguments.out
    if out != _FOLDER and os.path.exists(out) and not os.path.isdir(out):
        raise InputError(f"{out}: cannot write there: it is not a folder")
    return out


def settings(arguments: Namespace, display: Display) -> dict[str, Any]:
    """The keyword arguments that `verify` and `shrink` have in common."""

    write = warn if arguments.json else say

    def on_failure(found: Counterexample) -> None:
        with display.aside():
            for line in _lines(found, arguments):
                write(line)

    chose_models = options.given(arguments, "model") or arguments.models is not None
    return {
        "models": options.models(arguments) if chose_models else None,
        "program": programs.program(arguments),
        "timeout": arguments.timeout,
        "shrink_seconds": arguments.shrink_time,
        "out": folder(arguments),
        "on_failure": on_failure,
        "status": display.status,
        "note": display.note,
    }


def conclude(counterexamples: Sequence[Counterexample]) -> None:
    for found in counterexamples:
        for hint in found.hints:
            say(f"hint: {hint}")
        kind = f" ({found.kind})" if found.run else ""
        place = found.path or "the input above, which was not saved"
        if found.is_refusal:
            say(f"{found.verdict}: nothing failed, but a model declined cases such as {place}")
        elif found.flaky:
            say(f"flaky: it did not fail twice in the same way ({found.kind}) on {place}")
        else:
            say(f"{found.verdict}: the simplest failure found{kind} is {place}")


def _lines(found: Counterexample, arguments: Namespace) -> Iterator[str]:
    report, case = found.report, found.report.case
    first_stage = "Declined on" if found.is_refusal else "Failed on"
    stage = "Shrunk to" if found.shrunk else first_stage
    yield f"{stage} {found.size}. {found.kind}: {found.detail}"
    whole = format_cases(found.cases).splitlines()
    if len(found.cases) == 1 or ((found.shrunk or not found.run) and len(whole) <= _MOST_LINES):
        yield from _block("input", whole)
    elif found.run and found.kind == "WA":
        yield from _block(f"case {report.number}", format_case(case).splitlines())
    if report.results:
        losses = (
            f"{report.label(model)}: {'none' if r.loss is None else case.money(r.loss)} "
            f"({report.status(model)})"
            for model, r in report.results.items()
        )
        yield from _block("losses", list(losses))
    if report.proved_loss is None:
        yield from _block("proved answer", ["none"])
    elif len(found.cases) == 1 or found.kind == "WA":
        printed = answer(case, report.proved_loss)
        lines = [f"Case #{report.number}: {printed}"]
        if printed != case.money(report.proved_loss):
            lines.append(f"(the exact loss, {report.proved_loss}, modulo {MODULUS})")
        yield from _block("proved answer", lines)
    if found.path:
        beside = ", ".join(suffix for suffix in found.files() if suffix != ".in")
        yield f"  saved:  {found.path} and {beside}" if beside else f"  saved:  {found.path}"
        yield Verbatim(f"  replay: {_replay(found, arguments)}")
    yield ""


def _block(title: str, lines: Sequence[str]) -> Iterator[str]:
    yield f"  {title}:"
    yield from (f"    {line}" for line in lines[:_MOST_LINES])
    if len(lines) > _MOST_LINES:
        yield f"    ... and {len(lines) - _MOST_LINES:,} more lines"


def _replay(found: Counterexample, arguments: Namespace) -> str:
    path = str(found.path)
    words = ["ticketswap", "compare", os.path.join(".", path) if path[0] == "-" else path]
    if names := {key: found.report.names[key] for key in found.report.results}:
        ran = [name if key == name else f"{key}={name}" for key, name in names.items()]
        added = [one for one in ran if one in arguments.model or "," in one]
        words += ["--models", ",".join(one for one in ran if one not in added)]
        words += [word for one in added for word in ("--model", one)]
        external = any(name not in MODULES for name in names.values())
        if found.kind == "inconclusive" and external and not arguments.timeout:
            words += ["--timeout", f"{EXTERNAL_TIMEOUT:g}"]
        if len(found.cases) > 1:  # One process must see them all.
            words += ["--jobs", "1"]
    for dest in ("timeout", *programs.OPTIONS, "fares", *inputs.FARE_OPTIONS):
        for option in options.given(arguments, dest):
            words += [option, str(getattr(arguments, dest))]
    return shlex.join(words)
