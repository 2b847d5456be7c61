"""Check the models, or your program, on generated maps, and shrink the first failure."""

import contextlib
from argparse import ArgumentParser, Namespace
from dataclasses import fields

from solver.text import counted
from verify.cli import failures, inputs, options, terminal
from verify.cli.streams import INTERRUPTED, STATUS, note, print_json, say
from verify.executors import cluster
from verify.jobs.follow_up import Counterexample
from verify.jobs.suite import DEFAULT_MAPS, DEFAULT_SECONDS, PROGRAM_SECONDS, Summary, verify
from verify.maps.sequences import EveryMap
from verify.output import tables

EXAMPLE = """\
  ticketswap verify --maps 500 --seed 1
  ticketswap verify --program 'python3 examples/solution.py' --maps 200"""


def configure(parser: ArgumentParser) -> None:
    cut_off = f"{DEFAULT_SECONDS:g} s, or {PROGRAM_SECONDS:g} s for a program"
    options.add_maps(parser, f"{DEFAULT_MAPS}, cut off at {cut_off}")
    parser.add_argument("--time", type=options.seconds, metavar="S", help="stop after S seconds")
    options.add_jobs(parser)
    parser.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask cluster")
    group = parser.add_argument_group("every map")
    group.add_argument("--exhaustive", action="store_true", help="check every map up to a size")
    for size in fields(EveryMap):
        group.add_argument(
            f"--max-{size.name}", type=options.count, metavar="N", help=f"(default: {size.default})"
        )
    failures.add_options(parser)


def run(arguments: Namespace) -> int:
    settings, exhaustive = failures.settings(arguments), _exhaustive(arguments)
    fares = inputs.fares_by_stops(arguments)
    with contextlib.ExitStack() as stack:
        executor, jobs = None, None
        if arguments.scheduler:
            executor, jobs = stack.enter_context(cluster.connect(arguments.scheduler))
        bar = stack.enter_context(contextlib.ExitStack())

        def on_failure(found: Counterexample) -> None:
            bar.close()
            failures.show(found, arguments)

        summary = verify(
            arguments.maps,
            seconds=arguments.time,
            seed=arguments.seed,
            families=arguments.family,
            exhaustive=exhaustive,
            fares=fares,
            jobs=arguments.jobs or jobs,
            executor=executor,
            progress=bar.enter_context(terminal.progress("maps")),
            on_failure=on_failure,
            **settings,
        )
    if summary.retried:
        note(f"{summary.retried:,} maps were checked again here, because their worker was lost")
    if arguments.json:
        print_json(summary.to_json())
    else:
        _print(summary, is_program=bool(arguments.program))
    return INTERRUPTED if summary.interrupted else STATUS[summary.verdict]


def _exhaustive(arguments: Namespace) -> EveryMap | None:
    sizes = {size.name: getattr(arguments, f"max_{size.name}") for size in fields(EveryMap)}
    if not arguments.exhaustive:
        options.refuse_without("--exhaustive", arguments, *(f"max_{name}" for name in sizes))
        return None
    every = EveryMap(**{name: size for name, size in sizes.items() if size})
    note(
        f"there are {every.count:,} maps of up to {every.stations} stations, "
        f"{every.journeys} journeys and {every.riders} riders a journey"
    )
    return every


def _print(summary: Summary, *, is_program: bool) -> None:
    if summary.maps:
        rows = ((family, f"{maps:,}") for family, maps in summary.families.items())
        terminal.show(tables.table(("family", "maps"), rows, numeric=[1]))
        say()
    brute = f", {summary.brute:,} also by brute" if summary.brute else ""
    say(
        f"{counted(summary.maps, 'map')} checked in {summary.seconds:.1f} s "
        f"with seed {summary.seed}: {summary.nonzero:,} with a non-zero loss, "
        f"{summary.proved:,} proved{brute}"
    )
    if summary.counterexample:
        say(failures.outcome(summary.counterexample))
    elif summary.verdict == "agree":
        say("agree: AC on every map" if is_program else "agree: every model gave the same loss")
    else:
        say(f"inconclusive: {summary.unfinished or 'interrupted'}, with no failure so far")
