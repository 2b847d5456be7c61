"""A solution whose first argument names the one fault that it commits; "none" is right.

Two more arguments name files to use in place of standard input and output.
"""

import sys

MODULUS = 1000002013
FAULT, longest_line = "none", 0


def fare(stations, stops):
    if FAULT == "float-division":
        return int(stops * stations - stops * (stops - 1) / 2)
    return stops * stations - stops * (stops - 1) // 2


def loss(stations, journeys):
    global longest_line
    longest_line = max(longest_line, stations)
    if FAULT == "repeated-pairs":
        journeys = [(*pair, n) for pair, n in {(o, e): n for o, e, n in journeys}.items()]
    if FAULT == "last-journey-lost":
        journeys = journeys[:999]
    board, leave = (1, 0) if FAULT == "leave-first" else (0, 1)
    events = [(o, board, n) for o, _, n in journeys] + [(e, leave, n) for _, e, n in journeys]
    paid, cards = 0, []
    for station, kind, riders in sorted(events):
        if kind == board:
            cards.append((station, riders))
        while kind == leave and riders:
            entry, held = cards.pop()
            used = min(held, riders)
            line = longest_line if FAULT == "stale-state" else stations
            counted = min(used, 2**24 - 1) if FAULT == "small-infinity" else used
            paid += counted * fare(line, station - entry)
            riders -= used
            if held > used:
                cards.append((entry, held - used))
    return sum(n * fare(stations, e - o) for o, e, n in journeys) - paid


def reduced(amount):
    if FAULT == "no-modulus":
        return amount
    if FAULT == "modulus-off-by-one" and amount:
        return (amount - 1) % MODULUS + 1
    return amount % MODULUS


def main(fault, source, sink):
    global FAULT, longest_line
    FAULT, longest_line = fault, 0
    numbers = map(int, source.read().split())
    for case in range(1, next(numbers) + 1):
        stations, count = next(numbers), next(numbers)
        journeys = [(next(numbers), next(numbers), next(numbers)) for _ in range(count)]
        print(f"Case #{case}: {reduced(loss(stations, journeys))}", file=sink)


if __name__ == "__main__":
    if sys.argv[2:]:
        with open(sys.argv[2]) as source, open(sys.argv[3], "w") as sink:
            main(sys.argv[1], source, sink)
    else:
        main(sys.argv[1], sys.stdin, sys.stdout)
