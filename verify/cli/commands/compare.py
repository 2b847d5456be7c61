"""Run the models on each case, check their plans, and prove the loss.

Given several files or a folder, each .in is also checked against the .ans beside it."""

import os
from argparse import ArgumentParser, Namespace
from dataclasses import replace
from functools import partial

from solver.contest import read_answers
from solver.text import InputError
from verify.cli import ending, terminal
from verify.cli.options import common, inputs, outputs, programs
from verify.jobs.compare import compare
from verify.judge.case_rules import CaseReport, Reason, Stop
from verify.proofs import write_proof
from verify.report.comparison import Comparison

EXAMPLE = """\
  ticketswap compare examples/sample.in --expect examples/sample.ans
  ticketswap compare examples/riders.csv \\
      --line examples/line.txt --fares examples/fares.csv"""

_IN_THE_LEAD = "the same-station fare"  # This note waits, in case the lead gives it.


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("files", metavar="FILE", nargs="+", help=f"{inputs.FILE_HELP}; or a folder")
    common.add_case(parser)
    parser.add_argument("--expect", metavar="ANSWERS", help="also check this answer file")
    parser.add_argument("--html", metavar="REPORT", help="save a page with a picture of each case")
    parser.add_argument("--proof", metavar="PROOF", help="save the plans and prices, for `check`")
    common.add_jobs(parser)
    common.add_json(parser)
    common.add_formulation_only(parser)
    common.add_models(parser)
    programs.add_program(parser)
    inputs.add_fares(parser)


def run(arguments: Namespace) -> int:
    files = _files(arguments)
    outputs.require_free(arguments, "proof", "html")
    with terminal.progress("solves") as display:
        comparison = _compare_all(arguments, files, display)
    try:  # The files come first, so that a closed pipe does not lose them.
        if arguments.proof and not comparison.interrupted:
            write_proof(comparison, arguments.proof)
        if arguments.html and not comparison.interrupted:
            outputs.write_page(comparison, arguments, [*comparison.notes, *comparison.hints])
    finally:
        ending.show(comparison, as_json=arguments.json)
    return ending.exit_status(comparison)


def _files(arguments: Namespace) -> dict[str, Namespace]:
    """The arguments for each file, by its name; a file that is given alone needs none."""
    files = inputs.each_file(arguments)
    if len(arguments.files) == 1 and not os.path.isdir(arguments.files[0]):
        return {"": files.popitem()[1]}
    common.refuse_without("a single file", arguments, "case", "expect", "proof")
    for one in files.values():
        beside = f"{os.path.splitext(one.file)[0]}.ans"
        one.expect = beside if os.path.isfile(beside) else None
    return files


def _compare_all(
    arguments: Namespace, files: dict[str, Namespace], display: terminal.Display
) -> Comparison:
    """All the files as one comparison."""
    notes: list[str] = []

    def note(line: str) -> None:
        if line not in notes:
            notes.append(line)
            if not line.startswith(_IN_THE_LEAD):
                display.note(line)

    loaded = {name: inputs.load(one, note, display.status) for name, one in files.items()}
    answers = {
        name: one.expect and read_answers(one.expect, len(loaded[name]))
        for name, one in files.items()
    }
    program = programs.program(arguments)
    reports: list[CaseReport] = []
    hints: dict[str, None] = {}
    for name, cases in loaded.items():
        job = partial(
            compare,
            cases,
            common.models(arguments),
            only=arguments.case,
            expect=answers[name],
            program=program,
            jobs=arguments.jobs,
            timeout=arguments.timeout,
            progress=display.progress,
            status=display.status,
            plans=bool(arguments.proof or arguments.html),
            formulation_only=arguments.formulation_only,
        )
        try:
            comparison = ending.finished(job)
        except InputError as error:
            if not reports:
                raise
            comparison = Comparison([], stop=Stop(Reason.ERROR, str(error)))
        reports += [replace(r, file=name) for r in comparison.cases] if name else comparison.cases
        hints |= dict.fromkeys(comparison.hints)
        for line in comparison.notes:
            note(line)
        if comparison.stop.unfinished:
            break
    comparison = replace(comparison, cases=reports, notes=notes, hints=list(hints))
    for line in notes if arguments.json or not comparison.lead() else ():
        if line.startswith(_IN_THE_LEAD):
            display.note(line)
    return comparison
