import numpy as np
import pytest
from scipy.spatial.distance import cdist

from geo import geodesic
from geo.grid import LocalGrid


@pytest.mark.parametrize("center", [(8, 50), (180, -17), (0, 90), (45, -89.9), (0, 0)])
def test_a_region_keeps_its_distances_and_comes_back(center: tuple[float, float]) -> None:
    points = geodesic.travel(center, np.random.default_rng(0).uniform(-300e3, 300e3, (30, 2)))
    grid = LocalGrid.fit(points)
    xy = grid.to_plane(points)
    assert cdist(xy, xy) == pytest.approx(geodesic.distance(points[:, None], points), rel=0.001)
    assert geodesic.distance(grid.to_earth(xy), points).max() < 0.01


def test_x_runs_east_and_y_north() -> None:
    # A degree of the equator, and a degree of the meridian there.
    expected = np.array([(111_319.5, 0), (0, 110_574.4)])
    assert LocalGrid.fit([(0, 0)]).to_plane([(1, 0), (0, 1)]) == pytest.approx(expected, abs=0.1)


def test_opposite_points_both_fit() -> None:
    points = [(10, 20), (-170, -20)]
    grid = LocalGrid.fit(points)
    assert geodesic.distance(grid.to_earth(grid.to_plane(points)), points).max() < 0.01
