"""Real ridership and real fares, as a case. docs/transit.md gives the formats.

A table is read in three steps: `rows` turns bytes into rows, `layout` infers what each column
holds, and `adding`, `ridership` or `fare_tables` reads by that, with no more guesses.
A feed is read by `gtfs`.
"""

import os
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from itertools import chain

from solver.fares import FaresByStops, FareTable, money
from solver.problem import Case, Journey, RealLine, cards_by_pair
from solver.text import CodePage, InputError, Notify, Source, ignore, quoted, source_name
from solver.transit import fare_tables, gtfs, sheets
from solver.transit.adding import add_up_list
from solver.transit.fare_tables import FareOptions
from solver.transit.filters import Where
from solver.transit.gtfs.feed import Feed, is_feed
from solver.transit.gtfs.routes import Route, all_routes
from solver.transit.gtfs.station_list import stations_of
from solver.transit.layout import find_layout
from solver.transit.layout.labels import RIDERS, End
from solver.transit.layout.listing import Chosen, Listing
from solver.transit.line import Line
from solver.transit.numbers import DecimalMark, Numbers
from solver.transit.riders_cells import RidersCells
from solver.transit.ridership import Riders, add_up_matrix, as_journeys
from solver.transit.rows import open_table
from solver.transit.rows.table import Row, Table
from solver.transit.tariff import Tariff, same_station_note

__all__ = ["read_fares_by_stops", "read_ridership", "read_routes", "read_stations"]


@dataclass(frozen=True)
class Ridership:
    case: Case
    """All the riders, on one train. With `both_directions`, those of the first."""
    riders: Riders
    notes: Sequence[str]
    """Each choice that was made in reading the files."""
    cases: Sequence[Case]
    """A titled case for each value of `by` and each direction; without those, just `case`."""


def read_ridership(
    ridership: Source,
    line: Source | None,
    fares: Source,
    *,
    sheet: str | None = None,
    rows: End | None = None,
    origin_column: str | int | None = None,
    destination_column: str | int | None = None,
    riders_column: str | int | Iterable[str | int] | None = None,
    where: Where | None = None,
    by: str | int | None = None,
    fare_sheet: str | None = None,
    fare_rows: End | None = None,
    fare_column: str | int | None = None,
    fare_where: Where | None = None,
    route: str | None = None,
    direction: int | None = None,
    both_directions: bool = False,
    gtfs_fares: str | None = None,
    fare_id: str | Iterable[str] = (),
    same_station_fare: str | int | Decimal | None = None,
    decimal_mark: str | None = None,
    encoding: str | None = None,
    status: Notify = ignore,
) -> Ridership:
    """The riders who travel along one line in one direction, or in `both_directions`, with fares.

    Each keyword is the option of that name in docs/transit.md. A column is a heading or a position.

    `ridership` is a table: a `sheet` of a workbook; a matrix whose `rows` are 'entries' or 'exits';
    or a list with an `origin_column`, a `destination_column`, and one `riders_column` or several.
    `where` maps columns to the values that a row must have, and `by` makes a case for each value.
    `line` lists the stations. With none, they are those of the feed's `route` in a `direction`.
    `fares` is a table, with its `fare_sheet`, `fare_rows`, `fare_column` and `fare_where`; or a
    GTFS feed, whose `gtfs_fares` are 'v1' or 'v2', and where `fare_id` picks among the fares
    that fit.
    `same_station_fare` overrides theirs. `decimal_mark` and `encoding` settle what a file leaves
    open. `status` is called with how far a long file has been read.
    """
    _check_options(decimal_mark, rows, fare_rows)
    notes: list[str] = []
    note, same_station, mark = notes.append, _amount(same_station_fare), DecimalMark(decimal_mark)
    picks = [fare_id] if isinstance(fare_id, str) else list(fare_id)
    counts = (riders_column,) if isinstance(riders_column, str | int) else riders_column or ()
    filters = (*(where or ()), *filter(None, [by]))
    chosen = Chosen(origin_column, destination_column, tuple(counts), filters)

    with CodePage(encoding) as code_page:
        has_feed = is_feed(fares) or route is not None or gtfs_fares or picks
        feed = Feed(fares, code_page, note, status) if has_feed else None
        is_for_a_table = fare_sheet or fare_rows or fare_column or fare_where
        if gtfs_fares not in (None, "v1", "v2") or (feed and is_for_a_table):
            raise InputError(
                "a GTFS feed has the fares 'v1' or 'v2', and no sheets, rows or columns"
            )
        stations = _line(line, feed, route, direction, code_page, note)

        sought = sheets.of_riders(stations, ridership, fares, fare_sheet)
        with open_table(ridership, note, code_page, sheet, sought) as table:
            layout = find_layout(table, stations, RIDERS, chosen)
            numbers = Numbers(table, mark)
            if isinstance(layout, Listing):
                if rows:
                    table.note("--rows is for a matrix, and this is a list")
                sums = add_up_list(table, stations, layout, numbers, where or {}, by, status)
            elif where or by is not None:
                raise table.error("--where and --by need a list, and this is a matrix")
            else:
                sums = add_up_matrix(layout, rows, numbers)
            ways, riders = as_journeys(table, stations, sums, both_directions=both_directions)

        riders_cells = RidersCells(table, layout, where or {})
        which = f"the rows where {sums.chosen}" if sums.chosen else "all the rows"
        which += table.sheet and f" of the sheet {quoted(table.sheet)}"
        which += f" from {stations.name(1)} to {stations.name(stations.stations[-1])}"
        which += " and back" if both_directions else ""
        which += "".join(f", --fare-id {pick}" for pick in picks)
        fare_table = None
        if not feed:
            with open_table(fares, note, code_page, fare_sheet, sheets.of_fares(stations)) as table:
                fare_table = table.whole()
        wholes, cases = [], []
        for way, groups in zip((stations, stations.reversed()), ways, strict=False):
            ends = f"{way.name(1)} to {way.name(way.stations[-1])}"
            if not groups:
                note(f"there is no case from {ends}: nobody rides that way")
                continue
            tariff = Tariff(source_name(fares), way, same_station)
            if fare_table:
                in_the_same = riders_cells if riders_cells.is_in(fare_table) else None
                options = FareOptions(fare_column, fare_where or {}, mark, fare_rows, in_the_same)
                rule = fare_tables.read(tariff, fare_table, options)
            else:
                assert feed
                tariff = gtfs.priced(tariff, feed, gtfs_fares, route, picks)
                rule = tariff.table()
            wholes.append(_case_of(tariff, rule, groups.values(), which, sums.counting, note))
            for group, journeys in groups.items():
                title = ", ".join(filter(None, [ends if both_directions else "", group]))
                cases.append(replace(wholes[-1], journeys=journeys, title=title))
        mark.require_a_fit()
    return Ridership(wholes[0], riders, list(dict.fromkeys(notes)), cases)


def read_fares_by_stops(
    fares: Source,
    *,
    sheet: str | None = None,
    column: str | int | None = None,
    where: Where | None = None,
    same_station_fare: str | int | Decimal | None = None,
    decimal_mark: str | None = None,
    encoding: str | None = None,
    note: Notify = ignore,
) -> FaresByStops:
    """The table `fares`, by number of stops, which fits any line that it is long enough for.

    `sheet` and `column` say where the fares are, and `where` picks rows. `same_station_fare`,
    `decimal_mark` and `encoding` are as in `read_ridership`.
    `note` is called with each choice that is made.
    """
    _check_options(decimal_mark)
    if is_feed(fares):
        raise InputError(
            f"{source_name(fares)}: a GTFS feed needs a line; expected a table by stops"
        )
    with (
        CodePage(encoding) as code_page,
        open_table(fares, note, code_page, sheet, sheets.BY_STOPS) as table,
    ):
        given = _amount(same_station_fare)
        options = FareOptions(column, where or {}, DecimalMark(decimal_mark))
        rule, has_own = fare_tables.read_by_stops(table, options, given)
        options.decimal_mark.require_a_fit()
    amount, lacking = money(rule.amounts[0], rule.decimals), [] if has_own else ["any station"]
    note(same_station_note(table.name, [amount], is_given=given is not None, lacking=lacking))
    return rule


def read_routes(feed: Source, *, encoding: str | None = None) -> list[Route]:
    """The routes of a GTFS `feed`. `encoding` is for files that are not Unicode."""
    with CodePage(encoding) as code_page:
        files = Feed(feed, code_page)
        files.require("routes.txt", "route_id")
        return all_routes(files)


def read_stations(
    feed: Source,
    route: str,
    direction: int | None = None,
    *,
    encoding: str | None = None,
    note: Notify = ignore,
    status: Notify = ignore,
) -> list[list[str]]:
    """The names and ids of each station of a `feed`'s `route`, in the order of its `direction`.

    `encoding` is for files that are not Unicode. `note` is called with each choice that is made,
    and `status` with how far a long file has been read.
    """
    with CodePage(encoding) as code_page:
        return stations_of(Feed(feed, code_page, note, status), route, direction)


def _case_of(
    tariff: Tariff,
    rule: FaresByStops | FareTable,
    groups: Iterable[Sequence[Journey]],
    rows: str,
    counting: str,
    note: Notify,
) -> Case:
    """The groups' riders on one train, with what a reader must know to quote its loss."""
    line = tariff.line
    together = cards_by_pair(chain.from_iterable(groups))
    same_station = same_station_note(
        os.path.basename(tariff.name.rstrip(os.sep)),
        [money(rule.fare(station, station), rule.decimals) for station in line.stations],
        is_given=tariff.same_station is not None,
        lacking=sorted(map(line.name, tariff.lacking)),
    )
    note(same_station)
    journeys = [(*pair, together[pair]) for pair in sorted(together)]
    names = tuple(map(line.name, line.stations))
    facts = RealLine(tariff.currency, rows, same_station, counting)
    return Case(len(names), journeys, rule, names, real_line=facts)


def _line(
    line: Source | None,
    feed: Feed | None,
    route: str | None,
    direction: int | None,
    code_page: CodePage,
    note: Notify,
) -> Line:
    if line is not None:
        if direction is not None:
            raise InputError(
                "--direction goes with --route alone: a stations file has its own order"
            )
        with open_table(line, note, code_page, None, sheets.OF_STATIONS) as table:
            return Line.of(table)
    if not feed or route is None:
        raise InputError("the stations need --line, or --route with a GTFS feed")
    rows = [Row(*row) for row in enumerate(stations_of(feed, route, direction), 1)]
    return Line.of(Table(f"route {route}", iter(()), rows=rows, notify=note), may_have_title=False)


def _check_options(decimal_mark: str | None, *ends: str | None) -> None:
    if decimal_mark not in (None, ".", ","):
        raise InputError("the decimal mark is '.' or ','")
    if not set(ends) <= {None, "entries", "exits"}:
        raise InputError("a matrix's rows are 'entries' or 'exits'")


def _amount(given: str | int | Decimal | None) -> Fraction | None:
    if given is None:
        return None
    text = str(given).strip().removeprefix("$")
    if not re.fullmatch(r"\d{1,18}(\.\d{0,18}|,\d{1,2})?|\.\d{1,18}", text):
        raise InputError(f"the same-station fare {quoted(text)} is not an amount such as 6.40")
    return Fraction(text.replace(",", "."))
