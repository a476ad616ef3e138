"""Demand aggregation: compact clusters, to start the switches from and to stand in for many sites."""

import heapq
import math

import numpy as np

from solver.runtime.arrays import Floats, Indices, Points
from solver.runtime.jit import kernel


def aggregate(points: Points, weights: Floats, count: int, curved: bool) -> tuple[Points, Floats, Indices]:
    """Cluster the sites by repeated bisection. Returns the centers, their weights, and each site's cluster.

    The costliest cluster is cut first, so clusters are dense where switches ought to be. There are fewer than
    `count` only when each holds a single place. Weights must be positive.
    """
    centers, totals, allocation = _bisect(np.column_stack([points, weights]), count)
    if curved:
        norms = np.linalg.norm(centers, axis=1, keepdims=True)
        # Sites all round the globe can balance at its center.
        centers = np.where(norms > 1e-9, centers / np.maximum(norms, 1e-9), points[0])
    return centers, totals, allocation


@kernel
def _describe(rows: Floats, center: Floats) -> tuple[float, int]:
    """Fill in a cluster's center of gravity and weight. Returns about its cost, and its widest axis.

    Shapes: `rows` (sites, 4); `center` (4,).
    """
    total = 0.0
    for i in range(len(rows)):
        total += rows[i, 3]
    spread, widest, axis = 0.0, 0.0, 0
    for a in range(3):
        # Measured from the first site, so that sites in one place give exactly that place.
        shift = variance = 0.0
        for i in range(len(rows)):
            shift += rows[i, 3] * (rows[i, a] - rows[0, a])
        center[a] = rows[0, a] + shift / total
        for i in range(len(rows)):
            variance += rows[i, 3] * (rows[i, a] - center[a]) ** 2
        spread += variance
        if variance > widest:
            widest, axis = variance, a
    center[3] = total
    return math.sqrt(spread * total), axis


@kernel
def _partition(rows: Floats, order: Indices, axis: int, cut: float) -> int:
    """Put the rows below the cut first, and count them.

    Shapes: `rows` (sites, 4); `order` (sites,).
    """
    # Rounding can put a center of gravity on the cluster's lowest site, which then goes first alone.
    inclusive = True
    for i in range(len(rows)):
        inclusive &= rows[i, axis] >= cut
    below = 0
    for i in range(len(rows)):
        if rows[i, axis] < cut or (inclusive and rows[i, axis] == cut):
            for a in range(4):
                rows[i, a], rows[below, a] = rows[below, a], rows[i, a]
            order[i], order[below] = order[below], order[i]
            below += 1
    return below


@kernel
def _bisect(rows: Floats, count: int) -> tuple[Points, Floats, Indices]:
    """The kernel of `aggregate`, on rows of x, y, z and weight, which it reorders.

    Shapes: `rows` (sites, 4).
    """
    order = np.arange(len(rows))
    centers, allocation = np.empty((count, 4)), np.zeros(len(rows), np.int64)
    cost, axis = _describe(rows, centers[0])
    queue = [(-cost, 0, axis, 0, len(rows))]
    made = 1
    while made < count and queue and queue[0][0] < 0:
        _, cluster, axis, start, end = heapq.heappop(queue)
        middle = start + _partition(rows[start:end], order[start:end], axis, centers[cluster, axis])
        if start < middle < end:
            for i in range(middle, end):
                allocation[order[i]] = made
            for part, low, high in ((cluster, start, middle), (made, middle, end)):
                cost, axis = _describe(rows[low:high], centers[part])
                heapq.heappush(queue, (-cost, part, axis, low, high))
            made += 1
    return centers[:made, :3].copy(), centers[:made, 3].copy(), allocation
