"""Switches with their sites as linked lists, so that a change to a few of them touches only those."""

import math
from typing import NamedTuple

import numpy as np

from solver.distances import Demand, length, squared_chord
from solver.multisource.neighborhood import Neighborhood
from solver.runtime.arrays import Floats, Indices, Points
from solver.runtime.jit import kernel


class SiteLists(NamedTuple):
    """A layout with each switch's sites as a linked list.

    Shapes: `switches` (switches, 3); `following`, `link_costs` (sites,); the others (switches,).
    """

    switches: Points
    costs: Floats
    first: Indices  # each switch's first site, or -1
    following: Indices  # each site's successor, or -1
    link_costs: Floats  # each site's link cost
    squared_distances: Floats  # room to sort neighbours in


@kernel
def new_site_lists(demand: Demand, switches: Points, allocation: Indices) -> SiteLists:
    """The linked lists of this allocation. They share the array of switches.

    Shapes: `switches` (switches, 3); `allocation` (sites,).
    """
    count, size = len(switches), len(allocation)
    first, following = np.full(count, -1), np.empty(size, np.int64)
    lists = SiteLists(switches, np.zeros(count), first, following, np.empty(size), np.empty(count))
    for i in range(size):
        j = allocation[i]
        chord = math.sqrt(squared_chord(demand.points, i, switches[j, 0], switches[j, 1], switches[j, 2]))
        _link(lists, i, j, demand.weights[i] * min(length(chord, demand.curved), demand.caps[i]))
    return lists


@kernel
def _link(lists: SiteLists, site: int, switch: int, cost: float) -> None:
    """Put a site at the head of a switch's list."""
    lists.following[site], lists.first[switch] = lists.first[switch], site
    lists.link_costs[site] = cost
    lists.costs[switch] += cost


@kernel
def add_neighbours(
    switches: Points, squared_distances: Floats, around: Floats, wanted: int, chosen: Indices, count: int
) -> int:
    """Append to chosen[:count] the switches nearest a point, nearest first. Returns the new count.

    Shapes: `switches` (switches, 3); `squared_distances` (switches,); `around` (3,); `chosen`
    (room for the result,).
    """
    end = count
    x, y, z = around[0], around[1], around[2]
    for j in range(len(switches)):
        squared_distance = squared_chord(switches, j, x, y, z)
        if end - count == wanted and squared_distance >= squared_distances[end - 1]:
            continue
        taken = False
        for row in range(count):
            taken |= chosen[row] == j
        if taken:
            continue
        end = min(end + 1, count + wanted)
        row = end - 1
        while row > count and squared_distances[row - 1] > squared_distance:
            squared_distances[row], chosen[row] = squared_distances[row - 1], chosen[row - 1]
            row -= 1
        squared_distances[row], chosen[row] = squared_distance, j
    return end


@kernel
def copy_out(demand: Demand, lists: SiteLists, neighborhood: Neighborhood, count: int) -> tuple[int, float]:
    """Fill the neighborhood from its switches. Returns how many sites they have, and what those cost."""
    size, cost = 0, 0.0
    for row in range(count):
        switch = neighborhood.switches[row]
        for axis in range(3):
            neighborhood.at[row, axis] = lists.switches[switch, axis]
        cost += lists.costs[switch]
        site = lists.first[switch]
        while site >= 0:
            neighborhood.sites[size] = site
            neighborhood.x[size], neighborhood.y[size] = demand.points[site, 0], demand.points[site, 1]
            neighborhood.z[size] = demand.points[site, 2]
            neighborhood.weights[size], neighborhood.caps[size] = demand.weights[site], demand.caps[site]
            size += 1
            site = lists.following[site]
    return size, cost


@kernel
def copy_back(lists: SiteLists, neighborhood: Neighborhood, size: int, count: int) -> None:
    """Write a repaired neighborhood's switches and links back to the lists."""
    for row in range(count):
        switch = neighborhood.switches[row]
        for axis in range(3):
            lists.switches[switch, axis] = neighborhood.at[row, axis]
        lists.first[switch], lists.costs[switch] = -1, 0.0
    for i in range(size):
        _link(
            lists,
            neighborhood.sites[i],
            neighborhood.switches[neighborhood.nearest[i]],
            neighborhood.link_costs[i],
        )


@kernel
def write_allocation(lists: SiteLists, allocation: Indices) -> float:
    """Fill in each site's switch, and return the cost.

    Shapes: `allocation` (sites,).
    """
    for switch in range(len(lists.costs)):
        site = lists.first[switch]
        while site >= 0:
            allocation[site] = switch
            site = lists.following[site]
    return float(lists.costs.sum())
