"""Drezner's (1984) lower bound on the cost of one switch, for both halves of many splits."""

import math

import numpy as np

from solver.runtime.arrays import Flags, Floats, Indices
from solver.runtime.jit import kernel


@kernel
def _about_the_medians(shares: Floats, ranked: Indices, gaps: Floats) -> float:
    """The cost of both halves along one axis, each at its weighted median. The second's shares are negative.

    Shapes: `shares`, `ranked` (sites,); `gaps` (sites - 1,).
    """
    first = second = first_behind = second_behind = cost = 0.0
    for i in range(len(shares)):
        first, second = first + max(shares[i], 0.0), second + max(-shares[i], 0.0)
    # Each gap between neighbours is crossed by the lighter of its two sides.
    for rank in range(len(gaps)):
        share = shares[np.uint64(ranked[rank])]
        first_behind, second_behind = first_behind + max(share, 0.0), second_behind + max(-share, 0.0)
        crossing = min(first_behind, first - first_behind) + min(second_behind, second - second_behind)
        cost += crossing * gaps[rank]
    return cost


@kernel
def _center_of_gravity(
    xs: Floats, ys: Floats, weights: Floats, side: Flags, half: bool
) -> tuple[float, float]:
    """The weighted mean of the sites in one half.

    Shapes: `xs`, `ys`, `weights`, `side` (sites,).
    """
    x = y = total = 0.0
    for i in range(len(weights)):
        weight = weights[i] * (side[i] == half)
        x, y, total = x + weight * xs[i], y + weight * ys[i], total + weight
    return (x / total, y / total) if total > 0 else (0.0, 0.0)


@kernel
def split_bounds(axes: Floats, ranked: Indices, gaps: Floats, weights: Floats, sides: Flags) -> Floats:
    """Drezner's (1984) lower bound for each split in `sides`, as (splits,).

    No link is shorter than its projection on the direction that it has from its half's center of gravity. The
    sum of the projections separates by axis, and a weighted median solves each. `axes`, `ranked` and `gaps`
    have a row for x and one for y: the sites' coordinates, their order, and the steps from each to the next.

    Shapes: `axes`, `ranked` (2, sites); `gaps` (2, sites - 1); `weights` (sites,); `sides` (splits, sites).
    """
    xs, ys = axes[0], axes[1]
    x_shares, y_shares, bounds = np.empty(len(weights)), np.empty(len(weights)), np.empty(len(sides))
    for row in range(len(sides)):
        side = sides[row]
        x0, y0 = _center_of_gravity(xs, ys, weights, side, False)
        x1, y1 = _center_of_gravity(xs, ys, weights, side, True)
        for i in range(len(weights)):
            dx, dy = abs((x1 if side[i] else x0) - xs[i]), abs((y1 if side[i] else y0) - ys[i])
            distance = math.sqrt(dx * dx + dy * dy)
            pull = weights[i] * (1 - 2 * side[i]) / distance if distance > 0 else 0.0
            x_shares[i], y_shares[i] = pull * dx, pull * dy
        bounds[row] = _about_the_medians(x_shares, ranked[0], gaps[0])
        bounds[row] += _about_the_medians(y_shares, ranked[1], gaps[1])
    return bounds
