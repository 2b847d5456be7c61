"""Score the models on generated maps, or on the files' cases, carrying on past failures."""

from argparse import ArgumentParser, Namespace
from functools import partial

from solver.text import counted
from verify.cli import terminal
from verify.cli.ending import exit_status, finished
from verify.cli.options import common as options
from verify.cli.options import failures, inputs, maps, outputs
from verify.cli.streams import print_json, say
from verify.jobs.survey import SHRINK_SECONDS, survey
from verify.maps.stages import MAPS_A_FAMILY, MAPS_A_SIZE
from verify.report import survey_table
from verify.report.score import scoreboard
from verify.report.survey import Survey
from verify.report.tables import figures

EXAMPLE = """\
  ticketswap survey --models flow,plain-flow --maps 80
  ticketswap survey --models lp,plain-lp@highs --sizes 10,30 --limits small"""


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("files", metavar="FILE", nargs="*", help=f"{inputs.FILE_HELP}; or a folder")
    parser.add_argument(
        "--sizes",
        type=lambda text: list(map(options.count, options.names(text))),
        default=[],
        metavar="M,...",
        help="group by these numbers of journeys",
    )
    parser.add_argument(
        "--verbose",
        action="store_true",
        help="also show each model's statuses, causes, times and library versions",
    )
    parser.add_argument("--csv", metavar="FILE", help="save the rows for a spreadsheet")
    parser.add_argument(
        "--html", metavar="REPORT", help="save a page with a grid, and a chart of sizes"
    )
    failures.add_saving(parser, SHRINK_SECONDS)
    options.add_models(parser)
    maps.add_options(parser, f"{MAPS_A_FAMILY} a family; with --sizes, {MAPS_A_SIZE} of each")
    maps.add_search(parser)
    inputs.add_fares(parser)


def run(arguments: Namespace) -> int:
    files = inputs.each_file(arguments)
    outputs.require_free(arguments, "csv", "html", also=tuple(one.file for one in files.values()))
    notes: list[str] = []
    if not files:
        options.refuse_without("a FILE", arguments, "line", *inputs.LINE_OPTIONS)
    with maps.search(arguments) as search, terminal.progress("cases") as display:
        cases = {
            name: inputs.load(one, notes.append, display.status) for name, one in files.items()
        }
        fares = None if files else inputs.fares_by_stops(arguments, notes.append)
        for line in notes:
            display.note(line)
        job = partial(
            survey,
            options.models(arguments),
            cases or None,
            sizes=arguments.sizes,
            fares=fares,
            timeout=arguments.timeout,
            shrink_seconds=arguments.shrink_time,
            out=failures.folder(arguments),
            progress=display.progress,
            status=display.status,
            **search,
        )
        result = finished(job)
    try:  # The files come first, so that a closed pipe does not lose them.
        if arguments.csv:
            survey_table.write_csv(result, arguments.csv)
        if arguments.html:
            outputs.write_page(result, arguments, notes)
    finally:
        if arguments.json:
            print_json({**result.to_json(), "notes": notes + result.notes})
        else:
            _print(result, verbose=arguments.verbose)
    return exit_status(result.verdict, result.stop)


def _print(result: Survey, *, verbose: bool) -> None:
    if verbose:
        for table in (survey_table.details(result), figures(scoreboard(result.totals()))):
            terminal.show(table)
            say()
        say(*(f"{model}: {versions}" for model, versions in result.versions.items()))
        say()
    terminal.show(figures(result.table()))
    say()
    for found in result.counterexamples:
        say(found.detail, *(f"  hint: {hint}" for hint in found.hints))
        if found.flaky:
            say("  flaky: it did not fail twice in the same way")
        say(f"  on {found.size}: {found.path or 'not saved'}")
    if result.counterexamples:
        say()
    seed = "" if result.seed is None else f", with seed {result.seed}"
    largest = f"the largest case had {counted(result.largest, 'journey')}"
    say(*result.caveats(), largest, result.headline() + seed)
