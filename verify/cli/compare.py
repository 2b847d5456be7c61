"""Run the models on each case of a file, check their plans, and prove the loss."""

import os
from argparse import ArgumentParser, Namespace
from collections.abc import Iterable, Sequence

from rich.table import Table
from rich.text import Text

from solver.contest import read_answers
from solver.text import InputError, source_name
from verify.cli import inputs, options, programs, terminal
from verify.cli.streams import STATUS, note, print_json, say
from verify.jobs.compare import Comparison, compare
from verify.judge import CaseReport
from verify.output import tables
from verify.proofs import write_proof
from verify.saving import require_writable

EXAMPLE = """\
  ticketswap compare examples/sample.in --expect examples/sample.ans
  ticketswap compare examples/riders.csv --line examples/line.txt --fares examples/fares.csv"""


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help=inputs.FILE_HELP)
    options.add_case(parser)
    parser.add_argument("--expect", metavar="ANSWERS", help="also check this answer file")
    parser.add_argument("--html", metavar="REPORT", help="save a page with a picture of each case")
    parser.add_argument("--proof", metavar="PROOF", help="save the plans and prices, for `check`")
    options.add_jobs(parser)
    options.add_json(parser)
    options.add_models(parser)
    programs.add_program(parser)
    inputs.add_fares(parser)


def run(arguments: Namespace) -> int:
    _check_outputs(arguments)
    notes: list[str] = []
    cases = inputs.load(arguments, notes.append)
    expect = read_answers(arguments.expect, len(cases)) if arguments.expect else None
    for line in notes:
        note(line)
    with terminal.progress("solves") as progress:
        comparison = compare(
            cases,
            options.models(arguments),
            only=arguments.case,
            expect=expect,
            program=programs.program(arguments),
            jobs=arguments.jobs,
            timeout=arguments.timeout,
            progress=progress,
        )
    try:  # The files come first, so that a closed pipe does not lose them.
        if arguments.proof:
            write_proof(comparison, arguments.proof)
        if arguments.html:
            from verify.output.html import write_html

            title = os.path.basename(source_name(arguments.file))
            write_html(comparison, arguments.html, title=title, notes=notes)
    finally:
        if arguments.json:
            print_json({**comparison.to_json(), "notes": notes})
        else:
            _print(comparison)
    return STATUS[comparison.verdict]


def _check_outputs(arguments: Namespace) -> None:
    sources = (arguments.file, arguments.expect, arguments.line, arguments.fares)
    taken = list(filter(None, sources))
    for path in filter(None, (arguments.proof, arguments.html)):
        if path == "-":
            raise InputError("--proof and --html each need a file: stdout has the comparison")
        require_writable(path, spare=taken)
        taken.append(path)


def _print(comparison: Comparison) -> None:
    reports = comparison.cases
    alone = len(reports) == 1
    if alone:
        say(comparison.headline())
        say()
    terminal.show(_wide(reports), narrow=lambda: _tall(reports))
    findings = [f"case {r.number}: {finding}" for r in reports for finding in r.findings()]
    closing = findings if alone else [*findings, comparison.headline()]
    for line in ["", *closing] if closing else []:
        say(line)


def _wide(reports: Sequence[CaseReport]) -> Table:
    """A row a case, with two columns a model."""
    first = reports[0]
    models = [heading for model in first.results for heading in (model, "time")]
    rows: Iterable[list[str | Text]] = (
        [
            str(report.number),
            *(cell for model in report.results for cell in _cells(report, model)),
            *(claim.verdict for claim in report.claims.values()),
            _verdict(report, ", "),
        ]
        for report in reports
    )
    return tables.table(["case", *models, *first.claims, "verdict"], rows, range(len(models) + 1))


def _tall(reports: Sequence[CaseReport]) -> Table:
    """A row a case, with a line a model: three 30-digit losses do not fit side by side."""

    def row(report: CaseReport) -> list[str | Text]:
        lines = [(tables.text(model), *_cells(report, model)) for model in report.results]
        lines += [(Text(name), Text(c.verdict), Text()) for name, c in report.claims.items()]
        columns = (Text("\n").join(column) for column in zip(*lines, strict=True))
        return [str(report.number), *columns, _verdict(report, "\n")]

    return tables.table(["case", "model", "loss", "time", "verdict"], map(row, reports), (0, 2, 3))


def _cells(report: CaseReport, model: str) -> tuple[Text, Text]:
    result, status = report.results[model], report.status(model)
    loss = status if result.loss is None else report.case.money(result.loss)
    took = f"{result.seconds:.2f} s" if result.seconds >= 1 else f"{1000 * result.seconds:.1f} ms"
    return Text(loss, "" if report.holds(model) else "bold red"), Text(took, "dim")


def _verdict(report: CaseReport, separator: str) -> Text:
    proof = "proved" if report.proved else "not proved"
    return Text(f"{report.verdict}{separator}{proof}", terminal.STYLES[report.verdict])
