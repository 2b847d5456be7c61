"""The input options, and the cases they name: a contest file, or ridership on a real line."""

import os
from argparse import ArgumentParser, Namespace
from collections import Counter
from collections.abc import Callable, Sequence

from solver.contest import read_cases
from solver.fares import FaresByStops
from solver.problem import Case
from solver.text import InputError
from verify.cli import streams
from verify.cli.options import refuse_without

FILE_HELP = "a contest file, or a ridership table with --line; - for standard input"

_ENDS = ("entries", "exits")
FARE_OPTIONS = ("same_station_fare", "fare_sheet", "decimal_mark", "encoding")
LINE_OPTIONS = ("sheet", "rows", "fare_rows")


def add_fares(parser: ArgumentParser, *, with_line: bool = True) -> None:
    group = parser.add_argument_group("real fares and ridership" if with_line else "real fares")
    if with_line:
        group.add_argument("--line", metavar="STATIONS", help="the stations, in travel order")
    kinds = "a GTFS feed, or a table by stations or by stops" if with_line else "a table by stops"
    group.add_argument("--fares", help=kinds)
    group.add_argument(
        "--same-station-fare", metavar="AMOUNT", help="the fare for leaving at the card's station"
    )
    if with_line:
        group.add_argument("--sheet", metavar="NAME", help="the ridership's sheet in its workbook")
        group.add_argument("--rows", choices=_ENDS, help="what the ridership matrix's rows are")
        group.add_argument("--fare-rows", choices=_ENDS, help="what the fare matrix's rows are")
    group.add_argument("--fare-sheet", metavar="NAME", help="the fares' sheet in their workbook")
    group.add_argument(
        "--decimal-mark",
        choices=(".", ","),
        metavar="MARK",
        help="'.' or ',', where a table leaves it open",
    )
    group.add_argument(
        "--encoding", metavar="NAME", help="of tables that are not Unicode (default: cp1252)"
    )


def load(
    arguments: Namespace,
    note: Callable[[str], None] = streams.note,
    status: Callable[[str], None] | None = None,
) -> Sequence[Case]:
    if getattr(arguments, "line", None):
        return [_load_line(arguments, note)]
    refuse_without("--line", arguments, *LINE_OPTIONS)
    try:
        cases = read_cases(arguments.file)
    except InputError as error:
        if arguments.file.lower().endswith((".csv", ".tsv", ".xlsx")):
            raise InputError(f"{error} (a ridership table needs --line and --fares)") from None
        raise
    fares = fares_by_stops(arguments, note)
    if fares is None:
        return cases
    from solver.transit import require_cover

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


def fares_by_stops(
    arguments: Namespace, note: Callable[[str], None] = streams.note
) -> FaresByStops | None:
    if arguments.fares is None:
        refuse_without("--fares", arguments, *FARE_OPTIONS)
        return None
    from solver.transit import read_fares_by_stops

    return read_fares_by_stops(
        arguments.fares,
        sheet=arguments.fare_sheet,
        same_station_fare=arguments.same_station_fare,
        decimal_mark=arguments.decimal_mark,
        encoding=arguments.encoding or "cp1252",
        note=note,
    )


def _load_line(arguments: Namespace, note: Callable[[str], None]) -> Case:
    if arguments.fares is None:
        raise InputError("--line needs --fares")
    from solver.transit import read_ridership

    chosen = {dest: getattr(arguments, dest) for dest in (*FARE_OPTIONS, *LINE_OPTIONS)}
    options = {dest: value for dest, value in chosen.items() if value is not None}
    ridership = read_ridership(arguments.file, arguments.line, arguments.fares, **options)
    for line in (*ridership.notes, str(ridership.riders)):
        note(line)
    return ridership.case
