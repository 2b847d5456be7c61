"""Made-up tables in which some other column could be taken for the riders. Model-labelled."""

from itertools import combinations, product
from random import Random

STATIONS = ["Harbour", "Old Town", "Market", "University", "Stadium", "Airport"]
PAIRS = list(combinations(STATIONS, 2))

STRAYS = {
    "balance": lambda rng: rng.randint(0, 9000),
    "saldo": lambda rng: f"{rng.uniform(0, 90):.2f}",
    "birthyear": lambda rng: rng.randint(1940, 2005),
    "legs": lambda rng: rng.randint(1, 4),
    "n_etapas": lambda rng: rng.randint(1, 4),
    "transfer_count": lambda rng: rng.randint(0, 3),
    "Number of transfers": lambda rng: rng.randint(0, 3),
    "Total": lambda rng: rng.randint(2, 40),
    "previous_trips": lambda rng: rng.randint(0, 200),
    "rider_rating": lambda rng: rng.randint(1, 5),
    "temperature": lambda rng: rng.randint(1, 35),
    "duration": lambda rng: rng.randint(60, 3000),
    "fare": lambda rng: rng.choice([200, 290, 320]),
}
LOG_KEYS = {
    "trip_id": lambda rng, row: 5000 + row,
    "tap_time": lambda rng, row: f"2024-03-{rng.randint(1, 28):02} 08:{row % 60:02}:{row // 60:02}",
    "card": lambda rng, row: f"C{rng.randint(1, 90):04}",
    "date": lambda rng, row: f"2024-03-{rng.randint(1, 28):02}",
}
COUNTS = ["riders", "trips", "count", "n", "Viajes", "od_count", "Passengers carried"]
BESIDE_COUNTS = ["transfer_count", "Stop count", "unique_riders", "duration", "temperature"]


def text_of(rows):
    return "".join(",".join(map(str, row)) + "\n" for row in rows)


def logs():
    for stray, keys, size, party in product(
        STRAYS, ["trip_id", "tap_time", "card date", "trip_id tap_time"], [25, 400], [False, True]
    ):
        rng = Random(f"{stray}{keys}{size}")
        rows = [[*keys.split(), "from", "to", stray, *["passengers"] * party]]
        for row in range(size):
            pair = PAIRS[row] if row < len(PAIRS) else rng.choice(PAIRS)
            own = [LOG_KEYS[key](rng, row) for key in keys.split()]
            rows.append([*own, *pair, STRAYS[stray](rng), *[rng.randint(1, 4)] * party])
        riders = sum(row[-1] for row in rows[1:]) if party else size
        yield f"a log of {size} by {keys}, with {rows[0][-1 - party :]}", text_of(rows), riders


def tables_of_counts():
    for count, other, hours, has_id in product(COUNTS, [None, *BESIDE_COUNTS], [0, 3], [0, 1]):
        rng = Random(f"{count}{other}{hours}")
        rows = [[*["id"] * has_id, *["hour"] * bool(hours), "from", "to", count]]
        rows[0] += [other] * bool(other)
        riders = 0
        for row, (hour, pair) in enumerate(product(range(7, 7 + (hours or 1)), PAIRS)):
            number = rng.randint(40, 900)
            riders += number
            rows.append([*[row] * has_id, *[hour] * bool(hours), *pair, number])
            rows[-1] += [rng.randint(1, 39)] * bool(other)
        yield f"counts under {rows[0]}", text_of(rows), riders


def counted_by_pandas():
    for heading, hours in product(["card_id", "trip_id", "fare", "duration", "date"], [0, 3]):
        rng = Random(heading)
        groups = product(range(7, 7 + (hours or 1)), PAIRS)
        rows = [[*[hour] * bool(hours), *pair, rng.randint(5, 900)] for hour, pair in groups]
        header = [*["hour"] * bool(hours), "from", "to", heading]
        yield f"pandas under {header}", text_of([header, *rows]), sum(row[-1] for row in rows)


def breakdowns():
    for sizes in [(2, 2), (2, 3), (3, 4), (2, 2, 2), (2, 24)]:
        rng = Random(str(sizes))
        rows = []
        totals = [rng.randint(100, 900) for _ in PAIRS]
        for (pair, total), (kind, size) in product(
            zip(PAIRS, totals, strict=True), enumerate(sizes)
        ):
            cuts = [0, *sorted(rng.sample(range(1, total), size - 1)), total]
            rows += [[*pair, f"kind {kind}-{at}", cuts[at + 1] - cuts[at]] for at in range(size)]
        yield (
            f"breakdowns of {sizes}",
            text_of([["from", "to", "group", "riders"], *rows]),
            sum(totals),
        )


def tables():
    """Each table's name, its text and its riders."""
    return [*logs(), *tables_of_counts(), *counted_by_pandas(), *breakdowns()]
