"""A layout is read rightly, or asked about. It is never read as another case."""

import csv
import io
import re
import shlex
import shutil
from collections import Counter
from random import Random

import pytest

from solver import InputError
from tests.solver.transit.samples import JOURNEYS, LIST, fares_of
from tests.support import DATA, LINE

EXPECTED = [
    (f"{folder}/{row[0]}", *row[1:4])
    for folder in ("tables", "more-tables", "headings")
    for row in csv.reader(
        (DATA / folder / "expected.tsv").read_text().splitlines()[1:], delimiter="\t"
    )
]
RESAVED = {
    "as it is": (",", "utf-8", str),
    "utf-16 and tabs": ("\t", "utf-16", str),
    "semicolons and capitals": (";", "utf-8-sig", str.upper),
    "bars and small letters": ("|", "cp1252", str.lower),
}


def as_text(rows, delimiter=","):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter).writerows(rows)
    return text.getvalue()


@pytest.mark.parametrize("form", RESAVED)
@pytest.mark.parametrize(("folder", "options", "result", "why"), EXPECTED)
def test_the_sample_tables(folder, options, result, why, form, cli, tmp_path):
    shutil.copytree(DATA / folder, tmp_path, dirs_exist_ok=True)
    delimiter, encoding, change = RESAVED[form]
    for path in [*tmp_path.glob("*.csv"), *tmp_path.glob("line.txt")]:
        rows = csv.reader(change(path.read_text()).splitlines())
        path.write_bytes(as_text(rows, delimiter).encode(encoding))
    (riders,), (fares,) = tmp_path.glob("riders.*"), tmp_path.glob("f*")
    line = ["--line", "line.txt"] if (tmp_path / "line.txt").exists() else []
    ran = cli("solve", riders, *line, "--fares", fares, *shlex.split(options))
    if result == "exit 2" or (ran.status == 2 and "or ask" in why):
        assert (ran.status, ran.out) == (2, "")
        assert re.search("-column|--where|each pair of stations", ran.err)
    else:
        assert ran.out == f"Case #1: {result}\n", ran.err


EXTRAS = {
    "hour": ["hour", "Hour of day", "HR"],
    "year": ["year", "FY"],
    "id": ["id", "record_id", "row number"],
    "date": ["date", "service day", "when"],
    "kind": ["DAY_TYPE", "ticket", "remark"],
    "amount": ["fare paid", "distance_km", "duration", "revenue"],
}
"""Columns that are no part of the case, with headings that they may have."""


def extras(rng, number):
    return {
        "year": 2018,
        "id": number,
        "date": "2018-06-01",
        "kind": rng.choice(["WEEKDAY", "WEEKEND"]),
        "amount": rng.choice([rng.randint(1, 500), f"{rng.random():.2f}"]),
    }


def random_layout(rng):
    """A known ridership, and one way to write it. Codes, hours and counts share their values."""
    codes = rng.sample(range(1, 13), rng.randint(3, 6))
    others = rng.sample(range(13, 30), rng.randint(0, 2))
    name = rng.choice([str, str, "S{}".format])
    hours = sorted(rng.sample(range(1, 13), rng.randint(1, 5)))
    most = rng.choice([3, 12, 500])
    rows = [
        {"origin": name(o), "destination": name(d), "hour": hour, "riders": rng.randint(1, most)}
        for hour in hours
        for at, o in enumerate(codes + others)
        for d in (codes + others)[at + 1 if most == 12 else 0 :]
        if o != d
    ]
    rng.choice([rng.shuffle, lambda rows: rows.sort(key=lambda row: row["origin"]), len])(rows)
    number = {name(code): at for at, code in enumerate(codes, 1)}
    known = Counter()
    for row in rows:
        if 0 < number.get(row["origin"], 0) < number.get(row["destination"], 0):
            known[number[row["origin"]], number[row["destination"]]] += row["riders"]

    headed = rng.choice(["plain", "plain", "foreign", None])
    core = ["origin", "destination", "riders"]
    if headed == "plain":
        rng.shuffle(core)
        if rng.random() < 0.3:
            rows = [{**row, "riders": 1} for row in rows for _ in range(row["riders"] % 4)]
            known = Counter(
                (number.get(r["origin"], 0), number.get(r["destination"], 0)) for r in rows
            )
            known = {pair: count for pair, count in known.items() if 0 < pair[0] < pair[1]}
            core.remove("riders")
    for extra in rng.sample(list(EXTRAS), rng.randint(0, 4)):
        core.insert(rng.randint(0, len(core)), extra)
    if "hour" in core and "riders" in core and "kind" not in core and rng.random() < 0.3:
        sums = Counter()
        for row in rows:
            sums[row["origin"], row["destination"]] += row["riders"]
        rows += [
            {"origin": o, "destination": d, "hour": "Total", "riders": n}
            for (o, d), n in sums.items()
        ]
    rows = [{**extras(rng, at), **row} for at, row in enumerate(rows, 1)]
    cells = [[row[column] for column in core] for row in rows]
    heading = [
        rng.choice(EXTRAS.get(column, [column]))
        if headed == "plain"
        else f"kolumna {'abcdefg'[at]}x"
        for at, column in enumerate(core)
    ]
    table = as_text([heading] * bool(headed) + cells)
    line = "\n".join(f"{name(code)},{code}" if name is not str else str(code) for code in codes)
    options = {
        f"{c}_column": core.index(c) + 1 if c in core else "none"
        for c in ("origin", "destination", "riders")
    }
    varied = [
        heading[at]
        for at, column in enumerate(core)
        if headed and column in EXTRAS and len({row[at] for row in cells}) > 1
    ]
    journeys = tuple(sorted((*pair, n) for pair, n in known.items()))
    return table, line, journeys, headed, options, varied


@pytest.mark.parametrize("batch", range(6))
def test_one_ridership_in_many_layouts(batch, read):
    asked = 0
    for seed in range(100 * batch, 100 * batch + 100):
        table, line, journeys, headed, options, varied = random_layout(Random(seed))
        files = table, "1+,2", line
        if len({station for journey in journeys for station in journey[:2]}) <= line.count("\n"):
            continue
        ridership = read(*files, **options)
        assert ridership.case.journeys == journeys, seed
        assert [name for name in varied if repr(name) not in str(ridership.notes)] == [], seed
        try:
            found = read(*files).case.journeys
        except InputError as error:
            found = "a question" if headed != "plain" and "-column" in str(error) else error
            asked += 1
        assert found in (journeys, "a question"), (seed, line, table[:300])
    assert 0 < asked < 45


@pytest.mark.parametrize(
    "table",
    [
        "from,to,adult riders,child,total\nA,B,1000,29,1029\nA,C,1,2,3\nB,C,40,0,40",
        "from,to,total fare,weekday\nA,B,7,1029\nA,C,8,3\nB,C,9,40",
        "trip id,start hour,from,to,end hour,Number of riders\n"
        "7,16,7,16,24,1029\n16,24,7,24,7,3\n24,7,16,24,16,40",
        "from id,from,to id,to,n\n7,A,16,B,1029\n7,A,24,C,3\n16,B,24,C,40",
        "origin,destination,7,16,24,total\nA,B,1029,0,0,1029\nA,C,1,1,1,3\nB,C,0,0,40,40",
        *(
            f"from,to,{heading}\nA,B,1029\nA,C,3\nB,C,40"
            for heading in (
                *("card taps", "FY2018", "Year 2018", "row total"),
                *("count(card_id)", "COUNT(DISTINCT id)", "count_card_id", "Riders (100%)"),
            )
        ),
        "from,to,card number,ridership year,hour of day,xyz\n"
        "A,B,77,2018,7,1029\nA,C,78,2018,8,3\nB,C,9,2018,9,40",
        "Mile End,Walton on Thames,0\nA,B,1029\nA,C,3\nB,C,40",
        "from,to,season,n\nA,B,Summer,1029\nA,C,Summer,3\nB,C,Summer,20\nB,C,Winter,20",
        "from,to,date,Weekday\nA,B,June,1000\nA,B,July,29\nA,C,June,3\nB,C,June,40",
        "from,to,at,Peak hour\nA,B,x,990\nA,B,y,39\nA,C,x,3\nB,C,x,40",
        "from,to,at,Unnamed: 3\nA,B,x,1000\nA,B,y,29\nA,C,x,3\nB,C,x,40",
        "from,to,ticket,n\nA,C,Daily,3\nB,C,Single,20\nB,C,Daily,20\nA,B,Return,1029",
        *(
            f"from,to,{headings}\nA,B,40,1029\nA,C,48,3\nB,C,44,40"
            for headings in (
                "trips,Total passengers",
                "count,Passengers on an average weekday",
                "child,adult riders",
                "adult riders,riders",
                "Sum of fare,Count of ticket",
                "passenger km,trips",
                "line,trip_count",
                "Trips,Passenger count",
                "Passenger comfort,Total passengers",
                *(f"{other},Trips" for other in ("% of riders", "Riders (%)", "Ridership growth")),
                *(f"Passenger {other},Trips" for other in ("kilometres", "hours", "capacity")),
                *(f"{other},n" for other in ("Count station id", "Passengers type code")),
            )
        ),
        "from,to,n\nA,B,1029\nA,C,3\nB,C,40\nB,C,NULL\nA,B,NA\nA,B,NaN\nA,C,\\N",
        "from,to,n\nA,B,1029\nA,C,3\nPage 2\nfrom,to,n\nB,C,40",
        "from,to,n\nA,B,1000\nA,C,3\n\nB,C,40\nA,B,29",
        "at,from,to,n\nx,A,B,1000\nx,A,C,1\nat,from,to,n\ny,A,B,29\ny,A,C,2\ny,B,C,40",
        *(
            f"from,to,at,n\nA,B,x,1000\nA,B,y,29\nA,B,{total},1029\nA,C,x,1\nA,C,y,2\nA,C,{total},3\n"
            f"B,C,x,30\nB,C,y,10\nB,C,{total},40"
            for total in ("", "NULL", "all_day", "Z", "99")
        ),
        *(
            f"from,to,{heading},n\nA,B,{x},1000\nA,B,{y},29\nA,B,{both},1029\nA,C,{x},3\nA,C,{both},3\n"
            f"B,C,{x},40\nB,C,{both},40"
            for heading, x, y, both in (
                ("at", "x", "y", "z"),
                ("Fare type", "adult", "child", "any"),
                ("fare_product", "single", "pass", ""),
                ("Age group", "18+", "0-17", "0+"),
                ("ticket_type_id", "1", "2", "0"),
            )
        ),
        "from,to,at,n\nA,B,x,900\nA,B,y,29\nA,B,xy,929\nA,B,z,100\nA,C,x,1\nA,C,y,1\nA,C,xy,2\n"
        "A,C,z,1\nB,C,x,20\nB,C,y,10\nB,C,xy,30\nB,C,z,10",
        "from,to,day,at,n\nA,B,Mon,x,500\nA,B,Mon,y,500\nA,B,Mon,,1000\nA,B,Tue,x,29\nA,B,Tue,,29\n"
        "A,B,,,1029\nA,C,Mon,x,3\nA,C,Mon,,3\nA,C,,,3\nB,C,Tue,y,40\nB,C,Tue,,40\nB,C,,,40",
        "out,in,n\nB,A,1029\nC,A,3\nC,B,40",
        "A,B,1029,2018\nA,C,3,2018\nB,C,40,2018",
        "from,to,day,n\nA,B,All,1029\nA,C,All,3\nB,C,All,40",
        "from,to,day,n\nA,B,AM,1000\nA,B,PM,29\nA,B,All day,1029\nA,C,All day,3\nB,C,AM,40",
        "from,to,ticket,n\nA,B,single,1000\nA,B,All-day pass,29\nA,C,single,3\nB,C,single,40",
        "from,to,at,who,n\nA,B,AM,x,1029\nA,B,AM,Total,1029\nA,B,Total,x,1029\n"
        "A,B,Total,Total,1029\nA,C,AM,x,3\nB,C,Total,Total,40",
        "from,to,at,n\nA,B,7,1029\nA,B,AM total,1029\nA,B,Grand Total,1029\nA,C,7,3\nB,C,7,40",
    ],
)
def test_layouts_that_have_one_reading(table, read):
    assert read(table).case.journeys == JOURNEYS


@pytest.mark.parametrize(
    ("table", "said"),
    [
        (
            "A,B,7,30\nA,C,8,31\nB,C,7,32",
            r"several columns .*: 3 \(7, 8\), 4 \(30, 31, 32\); .*--riders-column",
        ),
        ("A,B,2018\nA,C,2018\nB,C,2018", "may hold the riders, or an hour, a year or an id"),
        ("2018-06-01,7,A,B\n2018-06-01,8,B,C", "'none' if each row is one rider"),
        ("2018-06-01,A,B,7\n2018-06-01,A,B,8\n2018-06-01,B,C,8", "--riders-column"),
        ("300,A,B,7\n20,A,C,8\n45,B,C,7", "--riders-column"),
        ("from,to,riders 2017,riders 2018\nA,B,1,2\nB,C,3,4", "'riders 2017'.*'riders 2018'"),
        ("from,to,size\nA,B,<5\nB,C,12 pax", "is not a number"),
        ("from,to,at,n\nA,B,AM,5\nA,B,Total,10\nB,C,AM,1", "do not match"),
        ("from,to,xyz\nA,B,47113\nA,B,81234\nB,C,55001", "or an id"),
        ("from,to,Weekday,Sunday\nA,B,4,2\nB,C,5,1", "'Weekday'.*'Sunday'"),
        ("from,to,adult riders,child riders\nA,B,40,20\nB,C,50,10", "'adult riders'.*'child"),
        ("from,to,trips,count\nA,B,4,20\nB,C,5,10", "'trips'.*'count'"),
        ("from,to,day,tickets sold,ticket\nA,B,Mon,x,31\nA,B,Tue,x,7\nB,C,Mon,x,7", "'ticket'"),
        ("Mon\nfrom,to,n\nA,B,1\nB,C,2\nTue\nfrom,to,n\nB,C,2\nA,B,1", "2 lists .* lines 2, 6"),
        ("from,to,n\nA,B,1\nB,C,2\nTue\nfrom,to,n\nA,C,2\nA,B,1", "2 lists .* lines 1, 5"),
        ("A,B,31\nB,C,2\n\nA,B,2\nB,C,1\n\nA,B,3\nB,C,1", "3 lists .* lines 1, 4, 7"),
        ("from,to,at,n\nA,B,AM,5\nA,B,Daily,9\nB,C,AM,1\nB,C,Daily,1", "'daily' may be totals"),
        ("from,to,Passenger comfort,Trips\nA,B,4,20\nB,C,5,10", "'Passenger comfort'.*'Trips'"),
        ("from,to,Passenger comfort,taps\nA,B,4,20\nB,C,5,10", "'Passenger comfort'.*'taps'"),
        ("from,to,Persons age group,Trips\nA,B,4,20\nB,C,5,10", "'Persons age group'.*'Trips'"),
        ("from,to,% of riders\nA,B,40\nB,C,60", "--riders-column"),
        ("day,from,to,pax/h\nMon,A,B,4\nTue,A,B,5\nMon,B,C,5", "'pax/h'.*--riders-column"),
        ("from,to,weekday\nA,B,4\nB,C,5", "--riders-column"),
        ("A,B,C,4\nB,C,A,5\nC,A,B,6", "--origin-column and --destination-column"),
        (
            "from,to,at,n\nA,B,AM,5\nA,B,Total,9\nB,C,AM,1",
            "Café -> Mill, the rows that 'at' .* --where",
        ),
        ('from,to,n\nA,B,1\nB,C,1\n",B,5\nA,C,1\n",C,6', "stray quotes"),
    ],
)
def test_layouts_that_are_asked_about(table, said, read):
    with pytest.raises(InputError, match=said):
        read(table)


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ({"riders_column": "x"}, r"--riders-column 'x' is no column's .*: 1 \('origin'\), 2"),
        ({"riders_column": 4}, "no column's heading or position"),
        ({"origin_column": 1, "destination_column": "Origin"}, "cannot be both"),
        ({"where": {"origin": "Z"}}, "no row has 'Z' in 'origin'; it has A, B"),
    ],
)
def test_options_that_fit_nothing(options, said, read):
    with pytest.raises(InputError, match=said):
        read(LIST, **options)


def test_where_and_by(read):
    table = (
        "day,hour,from,to,n\nMon,10,A,B,1\nMon,09,A,B,2\nMon,Total,A,B,3\nTue,9,B,C,4\nWed,9,B,A,x"
    )
    assert read(table, where={"day": "mon"}).case.journeys == ((1, 2, 3),)
    ridership = read(table, where={1: ["Mon", "Tue"]}, by="hour")
    assert [(case.title, case.journeys) for case in ridership.cases] == [
        ("hour 09", ((1, 2, 2), (2, 3, 4))),
        ("hour 10", ((1, 2, 1),)),
    ]
    assert ridership.riders.counted == sum(ridership.case.entries.values()) == 7
    with pytest.raises(InputError, match="need a list"):
        read("from,A,B,C\nA,0,1,2\nB,0,0,3", by=1)


@pytest.mark.parametrize("heading", ["Riders (last hour)", "riders_peak_hour", "Trips/day"])
def test_small_counts_under_a_heading_that_ends_in_a_time(heading, read):
    assert read(f"from,to,{heading}\nA,B,4\nA,C,3\nB,C,12").riders.counted == 19


def test_a_heading_that_only_begins_like_a_count(read):
    assert read("from,to,Trips start hour\nA,B,7\nA,B,8\nB,C,7").riders.counted == 3


@pytest.mark.parametrize("heading", ["Fare after increase", "Fare with cap", "Fare discount"])
def test_a_heading_may_qualify_the_fare(heading, read):
    assert fares_of(read(fares=f"stops,{heading}\n1,2.50\n2,3.10")) == [0, 250, 310, 250]


@pytest.mark.parametrize(
    "other", ["Price change", "Fare cap", "Fare stage", "Fare %", "Fare per km"]
)
def test_a_fare_is_told_from_figures_about_it(other, read):
    assert fares_of(read(fares=f"stops,{other},Cost\n1,1,2.50\n2,4,3.10")) == [0, 250, 310, 250]


def test_several_fares_by_stops_are_asked_about(read):
    fares = "stops,child,adult\n1,1,2.50\n2,1,3.10"
    with pytest.raises(InputError, match=r"'child'.*'adult'.*--fare-column"):
        read(fares=fares)
    assert fares_of(read(fares=fares, fare_column="Adult")) == [0, 250, 310, 250]


def test_every_column_is_used_or_named(read):
    rows = ["Mon,7,A,B,1,2.50,x"] * 20_000 + ["Tue,7,B,C,1,3.10,x"]
    notes = "\n".join(read("\n".join(["day name,hour,from,to,riders,fare,same", *rows])).notes)
    assert "columns not used: 'fare'" in notes
    assert "added up over 'day name'; --where 'day name=VALUE' takes one" in notes
    assert "and --by 'day name' gives" in notes
    assert "hour" not in notes


def test_a_group_that_sums_the_others_is_no_case(read):
    table = "at,from,to,n\nAM,A,B,1\nPM,A,B,2\nAll day,A,B,3\nAM,B,C,4\nAll day,B,C,4"
    assert [case.title for case in read(table, by="at").cases] == ["at AM", "at PM"]


def test_values_that_are_asked_for_are_added(read):
    table = "at,from,to,n\nSingle,A,B,1\nDaily,A,B,5\nSingle,B,C,1\nDaily,B,C,2"
    assert read(table, where={"at": ["Single", "Daily"]}).riders.counted == 9


def test_an_option_is_never_dropped(read, cli):
    assert "--rows is for a matrix" in str(read(rows="exits").notes)
    ran = cli("solve", *LINE, "--by", "origin", "--by", "destination")
    assert ran.status == 2
    assert "--by: it takes one value" in ran.err


def test_a_sum_by_chance_is_no_total(read):
    assert (
        read("from,to,at,n\nA,B,x,1\nA,B,y,2\nA,B,z,3\nB,C,x,1\nB,C,y,1\nB,C,z,2").riders.counted
        == 10
    )


def test_a_total_at_the_end_of_a_long_list(read):
    days = [f"2018-{at // 28:03}-{at % 28:02}" for at in range(3000)]
    parts = (("early", 5), ("late", 7), ("either", 12))
    rows = (f"{day},{at},{pair},{n}" for at, n in parts for day in days for pair in ("A,B", "B,C"))
    assert read("\n".join(["date,at,from,to,n", *rows])).riders.counted == 2 * 3000 * 12


def test_a_column_that_is_given_twice_is_noted(read):
    ridership = read(riders_column=["riders", 3])
    assert (ridership.case.journeys, "'riders' twice" in str(ridership.notes)) == (JOURNEYS, True)


def test_the_lead_says_what_was_read(cli, shared, bart):
    chosen = "--sheet", "Avg Weekday OD", "--fare-id", "*"
    ran = cli("compare", shared / "transit/Ridership_201806.xlsx", *bart, *chosen)
    assert re.search(r"of the sheet 'Avg Weekday OD' from DUBL to DALY, --fare-id \*", ran.out)
    assert (ran.out + ran.err).count("the same-station fare is") == 1
