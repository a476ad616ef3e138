import contextlib
import io
import json
import socket
import sqlite3
import struct
import tomllib
import zipfile

import geopandas
import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pyproj
import pytest
import shapely
import xlsxwriter

import starsite
from starsite import InputError
from starsite.files.formats import size_limits
from starsite.files.formats.sources import read_shapes
from starsite.files.sites.draft import draft_sites
from tests.paths import ROOT

KINDS = ("geojson", "kml", "kmz", "gpkg", "parquet", "shp")
POINT = "<Point><coordinates>1,2</coordinates></Point>"


def read(content, **options):
    return starsite.read_sites(
        io.BytesIO(content.encode() if isinstance(content, str) else content), **options
    )


def zipped(members):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, member in members.items():
            archive.writestr(name, member)
    return content.getvalue()


def towns(seed=0):
    random = np.random.default_rng(seed)
    points = shapely.points(random.uniform((6, 47), (12, 55), (6, 2)))
    columns = {"name": [f"Köln {row}" for row in range(6)], "demand": random.integers(1, 900, 6)}
    return geopandas.GeoDataFrame(columns, geometry=points, crs=4326)


def shapefile_parts(frame, folder):
    frame.to_file(folder / "towns.shp")
    return {path.name: path.read_bytes() for path in folder.glob("towns.*")}


def saved(frame, kind, folder):
    """The bytes that GDAL or Arrow write."""
    if kind == "shp":
        return zipped({f"data/{name}": part for name, part in shapefile_parts(frame, folder).items()})
    if kind == "kmz":
        return zipped({"doc.kml": saved(frame, "kml", folder)})
    path = folder / f"saved.{kind}"
    frame.to_parquet(path) if kind == "parquet" else frame.to_file(path, driver=kind)
    return path.read_bytes()


def collection(*geometries, **members):
    features = [{"type": "Feature", "properties": None, "geometry": shape} for shape in geometries]
    return json.dumps({"type": "FeatureCollection", "features": features, **members})


def altered(folder, script):
    saved(towns(), "gpkg", folder)
    with contextlib.closing(sqlite3.connect(folder / "saved.gpkg")) as database:
        database.executescript(script)
    return (folder / "saved.gpkg").read_bytes()


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("crs", [4326, 3857, 25832])
@pytest.mark.slow
def test_any_format_in_any_crs_gives_the_same_sites(tmp_path, kind, crs):
    frame = towns(crs)
    sites = read(saved(frame.to_crs(crs), kind, tmp_path))
    assert sites.positions == pytest.approx(shapely.get_coordinates(frame.geometry), abs=1e-7)
    assert sites.names.tolist() == frame["name"].tolist()
    assert sites.weights.tolist() == frame["demand"].tolist()


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.slow
def test_damaged_files_get_our_own_error(tmp_path, kind):
    whole, random, refused = saved(towns(), kind, tmp_path), np.random.default_rng(5), 0
    for trial in range(30):
        content = np.frombuffer(whole, np.uint8).copy()
        places = random.choice(np.flatnonzero(content), 1 + trial // 3)
        content[places] = random.integers(0, 256, len(places))
        try:
            read(content[: random.integers(len(content)) if trial % 5 == 0 else None].tobytes())
        except InputError:
            refused += 1
    assert refused >= 6


@pytest.mark.parametrize("part", ["shp", "shx", "dbf", "prj"])
def test_a_cut_part_of_a_shapefile_is_refused(tmp_path, part):
    parts = shapefile_parts(towns(), tmp_path)
    parts[f"towns.{part}"] = parts[f"towns.{part}"][:-30]
    with pytest.raises(InputError):
        read(zipped(parts))


def test_public_map_files(shared):
    expected = json.loads((shared / "files/expected.json").read_text())
    for name, weight in (("CTA_RailStations.zip", None), ("world_places.geojson", "pop_max")):
        (right,) = (entry for entry in expected if entry["file"] == name)
        sites = starsite.read_sites(shared / "files" / name, weight=weight)
        lon, lat = sites.positions.T
        assert (len(sites), sites.weights.sum()) == (right["sites"], right["total_weight"])
        assert [lat.min(), lat.max(), lon.min(), lon.max()] == pytest.approx(right["bbox"], abs=1e-4)


def test_plain_parquet_is_a_table():
    sites = read(pd.DataFrame({"name": ["A", "B"], "lat": [1.5, 2], "lon": [3, 4]}).to_parquet())
    assert sites.positions.tolist() == [[3, 1.5], [4, 2]]


def test_points_go_before_other_layers_and_sheet_chooses(tmp_path):
    path, frame = tmp_path / "all.gpkg", towns()
    frame.set_geometry(shapely.buffer(frame.geometry.to_numpy(), 0.1), crs=4326).to_file(path, layer="zones")
    frame[:2].to_file(path, layer="east")
    frame[2:].to_file(path, layer="west")
    sites = starsite.read_sites(path)
    assert len(sites) == 2
    assert 'layer "west"' in " ".join(sites.reading.warnings)
    assert len(starsite.read_sites(path, sheet="West")) == 4
    assert (draft_sites(path).sheet, draft_sites(path).sheets) == ("east", ("zones", "east", "west"))
    assert set(read_shapes(path, "zones").geom_type) == {"Polygon"}
    with pytest.raises(InputError, match='Its layers are "zones", "east", "west"'):
        starsite.read_sites(path, sheet="north")
    with pytest.raises(InputError, match="several layers"):
        read_shapes(path)


def test_kml_folders_are_read_together_or_one_by_one():
    def place(name, demand):
        data = f'<ExtendedData><Data name="demand"><value>{demand}</value></Data></ExtendedData>'
        point = "<Point><coordinates>\n8.5, 47.4,0 </coordinates></Point>"
        return f"<Placemark><name>{name}</name>{data}{point}</Placemark>"

    inner = f"<Folder><name>Inner</name>{place('B', 2)}</Folder>"
    east = f"<Folder><name>East</name>{place('A', 1)}{inner}</Folder>"
    text = f'<kml xsi:undeclared="1">{east}{place("C", 3)}</kml>'
    assert read(text).weights.tolist() == [1, 2, 3]
    assert read(text, sheet="East").names.tolist() == ["A", "B"]
    assert read(text, sheet="Inner").positions.tolist() == [[8.5, 47.4]]


def test_areas_stand_at_their_centers_and_lines_are_bad_rows():
    text = collection(
        {"type": "MultiPoint", "coordinates": [[5, 6]]},
        shapely.geometry.mapping(shapely.box(0, 0, 2, 4)),
        {"type": "LineString", "coordinates": [[0, 0], [1, 1]]},
        None,
        {"type": "Point", "coordinates": [1]},
    )
    sites = read(text, skip_bad_rows=True)
    assert sites.positions.tolist() == [[5, 6], [1, 2]]
    assert [bad.row for bad in sites.reading.skipped] == [3, 4, 5]
    assert "centers (row 2)" in " ".join(sites.reading.warnings)


@pytest.fixture
def address():
    """A loopback address that nothing may call."""
    with socket.create_server(("127.0.0.1", 0)) as server:
        yield f"http://127.0.0.1:{server.getsockname()[1]}/sites"
        server.setblocking(False)
        with pytest.raises(BlockingIOError):
            server.accept()


@pytest.mark.parametrize("remote", [False, True])
def test_no_reference_is_followed(tmp_path, address, remote):
    other = tmp_path / "other.csv"
    other.write_text("name,lat,lon\nHidden,1,2\n")
    target = address if remote else str(other)
    layer = f"<OGRVRTLayer name='other'><SrcDataSource>{target}</SrcDataSource></OGRVRTLayer>"
    vrt = f"<OGRVRTDataSource>{layer}</OGRVRTDataSource>"
    named = f"<kml><Placemark><name>&e;</name>{POINT}</Placemark></kml>"
    point, parts = {"type": "Point", "coordinates": [1, 2]}, shapefile_parts(towns(), tmp_path)
    grid = f"+proj=longlat +ellps=GRS80 +nadgrids={target} +type=crs"
    shifted = pyproj.CRS(grid)
    table = pa.table({"geometry": [shapely.Point(1, 2).wkb]})
    geo = {
        "primary_column": "geometry",
        "columns": {"geometry": {"encoding": "WKB", "crs": shifted.to_json_dict()}},
    }
    pq.write_table(table.replace_schema_metadata({"geo": json.dumps(geo)}), tmp_path / "grid.parquet")
    cases = [
        (f'<?xml version="1.0"?>{vrt}', "not KML"),
        (zipped(parts | {"towns.shp": vrt}), "not a shapefile"),
        (zipped({"towns.vrt": vrt}), "no shapefile"),
        (zipped(parts | {"towns.prj": shifted.to_wkt()}), "never opened"),
        (zipped(parts | {"towns.prj": shifted.to_wkt("WKT1_GDAL")}), "never opened"),
        ((tmp_path / "grid.parquet").read_bytes(), "never opened"),
        (collection(point, crs={"type": "link", "properties": {"href": target}}), "never opened"),
        (collection(point, crs={"type": "name", "properties": {"name": target}}), "never opened"),
        (collection(point, crs={"type": "name", "properties": {"name": grid}}), "never opened"),
        (
            json.dumps({"type": "gdal_streamed_alg", "command_line": f"gdal vector convert {target}"}),
            "not GeoJSON",
        ),
        (f"<kml><NetworkLink><Link><href>{target}</href></Link></NetworkLink></kml>", "never opened"),
        (
            f'<!DOCTYPE kml [<!ENTITY e SYSTEM "{target}">]>{named}',
            "DOCTYPE",
        ),
    ]
    for content, words in cases:
        with pytest.raises(InputError, match=words):
            read(content)


def test_paths_in_a_zip_are_only_names(tmp_path):
    target = tmp_path / "outside"
    target.mkdir()
    parts = shapefile_parts(towns(), tmp_path)
    for prefix in (target, f"../../..{target}"):
        assert len(read(zipped({f"{prefix}/{name}": part for name, part in parts.items()}))) == 6
    assert not list(target.iterdir())


@pytest.mark.parametrize(
    "replacement",
    [
        "CREATE VIEW saved AS WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i FROM n) SELECT i FROM n",
        "CREATE VIRTUAL TABLE saved USING rtree(id, x, y)",
    ],
)
def test_a_geopackage_runs_no_sql_of_its_own(tmp_path, replacement):
    with pytest.raises(InputError, match="never run"):
        read(altered(tmp_path, f"DROP TABLE saved; {replacement}"))


def test_a_geopackage_left_with_a_write_ahead_log_is_read(tmp_path):
    assert len(read(altered(tmp_path, "PRAGMA journal_mode = WAL"))) == 6


def test_the_app_takes_files_as_large_as_the_reader_does(tmp_path):
    settings = tomllib.loads((ROOT / ".streamlit/config.toml").read_text())
    with (tmp_path / "big.csv").open("wb") as file:
        file.truncate(settings["server"]["maxUploadSize"] * 2**20 + 1)
    with pytest.raises(InputError, match=f"larger than {settings['server']['maxUploadSize']} MB"):
        starsite.read_sites(tmp_path / "big.csv")


def test_too_many_rows_or_cells_are_refused(monkeypatch):
    rows = pd.DataFrame({"x": np.zeros(2_000_001), "y": 0})
    for content in (b"x,y\n" + b"1,2\n" * 2_100_000, rows.to_parquet()):
        with pytest.raises(InputError, match="more than 2,000,000 rows"):
            read(content)
    with pytest.raises(InputError, match="more than 16,384 columns"):
        read(b"x,y" + b",z" * 50_000 + b"\n1,2" * 50_000)
    monkeypatch.setattr(size_limits, "MOST_CELLS", 10_000)
    with pytest.raises(InputError, match="cells"):
        read(b"x,y,z" + b"\n1,2,3" * 5_000)


def test_a_small_parquet_file_cannot_unpack_to_gigabytes():
    names = pa.DictionaryArray.from_arrays(np.zeros(100_000, np.int32), ["x" * 100_000])
    content = io.BytesIO()
    pq.write_table(pa.table({"name": names}), content, store_schema=False)
    with pytest.raises(InputError, match="unpacks to more"):
        read(content.getvalue())


@pytest.mark.parametrize(
    ("stated", "words"), [(size_limits.MOST_UNPACKED_BYTES + 1, "unpacks"), (10, "damaged")]
)
def test_a_zip_is_held_to_the_size_that_it_states(stated, words):
    content = bytearray(zipped({"xl/worksheets/sheet1.xml": bytes(10_000_000)}))
    struct.pack_into("<I", content, content.rindex(b"PK\x01\x02") + 24, stated)
    with pytest.raises(InputError, match=words):
        read(bytes(content))


@pytest.mark.parametrize("stray", ["note", None])
def test_a_value_in_a_far_corner_is_refused_but_a_mere_format_is_not(stray):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        sheet = book.add_worksheet()
        sheet.write_column(0, 0, ["x", 1])
        sheet.write_column(0, 1, ["y", 2])
        sheet.write(20_000, 16_383, stray, book.add_format({"bold": True}))
    if stray is None:
        assert len(read(content.getvalue())) == 1
    else:
        with pytest.raises(InputError, match="row 20,001 and column 16,384"):
            read(content.getvalue())


def test_repeated_rows_of_an_ods_sheet_count():
    cell = '<table:table-cell office:value="1"/>'
    rows = f'<table:table-row table:number-rows-repeated="999999999">{cell}</table:table-row>'
    with pytest.raises(InputError, match="the most that can be read"):
        read(zipped({"content.xml": f"<table:table>{rows}</table:table>"}))


def test_a_geopackage_is_refused_clearly_by_an_old_sqlite(tmp_path, monkeypatch):
    content = saved(towns(), "gpkg", tmp_path)
    monkeypatch.setattr(sqlite3, "sqlite_version_info", (3, 26, 0))
    with pytest.raises(InputError, match="too old"):
        read(content)


def test_another_sqlite_database_is_named(tmp_path):
    with pytest.raises(InputError, match="SQLite database, but not a GeoPackage"):
        read(altered(tmp_path, "DROP TABLE gpkg_geometry_columns"))


@pytest.mark.parametrize(
    ("written", "stated", "warned"),
    [
        ("utf-8", "1252", True),
        ("cp1252", "UTF-8", True),
        ("cp1252", "1252", False),
        ("utf-8", "UTF-8", False),
    ],
)
def test_a_shapefile_is_read_in_its_true_encoding(tmp_path, written, stated, warned):
    frame = towns().rename(columns={"demand": "Größe"})
    frame.to_file(tmp_path / "towns.shp", encoding=written)
    parts = {path.name: path.read_bytes() for path in tmp_path.glob("towns.*")}
    sites = read(zipped(parts | {"towns.cpg": stated}), weight="Größe")
    assert sites.names.tolist() == frame["name"].tolist()
    assert any("encoding" in warning for warning in sites.reading.warnings) == warned


def test_nested_properties_are_columns():
    properties = {"tags": ["a", "b"], "shop": {"name": "Alder", "sales": {"volume": 12}}}
    point = {"type": "Point", "coordinates": [1, 2]}
    sites = read(json.dumps({"type": "Feature", "properties": properties, "geometry": point}))
    assert (sites.names.tolist(), sites.weights.tolist()) == (["Alder"], [12])


@pytest.mark.parametrize(
    "description",
    [
        "<table><tr><th>Owner</th><td>Ash</td></tr><tr><th>Demand:</th><td><b>{}</b></td></tr></table>",
        "<table><tr><td>Shop</td></tr><tr><td><table><tr><td>Demand</td><td>{}</td></tr></table></td></table>",
        "<table><tr><th>Owner<th>Demand<th>Floor<tr><td>Ash<td>{}<td>2</table>",
        "<b>Name:</b> Other<br/><b>Demand:</b> {}<br>https://example.org",
        "Open on Sundays.\nDemand = {}",
    ],
)
def test_a_kml_description_gives_columns(description):
    places = "".join(
        f"<Placemark><name>{name}</name><description><![CDATA[{description.format(demand)}]]></description>"
        f"{POINT}</Placemark>"
        for name, demand in (("Alder", 5), ("Birch", 40))
    )
    sites = read(f"<kml>{places}</kml>")
    assert (sites.names.tolist(), sites.weights.tolist()) == (["Alder", "Birch"], [5, 40])


@pytest.mark.parametrize("others", ["", f"<Placemark><name>Ash</name>{POINT}</Placemark>"])
def test_a_placemark_without_a_point_stands_at_its_address_not_at_its_name(others):
    place = "<Placemark><name>Boston</name><address>5 Pine St, Seattle, WA 98101</address></Placemark>"
    sites = read(f"<kml>{place}{others}</kml>")
    assert sites.names[0] == "Boston"
    assert sites.positions[0] == pytest.approx((-122.33, 47.61), abs=0.1)


def test_kml_is_streamed_past_the_size_of_other_files(tmp_path, monkeypatch):
    (path := tmp_path / "large.kml").write_text("<kml>" + f"<Placemark>{POINT}</Placemark>" * 30 + "</kml>")
    monkeypatch.setattr(size_limits, "MOST_BYTES", 1_000)
    assert len(starsite.read_sites(path)) == len(read(path.read_bytes())) == 30
    monkeypatch.setattr(size_limits, "MOST_UNPACKED_BYTES", 1_500)
    with pytest.raises(InputError, match="larger than"):
        starsite.read_sites(path)


def test_gpx_gives_its_waypoints_and_says_what_it_left_out():
    extension = "<extensions><my:demand>6</my:demand></extensions>"
    waypoint = f'<wpt lat="47.4" lon="8.5"><ele>400</ele><name>Alder</name>{extension}</wpt>'
    route = '<rte><name>Tour</name><rtept lat="1" lon="2"/><rtept lat="3" lon="4"/><rtept lat="x"/></rte>'
    track = '<trk><trkseg><trkpt lat="5" lon="6"/></trkseg></trk>'
    sites = read(f"<gpx>{waypoint}{route}{track}</gpx>")
    assert (sites.names.tolist(), sites.positions.tolist()) == (["Alder"], [[8.5, 47.4]])
    assert sites.weights.tolist() == [6]
    assert 'Left out the layer "Route points" (3).' in sites.reading.warnings
    assert read(f"<gpx>{route}{track}</gpx>", skip_bad_rows=True).positions.tolist() == [[2, 1], [4, 3]]
    assert read(f"<gpx>{waypoint}{track}</gpx>", sheet="track points").positions.tolist() == [[6, 5]]
