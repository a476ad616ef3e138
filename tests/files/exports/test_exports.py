import csv
import io
import json
import warnings
from dataclasses import dataclass, fields, replace
from xml.etree import ElementTree

import geopandas
import numpy as np
import openpyxl
import pytest
import shapely
from pyproj import Geod

import starsite
from starsite.files.exports import facts
from starsite.files.exports.formats import FORMATS
from starsite.model.rules.settings import Rules
from starsite.model.sites import Sites
from starsite.resources import DATA

SUFFIXES = (".xlsx", ".csv", ".geojson", ".gpkg", ".kml")
AWKWARD = (
    *("=1+1", "+49 Berlin", "-5", "@SUM(A1)", "'=quoted", "O'Hare", 'say "hi", twice; or not', "007", "NA"),
    *("<b>bold</b> & co", "]]>", "<r><t>x</t></r>", "two\nlines", "Zürich 北京 🙂", "$[name]", "{=A1}"),
)


def written(plan, suffix):
    return io.BytesIO(FORMATS[suffix].write(plan))


def quick_plan(sites, switches=1, **options):
    return starsite.plan(sites, switches=switches, proof=False, **options)


def random_sites(seed, geographic):
    random, count = np.random.default_rng(seed), len(AWKWARD)
    tiers = random.choice(["", "T1", "T3"][: 3 - 2 * (seed % 2)], count)
    return Sites.at(
        random.uniform((-180, -85), (180, 85), (count, 2)),
        geographic=geographic,
        names=random.permutation(AWKWARD).tolist(),
        weights=np.where(tiers == "", random.lognormal(0, 4, count).round(3 if seed % 4 == 1 else 20), 1),
        tiers=tiers.tolist(),
        circuits=np.where(tiers == "", 1, random.integers(1, 5, count)),
        redundant=random.random(count) < 0.3,
    )


@pytest.fixture(scope="module")
def wan():
    return starsite.plan(starsite.read_sites(DATA / "wan.csv"), switches=2)


@pytest.mark.parametrize("suffix", SUFFIXES)
@pytest.mark.parametrize("seed", range(4))
def test_exported_sites_read_back_the_same(suffix, seed):
    sites = random_sites(seed, geographic=seed < 2 or suffix == ".kml")
    again = starsite.read_sites(written(quick_plan(sites), suffix))
    assert again.geographic == sites.geographic
    for column in ("names", "tiers", "circuits", "redundant"):
        assert getattr(again, column).tolist() == getattr(sites, column).tolist()
    assert again.positions == pytest.approx(sites.positions, rel=1e-14)
    assert again.weights == pytest.approx(sites.weights, rel=1e-14)


@pytest.mark.parametrize("suffix", SUFFIXES)
@pytest.mark.parametrize("sample", ["wan.csv", "wan_vh.csv", "pacific.csv"])
@pytest.mark.slow
def test_an_export_gives_the_same_plan_and_no_new_warning(suffix, sample):
    sites = starsite.read_sites(DATA / sample)
    plan = quick_plan(sites)
    again = starsite.read_sites(written(plan, suffix))
    assert quick_plan(again).cost == pytest.approx(plan.cost, rel=1e-9)
    assert len(again.reading.warnings) <= len(sites.reading.warnings)


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_sites_given_by_v_and_h_alone_stay_on_the_grid(suffix):
    sites = starsite.read_sites(io.BytesIO(b"name,v,h\nNew York,4997,1406\nChicago,5986,3426\n"))
    again = starsite.read_sites(written(quick_plan(sites), suffix))
    assert again.vh_only
    assert again.vh.tolist() == [[4997, 1406], [5986, 3426]]


@pytest.mark.parametrize("suffix", [".xlsx", ".geojson", ".gpkg", ".kml"])
def test_switches_are_read_when_asked_for(wan, suffix):
    switches = starsite.read_sites(written(wan, suffix), sheet="switches")
    assert switches.positions == pytest.approx(wan.network.positions)


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_control_characters_spoil_no_file(suffix):
    sites = Sites.at([(1, 2), (3, 4)], geographic=True, names=["a\0b\x1b\uffffc\ud800", "plain"])
    again = starsite.read_sites(written(quick_plan(sites), suffix))
    assert again.names.tolist() == ["a\ufffdb\ufffd\ufffdc\ufffd", "plain"]


def test_workbook_adds_up_and_is_formatted(wan):
    book = openpyxl.load_workbook(written(wan, ".xlsx"))
    assert book.sheetnames == ["Summary", "Switches", "Links", "Sites", "Settings"]
    assert dict(book["Summary"].iter_rows(max_col=2, values_only=True))["Total cost"] == pytest.approx(
        wan.cost
    )
    for sheet in (book["Switches"], book["Links"]):
        ((header, *costs),) = (cells for cells in sheet.columns if "ost (dollars a month)" in cells[0].value)
        assert header.font.bold
        assert sheet.freeze_panes == "A2"
        assert sum(cell.value for cell in costs) == pytest.approx(wan.cost)
        assert {cell.number_format for cell in costs} == {'"$"#,##0.00'}
        assert sheet.column_dimensions[header.column_letter].width > len(header.value)
    settings = dict(book["Settings"].iter_rows(max_col=2, values_only=True))
    assert (settings["Switches"], settings["Distance"], settings["Tier T3"]) == (2, "geodesic", 30)


def test_a_new_rule_is_listed_among_the_settings(wan):
    @dataclass(frozen=True)
    class MoreRules(Rules):
        longest_detour: float = 250.0

    listed = {fact.label: fact.value for fact in facts.settings(replace(wan.scenario, rules=MoreRules()))}
    assert listed["Longest detour"] == 250
    assert all(item.name.replace("_", " ").capitalize() in listed for item in fields(wan.scenario.search))


def test_names_stay_text_in_spreadsheets():
    plan = quick_plan(random_sites(1, geographic=True))
    book = openpyxl.load_workbook(written(plan, ".xlsx"))
    assert not [cell for sheet in book for row in sheet for cell in row if cell.data_type == "f"]
    assert {cell.value.strip() for cell in book["Links"]["A"][1:]} == set(AWKWARD)
    rows = list(csv.DictReader(io.TextIOWrapper(written(plan, ".csv"), "utf-8-sig", newline="")))
    assert {"'=1+1", "'+49 Berlin", "'-5", "'@SUM(A1)", "O'Hare"} < {row["name"] for row in rows}
    assert sum(float(row["cost"]) for row in rows) == pytest.approx(plan.cost)
    assert min(float(row["lon"]) for row in rows) < 0


def test_names_stay_text_in_kml_and_its_balloons():
    tree = ElementTree.parse(written(quick_plan(random_sites(1, geographic=True)), ".kml"))
    assert {name.text for name in tree.iterfind(".//{*}Placemark/{*}name")} > set(AWKWARD)
    for balloon in tree.iterfind(".//{*}Placemark/{*}description"):
        assert "<" not in balloon.text.replace("<br>", "")
        assert "$[" not in balloon.text


@pytest.mark.parametrize("suffix", [".geojson", ".gpkg", ".kml"])
@pytest.mark.parametrize("hub", [179.0, -170.0, 180.0])
def test_gdal_sees_links_that_take_the_short_way_over_the_antimeridian(tmp_path, suffix, hub):
    positions = [(hub, -17), (139.7, 35.7), (-118.2, 34), (-180, 5), (180, 60), (-179.9, -17), (3, 80)]
    plan = quick_plan(Sites.at(positions, geographic=True, weights=[100, 1, 1, 1, 1, 1, 1]), units="km")
    path = tmp_path / f"plan{suffix}"
    path.write_bytes(FORMATS[suffix].write(plan))
    chosen = {"where": "layer = 'Links'"} if suffix == ".geojson" else {"layer": "Links"}
    lines = geopandas.read_file(path, **chosen).geometry
    assert np.abs(shapely.get_coordinates(lines)[:, 0]).max() <= 180
    for part in shapely.get_parts(lines):
        assert (
            np.abs(np.diff(shapely.get_coordinates(part)[:, 0])).max() < 180
        )  # more would run across the whole map
    lengths = [Geod(ellps="WGS84").geometry_length(line) / 1000 if line else 0 for line in lines]
    assert lengths == pytest.approx(plan.network.links.distance, rel=1e-4, abs=1e-6)


@pytest.mark.parametrize("suffix", [".geojson", ".gpkg"])
def test_gdal_does_not_put_a_plane_on_the_earth(suffix):
    content = written(quick_plan(starsite.read_sites(DATA / "office.csv")), suffix)
    with warnings.catch_warnings(action="ignore"):
        assert geopandas.read_file(content).crs.is_engineering


def test_geojson_is_strict_json(wan):
    collection = json.load(written(wan, ".geojson"), parse_constant=pytest.fail)
    layers = [feature["properties"]["layer"] for feature in collection["features"]]
    assert layers == ["Sites"] * 14 + ["Switches"] * 2 + ["Links"] * 14


def test_backup_links_stand_beside_their_site_in_csv(wan):
    links = wan.network.links
    backup = {"site": 3, "switch": 1 - links.switch[3], "backup": True, "distance": 12.5, "cost": 99.0}
    both = replace(links, **{key: np.append(getattr(links, key), value) for key, value in backup.items()})
    content = written(replace(wan, network=replace(wan.network, links=both)), ".csv")
    rows = list(csv.DictReader(io.TextIOWrapper(content, "utf-8-sig")))
    assert [row["backup_cost"] for row in rows] == [""] * 3 + ["99.0"] + [""] * 10
