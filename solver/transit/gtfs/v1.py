"""GTFS Fares v1: `fare_attributes.txt`, and the rules in `fare_rules.txt`."""

from collections.abc import Iterator, Sequence
from itertools import product

from solver.text import quoted, some
from solver.transit.gtfs.feed import Feed, Record, grouped
from solver.transit.gtfs.offers import Offer, PriceList, Ride
from solver.transit.gtfs.routes import Route
from solver.transit.gtfs.stops import FeedStop
from solver.transit.line import key

_ATTRIBUTES = "fare_attributes.txt"
_CONDITIONS = ("route_id", "origin_id", "destination_id")


class FaresV1:
    def __init__(self, feed: Feed) -> None:
        attributes = feed.require(_ATTRIBUTES, "fare_id", "price")
        rules = feed.records("fare_rules.txt", "fare_id")
        self._prices = PriceList(attributes, "price")
        self._fares, self._rules = grouped(attributes, "fare_id"), grouped(rules, *_CONDITIONS)
        self._has_plain_rule = {rule["fare_id"] for rule in rules if not rule["contains_id"]}
        ruled = {rule["fare_id"] for rule in rules}
        self.unruled = [fare_id for fare_id in self._fares if fare_id not in ruled]
        self.ids = set(self._fares)
        self.needs_zones = any(rule["contains_id"] for rule in rules)

        agencies = {record["agency_id"] for record in attributes} - {""}
        if agencies:
            agencies |= {record["agency_id"] for record in feed.records("routes.txt")} - {""}
        routes = {rule["route_id"] for rule in rules} - {""}
        self.depends_on_route = bool(routes) or len(agencies) > 1
        self.stand_ins = [Route(route) for route in sorted(routes)]
        """The routes to try, if the feed does not list its own."""
        known = {"fare_id", "contains_id", *_CONDITIONS}
        others = [field for rule in rules[:1] for field in rule.fields if field not in known]
        if others := [field for field in others if any(rule[field] for rule in rules)]:
            feed.notify(f"{rules[0].table.name}: not in GTFS, so not applied: {some(others)}")

    def kind_of(self, stop: FeedStop) -> object:
        """All that matters of a stop."""
        return stop.zone

    def offers(self, ride: Ride) -> Iterator[Offer]:
        """A blank condition matches anything. `contains_id` must list just the ride's zones."""
        facts = ride.route.id, ride.start.zone, ride.end.zone
        conditions = dict.fromkeys(product(*((fact, "") for fact in facts)))
        matching = (rule for fitting in conditions for rule in self._rules.get(fitting, ()))
        for fare_id, rules in grouped(matching, "fare_id").items():
            if self._passes_through(ride, fare_id, rules):
                if fare_id not in self._fares:
                    raise rules[0].error(f"the fare {quoted(fare_id)} is not in {_ATTRIBUTES}")
                yield from self._offers(ride, fare_id, rules[0].place, usual=True)
        for fare_id in self.unruled:
            yield from self._offers(ride, fare_id, self._fares[fare_id][0].place, usual=False)

    def _passes_through(self, ride: Ride, fare_id: str, rules: Sequence[Record]) -> bool:
        zones = {rule["contains_id"] for rule in rules} - {""}
        # Rules with zones alone add to the fare's other rules, and do not stand in for them.
        only_zones = all(r["contains_id"] and not any(r[f] for f in _CONDITIONS) for r in rules)
        stands_alone = not (only_zones and fare_id in self._has_plain_rule)
        return not zones or (zones == ride.zones and stands_alone)

    def _offers(self, ride: Ride, fare_id: str, place: str, *, usual: bool) -> Iterator[Offer]:
        for fare in self._fares[fare_id]:
            if not ride.route.agency or fare["agency_id"] in ("", ride.route.agency):
                price, currency = self._prices.of(fare, fare_id), key(fare["currency_type"]).upper()
                yield Offer((fare_id,), price, currency, place, usual)
