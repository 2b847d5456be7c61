"""Where another reading would give another figure, a reader asks. The labels are model-labelled."""

from itertools import product
from random import Random

import pytest

from solver import InputError
from solver.transit import read_fares_by_stops, value_sums
from tests.solver.transit.samples import BY_STOPS, FEED, fares_of, workbook

GATES = "東門\n西門\n北門"
AT_GATES = "from,to,種類,riders\n東門,西門,全票,5\n西門,北門,全票,7"


@pytest.mark.parametrize("page", ["big5", "gbk", "shift_jis"])
@pytest.mark.parametrize("saved", [["riders"], ["line"], ["fares"], ["riders", "line"]])
def test_an_error_that_a_code_page_causes_names_the_option(page, saved, read):
    fares = "from,to,fare\n東門,西門,2\n西門,北門,2\n東門,北門,3"
    files = {"riders": AT_GATES, "line": GATES, "fares": fares}
    files |= {name: files[name].encode(page) for name in saved}
    with pytest.raises(InputError, match="--encoding"):
        read(**files, where={"種類": "全票"})
    assert read(**files, where={"種類": "全票"}, encoding=page).riders.counted == 12


@pytest.mark.parametrize("wrong", ["utf-8", "utf-16", "cp1251", "ascii"])
def test_so_does_one_that_the_option_causes(wrong, read):
    with pytest.raises(InputError, match="--encoding"):
        read(AT_GATES.encode("big5"), line=GATES, encoding=wrong)


def test_an_error_in_unicode_files_does_not(read):
    with pytest.raises(InputError, match="missing") as raised:
        read(AT_GATES)
    assert "--encoding" not in str(raised.value)


def fares_with(delimiter, one, two):
    return "\n".join(map(delimiter.join, [("stops", "fare"), ("1", one), ("2", two)]))


@pytest.mark.parametrize(
    ("delimiter", "one", "two"),
    [
        *((delimiter, one, "1.200") for delimiter in ",\t|" for one in ("900", "1.100")),
        (",", "$900", "$1.200"),
        (";", "900", "1,200"),
        (";", "1100", "1.200"),
    ],
)
def test_a_mark_before_three_digits_is_asked_about(delimiter, one, two, read):
    fares = fares_with(delimiter, one, two)
    with pytest.raises(InputError, match="--decimal-mark"):
        read(fares=fares)
    assert fares_of(read(fares=fares, decimal_mark="." if "," in two else ","))[2] == 120_000


@pytest.mark.parametrize(
    ("delimiter", "one", "two", "fare"),
    [
        (";", "900", "1.200", 120_000),
        ("\t", "900", "1,200", 120_000),
        (",", "900", '"1,200"', 120_000),
        (",", "0.900", "1.200", 120),
        ("\t", "0,900", "1,200", 120),
    ],
)
def test_unless_something_settles_it(delimiter, one, two, fare, read):
    assert fares_of(read(fares=fares_with(delimiter, one, two)))[2] == fare


def test_a_workbook_s_numbers_do_not_settle_its_text(read):
    with pytest.raises(InputError, match="--decimal-mark"):
        read(workbook(Data=[["A", "B", 1500], ["B", "C", "1.200"]]))


@pytest.mark.parametrize("between", [0, 30_000])
@pytest.mark.parametrize("cells", [("177.0", "1.200"), ("1.200", "177.0"), ("3", "177.0")])
def test_a_cell_that_contradicts_the_option_is_an_error(cells, between, read):
    rows = [f"A;B;{cells[0]}", *["B;C;2"] * (1 + between), f"A;C;{cells[1]}"]
    with pytest.raises(InputError, match=r"'177\.0',? does not fit"):
        read("\n".join(["from;to;riders", *rows]), fares_with(";", "2", "3"), decimal_mark=",")


def test_but_the_table_that_does_not_need_it_may_have_a_mark_of_its_own(read):
    ridership = read("A,B,1.200\nB,C,900", fares_with(",", "2.50", "3.10"), decimal_mark=",")
    assert (ridership.riders.counted, fares_of(ridership)[1]) == (2100, 250)
    ridership = read("A,B,7.5\nB,C,900", fares_with(",", "900", "1.200"), decimal_mark=",")
    assert (ridership.riders.counted, fares_of(ridership)[2]) == (908, 120_000)


def test_a_feed_s_point_is_a_decimal_point(read):
    prices = "fare_id,price,currency_type\nin,1.250,KWD\nout,2,KWD\n"
    assert fares_of(read(fares={**FEED, "fare_attributes.txt": prices}))[1:3] == [125, 200]


WEEKDAY, SATURDAY = ([["from", "to", "riders"], ["A", "B", n], ["B", "C", n]] for n in (100, 10))
CODES = [["name", "code"], ["Café", "A"], ["Mill", "B"], ["Park", "C"]]
OLD_FARES, NEW_FARES = ([["stops", "fare"], [1, n], [2, n + 1]] for n in (2, 3))


def test_several_sheets_that_fit_are_asked_about(read):
    with pytest.raises(InputError, match=r"'Saturday', 'Weekday'; .* --sheet$"):
        read(workbook(Codes=CODES, Saturday=SATURDAY, Weekday=WEEKDAY))
    with pytest.raises(InputError, match=r"'Old', 'New'; .* --fare-sheet$"):
        read(fares=workbook(Old=OLD_FARES, New=NEW_FARES))
    with pytest.raises(InputError, match=r"'North', 'South'; .* a file of their own"):
        read(line=workbook(North=CODES[1:], South=CODES[:0:-1]))


def test_so_are_they_where_fares_need_no_line(tmp_path):
    workbook(Old=OLD_FARES, New=NEW_FARES).save(tmp_path / "fares.xlsx")
    with pytest.raises(InputError, match="--fare-sheet"):
        read_fares_by_stops(tmp_path / "fares.xlsx")


def test_one_sheet_that_fits_is_taken_from_among_others(read):
    book = workbook(About=[["Counted in June"]], Codes=CODES, Fares=NEW_FARES, Weekday=WEEKDAY)
    assert read(book).riders.counted == 200
    fares = workbook(Codes=CODES, Old=OLD_FARES, New=NEW_FARES)
    fares["Old"].sheet_state = "hidden"
    assert fares_of(read(fares=fares))[1] == 300
    line = workbook(Fares=NEW_FARES, Riders=[*WEEKDAY, ["A", "C", 1]], Line=[["A"], ["B"], ["C"]])
    assert read(line=line).case.stations == 3


COUNTS, LOG = "from,to,riders\nA,B,60\nA,B,40\nB,C,100\n", "from,to\nA,B\nA,B\nB,C\n"


@pytest.mark.parametrize("length", [1, 20_000])
@pytest.mark.parametrize(
    ("table", "between"),
    [
        *((COUNTS, between) for between in ("\nSaturday\n", "Saturday\n", "from,to,riders\n")),
        (LOG, "\nSaturday\nfrom,to\n"),
    ],
)
def test_several_lists_are_asked_about(table, between, length, read):
    rows = table.partition("\n")[2]
    with pytest.raises(InputError, match="2 lists in it"):
        read(table + rows * length + between + rows)
    assert read(table + rows * length + rows).riders.counted % (length + 2) == 0


def test_even_if_the_first_has_one_row(read):
    with pytest.raises(InputError, match="2 lists in it"):
        read(f"Weekday\nfrom,to,riders\nA,B,5\nSaturday\n{COUNTS}")


@pytest.mark.parametrize(
    ("table", "between", "riders"),
    [(COUNTS, "\n", 400), (COUNTS, "Total,,200\n\n", 400), (LOG, "from,to\n", 6), (LOG, "\n\n", 6)],
)
def test_a_gap_alone_does_not_part_a_list_whose_rows_recur(table, between, riders, read):
    assert read(table + between + table.partition("\n")[2]).riders.counted == riders


@pytest.mark.parametrize("heading", ["Tarifzone", "Ring", "Secciones", "区间", "Station tier"])
@pytest.mark.parametrize("title", ["", "Fares at all stations\n"])
def test_an_unknown_heading_is_not_taken_for_stops(heading, title, read):
    with pytest.raises(InputError, match=f"'{heading}' is not known .* head that column 'stops'"):
        read(fares=f"{title}{heading},fare\n1,3\n2,4")


@pytest.mark.parametrize(
    "fares",
    [
        *(f"{heading},fare\n1,3\n2,4" for heading in ("stops", "", "stop_count", "hop")),
        "Number of stations travelled,fare\n1,3\n2,4",
        "Ride,fare\n1 stop,3\n2 stops,4",
        "1,3\n2,4",
    ],
)
def test_stops_are_known_by_a_heading_or_a_cell_or_are_the_bare_format(fares, read):
    assert fares_of(read(fares=fares)) == [0, 300, 400, 300]


@pytest.mark.parametrize(
    ("ours", "theirs"),
    [
        ("Park St", "Park St."),
        ("King's Cross", "Kings Cross"),
        ("St. Mary\u2019s", "ST MARYS"),
        ("Ost-West (Nord)", "Ost West Nord"),
        ("14 St.-Union Sq", "14 St / Union Sq."),
    ],
)
def test_punctuation_does_not_make_another_station(ours, theirs, read):
    riders = f"from,to,riders\nA,{ours},10\nA,{theirs},90\n{theirs},C,100"
    listed = f"from,to,fare\nA,{theirs},2\n{theirs},C,2\nA,C,3"
    feed = {**FEED, "stops.txt": FEED["stops.txt"].replace("Mill", theirs)}
    for fares, fare in ((listed, 200), (feed, 250)):
        case = read(riders, fares, f"A\n{ours}\nC").case
        assert (case.journeys, case.fare(1, 2)) == (((1, 2, 100), (2, 3, 100)), fare)


@pytest.mark.parametrize(
    ("ours", "theirs"),
    [("Pier 12", "Pier 1-2"), ("Km 15", "Km 1.5"), ("12", "-12"), ("NA", "N/A"), ("B", "B+")],
)
def test_but_a_number_or_a_sign_does(ours, theirs, read):
    riders = f"from,to,riders\nA,{ours},10\nA,{theirs},90\n{ours},C,100"
    assert read(riders, line=f"A\n{ours}\nC").riders.off_line == 90


def test_and_so_does_punctuation_on_a_line_that_has_both(read):
    line, riders = "St Marys\nSt. Mary's\nC", "from,to,riders\nSt Marys,C,1\nSt. Mary's,C,2"
    assert read(riders, line=line).case.journeys == ((1, 3, 1), (2, 3, 2))
    riders += "\nSt Mary's,C,4"
    with pytest.raises(InputError, match="may be 'St Marys' or"):
        read(riders, line=line)
    assert read(riders, line=line.replace("\nC", ", St Mary's\nC")).case.journeys[1] == (2, 3, 6)


@pytest.mark.parametrize(
    "counts", [(0.4, 0.4, 0.4), (0.4, 0.4, 2.2), (0.6, 1.4, 12), (0.5, 0.5, 18)]
)
def test_rounding_may_not_move_over_a_twentieth_of_the_line_s_riders(counts, read):
    table = "from,to,riders\nA,B,{}\nB,C,{}\nA,C,{}\nC,A,5000\nA,X,5000"
    with pytest.raises(InputError, match=r"rounding .* scale the counts"):
        read(table.format(*counts))
    scaled = [round(100 * count) for count in counts]
    assert read(table.format(*scaled)).riders.counted == sum(scaled)


def test_but_it_may_move_that_many_and_any_that_are_left_out(read):
    off_line = "".join(f"A,X{number},0.4\n" for number in range(100))
    assert read(f"from,to,riders\nA,B,0.5\nB,C,0.5\nA,C,19\n{off_line}").riders.counted == 21


@pytest.mark.parametrize("header", ["name,card id,from,to,riders\n", ""])
@pytest.mark.parametrize(
    "command", ["compare --proof proof.json", "survey --models flow --csv rows.csv --out found"]
)
def test_nothing_saved_quotes_a_column_that_is_not_read(
    command, header, cli, tmp_path, monkeypatch
):
    people = [("Ada Quill", 90417), ("Bo Marsh", 73328)]
    rows = (f"{name},{card},{ride},40\n" for name, card in people for ride in ("A,B", "B,C"))
    files = {"riders.csv": header + "".join(rows), "line.txt": "A\nB\nC", "fares.csv": BY_STOPS}
    monkeypatch.chdir(tmp_path)
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    given = "riders.csv --line line.txt --fares fares.csv --riders-column 5 --html page.html --json"
    ran = cli(*command.split(), *given.split())
    saved = [path for path in tmp_path.rglob("*") if path.is_file() and path.name not in files]
    said = ran.out + "".join(path.read_text() for path in saved)
    assert (said.count("added up over"), "Ada Quill" in ran.err) == (2, True)
    assert [cell for person in people for cell in person if str(cell) in said] == []


def by_period(periods, days=1, wholes=("Day",), scale=1):
    """A list and its riders. The first of the `wholes` is a total, and any others its halves."""
    rng, rows, riders = Random(periods), ["date,period,from,to,riders"], 0
    for day, ride in product(range(days), ("A,B", "B,C", "A,C")):
        counts = [rng.randint(10, 90) for _ in range(periods)]
        riders += sum(counts)
        named = [(f"{at // 2}:{at % 2 * 3}0", count) for at, count in enumerate(counts)]
        named.append((wholes[0], sum(counts)))
        named += [(name, sum(counts[at::2])) for at, name in enumerate(wholes[1:])]
        rows += (f"2025-{day},{name},{ride},{count * scale:.9g}" for name, count in named)
    return "\n".join(rows), riders


@pytest.mark.parametrize(
    ("periods", "days", "wholes", "scale"),
    [
        (38, 1, ["Day"], 1),
        (38, 1, ["Day"], 1.37),
        (38, 1, ["Jour", "Matin", "Soir"], 1),
        (24, 200, ["0-24"], 1),
        (96, 40, ["99"], 1),
    ],
)
def test_a_total_among_many_values_or_rows_is_asked_about(periods, days, wholes, scale, read):
    table, riders = by_period(periods, days, wholes, scale)
    with pytest.raises(InputError, match=f"'{wholes[0]}' .* --where period={wholes[0]}$"):
        read(table)
    alone = read(table, where={"period": wholes[0]})
    assert alone.riders.counted == pytest.approx(riders * scale, abs=1.5)
    if len(wholes) == 1:
        assert read(table.replace(f",{wholes[0]},", ",Total,")).case == alone.case


def test_so_are_subtotals_with_no_total_beside_them(read):
    table, riders = by_period(38, wholes=["Jour", "Matin", "Soir"])
    table = "\n".join(row for row in table.splitlines() if "Jour" not in row)
    with pytest.raises(
        InputError, match=r"--where period=(Matin|Soir) --where period=(Matin|Soir)$"
    ):
        read(table)
    assert read(table, where={"period": ["Matin", "Soir"]}).riders.counted == riders
    assert read(table.replace("Matin", "Total").replace("Soir", "Total")).riders.counted == riders


@pytest.mark.parametrize(
    "counts", [[5] * 40, [7] * 20 + [1] * 140, [*range(1, 41)], [0] * 39 + [1]]
)
def test_even_counts_are_no_totals(counts, read):
    rows = (f"{at}:30,{ride},{n}" for at, n in enumerate(counts) for ride in ("A,B", "B,C"))
    assert read("\n".join(["time,from,to,riders", *rows])).riders.counted == 2 * sum(counts)


def test_so_is_one_among_more_values_than_are_held(read, monkeypatch):
    monkeypatch.setattr(value_sums, "_MOST_HELD", 1000)
    with pytest.raises(InputError, match="'Day'"):
        read(by_period(20_000)[0])


def test_a_value_that_is_merely_large_is_no_total(read):
    table, riders = by_period(38)
    assert read(f"{table}\n2025-0,Day,A,B,7").riders.counted == 2 * riders + 7
