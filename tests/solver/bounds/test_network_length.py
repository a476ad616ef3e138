import itertools
import math

import numpy as np
import pytest
from scipy.optimize import minimize
from scipy.sparse.csgraph import minimum_spanning_tree
from scipy.spatial.distance import cdist

from solver.bounds.network_length import ring_bound, tree_bound
from solver.distances import in_space


def lattice(rows, columns):
    return list(itertools.product(range(rows), range(columns)))


@pytest.mark.parametrize(
    ("points", "shortest"),
    [
        ([(0, 0), (1, 0), (0.5, math.sqrt(3) / 2)], math.sqrt(3)),
        (lattice(2, 2), 1 + math.sqrt(3)),
        # Chung, Gardner and Graham (1989), Steiner trees on a checkerboard.
        (lattice(2, 3), math.sqrt(11 + 6 * math.sqrt(3))),
        (lattice(3, 3), 4 + 2 * math.sqrt(3)),
        ([(1, 1, 1), (1, -1, -1), (-1, 1, -1), (-1, -1, 1)], 2 + 2 * math.sqrt(6)),
        (lattice(1, 7) * 2, 6),
        ([(3, 4)] * 5, 0),
    ],
)
def test_tree_bound_is_just_under_known_steiner_trees(points, shortest):
    assert 0.98 * shortest <= tree_bound(in_space(np.array(points, float))) <= shortest


@pytest.mark.parametrize("seed", range(3))
def test_tree_bound_is_just_under_the_best_of_every_topology_of_five_points(seed):
    points = np.random.default_rng(seed).normal(size=(5, 3)) * [1, 1, seed % 2]

    def shortest(a, b, middle, c, d):
        ends = np.array([(a, 5), (b, 5), (5, 6), (middle, 6), (6, 7), (c, 7), (d, 7)]).T
        incidence = np.eye(8)[ends[0]] - np.eye(8)[ends[1]]

        def length(branches):
            edges = incidence @ np.vstack([points, branches.reshape(3, 3)])
            lengths = np.sqrt((edges**2).sum(axis=1) + 1e-8)
            return lengths.sum(), (incidence.T @ (edges / lengths[:, None]))[5:].ravel()

        return minimize(length, np.zeros(9), jac=True).fun

    orders = [
        each
        for each in itertools.permutations(range(5))
        if each[0] < min(each[1], each[3]) and each[3] < each[4]
    ]
    best = min(shortest(*order) for order in orders)
    assert 0.98 * best <= tree_bound(points) <= best


def test_many_points_get_the_steiner_ratio_of_their_spanning_tree():
    points = in_space(np.random.default_rng(0).random((40, 2)))
    assert tree_bound(points) == pytest.approx(0.824 * minimum_spanning_tree(cdist(points, points)).sum())


@pytest.mark.parametrize("count", range(2, 9))
def test_ring_bound_is_just_under_the_best_of_every_tour(count):
    points = np.random.default_rng(count).normal(size=(count, 3))
    tours = np.array([(0, *rest) for rest in itertools.permutations(range(1, count))])
    best = cdist(points, points)[tours, np.roll(tours, 1, axis=1)].sum(axis=1).min()
    assert 0.98 * best <= ring_bound(points) <= best * (1 + 1e-12)
