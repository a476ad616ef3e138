"""One switch under a cost with many local minima, by branch and bound (big square, small square).

That is so for powers under 1, and for sites spread over the globe. The squares lie on the plane about the
start, which shortens no distance, so each stands for a disc on the surface.
"""

import heapq
import itertools
import math
from typing import NamedTuple

import numpy as np

from solver.geometry import Geometry
from solver.rounding import trim_rounding
from solver.runtime.arrays import Floats, Points, Watcher

_MOST_WORK = 4e9
_SQUARE_WORK = 80_000  # besides its sites
_SITE_WORK = 100
_ROUNDING = 1e-11  # of a length


class Incumbent(NamedTuple):
    """The best place found, and how far from optimal it can be."""

    at: Floats  # the best place seen
    gap: float  # no place is cheaper by more than this share of the start's cost


class _Objective:
    """The cost of one switch, and lower bounds on it over squares.

    Lengths are divided by the start's longest, so that a high power stays in range near the optimum.
    """

    def __init__(
        self, geometry: Geometry, points: Points, weights: Floats, power: float, start: Floats
    ) -> None:
        self.geometry, self.points, self.weights, self.power = geometry, points, weights, power
        self.unit = float(geometry.lengths(start, points).max())

    def cost(self, lengths: Floats) -> float:
        if self.power == math.inf:
            return float((self.weights * lengths).max())
        return float(self.weights @ (lengths / self.unit) ** self.power)

    def lower_bound(self, at: Floats, lengths: Floats, half: float, dimensions: int) -> float:
        """A lower bound on the cost in the square about `at`."""
        power, norm = self.power, self.geometry.norm
        most_change = half * dimensions ** (1 / norm)
        shortest = np.maximum(lengths - most_change, 0)
        if power == math.inf:
            return self.cost(shortest)
        # A line under each site's cost as a function of length, and a plane under that length.
        low, middle, high = shortest / self.unit, lengths / self.unit, (lengths + most_change) / self.unit
        if power < 1:
            slopes = (high**power - low**power) / (high - low)
            levels = low**power + slopes * (middle - low)
        else:
            slopes, levels = power * middle ** (power - 1), middle**power
        allowance = self._curvature_allowance(lengths + most_change, most_change)
        smooth, levels = (shortest > 0) & (allowance < most_change), levels - slopes * allowance / self.unit
        offsets = self.geometry.offsets(at, self.points[smooth])
        directions = np.sign(offsets) * (np.abs(offsets) / lengths[smooth, None]) ** (norm - 1)
        tilt = np.linalg.norm((self.weights * slopes)[smooth] @ directions) / self.unit
        planar = self.weights @ np.where(smooth, levels, low**power) - tilt * half * math.sqrt(dimensions)
        return float(np.fmax(planar, self.cost(shortest)))

    def cusp_rounding(self, at: Floats) -> float:
        """How much too high a bound can be beside a site, where a power under 1 magnifies rounding.

        A length of 0 that is computed as 1e-16 costs 2e-5 under a power of 0.3.
        """
        if self.power >= 1:
            return 0.0
        beside = at + 4 * np.spacing(np.abs(self.points).max())
        error = _ROUNDING + float(self.geometry.lengths(at, beside[None])[0]) / self.unit
        return float(self.weights.sum() * error**self.power)

    def _curvature_allowance(self, longest: Floats, most_change: float) -> Floats:
        """How far a length can fall below its tangent plane.

        Beyond a quarter circle it curves down, but no faster than on the sphere that curves as much as the
        surface does anywhere (Hessian comparison).
        """
        radius = self.geometry.convex_within * 2 / math.pi
        beyond = np.clip(longest / radius - math.pi / 2, 0, math.pi / 2)
        return np.asarray(np.tan(beyond) * most_change**2 / (2 * radius))


def branch_and_bound(
    geometry: Geometry,
    points: Points,
    weights: Floats,
    power: float,
    start: Floats,
    gap: float,
    watch: Watcher | None = None,
) -> Incumbent:
    """Split squares, best bound first, until a place is within `gap` of the optimum or the work is spent.

    Weights are positive. An infinite power stands for the largest weight × distance.
    """
    objective = _Objective(geometry, points, weights, power, start)
    if objective.unit == 0:
        return Incumbent(start, 0.0)
    dimensions = geometry.offsets(start, points[:1]).shape[1]
    quarters = np.array(list(itertools.product((-1.0, 1.0), repeat=dimensions)))
    best, least = start, objective.cost(geometry.lengths(start, points))
    first = least
    # Farther than twice the longest link, every link is longer than it is at the start.
    order, tried = itertools.count(), set()
    queue = [(0.0, next(order), np.zeros(dimensions), 2 * objective.unit)]
    most = (
        _MOST_WORK / (_SQUARE_WORK + len(points) * (_SITE_WORK + 2 * geometry.work_per_link)) / len(quarters)
    )
    with np.errstate(over="ignore", invalid="ignore"):
        for step in range(max(int(most), 8)):
            if queue[0][0] >= least * (1 - gap) or queue[0][3] < _ROUNDING * objective.unit:
                break
            if watch is not None:
                watch(min(step / most, 1.0))
            parent_bound, _, middle, half = heapq.heappop(queue)
            for offset in middle + quarters * half / 2:
                at = geometry.travel(start, offset)
                lengths = geometry.lengths(at, points)
                trials = [(at, lengths)]
                # Under a power below 1 every site is a local minimum, too narrow to find by splitting.
                if (site := int(lengths.argmin())) not in tried and power <= 1:
                    tried.add(site)
                    trials.append((points[site], geometry.lengths(points[site], points)))
                for place, its_lengths in trials:
                    if (cost := objective.cost(its_lengths)) < least:
                        best, least = place, cost
                lower_bound = max(parent_bound, objective.lower_bound(at, lengths, half / 2, dimensions))
                heapq.heappush(queue, (lower_bound, next(order), offset, half / 2))
    rounding = _ROUNDING * (1 if power == math.inf else max(power, 1)) + len(points) * 2.0**-50
    bound = trim_rounding(queue[0][0], least, objective.cusp_rounding(best))
    return Incumbent(best, min(1 - bound / first + rounding, 1.0))
