import numpy as np
import pytest

from geo.embedding import CHORDS, MOST_STRETCH, SPHERE, sphere_positions
from tests.oracles import EARTH


def pairs(longest):
    rng = np.random.default_rng(0)
    lon, lat = rng.uniform(-180, 180, 20_000), rng.uniform(-90, 90, 20_000)
    lat[:2000] = rng.choice([-90, 0, 90], 2000)
    azimuth = np.where(rng.random(20_000) < 0.3, rng.choice([0, 90], 20_000), rng.uniform(0, 360, 20_000))
    far_lon, far_lat, _ = EARTH.fwd(lon, lat, azimuth, longest * rng.uniform(0.01, 1, 20_000))
    return np.c_[lon, lat], np.c_[far_lon, far_lat], EARTH.inv(lon, lat, far_lon, far_lat)[2]


@pytest.mark.parametrize("longest", [1e2, 1e4, 1e6, 2.01e7])
@pytest.mark.parametrize("stand_in", [SPHERE, CHORDS])
def test_stand_ins_never_exceed_the_geodesic(stand_in, longest):
    a, b, true = pairs(longest)
    assert (stand_in.distance(a, b) <= true + 3e-8).all()


def test_stand_ins_are_as_close_as_stated():
    a, b, true = pairs(2e7)
    assert (SPHERE.distance(a, b) * MOST_STRETCH >= true - 3e-8).all()
    a, b, true = pairs(1e6)
    assert CHORDS.distance(a, b) == pytest.approx(true, rel=5e-5)


@pytest.mark.parametrize("stand_in", [SPHERE, CHORDS])
def test_points_lie_on_the_stated_ellipsoid(stand_in):
    assert np.linalg.norm(stand_in.points(pairs(1)[0]) / stand_in.axes, axis=1) == pytest.approx(1, abs=1e-14)


def test_sphere_points_lead_back_to_their_positions():
    positions = pairs(1)[0][2000:]
    assert sphere_positions(SPHERE.points(positions)) == pytest.approx(positions, abs=1e-11)
