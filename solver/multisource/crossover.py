"""Improve one layout with pieces of another.

Two good layouts each get some areas right. Annealing seldom rearranges a dozen switches at once, and a graft
does: the switches around a point give way to the donor's, and the seam is repaired.
"""

import math

import numpy as np

from solver.distances import Demand
from solver.multisource.neighborhood import new_patch, repair
from solver.multisource.site_lists import add_neighbours, copy_back, copy_out, new_region, write_owners
from solver.runtime.arrays import Indices, Points
from solver.runtime.jit import kernel

_LARGEST = 40  # switches in a graft
_ENOUGH = 1e-4  # a repair ends when a step saves less than this share of a switch's mean cost


@kernel
def graft(
    demand: Demand, switches: Points, owner: Indices, donor: Points, tries: int, rng: np.random.Generator
) -> int:
    """Improve the switches and owners in place. Returns the work done."""
    total = len(switches)
    region, patch = new_region(demand, switches, owner), new_patch(len(owner), total)
    chosen = np.empty(total, np.int64)
    enough, work = _ENOUGH * region.costs.sum() / total, 0
    for _ in range(tries):
        center = demand.points[int(rng.random() * len(owner))]
        taken = min(total, 2 + int(rng.random() ** 2 * (min(total, _LARGEST) - 1)))
        seam = 3 + int(3 * math.sqrt(taken))
        add_neighbours(donor, region.gaps, center, taken, chosen, 0)
        count = add_neighbours(switches, region.gaps, center, taken + seam, patch.switches, 0)
        size, before = copy_out(demand, region, patch, count)
        for row in range(taken):
            for axis in range(3):
                patch.at[row, axis] = donor[chosen[row], axis]
        cost, passes = repair(patch, size, count, demand.curved, before, enough)
        if cost < before:
            copy_back(region, patch, size, count)
        work += size * passes * (20 + count) // 30 + 2 * total
    write_owners(region, owner)
    return work
