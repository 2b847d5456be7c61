"""Every kind of file, and long ones."""

import datetime
import gzip
import io
import re
import sys
import zipfile
from unittest import mock

import pyarrow
import pyarrow.parquet
import pytest
import xlwt
from hypothesis import given
from hypothesis import strategies as st

from solver import InputError
from solver.transit.rows import delimited, unpack
from tests.solver.transit.samples import BY_STOPS, JOURNEYS, LIST, fares_of, workbook

ROWS = [["from", "to", "n"], ["A", "B", 1029], ["A", "C", 3], ["B", "C", 40]]
MATRIX = [["from", "A", "B", "C"], ["A", 0, 1029, 3], ["B", 0, 0, "=SUM(40)"]]


def saved(book):
    data = io.BytesIO()
    book.save(data)
    return data.getvalue()


def edited(book, pattern, replacement):
    """A workbook with its sheets' XML changed, as another program would have written it."""
    data = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(saved(book))) as old, zipfile.ZipFile(data, "w") as new:
        for name in old.namelist():
            new.writestr(name, re.sub(pattern, replacement, old.read(name).decode()))
    return data.getvalue()


def xls(rows):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Data")
    for r, row in enumerate(rows):
        for c, value in enumerate(row):
            sheet.row(r).set_cell_error(c, "#REF!") if value is None else sheet.write(r, c, value)
    return saved(book)


def parquet(**columns):
    data = io.BytesIO()
    pyarrow.parquet.write_table(pyarrow.table(columns), data)
    return data.getvalue()


def merged(book, cells):
    book["Data"].merge_cells(cells)
    return book


def with_formula(value):
    return edited(
        workbook(Data=MATRIX), r"<f>SUM\(40\)</f><v ?(/>|></v>)", f"<f>SUM(40)</f>{value}"
    )


@pytest.mark.parametrize(
    "table",
    [
        gzip.compress(LIST.encode("utf-16")),
        {"riders.csv": LIST, "README.txt": "About", "__MACOSX/._riders.csv": "x"},
        {"riders.xlsx": saved(workbook(Data=ROWS))},
        xls(ROWS),
        parquet(
            o=pyarrow.array(["A", "A", "B"]).dictionary_encode(),
            d=[16, 24, 24],
            n=[1028.5, 3, 40],
            tags=[[1], [], None],
        ),
        with_formula("<v>40</v>"),
        merged(workbook(Data=ROWS), "A2:A3"),
        parquet(o=[b"A", b"A", b"B", b"B"], d=["B", "C", "C", "C"], n=[1029, 3, 40, float("nan")]),
        edited(workbook(Data=ROWS), r'<dimension ref="[^"]*"', '<dimension ref="A1:B2"'),
    ],
    ids=range(9),
)
def test_kinds_of_file(table, read):
    assert read(table).case.journeys == JOURNEYS


def test_fares_may_be_packed_too(read):
    assert fares_of(read(fares={"fares.csv": BY_STOPS})) == [0, 250, 310, 250]


@pytest.mark.parametrize(
    ("table", "said"),
    [
        (workbook(Data=MATRIX), "3: column 4: .* formula with no saved value"),
        (with_formula("<v>0</v>"), "formula with no saved value"),
        (workbook(Data=[*ROWS, ["=A2", "C", 5]]), "'=A2' is a formula with no saved value"),
        (xls([*MATRIX[:2], ["B", 0, 0, None]]), "'#REF!', is not a number"),
        (xls(ROWS)[:600], "not a readable workbook"),
        (gzip.compress(LIST.encode())[:-9], "cannot unpack it"),
        ({"a.csv": LIST, "b.csv": LIST}, "holds 'feed/a.csv', 'feed/b.csv'; .* --sheet"),
        (merged(workbook(Data=ROWS), "C2:C3"), "3: column 3: the count is merged"),
        (parquet(o=["A"])[:40], "not a readable Parquet file"),
    ],
    ids=range(9),
)
def test_what_cannot_be_read(table, said, read):
    with pytest.raises(InputError, match=said):
        read(table)


def test_parquet_names_its_extra(read, monkeypatch):
    table = parquet(o=["A"])
    monkeypatch.setitem(sys.modules, "pyarrow.parquet", None)
    with pytest.raises(InputError, match=r"pip install '.\[parquet\]'"):
        read(table)


def test_a_visible_sheet_comes_before_a_hidden_one(read):
    book = workbook(Old=[["A", "B", 1], ["B", "C", 1]], New=ROWS)
    book["Old"].sheet_state = "hidden"
    assert read(book).case.journeys == JOURNEYS
    assert read(book, sheet="Old").riders.counted == 2


def test_a_date_is_chosen_as_it_is_typed(read):
    days = [datetime.datetime(2025, 8, day) for day in (5, 6)]
    rows = [["date", "from", "to", "n"], [days[0], "A", "B", 1], [days[1], "B", "C", 2]]
    for table in (workbook(Data=rows), parquet(date=days, o=["A", "B"], d=["B", "C"], n=[1, 2])):
        assert read(table, where={"date": "2025-08-06"}).case.journeys == ((2, 3, 2),)


@pytest.mark.parametrize(
    "pack", [lambda text: gzip.compress(text.encode()), lambda t: {"a.csv": t}]
)
def test_what_unpacks_past_the_limit_is_refused_unparsed(pack, read, monkeypatch):
    monkeypatch.setattr(unpack, "MAX_TABLE_BYTES", 10**5)
    with pytest.raises(InputError, match="unpacked, it is over the limit"):
        read(pack(f"{LIST}A,B,x\n" + "A,B,1\n" * 10**5))


def test_a_long_list_is_streamed(read):
    """The line appears late, the first decimal later, and a total and an accent later still."""
    rows = ["from;to;at;n", *["X;Y;am;1"] * 40_000, *["A;B;am;1", "B;C;am;2"] * 40_000]
    rows += ["A;C;am;0,5"] * 30_000 + ["Café;C;Total;15000"]
    heard = []
    ridership = read("\r\n".join(rows).encode("cp1252"), status=heard.append)
    assert ridership.case.journeys == ((1, 2, 40_000), (1, 3, 15_000), (2, 3, 80_000))
    assert (ridership.riders.off_line, heard[-2][-12:]) == (40_000, "150,001 rows")
    with pytest.raises(InputError, match="riders:150003: column 4: the count of riders, 'x'"):
        read("\n".join([*rows, "A;B;am;x"]))


def cut(whole, points):
    edges = [0, *sorted(point % (len(whole) + 1) for point in points), len(whole)]
    return [whole[start:end] for start, end in zip(edges, edges[1:], strict=False)]  # noqa: RUF007


@given(
    st.lists(st.sampled_from(['a,"b\nc"\n', '"\n\nx",d\n', "e,f\n"])),
    st.lists(st.integers(0, 99)),
    st.integers(1, 40),
)
def test_rows_and_their_lines_are_the_same_however_they_are_cut(records, points, block):
    pieces = map("".join, cut("".join(records).splitlines(keepends=True), points))
    with mock.patch.object(delimited, "_BLOCK", block):
        rows = delimited.parse(pieces, "f", lambda _: ",").whole().rows
    starts = [1 + "".join(records[:at]).count("\n") for at in range(len(records))]
    assert [(row.line, row[1]) for row in rows] == [
        (start, record.partition(",")[2].strip('"\n'))
        for start, record in zip(starts, records, strict=True)
    ]


@pytest.mark.parametrize("typed", ["7:00", "07:00", "07:00:00"])
def test_so_is_a_time_of_day(typed, read):
    hours = [datetime.time(7), datetime.time(17)]
    rows = [["hour", "from", "to", "n"], [hours[0], "A", "B", 1], [hours[1], "B", "C", 2]]
    for table in (workbook(Data=rows), parquet(hour=hours, o=["A", "B"], d=["B", "C"], n=[1, 2])):
        assert read(table, where={"hour": typed}).case.journeys == ((1, 2, 1),)


def test_computed_fares_lose_their_noise(read):
    fares = "stops,fare\n1,2.5000000000000004\n2,3.0999999046325684"
    assert fares_of(read(fares=fares)) == [0, 250, 310, 250]
