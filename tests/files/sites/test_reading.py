import io

import numpy as np
import pytest

from starsite.files.sites.read import read_sites
from starsite.model.costs.tariff import Tariff, Tier
from starsite.model.errors import InputError


def read(content, **options):
    upload = io.BytesIO(content.encode() if isinstance(content, str) else content)
    upload.name = "offices.csv"
    return read_sites(upload, **options)


def refusal(content, **options):
    with pytest.raises(InputError) as caught:
        read(content, **options)
    return str(caught.value)


def test_every_column_is_read_whatever_its_case_and_spacing():
    sites = read(
        " SiteName ,LATITUDE,Longitude (deg),Tier,Circuits,Redundant\n"
        "Denver,39.739,-104.984, t1 ,2,Yes\n"
        "Null Island,0,0,ISDN,,\n"
    )
    assert sites.names.tolist() == ["Denver", "Null Island"]
    assert sites.positions.tolist() == [[-104.984, 39.739], [0, 0]]
    assert sites.tiers.tolist() == ["T1", "ISDN"]
    assert sites.circuits.tolist() == [2, 1]
    assert sites.redundant.tolist() == [True, False]
    assert sites.geographic
    assert sites.reading.columns["lon"] == "Longitude (deg)"
    assert sites.reading.warnings == ()


@pytest.mark.parametrize("separator", [",", ";", "\t"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_text_reads_the_same_in_each_usual_form(separator, line_end, encoding):
    text = 'name|lat|lon~"Zürich, HB"|47.4|8.5~'.replace("|", separator).replace("~", line_end)
    sites = read(text.encode(encoding))
    assert sites.names.tolist() == ["Zürich, HB"]
    assert sites.positions.tolist() == [[8.5, 47.4]]
    assert bool(sites.reading.warnings) == (encoding == "cp1252")


def test_random_numbers_read_back_exactly():
    table = np.random.default_rng(0).uniform(0, 1e9, (1200, 3))
    sites = read("x,y,demand\n" + "".join(f"{x!r},{y!r},{w!r}\n" for x, y, w in table.tolist()))
    assert not sites.geographic
    assert np.array_equal(np.column_stack([sites.positions, sites.weights]), table)


def test_names_stay_text_and_repeated_rows_are_kept():
    sites = read("name,x,y\n007,1,2\nNA,1,2\nNA,1,2\n,1,2\n")
    assert sites.names.tolist() == ["007", "NA", "NA", "Site 4"]


def test_v_and_h_alone_place_a_site():
    sites = read("name,V,H\nNew York,4997,1406\n")
    assert sites.vh_only
    assert sites.positions[0] == pytest.approx((-74.0, 40.75), abs=0.03)


def test_v_and_h_are_kept_beside_latitude_and_longitude():
    sites = read("lat,lon,v,h\n40.7,-74,4997,1406\n41.9,-87.6,,\n,,5986,3426\n")
    assert not sites.vh_only
    assert sites.positions[:2].tolist() == [[-74, 40.7], [-87.6, 41.9]]
    assert sites.positions[2] == pytest.approx((-87.63, 41.88), abs=0.03)
    np.testing.assert_array_equal(sites.vh, [[4997, 1406], [np.nan, np.nan], [5986, 3426]])


def test_chosen_columns_override_the_headers():
    sites = read("name,code,x,y,weight,staff\nA,a,10,20,1,7\n", name="CODE", lon="x", lat="y", weight="staff")
    assert (sites.names[0], sites.geographic, sites.weights[0]) == ("a", True, 7)
    assert sites.positions.tolist() == [[10, 20]]


def test_tiers_are_those_of_the_given_tariff():
    tariff = Tariff((Tier("Fiber", 3, 1000),))
    assert read("x,y,tier\n0,0,FIBER\n", tariff=tariff).tiers.tolist() == ["Fiber"]
    assert "not in the tariff (Fiber)" in refusal("x,y,tier\n0,0,Copper\n", tariff=tariff)


BAD_ROWS = '\nname,lat,lon,tier\n"Two\nlines",1,2,T1\n\nB,north,2,T1\nC,1,2,T2\nD,3,4,T3\n'


def test_all_bad_rows_are_reported_by_their_spreadsheet_number():
    first, second = refusal(BAD_ROWS).splitlines()
    assert first.startswith('offices.csv, row 5: lat "north" is not a number of degrees.')
    assert second == (
        'offices.csv, row 6: tier "T2" is not in the tariff (ISDN, T1, T3). '
        "Correct it, or add T2 to the tariff."
    )


def test_skipped_rows_are_listed_and_warned_of():
    sites = read(BAD_ROWS, skip_bad_rows=True)
    assert sites.positions.tolist() == [[2, 1], [4, 3]]
    assert [skipped.row for skipped in sites.reading.skipped] == [5, 6]
    assert "rows 5-6" in sites.reading.warnings[-1]


def test_skipping_cannot_leave_no_sites():
    assert "row 2" in refusal("x,y\na,b\n", skip_bad_rows=True)


def test_a_flood_of_bad_rows_is_summed_up():
    lines = refusal("x,y\n" + "a,1\n" * 1000).splitlines()
    assert len(lines) == 51
    assert "950 more" in lines[-1]
    assert "rows 52-1001" in lines[-1]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("lat,lon\n-104,39\n41.9,-87.6\n47.6,-122.3", "swapped"),
        ("lat,lon\n39,400", "between -180 and 180"),
        ("lat,lon\n39", "half a position"),
        ("name,lat,lon\nDepot,,", "position is missing"),
        ("x,y\nnan,1", "not a number"),
        ("x,y\n1e999,1", "not a number"),
        ("x,y\n1e40,1", "larger units"),
        ('x,y,weight\n1,1,"1,2,00"', "not a number"),
        ("x,y,weight\n1,1,1,200", "more cells than the header"),
        ("x,y,weight\n1,1,-2", "negative"),
        ("x,y,circuits\n1,1,1.5", "whole number"),
        ("x,y,circuits\n1,1,0", "whole number"),
        ("x,y,circuits\n1,1,1e25", "whole number"),
        ("x,y,redundant\n1,1,maybe", "yes or no"),
        ("v,h\n900000,1", "not on the V&H grid"),
        ('x,y,name\n1,1,"Open\n2,2,B\n', "quotation mark"),
    ],
)
def test_a_bad_row_is_named_with_its_cause(content, cause):
    message = refusal(content)
    assert message.startswith("offices.csv, row 2: ")
    assert cause in message


@pytest.mark.parametrize(
    ("content", "options", "cause"),
    [
        ("", {}, "is empty"),
        ("lat,lon\n", {}, "has no sites"),
        ("a,b\n1,2", {}, 'Its columns are "a", "b"'),
        ("lat,x,y\n1,2,3", {}, "no longitude column"),
        ("From lat,To lat,lon\n1,2,3", {}, '"From lat", "To lat"'),
        ("x,y\n1,2", {"weight": "staff"}, 'no column "staff"'),
        ("x,y\n1,2", {"lat": "x", "lon": "x"}, "two different columns"),
        ("x,y\n1,2", {"sheet": "Sites"}, "not a workbook"),
        (b"\x89PNG\r\n\x1a\n\0\0\0", {}, "not a CSV file"),
        (b"PK\x03\x04 cut short", {}, "damaged"),
    ],
)
def test_an_unusable_file_is_named_with_its_cause(content, options, cause):
    message = refusal(content, **options)
    assert message.startswith("offices.csv")
    assert cause in message


@pytest.mark.parametrize(
    ("content", "weights", "warning"),
    [
        ("id,x,y,staff\n5,1,2,30", [1], '("staff")'),
        ("x,y,population,demand\n1,2,3,4", [4], 'not those in "population"'),
        ("x,y,weight\n1,2,0\n1,3,", [0, 1], "weight of 1 (row 3)"),
        ("x,y,weight,circuits\n1,2,5,3", [5], "only for a site with a tier"),
        ("x,y\n-104.984,39.739", [1], "flat plane"),
        ("v,h\n10,20", [1], "outside North America"),
    ],
)
def test_a_doubtful_reading_is_warned_of(content, weights, warning):
    sites = read(content)
    assert sites.weights.tolist() == weights
    (given,) = sites.reading.warnings
    assert warning in given


def test_longitudes_past_180_count_eastwards():
    sites = read("lat,lon\n-17,181.5")
    assert sites.positions.tolist() == [[-178.5, -17]]
    assert "0 to 360" in sites.reading.warnings[0]


def test_missing_file_and_folder_are_input_errors(tmp_path):
    for path in (tmp_path / "absent.csv", tmp_path):
        with pytest.raises(InputError, match="cannot be opened"):
            read_sites(path)


def test_an_upload_can_be_read_twice():
    upload = io.BytesIO(b"x,y\n1,2\n")
    assert len(read_sites(upload)) == len(read_sites(upload)) == 1
