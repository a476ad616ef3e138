"""The bound for minimax with switches anywhere, and the covers by circles behind it."""

import itertools

import numpy as np
import pytest
from scipy.optimize import minimize

from solver.bounds.circle_cover import cover_places
from solver.constrained.set_cover import fewest_in_reach
from starsite.model.rules.locations import Locations
from starsite.model.scenario import Scenario
from starsite.model.sites import Sites
from starsite.planning.bounds import minimax
from starsite.planning.bounds.prove import prove, why_no_proof
from starsite.planning.evaluate.assemble import assemble
from starsite.planning.evaluate.solution import Solution
from starsite.planning.solve.budget import Budget
from starsite.planning.solve.formulate import formulate
from starsite.planning.solve.projection import fast_projection
from tests.oracles import best_partition, miles, straight


def one_center(points, weights, distance):
    """The least dearest link from one switch, by SciPy's SLSQP."""
    start, spread = points.mean(axis=0), np.ptp(points, axis=0).max()
    unit = (weights * distance(points, start)).max()
    if len(points) == 1:
        return 0.0
    within = {
        "type": "ineq",
        "fun": lambda x: x[2] - weights * distance(points, start + spread * x[:2]) / unit,
    }
    found = minimize(lambda x: x[2], [0, 0, 1], method="SLSQP", constraints=within, tol=1e-7)
    return (weights * distance(points, start + spread * found.x[:2])).max()


def bound_from_a_poor_plan(scenario):
    """The new switches stand on the first sites."""
    sites, existing = scenario.sites, scenario.rules.existing
    positions = np.vstack([*([existing.positions] if existing else []), sites.positions])[: scenario.switches]
    ranked = np.argsort(scenario.metric.lengths(positions[:, None], sites.positions), axis=0)
    plan = assemble(scenario, Solution(positions, ranked[0], backup=np.where(scenario.dual, ranked[1], -1)))
    assert why_no_proof(plan) is None
    return max(prove(plan, Budget()))


@pytest.mark.parametrize(
    ("seed", "distance", "spread"),
    [(0, "plane", 9), (1, "plane", 1e-3), (2, "geodesic", 0.01), (3, "geodesic", 50), (4, "vh", 15)],
)
@pytest.mark.slow
def test_bound_meets_brute_force_over_every_partition(seed, distance, spread):
    rng, count = np.random.default_rng(seed), 2 + seed % 2
    positions, weights = (-100, 30) + spread * rng.random((5, 2)), rng.lognormal(0, 0.5, 5)
    sites = Sites.at(positions, geographic=distance != "plane", weights=weights)
    scenario = Scenario(sites, count).with_options(minimax=True, distance=distance, circuity=1.25, gap=1e-4)
    points, length = positions, miles
    if distance != "geodesic":
        points, length = scenario.metric.site_points(sites) * scenario.metric.scale, straight
        points = points - points[0]
    best = 1.25 * best_partition(5, count, lambda rows: one_center(points[rows], weights[rows], length), max)
    assert best * 0.999 <= bound_from_a_poor_plan(scenario) <= best


@pytest.mark.parametrize("seed", range(3))
def test_bound_meets_brute_force_with_an_existing_switch_and_dual_homing(seed):
    rng = np.random.default_rng(seed)
    points, weights, dual, old = rng.random((5, 2)), rng.uniform(1, 3, 5), np.arange(5) < 2, rng.random(2)
    groups = list(itertools.product([False, True], repeat=5))
    costs = [
        one_center(points[list(each)], weights[list(each)], straight) if any(each) else 0 for each in groups
    ]
    best = np.inf
    for a, b in itertools.combinations_with_replacement(range(32), 2):
        if (left := 1 + dual - groups[a] - groups[b]).max() <= 1:
            best = min(best, max(costs[a], costs[b], *(weights * straight(points, old))[left > 0]))
    scenario = Scenario(Sites.at(points, geographic=False, weights=weights, redundant=dual), 3).with_options(
        minimax=True, dual_home=True, existing=Locations.at(old, geographic=False)
    )
    assert best * 0.998 <= bound_from_a_poor_plan(scenario) <= best


@pytest.mark.parametrize(("geographic", "spread"), [(False, 1), (True, 1e-4), (True, 1), (True, 45)])
def test_some_place_reaches_the_sites_whose_circles_barely_share_a_point(geographic, spread):
    rng = np.random.default_rng(0)
    for size in (2, 2, 3, 3, 4, 9) * 3:
        at, *positions = (170, 40) + spread * rng.uniform(-1, 1, (size + 1, 2)) * (0.2, 1)
        if size == 2:
            positions[1] = at + (at - positions[0]) * rng.uniform(0.001, 0.1)
        projection = fast_projection(Scenario(Sites.at(positions, geographic=geographic)))
        radii = (miles if geographic else straight)(np.array(positions), at)
        assert cover_places(projection.geometry, projection.sites, radii)[1].all(axis=0).any()


@pytest.mark.parametrize(("reach", "fewest"), [(0.499, 16), (0.5, 8), (0.7072, 4), (2.1214, 1)])
def test_fewest_switches_for_a_reach_on_a_square_lattice(reach, fewest):
    sites = Sites.at(list(itertools.product(range(4), repeat=2)), geographic=False)
    scenario = Scenario(sites).with_options(max_distance=reach)
    count, cover = fewest_in_reach(formulate(scenario, fast_projection(scenario)))
    assert count == len(cover) == fewest
    assert np.min([straight(sites.positions, at) for at in cover], axis=0).max() <= reach * (1 + 2e-6)


def test_too_many_switches_get_no_proof_and_are_told_so(monkeypatch):
    monkeypatch.setattr(minimax, "MOST_SWITCHES", 1)
    scenario = Scenario(Sites.at([(0, 0), (1, 0), (2, 0)], geographic=False), 2).with_options(minimax=True)
    plan = assemble(scenario, Solution(scenario.sites.positions[:2], np.array([0, 1, 1])))
    assert "no proof for minimax with more than 1 new" in why_no_proof(plan)
