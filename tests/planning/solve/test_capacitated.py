"""Plans under capacities and their proofs, against a MILP, brute force and published values."""

import numpy as np
import pytest

import starsite
from starsite.model.errors import InfeasibleError
from starsite.model.rules.locations import Locations
from starsite.model.sites import Sites
from starsite.planning.bounds.prove import prove, relaxed_rules
from starsite.planning.solve import capacitated
from starsite.planning.solve.budget import Budget
from tests.oracles import best_partition, best_single, miles, random_problem, straight


@pytest.mark.slow
@pytest.mark.parametrize("rules", ["existing", "dual reach", "auto"])
def test_a_small_plan_among_candidates_is_the_milps_and_is_proven(rules):
    sites, options, best = random_problem(f"candidates capacity {rules}", 1)
    plan = starsite.plan(sites, load_cost=2, **options)
    best += 2 * plan.network.loads.sum()
    assert plan.cost == pytest.approx(best, rel=1e-6)
    assert 0.998 * best <= plan.lower_bound
    assert relaxed_rules(plan.scenario) == []


@pytest.mark.slow
def test_a_problem_too_large_to_search_on_a_table_is_still_bounded_on_one(monkeypatch):
    monkeypatch.setattr(capacitated, "MOST_SEARCHED", 0)
    monkeypatch.setattr(capacitated, "_BOUND_WORK", 1e5)
    sites, options, best = random_problem("candidates capacity", 2)
    plan = starsite.plan(sites, proof=False, **options)
    assert 0.95 * best <= max(prove(plan, Budget())) <= best


@pytest.mark.slow
def test_loads_that_cannot_be_packed_are_proven_impossible():
    # 4 and 4 need a switch each, and then 3 fits on neither.
    sites = Sites.at([(0, 0), (1, 0), (2, 0)], geographic=False, loads=[4, 4, 3])
    places = Locations.at([(0, 1), (2, 1), (3, 1)], geographic=False, capacities=[6, 6.5, 6])
    with pytest.raises(InfeasibleError, match="impossible"):
        starsite.plan(sites, 2, candidates=places)


def test_a_weightless_site_takes_the_nearest_switch_with_room():
    positions = [(0, 0), (10, 0), (20, 0), (1, 0), (19, 0)]
    sites = Sites.at(positions, geographic=False, weights=[1, 1, 1, 0, 0], loads=[3, 1, 1, 1, 1])
    plan = starsite.plan(sites, 3, existing=Locations.at(positions[:3], geographic=False), capacity=3)
    assert plan.links.switch.tolist() == [0, 1, 2, 1, 2]


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(4))
@pytest.mark.slow
def test_a_few_lumpy_loads_are_proven_for_switches_placed_freely(seed):
    rng, geographic = np.random.default_rng(seed), seed % 2 == 1
    points, weights, loads = rng.uniform(-30, 30, (6, 2)), rng.uniform(1, 3, 6), rng.uniform(2, 5, 6)
    distance, capacity, old = miles if geographic else straight, 0.45 * loads.sum(), rng.uniform(-30, 30, 2)
    kept = [[]] if seed < 2 else [[], *([site] for site in range(6))]
    known = {}

    def group(rows):
        if loads[rows].sum() > capacity:
            return np.inf
        if (key := tuple(rows)) not in known:
            known[key] = best_single(points[rows], weights[rows], distance)
        return known[key]

    def total(on_old):
        rest = np.setdiff1d(np.arange(6), on_old)
        own = weights[on_old] @ distance(points, old)[on_old] if loads[on_old].sum() <= 4 else np.inf
        return own + best_partition(len(rest), 3, lambda rows: group(rest[rows]))

    existing = {} if seed < 2 else {"existing": Locations.at([old], geographic=geographic, capacities=[4])}
    sites = Sites.at(points, geographic=geographic, weights=weights, loads=loads)
    plan = starsite.plan(sites, 3 + len(existing), capacity=capacity, proof=False, **existing)
    best = min(map(total, kept))
    assert 0.998 * best <= max(prove(plan, Budget())) <= best * (1 + 1e-9)


@pytest.mark.slow
def test_the_best_known_cost_of_sjc1_is_reached(shared):
    table = np.loadtxt(shared / "published" / "cpmp" / "SJC1.csv", delimiter=",", skiprows=1)
    sites = Sites.at(table[:, :2], geographic=False, loads=table[:, 2])
    plan = starsite.plan(sites, 10, candidates=Locations.at(table[:, :2], geographic=False), capacity=720)
    assert plan.cost == pytest.approx(17288.99, rel=0.0015)
    assert plan.gap < 0.01
