"""A right solution, from standard input to standard output."""

import sys
from collections import Counter


def loss(stations, journeys):
    def fare(stops):
        return stops * stations - stops * (stops - 1) // 2

    net_boarding = Counter()
    for entry, exit, riders in journeys:
        net_boarding[entry] += riders
        net_boarding[exit] -= riders
    paid, cards = 0, []
    for station, net in sorted(net_boarding.items()):
        while net < 0:
            entry, held = cards.pop()
            used = min(held, -net)
            paid += used * fare(station - entry)
            net += used
            if held > used:
                cards.append((entry, held - used))
        if net > 0:
            cards.append((station, net))
    return sum(riders * fare(exit - entry) for entry, exit, riders in journeys) - paid


def main(solve):
    numbers = map(int, sys.stdin.read().split())
    for case in range(1, next(numbers) + 1):
        stations, count = next(numbers), next(numbers)
        journeys = [(next(numbers), next(numbers), next(numbers)) for _ in range(count)]
        print(f"Case #{case}: {solve(stations, journeys)}")


if __name__ == "__main__":
    main(lambda stations, journeys: loss(stations, journeys) % 1000002013)
