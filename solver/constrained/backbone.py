"""The trunks between switches: the cheapest tree, or the shortest ring."""

import numpy as np

from solver.runtime.arrays import Floats, Indices
from solver.runtime.jit import kernel

EXACT_RING = 16  # switches


@kernel
def cheapest_tree(gaps: Floats) -> Indices:
    """By Prim's method. SciPy's would take a gap of 0 for no way at all."""
    count = len(gaps)
    trunks, nearest, joined = np.empty((count - 1, 2), np.int64), np.zeros(count, np.int64), np.zeros(count)
    last = 0
    for row in range(count - 1):
        joined[last], chosen = 1.0, -1
        for j in range(count):
            if gaps[last, j] < gaps[nearest[j], j]:
                nearest[j] = last
            if not joined[j] and (chosen < 0 or gaps[nearest[j], j] < gaps[nearest[chosen], chosen]):
                chosen = j
        trunks[row, 0], trunks[row, 1], last = nearest[chosen], chosen, chosen
    return trunks


def short_ring(gaps: Floats, before: Indices, exact: bool) -> Indices:
    """No longer than the ring before, if there was one. A ring of two switches has two trunks."""
    if len(gaps) == 1:
        return before
    order = before[:, 0].copy() if len(before) else np.arange(len(gaps))
    if exact and 3 < len(gaps) <= EXACT_RING:
        order = _shortest_order(gaps)
    _untangle(gaps, order)
    return np.column_stack([order, np.concatenate([order[1:], order[:1]])])


@kernel
def _reverse(order: Indices, first: int, last: int) -> None:
    for step in range((last - first + 1) // 2):
        order[first + step], order[last - step] = order[last - step], order[first + step]


@kernel
def _untangle(gaps: Floats, order: Indices) -> None:
    """Reverse a stretch, or move one switch to either end of it, for as long as that shortens the ring."""
    count, improved = len(order), True
    while improved:
        improved = False
        for i in range(count):
            for j in range(i + 1, count - (i == 0)):
                a, b, c = order[i - 1], order[i], order[i + 1]
                x, y, z = order[j - 1], order[j], order[(j + 1) % count]
                now = (gaps[a, b] + gaps[y, z]) * (1 - 1e-12)
                if gaps[a, y] + gaps[b, z] < now:
                    _reverse(order, i, j)
                elif gaps[a, c] + gaps[y, b] + gaps[b, z] < now + gaps[b, c] * (1 - 1e-12):
                    _reverse(order, i, j)
                    _reverse(order, i, j - 1)
                elif gaps[x, z] + gaps[a, y] + gaps[y, b] < now + gaps[x, y] * (1 - 1e-12):
                    _reverse(order, i, j)
                    _reverse(order, i + 1, j)
                else:
                    continue
                improved = True


def _shortest_order(gaps: Floats) -> Indices:
    """Held and Karp's recursion over the subsets of all switches but the last."""
    others = len(gaps) - 1
    subsets, bits = np.arange(2**others), 1 << np.arange(others)
    best = np.full((len(subsets), others), np.inf)  # from the last switch through a subset, by where it ends
    best[bits, np.arange(others)] = gaps[-1, :-1]
    for size in range(2, others + 1):
        layer = subsets[np.bitwise_count(subsets) == size]
        for end in range(others):
            ending = layer[layer & bits[end] > 0]
            best[ending, end] = (best[ending ^ bits[end]] + gaps[:-1, end]).min(axis=1)
    order, left = [others], int(subsets[-1])
    while left:
        order.append(int((best[left] + gaps[:-1, order[-1]]).argmin()))
        left ^= 1 << order[-1]
    return np.array(order)
