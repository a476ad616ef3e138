import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from scipy.spatial import KDTree

from geo import geodesic, places
from tests.paths import ROOT


@pytest.mark.parametrize(
    ("lon", "lat", "label"),
    [
        (-78.165, 39.185, "Winchester, VA"),
        (4.835, 45.758, "Lyon, France"),
        (-113.49, 53.54, "Edmonton, AB"),
        (115.86, -31.95, "Perth, WA"),
        (17.08, -22.56, "Windhoek, Namibia"),
        (-180, -16.8, "Savusavu, Fiji"),
        (0, 90, "Longyearbyen, Svalbard and Jan Mayen"),
        pytest.param(-73.985, 40.758, "New York City, NY", id="Times Square"),
        pytest.param(-73.95, 40.65, "New York City, NY", id="Brooklyn"),
        pytest.param(2.294, 48.858, "Paris, France", id="Eiffel Tower"),
        pytest.param(-71.106, 42.375, "Cambridge, MA", id="a city beside a larger one"),
    ],
)
def test_the_nearest_town(lon: float, lat: float, label: str) -> None:
    assert places.nearest_towns([(lon, lat)]).labels.tolist() == [label]


@pytest.mark.parametrize(
    ("lon", "lat", "name"),
    [
        pytest.param(4.835, 45.758, "Lyon, France", id="in a city"),
        pytest.param(-78.35, 39.19, "Near Winchester, VA", id="in a village"),
        pytest.param(2.13, 48.8, "Near Paris, France", id="in a suburb"),
        pytest.param(-76.61, 39.29, "Baltimore, MD", id="in a city near a larger one"),
        pytest.param(-117.05, 32.6, "Near San Diego, CA", id="beside a foreign city"),
        pytest.param(-116.5, 38.5, "Northeast of Tonopah, NV", id="in a desert"),
        pytest.param(110, -32, "West of Perth, WA", id="at sea"),
    ],
)
def test_a_position_is_named_by_a_town_that_people_know(lon: float, lat: float, name: str) -> None:
    assert places.position_names([(lon, lat)]) == [name]


def test_positions_around_one_city_are_told_apart_by_their_own_towns() -> None:
    names = places.position_names([(-87.69, 42.05), (-88.15, 41.77), (-87.65, 41.85)])
    assert names == ["Evanston, IL", "Naperville, IL", "Chicago, IL"]


@pytest.mark.slow
def test_the_known_town_agrees_with_weighing_every_town() -> None:
    towns = places.cities(0)
    directions = geodesic.unit_vectors(towns.positions)
    points = np.random.default_rng(1).uniform((-10, 10), (100, 60), (12, 2))
    nearest, known = places.nearest_towns(points), places.known_towns(points)
    for row, up in enumerate(geodesic.unit_vectors(points)):
        km = 6371 * np.linalg.norm(directions - up, axis=1)
        least = 6371 * np.linalg.norm(geodesic.unit_vectors(nearest.positions[row]) - up)
        rivals = (km <= least + 60) & (towns.countries == nearest.countries[row])
        assert known.names[row] == towns.names[(rivals * towns.populations / (km + 25) ** 3).argmax()]


def test_the_search_agrees_with_a_k_d_tree() -> None:
    table = pd.read_parquet(places.TABLE)
    positions = table[["lon", "lat"]].to_numpy() / places.STEPS_PER_DEGREE
    points = np.random.default_rng(0).uniform((-180, -90), (180, 90), (1000, 2))
    _, rows = KDTree(geodesic.unit_vectors(positions)).query(geodesic.unit_vectors(points))
    city = table["part_of"].to_numpy()[rows]
    expected = positions[np.where(city < 0, rows, city)]
    np.testing.assert_array_equal(places.nearest_towns(points).positions, expected)


def test_a_town_is_nearest_to_its_own_position() -> None:
    towns = places.cities(2_000_000)
    assert places.nearest_towns(towns.positions).labels.tolist() == towns.labels.tolist()


def test_no_points_and_no_cities_give_no_towns() -> None:
    for towns in (places.nearest_towns([]), places.cities(1e9)):
        assert towns.positions.shape == (0, 2)
        assert len(towns.labels) == 0


def test_a_missing_position_is_refused() -> None:
    with pytest.raises(ValueError, match="finite"):
        places.nearest_towns([(np.nan, 0)])


def test_cities_come_largest_first_without_their_districts() -> None:
    towns = places.cities(500_000)
    american = towns.names[towns.countries == "United States"].tolist()
    assert american[:5] == ["New York City", "Los Angeles", "Chicago", "Houston", "Phoenix"]
    assert not {"Brooklyn", "Manhattan", "South Boston", "New South Memphis"} & set(american)
    assert (np.diff(towns.populations) <= 0).all()
    assert towns.populations[-1] >= 500_000


def test_washington_is_the_cheapest_big_city_for_the_thesis_network() -> None:
    sites, towns = pd.read_csv(ROOT / "data" / "wan_vh.csv"), places.cities(500_000)
    costs = geodesic.distance(towns.positions[:, None], sites[["lon", "lat"]]) @ sites["weight"].to_numpy()
    assert towns.labels[costs.argmin()] == "Washington, DC"


def test_a_look_up_imports_no_slow_library() -> None:
    code = "import sys; from geo import places; places.position_names([(0, 0)]); print(*sys.modules)"
    run = subprocess.run([sys.executable, "-c", code], cwd=ROOT, capture_output=True, text=True, check=True)
    assert not {"scipy", "pandas", "geopandas"} & set(run.stdout.split())
