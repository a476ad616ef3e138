import numpy as np
import pyproj
import pytest

from geo import geodesic
from solver.geometry import Globe


@pytest.mark.parametrize("spread", [0.001, 1, 40, 180])
def test_lengths_on_the_globe_are_those_of_pyproj(spread):
    positions = np.random.default_rng(0).uniform(-spread, spread, (300, 2)) * [1, 0.3] + [0, 30]
    true = pyproj.Geod(ellps="WGS84").inv(*np.broadcast_to(positions[0], positions.shape).T, *positions.T)[2]
    points = geodesic.reduced_vectors(positions)
    lengths = Globe(geodesic.EQUATORIAL_RADIUS, geodesic.FLATTENING).lengths(points[0], points)
    assert lengths[true < 1e7] == pytest.approx(true[true < 1e7], rel=2e-6)
    assert lengths == pytest.approx(true, rel=2e-4)
