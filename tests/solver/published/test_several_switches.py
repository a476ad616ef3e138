"""The published methods for two switches and more."""

import itertools
import math

import numpy as np
import pytest
from scipy.optimize import minimize

import starsite
from solver.published.several_switches.fibonacci import fibonacci_search
from solver.published.several_switches.links import Links
from solver.published.several_switches.methods import solve
from solver.published.several_switches.rotation import profile
from tests.oracles import best_layout, best_partition, best_single, least, straight

PUBLISHED = ["cooper", "drezner", "rotation", "fibonacci", "probabilistic"]


def uniform(size, seed=0):
    rng = np.random.default_rng(seed)
    return rng.random((size, 2)), rng.random(size)


def two_towns(size=4):
    points, weights = uniform(2 * size, 3)
    points[size:] += (4, 1)
    return points, weights + 1


def awkward(kind, rng, size):
    along = rng.integers(0, 12, size) * 0.1
    points = {
        "scattered": rng.random((size, 2)),
        "grid": rng.integers(0, 3, (size, 2)) * 1.0,
        "level": np.column_stack([along, np.zeros(size)]),
        "upright": np.column_stack([np.ones(size), along]),
        "slanted": np.column_stack([along * 0.7 + 0.3, 0.1 - along / 3]),
        "distant": rng.integers(0, 4, (size, 2)) * 0.1 + 1e5,
    }[kind]
    return points, rng.integers(0, 4, size) * 1.0


@pytest.mark.slow
def test_drezner_finds_the_best_of_all_partitions():
    points, weights = uniform(6)
    found = starsite.locate(points, weights, 2, method="drezner")
    assert found.cost == pytest.approx(best_layout(points, weights, 2), rel=1e-7)


@pytest.mark.parametrize("kind", ["scattered", "grid", "level", "upright", "slanted", "distant"])
@pytest.mark.slow
def test_drezner_is_exact_for_collinear_repeated_and_weightless_sites(kind):
    rng = np.random.default_rng(1)
    for size in [2, 3, *[9] * 15]:
        points, weights = awkward(kind, rng, size)
        best = best_partition(
            size, 2, lambda rows, p=points, w=weights: starsite.weber(p[rows], w[rows]).cost
        )
        found = starsite.locate(points, weights, 2, method="drezner")
        assert found.cost == pytest.approx(best, rel=1e-8, abs=1e-12)
        assert best * (1 - 1e-6) <= found.lower_bound <= best * (1 + 1e-12)


def test_pruning_spares_most_splits_and_loses_nothing():
    links = Links(*uniform(80))
    exact, turned = solve("drezner", links, 2), solve("rotation", links, 2)
    assert exact.iterations < 80 * 79 / 2 / 5
    assert turned.iterations < 80
    assert exact.cost <= turned.cost * (1 + 1e-12) <= profile(links).costs.min() * (1 + 2e-12)
    assert exact.cost <= starsite.locate(links.points, links.weights, 2).cost * (1 + 1e-12)


@pytest.mark.parametrize(("power", "norm"), [(1, 2), (1, 1), (1, 5), (2, 2), (3, 1.5)])
def test_no_split_costs_less_than_its_lower_bound(power, norm):
    links = Links(*uniform(12), power, norm)
    sides = np.random.default_rng(0).random((40, 12)) < 0.5
    costs = [sum(links.among(half).place()[1] for half in (side, ~side)) for side in sides]
    assert (links.split_bounds(sides) > 0).all()
    assert (links.split_bounds(sides) <= costs).all()


def test_the_profile_prices_the_halves_on_each_side_of_the_line():
    points, weights = uniform(7, 2)
    angles, costs, _ = profile(Links(points, weights))
    dx, dy = (points - starsite.weber(points, weights).point).T
    for angle, cost in zip(angles + 1e-9, costs, strict=True):
        side = dy * math.cos(angle) > dx * math.sin(angle)
        assert cost == pytest.approx(sum(best_single(points[half], weights[half]) for half in (side, ~side)))


@pytest.mark.slow
def test_fibonacci_search_matches_a_full_scan_of_bimodal_sequences():
    rng = np.random.default_rng(0)
    for period in [*range(1, 37), 55, 56]:
        for peak, shift in itertools.product(range(1, max(period, 2)), range(period)):
            # Whole steps make values on the two slopes tie.
            steps = rng.integers(1, 3, period)
            values = np.concatenate([[0], steps[1:peak].cumsum(), [999], steps[peak + 1 :].cumsum()[::-1]])
            values = np.roll(values[:period], shift)
            probes = fibonacci_search(values.item, period)
            assert min(probes, key=probes.get) == values.argmin()
            assert len(probes) <= math.log(period, 1.618) + 3


@pytest.mark.parametrize(
    ("method", "count"), [("cooper", 2), ("cooper", 25), ("rotation", 2), ("fibonacci", 2)]
)
def test_no_fugitive_is_left_and_every_switch_is_best_for_its_sites(method, count):
    points, weights = uniform(60, 5)
    found = starsite.locate(points, weights, count, method=method)
    lengths = np.array([straight(points, at) for at in found.switches])
    assert (found.assignment == lengths.argmin(axis=0)).all()
    groups = [found.assignment == j for j in range(count)]
    assert found.cost == pytest.approx(sum(best_single(points[own], weights[own]) for own in groups))
    assert found.lower_bound is None


def test_cooper_stays_in_the_valley_of_its_start():
    corners = [(0, 0), (0, 1), (4, 0), (4, 1)]
    assert starsite.locate(corners, None, 2, start=[(2, 0), (2, 1)], method="cooper").cost == pytest.approx(8)
    assert starsite.locate(corners, None, 2, start=[(1, 0), (3, 0)], method="cooper").cost == pytest.approx(2)


@pytest.mark.parametrize("method", ["rotation", "fibonacci"])
@pytest.mark.parametrize(
    ("options", "price", "norm"),
    [
        ({"power": 2}, lambda w, d: w * d**2, 2),
        ({"power": 0.5}, lambda w, d: w * d**0.5, 2),
        ({"norm": 1.5}, lambda w, d: w * d, 1.5),
        (None, lambda w, d: 5 + np.sqrt(w) * np.log1p(d), 2),
    ],
)
@pytest.mark.slow
def test_rotation_takes_other_costs(method, options, price, norm):
    points, weights = two_towns()

    def town(rows):
        def cost(at):
            return price(weights[rows], np.linalg.norm(points[rows] - at, norm, axis=1)).sum()

        return least(cost, [*points[rows], points[rows].mean(axis=0)])

    found = starsite.locate(points, weights, 2, method=method, **options or {"link_cost": price})
    assert found.cost == pytest.approx(town(slice(4)) + town(slice(4, 8)), rel=1e-6)


def test_probabilistic_centers_minimise_the_joint_distance():
    points, weights = uniform(60)

    def joint(flat):
        return 1 / sum(1 / straight(points, at) for at in flat.reshape(-1, 2))

    found = starsite.locate(points, weights, 3, method="probabilistic")
    at = found.switches.ravel()
    better = minimize(lambda flat: weights @ joint(flat), at, method="Nelder-Mead")
    assert weights @ joint(at) == pytest.approx(better.fun, rel=1e-6)
    assert found.joint_distance(points) == pytest.approx(joint(at))
    # Eq. 8: probability times distance is the same for every switch.
    lengths = np.column_stack([straight(points, switch) for switch in found.switches])
    assert found.probabilities * lengths == pytest.approx(np.tile(joint(at)[:, None], 3))
    assert found.cost == pytest.approx(weights @ lengths.min(axis=1))


def test_a_probabilistic_center_leaves_a_site_only_when_pulled_off_it():
    points = [(0, 0), (1, 0), (1, 0.1), (1, -0.1), (50, 0), (51, 0)]
    found = starsite.locate(points, [1, 1, 1, 1, 9, 1], 2, start=[(0, 0), (50, 0)], method="probabilistic")
    assert found.switches == pytest.approx(np.array([(1, 0), (50, 0)]), abs=1e-3)
    assert found.probabilities[4].tolist() == [0, 1]
    assert found.joint_distance([(50, 0)]) == 0


@pytest.mark.parametrize("method", PUBLISHED)
@pytest.mark.parametrize(
    ("points", "weights"),
    [([(1, 1)] * 3, None), ([(0, 0), (1, 1)], None), ([(0, 0), (1, 1), (2, 0)], [0, 0, 0])],
)
def test_nothing_to_pay(method, points, weights):
    found = starsite.locate(points, weights, 2, method=method)
    assert found.cost == pytest.approx(0, abs=1e-12)
    assert found.switches.shape == (2, 2)


@pytest.mark.parametrize("method", PUBLISHED)
def test_a_watcher_can_end_the_work(method):
    def stop(share):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        solve(method, Links(*uniform(50)), 2, watch=stop)


def test_drezner_proves_nothing_when_its_time_runs_out():
    found = starsite.locate(*uniform(50), 2, time_limit=1e-9, method="drezner")
    assert (found.lower_bound, found.iterations) == (None, 1)


@pytest.mark.parametrize(
    ("size", "count", "options", "message"),
    [
        (9, 3, {"method": "drezner"}, "exactly two switches, not 3"),
        (9, 2, {"method": "drezner", "power": 2}, "does not work with power"),
        (2001, 2, {"method": "drezner"}, "at most 2,000"),
        (9, 2, {"method": "best"}, "must be one of"),
        (9, 1, {"method": "feedback"}, "weber"),
        (9, 2, {"method": "rotation", "start": [(0, 0), (1, 1)]}, "takes no start"),
        (9, 2, {"method": "cooper", "link_cost": np.multiply}, "rotation or fibonacci"),
        (9, 2, {"method": "rotation", "link_cost": np.multiply, "power": 2}, "takes no power"),
        (9, 2, {"method": "rotation", "link_cost": np.dot}, "one finite cost for each"),
        (9, 2, {"method": "rotation", "link_cost": 3}, "must be a function"),
    ],
)
def test_what_does_not_fit_is_refused(size, count, options, message):
    with pytest.raises(starsite.InputError, match=message):
        starsite.locate(*uniform(size), count, **options)
