import json
import re
import zipfile

import pytest

from solver import InputError
from solver.transit import read_fares_by_stops, read_ridership
from tests.solver.transit.samples import BY_STOPS, FEED, JOURNEYS, LIST, fares_of, workbook


@pytest.mark.parametrize(
    "table",
    [
        LIST,
        "A,B,1029\nA,C,3\nB,C,40",
        "7,16,1029\n007,24.0,3\n16,24,40",
        "2018-06-01,9,7,16,1029\n2018-06-01,16,7,24,3\n2018-06-01,9,16,24,40",
        "A,B,1029,1\nA,C,3,2\nB,C,40,3",
        "Year,Trips,To station,From station\n2018,1029,B,A\n2018,3,C,A\n2018,40,C,B",
        'June\n\nfrom,to,n,,\n a , b , "1,029",,\nA,C,3\nB,C,40\nC,A,-\nTotal,,1072\nBy us',
        "A\tB\t1,029\nA\tC\t3\nB\tC\t40",
        "sep=;\nvon;nach;Anzahl\nCAFÉ;Mill;1.028,5\nA;C;2,5\nB;C;40".encode("cp1252"),
        "A;B;1.029\nA;C;3\nB;C;40",
        "A;B;1 029\nA;C;3\nB;C;40".encode("utf-16"),
        "Cafe\u0301,B,1000\nA,B,29\nA,C,1.4\nA,C,1.4\nB,C,40",
        "From \\ To,A,B,C,Total\nA,-,1029,3,1032\nB,0,0,40,40\nC,0,0,0,0\nTotal,0,1029,43,1072",
        "Exit stations,Entry stations->\n,7,16,24\n7,0\n16,1029,0\n24,3,40,0",
        ",A,B,C,Exits\nA,0,0,0,0\nB,1029,0,0,1029\nC,3,40,0,43",
        "Sum of riders,Destination\nOrigin,B,C\nA,1029,3\nB,,40",
        workbook(About=[["Read me"]], Data=[[7, 16, 1028.5], [7, 24, 3], [16, 24, 40]]),
    ],
)
def test_ridership_as_it_comes(table, read):
    ridership = read(table)
    assert ridership.case.journeys == JOURNEYS
    assert (ridership.riders.counted, ridership.riders.off_line) == (1072, 0)


@pytest.mark.parametrize("corner", [",", "Origin-destination matrix\n,", ""])
def test_an_unlabelled_matrix_is_not_guessed(corner, read):
    table = f"{corner}A,B,C\nA,0,1029,3\nB,5,0,40\nC,6,7,0"
    with pytest.raises(InputError, match=r"no label says which way.*--rows"):
        read(table)
    assert read(table, rows="entries").case.journeys == JOURNEYS
    assert read(table, rows="exits").case.journeys == ((1, 2, 5), (1, 3, 6), (2, 3, 7))


def test_every_rider_is_accounted_for(read):
    ridership = read(LIST + "B,A,5\nB,B,6\nParc,A,0\nParks,A,7.5\n")
    assert str(ridership.riders) == (
        "1,072 riders counted; left out: 8 off the line, 5 in the other direction, 6 same-station"
    )
    notes = "\n".join(ridership.notes)
    for said in ("rounded half up", "'Parks' (Park?)", "no same-station fare"):
        assert said in notes


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("A,B,1\nA,Parc,2", r"missing here: 'Park' or 'C' or '24' \(nearest spelling: 'Parc'\)"),
        ("from,A,B,C\nA,0,1,2\nMil,0,0,3\nC,0,0,0", "among the entries.*'Mill'.*'Mil'"),
        (LIST + "A,B,-4", "riders:5: column 3: the count of riders, '-4', is negative"),
        (LIST + "A,B,n/b", "riders:5: column 3: .* is not a number"),
        (
            "AM\nfrom,A,B,C\nA,0,1,2\nB,0,0,3\nPM\nfrom,A,B,C\nA,0,1,2\nB,0,0,3",
            "2 matrices .* lines 2, 6",
        ),
        ("at,from,A,B,C\n7,A,0,1,2\n7,B,0,0,3\n8,A,0,1,2\n8,B,0,0,3", "2 matrices .* lines 2, 4"),
        (LIST + "A,,4", "riders:5: the destination is missing"),
        (LIST + 'X,"Y,4\nA,B,5', "riders:5: a quote is opened and never closed"),
        ("from,to,am,pm\nA,B,1,2\nB,C,3,4", "several columns hold numbers"),
        ("A;B;1,029\nB;C;2,500", "riders:1: column 3: .* --decimal-mark"),
        ("A;B;1,5\nB;C;2.5", "riders:2: column 3: .* does not fit"),
        ("from,A,B,C\nA,0,1,2\nB,0,0,3\nA,0,1,2", "riders:4: column 1: the matrix names 'A' twice"),
        ("from,A,B,C,Exits\nA,0,1,2,3\nB,0,0,3,3", "labels 'from', 'Exits' disagree"),
        ("C,B,1\nB,A,1", "nobody rides along the line"),
        (workbook(Data=[["A", "B", "=1+1"], ["B", "C", 2]]), "formula with no saved value"),
        (b"PK\x03\x04 cut short", "not a readable workbook"),
    ],
)
def test_bad_ridership(table, message, read):
    with pytest.raises(InputError, match=message):
        read(table)


def test_options_settle_what_a_file_leaves_open(read):
    assert read("A;B;1,029\nB;C;12,500", decimal_mark=",").case.journeys == ((1, 2, 1), (2, 3, 13))
    cyrillic = read("Мир,Щит,4".encode("cp1251"), line="Мир\nЩит", encoding="cp1251")
    assert cyrillic.case.journeys == ((1, 2, 4),)
    book = workbook(Monday=[["A", "B", 1], ["B", "C", 1]], Sunday=[["A", "B", 2], ["B", "C", 2]])
    assert read(book, sheet="sunday").riders.counted == 4
    with pytest.raises(InputError, match=r"no sheet 'Friday'; it has .*'Monday'"):
        read(book, sheet="Friday")


def test_a_name_cannot_stand_for_two_stations(read):
    with pytest.raises(InputError, match="line:2: 'a' already names the station on line 1"):
        read(line="A\nB, a\nC")


@pytest.mark.parametrize(
    "fares",
    [
        BY_STOPS,
        "hops,fare\n1,2.50\n2,3.10",
        "Stations travelled,Adult fare,Charge\n1,2.50,1\n2,3.10,1",
        "Stations,Precio\n1,2.50\n2,3.10",
        "from,A,B,C\nA,0,2.50,3.10\nB,0,0,2.50\nC,0,0,0",
        "1;2,50 €\n2+;3,10 €",
        "Fares 2018\nprice,note,number of stops\n$2.5,short,1\n$3.10,long,2-9",
        "from,to,fare\nB,A,2.50\nA,C,3.10\nC,B,2.50",
        "from,to,fare\nA,B,2.50\nA,C,3.10\nB,C,2.50\nC,A,9",
        ",A,B,C\nA,,2.50,3.10\nB,2.50,,2.50\nC,3.10,2.50,",
        ",A,B,C\nA,-\nB,2.50,-\nC,3.10,2.50,-",
        "to/from,A,B,C\nA,,9,9\nB,2.50,,9\nC,3.10,2.50,",
        workbook(Fares=[["stops", "fare"], [1, 2.5], [2, 3.1]]),
    ],
)
def test_fares_as_they_come(fares, read):
    assert fares_of(read(fares=fares)) == [0, 250, 310, 250]
    assert fares_of(read(fares=fares, same_station_fare="6.405")) == [6405, 2500, 3100, 2500]


def test_gtfs_by_zone_as_a_zip_or_a_folder(read, tmp_path):
    assert fares_of(read(fares=FEED)) == [250, 250, 310, 310]
    with zipfile.ZipFile(tmp_path / "fares") as archive:
        archive.extractall(tmp_path)
    unpacked = read_ridership(tmp_path / "riders", tmp_path / "line", tmp_path / "feed")
    assert fares_of(unpacked) == [250, 250, 310, 310]


def with_rules(extra):
    return {**FEED, "fare_rules.txt": FEED["fare_rules.txt"] + extra}


@pytest.mark.parametrize(
    ("fares", "message"),
    [
        ("1,2.50", "no fare for 2 stops, and the line has 3 stations"),
        *(
            (table, "not by stops; give the fare for each pair of stations")
            for table in (
                "km,fare\n1,2.50\n2,3.10",
                "Tarifstufe,Preis\n1,2.50\n2,3.10",
                "Fares by zone\n1,2.50\n2,3.10",
                "2.5,2.50\n7.5,3.10",
                "0-5 km,2.50\n5-10 km,3.10",
                "zones,adult,child\n1,2.50,1\n2,3.10,2",
            )
        ),
        ("1,2.50\n3,4", "no fare for 2 stops; if these fares go by distance, give the fare for"),
        ("from,A,B,C\nA,0,0,0\nB,2,0,0\nC,3,2,0", "every fare towards Park is 0"),
        ("1-2,2.50\n2,3", "fares:2: two fares for 2 stops"),
        ("A,B,2.50\nB,C,2.50", "no fare for Café -> Park"),
        ("A,B,2.50\nB,C,1\nA,C,3\nA,B,2.60", "fares:4: .*two fares for Café -> Mill: 2.6 here"),
        (",A,B,C\nA,0,1,2\nB,3,0,4\nC,5,6,0", "--fare-rows"),
        (with_rules("in,,z1,z2\n"), "2 fares fit Café -> Park: in 2.50 USD; out 3.10 USD"),
        (with_rules("gone,,z1,z2\n"), "'gone' is not in fare_attributes.txt"),
        ({**FEED, "stops.txt": "stop_id,zone_id\nA,z1\nB,z1\nParc,z2"}, "'Park'.*'Parc'"),
        ({"stops.txt": FEED["stops.txt"]}, "has no fare_attributes.txt"),
    ],
)
def test_bad_fares(fares, message, read):
    with pytest.raises(InputError, match=message):
        read(fares=fares)


def test_an_open_range_runs_on(tmp_path):
    (tmp_path / "fares.csv").write_text("0,1\n1-2,2\n3+,5")
    fares = read_fares_by_stops(tmp_path / "fares.csv")
    assert [fares.fare(1, exit) for exit in (1, 2, 3, 4, 10**9)] == [100, 200, 200, 500, 500]


@pytest.mark.parametrize(
    ("table", "sheet"),
    [("bart_2018-06_weekday.csv", ()), ("Ridership_201806.xlsx", ("--sheet", "Avg Weekday OD"))],
)
@pytest.mark.parametrize(
    ("option", "proved", "greedy"),
    [((), "7527.90", "-138918.80"), (("--same-station-fare", "0"), "85715.95", "84255.60")],
)
def test_bart(table, sheet, option, proved, greedy, cli, shared, bart):
    arguments = shared / "transit" / table, *sheet, *bart, *option
    ran = cli("compare", *arguments, "--json")
    (case,) = json.loads(ran.out)["cases"]
    assert ran.status == 1
    assert case["proved"]
    assert case["honest"] == "279344.15"
    assert [result["loss"] for result in case["results"].values()] == [greedy, proved, proved]
    assert "71,682 riders counted" in ran.err
    assert "rows are exits" in ran.err
    assert cli("solve", *arguments).out == f"Case #1: {proved}\n"


def test_remarks_in_a_stations_file_do_no_harm(read):
    line = "Café,A,step-free,1\nMill,B,step-free,1\nPark,C,,40\n"
    assert read(f"{LIST}A,40,5", line=line).case.journeys == JOURNEYS
    with pytest.raises(InputError, match="'B' stands beside several"):
        read("A,Mill,1\nA,Park,1\nA,B,1", line="A\nMill,B\nPark,B")


@pytest.mark.parametrize("title", ["Blue line", "name,code", "Blue line\nname,code"])
def test_a_title_is_blamed_on_the_stations_file(title, read):
    with pytest.raises(InputError, match=r"line:1: .* if this is a title"):
        read(line=f"{title}\nA\nB\nC")


@pytest.mark.parametrize(
    ("options", "reverse", "riders", "said"),
    [
        ([], False, "1,170,788", "the proved loss is 7169430.00,"),
        (["--where", "Date=2025-08-05"], False, "72,417", "the proved loss is 412820.00,"),
        (["--where", "Date=2025-08-05"], True, "71,730", "the proved loss is 415590.00,"),
        (
            ["--where", "Date=2025-08-05", "--both-directions"],
            False,
            "144,147",
            r"(?s)^the proved loss is 828410.00,.* where Date is 2025-08-05 .* at most"
            r".* 412820.00 .* 415590.00 ",
        ),
        (
            ["--where", "Date=2025-08-05", "--by", "Hour"],
            False,
            "72,417",
            r"(?s)\(Hour 9\) +57170.00 .*20 of 20 proved; the loss is 390000.00 in all",
        ),
    ],
)
def test_bengaluru(options, reverse, riders, said, cli, shared, tmp_path):
    folder = shared / "transit"
    stations = (folder / "bengaluru_purple_west.txt").read_text().splitlines()
    (tmp_path / "line").write_text("\n".join(stations[::-1] if reverse else stations))
    files = "--line", "line", "--fares", folder / "bengaluru_fares.csv", "--models", "flow,lp"
    ran = cli("compare", folder / "bengaluru_2025-08_hourly.parquet", *files, *options)
    assert ran.status == 0
    assert f"{riders} riders counted" in ran.err
    assert re.search(said, ran.out)


@pytest.mark.parametrize("other", ["177", "30.457"])
def test_points_that_may_all_group_thousands_are_asked_about(other, read):
    table = f"A,B,8.727\nB,C,{other}"
    with pytest.raises(InputError, match=r"riders:1: column 3: '8.727' .* --decimal-mark"):
        read(table)
    assert [read(table, decimal_mark=mark).case.journeys[0][2] for mark in ",."] == [8727, 9]


@pytest.mark.parametrize("other", ["1000", "0.457", "30.45", "1234.567", '"1,029"'])
def test_but_not_if_any_count_shows_otherwise(other, read):
    assert read(f"A,B,8.727\nB,C,{other}\nA,C,50").case.journeys[0] == (1, 2, 9)
