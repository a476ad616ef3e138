"""Relocate one switch onto a site, repair the neighbourhood, and accept as in simulated annealing.

A move sees only the few switches near it and their sites, so its cost does not grow with the problem. A
site on the rim of such a patch may be left on a switch that is not its nearest; the cost is then
overstated, never understated, and a later move or `reassign` corrects it.
"""

import math

import numpy as np

from solver.distances import Demand
from solver.multisource.neighborhood import new_patch, repair
from solver.multisource.site_lists import (
    Region,
    add_neighbours,
    copy_back,
    copy_out,
    new_region,
    write_owners,
)
from solver.runtime.arrays import Indices, Points
from solver.runtime.jit import kernel

HEAT = 0.015  # the temperature to cool from, as a share of a switch's mean cost

NEAR = 10  # switches in the patch of a move nearby
_FAR = 7  # switches at each end of a long move
_LONG_MOVES = 0.25  # their share
_MOVER = 4
_ENOUGH = 3e-4  # a repair ends when a step saves less than this share of a switch's mean cost
_OVERHEAD = 40  # the work of one pass beyond its sites, counted in sites


def move_work(sites: int, switches: int) -> float:
    """About how much work one move takes."""
    return 4 * (sites * min(1.0, NEAR / switches) + _OVERHEAD)


@kernel
def _choose_site(region: Region, rng: np.random.Generator) -> int:
    """A site drawn about in proportion to what its link costs, or -1."""
    count = len(region.costs)
    switch, other = int(rng.random() * count), int(rng.random() * count)
    if rng.random() * (region.costs[switch] + region.costs[other]) > region.costs[switch]:
        switch = other
    site, left = region.first[switch], rng.random() * region.costs[switch]
    while site >= 0 and left > region.paid[site] and region.following[site] >= 0:
        left -= region.paid[site]
        site = region.following[site]
    return int(site)


@kernel
def _cheap_switch(region: Region, rng: np.random.Generator) -> int:
    count = len(region.costs)
    switch, other = int(rng.random() * count), int(rng.random() * count)
    return switch if region.costs[switch] < region.costs[other] else other


@kernel
def anneal(
    demand: Demand,
    switches: Points,
    owner: Indices,
    heat: tuple[float, float],
    work: int,
    rng: np.random.Generator,
) -> float:
    """Improve the switches and owners in place, and return the cost.

    The temperature runs from heat[0] to heat[1], as shares of a switch's mean cost. `work` is counted in
    sites visited, which takes about the same time on any problem.
    """
    region = new_region(demand, switches, owner)
    patch = new_patch(len(owner), 2 * NEAR)
    scale = region.costs.sum() / len(switches)
    done = 0
    while done < work:
        done += _OVERHEAD + len(switches)
        site = _choose_site(region, rng)
        if site < 0:
            continue
        target = demand.points[site]
        if len(switches) > NEAR and rng.random() < _LONG_MOVES:
            mover = 0
            count = add_neighbours(
                switches, region.gaps, switches[_cheap_switch(region, rng)], _FAR, patch.switches, 0
            )
            count = add_neighbours(switches, region.gaps, target, _FAR, patch.switches, count)
        else:
            count = add_neighbours(switches, region.gaps, target, NEAR, patch.switches, 0)
            mover = int(rng.random() * (count if count == len(switches) else _MOVER))
        size, before = copy_out(demand, region, patch, count)
        for axis in range(3):
            patch.at[mover, axis] = target[axis]
        temperature = scale * (heat[0] + (heat[1] - heat[0]) * done / work)
        goal = before - temperature * math.log(1 - rng.random())
        cost, passes = repair(patch, size, count, demand.curved, goal, _ENOUGH * scale)
        if cost < goal:
            copy_back(region, patch, size, count)
        done += (size + _OVERHEAD) * passes
    return write_owners(region, owner)
