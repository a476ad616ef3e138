"""The instance of the Lagrangian subproblem, and the cost of a link in it."""

import math
from typing import NamedTuple

import numpy as np

from solver.runtime.arrays import Floats, Points
from solver.runtime.jit import kernel


class Instance(NamedTuple):
    """The sites and their link costs, as flat arrays for the kernels.

    A reach is relaxed to a steep penalty for each unit beyond it, which keeps a link's cost convex. Shapes:
    `points` (sites, 3); `weights`, `loads` (sites,); `starts` (bands,); `rates` (sites, bands).
    """

    points: Points
    weights: Floats
    curved: bool
    reach: float = math.inf
    penalty: float = 0.0
    loads: Floats = np.empty(0)  # needed only with a capacity
    capacity: float = math.inf
    starts: Floats = np.empty(0)  # the lengths at which mileage bands begin, from 0; none without bands
    rates: Floats = np.empty((0, 0))  # [site, band], from 0 to 1: the share of the weight that it pays there


@kernel
def unbanded_cost(weight: float, distance: float, reach: float, penalty: float) -> float:
    """A link's cost without bands. Inner loops use it, since handing on the instance's arrays is slow."""
    return weight * distance + penalty * max(distance - reach, 0.0)


@kernel
def mileage(instance: Instance, site: int, distance: float) -> float:
    """A link's cost without its penalty."""
    if len(instance.starts) == 0:
        return float(instance.weights[site] * distance)
    total = 0.0
    for band in range(len(instance.starts) - 1, -1, -1):
        if distance > instance.starts[band]:
            total += instance.rates[site, band] * (distance - instance.starts[band])
            distance = instance.starts[band]
    return float(instance.weights[site] * total)


@kernel
def line_under(instance: Instance, site: int, low: float, high: float) -> tuple[float, float]:
    """The intercept and slope of a linear underestimate of the mileage between these lengths."""
    first = mileage(instance, site, low)
    slope = max(mileage(instance, site, high) - first, 0.0) / (high - low) if high > low else 0.0
    height = first - slope * low
    for start in instance.starts:
        if low < start < high:
            height = min(height, mileage(instance, site, start) - slope * start)
    return height, slope


@kernel
def link_cost(instance: Instance, site: int, distance: float) -> float:
    """A link's cost, with its bands and its penalty."""
    return mileage(instance, site, distance) + unbanded_cost(0.0, distance, instance.reach, instance.penalty)


@kernel
def link_costs(instance: Instance, distances: Floats) -> Floats:
    """The cost of each site's link at these distances, as (sites,).

    Shapes: `distances` (sites,).
    """
    costs = np.empty(len(distances))
    for site in range(len(distances)):
        costs[site] = link_cost(instance, site, distances[site])
    return costs


@kernel
def longest_link(instance: Instance, site: int, multiplier: float) -> float:
    """The length at which a site's link costs as much as its multiplier; under bands, perhaps more."""
    weight = instance.weights[site]
    for band in range(len(instance.starts) - 1, -1, -1):
        left = multiplier - link_cost(instance, site, instance.starts[band])
        if left >= 0:
            return float(instance.starts[band] + left / max(weight * instance.rates[site, band], 1e-300))
    if multiplier <= weight * instance.reach:
        return float(multiplier / weight)
    return float((multiplier + instance.penalty * instance.reach) / (weight + instance.penalty))


@kernel
def knapsack_dual(savings: Floats, loads: Floats, room: float) -> float:
    """The capacity dual of a continuous knapsack: the saving per unit of load of the last site that fits.

    It is 0 if all fit. With any dual, room × dual plus what the sites then save bounds the switch's gain, and
    with this one most tightly. It is found as a weighted median is, and both arrays are overwritten.

    Shapes: `savings`, `loads` (sites,).
    """
    count = 0
    for i in range(len(savings)):
        if savings[i] > 0 and loads[i] > 0:
            savings[count], loads[count] = savings[i] / loads[i], loads[i]
            count += 1
    capacity_dual = 0.0
    while count:
        pivot, above, level, kept = savings[count // 2], 0.0, 0.0, 0
        for i in range(count):
            above += loads[i] if savings[i] > pivot else 0.0
            level += loads[i] if savings[i] == pivot else 0.0
        if above + level > room:
            capacity_dual = pivot
            if above <= room:
                break
        else:
            room -= above + level
        for i in range(count):
            if savings[i] > pivot if capacity_dual == pivot else savings[i] < pivot:
                savings[kept], loads[kept] = savings[i], loads[i]
                kept += 1
        count = kept
    return capacity_dual
