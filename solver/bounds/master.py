"""The restricted master: the Lagrangian dual over finitely many positions, which are its columns.

It only proposes multipliers, and proves nothing.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.bounds.instance import Instance, knapsack_dual, link_cost, longest_link, unbanded_cost
from solver.distances import length
from solver.runtime.arrays import Floats, Indices, Points
from solver.runtime.jit import kernel


class Columns(NamedTuple):
    """For each column, the sites that could gain there and what their links cost, in compressed sparse form.

    Shapes: `starts` (columns + 1,); `sites`, `costs` (links,); `loads` (sites,).
    """

    starts: Indices
    sites: NDArray[np.uint32]
    costs: Floats
    loads: Floats  # of each site
    capacity: float


@kernel
def build_columns(instance: Instance, positions: Points, highest: Floats) -> Columns:
    """The column of each position: its links that cost less than the highest multipliers.

    Shapes: `positions` (columns, 3); `highest` (sites,).
    """
    size = len(highest)
    x, y, z, limits, squared = np.empty(size), np.empty(size), np.empty(size), np.empty(size), np.empty(size)
    for i in range(size):
        x[i], y[i], z[i] = instance.points[i, 0], instance.points[i, 1], instance.points[i, 2]
        reach = longest_link(instance, i, highest[i])
        limits[i] = (2 * math.sin(min(reach, math.pi) / 2) if instance.curved else reach) ** 2
    starts = np.zeros(len(positions) + 1, np.int64)
    for j in range(len(positions)):
        px, py, pz, count = positions[j, 0], positions[j, 1], positions[j, 2], 0
        for i in range(size):
            count += (x[i] - px) ** 2 + (y[i] - py) ** 2 + (z[i] - pz) ** 2 < limits[i]
        starts[j + 1] = starts[j] + count
    # Zeros, and a check on the count, because the two passes may round differently.
    sites, costs = np.zeros(starts[-1], np.uint32), np.full(starts[-1], np.inf)
    for j in range(len(positions)):
        px, py, pz, row = positions[j, 0], positions[j, 1], positions[j, 2], starts[j]
        for i in range(size):
            squared[i] = (x[i] - px) ** 2 + (y[i] - py) ** 2 + (z[i] - pz) ** 2
        for i in range(size):
            if squared[i] < limits[i] and row < starts[j + 1]:
                sites[row], distance = i, length(math.sqrt(squared[i]), instance.curved)
                costs[row] = unbanded_cost(instance.weights[i], distance, instance.reach, instance.penalty)
                if len(instance.starts):
                    costs[row] = link_cost(instance, i, distance)
                row += 1
    return Columns(starts, sites, costs, instance.loads, instance.capacity)


@kernel
def _capacity_dual(columns: Columns, multipliers: Floats, place: int, scratch: Floats) -> float:
    """The capacity dual of one column.

    Shapes: `multipliers` (sites,); `scratch` (2, sites).
    """
    start, count = columns.starts[place], columns.starts[place + 1] - columns.starts[place]
    for row in range(count):
        site = columns.sites[start + row]
        scratch[0, row], scratch[1, row] = multipliers[site] - columns.costs[start + row], columns.loads[site]
    return knapsack_dual(scratch[0, :count], scratch[1, :count], columns.capacity)


@kernel
def _capacitated_gains(columns: Columns, multipliers: Floats) -> Floats:
    """Each column's gain under a capacity, by the continuous knapsack, as (columns,).

    Shapes: `multipliers` (sites,).
    """
    result, scratch = np.empty(len(columns.starts) - 1), np.empty((2, len(multipliers)))
    for j in range(len(result)):
        capacity_dual = _capacity_dual(columns, multipliers, j, scratch)
        total = capacity_dual * columns.capacity
        for row in range(columns.starts[j], columns.starts[j + 1]):
            total += max(
                multipliers[columns.sites[row]]
                - columns.costs[row]
                - capacity_dual * columns.loads[columns.sites[row]],
                0.0,
            )
        result[j] = total
    return result


@kernel
def _capacitated_coverage(columns: Columns, multipliers: Floats, shares: Floats) -> Floats:
    """`coverage` under a capacity: the marginal sites of a full switch share the room that is left.

    Shapes: `multipliers` (sites,); `shares` (columns,).
    """
    served, scratch = np.zeros(len(multipliers)), np.empty((2, len(multipliers)))
    for j in range(len(shares)):
        if shares[j] <= 1e-6:
            continue
        capacity_dual, room, edge = _capacity_dual(columns, multipliers, j, scratch), columns.capacity, 1e-300
        for last in (False, True):
            for row in range(columns.starts[j], columns.starts[j + 1]):
                site = columns.sites[row]
                saving, load = multipliers[site] - columns.costs[row], columns.loads[site]
                if saving > capacity_dual * load * (1 + 1e-9):
                    served[site] += shares[j] if last else 0.0
                    room -= 0.0 if last else load
                elif saving > capacity_dual * load * (1 - 1e-9):
                    served[site] += shares[j] * min(max(room / edge, 0.0), 1.0) if last else 0.0
                    edge += 0.0 if last else load
    return served


@kernel
def gains(columns: Columns, multipliers: Floats) -> Floats:
    """Each column's gain, as (columns,): the sum of multiplier less link cost, where that is positive.

    Shapes: `multipliers` (sites,).
    """
    if columns.capacity < np.inf:
        return _capacitated_gains(columns, multipliers)
    result = np.empty(len(columns.starts) - 1)
    sites, costs = columns.sites, columns.costs
    for j in range(len(result)):
        total = 0.0
        for row in range(np.uint64(columns.starts[j]), np.uint64(columns.starts[j + 1])):
            contribution = multipliers[sites[row]] - costs[row]
            total += contribution if contribution > 0 else 0.0
        result[j] = total
    return result


@kernel
def coverage(columns: Columns, multipliers: Floats, shares: Floats) -> Floats:
    """How many times each site is served when each column holds its share of a switch, as (sites,).

    Shapes: `multipliers` (sites,); `shares` (columns,).
    """
    if columns.capacity < np.inf:
        return _capacitated_coverage(columns, multipliers, shares)
    served = np.zeros(len(multipliers))
    sites, costs = columns.sites, columns.costs
    for j in range(len(shares)):
        if shares[j] > 1e-6:
            for row in range(np.uint64(columns.starts[j]), np.uint64(columns.starts[j + 1])):
                served[sites[row]] += shares[j] if multipliers[sites[row]] > costs[row] else 0.0
    return served


@kernel
def smooth_max(gain: Floats, count: int, smoothing: float) -> tuple[float, Floats]:
    """The log-sum-exp smoothing of count × max(gain), and its gradient: each column's share of a switch.

    Shapes: `gain` (columns,).
    """
    top, total = -np.inf, 0.0
    for value in gain:
        top = max(top, value)
    shares = np.empty(len(gain))
    for j in range(len(gain)):
        exponent = (gain[j] - top) / smoothing
        shares[j] = math.exp(exponent) if exponent > -30 else 0.0
        total += shares[j]
    for j in range(len(gain)):
        shares[j] *= count / total
    return count * (top + smoothing * math.log(total)), shares
