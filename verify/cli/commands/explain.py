"""Show the honest fares, the cheapest plan, and how to improve any plan that it beats."""

import sys
from argparse import ArgumentParser, Namespace

from verify.cli import terminal
from verify.cli.options import common as options
from verify.cli.options import inputs
from verify.cli.streams import STATUS, room
from verify.jobs.compare import compare
from verify.report.explanation import explain_within

EXAMPLE = "  ticketswap explain examples/sample.in --case 3"


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help=inputs.FILE_HELP)
    options.add_case(parser)
    options.add_jobs(parser)
    options.add_models(parser)
    inputs.add_fares(parser)


def run(arguments: Namespace) -> int:
    cases = inputs.load(arguments)
    with terminal.progress("solves") as display:
        comparison = compare(
            cases,
            options.models(arguments),
            only=arguments.case,
            jobs=arguments.jobs,
            timeout=arguments.timeout,
            progress=display.progress,
            status=display.status,
        )
    texts = (explain_within(report, room(sys.stdout)) for report in comparison.cases)
    print("\n".join(texts), end="")
    return STATUS[comparison.verdict]
