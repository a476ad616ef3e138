"""Lower the prices until no place at all makes more than a given profit, by splitting squares.

Distance is a convex function of the three coordinates, on a globe too, since the arc is a convex function
of the chord. So within a cell it lies above its tangent plane at the center; with tangent planes the profit
is convex, and the corners of a box around the cell bound it. Prices only fall, so a cell that has been
cleared stays cleared.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.bounds.forbidden_regions import depth_in
from solver.bounds.instance import Market, filling_toll, line_under, link_cost, plain_cost
from solver.distances import length
from solver.runtime.arrays import Floats, Points
from solver.runtime.jit import kernel

_DEEPEST = 48
_MOST_PEAKS = 200_000
_FACES = 6


class _Cell(NamedTuple):
    face: int  # of the cube around the globe
    u: float
    v: float
    half: float
    depth: int
    start: int  # the sites that its parent handed down, as a span of the list
    end: int


@kernel
def _on_face(face: int, u: float, v: float, out: Floats) -> None:
    norm = math.sqrt(1 + u * u + v * v)
    out[face % 3] = (1.0 if face < 3 else -1.0) / norm
    out[(face + 1) % 3], out[(face + 2) % 3] = u / norm, v / norm


@kernel
def _outline(cell: _Cell, axes: Floats, curved: bool, center: Floats, corners: Points) -> float:
    """Fill in the cell's center, and offsets to corners whose hull holds it. Returns the longest offset."""
    if curved:
        _on_face(cell.face, cell.u, cell.v, center)
    else:
        center[0], center[1], center[2] = cell.u, cell.v, 0.0
    lowest = 1.0
    for c in range(4):
        du, dv = cell.half * (2 * (c % 2) - 1), cell.half * (2 * (c // 2) - 1)
        corners[c, 0], corners[c, 1], corners[c, 2] = du, dv, 0.0
        if curved:
            _on_face(cell.face, cell.u + du, cell.v + dv, corners[c])
            height = corners[c, 0] * center[0] + corners[c, 1] * center[1] + corners[c, 2] * center[2]
            lowest = min(lowest, height)
            for a in range(3):
                corners[c, a] /= height
    # On the unit sphere the cell lies in its corners' cone, between the tangent plane and the level of the
    # lowest corner. Stretching by the axes keeps that true of the ellipsoid.
    for a in range(3 if curved else 0):
        for c in range(4):
            corners[c + 4, a] = (corners[c, a] * lowest - center[a]) * axes[a]
            corners[c, a] = (corners[c, a] - center[a]) * axes[a]
        center[a] *= axes[a]
    reach = 0.0
    for c in range(len(corners)):
        reach = max(reach, corners[c, 0] ** 2 + corners[c, 1] ** 2 + corners[c, 2] ** 2)
    return math.sqrt(reach)


@kernel
def _tangents(
    market: Market,
    prices: Floats,
    cell: _Cell,
    center: Floats,
    reach: float,
    sites: NDArray[np.int32],
    planes: Floats,
) -> tuple[int, float]:
    """List after cell.end the sites that can pay in this cell, each with a plane above what it pays.

    The last row of `planes` gets what each pays at the center. Returns how many there are, and the sum.
    """
    points, count, profit, banded = market.points, 0, 0.0, len(market.starts) > 0
    # The arc's slope is infinite at the antipode, so a site near there takes the tangent of a shorter chord.
    longest = 2 - min(1.0, max(reach * reach / 4, 1e-9))
    for row in range(cell.start, cell.end):
        i = sites[row]
        dx, dy, dz = center[0] - points[i, 0], center[1] - points[i, 1], center[2] - points[i, 2]
        chord = math.sqrt(dx * dx + dy * dy + dz * dz)
        height, weight, near = 0.0, market.weights[i], chord - reach
        least = link_cost(market, i, near) if banded else plain_cost(weight, near, market.reach, market.fine)
        if least >= prices[i]:
            continue
        distance, slope = chord, 1.0
        if market.curved:
            touch = min(chord, longest)
            slope = 1 / math.sqrt(1 - touch * touch / 4)
            distance = length(touch, True) + slope * (chord - touch)
        cost = plain_cost(weight, distance, market.reach, market.fine)
        if banded:
            cost = link_cost(market, i, distance)
            low, high = length(max(near, 0.0), market.curved), length(chord + reach, market.curved)
            height, weight = line_under(market, i, low, high)
        planes[4, count] = max(0.0, prices[i] - cost)
        profit += planes[4, count]
        cost = height + weight * distance
        # Beyond the reach either tangent lies under the cost; the steep one is closer in a small cell.
        if distance > market.reach and market.fine * (reach - distance + market.reach) < prices[i] - cost:
            weight, cost = weight + market.fine, cost + market.fine * (distance - market.reach)
        # Within the cell a site's tangent plane dips far below zero, and zero itself is the better bound.
        inside = chord <= reach / 2
        tilt = 0.0 if inside else -weight * slope / chord
        planes[0, count] = prices[i] - (0.0 if inside else cost)
        planes[1, count], planes[2, count], planes[3, count] = tilt * dx, tilt * dy, tilt * dz
        sites[cell.end + count] = i
        count += 1
    return count, profit


@kernel
def _charge_toll(
    market: Market, sites: NDArray[np.int32], planes: Floats, scratch: Floats
) -> tuple[float, float]:
    """Lower the planes by the toll that fills a switch at the center. Returns it, and the profit there."""
    count = len(sites)
    for row in range(count):
        scratch[0, row], scratch[1, row] = planes[4, row], market.loads[sites[row]]
    toll = filling_toll(scratch[0, :count], scratch[1, :count], market.capacity)
    profit = toll * market.capacity
    for row in range(count):
        planes[0, row] -= toll * market.loads[sites[row]]
        profit += max(0.0, planes[4, row] - toll * market.loads[sites[row]])
    return toll, profit


@kernel
def _most_profit(planes: Floats, count: int, corners: Points) -> tuple[float, int]:
    """The most profit that the planes allow in the cell, and the quarter where they do."""
    level, along_x, along_y, along_z = planes[0], planes[1], planes[2], planes[3]
    most, quarter = 0.0, 0
    for c in range(len(corners)):
        x, y, z, total = corners[c, 0], corners[c, 1], corners[c, 2], 0.0
        for i in range(count):
            paid = level[i] + along_x[i] * x + along_y[i] * y + along_z[i] * z
            total += paid if paid > 0 else 0.0
        if total > most:
            most, quarter = total, c % 4
    return most, quarter


@kernel
def _shave(prices: Floats, sites: NDArray[np.int32], planes: Floats, corners: Points, share: float) -> None:
    """Cut each price by this share of the most that it pays at a corner, and so each corner's profit."""
    for row, i in enumerate(sites):
        most = 0.0
        for c in range(len(corners)):
            rise = (
                planes[1, row] * corners[c, 0]
                + planes[2, row] * corners[c, 1]
                + planes[3, row] * corners[c, 2]
            )
            most = max(most, planes[0, row] + rise)
        prices[i] -= share * most


@kernel
def _half_side(points: Points, balls: Floats) -> float:
    """Of a square about the origin, outside which no place is better than one on its edge."""
    half = 0.0
    for i in range(len(points)):
        half = max(half, abs(points[i, 0]), abs(points[i, 1]))
    for j in range(len(balls)):
        half = max(half, abs(balls[j, 0]) + balls[j, 3], abs(balls[j, 1]) + balls[j, 3])
    return half


@kernel
def sweep(
    market: Market,
    axes: Floats,
    balls: Floats,
    prices: Floats,
    ceiling: float,
    tolerance: float,
    most_work: int,
) -> tuple[Points, int]:
    """Lower the prices in place until no profit outside the balls exceeds the ceiling.

    A plane's sites must be centered on the origin. Returns the places where the ceiling was exceeded, and
    the work done. Past `most_work` no more cells are split, which costs tightness but not validity.
    """
    size = len(prices)
    sites = np.empty(size * (_DEEPEST + 2), np.int32)
    for i in range(size):
        sites[i] = i
    planes, center, corners = np.empty((5, size)), np.empty(3), np.empty((8 if market.curved else 4, 3))
    half, scratch = 1.0 if market.curved else _half_side(market.points, balls), np.empty((2, size))
    stack = [_Cell(face, 0.0, 0.0, half, 0, 0, size) for face in range(_FACES if market.curved else 1)]
    peaks, found, shaved, work = np.empty((_MOST_PEAKS, 3)), 0, 0.0, 0
    while stack:
        cell = stack.pop()
        reach = _outline(cell, axes, market.curved, center, corners)
        count, profit = _tangents(market, prices, cell, center, reach, sites, planes)
        payers, toll, rent = sites[cell.end : cell.end + count], 0.0, 0.0
        if market.capacity < np.inf:
            toll, profit = _charge_toll(market, payers, planes, scratch)
            rent, work = toll * market.capacity, work + count
        most, quarter = _most_profit(planes, count, corners)
        most += rent
        work += cell.end - cell.start + 30
        if most <= ceiling:
            continue
        depth = depth_in(balls, center)
        if depth > reach:
            continue
        # The profit at a barred center says nothing about the rest of the cell.
        known_well = most - profit <= max(tolerance, 0.0 if depth > 0 else (profit - ceiling) / 2)
        if known_well or cell.depth == _DEEPEST or work > most_work:
            if rent > ceiling:
                # No cut above the toll is enough, so the whole of what each site pays is cut.
                for row in range(count):
                    planes[0, row] += toll * market.loads[payers[row]]
                rent = 0.0
            _shave(prices, payers, planes, corners, (most - ceiling) / (most - rent))
            # A hill can be shaved away in many thin slices, and still has to be reported.
            shaved += most - ceiling
            if shaved > tolerance and found < _MOST_PEAKS:
                shaved = 0.0
                peaks[found, 0], peaks[found, 1], peaks[found, 2] = center[0], center[1], center[2]
                found += 1
            continue
        step = cell.half / 2
        # The most promising quarter goes on top, so that a hill is met at its peak.
        for c in (quarter ^ 3, quarter ^ 2, quarter ^ 1, quarter):
            u, v = cell.u + step * (2 * (c % 2) - 1), cell.v + step * (2 * (c // 2) - 1)
            stack.append(_Cell(cell.face, u, v, step, cell.depth + 1, cell.end, cell.end + count))
    return peaks[:found].copy(), work
