"""The capacitated search and its bounds on a table of costs, against brute force."""

from itertools import combinations, product

import numpy as np
import pytest

from solver.discrete.capacitated import knapsack, solve
from solver.discrete.capacitated.bound import KnapsackAscent
from solver.discrete.capacitated.branching import Branches
from solver.discrete.capacitated.problem import CapacitatedProblem
from solver.discrete.capacitated.solve import Aim, solve_capacitated
from solver.runtime.budget import WorkMeter

PLACES = 5


def random_case(seed, sites=6):
    """The problem, its costs, and every layout that meets its rules: each site's places, and the cost."""
    rng = np.random.default_rng(seed)
    costs = rng.random((PLACES, sites)) * rng.integers(0, 4, sites)
    costs[rng.random(costs.shape) < 0.15 * (seed % 2)] = np.inf
    needs, loads = 1 + (np.arange(sites) < seed % 3), rng.integers(0, 6, sites) * 1.0
    fixed, opening = int(seed % 4 == 1), rng.random(PLACES) * (seed % 5 < 2)
    fewest, most = (2, PLACES) if seed % 5 == 0 else (3, 3)
    capacities = loads @ needs / 3 * rng.uniform(0.8, 1.5, PLACES)
    problem = CapacitatedProblem(costs.__getitem__, needs, opening, fixed, fewest, most, loads, capacities)
    choices = [np.eye(PLACES)[list(combinations(range(PLACES), each))].sum(axis=1) for each in needs]
    picks = np.indices([len(each) for each in choices]).reshape(sites, -1)
    links = np.stack([each[pick] for each, pick in zip(choices, picks, strict=True)], axis=2) > 0
    links = links[(links @ loads <= capacities).all(axis=1)]
    opened = np.array([each for each in product([False, True], repeat=PLACES) if all(each[:fixed])])
    opened = opened[(fewest <= opened.sum(axis=1)) & (opened.sum(axis=1) <= most)]
    own = np.where((links.any(axis=2)[:, None] <= opened).all(axis=2), opened @ opening, np.inf).min(axis=1)
    return problem, costs, links, own + np.where(links, costs, 0).sum(axis=(1, 2))


@pytest.mark.parametrize("seed", range(4))
def test_a_knapsack_is_solved_as_by_trying_every_set(seed):
    rng = np.random.default_rng(seed)
    sets = np.array(list(product([0.0, 1.0], repeat=9)))
    for tolerance in [0.0, 0.5] * 40:
        loads = rng.integers(0, 4, 9) * 1.0 if seed % 2 else rng.lognormal(0, 1, 9)
        savings = rng.integers(1, 5, 9) * 1.0 if seed < 2 else loads + rng.random(9)
        room, taken = rng.random() * loads.sum(), np.empty(9)
        best = (sets @ savings)[sets @ loads <= room].max()
        bound, _, _ = knapsack.best_gain(savings, loads, room, -np.inf, tolerance, taken)
        assert best - 1e-9 <= bound <= best + tolerance + 1e-9
        assert taken @ loads <= room + 1e-9
        assert taken @ savings >= bound - tolerance - 1e-9


@pytest.mark.parametrize("seed", range(20))
@pytest.mark.slow
def test_a_small_case_is_solved_and_proven_or_proven_impossible(seed):
    problem, costs, _, totals = random_case(seed)
    best = totals.min(initial=np.inf)
    found = solve_capacitated(problem, np.arange(3), WorkMeter(1e7), seed, Aim(0.0, exact=True))
    assert found.feasible == (best < np.inf)
    assert best * (1 - 1e-4) <= found.lower_bound <= best * (1 + 1e-12)
    if found.feasible:
        places, links = found.allocation
        sites, which = np.nonzero(links >= 0)
        assert problem.fits(found.allocation)
        assert (links[:, 0] != links[:, 1]).all()
        assert costs[links[sites, which], sites].sum() + problem.opening[places].sum() == pytest.approx(best)


@pytest.mark.parametrize("seed", range(20, 32))
@pytest.mark.slow
def test_no_layout_costs_less_than_the_bound_on_a_link_or_on_the_branches(seed):
    problem, costs, links, totals = random_case(seed)
    # A cost well above the best lets a false bound show.
    cost, meter = 1.3 * totals[np.isfinite(totals)].min(initial=50), WorkMeter(1e9)
    root = KnapsackAscent(problem, np.arange(3))
    root.raise_bound(cost, cost, meter, 1.0, 120)
    with_link = np.where(links, totals[:, None, None], np.inf).min(axis=0, initial=np.inf)
    assert (with_link + 1e-9 >= root.link_bounds(costs.T).T).all()
    branches = Branches(root, costs)
    for _ in range(3):
        if not branches.exhausted:
            branches.split(cost, cost, meter)
    assert root.bound <= branches.bound <= totals.min(initial=np.inf)


def test_branching_proves_that_a_district_needs_a_whole_second_switch():
    # Two towns need 1.2 and 1.8 switches of the three, so two sites must cross, each at a cost of 1.
    town, at = np.arange(30) >= 12, np.arange(6) >= 3
    costs = (at[:, None] != town) * 1.0
    problem = CapacitatedProblem(
        costs.__getitem__, np.ones(30, int), np.zeros(6), 0, 3, 3, np.ones(30), np.full(6, 10.0)
    )
    root, meter = KnapsackAscent(problem, np.array([0, 3, 4])), WorkMeter(1e9)
    root.raise_bound(2.0, 2.0, meter, 1.0, 200)
    branches = Branches(root, costs)
    assert root.bound <= 0
    for _ in range(4):
        branches.split(2.0, 2.0, meter)
    assert 1.8 < branches.bound <= 2


@pytest.mark.slow
def test_many_regions_give_one_layout_on_any_number_of_threads(monkeypatch):
    monkeypatch.setattr(solve, "_GROUP", (4, 8))
    rng = np.random.default_rng(0)
    points, loads, needs = rng.random((120, 2)), rng.integers(1, 9, 120) * 1.0, rng.integers(1, 3, 120)
    costs, capacities = np.linalg.norm(points[:, None] - points, axis=2), np.full(120, loads @ needs / 20)
    problem = CapacitatedProblem(costs.__getitem__, needs, np.zeros(120), 2, 24, 24, loads, capacities)
    found = []
    for threads in "13":
        monkeypatch.setenv("STARSITE_THREADS", threads)
        found.append(solve_capacitated(problem, np.arange(24), WorkMeter(6e7), 0, Aim(0.0, exact=False)))
    places, links = found[0].allocation
    assert (links == found[1].allocation.links).all()
    assert problem.fits(found[0].allocation)
    assert (len(places), places[:2].tolist()) == (24, [0, 1])
    assert {*links[links >= 0]} <= {*places}
    assert (links[:, 0] != links[:, 1]).all()
    assert costs[links, np.arange(120)[:, None]][links >= 0].sum() < 1.05 * found[0].lower_bound
