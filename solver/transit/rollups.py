"""Rows that give a station's total, with the other station left blank, as SQL's ROLLUP does."""

from collections import defaultdict
from collections.abc import Mapping

from solver.text import InputError
from solver.transit.data_rows import HalfBlank, missing_station
from solver.transit.line import Line
from solver.transit.numbers import Count
from solver.transit.rows.table import Table
from solver.transit.totals import Place, is_no_chance

_EVERY_GROUP = "\0"  # No table's text has this.


def without_stations_totals(
    table: Table, line: Line, riders: dict[Place, Count], half_blank: HalfBlank
) -> dict[Place, Count]:
    """The riders without those rows. Any that does not add up the others is an error."""
    totals = {place: count for place, count in riders.items() if "" in (place.entry, place.exit)}
    if not totals:
        return riders
    journeys = {place: count for place, count in riders.items() if place not in totals}
    parts = _parts_by_total(journeys)
    matched = {}
    for place, count in totals.items():
        own = parts[place] or parts[place._replace(group=_EVERY_GROUP)]
        if -1 < count - sum(own) < 1:
            matched[place] = own
    is_telling = any(len(own) > 1 for own in matched.values()) or is_no_chance(totals.values())
    doubted = {(p.entry, p.exit) for p in totals if not (is_telling and p in matched)}
    for (origin, destination), at in half_blank.items():
        if (line.find(origin) or origin, line.find(destination) or destination) in doubted:
            said = missing_station(table, (origin, destination), at)
            raise InputError(f"{said}, and the row is not clearly a total of the others")
    table.note("rows with a blank station add up the others, and were not counted again")
    return journeys


def _parts_by_total(journeys: Mapping[Place, Count]) -> dict[Place, list[Count]]:
    """The counts that each total would add up: in its own group, and in every group."""
    parts = defaultdict(list)
    for place, count in journeys.items():
        for group in (place.group, _EVERY_GROUP):
            parts[Place(group, place.entry, "")].append(count)
            parts[Place(group, "", place.exit)].append(count)
    return parts
