"""Tables under headings that agencies and analysts use. The labels are model-labelled."""

import csv
import html
import re
import shlex
from collections import Counter

import pytest

from solver import InputError
from tests.solver.transit import collisions
from tests.solver.transit.samples import JOURNEYS, fares_of
from tests.support import DATA, SAMPLE

FOLDER = DATA / "real-headings"
EXPECTED = list(csv.reader((FOLDER / "expected.tsv").read_text().splitlines()[1:], delimiter="\t"))


@pytest.mark.parametrize(("arguments", "result", "may_ask"), [row[:3] for row in EXPECTED])
def test_the_right_figure_or_a_question(arguments, result, may_ask, cli, monkeypatch):
    monkeypatch.chdir(FOLDER)
    ran = cli("solve", *shlex.split(arguments))
    if ran.status == 2 and may_ask == "yes":
        assert re.search("-column|--where", ran.err)
    else:
        assert ran.out == f"Case #1: {result}\n", ran.err


def test_no_collision_gives_a_wrong_figure(read):
    outcomes = Counter()
    for name, text, riders in collisions.tables():
        try:
            found = read(text, "1+,2", "\n".join(collisions.STATIONS)).riders.counted
        except InputError as error:
            found = "a question" if re.search("--riders-column|--where", str(error)) else error
        assert found in (riders, "a question"), name
        outcomes[found == riders] += 1
    assert outcomes[True] > outcomes[False]


def solve(cli, riders, *options, fares="fares.csv"):
    return cli("solve", riders, "--line", FOLDER / "line.txt", "--fares", FOLDER / fares, *options)


def test_a_question_lists_every_column_of_numbers(cli):
    said = solve(cli, FOLDER / "santiago.csv").err
    assert all(name in said for name in ("'factor_expansion'", "'n_etapas'", "'zona_bajada'"))


def test_one_note_for_all_that_is_added_up_over(cli):
    ran = solve(cli, FOLDER / "divvy19.csv", "--riders-column", "none")
    (note,) = [line for line in ran.err.splitlines() if "added up over" in line]
    assert "'gender' (Female, Male), 'birthyear';" in note
    assert "start_time" not in ran.err


@pytest.mark.parametrize(
    ("riders", "said"),
    [
        ("riders.csv", "the loss is for 3,342 riders, from the column 'riders'."),
        ("citibike.csv", "riders, one for each row."),
    ],
)
def test_the_lead_says_where_the_riders_are(riders, said, cli, tmp_path):
    files = FOLDER / riders, "--line", FOLDER / "line.txt", "--fares", FOLDER / "fares.csv"
    assert said in cli("compare", *files, "--html", "a.html").out.partition("\n\n")[0]
    assert said[1:] in html.unescape((tmp_path / "a.html").read_text())


ROWS = "from,to,n\nA,B,1029\nA,C,3\nB,C,40\n"


@pytest.mark.parametrize("totals", ["A,,1032\nB,,40\n,,1072", ",B,1029\n,C,43\nA,,1032"])
def test_a_station_s_total_is_not_counted_again(totals, read):
    ridership = read(ROWS + totals)
    assert (ridership.case.journeys, ridership.riders.off_line) == (JOURNEYS, 0)


def test_nor_is_it_under_by(read):
    table = "from,to,at,n\nA,B,x,1000\nA,B,y,29\nA,B,,1029\nB,C,x,40\nB,C,,40\nA,,,1029\nB,,,40"
    assert [case.title for case in read(table, by="at").cases] == ["at x", "at y"]


@pytest.mark.parametrize(
    ("table", "said"),
    [
        (ROWS + "A,,1032\nB,,41", "riders:6: the destination is missing"),
        (ROWS + ",C,5", "riders:5: the origin is missing"),
        (ROWS + "B,,40", "riders:5: the destination is missing"),
        ("from,to,riders\nA,,5\nB,,8", "only column 1 .* no destination column"),
        ("from,to,riders\n", "it has headings, but no rows"),
        ("origin,riders\nA,5\nB,8\nC,1", "only column 1 .* no destination column"),
        ("origin,riders\nA,5", "only column 1 .* no destination column"),
        ("station,entries,exits\nA,51,62\nB,83,74", "only column 1 .* no destination column"),
        ("from,to,riders\nA,Bee,5", "nearest spelling: 'Bee'"),
        ("A,Bee,5", "nearest spelling: 'Bee'"),
        ("day,exit station,riders\nMon,B,5\nMon,C,8", "only column 2 .* no origin column"),
    ],
)
def test_what_a_table_lacks_is_named(table, said, read):
    with pytest.raises(InputError, match=said):
        read(table)


def test_two_breakdowns_are_asked_about_and_the_answer_works(cli):
    asked = solve(cli, FOLDER / "two-breakdowns.csv")
    options = shlex.split(asked.err.rpartition("as with ")[2])
    assert solve(cli, FOLDER / "two-breakdowns.csv", *options).out == "Case #1: 2615.00\n"


@pytest.mark.parametrize(
    "fares",
    [
        "from,to,km,class,fare\nA,B,1,2nd,2.5\nA,B,1,1st,5\nB,C,2,1st,5\nB,C,2,2nd,2.5\n"
        "A,C,3,2nd,3.1\nA,C,3,1st,6",
        "stops,class,fare\n1,2nd,2.5\n1,1st,5\n2,1st,6\n2,2nd,3.1",
    ],
)
def test_fares_of_several_classes(fares, read):
    advice = r"'class' tells them apart \(1st, 2nd\): .* --fare-where class=2nd$"
    with pytest.raises(InputError, match=advice):
        read(fares=fares)
    assert fares_of(read(fares=fares, fare_where={"class": "2ND"})) == [0, 250, 310, 250]
    with pytest.raises(InputError, match="--fare-where: no row has '3rd' in 'class'; it has 1st"):
        read(fares=fares, fare_where={"class": "3rd"})


def test_fare_where_on_the_command_line(cli, tmp_path):
    (tmp_path / "two.csv").write_text("stops,kind,fare\n1+,adult,2\n1+,child,1")
    ran = cli("solve", SAMPLE, "--fares", "two.csv", "--fare-where", "kind=child")
    assert ran.out.startswith("Case #1: 1.00\n")
    assert "--fare-where 'kind': expected" in solve(cli, "x", "--fare-where", "kind").err


def test_fare_where_is_never_dropped(read):
    with pytest.raises(InputError, match="--fare-where needs a list"):
        read(fares="from,A,B,C\nA,0,1,2\nB,1,0,3\nC,2,3,0", fare_where={1: "A"})
