"""Check the models, or your program, on generated maps; shrink the first failure."""

from argparse import ArgumentParser, Namespace

from verify.cli import ending, terminal
from verify.cli.options import failures, inputs, maps, programs
from verify.jobs.suite import verify
from verify.maps.budget import DEFAULT_MAPS, DEFAULT_SECONDS, MAPS_FOR_A_MODEL

EXAMPLE = """\
  ticketswap verify --maps 500 --seed 1
  ticketswap verify --program examples/solution.py --maps 200"""


def configure(parser: ArgumentParser) -> None:
    cut_off = f"{DEFAULT_SECONDS:g} s, or {programs.DEFAULT_SECONDS:g} s for a program"
    maps.add_options(
        parser, f"{MAPS_FOR_A_MODEL} for your model; else {DEFAULT_MAPS}, cut off at {cut_off}"
    )
    maps.add_search(parser)
    failures.add_options(parser)


def run(arguments: Namespace) -> int:
    fares = inputs.fares_by_stops(arguments)
    with (
        maps.search(arguments) as search,
        terminal.progress("maps") as display,
        failures.settings(arguments, display) as settings,
    ):
        summary = ending.finished(
            lambda: verify(
                arguments.maps,
                seed=arguments.seed,
                models=failures.models(arguments),
                program=programs.program(arguments),
                fares=fares,
                progress=display.progress,
                formulation_only=arguments.formulation_only,
                **search,
                **settings,
            )
        )
    ending.show(summary, as_json=arguments.json)
    return ending.exit_status(summary)
