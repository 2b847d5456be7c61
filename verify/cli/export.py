"""Write one case's plain formulation, with every integer in full, for another solver."""

from argparse import ArgumentParser, Namespace

from solver.text import InputError
from verify.cli import inputs, options
from verify.cli.streams import deliver, warn
from verify.jobs.compare import numbered
from verify.output.export import FORMATS, export, precision_warning
from verify.saving import require_writable

EXAMPLE = "  ticketswap export examples/sample.in --case 3 --format lp --out case3.lp"


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help=inputs.FILE_HELP)
    options.add_case(parser)
    parser.add_argument("--format", choices=list(FORMATS), default="lp", help="(default: lp)")
    options.add_out_file(parser)
    inputs.add_fares(parser)


def run(arguments: Namespace) -> int:
    if arguments.out not in (None, "-"):
        sources = (arguments.file, arguments.line, arguments.fares)
        require_writable(arguments.out, spare=filter(None, sources))
    case, *others = numbered(inputs.load(arguments), arguments.case).values()
    if others:
        raise InputError(f"the input has {1 + len(others)} cases: choose one with --case")
    if warning := precision_warning(case):
        warn(f"warning: {warning}")
    deliver(export(case, arguments.format), arguments.out)
    return 0
