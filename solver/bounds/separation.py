"""Separation: the Lagrangian subproblem over every position, by branch and bound on squares.

Distance is a convex function of the three coordinates, on a globe too, since the arc is a convex function of
the chord. So within a square it lies above its tangent plane at the center; with tangent planes the gain is
convex, and the corners of a box around the square bound it. Multipliers only fall, so a square that has been
pruned stays pruned.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.bounds.forbidden_regions import depth_in
from solver.bounds.instance import Instance, knapsack_dual, line_under, link_cost, unbanded_cost
from solver.distances import length
from solver.runtime.arrays import Floats, Points
from solver.runtime.jit import kernel

_DEEPEST = 48
_MOST_VIOLATIONS = 200_000
_FACES = 6


class _Square(NamedTuple):
    """A node of the branch and bound: a square of the plane, or of a cube's face projected onto the globe."""

    face: int  # of the cube around the globe
    u: float
    v: float
    half: float
    depth: int
    start: int  # the sites that its parent handed down, as a span of the list
    end: int


@kernel
def _on_face(face: int, u: float, v: float, out: Floats) -> None:
    """Write to `out` the unit vector through the point (u, v) of a cube's face.

    Shapes: `out` (3,).
    """
    norm = math.sqrt(1 + u * u + v * v)
    out[face % 3] = (1.0 if face < 3 else -1.0) / norm
    out[(face + 1) % 3], out[(face + 2) % 3] = u / norm, v / norm


@kernel
def _outline(square: _Square, axes: Floats, curved: bool, center: Floats, corners: Points) -> float:
    """Fill in the square's center, and offsets to corners whose hull holds it. Returns the longest offset.

    Shapes: `axes`, `center` (3,); `corners` (4 or 8, 3).
    """
    if curved:
        _on_face(square.face, square.u, square.v, center)
    else:
        center[0], center[1], center[2] = square.u, square.v, 0.0
    lowest = 1.0
    for c in range(4):
        du, dv = square.half * (2 * (c % 2) - 1), square.half * (2 * (c // 2) - 1)
        corners[c, 0], corners[c, 1], corners[c, 2] = du, dv, 0.0
        if curved:
            _on_face(square.face, square.u + du, square.v + dv, corners[c])
            height = corners[c, 0] * center[0] + corners[c, 1] * center[1] + corners[c, 2] * center[2]
            lowest = min(lowest, height)
            for a in range(3):
                corners[c, a] /= height
    # On the unit sphere the square lies in its corners' cone, between the tangent plane and the level of the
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
def _tangent_planes(
    instance: Instance,
    multipliers: Floats,
    square: _Square,
    center: Floats,
    reach: float,
    sites: NDArray[np.int32],
    planes: Floats,
) -> tuple[int, float]:
    """List after `square.end` the sites that can gain in this square, each with a plane above its gain.

    The rows of `planes` get the height, the three slopes, and the true gain at the center. Returns how many
    sites there are, and the sum of those gains.

    Shapes: `multipliers` (sites,); `center` (3,); `sites` (sites × levels,); `planes` (5, sites).
    """
    points, count, gain, banded = instance.points, 0, 0.0, len(instance.starts) > 0
    # The arc's slope is infinite at the antipode, so a site near there takes the tangent of a shorter chord.
    longest = 2 - min(1.0, max(reach * reach / 4, 1e-9))
    for row in range(square.start, square.end):
        i = sites[row]
        dx, dy, dz = center[0] - points[i, 0], center[1] - points[i, 1], center[2] - points[i, 2]
        chord = math.sqrt(dx * dx + dy * dy + dz * dz)
        height, weight, near = 0.0, instance.weights[i], chord - reach
        least = (
            link_cost(instance, i, near)
            if banded
            else unbanded_cost(weight, near, instance.reach, instance.penalty)
        )
        if least >= multipliers[i]:
            continue
        distance, slope = chord, 1.0
        if instance.curved:
            touch = min(chord, longest)
            slope = 1 / math.sqrt(1 - touch * touch / 4)
            distance = length(touch, True) + slope * (chord - touch)
        cost = unbanded_cost(weight, distance, instance.reach, instance.penalty)
        if banded:
            cost = link_cost(instance, i, distance)
            low, high = length(max(near, 0.0), instance.curved), length(chord + reach, instance.curved)
            height, weight = line_under(instance, i, low, high)
        planes[4, count] = max(0.0, multipliers[i] - cost)
        gain += planes[4, count]
        cost = height + weight * distance
        # Beyond the reach either tangent lies under the cost; the steep one is closer in a small square.
        if (
            distance > instance.reach
            and instance.penalty * (reach - distance + instance.reach) < multipliers[i] - cost
        ):
            weight, cost = weight + instance.penalty, cost + instance.penalty * (distance - instance.reach)
        # Within the square a site's tangent plane dips far below zero, and zero itself is the better bound.
        inside = chord <= reach / 2
        tilt = 0.0 if inside else -weight * slope / chord
        planes[0, count] = multipliers[i] - (0.0 if inside else cost)
        planes[1, count], planes[2, count], planes[3, count] = tilt * dx, tilt * dy, tilt * dz
        sites[square.end + count] = i
        count += 1
    return count, gain


@kernel
def _apply_capacity_dual(
    instance: Instance, sites: NDArray[np.int32], planes: Floats, scratch: Floats
) -> tuple[float, float]:
    """Lower the planes by the capacity dual at the square's center. Returns it, and the gain there.

    Shapes: `sites` (sites in the square,); `planes` (5, sites); `scratch` (2, sites).
    """
    count = len(sites)
    for row in range(count):
        scratch[0, row], scratch[1, row] = planes[4, row], instance.loads[sites[row]]
    capacity_dual = knapsack_dual(scratch[0, :count], scratch[1, :count], instance.capacity)
    gain = capacity_dual * instance.capacity
    for row in range(count):
        planes[0, row] -= capacity_dual * instance.loads[sites[row]]
        gain += max(0.0, planes[4, row] - capacity_dual * instance.loads[sites[row]])
    return capacity_dual, gain


@kernel
def _gain_bound(planes: Floats, count: int, corners: Points) -> tuple[float, int]:
    """An upper bound on the gain in the square, from its corners, and the quarter where it is reached.

    Shapes: `planes` (5, sites); `corners` (4 or 8, 3).
    """
    level, along_x, along_y, along_z = planes[0], planes[1], planes[2], planes[3]
    most, quarter = 0.0, 0
    for c in range(len(corners)):
        x, y, z, total = corners[c, 0], corners[c, 1], corners[c, 2], 0.0
        for i in range(count):
            contribution = level[i] + along_x[i] * x + along_y[i] * y + along_z[i] * z
            total += contribution if contribution > 0 else 0.0
        if total > most:
            most, quarter = total, c % 4
    return most, quarter


@kernel
def _lower_multipliers(
    multipliers: Floats, sites: NDArray[np.int32], planes: Floats, corners: Points, share: float
) -> None:
    """Lower each multiplier by this share of its site's largest gain at a corner, and so each corner's gain.

    Shapes: `multipliers` (sites,); `sites` (sites in the square,); `planes` (5, sites); `corners`
    (4 or 8, 3).
    """
    for row, i in enumerate(sites):
        most = 0.0
        for c in range(len(corners)):
            rise = (
                planes[1, row] * corners[c, 0]
                + planes[2, row] * corners[c, 1]
                + planes[3, row] * corners[c, 2]
            )
            most = max(most, planes[0, row] + rise)
        multipliers[i] -= share * most


@kernel
def _half_side(points: Points, balls: Floats) -> float:
    """Half the side of a square about the origin, outside which no position beats one on its edge.

    Shapes: `points` (sites, 3); `balls` (balls, 4).
    """
    half = 0.0
    for i in range(len(points)):
        half = max(half, abs(points[i, 0]), abs(points[i, 1]))
    for j in range(len(balls)):
        half = max(half, abs(balls[j, 0]) + balls[j, 3], abs(balls[j, 1]) + balls[j, 3])
    return half


@kernel
def separate(
    instance: Instance,
    axes: Floats,
    balls: Floats,
    multipliers: Floats,
    threshold: float,
    tolerance: float,
    most_work: int,
) -> tuple[Points, int]:
    """Lower the multipliers in place until no position outside the balls gains more than `threshold`.

    Only this step makes the bound valid: see docs/model.md. A plane's sites must be centered on the origin.
    Returns positions that did gain more, as (found, 3), and the work done. Past `most_work` no more squares
    are split, which costs tightness but not validity.

    Shapes: `axes` (3,); `balls` (balls, 4); `multipliers` (sites,).
    """
    size = len(multipliers)
    sites = np.empty(size * (_DEEPEST + 2), np.int32)
    for i in range(size):
        sites[i] = i
    planes, center, corners = np.empty((5, size)), np.empty(3), np.empty((8 if instance.curved else 4, 3))
    half, scratch = 1.0 if instance.curved else _half_side(instance.points, balls), np.empty((2, size))
    stack = [_Square(face, 0.0, 0.0, half, 0, 0, size) for face in range(_FACES if instance.curved else 1)]
    violations, found, lowered, work = np.empty((_MOST_VIOLATIONS, 3)), 0, 0.0, 0
    while stack:
        square = stack.pop()
        reach = _outline(square, axes, instance.curved, center, corners)
        count, gain = _tangent_planes(instance, multipliers, square, center, reach, sites, planes)
        contributors, capacity_dual, capacity_term = sites[square.end : square.end + count], 0.0, 0.0
        if instance.capacity < np.inf:
            capacity_dual, gain = _apply_capacity_dual(instance, contributors, planes, scratch)
            capacity_term, work = capacity_dual * instance.capacity, work + count
        most, quarter = _gain_bound(planes, count, corners)
        most += capacity_term
        work += square.end - square.start + 30
        if most <= threshold:
            continue
        depth = depth_in(balls, center)
        if depth > reach:
            continue
        # The gain at a forbidden center says nothing about the rest of the square.
        tight = most - gain <= max(tolerance, 0.0 if depth > 0 else (gain - threshold) / 2)
        if tight or square.depth == _DEEPEST or work > most_work:
            if capacity_term > threshold:
                # No cut above the capacity dual is enough, so each site's whole gain is cut.
                for row in range(count):
                    planes[0, row] += capacity_dual * instance.loads[contributors[row]]
                capacity_term = 0.0
            _lower_multipliers(
                multipliers, contributors, planes, corners, (most - threshold) / (most - capacity_term)
            )
            # A violation can be removed in many small cuts, and still has to be reported.
            lowered += most - threshold
            if lowered > tolerance and found < _MOST_VIOLATIONS:
                lowered = 0.0
                violations[found, 0], violations[found, 1], violations[found, 2] = (
                    center[0],
                    center[1],
                    center[2],
                )
                found += 1
            continue
        step = square.half / 2
        # The most promising quarter goes on top, so that a violation is met where it is largest.
        for c in (quarter ^ 3, quarter ^ 2, quarter ^ 1, quarter):
            u, v = square.u + step * (2 * (c % 2) - 1), square.v + step * (2 * (c // 2) - 1)
            stack.append(_Square(square.face, u, v, step, square.depth + 1, square.end, square.end + count))
    return violations[:found].copy(), work
