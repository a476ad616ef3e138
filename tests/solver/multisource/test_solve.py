import csv

import numpy as np
import pytest
from scipy.spatial.distance import cdist

import starsite
from starsite import InputError, locate
from starsite.model.sites import Sites
from tests.oracles import best_layout


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.slow
def test_small_problems_match_brute_force(seed):
    rng = np.random.default_rng(seed)
    points, weights, count = rng.random((7, 2)), rng.lognormal(0, seed % 3, 7), 2 + seed % 3
    assert locate(points, weights, count).cost == pytest.approx(best_layout(points, weights, count), rel=1e-7)


def test_cost_and_assignment_are_those_of_the_nearest_switches():
    rng = np.random.default_rng(1)
    points, weights = rng.random((3000, 2)), rng.random(3000) * (rng.random(3000) > 0.1)
    layout = locate(points, weights, 40, time_limit=0.1)
    distances = cdist(points, layout.switches)
    assert (layout.assignment == distances.argmin(axis=1)).all()
    assert layout.cost == pytest.approx(weights @ distances.min(axis=1))


@pytest.mark.parametrize("offset", [0, 1e9])
def test_each_far_square_gets_a_switch_at_its_center(offset):
    centers = np.array([(100 * i, 100 * j) for i in range(6) for j in range(5)], float)
    centers[::2] += offset
    points = (centers[:, None] + [(1, 1), (1, -1), (-1, 1), (-1, -1)]).reshape(-1, 2)
    assert locate(points, None, 30).cost == pytest.approx(120 * 2**0.5)


@pytest.mark.parametrize(
    ("points", "weights", "count"),
    [
        ([(0, 0), (1, 5), (2, 2)], [1, 2, 3], 3),
        ([(0.1, 0.7)] * 5, [1, 2, 3, 4, 5], 3),
        ([(0.1, 0.7), (0.1, 0.7), (3, 3), (3, 3)], None, 2),
        ([(0, 0), (1, 5), (2, 2), (7, 7)], [0, 2, 0, 0], 2),
        ([(0, 0), (1, 5), (2, 2)], [0, 0, 0], 2),
    ],
)
def test_enough_switches_for_every_place_cost_nothing(points, weights, count):
    layout = locate(points, weights, count)
    assert layout.cost == 0
    assert layout.switches.shape == (count, 2)


def test_collinear_sites_split_at_the_gaps():
    assert locate([(x, 2 * x) for x in (0, 1, 2, 10, 11, 12, 30)], None, 3).cost == pytest.approx(4 * 5**0.5)


def test_plan_is_the_same_for_any_number_of_threads(monkeypatch):
    points, found = np.random.default_rng(2).random((70, 2)), []
    for threads in "13":
        monkeypatch.setenv("STARSITE_THREADS", threads)
        found.append(locate(points, None, 28, seed=5).switches)
    assert np.array_equal(*found)


def test_warm_start_is_never_made_worse():
    points = np.random.default_rng(3).random((5000, 2))
    good = locate(points, None, 12, time_limit=0.3)
    assert locate(points, None, 12, seed=1, time_limit=1e-3, start=good.switches).cost <= good.cost * (
        1 + 1e-12
    )


def test_more_switches_than_points_are_refused():
    with pytest.raises(InputError, match="3 switches are more than 2 points can use"):
        locate([(0, 0), (1, 1)], None, 3)


@pytest.mark.parametrize(
    ("name", "count", "excess"),
    [("p654", 10, 1e-5), ("p654", 35, 1e-5), ("p654", 50, 1e-5), ("u1060", 50, 2e-4)],
)
@pytest.mark.slow
def test_best_known_costs_are_met_and_proven(shared, name, count, excess):
    with (shared / "instances" / "best_known.csv").open() as file:
        best = {(row["instance"], int(row["switches"])): float(row["cost"]) for row in csv.DictReader(file)}
    table = np.loadtxt(shared / "instances" / f"{name}.csv", delimiter=",", skiprows=1)
    plan = starsite.plan(Sites.at(table[:, :2], geographic=False), count)
    assert plan.cost <= best[name, count] * (1 + excess)
    assert plan.lower_bound <= best[name, count]
    assert plan.gap <= 0.001
