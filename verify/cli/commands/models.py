"""List the models that can run here, with their versions, and how to get those that cannot."""

from argparse import ArgumentParser, Namespace

from verify.cli import terminal
from verify.cli.streams import say
from verify.report.tables import Table
from verify.user_models.model import DEFAULT_MODELS
from verify.user_models.versions import available

EXAMPLE = "  ticketswap models"


def configure(parser: ArgumentParser) -> None:
    """It has no options."""


def run(arguments: Namespace) -> int:
    rows = []
    for offer in available():
        state = "ready" if offer.ready else "missing"
        rows.append(
            (offer.name, "default" if offer.name in DEFAULT_MODELS else state, offer.detail)
        )
    terminal.show(Table([("model", "state", "runs on"), *rows]))
    say("", "Add your own with --model [LABEL=]PATH.py:FUNCTION[@SOLVER].")
    return 0
