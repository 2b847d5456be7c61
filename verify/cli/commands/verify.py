"""Check the models, or your program, on generated maps; shrink the first failure."""

from argparse import ArgumentParser, Namespace
from functools import partial

from solver.text import counted
from verify.cli import terminal
from verify.cli.ending import exit_status, finished
from verify.cli.options import failures, inputs, maps
from verify.cli.streams import print_json, say
from verify.jobs.suite import verify
from verify.judge import Reason
from verify.maps.budget import DEFAULT_MAPS, DEFAULT_SECONDS, PROGRAM_SECONDS
from verify.report.summary import Summary
from verify.report.tables import figures

EXAMPLE = """\
  ticketswap verify --maps 500 --seed 1
  ticketswap verify --program examples/solution.py --maps 200"""


def configure(parser: ArgumentParser) -> None:
    cut_off = f"{DEFAULT_SECONDS:g} s, or {PROGRAM_SECONDS:g} s for a program"
    maps.add_options(parser, f"{DEFAULT_MAPS}, cut off at {cut_off}")
    maps.add_search(parser)
    failures.add_options(parser)


def run(arguments: Namespace) -> int:
    fares = inputs.fares_by_stops(arguments)
    with maps.search(arguments) as search, terminal.progress("maps") as display:
        settings = failures.settings(arguments, display)
        job = partial(verify, fares=fares, progress=display.progress, **search, **settings)
        summary = finished(job)
    if arguments.json:
        print_json(summary.to_json())
    else:
        _print(summary, is_program=bool(arguments.program))
    return exit_status(summary.verdict, summary.stop)


def _print(summary: Summary, *, is_program: bool) -> None:
    if summary.maps and not summary.counterexamples:
        terminal.show(figures(summary.table()))
        say()
    brute = f", {summary.brute:,} also by brute" if summary.brute else ""
    declined = f", {summary.declined:,} declined" if summary.declined else ""
    say(
        f"{counted(summary.maps, 'map')} checked in {summary.seconds:.1f} s "
        f"with seed {summary.seed}: {summary.nonzero:,} with a non-zero loss, "
        f"{summary.proved:,} proved{brute}{declined}"
    )
    say(f"the largest map had {counted(summary.largest, 'journey')}")
    if summary.stop.reason is Reason.TIME:
        say(f"{summary.stop.detail}; --time or --maps sets another")
    if summary.counterexamples:
        failures.conclude(summary.counterexamples)
        return
    if summary.untried:
        say(f"not tried: {', '.join(summary.untried)}")
    if summary.verdict == "agree" and summary.gave_up:
        say(f"agree: no answer was wrong; {summary.how_far()}")
    elif summary.verdict == "agree":
        what = "AC" if is_program else "every model gave the proved loss"
        which = "every map that was tried" if summary.untried else "every map"
        say(f"agree: {what} on {which}")
    else:
        say(f"inconclusive: {summary.stop.unfinished}, with no failure so far")
