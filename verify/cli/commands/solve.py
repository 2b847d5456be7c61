"""Print 'Case #x: y' for each case. With real fares, y is money and is always proved."""

from argparse import ArgumentParser, Namespace

from solver.contest import answer, format_answers
from solver.problem import NoAnswer
from verify.checker import Refuted
from verify.cli.options import inputs
from verify.cli.streams import STATUS, note, warn
from verify.jobs.solve import in_all, solve_each
from verify.names import MODULES

EXAMPLE = "  ticketswap solve examples/sample.in"


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", nargs="?", default="-", help=inputs.FILE_HELP)
    parser.add_argument(
        "--model",
        metavar="M",
        help=f"{', '.join(MODULES)} or PATH.py:FUNCTION (default: greedy; flow with --fares)",
    )
    parser.add_argument("--exact", action="store_true", help="leave out the modulus")
    inputs.add_fares(parser)


def run(arguments: Namespace) -> int:
    cases, answers = inputs.load(arguments), []
    try:
        for loss, case in zip(solve_each(cases, arguments.model), cases, strict=True):
            answers.append(answer(case, loss, exact=arguments.exact))
    except (NoAnswer, Refuted) as error:
        warn(f"case {len(answers) + 1}: {error}")
        return STATUS["disagree" if isinstance(error, Refuted) else "inconclusive"]
    print(format_answers(answers), end="", flush=True)
    if total := in_all(cases, answers):
        note(total)
    return 0
