"""The options that choose maps, and where a search of them runs."""

import contextlib
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from dataclasses import asdict, fields, replace
from typing import TYPE_CHECKING

from solver.text import InputError
from verify.cli.options import common
from verify.cli.streams import note
from verify.maps.families import FAMILIES
from verify.maps.limits import NAMED, Limits
from verify.maps.sequences import EveryMap

if TYPE_CHECKING:
    from verify.jobs.options import SearchOptions


def add_options(parser: ArgumentParser, default: str) -> None:
    group = parser.add_argument_group("maps")
    group.add_argument(
        "--maps", type=common.count, metavar="N", help=f"how many (default: {default})"
    )
    group.add_argument("--seed", type=int, metavar="K", help="the same seed gives the same maps")
    group.add_argument(
        "--family",
        type=common.names,
        action="extend",
        default=[],
        metavar="F,...",
        help=f"draw from these: {', '.join(FAMILIES)}",
    )
    group.add_argument(
        "--limits", choices=list(NAMED), help="the contest's: small has N, M and p up to 100"
    )
    for name, letter, what in (
        ("stations", "N", "stations on the line"),
        ("journeys", "M", "journeys in a map"),
        ("riders", "P", "riders on a journey"),
    ):
        group.add_argument(
            f"--max-{name}", type=common.count, metavar=letter, help=f"the most {what}"
        )


def add_search(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("the search")
    sizes = ", ".join(map(str, asdict(EveryMap()).values()))
    group.add_argument(
        "--exhaustive",
        action="store_true",
        help=f"every map up to the --max sizes (default: {sizes})",
    )
    group.add_argument("--time", type=common.seconds, metavar="S", help="stop after S seconds")
    group.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask cluster")
    common.add_jobs(parser)


def limits(arguments: Namespace) -> Limits | None:
    sizes = _sizes(arguments)
    named = NAMED.get(arguments.limits)
    return replace(named or Limits(), **sizes) if named or sizes else None


@contextlib.contextmanager
def search(arguments: Namespace) -> Iterator["SearchOptions"]:
    """The keywords that `verify` and `survey` take for these options."""
    settings: SearchOptions = {
        "seconds": arguments.time,
        "families": arguments.family,
        "exhaustive": _every_map(arguments) if arguments.exhaustive else None,
        "limits": None if arguments.exhaustive else limits(arguments),
        "jobs": arguments.jobs,
    }
    if not arguments.scheduler:
        yield settings
        return
    from verify.processes import cluster

    with cluster.connect(arguments.scheduler) as (executor, jobs):
        yield {**settings, "executor": executor, "jobs": arguments.jobs or jobs}


def _sizes(arguments: Namespace) -> dict[str, int]:
    sizes = {size.name: getattr(arguments, f"max_{size.name}") for size in fields(Limits)}
    return {name: size for name, size in sizes.items() if size}


def _every_map(arguments: Namespace) -> EveryMap:
    if arguments.limits:
        raise InputError("--limits is for random maps; size --exhaustive with the --max options")
    every = EveryMap(**_sizes(arguments))
    note(
        f"there are {every.count:,} maps of up to {every.stations} stations, "
        f"{every.journeys} journeys and {every.riders} riders a journey"
    )
    return every
