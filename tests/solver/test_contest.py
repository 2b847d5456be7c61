import json
import pickle

import pytest
from hypothesis import given
from hypothesis import strategies as st

from solver import (
    Case,
    FaresByStops,
    FareTable,
    InputError,
    format_cases,
    parse_cases,
    problem,
    read_cases,
)
from solver.contest import read_answers
from tests.support import SAMPLE
from verify.strategies import cases

TEXT = SAMPLE.read_text()


@given(st.lists(cases(max_stations=10**18, max_riders=10**18), min_size=1, max_size=4))
def test_round_trip(given_cases):
    assert parse_cases(format_cases(given_cases)) == given_cases


@pytest.mark.parametrize(
    "saved",
    [
        *(
            TEXT.encode(form)
            for form in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")
        ),
        *(TEXT.replace("\n", end).encode() for end in ("\r\n", "\r", " ", "\n\n  \n")),
        *(TEXT.replace(" ", gap).encode() for gap in ("\t", "\xa0", "\u202f", "   ")),
        TEXT.replace(" ", "\xa0").encode("cp1252"),
        TEXT.rstrip().encode(),
        TEXT.encode() + b"\x1a",
    ],
)
def test_files_as_people_save_them(saved, tmp_path):
    (tmp_path / "a.in").write_bytes(saved)
    assert read_cases(tmp_path / "a.in") == parse_cases(TEXT)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "1: the file is empty"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "1: this is a binary file"),
        (b"2\n6 1\n1 3 1\n", "3: case 2: the file ends before the number of stations"),
        (b"1\n6 2\n1 3 1\n3 6", "4: case 1: the file ends after 1 of 2 journeys"),
        (b"1\n6 1\n1 3 1\n\n3 6 1", "5: after case 1: data is left over"),
        (b"2\n6 1\n1 3 1\n9 1\r9 4 1", "5: case 2: the journey 9 -> 4 runs backwards"),
        (b"1\n6 1\n3 3 1", "3: case 1: the journey 3 -> 3 goes nowhere"),
        (b"1\n6 1\n1 7 1", "3: case 1: the journey 1 -> 7 leaves the line"),
        (b"1\n6 1\n0 2 1", "3: case 1: the journey 0 -> 2 leaves the line"),
        (b"1\n6 1\n1 2 0", "3: case 1: the journey 1 -> 2 needs at least 1 rider"),
        (b"2\n6 1\n1 2 1\n6 1\n1 3 -1", "5: case 2: '-1' is negative"),
        (b"1\n6 1\n1 3 1.5", "3: case 1: '1.5' is not a whole number"),
        (b"1\n6 1\n1 3 1_0", "3: case 1: '1_0' is not a whole number"),
        (b"1\n6 1000000000000\n", "2: case 1: the number of journeys is 1000000000000"),
        pytest.param(b"1\n6 1\n1 3 " + b"9" * 10**6, "3: case 1: '99999", id="million digits"),
        pytest.param(b"1\n6 20001\n" + b"1 2 1\n" * 20000 + b"1 2 x", "20003: case 1", id="late"),
    ],
)
def test_bad_input_gets_one_message_and_no_answers(content, message, cli, tmp_path):
    (tmp_path / "bad.in").write_bytes(content)
    ran = cli("solve", "bad.in")
    assert (ran.status, ran.out, ran.err.count("\n")) == (2, "", 1)
    assert ran.err.startswith(f"bad.in:{message}")
    assert len(ran.err) < 200


def test_an_oversized_file_is_refused_unread(tmp_path):
    with (tmp_path / "big.in").open("wb") as file:
        file.truncate(2**29)
    with pytest.raises(InputError, match="over the limit of 256 MB"):
        read_cases(tmp_path / "big.in")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("Case #1: 6\n", ":1: case 2: the answers end here"),
        ("Case #1: 6\nCase #3: 0\n", ":2: case 2: expected 'Case #2: LOSS'"),
        ("Case #1: 6x\n", ":1: case 1: expected"),
        ("Case #1: 6\nCase #2: 0\nCase #3: 1\n", ":3: data is left over"),
    ],
)
def test_bad_answer_files(content, message, tmp_path):
    (tmp_path / "a.ans").write_text(content)
    with pytest.raises(InputError, match=message):
        read_answers(tmp_path / "a.ans", 2)


@given(cases(), st.sampled_from([0, 1]))
def test_both_ways_to_tally_agree(case, end):
    assert problem._tally_by_sorting(case.journeys, end) == problem.tally(case.journeys, end)


def test_a_case_refuses_what_would_make_it_inexact():
    with pytest.raises(ValueError, match="journey 2: stations and riders must be Python integers"):
        Case(6, [(1, 2, 1), (1, 3, 1.0)])
    with pytest.raises(ValueError, match="do not cover"):
        Case(6, [(1, 2, 1)], FaresByStops((0, 1)))
    with pytest.raises(ValueError, match="whole units"):
        FaresByStops((0, 2.5))


def test_a_used_case_can_be_pickled():
    case = Case(6, [(1, 3, 1)])
    assert case.honest == pickle.loads(pickle.dumps(case)).honest == 11


@pytest.mark.parametrize(("cents", "text"), [(752790, "7527.90"), (-5, "-0.05"), (0, "0.00")])
def test_money(cents, text):
    assert Case(2, [(1, 2, 1)], FaresByStops((0, 1), decimals=2)).money(cents) == text


def test_a_case_cannot_be_changed():
    rows = [[4, 2], [2, 4]]
    case = Case(2, [[1, 2, 1]], FareTable(rows), ["a", "b"])
    rows[0][1] = 0
    assert (case.honest, case.entries, json.dumps(case.exits)) == (2, {1: 1}, '{"2": 1}')
    parts = case.journeys[0], case.names, case.fares.amounts[0], case.entries, case.tallies[0][1]
    for part in (*parts, FaresByStops([0, 1]).amounts):
        with pytest.raises(TypeError):
            part[1] = 0
    with pytest.raises(TypeError, match="cannot be changed"):
        case.exits.pop(2)


@pytest.mark.parametrize(
    ("amounts", "stations", "concave"),
    [
        ((0, 5, 9, 12), 9, True),
        ((0, 5, 9, 14), 4, False),
        ((0, 5, 9, 14), 3, True),
        ((6, 5, 4), 3, True),
        ((6, 5, 4), 4, False),
        ((9, 2, 3), 3, False),
    ],
)
def test_concavity_counts_the_same_station_fare_and_the_cap(amounts, stations, concave):
    assert Case(stations, [(1, 2, 1)], FaresByStops(amounts, capped=True)).concave == concave
