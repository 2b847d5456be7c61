"""Reduce a file on which your program or a model fails to a small counterexample."""

from argparse import ArgumentParser, Namespace

from verify.cli import ending, terminal
from verify.cli.options import failures, inputs, programs
from verify.jobs.shrink import shrink
from verify.judge.case_rules import Reason, Stop
from verify.report.counterexample import Shrinking

EXAMPLE = "  ticketswap shrink examples/sample.in --models examples/first_come.py:plan"


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="a contest file; - for standard input")
    failures.add_options(parser)


def run(arguments: Namespace) -> int:
    cases = inputs.load(arguments)

    def job() -> Shrinking:
        with terminal.progress("") as display, failures.settings(arguments, display) as settings:
            found = shrink(
                cases,
                models=failures.models(arguments),
                program=programs.program(arguments),
                formulation_only=arguments.formulation_only,
                **settings,
            )
        stop = Stop(Reason.FAILURE if found else Reason.FINISHED)
        return Shrinking(found, stop, arguments.formulation_only)

    result = ending.finished(job)
    ending.show(result, as_json=arguments.json)
    return ending.exit_status(result)
