"""Verify a proof saved by `compare --proof`, in integers and with no solver; or judge another
solver's solution to a model from `export`."""

from argparse import ArgumentParser, Namespace

from solver.text import InputError
from verify.checker import Refuted
from verify.cli.options import common, inputs
from verify.cli.streams import STATUS, say
from verify.proofs import check
from verify.report import checked

EXAMPLE = """\
  ticketswap compare examples/sample.in --proof proof.json
  ticketswap check examples/sample.in proof.json
  ticketswap check examples/sample.in --case 3 --solution examples/case3.sol"""


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help=inputs.FILE_HELP)
    parser.add_argument("proof", metavar="PROOF", nargs="?", help="the saved proof")
    parser.add_argument(
        "--solution", metavar="SOL", help="a solution from HiGHS, CBC, GLPK, SCIP or lp_solve"
    )
    common.add_case(parser)
    inputs.add_fares(parser)


def run(arguments: Namespace) -> int:
    if (arguments.proof is None) == (arguments.solution is None):
        raise InputError("give either a PROOF or --solution")
    return _check_proof(arguments) if arguments.solution is None else _check_solution(arguments)


def _check_proof(arguments: Namespace) -> int:
    common.refuse_without("--solution", arguments, "case")
    cases = inputs.load(arguments)
    try:
        reports = check(cases, arguments.proof).cases
    except Refuted as refuted:
        say(checked.of_a_refuted_proof(refuted))
        return STATUS["disagree"]
    say(*checked.of_a_proof(reports, len(cases)))
    return 0


def _check_solution(arguments: Namespace) -> int:
    from verify.jobs.check_solution import check_solution

    report = check_solution(inputs.one_case(arguments), arguments.solution)
    say(checked.of_a_solution(report))
    return STATUS[report.verdict]
