"""Crossover: improve one layout with parts of another.

Two good layouts each get some areas right. Annealing seldom rearranges a dozen switches at once, and a
crossover does: the switches around a point give way to the donor's, and the border is repaired.
"""

import math

import numpy as np

from solver.distances import Demand
from solver.multisource.neighborhood import new_neighborhood, repair
from solver.multisource.site_lists import (
    add_neighbours,
    copy_back,
    copy_out,
    new_site_lists,
    write_allocation,
)
from solver.runtime.arrays import Indices, Points
from solver.runtime.jit import kernel

_LARGEST = 40  # switches in one crossover
_ENOUGH = 1e-4  # a repair ends when a step saves less than this share of a switch's mean cost


@kernel
def crossover(
    demand: Demand, switches: Points, allocation: Indices, donor: Points, tries: int, rng: np.random.Generator
) -> int:
    """Try the donor's switches around random sites, keeping improvements in place. Returns the work done.

    Shapes: `switches`, `donor` (switches, 3); `allocation` (sites,).
    """
    total = len(switches)
    lists, neighborhood = (
        new_site_lists(demand, switches, allocation),
        new_neighborhood(len(allocation), total),
    )
    chosen = np.empty(total, np.int64)
    enough, work = _ENOUGH * lists.costs.sum() / total, 0
    for _ in range(tries):
        center = demand.points[int(rng.random() * len(allocation))]
        taken = min(total, 2 + int(rng.random() ** 2 * (min(total, _LARGEST) - 1)))
        border = 3 + int(3 * math.sqrt(taken))
        add_neighbours(donor, lists.squared_distances, center, taken, chosen, 0)
        count = add_neighbours(
            switches, lists.squared_distances, center, taken + border, neighborhood.switches, 0
        )
        size, before = copy_out(demand, lists, neighborhood, count)
        for row in range(taken):
            for axis in range(3):
                neighborhood.at[row, axis] = donor[chosen[row], axis]
        cost, passes = repair(neighborhood, size, count, demand.curved, before, enough)
        if cost < before:
            copy_back(lists, neighborhood, size, count)
        work += size * passes * (20 + count) // 30 + 2 * total
    write_allocation(lists, allocation)
    return work
