"""The compiled search, against tables and costs that are worked out afresh."""

import itertools
import math
from dataclasses import replace

import numpy as np
import pytest
from scipy.sparse.csgraph import minimum_spanning_tree
from scipy.spatial.distance import cdist

from solver.constrained.capacitated import CapacitatedAllocation, allocate_capacitated
from solver.constrained.polish import select
from solver.constrained.search.runs import search
from solver.constrained.search.siting import space_of
from solver.constrained.search.space import is_open
from solver.constrained.state import FREE, State
from solver.geometry import Plane
from solver.problem import Backbone, Problem, Terms


def scattered(seed, size=60, **rules):
    rng = np.random.default_rng(seed)
    points, weights = 100 * rng.random((size, 2)), rng.lognormal(0, 0.7, size)
    plain = Problem.without_rules(Plane(), points, weights, np.empty((0, 2)), 1.0)
    return replace(plain, dual=rng.random(size) < 0.4, **rules)


def searched(problem, count=6, **options):
    return search(problem, space_of(problem), problem.points[:count], thoroughness=0.05, **options)


@pytest.mark.parametrize("separation", [0, 25])
@pytest.mark.parametrize("seed", range(3))
def test_after_many_undone_moves_every_site_has_its_best_links_and_the_tree_is_shortest(seed, separation):
    problem = scattered(seed, separation=separation, backbone=Backbone(2.0, ring=False))
    found = searched(problem, seed=seed)
    lengths, spacings = cdist(found.switches, problem.points), cdist(found.switches, found.switches)
    pairs = [(a, b) for a, b in itertools.combinations(range(6), 2) if spacings[a, b] >= separation]
    best = np.where(problem.dual, np.min([lengths[a] + lengths[b] for a, b in pairs], 0), lengths.min(0))
    switch, site = found.links()
    assert np.bincount(site, lengths[switch, site]) == pytest.approx(best)
    assert spacings[tuple(found.trunks.T)].sum() == pytest.approx(
        minimum_spanning_tree(spacings + 1e-7).sum(), abs=1e-5
    )


def test_the_layout_is_the_same_on_one_thread_and_on_two(monkeypatch):
    problem = scattered(3, terms=Terms(np.array([21.0]), np.zeros(1), np.zeros(1)))
    found = []
    for threads in "12":
        monkeypatch.setenv("STARSITE_THREADS", threads)
        found.append(searched(problem))
    assert (found[0].switches == found[1].switches).all()
    assert (found[0].allocation == found[1].allocation).all()


def test_a_watcher_can_stop_the_search_early():
    def watch(share):
        if share > 0:
            raise InterruptedError(share)

    with pytest.raises(InterruptedError) as stop:
        searched(scattered(4), watch=watch)
    assert stop.value.args[0] < 0.1


@pytest.mark.parametrize("seed", range(6))
def test_an_allocation_under_capacities_beats_every_shift_and_its_bound_is_under_brute_force(seed):
    rng = np.random.default_rng(seed)
    charges, loads = rng.random((3, 8)) + 0.4 * np.arange(3)[:, None], rng.uniform(1, 3, 8)
    capacities, single = np.full(3, 0.4 * loads.sum()), np.zeros(8, bool)
    instance = CapacitatedAllocation(charges, loads, single, np.diag(np.full(3, np.inf)), capacities, 1e3)
    every = np.array(list(itertools.product(range(3), repeat=8)))
    fits = np.all([(every == j) @ loads <= capacities[j] for j in range(3)], axis=0)
    best = charges[every[fits], np.arange(8)].sum(axis=1).min()
    allocation = np.full((2, 8), -1)
    bound = allocate_capacitated(instance, allocation.copy(), np.zeros(3), 0.0)
    assert charges.min(axis=0).sum() < bound <= best
    assert allocate_capacitated(instance, allocation, np.zeros(3), math.inf) == 0
    assert (np.bincount(allocation[0], loads, 3) <= capacities).all()
    shifts = every[fits & ((every != allocation[0]).sum(axis=1) <= 1)]
    assert charges[allocation[0], np.arange(8)].sum() == charges[shifts, np.arange(8)].sum(axis=1).min()


def test_the_grid_of_an_area_opens_nothing_in_a_disc_and_lists_places_along_its_edge():
    class Outside:
        def nearest(self, points):
            radii = np.linalg.norm(points - 50, axis=1, keepdims=True)
            return 50 + (points - 50) * np.maximum(30 / radii, 1)

    space = space_of(scattered(5, area=Outside()), lambda points: np.linalg.norm(points - 50, axis=1) >= 30)
    probes = 100 * np.random.default_rng(0).random((500, 2))
    radii, opened = np.linalg.norm(probes - 50, axis=1), np.array([is_open(space, at) for at in probes])
    assert not opened[radii < 29.9].any()
    assert opened[radii > 33].all()
    assert np.linalg.norm(space.places - 50, axis=1).min() == pytest.approx(30)
    edge = 50 + 30 * np.exp(1j * np.arange(50)).view(float).reshape(-1, 2)
    assert cdist(edge, space.places).min(axis=1).max() < 2


@pytest.mark.parametrize(("exempt", "chosen"), [(None, None), ([0, 0, 1], 0), ([1, 0, 0], 12)])
def test_the_program_lets_only_exempt_sites_lie_beyond_the_reach(exempt, chosen):
    points, candidates = np.array([(0.0, 0), (6, 0), (14, 0)]), np.array([(0.0, 0), (12, 0)])
    problem = replace(
        Problem.without_rules(Plane(), points, np.ones(3), np.empty((0, 2)), 1.0),
        terms=Terms(np.full(3, np.inf), np.zeros(3), np.zeros(3)),
        candidates=candidates,
        reach=7.0,
        exempt=exempt and np.array(exempt, bool),
    )
    found, impossible = select(problem, State.of(problem, points[:1], np.array([FREE])), None)
    assert impossible == (chosen is None)
    assert impossible or found.switches[0, 0] == chosen
