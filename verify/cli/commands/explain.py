"""Show the honest fares, the cheapest plan, and how to improve any plan that it beats."""

from argparse import ArgumentParser, Namespace

from verify.cli import terminal
from verify.cli.options import common, inputs
from verify.cli.streams import STATUS, say
from verify.jobs.compare import compare
from verify.report.explanation import parts_of

EXAMPLE = "  ticketswap explain examples/sample.in --case 3"


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help=inputs.FILE_HELP)
    common.add_case(parser)
    common.add_jobs(parser)
    common.add_models(parser)
    inputs.add_fares(parser)


def run(arguments: Namespace) -> int:
    cases = inputs.load(arguments)
    with terminal.progress("solves") as display:
        comparison = compare(
            cases,
            common.models(arguments),
            only=arguments.case,
            jobs=arguments.jobs,
            timeout=arguments.timeout,
            progress=display.progress,
            status=display.status,
        )
    for place, report in enumerate(comparison.cases):
        if place:
            say("")
        say(*parts_of(report))
    return STATUS[comparison.verdict]
