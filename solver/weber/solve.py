"""One switch under any cost model."""

import math
from typing import NamedTuple

import numpy as np

from solver.geometry import Geometry, Plane
from solver.runtime.arrays import Floats, Points, Watcher
from solver.weber.branch_and_bound import survey
from solver.weber.cutting_plane import STEEP, Pulls, lowest

EXACT = 1e-14  # the share of the cost at which cutting meets rounding
_GLOBAL_GAP = 1e-6
_SWEEP_GAP = 1e-3
_MOST_ROUNDS = 200
_STILL = 1e-9  # of the longest link


class Place(NamedTuple):
    point: Floats
    cost: float
    lower_bound: float


def best_place(
    points: Points, weights: Floats, *, power: float = 1.0, norm: float = 2.0, minimax: bool = False
) -> Place:
    """The global optimum on a plane, or for a power under 1 in space too. The cost may overflow."""
    live, ground = weights > 0, Plane(norm)
    if not live.any():
        return Place(points[0].copy(), 0.0, 0.0)
    points, weights, power = points[live], weights[live], math.inf if minimax else float(power)
    at = place_globally(ground, points, weights, power, points[weights.argmax()])
    gap = proven_gap(ground, points, weights, power, at, 0.0)
    lengths = ground.lengths(at, points)
    with np.errstate(over="ignore"):
        cost = float((weights * lengths).max() if minimax else weights @ lengths**power)
    return Place(at.copy(), cost, cost * (1 - gap) if math.isfinite(cost) else 0.0)


def place_globally(
    ground: Geometry,
    points: Points,
    weights: Floats,
    power: float,
    start: Floats,
    watch: Watcher | None = None,
) -> Floats:
    """The best place anywhere. Weights are positive, and an infinite power means minimax."""
    at = _descend(ground, points, weights, power, start)
    if power >= 1 and ground.lengths(at, points).max() < ground.convex_within / 2:
        return at
    found = survey(ground, points, weights, power, at, _GLOBAL_GAP if power < 1 else _SWEEP_GAP, watch)
    return _descend(ground, points, weights, power, found.at)


def proven_gap(
    ground: Geometry,
    points: Points,
    weights: Floats,
    power: float,
    at: Floats,
    enough: float,
    watch: Watcher | None = None,
) -> float:
    """A share of the cost at this place that no other place can save."""
    if power < 1 or ground.convex_within < math.inf:
        return survey(ground, points, weights, power, at, max(0.99 * enough, _GLOBAL_GAP), watch).gap
    found = lowest(Pulls(points - at, weights, power, float(ground.norm)), EXACT)
    proven = found.bound / found.first * (1 - 1e-12 - len(points) * 2.0**-50) if found.first else 1.0
    return float(1 - proven ** (power if STEEP < power < math.inf else 1))


def tangent_weights(weights: Floats, lengths: Floats, power: float, softening: float) -> Floats:
    """For a power under 1, the weights of a plain cost that lies above it and touches it at these lengths.

    Lengths under a share of the mean count as that share, which lets a switch leave a site.
    """
    mean = lengths.sum() / len(lengths) or 1.0
    return np.asarray(weights * np.maximum(lengths / mean, softening) ** (power - 1))


def _descend(ground: Geometry, points: Points, weights: Floats, power: float, at: Floats) -> Floats:
    """To the bottom of this valley."""
    for _ in range(_MOST_ROUNDS):
        offsets, lengths = ground.offsets(at, points), ground.lengths(at, points)
        pulling = tangent_weights(weights, lengths, power, 1e-100) if power < 1 else weights
        if power < 1 and not lengths.all():
            break
        if offsets.shape[1] > 2:
            # Weiszfeld's step serves in space, where there are no polygons to cut.
            step, site = np.average(offsets, axis=0, weights=pulling / lengths), -1
        else:
            found = lowest(Pulls(offsets, pulling, max(power, 1.0), float(ground.norm)), EXACT)
            step, site = np.array(found[:2]), found.site
        at = points[site] if site >= 0 else ground.travel(at, step)
        if np.abs(step).max() <= _STILL * lengths.max():
            break
    return at
