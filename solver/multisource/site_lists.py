"""Switches with their sites as linked lists, so that a change to a few of them touches only those."""

import math
from typing import NamedTuple

import numpy as np

from solver.distances import Demand, length, squared_chord
from solver.multisource.neighborhood import Patch
from solver.runtime.arrays import Floats, Indices, Points
from solver.runtime.jit import kernel


class Region(NamedTuple):
    switches: Points
    costs: Floats
    first: Indices  # each switch's first site, or -1
    following: Indices  # each site's successor, or -1
    paid: Floats  # each site's link cost
    gaps: Floats  # room to sort neighbours in


@kernel
def new_region(demand: Demand, switches: Points, owner: Indices) -> Region:
    count, size = len(switches), len(owner)
    first, following = np.full(count, -1), np.empty(size, np.int64)
    region = Region(switches, np.zeros(count), first, following, np.empty(size), np.empty(count))
    for i in range(size):
        j = owner[i]
        chord = math.sqrt(squared_chord(demand.points, i, switches[j, 0], switches[j, 1], switches[j, 2]))
        _link(region, i, j, demand.weights[i] * min(length(chord, demand.curved), demand.caps[i]))
    return region


@kernel
def _link(region: Region, site: int, switch: int, cost: float) -> None:
    region.following[site], region.first[switch] = region.first[switch], site
    region.paid[site] = cost
    region.costs[switch] += cost


@kernel
def add_neighbours(
    switches: Points, gaps: Floats, around: Floats, wanted: int, chosen: Indices, count: int
) -> int:
    """Append to chosen[:count] the switches nearest a point, nearest first. Returns the new count."""
    end = count
    x, y, z = around[0], around[1], around[2]
    for j in range(len(switches)):
        gap = squared_chord(switches, j, x, y, z)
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
def copy_out(demand: Demand, region: Region, patch: Patch, count: int) -> tuple[int, float]:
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
def copy_back(region: Region, patch: Patch, size: int, count: int) -> None:
    for row in range(count):
        switch = patch.switches[row]
        for axis in range(3):
            region.switches[switch, axis] = patch.at[row, axis]
        region.first[switch], region.costs[switch] = -1, 0.0
    for i in range(size):
        _link(region, patch.sites[i], patch.switches[patch.nearest[i]], patch.paid[i])


@kernel
def write_owners(region: Region, owner: Indices) -> float:
    """Fill in each site's switch, and return the cost."""
    for switch in range(len(region.costs)):
        site = region.first[switch]
        while site >= 0:
            owner[site] = switch
            site = region.following[site]
    return float(region.costs.sum())
