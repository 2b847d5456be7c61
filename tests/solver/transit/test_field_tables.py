"""Made-up tables in the shapes of public ones. The labels are model-labelled."""

import contextlib
import csv
import re
import shlex
from random import Random

import openpyxl
import pytest

from solver import InputError
from solver.transit import read_ridership, subsets
from tests.support import DATA

EXPECTED = [
    (folder, row["arguments"], row["result"])
    for folder in ("field-tables", "doubts")
    for row in csv.DictReader(
        (DATA / folder / "expected.tsv").read_text().splitlines(), delimiter="\t"
    )
]
RIDES = [("A", "B", 2), ("A", "C", 3), ("B", "C", 2)]
RIDERS = "from,to,riders\nA,B,5\nA,C,7\nB,C,9"
LINE = "A\nB\nC"


@pytest.mark.parametrize(("folder", "arguments", "result"), EXPECTED)
def test_the_right_figure_or_the_right_question(folder, arguments, result, cli, monkeypatch):
    monkeypatch.chdir(DATA / folder)
    ran = cli("solve", *shlex.split(arguments))
    if result.startswith("ask "):
        assert (ran.status, result.removeprefix("ask ") in ran.err) == (2, True)
    else:
        assert ran.out == f"Case #1: {result}\n", ran.err


def by_kind(kinds, rows, count):
    rng = Random(1)
    stations = ["A", "B", "C", *(f"Stop {number}" for number in range(rows // 10))]
    pairs = [("A", "B"), ("B", "C"), *(rng.sample(stations, 2) for _ in range(rows))]
    lines = (f"{kind},{o},{d},{n}" for o, d in pairs for kind, n in count(rng, kinds))
    return "\n".join(["kind,from,to,trips", *lines])


def one_rider(rng, kinds):
    return [(rng.choice(kinds), 1)]


def one_crowd(rng, kinds):
    return [(rng.choice(kinds), rng.randint(900, 999))]


def all_alike(rng, kinds):
    return [(kind, 500 + (rng.random() < 0.002)) for kind in kinds]


def a_total_of_two(rng, kinds):
    """The other kinds have no riders on the busiest pair, and one kind is nearly their total."""
    return [(kinds[0], 100), (kinds[1], 50), (rng.choice(kinds[2:]), 50)]


@pytest.mark.parametrize("count", [one_rider, one_crowd, all_alike, a_total_of_two])
@pytest.mark.parametrize("values", [10, 14, 32])
def test_few_subsets_are_tried_on_every_pair(count, values, read, monkeypatch):
    """It counts steps, not time. There are thousands of subsets."""
    steps = []
    spare = subsets.Refuters.spare

    def counted(refuters, holds_on):
        return spare(refuters, lambda pair: steps.append(1) or holds_on(pair))

    monkeypatch.setattr(subsets.Refuters, "spare", counted)
    table = by_kind([f"kind {chr(97 + n % 26) * (1 + n // 26)}" for n in range(values)], 300, count)
    with contextlib.suppress(InputError):
        read(table, "1+,2", LINE)
    assert len(steps) < 100_000


def test_riders_that_match_by_chance_in_a_sparse_table_are_no_total(read):
    rng = Random(1)
    stations = ["A", "B", "C", *(f"Stop {number}" for number in range(120))]
    keys = {",".join([rng.choice("pqrstuvwxy"), *rng.sample(stations, 2)]) for _ in range(8000)}
    counts = {key: rng.choice([1, 1, 1, 2]) for key in sorted({*keys, "p,A,C"})}
    table = "\n".join(["kind,from,to,trips", *(f"{key},{n}" for key, n in counts.items())])
    assert sum(vars(read(table, "1+,2", LINE).riders).values()) == sum(counts.values())


def fares_under(headings, *columns):
    rows = (",".join([o, d, *(column(fare) for column in columns)]) for o, d, fare in RIDES)
    return "\n".join([f"from,to,{headings}", *rows])


def half(fare):
    return f"{fare / 2:.2f}"


@pytest.mark.parametrize(
    "fares",
    [
        fares_under("Weekday,Reduced", str, half),
        fares_under("Card,Child", "{}.00".format, half),
        fares_under("PeakTime,Senior", "{}00".format, lambda fare: f"{50 * fare}"),
        fares_under("PeakTime,Senior fare", str, half),
        fares_under("Single ticket,Concession", "{}.50".format, lambda _: "1"),
        "stops,Peak period,Student\n1,2.5,1\n2,3.5,2",
    ],
)
def test_a_concession_does_not_win_by_default(fares, read):
    with pytest.raises(InputError, match=r"several columns .* --fare-column"):
        read(RIDERS, fares, LINE)


@pytest.mark.parametrize(
    "fares",
    [
        fares_under("miles,Adult", "{}.7".format, str),
        fares_under("route,Adult", lambda fare: f"{9 - fare}", str),
        fares_under("zone id,Adult", str, str),
        fares_under("PeakTime,Fare", half, str),
        fares_under("tax,Adult fare", half, str),
    ],
)
def test_but_what_is_no_money_is_no_rival(fares, read):
    assert read(RIDERS, fares, LINE).case.honest == 100 * (5 * 2 + 7 * 3 + 9 * 2)


def workbook(tmp_path, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, text in sheets.items():
        sheet = book.create_sheet(title)
        for line in text.splitlines():
            sheet.append(line.split(","))
    book.save(tmp_path / "both.xlsx")
    (tmp_path / "line.txt").write_text(LINE)
    return tmp_path / "both.xlsx", tmp_path / "line.txt", tmp_path / "both.xlsx"


@pytest.mark.parametrize("heading", ["riders", "value"])
def test_a_workbook_of_lists_asks_for_the_fares_sheet(heading, tmp_path):
    files = workbook(
        tmp_path, demand=RIDERS.replace("riders", heading), prices=fares_under("fare", str)
    )
    with pytest.raises(InputError, match=r"'demand', 'prices'; .* --fare-sheet"):
        read_ridership(*files)
    assert read_ridership(*files, fare_sheet="prices").case.honest == 4900


def test_one_column_is_never_both_unless_its_rows_differ(read):
    table = RIDERS.replace("riders", "value")
    with pytest.raises(InputError, match=r"cannot be the fares too; name .* --fare-column"):
        read(table, table, LINE)
    long = "what,from,to,value\n" + "".join(
        f"fare,{o},{d},{fare}\nriders,{o},{d},10\n" for o, d, fare in RIDES
    )
    found = read(long, long, LINE, where={"what": "riders"}, fare_where={"what": "fare"})
    assert found.case.honest == 7000
    with pytest.raises(InputError, match="cannot be the fares too"):
        read(long, long, LINE, where={"what": "riders"}, fare_where={"what": "riders"})


@pytest.mark.parametrize(
    ("headings", "is_read"),
    [
        ("Students in commuting flow,Standard error", True),
        ("Commuting flow,MOE", True),
        ("Workers in commuting flow,Sample", True),
        ("Transfers in total,Commuters", False),
    ],
)
def test_a_plural_says_what_a_flow_counts(headings, is_read, read):
    table = f"from,to,{headings}\nA,B,50,9\nA,C,70,80\nB,C,90,12"
    if is_read:
        assert read(table, "1+,2", LINE).riders.counted == 210
    else:
        with pytest.raises(InputError, match="--riders-column"):
            read(table, "1+,2", LINE)


def test_but_a_column_that_is_never_less_is_still_its_rival(read):
    with pytest.raises(InputError, match="--riders-column"):
        read("from,to,Cars in flow,Commuters\nA,B,50,61\nA,C,70,80\nB,C,90,99", "1+,2", LINE)


def by_class_and_medium(key):
    kinds = [("adult", "card", 0), ("adult", "cash", 1), ("child", "card", 2), ("child", "cash", 3)]
    rows = (
        f"{key(o, d, fare)},{who},{how},{int(more == 1)},{fare + more}"
        for who, how, more in kinds
        for o, d, fare in RIDES
    )
    return "\n".join(rows)


@pytest.mark.parametrize(
    "fares",
    [
        "from,to,class,medium,flag,fare\n" + by_class_and_medium(lambda o, d, _: f"{o},{d}"),
        "stops,class,medium,flag,fare\n" + by_class_and_medium(lambda o, d, fare: fare - 1),
        "stops,note,class,fare\n1,x,a,2\n2,y,a,3\n1,y,b,4\n2,x,b,5\n1,x,c,6\n2,x,c,7",
    ],
)
def test_the_rows_that_are_offered_leave_one_fare_for_each_ride(fares, read):
    with pytest.raises(InputError, match="choose the rows") as raised:
        read(RIDERS, fares, LINE)
    offered = dict(re.findall(r"--fare-where (\w+)=(\w+)", str(raised.value)))
    assert (read(RIDERS, fares, LINE, fare_where=offered).case.honest > 0, "class" in offered) == (
        True,
        True,
    )


def test_a_question_puts_forward_no_station_s_number_or_place(read):
    stations = {"A": (611, -73.9), "B": (612, -73.8), "C": (615, -73.7)}
    rng = Random(1)
    rows = [
        f"{o},{d},{number},{stations[d][0]},{east},{rng.randint(30, 99)},{rng.randint(30, 99)}"
        for o, (number, east) in stations.items()
        for d in stations
    ]
    with pytest.raises(InputError, match=r"'foo'.*'bar'") as raised:
        read(
            "\n".join(["from,to,origin complex id,ziel,origin longitude,foo,bar", *rows]),
            "1+,2",
            LINE,
            origin_column=1,
            destination_column=2,
        )
    put_forward, _, besides = str(raised.value).partition("there are also")
    assert not re.search("complex|longitude", put_forward + besides)
    assert "ziel" not in put_forward
