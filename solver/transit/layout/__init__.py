"""Step two, rows to a layout: settled once, by options, then headings, then whole columns.

A guess stands only if no other reading fits. Otherwise the error names the option that answers.
"""

from solver.transit.layout.columns import name_unused
from solver.transit.layout.labels import Measure
from solver.transit.layout.listing import Chosen, Listing, find_listing, headed_row
from solver.transit.layout.matrix import Matrix, find_matrix
from solver.transit.line import Line
from solver.transit.rows.table import Table

_LONGEST_SAMPLE = 200_000


def find_layout(table: Table, line: Line, measure: Measure, chosen: Chosen) -> Matrix | Listing:
    while not line.is_named_in(table) and len(table.rows) < _LONGEST_SAMPLE:
        if not table.read(2 * len(table.rows)):
            break
    if chosen._replace(filters=()) == Chosen() and (matrix := find_matrix(table, line)):
        # A list's headings can be stations' codes (hours 7 and 8), and so can a row's numbers.
        # A matrix may have 'Exits' over its names and 'Entries' over its first column of numbers.
        headed = headed_row(table, line)
        if not headed or (headed.line < matrix.header.line and matrix.is_captioned_by(headed)):
            name_unused(table, matrix.unused())
            return matrix
    return find_listing(table, line, measure, chosen)
