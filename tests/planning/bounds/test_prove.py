import numpy as np
import pytest

import starsite
from solver.bounds.instance import Instance
from solver.bounds.lagrangian import lower_bounds
from solver.bounds.separation import separate
from solver.distances import in_space
from starsite.model.rules.locations import Locations
from starsite.model.sites import Sites
from starsite.planning.bounds import prove
from starsite.planning.solve.budget import Budget
from tests.oracles import best_layout, best_single, miles, straight


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.slow
def test_bound_never_exceeds_brute_force_on_a_plane(seed):
    rng = np.random.default_rng(seed)
    points = rng.integers(0, 3, (6, 2)).astype(float) if seed % 3 == 0 else rng.normal(size=(6, 2))
    weights, count = rng.lognormal(0, seed % 4, 6), 2 + seed % 2
    best = best_layout(points, weights, count)
    sites = Sites.at(points + (1e6 if seed % 3 == 0 else 0), geographic=False, weights=weights)
    assert best * 0.9 <= starsite.plan(sites, count, gap=0).lower_bound <= best
    # From a poor layout, the bound cannot lean on the cost of a good one.
    assert max(lower_bounds(points, weights, rng.normal(size=(count, 2)))).cost <= best


@pytest.mark.parametrize("seed", range(9))
@pytest.mark.slow
def test_bound_never_exceeds_brute_force_on_the_earth(seed):
    rng = np.random.default_rng(seed)
    center, spread = [((180, 0), (180, 80)), ((180, -15), (25, 20)), ((0, 86), (180, 4))][seed % 3]
    positions = center + rng.uniform(-1, 1, (5, 2)) * spread
    positions[:, 0] = (positions[:, 0] + 180) % 360 - 180
    weights, count = rng.uniform(1, 3, 5), 1 + seed // 3
    best = best_layout(positions, weights, count, miles)
    plan = starsite.plan(Sites.at(positions, geographic=True, weights=weights), count, gap=0)
    assert plan.cost <= best * (1 + 1e-8)
    assert best * 0.99 <= max(prove.prove(plan, Budget())) <= best


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.slow
def test_bound_beside_an_existing_switch_matches_brute_force(seed):
    rng = np.random.default_rng(seed)
    points, weights, fixed = rng.random((6, 2)), rng.uniform(1, 3, 6), rng.random((1, 2))
    old = weights * straight(points, fixed[0])
    subsets = [np.array([mask >> i & 1 for i in range(6)], bool) for mask in range(1, 64)]
    best = min(best_single(points[new], weights[new]) + old[~new].sum() for new in subsets)
    existing = Locations.at(fixed, geographic=False)
    plan = starsite.plan(Sites.at(points, geographic=False, weights=weights), 2, existing=existing)
    assert plan.cost == pytest.approx(best, rel=1e-7)
    assert best * 0.999 <= max(prove.prove(plan, Budget())) <= best


@pytest.mark.parametrize("most_work", [0, 500, 10**8])
@pytest.mark.parametrize("curved", [False, True])
def test_no_position_gains_more_than_the_threshold_after_separation_of_any_length(curved, most_work):
    rng = np.random.default_rng(0)
    points, probes = rng.normal(size=(40, 3 if curved else 2)), rng.normal(size=(20_000, 3 if curved else 2))
    points, probes = in_space(points), in_space(np.vstack([probes, points, -points]))
    if curved:
        points, probes = (at / np.linalg.norm(at, axis=1, keepdims=True) for at in (points, probes))
    weights = rng.uniform(1, 2, 40)
    multipliers = weights * rng.uniform(0, 3.5, 40)
    distances = np.linalg.norm(probes[:, None] - points, axis=2)
    distances = 2 * np.arcsin(np.minimum(distances / 2, 1)) if curved else distances
    threshold = 0.9 * np.maximum(multipliers - weights * distances, 0).sum(axis=1).max()
    separate(
        Instance(points, weights, curved),
        np.ones(3),
        np.empty((0, 4)),
        multipliers,
        threshold,
        1e-3,
        most_work,
    )
    assert np.maximum(multipliers - weights * distances, 0).sum(axis=1).max() <= threshold * (1 + 1e-12)


def test_too_many_sites_get_no_proof_and_are_told_so(monkeypatch):
    monkeypatch.setattr(prove, "MOST_SITES", 5)
    plan = starsite.plan(Sites.at(np.arange(12), geographic=False), 2)
    assert (plan.lower_bound, plan.gap) == (None, None)
    assert "no proof for several switches with more than 5 sites" in plan.warnings[0]
