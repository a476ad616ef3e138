"""Simulated annealing: relocate one switch onto a site, repair its neighborhood, and accept or reject.

A move sees only the few switches near it and their sites, so its cost does not grow with the problem. A site
on the rim of a neighborhood may be left on a switch that is not its nearest; the cost is then overstated,
never understated, and a later move or `reassign` corrects it.
"""

import math

import numpy as np

from solver.distances import Demand
from solver.multisource.neighborhood import new_neighborhood, repair
from solver.multisource.site_lists import (
    SiteLists,
    add_neighbours,
    copy_back,
    copy_out,
    new_site_lists,
    write_allocation,
)
from solver.runtime.arrays import Indices, Points
from solver.runtime.jit import kernel

START_TEMPERATURE = 0.015  # the temperature to cool from, as a share of a switch's mean cost

NEAR = 10  # switches in the neighborhood of a move nearby
_FAR = 7  # switches at each end of a long move
_LONG_MOVES = 0.25  # their share
_MOVER = 4
_ENOUGH = 3e-4  # a repair ends when a step saves less than this share of a switch's mean cost
_OVERHEAD = 40  # the work of one pass beyond its sites, counted in sites


def move_work(sites: int, switches: int) -> float:
    """About how much work one move takes."""
    return 4 * (sites * min(1.0, NEAR / switches) + _OVERHEAD)


@kernel
def _choose_site(lists: SiteLists, rng: np.random.Generator) -> int:
    """A site drawn about in proportion to what its link costs, or -1."""
    count = len(lists.costs)
    switch, other = int(rng.random() * count), int(rng.random() * count)
    if rng.random() * (lists.costs[switch] + lists.costs[other]) > lists.costs[switch]:
        switch = other
    site, left = lists.first[switch], rng.random() * lists.costs[switch]
    while site >= 0 and left > lists.link_costs[site] and lists.following[site] >= 0:
        left -= lists.link_costs[site]
        site = lists.following[site]
    return int(site)


@kernel
def _cheap_switch(lists: SiteLists, rng: np.random.Generator) -> int:
    """The one of two random switches whose links cost less."""
    count = len(lists.costs)
    switch, other = int(rng.random() * count), int(rng.random() * count)
    return switch if lists.costs[switch] < lists.costs[other] else other


@kernel
def anneal(
    demand: Demand,
    switches: Points,
    allocation: Indices,
    temperatures: tuple[float, float],
    work: int,
    rng: np.random.Generator,
) -> float:
    """Improve the switches and the allocation in place by simulated annealing, and return the cost.

    The temperature runs from the first of `temperatures` to the second, as shares of a switch's mean cost.
    `work` is counted in sites visited, which takes about the same time on any problem.

    Shapes: `switches` (switches, 3); `allocation` (sites,).
    """
    lists = new_site_lists(demand, switches, allocation)
    neighborhood = new_neighborhood(len(allocation), 2 * NEAR)
    scale = lists.costs.sum() / len(switches)
    done = 0
    while done < work:
        done += _OVERHEAD + len(switches)
        site = _choose_site(lists, rng)
        if site < 0:
            continue
        target = demand.points[site]
        if len(switches) > NEAR and rng.random() < _LONG_MOVES:
            mover = 0
            count = add_neighbours(
                switches,
                lists.squared_distances,
                switches[_cheap_switch(lists, rng)],
                _FAR,
                neighborhood.switches,
                0,
            )
            count = add_neighbours(
                switches, lists.squared_distances, target, _FAR, neighborhood.switches, count
            )
        else:
            count = add_neighbours(switches, lists.squared_distances, target, NEAR, neighborhood.switches, 0)
            mover = int(rng.random() * (count if count == len(switches) else _MOVER))
        size, before = copy_out(demand, lists, neighborhood, count)
        for axis in range(3):
            neighborhood.at[mover, axis] = target[axis]
        temperature = scale * (temperatures[0] + (temperatures[1] - temperatures[0]) * done / work)
        goal = before - temperature * math.log(1 - rng.random())
        cost, passes = repair(neighborhood, size, count, demand.curved, goal, _ENOUGH * scale)
        if cost < goal:
            copy_back(lists, neighborhood, size, count)
        done += (size + _OVERHEAD) * passes
    return write_allocation(lists, allocation)
