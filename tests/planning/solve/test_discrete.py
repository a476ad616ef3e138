"""Plans among listed places, against brute force and published optima."""

from itertools import combinations

import numpy as np
import pytest
from pyproj import Geod

import starsite
from solver.discrete import sampled
from starsite.model.rules.locations import Locations
from starsite.model.sites import Sites
from starsite.planning.solve import listed


def worldwide(seed, sites, places):
    """Sites, candidates, and each link's cost in weight-km by pyproj."""
    rng = np.random.default_rng(seed)
    spread = (180, 80) if seed % 2 else (10, 10)
    ours, theirs = (rng.uniform(-1, 1, (count, 2)) * spread for count in (sites, places))
    ends = [np.hstack([np.tile(at, (sites, 1)), ours]).T for at in theirs]
    weights = rng.uniform(1, 9, sites)
    costs = np.array([Geod(ellps="WGS84").inv(*each)[2] for each in ends]) / 1000 * weights
    return Sites.at(ours, geographic=True, weights=weights), Locations.at(theirs, geographic=True), costs


@pytest.mark.parametrize("minimax", [False, True])
@pytest.mark.parametrize("seed", range(4))
def test_the_quick_formula_for_the_earth_keeps_the_bound_true(seed, minimax, monkeypatch):
    monkeypatch.setattr(listed, "_EXACT_PAIRS", 0)
    sites, places, costs = worldwide(seed, 30, 10)
    combine = np.max if minimax else np.sum
    best = min(combine(costs[list(rows)].min(axis=0)) for rows in combinations(range(10), 3))
    plan = starsite.plan(sites, 3, candidates=places, units="km", minimax=minimax)
    assert plan.cost == pytest.approx(best, rel=1e-9)
    assert 0.99 * best < plan.lower_bound <= best


def test_a_search_on_a_sample_of_the_sites_is_close_and_proven(monkeypatch):
    monkeypatch.setattr(sampled, "MOST_LINKS", 20_000)
    sites, places, costs = worldwide(0, 3000, 14)
    best = min(costs[list(rows)].min(axis=0).sum() for rows in combinations(range(14), 3))
    plan = starsite.plan(sites, 3, candidates=places, units="km")
    assert 0.99 * best < plan.lower_bound <= best <= plan.cost * (1 + 1e-9) < 1.01 * best


def tsplib(shared, name):
    points = np.loadtxt(shared / "published" / "tsplib" / f"{name}.csv", delimiter=",", skiprows=1)
    return {"sites": Sites.at(points, geographic=False), "candidates": Locations.at(points, geographic=False)}


@pytest.mark.slow
def test_published_optima_are_reached(shared):
    assert starsite.plan(**tsplib(shared, "fl1400"), switches=50).cost == pytest.approx(29089.78, rel=1e-4)
    center = starsite.plan(**tsplib(shared, "pr226"), switches=10, minimax=True)
    assert (round(center.cost), center.gap) == (2326, pytest.approx(0))
    fewest = starsite.plan(**tsplib(shared, "u1060"), switches="auto", max_distance=2273.09, proof=False)
    assert len(fewest.switches) == 10
