"""List the models that can run here, with their versions, and how to get those that cannot."""

from argparse import ArgumentParser, Namespace

from verify.cli.streams import say
from verify.report.tables import TextTable
from verify.user_models.versions import available

EXAMPLE = "  ticketswap models"


def configure(parser: ArgumentParser) -> None:
    """It has no options."""


def run(arguments: Namespace) -> int:
    say(TextTable([("model", "state", "runs on"), *available()]))
    say("", "Add your own with --model [LABEL=]PATH.py:FUNCTION[@SOLVER].")
    return 0
