"""Minimise a convex cost on a plane by the center-of-gravity cutting-plane method (Levin and Newman 1965).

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
_ROUNDING = 1e-9  # of a cost


class ConvexCost(NamedTuple):
    """The convex cost of one switch: Σ weight × distance^power, plus piecewise linear terms.

    Under a steep power it is the root of that sum, and at infinity the largest weight × distance. Hinges and
    repulsions are rows of x, y, radius and price. Shapes: `offsets` (sites, 2); `weights` (sites,).
    """

    offsets: Points
    weights: Floats
    power: float
    norm: float
    hinges: Floats = np.empty((0, 4))  # the price is for each unit of distance beyond the radius
    repulsions: Floats = np.empty((0, 4))  # or short of it, measured along the line from there to the origin


class Minimum(NamedTuple):
    """The best point found, with a lower bound on the cost."""

    x: float
    y: float
    site: int  # the site that this point is on, or -1
    first: float  # the cost at the origin
    bound: float  # and one that no place goes below
    cuts: int
    cost: float


@kernel
def _lp_slope(step: float, distance: float, norm: float) -> float:
    """The derivative of an lp distance along one axis."""
    if step == 0:
        return 0.0
    return step / distance if norm == 2 else math.copysign((abs(step) / distance) ** (norm - 1), step)


@kernel
def _measure_straight_links(
    at: Floats, weights: Floats, squared: bool, x: float, y: float
) -> tuple[float, float, float]:
    """The cost of straight links, or of their squares, and a subgradient, in a loop that vectorises.

    Shapes: `at` (2 × sites,), with x and y by turns; `weights` (sites,).
    """
    total = gx = gy = 0.0
    for i in range(len(weights)):
        dx, dy = x - at[2 * i], y - at[2 * i + 1]
        square = dx * dx + dy * dy
        pull = weights[i] if squared else weights[i] / math.sqrt(square if square > 0 else 1.0)
        total, gx, gy = total + pull * square, gx + pull * dx, gy + pull * dy
    return (total, 2 * gx, 2 * gy) if squared else (total, gx, gy)


@kernel
def _measure_links(
    at: Points, weights: Floats, power: float, norm: float, x: float, y: float, distances: Floats
) -> tuple[float, float, float]:
    """The links' cost at (x, y) and a subgradient. `distances` is scratch space.

    Shapes: `at` (sites, 2); `weights`, `distances` (sites,).
    """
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
def _measure(convex_cost: ConvexCost, x: float, y: float, distances: Floats) -> tuple[float, float, float]:
    """The whole cost at (x, y) and a subgradient. `distances` is scratch space.

    Shapes: `distances` (sites,).
    """
    at, weights, power, norm, hinges, repulsions = convex_cost
    if norm == 2 and (power == 1 or power == 2):
        cost, gx, gy = _measure_straight_links(at.ravel(), weights, power == 2, x, y)
    else:
        cost, gx, gy = _measure_links(at, weights, power, norm, x, y, distances)
    for i in range(len(hinges)):
        dx, dy = x - hinges[i, 0], y - hinges[i, 1]
        if norm == 2 and dx * dx + dy * dy <= hinges[i, 2] ** 2:
            continue
        distance, price = lp_join(abs(dx), abs(dy), norm), hinges[i, 3]
        if distance > hinges[i, 2]:
            cost += price * (distance - hinges[i, 2])
            gx, gy = gx + price * _lp_slope(dx, distance, norm), gy + price * _lp_slope(dy, distance, norm)
    for i in range(len(repulsions)):
        distance, price = lp_join(abs(repulsions[i, 0]), abs(repulsions[i, 1]), norm), repulsions[i, 3]
        ux = _lp_slope(-repulsions[i, 0], distance, norm) if distance else 1.0
        uy = _lp_slope(-repulsions[i, 1], distance, norm)
        short = repulsions[i, 2] - distance - ux * x - uy * y
        if short > 0:
            cost, gx, gy = cost + price * short, gx - price * ux, gy - price * uy
    return cost, gx, gy


@kernel
def costs_at(convex_cost: ConvexCost, places: Points) -> Floats:
    """The cost at each place, as (places,), with the repulsions as true circles and not their tangents.

    Shapes: `places` (places, 2).
    """
    costs, distances, repulsions = (
        np.empty(len(places)),
        np.empty(len(convex_cost.weights)),
        convex_cost.repulsions,
    )
    without_repulsions = ConvexCost(
        convex_cost.offsets,
        convex_cost.weights,
        convex_cost.power,
        convex_cost.norm,
        convex_cost.hinges,
        repulsions[:0].copy(),
    )
    for row in range(len(places)):
        x, y = places[row, 0], places[row, 1]
        costs[row] = _measure(without_repulsions, x, y, distances)[0]
        for i in range(len(repulsions)):
            distance = lp_join(abs(x - repulsions[i, 0]), abs(y - repulsions[i, 1]), convex_cost.norm)
            costs[row] += repulsions[i, 3] * max(repulsions[i, 2] - distance, 0.0)
    return costs


@kernel
def _centroid(polygon: Points, size: int) -> tuple[float, float]:
    """The centroid of the polygon's first `size` corners.

    Shapes: `polygon` (corners, 2).
    """
    x0, y0 = polygon[0, 0], polygon[0, 1]
    area = x = y = mean_x = mean_y = 0.0
    for i in range(1, size):
        ax, ay = polygon[i - 1, 0] - x0, polygon[i - 1, 1] - y0
        bx, by = polygon[i, 0] - x0, polygon[i, 1] - y0
        part = abs(ax * by - ay * bx)
        area, x, y = area + part, x + part * (ax + bx), y + part * (ay + by)
        mean_x, mean_y = mean_x + bx, mean_y + by
    if area > 0:
        return x0 + x / (3 * area), y0 + y / (3 * area)
    return x0 + mean_x / size, y0 + mean_y / size


@kernel
def _cut(
    polygon: Points, size: int, x: float, y: float, gx: float, gy: float, excess: float, kept: Points
) -> tuple[int, float]:
    """Clip the polygon, into `kept`, to where a subgradient lets the cost fall by `excess` or more.

    Returns its number of corners, and the most that the cost can fall there beyond that.

    Shapes: `polygon`, `kept` (corners, 2).
    """
    count, fall = 0, 0.0
    for i in range(size):
        following = i + 1 if i + 1 < size else 0
        ax, ay, bx, by = polygon[i, 0], polygon[i, 1], polygon[following, 0], polygon[following, 1]
        a, b = gx * (ax - x) + gy * (ay - y) + excess, gx * (bx - x) + gy * (by - y) + excess
        if a <= 0 and count < len(kept):
            kept[count, 0], kept[count, 1] = ax, ay
            count, fall = count + 1, max(fall, -a)
        if (a < 0 < b or b < 0 < a) and count < len(kept):
            share = a / (a - b)
            kept[count, 0], kept[count, 1] = ax + share * (bx - ax), ay + share * (by - ay)
            count += 1
    return count, fall


@kernel
def _square_around(convex_cost: ConvexCost, polygon: Points) -> int:
    """Write the four corners of a square that holds the optimum, and return their number.

    Shapes: `polygon` (corners, 2).
    """
    left = right = low = high = room = 0.0
    for at in (convex_cost.offsets, convex_cost.hinges):
        for i in range(len(at)):
            left, right = min(left, at[i, 0]), max(right, at[i, 0])
            low, high = min(low, at[i, 1]), max(high, at[i, 1])
    for i in range(len(convex_cost.repulsions)):
        room = max(room, 2 * convex_cost.repulsions[i, 2])
    half = 0.51 * max(right - left, high - low) + room
    for corner in range(4):
        polygon[corner, 0] = (left + right) / 2 + (half if corner in (1, 2) else -half)
        polygon[corner, 1] = (low + high) / 2 + (half if corner >= 2 else -half)
    return 4


@kernel
def minimize(convex_cost: ConvexCost, tolerance: float) -> Minimum:
    """Minimise to within this share of the cost, by cuts through the centroid (Levin and Newman 1965).

    The result is never worse than the origin. Weights are positive.
    """
    at, distances = convex_cost.offsets, np.empty(len(convex_cost.weights))
    polygon, kept = np.empty((_MOST_CUTS + 8, 2)), np.empty((_MOST_CUTS + 8, 2))
    size = int(_square_around(convex_cost, polygon))
    x = y = best_x = best_y = first = bound = 0.0
    best, cuts = math.inf, 0
    while size and cuts < _MOST_CUTS and bound < best * (1 - tolerance):
        cost, gx, gy = _measure(convex_cost, x, y, distances)
        first = first if cuts else cost
        if cost < best:
            best, best_x, best_y = cost, x, y
        # A deep cut, down to the best cost so far, but for what rounding could hide.
        excess = max(cost * (1 - _ROUNDING) - best, 0.0)
        size, fall = _cut(polygon, size, x, y, gx, gy, excess, kept)
        polygon, kept = kept, polygon
        bound, cuts = max(bound, cost - excess - fall), cuts + 1
        x, y = _centroid(polygon, size)
    # The bound holds for the polygon, and nothing that was cut away beats the best point.
    bound = min(bound, best)
    # Cuts only come close to the tip of a cone.
    site, nearest = 0, math.inf
    for i in range(len(at)):
        gap = abs(at[i, 0] - best_x) + abs(at[i, 1] - best_y)
        if gap < nearest:
            site, nearest = i, gap
    on_site = _measure(convex_cost, at[site, 0], at[site, 1], distances)[0] if len(at) else math.inf
    if len(at) and on_site <= best:
        return Minimum(at[site, 0], at[site, 1], site, first, bound, cuts, on_site)
    return Minimum(best_x, best_y, -1, first, bound, cuts, best)
