"""One switch under any cost model."""

import math
from typing import NamedTuple

import numpy as np

from solver.geometry import Geometry, Plane
from solver.runtime.arrays import Floats, Points, Watcher
from solver.weber.branch_and_bound import branch_and_bound
from solver.weber.cutting_plane import STEEP, ConvexCost, minimize

EXACT = 1e-14  # the share of the cost at which cutting meets rounding
_GLOBAL_GAP = 1e-6
_GLOBE_GAP = 1e-3
_MOST_ROUNDS = 200
_STILL = 1e-9  # of the longest link


class Place(NamedTuple):
    """The best place for one switch, its cost, and a lower bound."""

    point: Floats
    cost: float
    lower_bound: float


def best_place(
    points: Points, weights: Floats, *, power: float = 1.0, norm: float = 2.0, minimax: bool = False
) -> Place:
    """The global optimum on a plane, or for a power under 1 in space too. The cost may overflow."""
    live, geometry = weights > 0, Plane(norm)
    if not live.any():
        return Place(points[0].copy(), 0.0, 0.0)
    points, weights, power = points[live], weights[live], math.inf if minimax else float(power)
    at = place_globally(geometry, points, weights, power, points[weights.argmax()])
    gap = proven_gap(geometry, points, weights, power, at, 0.0)
    lengths = geometry.lengths(at, points)
    with np.errstate(over="ignore"):
        cost = float((weights * lengths).max() if minimax else weights @ lengths**power)
    return Place(at.copy(), cost, cost * (1 - gap) if math.isfinite(cost) else 0.0)


def place_globally(
    geometry: Geometry,
    points: Points,
    weights: Floats,
    power: float,
    start: Floats,
    watch: Watcher | None = None,
) -> Floats:
    """The best place anywhere. Weights are positive, and an infinite power means minimax."""
    at = _descend(geometry, points, weights, power, start)
    if power >= 1 and geometry.lengths(at, points).max() < geometry.convex_within / 2:
        return at
    found = branch_and_bound(
        geometry, points, weights, power, at, _GLOBAL_GAP if power < 1 else _GLOBE_GAP, watch
    )
    return _descend(geometry, points, weights, power, found.at)


def proven_gap(
    geometry: Geometry,
    points: Points,
    weights: Floats,
    power: float,
    at: Floats,
    enough: float,
    watch: Watcher | None = None,
) -> float:
    """The optimality gap of this place: no other saves more than this share of its cost."""
    if power < 1 or geometry.convex_within < math.inf:
        return branch_and_bound(
            geometry, points, weights, power, at, max(0.99 * enough, _GLOBAL_GAP), watch
        ).gap
    found = minimize(ConvexCost(points - at, weights, power, float(geometry.norm)), EXACT)
    proven = found.bound / found.first * (1 - 1e-12 - len(points) * 2.0**-50) if found.first else 1.0
    return float(1 - proven ** (power if STEEP < power < math.inf else 1))


def tangent_weights(weights: Floats, lengths: Floats, power: float, softening: float) -> Floats:
    """For a power under 1, the weights of a plain cost that lies above it and touches it at these lengths.

    Lengths under a share of the mean count as that share, which lets a switch leave a site.
    """
    mean = lengths.sum() / len(lengths) or 1.0
    return np.asarray(weights * np.maximum(lengths / mean, softening) ** (power - 1))


def _descend(geometry: Geometry, points: Points, weights: Floats, power: float, at: Floats) -> Floats:
    """A local minimum near `at`, by minimising a convex majorant on the local plane again and again."""
    for _ in range(_MOST_ROUNDS):
        offsets, lengths = geometry.offsets(at, points), geometry.lengths(at, points)
        linear_weights = tangent_weights(weights, lengths, power, 1e-100) if power < 1 else weights
        if power < 1 and not lengths.all():
            break
        if offsets.shape[1] > 2:
            # Weiszfeld's step serves in space, where there are no polygons to cut.
            step, site = np.average(offsets, axis=0, weights=linear_weights / lengths), -1
        else:
            found = minimize(
                ConvexCost(offsets, linear_weights, max(power, 1.0), float(geometry.norm)), EXACT
            )
            step, site = np.array(found[:2]), found.site
        at = points[site] if site >= 0 else geometry.travel(at, step)
        if np.abs(step).max() <= _STILL * lengths.max():
            break
    return at
