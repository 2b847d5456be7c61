"""GTFS Fares v2, for a ride of one leg: products, leg rules, areas, networks and priorities."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import product

from solver.text import quoted
from solver.transit.gtfs.feed import Feed, Record, grouped
from solver.transit.gtfs.offers import Offer, PriceList, Ride, matches
from solver.transit.gtfs.routes import Route
from solver.transit.gtfs.stops import FeedStop
from solver.transit.line import key

_CONDITIONS = ("network_id", "from_area_id", "to_area_id")
_TIMES = ("from_timeframe_group_id", "to_timeframe_group_id")
_PRODUCT = ("fare_product_id", "fare_media_id", "rider_category_id")
_KNOWN = {"fare_product_id", "rule_priority", "leg_group_id", "transfer_only"}
_KNOWN |= {*_CONDITIONS, *_TIMES}


class FaresV2:
    needs_zones = False
    unruled: Sequence[str] = ()

    def __init__(self, feed: Feed, picks: Sequence[str]) -> None:
        self._picks = picks
        rules = feed.require("fare_leg_rules.txt", "fare_product_id")
        products = feed.require("fare_products.txt", "fare_product_id", "amount")
        self._prices = PriceList(products, "amount")
        self._products = grouped(products, "fare_product_id")
        self._areas = grouped(feed.records("stop_areas.txt", "area_id", "stop_id"), "stop_id")
        categories = feed.records("rider_categories.txt", "rider_category_id")
        self._defaults = {
            c["rider_category_id"] for c in categories if c["is_default_fare_category"] == "1"
        }

        frames = feed.records("timeframes.txt", "timeframe_group_id")
        self._frames = sorted({frame["timeframe_group_id"] for frame in frames})
        self._rules: dict[tuple[str, ...], list[Record]] = defaultdict(list)
        for rule in rules:
            can_match = not frames or all(rule[field] in ("", *self._frames) for field in _TIMES)
            if can_match and rule["transfer_only"] != "1":  # That field is a common extension.
                self._rules[tuple(rule[field] for field in _CONDITIONS)].append(rule)
        self._by_priority = "rule_priority" in rules[0].fields
        self._listed = [{rule[field] for rule in rules} - {""} for field in _CONDITIONS]
        self._unknown = [
            f for f in rules[0].fields if f not in _KNOWN and not re.search("name|desc|note", f)
        ]

        self.ids = {record[field] for record in products for field in _PRODUCT}
        self.ids.update(self._frames, (rule[field] for rule in rules for field in _TIMES))
        self.depends_on_route = bool(self._listed[0])
        self.stand_ins = [Route(network, network=network) for network in sorted(self._listed[0])]
        has_transfers = any(rule["transfer_only"] == "1" for rule in rules)
        if has_transfers or feed.has("fare_transfer_rules.txt"):
            feed.notify(f"{feed.name}: its rules for transfers do not apply to a ride on one train")

    def kind_of(self, stop: FeedStop) -> frozenset[str]:
        """A platform's own areas, or else its station's."""
        records = self._areas.get(stop.id) or self._areas.get(stop.parent) or ()
        return frozenset(record["area_id"] for record in records)

    def offers(self, ride: Ride) -> Iterator[Offer]:
        """The ride's time is not known, so each timeframe offers its own best rules.

        A product that is asked for by name is offered even where another rule outranks it.
        """
        rules = self._matching(ride)
        of_rules = (tuple(rule[field] for field in _TIMES) for rule in rules)
        for times in dict.fromkeys([*of_rules, *((frame, frame) for frame in self._frames)]):
            active = [
                r for r in rules if all(r[f] in ("", t) for f, t in zip(_TIMES, times, strict=True))
            ]
            top = max(map(self._rank, active), default=0)
            for rule in active:
                is_picked = any(matches(rule["fare_product_id"], pick) for pick in self._picks)
                if self._rank(rule) == top or is_picked:
                    yield from self._offers(rule, times)

    def _matching(self, ride: Ride) -> list[Record]:
        """With priorities, an empty field matches anything; without, whatever no rule lists."""
        facts = {ride.route.network} - {""}, self.kind_of(ride.start), self.kind_of(ride.end)
        choices = []
        for own, listed in zip(facts, self._listed, strict=True):
            blank_matches = self._by_priority or not own or not own <= listed
            choices.append([*sorted(own), ""] if blank_matches else sorted(own))
        return [rule for fitting in product(*choices) for rule in self._rules.get(fitting, ())]

    def _rank(self, rule: Record) -> int:
        """Without priorities, an exact match comes before one with an empty field."""
        if not self._by_priority:
            fields = zip(_CONDITIONS, self._listed, strict=True)
            return all(rule[field] or not listed for field, listed in fields)
        if not re.fullmatch(r"\d{0,18}", rule["rule_priority"]):
            raise rule.error(f"{quoted(rule['rule_priority'])} is no rule_priority")
        return int(rule["rule_priority"] or 0)

    def _offers(self, rule: Record, times: Sequence[str]) -> Iterator[Offer]:
        name = rule["fare_product_id"]
        for field in self._unknown:
            if rule[field]:
                raise rule.error(
                    f"cannot apply the rule for {quoted(name)}: "
                    f"it depends on {field} {quoted(rule[field])}, which GTFS does not define"
                )
        if name not in self._products:
            raise rule.error(f"the product {quoted(name)} is not in fare_products.txt")
        for record in self._products[name]:
            ids = tuple(dict.fromkeys(filter(None, (*(record[f] for f in _PRODUCT), *times))))
            usual = not self._defaults or record["rider_category_id"] in ("", *self._defaults)
            price = self._prices.of(record, name)
            yield Offer(ids, price, key(record["currency"]).upper(), rule.place, usual)
