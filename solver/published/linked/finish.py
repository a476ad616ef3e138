"""From wherever a procedure stopped to the optimum, by Newton's method on ever sharper hyperboloids.

Both procedures move each switch as if the others stood still, so switches that have met hold each other
in place. Newton's step moves them together.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from solver.published.linked.network import PLANE, Network, lengths
from solver.rounding import trim_rounding
from solver.runtime.arrays import Points

# Shares of the sites' extent.
_SMOOTHINGS = 10.0 ** -np.arange(2, 12)
_COINCIDENT = 1e-6
_MOST_STEPS = 40
_MOST_HALVINGS = 40
_ROUNDING = 1e-14


@dataclass(frozen=True, slots=True, eq=False)
class Optimum:
    """The optimal switches, their cost, and a lower bound."""

    switches: Points
    cost: float
    lower_bound: float | None  # the cost is convex only on a plane, so elsewhere there is no proof


def finish(network: Network, start: Points) -> Optimum:
    """Solve the multifacility Weber problem from `start`, by Newton's method with ever less smoothing."""
    flat, switches, bound = network.geometry is PLANE, start, 0.0
    if not network.extent:
        switches = np.tile(network.sites[network.other.max() - network.count], (network.count, 1))
        return Optimum(switches, 0.0, 0.0 if flat else None)
    for smoothing in _SMOOTHINGS * network.extent:
        switches = _minimise(network, switches, smoothing)
        if flat:
            bound = max(bound, _lower_bound(network, switches, smoothing))
    switches = min(_merge_coincident(network, switches), start, key=network.cost)
    cost = network.cost(switches)
    return Optimum(switches, cost, trim_rounding(bound, cost) if flat else None)


def _minimise(network: Network, switches: Points, smoothing: float) -> Points:
    """Minimise the smoothed cost by Newton's method with backtracking."""
    offsets = network.offsets(switches)
    for _ in range(_MOST_STEPS):
        cost = network.smoothed_cost(offsets, smoothing)
        move, predicted_decrease = _newton_step(network, offsets, smoothing)
        share = network.extent / max(network.extent, lengths(move).max())
        for _ in range(_MOST_HALVINGS):
            moved = network.geometry.travel(switches, share * move)
            offsets = network.offsets(moved)
            if (
                network.smoothed_cost(offsets, smoothing)
                <= cost * (1 + _ROUNDING) - share * predicted_decrease / 4
            ):
                break
            share /= 2
        else:
            break
        switches = moved
        if share * predicted_decrease <= _ROUNDING * cost:
            break
    return switches


def _newton_step(network: Network, offsets: Points, smoothing: float) -> tuple[Points, float]:
    """Newton's step for all switches at once, and the fall in cost that the gradient predicts for it."""
    distances, trunk = lengths(offsets), network.trunk
    smoothed = np.hypot(distances, smoothing)
    stiffness = network.weights / smoothed
    # A link without length has no direction, and any will do if its two ends see opposite ones.
    along = np.column_stack([np.where(network.switch < network.other, 1.0, -1.0), np.zeros_like(distances)])
    np.divide(offsets, distances[:, None], out=along, where=distances[:, None] > 0)
    across = along[:, ::-1] * (-1, 1)

    def blocks(far: slice | np.ndarray) -> Points:
        bending = across[:, :, None] * across[far][:, None, :]
        stretching = along[:, :, None] * along[far][:, None, :] * ((smoothing / smoothed) ** 2)[:, None, None]
        return np.asarray(stiffness[:, None, None] * (bending + stretching))

    count, own = network.count, np.arange(network.count)
    hessian = np.zeros((count, count, 2, 2))
    hessian[network.switch[trunk], network.other[trunk]] = blocks(network.twin)[trunk]
    hessian[own, own] = network.pull(np.ones_like(distances), blocks(slice(None)).reshape(-1, 4)).reshape(
        -1, 2, 2
    )
    # Along a line of sites the cost has no curvature, which would leave the system singular.
    hessian[own, own] += _ROUNDING * network.total(stiffness)[:, None, None] * np.eye(2)
    pull = network.pull(stiffness, offsets).ravel()
    move = np.linalg.solve(hessian.transpose(0, 2, 1, 3).reshape(2 * count, -1), pull)
    return np.asarray(move.reshape(-1, 2), dtype=np.float64), float(move @ pull)


def _lower_bound(network: Network, switches: Points, smoothing: float) -> float:
    """A lower bound on the cost, from a linear underestimate.

    No link is shorter than its projection on a vector of length 1 or less, here offset / smoothed length. The
    sum of those is linear in the switches, and some optimum lies within the hull of the sites.
    """
    offsets = network.offsets(switches)
    distances = lengths(offsets)
    smoothed = np.hypot(distances, smoothing)
    slopes = lengths(network.pull(network.weights / smoothed, offsets))
    linked = network.sites[network.other[~network.trunk] - network.count]
    reach = lengths(np.maximum(switches - linked.min(axis=0), linked.max(axis=0) - switches))
    return float(network.shares @ (distances * (distances / smoothed)) - slopes @ reach)


def _merge_coincident(network: Network, switches: Points) -> Points:
    """Put switches and sites that nearly coincide in one place, since smoothing keeps them slightly apart."""
    short = lengths(network.offsets(switches)) <= _COINCIDENT * network.extent
    places = np.concatenate([switches, network.sites])
    ends = network.switch[short], network.other[short]
    _, group = connected_components(sparse.coo_array((short[short], ends), shape=(len(places),) * 2))
    for label in np.unique(group[ends[0]]):
        # Sites are numbered last, so a group with a site gathers on it.
        members = np.flatnonzero(group == label)
        joined = np.where((group[: network.count] == label)[:, None], places[members[-1]], switches)
        if network.cost(joined) <= network.cost(switches) * (1 + 100 * _ROUNDING):
            switches = joined
    return switches
