"""The input options, and the cases they name: a contest file, or ridership on a real line."""

import contextlib
import os
from argparse import ArgumentParser, Namespace, _ActionsContainer
from collections import Counter
from collections.abc import Iterable, Sequence

from solver.contest import fares_beside, read_cases
from solver.fares import FaresByStops
from solver.problem import Case
from solver.text import InputError, Notify, quoted
from verify.cli import streams
from verify.cli.options.common import given, refuse_without

FILE_HELP = "a contest file, or a ridership table with --line; - for standard input"

_ENDS = ("entries", "exits")
_TABLES = (".csv", ".tsv", ".xlsx", ".xls", ".parquet", ".gz", ".zip")
FARE_OPTIONS = (
    *("same_station_fare", "fare_sheet", "fare_column", "fare_where"),
    *("decimal_mark", "encoding"),
)
LINE_OPTIONS = (
    *("sheet", "rows", "origin_column", "destination_column", "riders_column", "where", "by"),
    *("fare_rows", "route", "direction", "both_directions", "gtfs_fares", "fare_id"),
)


def add_fares(parser: ArgumentParser, *, with_line: bool = True) -> None:
    if with_line:
        _add_ridership(parser)
    group = parser.add_argument_group("real fares")
    kinds = "a GTFS feed, or a table by stations or by stops" if with_line else "a table by stops"
    group.add_argument("--fares", help=kinds)
    group.add_argument(
        "--same-station-fare",
        metavar="AMOUNT",
        help="the fare for leaving at the card's station",
    )
    group.add_argument(
        "--fare-sheet", metavar="NAME", help="the fares' sheet, or their file in a zip"
    )
    group.add_argument("--fare-column", metavar="COLUMN", help="the fares' heading or position")
    group.add_argument(
        "--fare-where",
        action="append",
        metavar="COLUMN=VALUE",
        help="only these rows of the fares; may be repeated",
    )
    if with_line:
        group.add_argument("--fare-rows", choices=_ENDS, help="what the fare matrix's rows are")
        group.add_argument("--gtfs-fares", choices=("v1", "v2"), help="of a feed that has both")
        group.add_argument(
            "--fare-id",
            action="append",
            metavar="ID",
            help="where several of a feed's fares fit: a fare, product, medium, rider category or "
            "timeframe; * matches any text; may be repeated",
        )
    group.add_argument(
        "--decimal-mark",
        choices=(".", ","),
        metavar="MARK",
        help="'.' or ',', where a table leaves it open",
    )
    add_encoding(group)


def add_route(group: _ActionsContainer) -> None:
    group.add_argument("--route", metavar="R", help="a route of the GTFS feed, by id or name")
    group.add_argument("--direction", type=int, choices=(0, 1), help="of the route (default: 0)")


def add_encoding(group: _ActionsContainer) -> None:
    group.add_argument(
        "--encoding", metavar="NAME", help="of tables that are not Unicode (default: cp1252)"
    )


def _add_ridership(parser: ArgumentParser) -> None:
    group = parser.add_argument_group(
        "real ridership (a COLUMN is a heading, or a position from 1)"
    )
    group.add_argument("--line", metavar="STATIONS", help="the stations, in travel order")
    add_route(group)
    group.add_argument(
        "--sheet", metavar="NAME", help="the ridership's sheet, or its file in a zip"
    )
    group.add_argument("--rows", choices=_ENDS, help="what the ridership matrix's rows are")
    group.add_argument("--origin-column", metavar="COLUMN", help="the stations where riders enter")
    group.add_argument(
        "--destination-column", metavar="COLUMN", help="the stations where they leave"
    )
    group.add_argument(
        "--riders-column",
        action="append",
        metavar="COLUMN",
        help="repeat it to add columns; 'none' if each row is one rider",
    )
    group.add_argument(
        "--where", action="append", metavar="COLUMN=VALUE", help="only these rows; may be repeated"
    )
    group.add_argument("--by", metavar="COLUMN", help="a case for each of its values")
    group.add_argument(
        "--both-directions", action="store_true", help="add the reverse line as a second case"
    )


def load(
    arguments: Namespace, note: Notify = streams.note, status: Notify | None = None
) -> Sequence[Case]:
    if given(arguments, "line", "route"):
        return _load_line(arguments, note, status)
    refuse_without("--line", arguments, *LINE_OPTIONS)
    try:
        cases = read_cases(arguments.file)
    except InputError as error:
        if arguments.file.lower().endswith(_TABLES):
            raise InputError(f"{error} (a ridership table needs --line and --fares)") from None
        raise
    fares = fares_by_stops(arguments, note)
    if fares is None:
        if saved := fares_beside(arguments.file):
            note(f"the fares are those saved in {saved}")
        return cases
    from solver.transit.fare_tables import require_cover

    require_cover(fares, max(case.stations for case in cases), arguments.fares)
    return [Case(case.stations, case.journeys, fares) for case in cases]


def one_case(arguments: Namespace) -> Case:
    from verify.jobs.compare import numbered

    case, *others = numbered(load(arguments), arguments.case).values()
    if others:
        raise InputError(f"the input has {1 + len(others)} cases: choose one with --case")
    return case


def each_file(arguments: Namespace) -> dict[str, Namespace]:
    """The arguments for each of `files`, by a short name. A folder stands for its .in files."""
    paths: list[str] = []
    for path in arguments.files:
        if not os.path.isdir(path):
            paths.append(path)
        elif inside := sorted(n for n in os.listdir(path) if n.lower().endswith(".in")):
            paths += (os.path.join(path, name) for name in inside if name[0] != ".")
        else:
            raise InputError(f"{path}: there is no .in file in this folder")
    names = Counter(map(os.path.basename, dict.fromkeys(paths)))
    return {
        name if names[name] == 1 else path: Namespace(**vars(arguments), file=path)
        for path, name in zip(paths, map(os.path.basename, paths), strict=True)
    }


def fares_by_stops(arguments: Namespace, note: Notify = streams.note) -> FaresByStops | None:
    if arguments.fares is None:
        refuse_without("--fares", arguments, *FARE_OPTIONS)
        return None
    from solver.transit import read_fares_by_stops

    return read_fares_by_stops(
        arguments.fares,
        sheet=arguments.fare_sheet,
        column=arguments.fare_column,
        where=_conditions(arguments.fare_where, "--fare-where"),
        same_station_fare=arguments.same_station_fare,
        decimal_mark=arguments.decimal_mark,
        encoding=arguments.encoding,
        note=note,
    )


def _load_line(arguments: Namespace, note: Notify, status: Notify | None) -> Sequence[Case]:
    if arguments.fares is None:
        raise InputError(f"{given(arguments, 'line', 'route')[0]} needs --fares")
    from solver.transit import read_ridership
    from verify.cli import terminal

    with contextlib.ExitStack() as stack:
        ridership = read_ridership(
            arguments.file,
            arguments.line,
            arguments.fares,
            where=_conditions(arguments.where, "--where"),
            status=status or stack.enter_context(terminal.progress("")).status,
            sheet=arguments.sheet,
            rows=arguments.rows,
            origin_column=arguments.origin_column,
            destination_column=arguments.destination_column,
            riders_column=arguments.riders_column,
            by=arguments.by,
            fare_sheet=arguments.fare_sheet,
            fare_rows=arguments.fare_rows,
            fare_column=arguments.fare_column,
            fare_where=_conditions(arguments.fare_where, "--fare-where"),
            route=arguments.route,
            direction=arguments.direction,
            both_directions=arguments.both_directions,
            gtfs_fares=arguments.gtfs_fares,
            same_station_fare=arguments.same_station_fare,
            decimal_mark=arguments.decimal_mark,
            fare_id=arguments.fare_id or (),
            encoding=arguments.encoding,
        )
    cases = ridership.cases
    titles = (
        f"case {number} is {case.title}" for number, case in enumerate(cases, 1) if case.title
    )
    for line in filter(None, (*ridership.notes, str(ridership.riders), ", ".join(titles))):
        note(line)
    return cases


def _conditions(given: Iterable[str] | None, option: str) -> dict[str | int, list[str]]:
    """Conditions on one column are alternatives."""
    conditions: dict[str | int, list[str]] = {}
    for condition in given or ():
        column, equals, value = condition.partition("=")
        if not equals:
            raise InputError(f"{option} {quoted(condition)}: expected COLUMN=VALUE")
        conditions.setdefault(column.strip().casefold(), []).append(value)
    return conditions
