import math

import geopandas
import pandas as pd
import pytest
from shapely import LineString, Point

from starsite.files.sites.read import read_sites
from starsite.model.errors import InputError


def test_a_dataframe_keeps_its_numbers_exactly_and_its_named_index():
    frame = pd.DataFrame(
        {"city": ["A", 7], "lat": [1 / 3, 1e-9], "lon": [2, "3"], "tier": ["T1", None], "weight": [None, 0.1]}
    )
    sites = read_sites(frame.set_index("city"))
    assert sites.names.tolist() == ["A", "7"]
    assert sites.positions.tolist() == [[2, 1 / 3], [3, 1e-9]]
    assert sites.tiers.tolist() == ["T1", ""]
    assert sites.weights.tolist() == [1, 0.1]


def test_rows_of_a_dataframe_count_from_one():
    with pytest.raises(InputError, match="row 2: the position is missing"):
        read_sites(pd.DataFrame({"x": [0, None], "y": [0, None]}))


def test_a_projected_geometry_is_turned_into_degrees():
    one_degree = 6378137 * math.pi / 180
    sites = read_sites(geopandas.GeoDataFrame(geometry=[Point(10 * one_degree, 0)], crs="EPSG:3857"))
    assert sites.geographic
    assert sites.positions[0] == pytest.approx((10, 0))


def test_a_geometry_without_a_crs_lies_on_a_plane():
    sites = read_sites(geopandas.GeoDataFrame({"demand": [5]}, geometry=[Point(300, 400)]))
    assert not sites.geographic
    assert (sites.positions.tolist(), sites.weights.tolist()) == ([[300, 400]], [5])


def test_only_points_are_sites():
    shapes = [Point(1, 2), LineString([(0, 0), (1, 1)]), None, Point()]
    sites = read_sites(geopandas.GeoDataFrame(geometry=shapes, crs="EPSG:4326"), skip_bad_rows=True)
    assert [skipped.row for skipped in sites.reading.skipped] == [2, 3, 4]
    assert "point" in sites.reading.skipped[0].reason


def test_objects_in_a_column_give_a_column_for_each_key():
    shops = [{"name": "Alder", "demand": 4}, {"name": "Birch", "demand": 6}]
    sites = read_sites(pd.DataFrame({"shop": shops, "lat": [1, 2], "lon": [3, 4]}))
    assert (sites.names.tolist(), sites.weights.tolist()) == (["Alder", "Birch"], [4, 6])
