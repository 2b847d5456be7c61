"""Fares from a GTFS feed, which may have them in two versions."""

from collections.abc import Sequence
from copy import copy

from solver.text import InputError
from solver.transit.gtfs.feed import Feed
from solver.transit.gtfs.pricing import UnknownFare, price
from solver.transit.tariff import Tariff

_FILES = {"v1": "fare_attributes.txt", "v2": "fare_leg_rules.txt"}
_CHOOSE = "choose with --gtfs-fares v1 or --gtfs-fares v2"


def priced(
    blank: Tariff, feed: Feed, version: str | None, route: str | None, picks: Sequence[str]
) -> Tariff:
    """The `blank` tariff with the feed's fares. Two versions must agree, unless one is chosen."""
    versions = [version] if version else [one for one, file in _FILES.items() if feed.has(file)]
    if not versions:
        raise InputError(f"{feed.name}: the feed has no {' or '.join(_FILES.values())}")
    if len(versions) == 1:
        return price(blank, feed, versions[0], route, picks)

    tariffs, errors, notes = {}, {}, {one: list[str]() for one in versions}
    for one in versions:
        quiet = copy(feed)
        quiet.notify = notes[one].append
        try:
            tariffs[one] = price(blank, quiet, one, route, picks)
        except InputError as error:
            errors[one] = error
    if not tariffs and len(set(map(str, errors.values()))) == 1:
        raise errors["v1"]
    for one, doubt in errors.items():
        if not (tariffs and isinstance(doubt, UnknownFare)):
            raise InputError(f"{doubt}; that is in its Fares {one}, and it has both: {_CHOOSE}")
    if len(tariffs) > 1 and (difference := tariffs["v1"].difference_from(tariffs["v2"])):
        raise InputError(f"{feed.name}: its Fares v1 and v2 differ on {difference}; {_CHOOSE}")
    fullest = max(tariffs, key=lambda one: tariffs[one].rides)
    for note in notes[fullest]:
        feed.notify(note)
    return tariffs[fullest]
