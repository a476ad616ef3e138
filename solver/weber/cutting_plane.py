"""The least of a convex cost on a plane, by cutting a polygon through its centroid (Levin and Newman 1965).

A cut needs only a subgradient and takes at least 4/9 of the area. So the one loop serves sharp costs as well
as smooth ones: a switch on a site, corridors, a power of 1,000, the largest link.
"""

import math
from typing import NamedTuple

import numpy as np

from solver.geometry import lp_join
from solver.runtime.arrays import Floats, Points
from solver.runtime.jit import kernel

STEEP = 4.0

_MOST_CUTS = 130


class Pulls(NamedTuple):
    """The cost is Σ weight × distance^power. Under a steep power it is the root of that, and at infinity the
    largest weight × distance. Rings and walls, as rows of x, y, radius and price, add to it."""

    offsets: Points
    weights: Floats
    power: float
    norm: float
    rings: Floats = np.empty((0, 4))  # the price is for each unit of distance beyond the radius
    walls: Floats = np.empty((0, 4))  # or short of it, measured along the line from there to the origin


class Lowest(NamedTuple):
    x: float
    y: float
    site: int  # the pull that this point is on, or -1
    first: float  # the cost at the origin
    bound: float  # and one that no place goes below
    cuts: int


@kernel
def _lp_slope(step: float, distance: float, norm: float) -> float:
    if step == 0:
        return 0.0
    return step / distance if norm == 2 else math.copysign((abs(step) / distance) ** (norm - 1), step)


@kernel
def _measure_links(pulls: Pulls, x: float, y: float, distances: Floats) -> tuple[float, float, float]:
    at, weights, power, norm = pulls.offsets, pulls.weights, pulls.power, pulls.norm
    longest, worst = 0.0, 0
    for i in range(len(weights)):
        distances[i] = lp_join(abs(x - at[i, 0]), abs(y - at[i, 1]), norm)
        size = distances[i] * weights[i] if power == math.inf else distances[i]
        if size > longest:
            longest, worst = size, i
    if longest == 0:
        return 0.0, 0.0, 0.0
    first, last = (worst, worst + 1) if power == math.inf else (0, len(weights))
    bent = 1 < power < math.inf
    total = gx = gy = 0.0
    for i in range(first, last):
        # Distances are divided by the longest before they are raised, as Chen does.
        pull = weights[i] * (distances[i] / longest) ** (power - 1) if bent else weights[i]
        total += pull * distances[i]
        gx += pull * _lp_slope(x - at[i, 0], distances[i], norm)
        gy += pull * _lp_slope(y - at[i, 1], distances[i], norm)
    if not bent:
        return total, gx, gy
    if power <= STEEP:
        factor = longest ** (power - 1)
        return total * factor, gx * factor * power, gy * factor * power
    cost = longest * (total / longest) ** (1 / power)
    return cost, gx * cost / total, gy * cost / total


@kernel
def _measure(pulls: Pulls, x: float, y: float, distances: Floats) -> tuple[float, float, float]:
    """The cost and a subgradient."""
    cost, gx, gy = _measure_links(pulls, x, y, distances)
    rings, walls, norm = pulls.rings, pulls.walls, pulls.norm
    for i in range(len(rings)):
        dx, dy = x - rings[i, 0], y - rings[i, 1]
        distance, price = lp_join(abs(dx), abs(dy), norm), rings[i, 3]
        if distance > rings[i, 2]:
            cost += price * (distance - rings[i, 2])
            gx, gy = gx + price * _lp_slope(dx, distance, norm), gy + price * _lp_slope(dy, distance, norm)
    for i in range(len(walls)):
        distance, price = lp_join(abs(walls[i, 0]), abs(walls[i, 1]), norm), walls[i, 3]
        ux = _lp_slope(-walls[i, 0], distance, norm) if distance else 1.0
        uy = _lp_slope(-walls[i, 1], distance, norm)
        short = walls[i, 2] - distance - ux * x - uy * y
        if short > 0:
            cost, gx, gy = cost + price * short, gx - price * ux, gy - price * uy
    return cost, gx, gy


@kernel
def costs_at(pulls: Pulls, places: Points) -> Floats:
    """With the walls as the circles that they stand for."""
    costs, distances, walls = np.empty(len(places)), np.empty(len(pulls.weights)), pulls.walls
    unwalled = Pulls(pulls.offsets, pulls.weights, pulls.power, pulls.norm, pulls.rings, walls[:0].copy())
    for row in range(len(places)):
        x, y = places[row, 0], places[row, 1]
        costs[row] = _measure(unwalled, x, y, distances)[0]
        for i in range(len(walls)):
            distance = lp_join(abs(x - walls[i, 0]), abs(y - walls[i, 1]), pulls.norm)
            costs[row] += walls[i, 3] * max(walls[i, 2] - distance, 0.0)
    return costs


@kernel
def _centroid(polygon: Points, size: int) -> tuple[float, float]:
    x0, y0 = polygon[0, 0], polygon[0, 1]
    area = x = y = mean_x = mean_y = 0.0
    for i in range(1, size):
        ax, ay = polygon[i - 1, 0] - x0, polygon[i - 1, 1] - y0
        bx, by = polygon[i, 0] - x0, polygon[i, 1] - y0
        part = abs(ax * by - ay * bx)
        area, x, y = area + part, x + part * (ax + bx), y + part * (ay + by)
        mean_x, mean_y = mean_x + bx / size, mean_y + by / size
    return (x0 + x / (3 * area), y0 + y / (3 * area)) if area > 0 else (x0 + mean_x, y0 + mean_y)


@kernel
def _cut(
    polygon: Points, size: int, x: float, y: float, gx: float, gy: float, kept: Points
) -> tuple[int, float]:
    """Keep the downhill side. Returns its number of corners, and the most that the cost can fall there."""
    count, fall = 0, 0.0
    for i in range(size):
        ax, ay, bx, by = polygon[i, 0], polygon[i, 1], polygon[(i + 1) % size, 0], polygon[(i + 1) % size, 1]
        a, b = gx * (ax - x) + gy * (ay - y), gx * (bx - x) + gy * (by - y)
        if a <= 0 and count < len(kept):
            kept[count, 0], kept[count, 1] = ax, ay
            count, fall = count + 1, max(fall, -a)
        if (a < 0 < b or b < 0 < a) and count < len(kept):
            share = a / (a - b)
            kept[count, 0], kept[count, 1] = ax + share * (bx - ax), ay + share * (by - ay)
            count += 1
    return count, fall


@kernel
def _square_around(pulls: Pulls, polygon: Points) -> None:
    left = right = low = high = room = 0.0
    for at in (pulls.offsets, pulls.rings):
        for i in range(len(at)):
            left, right = min(left, at[i, 0]), max(right, at[i, 0])
            low, high = min(low, at[i, 1]), max(high, at[i, 1])
    for i in range(len(pulls.walls)):
        room = max(room, 2 * pulls.walls[i, 2])
    half = 0.51 * max(right - left, high - low) + room
    for corner in range(4):
        polygon[corner, 0] = (left + right) / 2 + (half if corner in (1, 2) else -half)
        polygon[corner, 1] = (low + high) / 2 + (half if corner >= 2 else -half)


@kernel
def lowest(pulls: Pulls, tolerance: float) -> Lowest:
    """The best place to within this share of the cost, never worse than the origin. Weights are positive."""
    at, distances = pulls.offsets, np.empty(len(pulls.weights))
    polygon, kept, size = np.empty((_MOST_CUTS + 8, 2)), np.empty((_MOST_CUTS + 8, 2)), 4
    _square_around(pulls, polygon)
    x = y = best_x = best_y = first = bound = 0.0
    best, cuts = math.inf, 0
    while size and cuts < _MOST_CUTS and bound < best * (1 - tolerance):
        cost, gx, gy = _measure(pulls, x, y, distances)
        first = first if cuts else cost
        if cost < best:
            best, best_x, best_y = cost, x, y
        size, fall = _cut(polygon, size, x, y, gx, gy, kept)
        polygon, kept = kept, polygon
        bound, cuts = max(bound, cost - fall), cuts + 1
        x, y = _centroid(polygon, size)
    # Cuts only come close to the tip of a cone.
    site, nearest = 0, math.inf
    for i in range(len(at)):
        gap = abs(at[i, 0] - best_x) + abs(at[i, 1] - best_y)
        if gap < nearest:
            site, nearest = i, gap
    if len(at) and _measure(pulls, at[site, 0], at[site, 1], distances)[0] <= best:
        return Lowest(at[site, 0], at[site, 1], site, first, min(bound, best), cuts)
    return Lowest(best_x, best_y, -1, first, min(bound, best), cuts)
