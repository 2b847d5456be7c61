"""How well a workbook's sheet fits as the riders, the fares or the stations."""

import os

from solver.text import Source
from solver.transit.fare_tables import stops_column
from solver.transit.layout.columns import columns_of
from solver.transit.layout.matrix import find_matrix
from solver.transit.line import Line, key
from solver.transit.numbers import is_number
from solver.transit.rows import Sought
from solver.transit.rows.table import Table

_NAMES_STATIONS, _HAS_RIDES = 1, 2
_FARE_SHEET = "choose one with --fare-sheet"


def of_riders(line: Line, ridership: Source, fares: Source, fare_sheet: str | None) -> Sought:
    holds_both = os.path.realpath(ridership) == os.path.realpath(fares)

    def fit(sheet: Table) -> int:
        has_the_fares = holds_both and key(sheet.sheet) == key(fare_sheet or "")
        return (
            0
            if has_the_fares and _has_one_number_a_ride(line, sheet)
            else _by_stations(line, sheet)
        )

    also = ", and the fares' with --fare-sheet" if holds_both and not fare_sheet else ""
    return Sought(fit, f"choose the riders' with --sheet{also}")


def of_fares(line: Line) -> Sought:
    return Sought(
        lambda sheet: _HAS_RIDES if stops_column(sheet) else _by_stations(line, sheet), _FARE_SHEET
    )


def _by_stations(line: Line, sheet: Table) -> int:
    """A key to the stations' codes names them too, but one to a row."""
    if any(len(set(map(line.find, row.cells)) - {None}) > 1 for row in sheet.rows):
        return _HAS_RIDES
    return _NAMES_STATIONS if line.is_named_in(sheet) else 0


def _has_one_number_a_ride(line: Line, sheet: Table) -> bool:
    return bool(find_matrix(sheet, line)) or sum(c.has_numbers for c in columns_of(sheet, None)) < 2


def _may_list_stations(sheet: Table) -> bool:
    cells = [text for row in sheet.rows for text in row.cells if text]
    is_each_once = 1 < len({row[0] for row in sheet.rows}) == len(sheet.rows)
    return is_each_once and 2 * sum(map(is_number, cells)) <= len(cells)


BY_STOPS = Sought(lambda sheet: bool(stops_column(sheet)), _FARE_SHEET)
OF_STATIONS = Sought(_may_list_stations, "save the line's stations as a file of their own")
