"""The discrete solver on random tables that have no geometry, against brute force."""

from itertools import combinations

import numpy as np
import pytest

from solver.discrete import median, sampled
from solver.discrete.center import solve_center, solve_cover
from solver.discrete.median import solve_median
from solver.discrete.table import DiscreteProblem
from solver.runtime.budget import WorkMeter

PLACES, SITES = 11, 25


def random_table(seed, counts=None):
    rng = np.random.default_rng(seed)
    costs = rng.integers(0, 60, (PLACES, SITES)) * rng.choice([0, 1, 1, 1, 2.5], SITES)
    fixed, count = int(rng.integers(3)), int(rng.integers(3, 7))
    needs = 1 + (rng.random(SITES) < 0.3 * (seed % 2)).astype(np.int64)
    opening = rng.uniform(0, 90, PLACES)
    problem = DiscreteProblem(costs.__getitem__, needs, opening, fixed, *(counts or (count, count)))
    return problem, costs


def links(problem, costs, places):
    return np.sort(costs[list(places)], axis=0)[:2][np.arange(2)[:, None] < problem.needs]


def total(problem, costs, places):
    return links(problem, costs, places).sum() + problem.opening[list(places)].sum()


def layouts(problem):
    for count in range(problem.fewest, problem.most + 1):
        for new in combinations(range(problem.fixed, PLACES), count - problem.fixed):
            yield (*range(problem.fixed), *new)


@pytest.mark.parametrize("whole", [True, False])
@pytest.mark.parametrize("seed", range(12))
@pytest.mark.slow
def test_the_median_is_optimal_and_its_bound_holds(seed, whole, monkeypatch):
    if not whole:
        monkeypatch.setattr(median, "_WHOLE", 0)
    problem, costs = random_table(seed, (2, PLACES) if seed % 3 == 0 else None)
    best = min(total(problem, costs, places) for places in layouts(problem))
    found = solve_median(problem, np.arange(problem.fewest), WorkMeter(3e7), seed, 0.0)
    assert tuple(found.places) in set(layouts(problem))
    assert total(problem, costs, found.places) == pytest.approx(best)
    assert 0.9 * best < found.lower_bound <= best


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.slow
def test_the_bound_of_a_table_held_by_place_holds(seed):
    problem, costs = random_table(seed)
    best = min(layouts(problem), key=lambda places: total(problem, costs, places))
    bound = sampled.bound_by_place(problem, np.array(best), WorkMeter(1e7), 0.0).lower_bound
    assert 0.8 * total(problem, costs, best) < bound <= total(problem, costs, best)


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.slow
def test_the_center_is_optimal_and_proven(seed):
    problem, costs = random_table(seed)
    best = min(links(problem, costs, places).max() for places in layouts(problem))
    found = solve_center(problem, np.arange(problem.most), WorkMeter(5e7), seed, prove=True)
    assert tuple(found.places) in set(layouts(problem))
    assert links(problem, costs, found.places).max() == found.radius == found.lower_bound == best


@pytest.mark.parametrize("seed", range(12))
def test_a_limit_is_met_exactly_when_it_can_be(seed):
    problem, costs = random_table(seed)
    best, start = (
        min(links(problem, costs, places).max() for places in layouts(problem)),
        np.arange(problem.most),
    )
    met = solve_cover(problem, best, start, WorkMeter(2e7), seed, prove=True)
    assert met.feasible
    assert links(problem, costs, met.places).max() == best
    assert solve_cover(problem, best - 0.01, start, WorkMeter(2e7), seed, prove=True)[1:] == (False, True)
