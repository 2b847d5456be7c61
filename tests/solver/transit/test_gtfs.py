import csv

import pytest

from solver import InputError
from solver.transit import read_stations
from tests.solver.transit.samples import fares_of
from tests.support import EXAMPLES

STOPS = "stop_id,stop_name,zone_id\nA,,1\nB,,2\nC,,3\nX,,9\n"
PRICES = "fare_id,price,currency_type,agency_id\nlow,1,USD,\nhigh,5,USD,\n"


def service(**routes):
    """Each route's kind, agency and network, and then its stops."""
    rows = {name: text.split() for name, text in routes.items()}
    return {
        "routes.txt": "route_id,route_type,agency_id,network_id\n"
        + "".join(f"{name},{row[0]}\n" for name, row in rows.items()),
        "trips.txt": "route_id,trip_id\n" + "".join(f"{name},{name}\n" for name in rows),
        "stop_times.txt": "trip_id,stop_sequence,stop_id\n"
        + "".join(f"{name},{9 + at},{s}\n" for name in rows for at, s in enumerate(rows[name][1:])),
    }


def v1(rules, prices=PRICES, **routes):
    heading = "fare_id,route_id,origin_id,destination_id,contains_id\n"
    feed = {"stops.txt": STOPS, "fare_attributes.txt": prices, "fare_rules.txt": heading + rules}
    return feed | (service(**routes) if routes else {})


def v2(rules, products="low,1\nhigh,5", extra="", **files):
    return {
        "stops.txt": STOPS,
        "stop_areas.txt": "area_id,stop_id\na,A\nb,B\nc,C\n",
        "fare_products.txt": f"fare_product_id,amount,rider_category_id,fare_media_id\n{products}",
        "fare_leg_rules.txt": f"fare_product_id,network_id,from_area_id,to_area_id{extra}\n{rules}",
        **{name if "." in name else f"{name}.txt": text for name, text in files.items()},
    }


ADULTS = "rider_category_id,is_default_fare_category\nadult,1\nchild,0"
AGENCIES = "fare_id,price,currency_type,agency_id\nlow,1,USD,buses\nhigh,5,USD,trains\n"
PEAK = v2("low,,,,,0\nhigh,,,,peak,1", extra=",from_timeframe_group_id,rule_priority")
MEDIA = v2("one", "one,5,adult,cash\none,4,adult,card\none,1,child,card", rider_categories=ADULTS)
TWO_TRAINS = v1("low,slow\nhigh,fast", slow="2 A B C", fast="2 A B C")


@pytest.mark.parametrize(
    ("feed", "options", "fares"),
    [
        (v1("", "fare_id,price\nflat,2"), {}, [2, 2, 2, 2]),
        (v1("", AGENCIES, bus="3,buses A B", rail="2,trains A B C"), {}, [5, 5, 5, 5]),
        (v1("low,bus\nhigh,rail", bus="3 A B C", rail="1 A B C"), {}, [5, 5, 5, 5]),
        (v1("low,far\nhigh,near", far="3 A X", near="3 C B A"), {}, [5, 5, 5, 5]),
        (v1("low,all\nhigh,fast", all="2 A B C", fast="2 A C"), {}, [1, 1, 1, 1]),
        (v1("low,one\nlow,two", one="2 A B C", two="2 A B C"), {}, [1, 1, 1, 1]),
        (TWO_TRAINS, {"route": "fast"}, [5, 5, 5, 5]),
        (v1("low,,1,2\nlow,,2,3\nhigh,,,,1\nhigh,,,,2\nhigh,,,,3"), {}, [0, 1, 5, 1]),
        (
            v1("low,,1,3\nlow,,2,3\nhigh,,,,1\nhigh,,,,9\nhigh,,,,2", rail="2 A X B C"),
            {},
            [0, 5, 1, 1],
        ),
        (v1("low,,,\nhigh,,,"), {"fare_id": "hi*"}, [5, 5, 5, 5]),
        (v1("low,,,"), {}, [1, 1, 1, 1]),
        (v1("low,,,"), {"fare_id": "high"}, [5, 5, 5, 5]),
        (v2("high,,a,c\nlow,,a,\nlow,,,c"), {}, [1, 1, 5, 1]),
        (v2("high,,a,c,7\nlow,,,,", extra=",rule_priority"), {}, [1, 1, 5, 1]),
        (v2("high,,a,c,\nlow,,,,1", extra=",rule_priority"), {}, [1, 1, 1, 1]),
        (v2("low,road\nhigh,", **service(bus="3,,road A B", rail="2,,iron A B C")), {}, [5] * 4),
        (
            v2("low,n\nhigh,", route_networks="network_id,route_id\nn,r", **service(r="2 A B C")),
            {},
            [1] * 4,
        ),
        (v2("low\nhigh", "low,1,child\nhigh,5,adult", rider_categories=ADULTS), {}, [5] * 4),
        (v2("low,,,,1\nhigh", extra=",transfer_only"), {}, [5] * 4),
        (MEDIA, {"fare_id": "card"}, [4] * 4),
        (MEDIA, {"fare_id": ["card", "child"]}, [1] * 4),
        (PEAK, {"fare_id": "peak"}, [5] * 4),
        (PEAK, {"fare_id": "low"}, [1] * 4),
        (MEDIA, {"fare_id": ["one", "cash"]}, [5] * 4),
        (v2("high,,,,1\nlow,,,,0", extra=",rule_priority"), {"fare_id": "low"}, [1] * 4),
        (v1("low,up\nhigh,down", up="2 C B A", down="2 A B C"), {}, [5] * 4),
    ],
)
def test_which_fare_fits(feed, options, fares, read):
    assert fares_of(read(fares=feed, **options)) == [100 * fare for fare in fares]


@pytest.mark.parametrize(
    ("feed", "options", "said"),
    [
        (TWO_TRAINS, {}, "low 1.00 USD on route slow; high 5.00 USD on route fast; .* --route"),
        (TWO_TRAINS, {"route": "none"}, "the ids are 'slow', 'fast'"),
        (TWO_TRAINS, {"fare_id": "nil"}, "'nil' matches none of high, low"),
        (TWO_TRAINS, {"gtfs_fares": "v2"}, "has no fare_leg_rules.txt"),
        (v1("low", far="3 A X"), {"route": "far"}, "route far does not serve the line"),
        (
            v1(""),
            {},
            "2 fares fit Café -> Café: low 1.00 USD; high 5.00 USD; choose with --fare-id",
        ),
        (v1("low,bus\nhigh,other", bus="3 A B", rail="2 A B C"), {}, "no fare for Café -> Mill"),
        (v1("low,,1\nhigh,,2", PRICES.replace("5,USD", "5,EUR")), {}, "fares mix EUR and USD"),
        (v1("low,,1,2\nlow,,2,3\nhigh,,,,1\nhigh,,,,3"), {}, "no fare for Café -> Park"),
        (v2("high,,a,c\nlow"), {}, "no fare for Café -> Mill, Mill -> Park"),
        (MEDIA, {}, "one/cash/adult 5.00; one/card/adult 4.00; choose with --fare-id"),
        (PEAK, {}, "low 1.00; high/peak 5.00"),
        (v2("low,,,,7", extra=",min_distance"), {}, "cannot apply .* min_distance '7'"),
        (
            v1("low", f"Our fares\n{PRICES}"),
            {},
            "fare_attributes.txt:1: there is no column fare_id",
        ),
        (v2("gone"), {}, "'gone' is not in fare_products.txt"),
    ],
)
def test_what_is_asked_or_refused(feed, options, said, read):
    with pytest.raises(InputError, match=said):
        read(fares=feed, **options)


def test_a_platform_counts_before_its_station_and_an_entrance_not_at_all(read):
    stops = "stop_id,zone_id,location_type,parent_station\n"
    stops += "A,9,1\na,1,0,A\ndoor,9,2,A\nB,9,1\nb,2,0,B\nC,3"
    assert fares_of(read(fares=v1("low,,1\nlow,,2\nhigh,,9") | {"stops.txt": stops})) == [100] * 4
    only_stations = {
        "stops.txt": stops.replace("a,1,", "a,,").replace("b,2,", "b,,").replace("C,3", "C,9,1")
    }
    assert fares_of(read(fares=v1("low,,1\nhigh,,9") | only_stations)) == [500] * 4
    areas = "area_id,stop_id\nfar,A\nnear,a\nnear,B\nnear,C"
    feed = v2("low,,near\nhigh,,far", stops=stops, stop_areas=areas)
    assert fares_of(read(fares=feed)) == [100] * 4


def test_a_bus_stop_of_the_same_name_does_not_price_the_station(read):
    stops = {"stops.txt": STOPS.replace("A,,1", "A,Café,1").replace("X,,9", "X,Café,9")}
    feed = v1("low,,1\nlow,,2\nhigh,,9", rail="2 A B C", bus="3 X B") | stops
    assert fares_of(read("Café,B,1\nB,C,1", feed, "Café\nB\nC")) == [100] * 4


@pytest.mark.parametrize(
    ("feed", "said"),
    [
        (v1("low") | v2("high"), "differ on Café -> Mill: 1.0 USD and 5.0;"),
        (v1("low,,1,2\nlow,,1,3\nlow,,2,3") | v2("low"), "differ on Café -> Café: 0.0"),
        (v1("low") | v2("low\nhigh"), "2 fares fit .* Fares v2"),
    ],
)
def test_two_versions_that_may_differ_on_the_line_are_asked_about(feed, said, read):
    with pytest.raises(InputError, match=f"{said}.* --gtfs-fares"):
        read(fares=feed)
    assert fares_of(read(fares=feed, gtfs_fares="v1"))[1:] == [100] * 3


@pytest.mark.parametrize(
    ("feed", "options"),
    [
        (v1("high") | v2("high"), {}),
        (v1("high,,1,\nhigh,,2,\nhigh,,3,\nlow,,9,9") | v2("high"), {}),
        (v1("low,,9,9\nhigh,,9,1") | v2("high"), {}),
        (v1("low") | v2("dear", "dear,5"), {"fare_id": "dear"}),
    ],
)
def test_two_versions_that_leave_no_doubt_on_the_line_are_not(feed, options, read):
    assert fares_of(read(fares=feed, **options)) == [500] * 4


def test_a_branch_and_a_loop_are_named(tmp_path):
    feed = {
        "stops.txt": 'stop_id,stop_name\nA,"a|b|c"\nB,Twin\nC,Twin\nX,Spur',
        **service(r="2 A B C A"),
    }
    feed["trips.txt"] += "r,spur\n"
    feed["stop_times.txt"] += "spur,2,X\nspur,1,A\n"
    for name, text in feed.items():
        (tmp_path / name).write_text(text)
    notes = []
    assert read_stations(tmp_path, "r", note=notes.append) == [["a|b|c", "A"], ["B"], ["C"]]
    assert "3 stations from a|b|c to Twin, which 1 of its 2 trips follow" in notes[0]
    assert notes[1].endswith("leaves out Spur")
    with pytest.raises(InputError, match="direction 1: there are no trips; its trips have no dir"):
        read_stations(tmp_path, "r", 1)


def test_a_route_stands_in_for_a_stations_file(cli, tmp_path):
    feed, riders = EXAMPLES / "feed", EXAMPLES / "riders.csv"
    assert "blue   Blue  metro  Harbour - Airport" in cli("line", feed).out
    for direction in (0, 1):
        route = "--route", "blue", "--direction", direction
        (tmp_path / "line").write_text(cli("line", feed, *route).out)
        by_file, by_route = (
            cli("solve", riders, "--fares", feed, *how) for how in (("--line", "line"), route)
        )
        assert (by_route.status, by_route.out) == (0, by_file.out)
        assert f"{70 if direction else 500} riders counted" in by_route.err


def test_barts_route_11(cli, shared, bart):
    codes = [line.split(",")[0] for line in bart[1].read_text().split()]
    ways = (cli("line", bart[3], "--route", 11, "--direction", way).out for way in (0, 1))
    found = [[row[1] for row in csv.reader(way.splitlines())] for way in ways]
    assert found == [codes, codes[::-1]]


@pytest.mark.parametrize(
    ("name", "feed", "options", "loss"),
    [
        ("caltrain", "gtfs_2018", [], "0.00"),
        ("caltrain", "gtfs_2018", ["--same-station-fare", 0], "2475.00"),
        ("transcollines", "gtfs", [], "3105.00"),
    ],
)
def test_real_feeds(name, feed, options, loss, cli, shared):
    stem = shared / "transit" / name
    files = (
        f"{stem}_made_up_riders.csv",
        "--line",
        f"{stem}_stops.txt",
        "--fares",
        f"{stem}_{feed}.zip",
    )
    assert cli("solve", *files, *options).out == f"Case #1: {loss}\n"


def test_each_direction_has_its_own_route_s_fares(read):
    feed = v1("low,up\nhigh,down", up="2 C B A", down="2 A B C")
    out, back = read("A,B,1\nB,C,1\nC,A,4", feed, both_directions=True).cases
    assert (out.title, out.fare(1, 3)) == ("Café to Park", 500)
    assert (back.title, back.fare(1, 3), back.journeys) == ("Park to Café", 100, ((1, 3, 4),))


def test_caltrain_s_figure_comes_with_what_decides_it(cli, shared):
    stem = shared / "transit" / "caltrain"
    files = f"{stem}_made_up_riders.csv", "--line", f"{stem}_stops.txt"
    figure, _, fare = cli("compare", *files, "--fares", f"{stem}_gtfs_2018.zip").out.splitlines()[
        :3
    ]
    assert figure.startswith("the proved loss is 0.00 USD, or 0% of the honest revenue of")
    assert fare == (
        "the same-station fare is 3.75, from caltrain_gtfs_2018.zip; "
        "--same-station-fare 0 shows the loss without it."
    )


def test_a_spare_fare_id_is_noted(read):
    ridership = read(fares=v1("low\nhigh,,9"), fare_id=["low", "high"])
    assert "'high' fits no ride of this line" in " ".join(ridership.notes)
