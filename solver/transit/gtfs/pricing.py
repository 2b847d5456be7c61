"""One price for each ride of a line, from one version of a feed's fares; or a question."""

from collections.abc import Sequence

from solver.text import InputError, quoted, some
from solver.transit.gtfs.feed import Feed
from solver.transit.gtfs.offers import Offer, matches
from solver.transit.gtfs.service import Service
from solver.transit.gtfs.v1 import FaresV1
from solver.transit.gtfs.v2 import FaresV2
from solver.transit.tariff import Tariff

_Offers = dict[Offer, list[str]]
"""Each offer for a ride, with the routes that make it."""


class UnknownFare(InputError):
    """--fare-id names a fare that this version lacks."""


def price(
    blank: Tariff, feed: Feed, version: str, route: str | None, picks: Sequence[str]
) -> Tariff:
    fares = FaresV1(feed) if version == "v1" else FaresV2(feed, picks)
    for pick in picks:
        if not any(matches(name, pick) for name in fares.ids):
            known = some(sorted(filter(None, fares.ids)))
            raise UnknownFare(f"{feed.name}: --fare-id {quoted(pick)} matches none of {known}")
    tariff, stations = blank.afresh(), blank.line.stations
    service = Service(feed, fares, tariff.line, route)
    offered: dict[tuple[int, int], _Offers] = {}
    for ride in ((i, j) for i in stations for j in stations if tariff.needs(i, j)):
        offered[ride] = {}
        for way in service.rides(*ride):
            for offer in fares.offers(way):
                offered[ride].setdefault(offer, []).append(way.route.id)
    # A fare with no rule holds for every ride, unless the line has fares that do have rules.
    any_usual = any(offer.usual for offers in offered.values() for offer in offers)
    taken, fitting = [], set[Offer]()
    for ride, offers in offered.items():
        chosen = _chosen(offers, picks, take_all=bool(fares.unruled) and not any_usual)
        if len({(offer.price, offer.currency) for offer in chosen}) > 1:
            raise _question(tariff.ride(*ride), chosen)
        fitting.update(chosen)
        if chosen:  # They all have one price.
            taken.append(next(iter(chosen)))
            tariff.add(*ride, taken[-1].price, taken[-1].place)
    if len(currencies := {offer.currency for offer in taken}) > 1:
        raise InputError(f"{feed.name}: the line's fares mix {' and '.join(sorted(currencies))}")
    tariff.currency = "".join(currencies)
    for pick in picks:
        if not any(_score(offer, [pick]) for offer in fitting):
            feed.notify(f"{feed.name}: --fare-id {quoted(pick)} fits no ride of this line")
    used = {offer.ids[0] for offer in taken}
    if any_usual and (unused := [quoted(name) for name in fares.unruled if name not in used]):
        feed.notify(
            f"{feed.name}: no rule names these fares, so they were not used: {some(unused)}"
        )
    if picks and (others := sorted({o.ids[0] for o in taken if not _score(o, picks)})):
        feed.notify(
            f"{feed.name}: where --fare-id matched no fare, took the only one: {some(others)}"
        )
    return tariff


def _chosen(offers: _Offers, picks: Sequence[str], *, take_all: bool) -> _Offers:
    """Those that match most of the picks, and of those the usual ones if there are any."""
    ranks = {offer: (_score(offer, picks), offer.usual or take_all) for offer in offers}
    best = max(ranks.values(), default=(0, False))
    return {offer: offers[offer] for offer in offers if ranks[offer] == best and any(best)}


def _score(offer: Offer, picks: Sequence[str]) -> int:
    return sum(any(matches(name, pick) for name in offer.ids) for pick in picks)


def _question(ride: str, offers: _Offers) -> InputError:
    by_route = len({frozenset(routes) for routes in offers.values()}) > 1
    listed: dict[str, None] = {}
    for offer, routes in offers.items():
        fare = f"{'/'.join(offer.ids)} {float(offer.price):.2f} {offer.currency}".strip()
        listed[f"{fare} on route {some(sorted(set(routes)))}" if by_route else fare] = None
    how = "choose with --route, or" if by_route else "choose"
    return InputError(
        f"{list(offers)[-1].place}: {len(listed)} fares fit {ride}: {'; '.join(listed)}; "
        f"{how} with --fare-id, by any of these ids (* matches any text)"
    )
