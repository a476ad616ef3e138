"""The trunks between switches: a minimum spanning tree, or a travelling salesman's ring."""

import numpy as np

from solver.runtime.arrays import Floats, Indices
from solver.runtime.jit import kernel

EXACT_RING = 16  # switches


@kernel
def minimum_spanning_tree(spacings: Floats, trunks: Indices) -> None:
    """Write the minimum spanning tree, by Prim's method.

    SciPy's would take a distance of 0 for no edge at all.

    Shapes: `spacings` (switches, switches); `trunks` (switches - 1, 2).
    """
    count = len(spacings)
    nearest, joined = np.zeros(count, np.int64), np.zeros(count)
    last = 0
    for row in range(count - 1):
        joined[last], chosen = 1.0, -1
        for j in range(count):
            if spacings[last, j] < spacings[nearest[j], j]:
                nearest[j] = last
            if not joined[j] and (chosen < 0 or spacings[nearest[j], j] < spacings[nearest[chosen], chosen]):
                chosen = j
        trunks[row, 0], trunks[row, 1], last = nearest[chosen], chosen, chosen


@kernel
def shorten_ring(spacings: Floats, trunks: Indices) -> None:
    """Shorten a ring in place by local search. A ring of two switches has two trunks.

    Shapes: `spacings` (switches, switches); `trunks` (switches, 2), in the ring's order.
    """
    order = np.empty(len(trunks), np.int64)
    for row in range(len(trunks)):
        order[row] = trunks[row, 0]
    _improve_ring(spacings, order)
    for row in range(len(trunks)):
        trunks[row, 0] = trunks[row - 1, 1] = order[row]


def tree_of(spacings: Floats) -> Indices:
    """The trunks of the minimum spanning tree."""
    trunks = np.empty((len(spacings) - 1, 2), np.int64)
    minimum_spanning_tree(spacings, trunks)
    return trunks


def short_ring(spacings: Floats) -> Indices:
    """The trunks of a ring that local search cannot shorten. One switch has none."""
    order = np.arange(len(spacings) if len(spacings) > 1 else 0)
    trunks = np.column_stack([order, np.roll(order, -1)])
    shorten_ring(spacings, trunks)
    return trunks


def shortest_ring(spacings: Floats) -> Indices:
    """The trunks of the shortest ring, for up to `EXACT_RING` switches."""
    order = _held_karp(spacings)
    return np.column_stack([order, np.roll(order, -1)])


@kernel
def _reverse(order: Indices, first: int, last: int) -> None:
    """Reverse the ring from `first` to `last`, in place.

    Shapes: `order` (switches,).
    """
    for step in range((last - first + 1) // 2):
        order[first + step], order[last - step] = order[last - step], order[first + step]


@kernel
def _improve_ring(spacings: Floats, order: Indices) -> None:
    """Shorten the ring in place by 2-opt and by moving single switches, until neither helps.

    Shapes: `spacings` (switches, switches); `order` (switches,).
    """
    count, improved = len(order), True
    while improved:
        improved = False
        for i in range(count):
            for j in range(i + 1, count - (i == 0)):
                a, b, c = order[i - 1], order[i], order[i + 1]
                x, y, z = order[j - 1], order[j], order[(j + 1) % count]
                now = (spacings[a, b] + spacings[y, z]) * (1 - 1e-12)
                if spacings[a, y] + spacings[b, z] < now:
                    _reverse(order, i, j)
                elif spacings[a, c] + spacings[y, b] + spacings[b, z] < now + spacings[b, c] * (1 - 1e-12):
                    _reverse(order, i, j)
                    _reverse(order, i, j - 1)
                elif spacings[x, z] + spacings[a, y] + spacings[y, b] < now + spacings[x, y] * (1 - 1e-12):
                    _reverse(order, i, j)
                    _reverse(order, i + 1, j)
                else:
                    continue
                improved = True


def _held_karp(spacings: Floats) -> Indices:
    """The shortest ring, by Held and Karp's recursion over the subsets of all switches but the last."""
    others = len(spacings) - 1
    subsets, bits = np.arange(2**others), 1 << np.arange(others)
    best = np.full((len(subsets), others), np.inf)  # from the last switch through a subset, by where it ends
    best[bits, np.arange(others)] = spacings[-1, :-1]
    for size in range(2, others + 1):
        layer = subsets[np.bitwise_count(subsets) == size]
        for end in range(others):
            ending = layer[layer & bits[end] > 0]
            best[ending, end] = (best[ending ^ bits[end]] + spacings[:-1, end]).min(axis=1)
    order, left = [others], int(subsets[-1])
    while left:
        order.append(int((best[left] + spacings[:-1, order[-1]]).argmin()))
        left ^= 1 << order[-1]
    return np.array(order)
