"""Verify a proof saved by `compare --proof`, in integers and with no solver."""

from argparse import ArgumentParser, Namespace

from verify.checker import Refuted
from verify.cli import inputs
from verify.cli.streams import STATUS, say
from verify.proofs import check

EXAMPLE = """\
  ticketswap compare examples/sample.in --proof proof.json
  ticketswap check examples/sample.in proof.json"""


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help=inputs.FILE_HELP)
    parser.add_argument("proof", metavar="PROOF", help="the saved proof")
    inputs.add_fares(parser)


def run(arguments: Namespace) -> int:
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
