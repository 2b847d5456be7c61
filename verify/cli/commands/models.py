"""List the models that can run here, with their versions, and how to get those that cannot."""

from argparse import ArgumentParser, Namespace

from verify.cli.streams import say
from verify.user_models.versions import listing

EXAMPLE = "  ticketswap models"


def configure(parser: ArgumentParser) -> None:
    """It has no options."""


def run(arguments: Namespace) -> int:
    say(*listing())
    return 0
