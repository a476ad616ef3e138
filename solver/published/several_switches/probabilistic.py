"""Iyigun and Ben-Israel's (2010) generalised Weiszfeld method: every site pulls on every switch."""

import numpy as np
import scipy  # loads its parts on first use, which the command line may never need

from solver.published.several_switches.links import Links
from solver.published.several_switches.trace import Trace
from solver.runtime.arrays import Floats, Points

_STILL = 1e-7  # a step under this share of the mean link ends the search
_MOST_STEPS = 5000


def probabilities(points: Points, switches: Points) -> Floats:
    """Eq. 9: a row for each point, in inverse proportion to its distances from the switches."""
    return _memberships(scipy.spatial.distance.cdist(points, switches))


def joint_distance(points: Points, switches: Points) -> Floats:
    """Eq. 11 for a weight of 1: any of a point's distances times its probability."""
    distances = scipy.spatial.distance.cdist(points, switches)
    return np.asarray(distances.min(axis=1) * _memberships(distances).max(axis=1))


def probabilistic(
    links: Links, count: int, rng: np.random.Generator, start: Points | None, trace: Trace
) -> None:
    """Run the method: with the probabilities p held, each switch takes a Weiszfeld step under w p²."""
    points, weights = links.points, links.weights
    switches = _spread(links, count, rng) if start is None else start.copy()
    trace.path.append(switches)
    while trace.goes_on(1 - 0.99**trace.rounds):
        distances = scipy.spatial.distance.cdist(points, switches)
        shares = weights[:, None] * _memberships(distances) ** 2
        still = _STILL * float(weights @ distances.min(axis=1)) / (weights.sum() or 1.0)
        steps = _weiszfeld_steps(points, switches, shares, distances)
        before, switches = switches, switches + steps
        trace.step(switches)
        if np.abs(switches - before).max() <= still:
            return
        trace.cut_short = trace.rounds >= _MOST_STEPS


def _memberships(distances: Floats) -> Floats:
    """Each point's probabilities for the switches, from its distances to them."""
    # Against the nearest distance nothing overflows, and a point under a switch belongs to it alone.
    nearest = distances.min(axis=1, keepdims=True)
    odds = np.divide(nearest, distances, out=np.ones_like(distances), where=distances > 0)
    return np.asarray(odds / odds.sum(axis=1, keepdims=True))


def _weiszfeld_steps(points: Points, switches: Points, shares: Floats, distances: Floats) -> Points:
    """Each switch's Weiszfeld step. One on a site leaves it by the excess of the others' pull (eq. 5)."""
    away = distances > 0
    pulls = np.divide(shares, distances, out=np.zeros_like(shares), where=away)
    force = np.column_stack(
        [np.einsum("ik,ik->k", pulls, points[:, axis, None] - switches[:, axis]) for axis in (0, 1)]
    )
    strength = np.hypot(force[:, 0], force[:, 1])
    excess = strength - shares.sum(axis=0, where=~away)
    scale = np.divide(excess, strength * pulls.sum(axis=0), out=np.zeros_like(excess), where=excess > 0)
    return np.asarray(force * scale[:, None])


def _spread(links: Links, count: int, rng: np.random.Generator) -> Points:
    """Random sites, each likelier the worse those before it serve it, moved to the middle of their sites."""
    points, weights = links.points, links.weights
    switches, allocation = np.empty((count, 2)), np.zeros(len(points), np.int64)
    nearest, odds = np.full(len(points), np.inf), weights
    for j in range(count):
        switches[j] = points[rng.choice(len(points), p=odds / odds.sum() if odds.any() else None)]
        lengths = links.lengths(switches[j])
        allocation[lengths < nearest], nearest = j, np.minimum(nearest, lengths)
        odds = weights * nearest
    for j in np.unique(allocation[weights > 0]):
        switches[j] += np.average(
            points[allocation == j] - switches[j], axis=0, weights=weights[allocation == j]
        )
    return switches
