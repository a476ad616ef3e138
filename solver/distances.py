"""Distance kernels for a plane, or for a sphere of radius 1 about the origin.

Both use three coordinates, with z = 0 on a plane, so that one set of kernels serves both. The nearest switch
is the one with the shortest chord either way, and only the cost needs the chord bent to an arc.
"""

import math
from typing import NamedTuple

import numpy as np

from solver.runtime.arrays import Floats, Indices, Points
from solver.runtime.jit import kernel

Axes = tuple[float, float, float, float, float, float]


class Demand(NamedTuple):
    """The sites of a multi-source Weber problem, as flat arrays for the kernels.

    Shapes: `points` (sites, 3); `weights`, `caps` (sites,).
    """

    points: Points
    weights: Floats
    caps: Floats  # no link is longer: the distance to the nearest switch that is already there
    curved: bool


def in_space(points: Points) -> Points:
    """A copy with three coordinates."""
    padded = np.zeros((len(points), 3))
    padded[:, : points.shape[1]] = points
    return padded


@kernel
def squared_chord(points: Points, i: int, x: float, y: float, z: float) -> float:
    """The squared straight distance from row `i` of `points` to (x, y, z).

    Shapes: `points` (n, 3 or more).
    """
    return float((points[i, 0] - x) ** 2 + (points[i, 1] - y) ** 2 + (points[i, 2] - z) ** 2)


@kernel
def length(chord: float, curved: bool) -> float:
    """The distance that a chord stands for: itself on a plane, its arc on the unit sphere."""
    return 2 * math.asin(min(chord / 2, 1.0)) if curved else chord


@kernel
def tangents(at: Floats) -> Axes:
    """An orthonormal basis of the tangent plane at a unit vector (Duff and others 2017).

    Shapes: `at` (3,).
    """
    sign = 1.0 if at[2] >= 0 else -1.0
    a = -1.0 / (sign + at[2])
    b = at[0] * at[1] * a
    return 1 + sign * at[0] ** 2 * a, sign * b, -sign * at[0], b, sign + at[1] ** 2 * a, -at[1]


@kernel
def offset_on_sphere(points: Points, i: int, at: Floats, axes: Axes, arc: float) -> tuple[float, float]:
    """Point `i`, which is `arc` away, in the azimuthal equidistant projection about `at`.

    Shapes: `points` (sites, 3); `at` (3,).
    """
    ux, uy, uz, vx, vy, vz = axes
    dx, dy, dz = points[i, 0] - at[0], points[i, 1] - at[1], points[i, 2] - at[2]
    u, v = dx * ux + dy * uy + dz * uz, dx * vx + dy * vy + dz * vz
    scale = arc / max(math.hypot(u, v), 1e-300)
    return u * scale, v * scale


@kernel
def travel_on_sphere(at: Floats, u: float, v: float) -> None:
    """Move `at` in place to the offset (u, v) of its azimuthal equidistant projection.

    Shapes: `at` (3,).
    """
    ux, uy, uz, vx, vy, vz = tangents(at)
    angle = math.hypot(u, v)
    if angle > 0:
        stay, go = math.cos(angle), math.sin(angle) / angle
        at[0] = at[0] * stay + (u * ux + v * vx) * go
        at[1] = at[1] * stay + (u * uy + v * vy) * go
        at[2] = at[2] * stay + (u * uz + v * vz) * go


@kernel
def nearest_lengths(points: Points, switches: Points, curved: bool) -> Floats:
    """Each point's distances to its three nearest switches, as (3, sites); infinite where there is none.

    Shapes: `points` (sites, 3); `switches` (switches, 3).
    """
    lengths = np.empty((3, len(points)))
    for i in range(len(points)):
        first = second = third = np.inf
        for j in range(len(switches)):
            squared = squared_chord(switches, j, points[i, 0], points[i, 1], points[i, 2])
            third = min(third, max(second, squared))
            first, second = min(first, squared), min(second, max(first, squared))
        for row, squared in enumerate((first, second, third)):
            lengths[row, i] = length(math.sqrt(squared), curved) if row < len(switches) else np.inf
    return lengths


@kernel
def close_calls(points: Points, switches: Points, slack: float) -> Indices:
    """Each point with every switch at most `slack` times as far on the sphere as its nearest, as (pairs, 2).

    Shapes: `points` (sites, 3); `switches` (switches, 3).
    """
    pairs, squared = [(0, 0)][:0], np.empty(len(switches))
    for i in range(len(points)):
        least = np.inf
        for j in range(len(switches)):
            squared[j] = squared_chord(switches, j, points[i, 0], points[i, 1], points[i, 2])
            least = min(least, squared[j])
        for j in range(len(switches)):
            # An arc that is longer by some factor has a chord that is longer by less.
            if squared[j] <= least * slack * slack:
                pairs.append((i, j))
    return np.array(pairs)


def demand_with_existing(points: Points, weights: Floats, existing: Points, curved: bool) -> Demand:
    """The demand with each link capped at the distance to the nearest existing switch."""
    return Demand(points, weights, nearest_lengths(points, existing, curved)[0].copy(), curved)
