"""Verify a proof saved by `compare --proof`, in integers and with no solver; or judge another
solver's solution to a model from `export`."""

from argparse import ArgumentParser, Namespace

from solver.text import InputError
from verify.checker import Refuted
from verify.cli.options import common, inputs
from verify.cli.streams import STATUS, say
from verify.proofs import check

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
        say(f"not proved: {refuted}")
        return STATUS["disagree"]
    for report in reports:
        assert report.loss is not None
        say(f"case {report.number}: the loss is {report.case.money(report.loss)}")
        for finding in report.findings():
            say(f"case {report.number}: {finding}")
    say(f"proved: {len(reports)} of {len(cases)} cases")
    return 0


def _check_solution(arguments: Namespace) -> int:
    from verify.jobs.check_solution import SOLUTION, check_solution

    report = check_solution(inputs.one_case(arguments), arguments.solution)
    result, status, money = report.results[SOLUTION], report.status(SOLUTION), report.case.money
    own = result.error or result.fault or f"its plan loses {money(result.loss or 0)}"
    best = (
        "nothing is proved"
        if report.proved_loss is None
        else f"the proved loss is {money(report.proved_loss)}"
    )
    say(f"{'infeasible' if status == 'refuted' else status}: {own}; {best}")
    return STATUS[report.verdict]
