import subprocess
import sys
from itertools import combinations, combinations_with_replacement, islice

import pytest

from solver import InputError, parse_cases
from solver.contest import MODULUS
from tests.support import TICKETSWAP, G
from verify import EveryMap, generate, solve
from verify.cli import main
from verify.maps.families import FAMILIES, FEW_JOURNEYS


@pytest.mark.parametrize("name", FAMILIES)
def test_families_keep_to_the_contests_limits(name):
    few = FAMILIES[name].few_journeys
    for case in generate(2000 if few else 30, seed=1, families=[name]):
        assert case.stations <= G
        assert len(case.journeys) <= (FEW_JOURNEYS if few else 1000)
        assert max(riders for _, _, riders in case.journeys) <= G


def test_a_seed_gives_the_same_maps_in_any_process():
    printed = subprocess.check_output([TICKETSWAP, "generate", "--seed", "1"], text=True)
    assert parse_cases(printed) == generate(20, seed=1) != generate(20, seed=2)


def test_modulus_maps_land_on_the_modulus():
    losses = [solve(case) for case in generate(100, seed=1, families=["modulus"])]
    assert {0, 1, MODULUS - 1} <= {loss % MODULUS for loss in losses if loss}


def test_every_map_is_every_map_once():
    every = EveryMap(stations=4, journeys=3, riders=2)
    drawn = [every.draw(index)[1] for index in range(every.count)]
    expected = [
        (stations, sorted(journeys))
        for stations in (2, 3, 4)
        for size in (1, 2, 3)
        for journeys in combinations_with_replacement(
            [(*pair, n) for pair in combinations(range(1, stations + 1), 2) for n in (1, 2)], size
        )
    ]
    assert sorted((case.stations, sorted(case.journeys)) for case in drawn) == sorted(expected)


def test_an_impossible_search_is_refused():
    with pytest.raises(InputError, match="too large"):
        EveryMap(100, 100, 100)


def test_generate_writes_a_contest_file(cli):
    ran = cli("generate", "--family", "huge,ties", "--seed", 5)
    assert parse_cases(ran.out) == generate(20, 5, families=["huge", "ties"])


def sizes_reached(cases):
    return (
        max(case.stations for case in cases),
        max(len(case.journeys) for case in cases),
        max(riders for case in cases for _, _, riders in case.journeys),
    )


@pytest.mark.parametrize(
    ("options", "reached"),
    [
        (["--limits", "small"], (100, 100, 100)),
        (["--limits", "small", "--max-riders", 7], (100, 100, 7)),
        (["--max-stations", 2, "--max-journeys", 1, "--max-riders", 1], (2, 1, 1)),
        (["--max-stations", 3, "--max-journeys", 300], (3, 300, G)),
    ],
)
def test_limits_are_kept_and_reached(options, reached, cli):
    assert (
        sizes_reached(parse_cases(cli("generate", "--seed", 1, "--maps", 45, *options).out))
        == reached
    )


def test_generate_streams(monkeypatch):
    written = []
    monkeypatch.setattr(sys.stdout, "writelines", lambda lines: written.extend(islice(lines, 3)))
    assert main(["generate", "--maps", "1000000", "--family", "full", "--seed", "1"]) == 0
    assert [text.count("\n") for text in written] == [1, 1001, 1001]
