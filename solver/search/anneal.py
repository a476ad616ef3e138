"""Relocate one switch onto a site, repair the neighbourhood, and accept as in simulated annealing.

A move sees only the few switches near it and their sites, so its cost does not grow with the problem. A
site on the rim of such a patch may be left on a switch that is not its nearest; the cost is then
overstated, never understated, and a later move or `reassign` corrects it.
"""

import math
from typing import NamedTuple

import numpy as np

from solver.arrays import Floats, Indices, Points
from solver.compiling import kernel
from solver.search.patch import Patch, new_patch, repair
from solver.space import Demand, length, squared_chord

_NEAR = 10  # switches in the patch of a move nearby
_FAR = 7  # switches at each end of a long move
_LONG_MOVES = 0.25  # their share
_MOVER = 4
_ENOUGH = 3e-4  # a repair ends when a step saves less than this share of a switch's mean cost
_OVERHEAD = 40  # the work of one pass beyond its sites, counted in sites


class _Region(NamedTuple):
    """The switches being annealed, with their sites as linked lists."""

    switches: Points
    costs: Floats
    first: Indices  # each switch's first site, or -1
    following: Indices  # each site's successor, or -1
    paid: Floats  # each site's link cost
    gaps: Floats  # room to sort neighbours in


def move_work(sites: int, switches: int) -> float:
    """About how much work one move takes."""
    return 4 * (sites * min(1.0, _NEAR / switches) + _OVERHEAD)


@kernel
def _new_region(demand: Demand, switches: Points, owner: Indices) -> _Region:
    count, size = len(switches), len(owner)
    first, following = np.full(count, -1), np.empty(size, np.int64)
    region = _Region(switches, np.zeros(count), first, following, np.empty(size), np.empty(2 * _NEAR))
    for i in range(size):
        j = owner[i]
        chord = math.sqrt(squared_chord(demand.points, i, switches[j, 0], switches[j, 1], switches[j, 2]))
        _link(region, i, j, demand.weights[i] * min(length(chord, demand.curved), demand.caps[i]))
    return region


@kernel
def _link(region: _Region, site: int, switch: int, cost: float) -> None:
    region.following[site], region.first[switch] = region.first[switch], site
    region.paid[site] = cost
    region.costs[switch] += cost


@kernel
def _choose_site(region: _Region, rng: np.random.Generator) -> int:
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
def _cheap_switch(region: _Region, rng: np.random.Generator) -> int:
    count = len(region.costs)
    switch, other = int(rng.random() * count), int(rng.random() * count)
    return switch if region.costs[switch] < region.costs[other] else other


@kernel
def _add_neighbours(region: _Region, around: Floats, wanted: int, chosen: Indices, count: int) -> int:
    """Append to chosen[:count] the switches nearest a point, nearest first. Returns the new count."""
    gaps, end = region.gaps, count
    x, y, z = around[0], around[1], around[2]
    for j in range(len(region.costs)):
        gap = squared_chord(region.switches, j, x, y, z)
        if end - count == wanted and gap >= gaps[end - 1]:
            continue
        taken = False
        for row in range(count):
            taken |= chosen[row] == j
        if taken:
            continue
        end = min(end + 1, count + wanted)
        row = end - 1
        while row > count and gaps[row - 1] > gap:
            gaps[row], chosen[row] = gaps[row - 1], chosen[row - 1]
            row -= 1
        gaps[row], chosen[row] = gap, j
    return end


@kernel
def _copy_out(demand: Demand, region: _Region, patch: Patch, count: int) -> tuple[int, float]:
    """Fill the patch from its switches. Returns how many sites they have, and what those cost."""
    size, cost = 0, 0.0
    for row in range(count):
        switch = patch.switches[row]
        for axis in range(3):
            patch.at[row, axis] = region.switches[switch, axis]
        cost += region.costs[switch]
        site = region.first[switch]
        while site >= 0:
            patch.sites[size] = site
            patch.x[size], patch.y[size] = demand.points[site, 0], demand.points[site, 1]
            patch.z[size] = demand.points[site, 2]
            patch.weights[size], patch.caps[size] = demand.weights[site], demand.caps[site]
            size += 1
            site = region.following[site]
    return size, cost


@kernel
def _copy_back(region: _Region, patch: Patch, size: int, count: int) -> None:
    for row in range(count):
        switch = patch.switches[row]
        for axis in range(3):
            region.switches[switch, axis] = patch.at[row, axis]
        region.first[switch], region.costs[switch] = -1, 0.0
    for i in range(size):
        _link(region, patch.sites[i], patch.switches[patch.nearest[i]], patch.paid[i])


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
    region = _new_region(demand, switches, owner)
    patch = new_patch(len(owner), 2 * _NEAR)
    scale = region.costs.sum() / len(switches)
    done = 0
    while done < work:
        done += _OVERHEAD + len(switches)
        site = _choose_site(region, rng)
        if site < 0:
            continue
        target = demand.points[site]
        if len(switches) > _NEAR and rng.random() < _LONG_MOVES:
            mover = 0
            count = _add_neighbours(region, switches[_cheap_switch(region, rng)], _FAR, patch.switches, 0)
            count = _add_neighbours(region, target, _FAR, patch.switches, count)
        else:
            count = _add_neighbours(region, target, _NEAR, patch.switches, 0)
            mover = int(rng.random() * (count if count == len(switches) else _MOVER))
        size, before = _copy_out(demand, region, patch, count)
        for axis in range(3):
            patch.at[mover, axis] = target[axis]
        temperature = scale * (heat[0] + (heat[1] - heat[0]) * done / work)
        goal = before - temperature * math.log(1 - rng.random())
        cost, passes = repair(patch, size, count, demand.curved, goal, _ENOUGH * scale)
        if cost < goal:
            _copy_back(region, patch, size, count)
        done += (size + _OVERHEAD) * passes
    for switch in range(len(switches)):
        site = region.first[switch]
        while site >= 0:
            owner[site] = switch
            site = region.following[site]
    return float(region.costs.sum())
