"""List a GTFS feed's routes, or print one route's stations as a file for --line."""

import re
from argparse import ArgumentParser, Namespace

from solver.text import printable
from solver.transit import read_routes, read_stations
from verify.cli import terminal
from verify.cli.options import common, inputs
from verify.cli.streams import say
from verify.report.tables import TextTable

EXAMPLE = """\
  ticketswap line examples/feed
  ticketswap line examples/feed --route blue --direction 1"""


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("feed", metavar="FEED", help="a GTFS feed: a zip or a folder")
    inputs.add_route(parser)
    inputs.add_encoding(parser)


def run(arguments: Namespace) -> int:
    if arguments.route is None:
        common.refuse_without("--route", arguments, "direction")
        routes = read_routes(arguments.feed, encoding=arguments.encoding)
        rows = ((route.id, route.short_name, route.kind, route.long_name) for route in routes)
        say(TextTable([("route", "name", "kind", "long name"), *rows]))
        return 0
    with terminal.progress("") as display:
        stations = read_stations(
            arguments.feed,
            arguments.route,
            arguments.direction,
            encoding=arguments.encoding,
            note=display.note,
            status=display.status,
        )
    for names in stations:
        print(",".join(map(_cell, names)))
    return 0


def _cell(name: str) -> str:
    """In quotes if it holds anything that a reader could take for a separator."""
    name = printable(" ".join(name.split()))
    return '"{}"'.format(name.replace('"', '""')) if re.search(r'[,;|"]', name) else name
