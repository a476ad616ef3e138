"""One switch where the cost has many valleys: branch and bound over squares.

That is so for powers under 1, and for sites spread over the globe. The squares lie on the plane about the
start, which shortens no distance, so each stands for a disc on the ground.
"""

import heapq
import itertools
import math
from typing import NamedTuple

import numpy as np

from solver.geometry import Geometry
from solver.runtime.arrays import Floats, Points, Watcher

_MOST_WORK = 4e9
_CELL_WORK = 80_000  # besides its sites
_SITE_WORK = 100
_ROUNDING = 1e-11  # of a length


class Survey(NamedTuple):
    at: Floats  # the best place seen
    gap: float  # no place is cheaper by more than this share of the start's cost


class _Landscape:
    """Lengths are divided by the start's longest, so that a high power stays in range near the optimum."""

    def __init__(
        self, ground: Geometry, points: Points, weights: Floats, power: float, start: Floats
    ) -> None:
        self.geometry, self.points, self.weights, self.power = ground, points, weights, power
        self.unit = float(ground.lengths(start, points).max())

    def cost(self, lengths: Floats) -> float:
        if self.power == math.inf:
            return float((self.weights * lengths).max())
        return float(self.weights @ (lengths / self.unit) ** self.power)

    def floor(self, at: Floats, lengths: Floats, half: float, dimensions: int) -> float:
        """A cost that no place in the square about `at` goes below."""
        power, norm = self.power, self.geometry.norm
        swing = half * dimensions ** (1 / norm)
        shortest = np.maximum(lengths - swing, 0)
        if power == math.inf:
            return self.cost(shortest)
        # A line under each site's cost as a function of length, and a plane under that length.
        low, middle, high = shortest / self.unit, lengths / self.unit, (lengths + swing) / self.unit
        if power < 1:
            slopes = (high**power - low**power) / (high - low)
            levels = low**power + slopes * (middle - low)
        else:
            slopes, levels = power * middle ** (power - 1), middle**power
        sag = self._sag(lengths + swing, swing)
        smooth, levels = (shortest > 0) & (sag < swing), levels - slopes * sag / self.unit
        offsets = self.geometry.offsets(at, self.points[smooth])
        directions = np.sign(offsets) * (np.abs(offsets) / lengths[smooth, None]) ** (norm - 1)
        tilt = np.linalg.norm((self.weights * slopes)[smooth] @ directions) / self.unit
        planar = self.weights @ np.where(smooth, levels, low**power) - tilt * half * math.sqrt(dimensions)
        return float(np.fmax(planar, self.cost(shortest)))

    def _sag(self, longest: Floats, swing: float) -> Floats:
        """How far a length can fall below its tangent plane. Beyond a quarter circle it curves down, but no
        faster than on the sphere that curves as much as the ground does anywhere (Hessian comparison)."""
        radius = self.geometry.convex_within * 2 / math.pi
        beyond = np.clip(longest / radius - math.pi / 2, 0, math.pi / 2)
        return np.asarray(np.tan(beyond) * swing**2 / (2 * radius))


def survey(
    ground: Geometry,
    points: Points,
    weights: Floats,
    power: float,
    start: Floats,
    gap: float,
    watch: Watcher | None = None,
) -> Survey:
    """Search until the best place is within `gap` of the least cost, or the effort is spent.

    Weights are positive. An infinite power stands for the largest weight × distance.
    """
    land = _Landscape(ground, points, weights, power, start)
    if land.unit == 0:
        return Survey(start, 0.0)
    dimensions = ground.offsets(start, points[:1]).shape[1]
    quarters = np.array(list(itertools.product((-1.0, 1.0), repeat=dimensions)))
    best, least = start, land.cost(ground.lengths(start, points))
    first = least
    # Farther than twice the longest link, every link is longer than it is at the start.
    order, tried = itertools.count(), set()
    waiting = [(0.0, next(order), np.zeros(dimensions), 2 * land.unit)]
    most = _MOST_WORK / (_CELL_WORK + len(points) * (_SITE_WORK + 2 * ground.work_per_link)) / len(quarters)
    with np.errstate(over="ignore", invalid="ignore"):
        for step in range(max(int(most), 8)):
            if waiting[0][0] >= least * (1 - gap) or waiting[0][3] < _ROUNDING * land.unit:
                break
            if watch is not None:
                watch(min(step / most, 1.0))
            above, _, middle, half = heapq.heappop(waiting)
            for offset in middle + quarters * half / 2:
                at = ground.travel(start, offset)
                lengths = ground.lengths(at, points)
                trials = [(at, lengths)]
                # Under a power below 1 every site is a pit, too narrow to find by splitting.
                if (site := int(lengths.argmin())) not in tried and power <= 1:
                    tried.add(site)
                    trials.append((points[site], ground.lengths(points[site], points)))
                for place, its_lengths in trials:
                    if (cost := land.cost(its_lengths)) < least:
                        best, least = place, cost
                floor = max(above, land.floor(at, lengths, half / 2, dimensions))
                heapq.heappush(waiting, (floor, next(order), offset, half / 2))
    rounding = _ROUNDING * (1 if power == math.inf else max(power, 1)) + len(points) * 2.0**-50
    return Survey(best, min(max(1 - min(waiting[0][0], least) / first, 0.0) + rounding, 1.0))
