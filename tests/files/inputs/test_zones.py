import io
import zipfile

import geopandas
import pytest
import shapely

from starsite import InputError
from starsite.files.inputs.zones import read_zones

RING = shapely.box(-100, 30, -96, 34).difference(shapely.box(-99, 31, -98, 32))
ISLANDS = shapely.MultiPolygon([shapely.box(-90, 40, -89, 41), shapely.box(-80, 40, -78, 41)])


def frame(*shapes):
    names = ["Ring", "Islands"][: len(shapes)]
    return geopandas.GeoDataFrame({"name": names}, geometry=list(shapes), crs=4326)


def written(folder, suffix, shapes):
    """By GDAL. KMZ and a zipped shapefile are archives of what it writes."""
    inner = {".kmz": ".kml", ".zip": ".shp"}.get(suffix, suffix)
    shapes.to_file(folder / f"zones{inner}", driver="KML" if inner == ".kml" else None)
    if inner != suffix:
        parts = list(folder.iterdir())
        with zipfile.ZipFile(folder / f"zones{suffix}", "w") as archive:
            for part in parts:
                archive.write(part, part.name)
    return folder / f"zones{suffix}"


@pytest.mark.parametrize(
    ("suffix", "crs"),
    [(".geojson", 4326), (".geojson", 3857), (".gpkg", 3857), (".kml", 4326), (".kmz", 4326), (".zip", 3857)],
)
def test_holes_and_parts_are_kept_in_every_format(tmp_path, suffix, crs):
    zones = read_zones(written(tmp_path, suffix, frame(RING, ISLANDS).to_crs(crs)), True)
    assert [zone.name for zone in zones] == ["Ring", "Islands", "Islands"]
    whole = shapely.union_all([shapely.Polygon(zone.rings[0], zone.rings[1:]) for zone in zones])
    assert whole.symmetric_difference(RING.union(ISLANDS)).area == pytest.approx(0, abs=1e-6)


def test_a_straight_edge_on_a_map_grid_is_followed_as_a_curve():
    square = shapely.box(-1e6, 1e6, 1e6, 2e6)
    (zone,) = read_zones(geopandas.GeoDataFrame(geometry=[square], crs=5070), True)
    back = geopandas.GeoSeries([shapely.Polygon(zone.rings[0]).segmentize(0.05)], crs=4326).to_crs(5070)[0]
    assert back.hausdorff_distance(square) < 100  # meters


def test_a_zone_across_the_antimeridian_goes_the_short_way():
    (zone,) = read_zones(frame(shapely.Polygon([(178, 0), (-178, 0), (-178, 2), (178, 2)])), True)
    assert shapely.Polygon(zone.rings[0]).area == pytest.approx(8)


def test_a_table_of_wkt_gives_zones_on_a_plane():
    (zone,) = read_zones(io.BytesIO(b'name,wkt\nShaft,"POLYGON ((0 0, 400 0, 0 300, 0 0))"'), False)
    assert (zone.name, shapely.Polygon(zone.rings[0]).area) == ("Shaft", 60_000)


@pytest.mark.parametrize(
    ("shape", "message"),
    [
        (shapely.Point(0, 0), "row 2: a no-build zone must be a polygon"),
        (shapely.box(30, -100, 34, -96), 'zone "Islands": its corners are not longitude and latitude'),
    ],
)
def test_a_faulty_zone_is_refused_by_file_place_and_cause(tmp_path, shape, message):
    with pytest.raises(InputError, match=f"^zones.geojson, {message}"):
        read_zones(written(tmp_path, ".geojson", frame(RING, shape)), True)
