import json

import geopandas
import numpy as np
import pytest
import shapely
from pyproj import Transformer
from scipy.spatial import KDTree

from geo import outlines


def read(name: str) -> geopandas.GeoDataFrame:
    return geopandas.read_file(outlines.FOLDER / f"{name}.geojson")


def test_land_is_valid_and_covers_29_percent_of_the_earth() -> None:
    land = read("land")
    assert land.is_valid.all()
    assert land.to_crs("+proj=cea").area.sum() / 510.07e12 == pytest.approx(0.29, abs=0.005)


def test_land_is_cut_at_the_antimeridian() -> None:
    land = read("land")
    expected = {
        (179, 67): ["Russia"],
        (-177, 67): ["Russia"],
        (0, 67): [],
        (178, -17.8): ["Fiji"],
        (-100, -16.5): [],
        (0, -88): ["Antarctica"],
        (28.2, -29.5): ["Lesotho"],
    }
    assert {point: list(land["name"][land.contains(shapely.Point(point))]) for point in expected} == expected
    assert np.abs(land.total_bounds[[0, 2]]).max() == 180


def test_great_lakes_are_there_once_each() -> None:
    lakes = read("lakes")
    for superior_victoria_or_baikal in [(-87.5, 47.7), (33, -1), (108.3, 53.5)]:
        assert lakes.contains(shapely.Point(superior_victoria_or_baikal)).sum() == 1


def test_borders_follow_the_surveyed_lines_and_leave_out_coasts() -> None:
    borders = read("borders")
    expected = {
        (-105, 49): {"country"},
        (-109.045, 37): {"state"},
        (129, -28): {"state"},
        (-124.4, 40.4): set(),
    }
    for point, kinds in expected.items():
        assert set(borders["kind"][borders.intersects(shapely.Point(point).buffer(0.05))]) == kinds


def test_labels_shown_together_stand_apart() -> None:
    labels = json.loads((outlines.FOLDER / "cities.json").read_text(encoding="utf-8"))
    ranks = np.array([label["rank"] for label in labels])
    lon, lat = np.array([label["position"] for label in labels]).T
    metres = np.column_stack(Transformer.from_crs(4326, 3857).transform(lat, lon))
    for zoom in np.unique(ranks):
        assert not KDTree(metres[ranks <= zoom] / 40_075_017 * 512 * 2**zoom).query_pairs(30)
    assert {"New York City", "Chicago", "London"} <= {label["name"] for label in labels if label["rank"] <= 3}
