"""Most wrong models assume that something stays small. The default maps must make it large.

On the contest's fares the optimal plan is unique, so the greedy alone tells how far a map pushes
each such thing. Each measure comes with the most that a map of so many journeys allows.
"""

import re
from collections import Counter
from functools import cache
from itertools import accumulate
from math import log

import pytest

from solver import greedy
from tests.support import G
from verify import generate
from verify.maps.budget import MAPS_FOR_A_MODEL
from verify.maps.families import WIDE_ROUND
from verify.maps.ladder import PLACES, Ladder
from verify.maps.sequences import MapChoice

SIZE = 100


def most_often(items):
    return max(Counter(items).values(), default=0)


def hands(case, entry, exit):
    """The fewest riders who can carry a card so far."""
    count = 0
    while entry < exit:
        entry = max(to for start, to, _ in case.journeys if start <= entry)
        count += 1
    return count


def measures(case):
    plan, journeys = greedy.sweep(case), case.journeys
    pairs = [(entry, exit) for entry, exit, _ in journeys]
    swapped = [(entry, exit) for entry, exit, _ in plan if (entry, exit) not in pairs]
    stops = sorted({*case.entries, *case.exits})
    aboard = accumulate(case.entries.get(stop, 0) - case.exits.get(stop, 0) for stop in stops)
    ends = [stop for stop, riders in zip(stops, aboard, strict=True) if not riders]
    rank = {stop: at for at, stop in enumerate(stops)}
    longest = max(plan, key=lambda row: rank[row[1]] - rank[row[0]])
    lengths = [exit - entry for entry, exit in pairs]
    counts = [riders for *_, riders in journeys]
    return {
        "a ride over the longest journey": (max(j - i for i, j, _ in plan) / max(lengths), SIZE),
        "the hands that a card passes through": (hands(case, *longest[:2]), SIZE),
        "the loss's share of the revenue": (1 - case.revenue(plan) / case.honest, 1 / 2),
        "same-station rows": (sum(i == j for i, j, _ in plan), SIZE),
        "the exits of one entry, by swaps": (most_often(i for i, _ in swapped), SIZE),
        "the entries of one exit, by swaps": (most_often(j for _, j in swapped), SIZE),
        "journeys from one station": (most_often(i for i, _ in set(pairs)), SIZE),
        "journeys to one station": (most_often(j for _, j in set(pairs)), SIZE),
        "stretches": (len(ends), SIZE),
        "stretches with swaps": (len({sum(end < i for end in ends) for i, _ in swapped}), SIZE / 2),
        "groups on the train": (max(sum(i <= at < j for i, j in pairs) for at in stops), SIZE),
        "stations that a card passes": (rank[longest[1]] - rank[longest[0]], 2 * SIZE),
        "cards on a pair over the fullest journey": (
            max(n for *_, n in plan) / max(counts),
            SIZE / 2,
        ),
        "repeats of a pair": (most_often(pairs), SIZE / 2),
        "stations in use": (len(stops), 2 * SIZE),
        "pairs that might be used": (len(list(case.pairs())), SIZE**2),
        "rows of the plan": (len(plan), 2 * SIZE),
        "pairs that are no journey's": (len(swapped), 2 * SIZE),
        "different counts of riders": (len(set(counts)), SIZE),
    }


def large_numbers(case):
    """Ratios go by their orders of magnitude."""
    lengths = [exit - entry for entry, exit, _ in case.journeys]
    counts = [riders for *_, riders in case.journeys]
    return {
        "riders": (sum(counts), SIZE * G),
        "the longest journey over the shortest": (log(max(lengths) / min(lengths)), log(G)),
        "the fullest journey over the emptiest": (log(max(counts) / min(counts)), log(G)),
    }


def weak(cases, measure):
    """The measures that no case pushes to half of what is allowed."""
    found = list(map(measure, cases))
    return [name for name in found[0] if all(2 * one[name][0] < one[name][1] for one in found)]


@cache
def default_maps(seed):
    ladder = Ladder.of(MapChoice(seed))
    return [ladder.draw(index)[1] for index in range(MAPS_FOR_A_MODEL)]


@pytest.mark.parametrize("seed", range(1, 11))
def test_the_default_maps_push_every_measure(seed):
    assert weak(default_maps(seed), measures) == weak(default_maps(seed), large_numbers) == []


@pytest.mark.parametrize("seed", range(1, 4))
def test_so_do_those_within_the_small_limits_as_far_as_100_stations_allow(seed):
    cases = generate(10 * len(WIDE_ROUND), seed, limits="small")
    needs_two_stations_a_journey = "stations that|pairs that might|stretches"
    assert all(re.match(needs_two_stations_a_journey, name) for name in weak(cases, measures))
    assert max(measures(case)["stretches"][0] for case in cases) > 25


def test_the_usual_maps_alone_do_not():
    assert len(weak(generate(MAPS_FOR_A_MODEL, 1), measures)) > 15


@pytest.mark.parametrize(("maps", "reached"), [(8, 8), (40, 24), (400, 100), (2500, 200)])
def test_the_larger_maps_stand_at_fixed_places(maps, reached):
    ladder = Ladder.of(MapChoice(1))
    sizes = {index: len(ladder.draw(index)[1].journeys) for index in range(maps)}
    larger = {index: size for index, size in sizes.items() if size > 8}
    assert larger == {index: size for index, (size, _) in PLACES.items() if index < maps}
    assert max(8, *sizes.values()) == reached
