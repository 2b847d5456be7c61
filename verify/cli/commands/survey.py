"""Score the models on generated maps, or on the files' cases, carrying on past failures."""

from argparse import ArgumentParser, Namespace

from verify.cli import ending, terminal
from verify.cli.options import common, failures, inputs, maps, outputs
from verify.cli.streams import say
from verify.jobs.survey import SHRINK_SECONDS, survey
from verify.maps.budget import MAPS_FOR_A_MODEL
from verify.maps.stages import MAPS_A_FAMILY, MAPS_A_SIZE
from verify.report.survey_csv import write_csv

EXAMPLE = """\
  ticketswap survey --models flow,plain-flow --maps 80
  ticketswap survey --models lp,plain-lp@highs --sizes 10,30 --limits small"""


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("files", metavar="FILE", nargs="*", help=f"{inputs.FILE_HELP}; or a folder")
    parser.add_argument(
        "--sizes",
        type=lambda text: list(map(common.count, common.names(text))),
        action="extend",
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
    common.add_formulation_only(parser)
    common.add_models(parser)
    usual = f"{MAPS_FOR_A_MODEL} for your model; else {MAPS_A_FAMILY} a family"
    maps.add_options(parser, f"{usual}; with --sizes, {MAPS_A_SIZE} of each")
    maps.add_search(parser)
    inputs.add_fares(parser)


def run(arguments: Namespace) -> int:
    files = inputs.each_file(arguments)
    outputs.require_free(arguments, "csv", "html")
    notes: list[str] = []
    if not files:
        common.refuse_without("a FILE", arguments, "line", *inputs.LINE_OPTIONS)
    with maps.search(arguments) as search, terminal.progress("cases") as display:
        cases = {
            name: inputs.load(one, notes.append, display.status) for name, one in files.items()
        }
        fares = None if files else inputs.fares_by_stops(arguments, notes.append)
        for line in notes:
            display.note(line)
        result = ending.finished(
            lambda: survey(
                common.models(arguments),
                cases or None,
                maps=arguments.maps,
                seed=arguments.seed,
                sizes=arguments.sizes,
                fares=fares,
                timeout=arguments.timeout,
                shrink_seconds=arguments.shrink_time,
                out=failures.folder(arguments),
                progress=display.progress,
                status=display.status,
                formulation_only=arguments.formulation_only,
                **search,
            )
        )
    try:  # The files come first, so that a closed pipe does not lose them.
        if arguments.csv:
            write_csv(result, arguments.csv)
        if arguments.html:
            outputs.write_page(result, arguments, notes)
    finally:
        if arguments.json:  # As text, they have been shown already.
            result.notes[:0] = notes
        elif arguments.verbose:
            say(*result.details())
        ending.show(result, as_json=arguments.json)
    return ending.exit_status(result)
