"""Reduce a file on which your program or a model fails to a small counterexample."""

from argparse import ArgumentParser, Namespace

from verify.cli import failures, inputs, terminal
from verify.cli.streams import STATUS, print_json, say
from verify.jobs.follow_up import shrink

EXAMPLE = "  ticketswap shrink examples/large_numbers.in --program examples/faulty.py"


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="a contest file; - for standard input")
    failures.add_options(parser)


def run(arguments: Namespace) -> int:
    cases = inputs.load(arguments)
    with terminal.progress("") as display:
        found = shrink(cases, **failures.settings(arguments, display))
    verdict = found.verdict if found else "agree"
    if arguments.json:
        print_json({"version": 1, "verdict": verdict, "counterexample": found and found.to_json()})
    elif found:
        failures.conclude([found])
    else:
        say("agree: nothing fails, so nothing was shrunk")
    return STATUS[verdict]
