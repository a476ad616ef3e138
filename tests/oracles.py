"""Independent answers for small problems, by brute force and SciPy."""

from functools import cache

import numpy as np
from pyproj import Geod
from scipy.optimize import minimize

EARTH = Geod(ellps="WGS84")


def straight(points, at):
    return np.hypot(*(points - at).T)


def miles(points, at):
    lon, lat = np.broadcast_to([at[0], np.clip(at[1], -90, 90)], points.shape).T
    return EARTH.inv(points[:, 0], points[:, 1], lon, lat)[2] / 1609.344


def least(cost, starts):
    """The least cost at the starts, or by Nelder-Mead from the best two."""
    ranked = sorted(starts, key=cost)
    options = {"xatol": 1e-9, "fatol": 1e-12, "maxfev": 400}
    return min(
        cost(ranked[0]), *(minimize(cost, x, method="Nelder-Mead", options=options).fun for x in ranked[:2])
    )


def best_single(points, weights, distance=straight):
    return least(lambda at: weights @ distance(points, at), [*points, points.mean(axis=0)])


def best_partition(size, count, group_cost, combine=lambda a, b: a + b):
    """The least total over every way to split the sites into at most `count` groups."""

    @cache
    def group(mask):
        return group_cost(np.array([i for i in range(size) if mask >> i & 1]))

    @cache
    def best(mask, left):
        if not mask:
            return 0.0
        if left == 1:
            return group(mask)
        lowest = mask & -mask
        parts = (part for part in range(1, mask + 1) if part & mask == part and part & lowest)
        return min(combine(group(part), best(mask ^ part, left - 1)) for part in parts)

    return best(2**size - 1, count)


def best_layout(points, weights, count, distance=straight):
    return best_partition(len(points), count, lambda rows: best_single(points[rows], weights[rows], distance))
