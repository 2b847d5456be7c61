"""Reduce a file on which your program or a model fails to a small counterexample."""

from argparse import ArgumentParser, Namespace
from functools import partial

from verify.cli import failures, inputs
from verify.cli.streams import STATUS, print_json, say
from verify.jobs.follow_up import shrink

EXAMPLE = "  ticketswap shrink examples/large_numbers.in --program 'python3 examples/faulty.py'"


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="a contest file; - for standard input")
    failures.add_options(parser)


def run(arguments: Namespace) -> int:
    show = partial(failures.show, arguments=arguments)
    found = shrink(inputs.load(arguments), on_failure=show, **failures.settings(arguments))
    verdict = found.verdict if found else "agree"
    if arguments.json:
        print_json({"version": 1, "verdict": verdict, "counterexample": found and found.to_json()})
    else:
        say(failures.outcome(found) if found else "agree: nothing fails, so nothing was shrunk")
    return STATUS[verdict]
