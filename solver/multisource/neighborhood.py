"""Local repair of a neighborhood: a few switches with their sites, copied so that the loops vectorise."""

import math
from typing import NamedTuple

import numpy as np

from solver.runtime.arrays import Floats, Indices
from solver.runtime.jit import kernel

# Weiszfeld's step descends for any factor under 2 (Ostresh 1978), and is about fastest here (Drezner 1992).
_STEP_FACTOR = 1.8
_MOST_STEPS = 24
_LOOKAHEAD = 3.0  # a repair is given up when this many more steps as good as the last would not do
_TINY = 1e-30


class Neighborhood(NamedTuple):
    """Working arrays for a few nearby switches and their sites.

    Shapes: `sites` to `pulls` (sites,); `switches`, `strongest` (switches,); `at` (switches, 3); `sums`
    (switches, 5).
    """

    sites: Indices
    x: Floats
    y: Floats
    z: Floats
    weights: Floats
    caps: Floats
    nearest: Indices  # each site's switch, by its row in `at`
    link_costs: Floats  # each site's link cost
    pulls: Floats  # each site's weight over its distance
    switches: Indices
    at: Floats  # where the switches are
    sums: Floats  # for each switch: its sites' pulls times x, y and z, their pulls, and the strongest pull
    strongest: Indices  # the site with that pull, which the other sums leave out


@kernel
def new_neighborhood(sites: int, switches: int) -> Neighborhood:
    """An empty neighborhood with room for so many sites and switches."""
    real, whole, each = (
        np.empty((7, sites)),
        np.empty((2, sites), np.int64),
        np.empty((2, switches), np.int64),
    )
    at, sums = np.empty((switches, 3)), np.empty((switches, 5))
    x, y, z, weights, caps = real[0], real[1], real[2], real[3], real[4]
    return Neighborhood(
        whole[0], x, y, z, weights, caps, whole[1], real[5], real[6], each[0], at, sums, each[1]
    )


@kernel
def _row(at: Floats, wanted: int, count: int) -> tuple[float, float, float, int]:
    """The position and row of a switch, or of the last one if there are too few.

    Shapes: `at` (switches, 3).
    """
    j = min(wanted, count - 1)
    return at[j, 0], at[j, 1], at[j, 2], j


@kernel
def _nearer(
    best: tuple[float, int], site: tuple[float, float, float], switch: tuple[float, float, float, int]
) -> tuple[float, int]:
    """The squared distance and row of this switch if it is nearer the site than `best`, or else `best`."""
    squared = (site[0] - switch[0]) ** 2 + (site[1] - switch[1]) ** 2 + (site[2] - switch[2]) ** 2
    closer = squared < best[0]
    return squared if closer else best[0], switch[3] if closer else best[1]


@kernel
def assign(neighborhood: Neighborhood, size: int, count: int, curved: bool) -> float:
    """Link the first `size` sites to the nearest of the first `count` switches. Returns the cost."""
    x, y, z, nearest, least, at = (
        neighborhood.x,
        neighborhood.y,
        neighborhood.z,
        neighborhood.nearest,
        neighborhood.link_costs,
        neighborhood.at,
    )
    for i in range(size):
        least[i] = np.inf
    # Five switches to a pass, held in registers. The last pass repeats a switch to make up the number.
    for j in range(0, count, 5):
        some = _row(at, j, count), _row(at, j + 1, count), _row(at, j + 2, count)
        rest = _row(at, j + 3, count), _row(at, j + 4, count)
        for i in range(size):
            best = least[i], nearest[i]
            site = x[i], y[i], z[i]
            best = _nearer(_nearer(_nearer(best, site, some[0]), site, some[1]), site, some[2])
            least[i], nearest[i] = _nearer(_nearer(best, site, rest[0]), site, rest[1])
    weights, caps, pulls = neighborhood.weights, neighborhood.caps, neighborhood.pulls
    cost = 0.0
    for i in range(size):
        distance = sine = math.sqrt(least[i])
        if curved:
            # Newton's rule for an arc from its chord vectorises, unlike arcsine. It is good to 1e-4 for
            # a quarter circle and to 1e-9 for 1,000 km.
            cosine = math.sqrt(max(1 - least[i] / 4, 1e-6))
            distance, sine = distance * (14 + cosine) / (9 + 6 * cosine), distance * cosine
        free = distance < caps[i]
        pulls[i] = weights[i] / (sine + _TINY) if free else 0.0
        least[i] = weights[i] * (distance if free else caps[i])
        cost += least[i]
    return cost


@kernel
def _add_pulls(neighborhood: Neighborhood, size: int, count: int) -> None:
    """Sum each switch's Weiszfeld coefficients, keeping its strongest site apart."""
    x, y, z, sums, strongest = (
        neighborhood.x,
        neighborhood.y,
        neighborhood.z,
        neighborhood.sums,
        neighborhood.strongest,
    )
    for j in range(count):
        sums[j, 0] = sums[j, 1] = sums[j, 2] = sums[j, 3] = sums[j, 4] = 0.0
        strongest[j] = 0
    nearest, pulls = neighborhood.nearest, neighborhood.pulls
    site = 0
    # Sites come mostly in runs of one switch, whose sums then stay in registers.
    while site < size:
        j = nearest[site]
        sx, sy, sz, total, most, chosen = (
            sums[j, 0],
            sums[j, 1],
            sums[j, 2],
            sums[j, 3],
            sums[j, 4],
            strongest[j],
        )
        while site < size and nearest[np.uint64(site)] == j:
            i, pull = site, pulls[np.uint64(site)]
            if pull > most:
                i, pull, chosen, most = chosen, most, i, pull
            row = np.uint64(i)
            sx, sy, sz, total = sx + pull * x[row], sy + pull * y[row], sz + pull * z[row], total + pull
            site += 1
        sums[j, 0], sums[j, 1], sums[j, 2], sums[j, 3], sums[j, 4], strongest[j] = (
            sx,
            sy,
            sz,
            total,
            most,
            chosen,
        )


@kernel
def _step(neighborhood: Neighborhood, count: int, curved: bool) -> None:
    """An over-relaxed Weiszfeld step (Ostresh 1978) for each switch, exact in its strongest site.

    The others are replaced by Weiszfeld's paraboloid, and the cone of that site is kept. So a switch lands on
    a heavy site, or leaves a light one, in one step instead of creeping.
    """
    at, sums = neighborhood.at, neighborhood.sums
    for j in range(count):
        if sums[j, 4] == 0:
            continue
        site, pull = neighborhood.strongest[j], sums[j, 3]
        x, y, z = neighborhood.x[site], neighborhood.y[site], neighborhood.z[site]
        if pull > 0:
            dx = at[j, 0] + _STEP_FACTOR * (sums[j, 0] / pull - at[j, 0])
            dy = at[j, 1] + _STEP_FACTOR * (sums[j, 1] / pull - at[j, 1])
            dz = at[j, 2] + _STEP_FACTOR * (sums[j, 2] / pull - at[j, 2])
            if curved:
                # Only the part of the step that lies along the sphere counts.
                lift = 1 - (dx * at[j, 0] + dy * at[j, 1] + dz * at[j, 2])
                dx, dy, dz = _on_sphere(dx + lift * at[j, 0], dy + lift * at[j, 1], dz + lift * at[j, 2])
            dx, dy, dz = dx - x, dy - y, dz - z
            away = math.sqrt(dx * dx + dy * dy + dz * dz) + _TINY
            share = max(0.0, 1 - _STEP_FACTOR * neighborhood.weights[site] / (pull * away))
            x, y, z = x + share * dx, y + share * dy, z + share * dz
        at[j, 0], at[j, 1], at[j, 2] = _on_sphere(x, y, z) if curved else (x, y, z)


@kernel
def _on_sphere(x: float, y: float, z: float) -> tuple[float, float, float]:
    """The unit vector in this direction."""
    norm = math.sqrt(x * x + y * y + z * z) + _TINY
    return x / norm, y / norm, z / norm


@kernel
def repair(
    neighborhood: Neighborhood, size: int, count: int, curved: bool, goal: float, enough: float
) -> tuple[float, int]:
    """Alternate Weiszfeld steps and allocation until a step saves under `enough`, or `goal` is too far.

    Returns the cost and the number of passes made.
    """
    cost = assign(neighborhood, size, count, curved)
    for passes in range(2, _MOST_STEPS):
        _add_pulls(neighborhood, size, count)
        _step(neighborhood, count, curved)
        before, cost = cost, assign(neighborhood, size, count, curved)
        saving = before - cost
        if saving <= enough or cost - _LOOKAHEAD * saving > goal:
            return cost, passes
    return cost, _MOST_STEPS
