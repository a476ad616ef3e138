import numpy as np
import pytest

from geo import geodesic

# WGS84's equatorial radius, and its meridian from the equator to a pole.
EQUATOR_DEGREE = 6_378_137 * np.pi / 180
QUARTER_MERIDIAN = 10_001_965.729


def test_distance_from_the_equator_to_a_pole() -> None:
    assert geodesic.distance((30, 0), (-100, 90)) == pytest.approx(QUARTER_MERIDIAN, abs=0.001)


def test_distance_takes_the_short_way_over_the_antimeridian() -> None:
    assert geodesic.distance((179, 0), (-177, 0)) == pytest.approx(4 * EQUATOR_DEGREE)


def test_opposite_points_of_the_equator_are_joined_over_a_pole() -> None:
    assert geodesic.distance((0, 0), (180, 0)) == pytest.approx(2 * QUARTER_MERIDIAN, abs=0.002)


def test_distance_broadcasts_to_a_matrix() -> None:
    points = np.array([(0, 0), (1, 0), (3, 0)])
    degrees = np.array([[0, 1, 3], [1, 0, 2], [3, 2, 0]])
    assert geodesic.distance(points[:, None], points) == pytest.approx(degrees * EQUATOR_DEGREE)


def test_offsets_are_east_then_north() -> None:
    expected = np.array([(EQUATOR_DEGREE, 0), (0, -QUARTER_MERIDIAN), (0, 0)])
    assert geodesic.offsets((180, 0), [(-179, 0), (180, -90), (180, 0)]) == pytest.approx(expected, abs=0.001)


def test_travel_undoes_offsets_anywhere() -> None:
    centers, points = np.random.default_rng(0).uniform((-180, -90), (180, 90), (2, 500, 2))
    centers[:2] = (20, 90), (-70, -90)
    reached = geodesic.travel(centers, geodesic.offsets(centers, points))
    assert geodesic.distance(reached, points).max() < 1e-6


def test_paths_run_on_past_the_antimeridian() -> None:
    lines = geodesic.paths([(170, 0), (-170, 0)], [(-170, 0), (170, 0)], 4)
    assert lines[..., 0] == pytest.approx(
        np.array([[170, 175, 180, 185, 190], [-170, -175, -180, -185, -190]])
    )


def test_a_path_is_a_shortest_line_in_equal_steps() -> None:
    tokyo, seattle = (139.69, 35.69), (-122.33, 47.61)
    (line,) = geodesic.paths([tokyo], [seattle], 8)
    assert geodesic.distance(line[:-1], line[1:]) == pytest.approx(geodesic.distance(tokyo, seattle) / 8)
    assert line[-1] == pytest.approx((360 - 122.33, 47.61))


def test_wrapping_moves_only_longitudes_beyond_180() -> None:
    assert geodesic.wrap_longitude([-283, 181, 720, 180, -180, 0.1]).tolist() == [77, -179, 0, 180, -180, 0.1]


def test_mean_position_stays_by_the_antimeridian() -> None:
    assert geodesic.mean_position([(179, 0), (-177, 0)]) == pytest.approx((-179, 0))


def test_mean_position_of_a_ring_about_the_pole_is_the_pole() -> None:
    assert geodesic.mean_position([(0, 80), (120, 80), (-120, 80)])[1] == pytest.approx(90)


@pytest.mark.parametrize(("weights", "lon"), [([1, 3**0.5], 60), ([0, 0], 45), ([0, 1], 90)])
def test_mean_position_follows_the_weights(weights: list[float], lon: float) -> None:
    assert geodesic.mean_position([(0, 0), (90, 0)], weights) == pytest.approx((lon, 0))


def test_mean_position_of_opposite_points_is_one_of_them() -> None:
    assert geodesic.mean_position([(10, 20), (-170, -20)]) == pytest.approx((10, 20))


@pytest.mark.parametrize(
    ("points", "box"),
    [
        ([(-120, 30), (-70, 45)], (-120, 30, -70, 45)),
        ([(179, -5), (-177, 5), (150, 0)], (150, -5, 183, 5)),
        ([(180, 0), (-180, 1)], (180, 0, 180, 1)),
        ([(5, 6)], (5, 6, 5, 6)),
        ([], (-180, -90, 180, 90)),
    ],
)
def test_bounds_are_the_narrowest_box(points: list[tuple[int, int]], box: tuple[int, ...]) -> None:
    assert geodesic.bounds(points) == box
