"""Cooper's (1963) alternation of allocation and exact location over all the sites, until nothing changes."""

import math

import numpy as np

from solver.distances import Demand, length, offset_on_sphere, squared_chord, tangents, travel_on_sphere
from solver.runtime.arrays import Flags, Floats, Indices, Points
from solver.runtime.jit import kernel
from solver.weber.newton import descend


@kernel
def group(allocation: Indices, count: int) -> tuple[Indices, Indices]:
    """Counting sort of the sites by switch: their order, and where each switch's sites start in it.

    Shapes: `allocation` (sites,).
    """
    starts = np.zeros(count + 1, np.int64)
    for j in allocation:
        starts[j + 1] += 1
    for j in range(count):
        starts[j + 1] += starts[j]
    order, filled = np.empty(len(allocation), np.int64), starts.copy()
    for i in range(len(allocation)):
        order[filled[allocation[i]]] = i
        filled[allocation[i]] += 1
    return order, starts


@kernel
def reassign(demand: Demand, switches: Points, allocation: Indices) -> tuple[float, Flags]:
    """Allocate each site to its nearest switch. Returns the cost, and which switches won or lost a site.

    Only a switch within twice a site's present link of its present switch can be nearer.

    Shapes: `switches` (switches, 3); `allocation` (sites,).
    """
    points, count = demand.points, len(switches)
    order, starts = group(allocation, count)
    changed = np.zeros(count, np.bool_)
    rivals, squared_distances = np.empty(count, np.int64), np.empty(count)
    cost = 0.0
    for j in range(count):
        x, y, z = switches[j, 0], switches[j, 1], switches[j, 2]
        members = order[starts[j] : starts[j + 1]]
        farthest, found = 0.0, 0
        for i in members:
            farthest = max(farthest, squared_chord(points, i, x, y, z))
        for other in range(count):
            squared_distance = squared_chord(switches, other, x, y, z)
            if squared_distance < 4 * farthest and other != j:
                rivals[found], squared_distances[found] = other, squared_distance
                found += 1
        for i in members:
            least = squared_chord(points, i, x, y, z)
            limit = 4 * least
            for r in range(found):
                if squared_distances[r] < limit:
                    squared = squared_chord(switches, rivals[r], points[i, 0], points[i, 1], points[i, 2])
                    if squared < least:
                        least, allocation[i] = squared, rivals[r]
            if allocation[i] != j:
                changed[j] = changed[allocation[i]] = True
            cost += demand.weights[i] * min(length(math.sqrt(least), demand.curved), demand.caps[i])
    return cost, changed


@kernel
def _place(demand: Demand, members: Indices, switch: Floats) -> None:
    """Move a switch to the Weber point of the members that it serves within their caps.

    On a sphere this solves the plane of true distances and directions about the switch. That plane never
    understates another distance, so the cost cannot rise, and repeating it converges.

    Shapes: `members` (its sites,); `switch` (3,).
    """
    points = demand.points
    flat, weights = np.empty((len(members), 2)), np.empty(len(members))
    axes = tangents(switch)
    for row, i in enumerate(members):
        distance = length(math.sqrt(squared_chord(points, i, switch[0], switch[1], switch[2])), demand.curved)
        weights[row] = demand.weights[i] if distance < demand.caps[i] else 0.0
        flat[row, 0], flat[row, 1] = points[i, 0], points[i, 1]
        if demand.curved:
            flat[row, 0], flat[row, 1] = offset_on_sphere(points, i, switch, axes, distance)
    if not demand.curved:
        switch[0], switch[1], _, _ = descend(flat, weights, switch[0], switch[1])
        return
    u, v, _, _ = descend(flat, weights, 0.0, 0.0)
    travel_on_sphere(switch, u, v)


@kernel
def place_all(demand: Demand, switches: Points, allocation: Indices, chosen: Flags) -> None:
    """Move each chosen switch to the Weber point of its sites.

    Shapes: `switches` (switches, 3); `allocation` (sites,); `chosen` (switches,).
    """
    order, starts = group(allocation, len(switches))
    for j in range(len(switches)):
        if chosen[j] and starts[j] < starts[j + 1]:
            _place(demand, order[starts[j] : starts[j + 1]], switches[j])


def alternate(demand: Demand, switches: Points, allocation: Indices, rounds: int) -> float:
    """Alternate location and allocation in place, for at most so many rounds. Returns the cost."""
    cost, _ = reassign(demand, switches, allocation)
    everything = np.ones(len(switches), dtype=np.bool_)
    # On a sphere or under caps one placement is not final, even for a switch that keeps its sites.
    final = not demand.curved and bool(np.isinf(demand.caps[:1]).all())
    stale = everything
    for _ in range(rounds):
        place_all(demand, switches, allocation, stale)
        before, (cost, changed) = cost, reassign(demand, switches, allocation)
        if cost >= before * (1 - 1e-12) and not changed.any():
            break
        stale = changed if final else everything
    return cost
