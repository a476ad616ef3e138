import numpy as np
import pytest

from starsite import InputError, weber
from tests.oracles import best_single, straight


def test_site_with_half_the_weight_is_the_optimum():
    result = weber([(0, 0), (4, 0), (0, 3)], weights=[2, 1, 1])
    assert tuple(result.point) == (0, 0)
    assert result.cost == pytest.approx(7)
    assert result.lower_bound == pytest.approx(7)


def test_fermat_point_sees_each_side_at_120_degrees():
    corners = np.array([(0, 0), (5, 1), (2, 4)])
    rays = corners - weber(corners).point
    rays /= np.linalg.norm(rays, axis=1, keepdims=True)
    assert (rays * np.roll(rays, 1, axis=0)).sum(axis=1) == pytest.approx([-0.5] * 3, abs=1e-8)


def test_start_on_a_site_that_is_not_optimal_is_left():
    points = np.array([(0, 0), (1, 1), (1, -1), (1, 0.0), (-3, 0)])
    weights = np.array([0.1, 1, 1, 1, 1])
    assert weber(points, weights).cost == pytest.approx(best_single(points, weights), rel=1e-9)


@pytest.mark.parametrize("seed", range(30))
def test_collinear_sites_give_the_weighted_median(seed):
    rng = np.random.default_rng(seed)
    along = np.sort(rng.normal(size=rng.integers(2, 60)))
    weights = rng.random(len(along))
    median = along[np.searchsorted(weights.cumsum(), weights.sum() / 2)]
    result = weber(np.outer(along, (0.6, 0.8) if seed % 2 else (1, 0)), weights)
    assert result.cost == pytest.approx(weights @ np.abs(along - median), rel=1e-10)
    assert result.lower_bound == pytest.approx(result.cost, rel=1e-8)


@pytest.mark.parametrize("seed", range(60))
@pytest.mark.slow
def test_awkward_sites_match_nelder_mead_and_are_proven(seed):
    rng = np.random.default_rng(seed)
    size = rng.integers(1, 25)
    points = rng.integers(0, 4, (size, 2)).astype(float) if seed % 3 == 0 else rng.normal(size=(size, 2))
    points *= (1, 1e-5) if seed % 5 == 1 else 1
    points += rng.normal(size=points.shape) * (1e-10 if seed % 6 == 0 else 0)
    weights = rng.lognormal(0, seed % 4, size) * (rng.random(size) > 0.2)
    result, best = weber(points, weights), best_single(points, weights)
    assert result.cost == pytest.approx(weights @ straight(points, result.point), rel=1e-12)
    assert result.cost <= best * (1 + 1e-9)
    assert best * (1 - 1e-4) <= result.lower_bound <= best


def test_coordinates_near_a_billion_give_the_same_answer():
    points = np.random.default_rng(0).integers(0, 1000, (50, 2)).astype(float)
    near, far = weber(points), weber(points + 1e9)
    assert far.point - 1e9 == pytest.approx(near.point, abs=1e-4)
    assert far.cost == pytest.approx(near.cost, rel=1e-10)


def test_many_symmetric_sites_have_their_center_as_optimum():
    half = np.random.default_rng(0).exponential(size=(30_000, 2))
    result = weber(np.vstack([half, -half]) + np.array([3, 4]))
    assert result.point == pytest.approx((3, 4), abs=1e-7)
    assert result.lower_bound == pytest.approx(result.cost, rel=1e-9)


@pytest.mark.parametrize(
    ("points", "weights", "message"),
    [
        ([(0, 0), (1, np.nan)], [1, 0], r"points\[1\]"),
        ([(np.inf, 0), (1, 1)], None, r"points\[0\]"),
        ([(0, 0), (1, 1)], [5, -1], r"weights\[1\]"),
        ([(0, 0), (1, 1)], [np.nan, 1], r"weights\[0\]"),
        ([(0, 0), (1, 1)], [1], "2 points need as many weights"),
        ([], None, "one or more pairs"),
        ([("a", "b")], None, "array of numbers"),
    ],
)
def test_bad_arrays_are_refused_by_place(points, weights, message):
    with pytest.raises(InputError, match=message):
        weber(points, weights)
