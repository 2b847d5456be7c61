"""Reduce a file on which your program or a model fails to a small counterexample."""

from argparse import ArgumentParser, Namespace

from verify.cli import terminal
from verify.cli.ending import exit_status, finished
from verify.cli.options import failures, inputs
from verify.cli.streams import print_json, say
from verify.jobs.shrink import shrink
from verify.judge import Reason, Stop
from verify.report.shrinking import Shrinking

EXAMPLE = "  ticketswap shrink examples/large_numbers.in --program examples/faulty.py"


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="a contest file; - for standard input")
    failures.add_options(parser)


def run(arguments: Namespace) -> int:
    cases = inputs.load(arguments)

    def job() -> Shrinking:
        with terminal.progress("") as display:
            found = shrink(cases, **failures.settings(arguments, display))
        return Shrinking(found, Stop(Reason.FAILURE if found else Reason.FINISHED))

    result = finished(job)
    if arguments.json:
        print_json(result.to_json())
    elif result.counterexample:
        failures.conclude([result.counterexample])
    elif result.stop.unfinished:
        say(f"{result.verdict}: {result.stop.unfinished}, with no failure so far")
    else:
        say("agree: nothing fails, so nothing was shrunk")
    return exit_status(result.verdict, result.stop)
