"""Write one case's plain formulation, with every integer in full, for another solver."""

from argparse import ArgumentParser, Namespace

from verify.cli.options import common, inputs
from verify.cli.streams import deliver, warn
from verify.interchange.export import FORMATS, export, precision_warning
from verify.saving import require_writable

EXAMPLE = "  ticketswap export examples/sample.in --case 3 --format lp --out case3.lp"


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help=inputs.FILE_HELP)
    common.add_case(parser)
    parser.add_argument(
        "--format",
        choices=list(FORMATS),
        default="lp",
        help="CPLEX LP, free MPS or DIMACS (default: lp)",
    )
    common.add_out_file(parser)
    inputs.add_fares(parser)


def run(arguments: Namespace) -> int:
    if arguments.out not in (None, "-"):
        require_writable(arguments.out, "an export")
    case = inputs.one_case(arguments)
    lines = export(case, arguments.format)
    if warning := precision_warning(case):
        warn(f"warning: {warning}")
    deliver(lines, arguments.out)
    return 0
