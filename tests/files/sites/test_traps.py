"""Each trap of a real table, in a few rows that can be checked by eye."""

import io

import numpy as np
import pytest

import starsite
from starsite.files.sites.draft import draft_sites
from starsite.files.sites.read import read_sites
from starsite.model.errors import InputError

US = [[-104.99, 39.74], [-87.63, 41.88]]
FIVE = "41.88,-87.63\n40.71,-74.01\n33.75,-84.39\n32.78,-96.8\n"


def file(content):
    return io.BytesIO(content.encode() if isinstance(content, str) else content)


def read(content, **options):
    return read_sites(file(content), **options)


@pytest.mark.parametrize(
    "content",
    [
        "Denver,39.74,-104.99\nChicago,41.88,-87.63",
        "1\t-104.99\t39.74\n2\t-87.63\t41.88",
        "Denver;39,74;-104,99\nChicago;41,88;-87,63",
        "39.74, -104.99\n41.88, -87.63",
        "name lat lon\nDenver 39.74 -104.99\nChicago 41.88 -87.63",
        "name         lat    lon\nDenver West  39.74  -104.99\nThe Loop     41.88  -87.63",
        "| name | lat | lon |\n|---|---|---|\n| A | 39.74 | -104.99 |\n| B | 41.88 | -87.63 |",
        "lat,lon\n-104.99,39.74\n-87.63,41.88",
        "lat,lon\n104.99W,39.74N\n87.63W,41.88N",
        "NAME,INTPTLAT,INTPTLONG\nA,+39.74,-104.99\nB,+41.88,-087.63",
        "```\nname,lat,lon\n-,-,-\nA\0,39.74,(104.99)\nB,\uff14\uff11.88,87.63-\n```",
        "Lat (N),Lon (°W)\n39.74,104.99\n41.88,87.63",
        "lat,lon\n394424N,1045924W\n415248N,0873748W\nTotal sites: 2",
        "Store Lat,Store Long\n39.74,\u2212104.99\n41.88,\u221287.63",
        "name,lat,lon\n,deg,deg\nA,39.74,-104.99\nB,41.88,-87.63",
        "Site,Position,\n,Lat,Lon\nA,39.74,-104.99\nB,41.88,-87.63",
        "Site,Latitude,,Longitude,\n,Deg,Min,Deg,Min\nA,39,44.4,-104,59.4\nB,41,52.8,-87,37.8",
        "lat_deg,lat_min,lat_dir,lon_deg,lon_min,lon_dir\n39,44.4,N,104,59.4,W\n41,52.8,N,87,37.8,W",
        "lat,NS,lon,EW\n39.74,N,104.99,W\n41.88,N,87.63,W",
        "lat,lat_min,lon\n39.74,39,-104.99\n41.88,41,-87.63",
        "Nombre;Latitud;Longitud\nA;39°44,4'N;104°59,4'O\nB;41°52,8'N;87°37,8'O",
        "A;39°44'24\"N;104°59'24\"O\nB;41°52'48\"N;87°37'48\"O",
        'name,"lon, lat"\nA,"(-104.99, 39.74)"\nB,"(-87.63, 41.88)"',
        "coordinates\n39.74, -104.99\n41.88, -87.63",
        "name,shape\nA,SRID=4326;POINT(-104.99 39.74)\nB,SRID=4326;POINT(-87.63 41.88)",
        "nimi,leveys,pituus\nA,39.740,-104.990\nB,41.880,-87.630",
        'name,lat,lon\n"Joe" Diner,39.74,-104.99\n"B" ,41.88,-87.63',
        "name,lat,lon,demand\nA,39.74,-104.99,1\nB,41.88,-87.63,2\nTotal,81.62,-192.62,3",
        "name,lat,lon,demand\nA,39.74,-104.99,1\nB,41.88,-87.63,2\n,,,3",
        "name,lat,lon\nA,39.74,-104.99\n# closed in May\nB,41.88,-87.63\n\n(2 rows affected)",
    ],
)
def test_positions_are_found_however_they_are_laid_out(content):
    sites = read(content)
    assert sites.geographic
    assert sites.positions == pytest.approx(np.array(US))


@pytest.mark.parametrize(
    ("content", "weights"),
    [
        ('lat,lon,pop\n39.7,-105,"1,200"\n41.9,-87.6,"$2,500"', [1200, 2500]),
        ("lat;lon;pop\n39,7;-105;1.200\n41,9;-87,6;950", [1200, 950]),
        ("lat;lon;pop\n39,7;-105;1,200\n41,9;-87,6;950", [1.2, 950]),
        ("lat,lon,pop\n39.7,-105,1.200\n41.9,-87.6,950", [1.2, 950]),
        ("lat\tlon\tpop\n39.7\t-105\t1.200\n41.9\t-87.6\t1.200.000", [1200, 1200000]),
        ("Denver,39.74,-104.99,70\nChicago,41.88,-87.63,20", [70, 20]),
        ("1,39.74,-104.99\n2,41.88,-87.63", [1, 1]),
        ("lat,lon,Demand ID,Population density\n39.7,-105,5,6", [1]),
        ("POP,lat,lon\nDEN1,39.7,-105", [1]),
        ("name,lat,lon,qty\nA,39.7,-105,4\nB,41.9,-87.6,5\nTotal,40.7,-74,6", [4, 5, 6]),
    ],
)
def test_weights_are_read_as_they_were_meant(content, weights):
    assert read(content).weights.tolist() == weights


@pytest.mark.parametrize(
    ("content", "warning"),
    [
        ("lat,lon\n2.35,48.86\n-3.70,40.42\n-0.13,51.51", "may be swapped"),
        ("lat,lon\n" + FIVE.replace("-", ""), "minus sign"),
        ("lat,lon\n39.74,104.99\n" + FIVE, "row 2: the longitude may have lost"),
        ("lat,lon\n-80.19,25.76\n" + FIVE, "row 2: latitude and longitude may be swapped"),
        ("lat,lon\n0,0\n" + FIVE, "0, 0 in row 2"),
        ("lat,lon,v,h\n39.29,-76.613,5399,1653", "20 miles"),
        ("lat;lon;pop\n39.7;-105;1.200", "was read as 1.2"),
        ("x,y,population,Annual demand\n1,2,3,4", 'not those in "Annual demand"'),
        ("x,y,demand,tier\n1,2,3,Gold", "only the weights count"),
    ],
)
def test_a_likely_slip_is_warned_of(content, warning):
    (given,) = read(content).reading.warnings
    assert warning in given


def test_one_impossible_latitude_does_not_swap_a_sound_file():
    with pytest.raises(InputError, match="row 4"):
        read("lat,lon\n52.52,13.40\n48.14,11.58\n150.94,6.96\n53.55,9.99")


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("Cañon City", "cp850"),
        ("Zürich Besançon", "mac_roman"),
        ("Нижний Новгород и Санкт-Петербург", "cp1251"),
        ("北京市朝阳区配送中心", "gb18030"),
    ],
)
def test_a_code_page_is_found_and_told(name, encoding):
    sites = read(f"name,x,y\n{name},1,2\n".encode(encoding))
    assert sites.names.tolist() == [name]
    assert "not UTF-8" in sites.reading.warnings[0]


def test_tiers_and_yes_or_no_as_people_write_them():
    sites = read("x,y,tier,redundant\n0,0,t-1,Sí\n0,0,DS3,nein\n0,0,ds 1,是\n0,0,BRI,-")
    assert sites.tiers.tolist() == ["T1", "T3", "T1", "ISDN"]
    assert sites.redundant.tolist() == [True, False, True, False]


def test_a_city_is_a_better_name_than_its_region():
    assert read("city,admin_name,lat,lng\nDenver,Colorado,39.74,-104.99").names.tolist() == ["Denver"]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("Kto;Menge\n10115;3", "no columns for the sites' positions"),
        ("name,lat,lon\nTotal Wine,,\nB,41.88,-87.63", "row 2: the position is missing"),
        ("x;y;weight\n0;0;1,5\n0;0;2.5\n0;0;1.200", "row 4: .* both decimal marks"),
    ],
)
def test_what_could_be_misread_is_refused(content, cause):
    with pytest.raises(InputError, match=cause):
        read(content)


def test_text_guarded_from_a_spreadsheet_is_unguarded():
    assert read("name,x,y\n'=1+1,0,0\n'Tis,0,0\n=\"007\",0,0").names.tolist() == ["=1+1", "'Tis", "007"]


def test_a_crs_puts_x_and_y_on_the_earth():
    # UTM zone 31 has its false origin where 3 degrees east meets the equator.
    assert read("Easting,Northing\n500000,0", crs="32631").positions[0] == pytest.approx((3, 0))
    with pytest.raises(InputError, match="Give its code"):
        read("x,y\n1,2", crs="+proj=longlat +nadgrids=grid.tif")


@pytest.mark.parametrize(
    "content",
    [
        "City,State\nDenver,CO\nChicago,IL",
        "Denver,CO\nChicago,IL",
        "City\nDenver, CO\nChicago, IL",
        "name\nDenver\nChicago",
        "Store,ZIP\nA,80202\nB,60601",
        "city,lat,lon\nDenver,,\nChicago,41.88,-87.63",
    ],
)
def test_names_alone_place_sites(content):
    assert read(content).positions == pytest.approx(np.array(US), abs=0.06)


def test_a_draft_keeps_bad_rows_and_takes_fixes():
    upload = file("Offices\n\nname,lat,lon,staff\nA,39.74,-104.99,3\nB,north,-87.63,4")
    draft = draft_sites(upload)
    assert [(bad.row, bad.cells) for bad in draft.bad_rows] == [(5, ("B", "north", "-87.63", "4"))]
    assert len(draft.sites) == 1
    fixed = draft_sites(upload, columns={"weight": "staff", "name": None}, fixes={(5, "lat"): "41.88"})
    assert (fixed.sites.positions.tolist(), fixed.sites.weights.tolist()) == (US, [3, 4])
    assert fixed.sites.names.tolist() == ["Site 1", "Site 2"]


def test_a_draft_asks_when_the_columns_are_unclear():
    upload = file("a,b\n39,-105")
    assert "no columns" in draft_sites(upload).problem
    assert draft_sites(upload, columns={"lat": "a", "lon": "b"}).sites.positions.tolist() == [[-105, 39]]


def test_a_last_site_named_total_is_kept_though_its_weight_adds_up():
    content = "name,lat,lon,weight\nA,41.9,-87.6,1\nB,39.7,-105,2\nTotal,32.8,-96.8,3"
    assert starsite.read_sites(io.BytesIO(content.encode())).weights.tolist() == [1, 2, 3]
