"""Raise the bound against a finite pool of places. This only proposes prices; it proves nothing."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.bounds.instance import Market, filling_toll, link_cost, longest_link, plain_cost
from solver.distances import length
from solver.runtime.arrays import Floats, Indices, Points
from solver.runtime.jit import kernel


class Offers(NamedTuple):
    """For each place of the pool, the sites that could pay there and what their links would cost."""

    starts: Indices
    sites: NDArray[np.uint32]
    costs: Floats
    loads: Floats  # of each site
    capacity: float


@kernel
def offers(market: Market, pool: Points, highest: Floats) -> Offers:
    """The links from the pool that cost less than the highest prices."""
    size = len(highest)
    x, y, z, limits, squared = np.empty(size), np.empty(size), np.empty(size), np.empty(size), np.empty(size)
    for i in range(size):
        x[i], y[i], z[i] = market.points[i, 0], market.points[i, 1], market.points[i, 2]
        reach = longest_link(market, i, highest[i])
        limits[i] = (2 * math.sin(min(reach, math.pi) / 2) if market.curved else reach) ** 2
    starts = np.zeros(len(pool) + 1, np.int64)
    for j in range(len(pool)):
        px, py, pz, count = pool[j, 0], pool[j, 1], pool[j, 2], 0
        for i in range(size):
            count += (x[i] - px) ** 2 + (y[i] - py) ** 2 + (z[i] - pz) ** 2 < limits[i]
        starts[j + 1] = starts[j] + count
    # Zeros, and a check on the count, because the two passes may round differently.
    sites, costs = np.zeros(starts[-1], np.uint32), np.full(starts[-1], np.inf)
    for j in range(len(pool)):
        px, py, pz, row = pool[j, 0], pool[j, 1], pool[j, 2], starts[j]
        for i in range(size):
            squared[i] = (x[i] - px) ** 2 + (y[i] - py) ** 2 + (z[i] - pz) ** 2
        for i in range(size):
            if squared[i] < limits[i] and row < starts[j + 1]:
                sites[row], distance = i, length(math.sqrt(squared[i]), market.curved)
                costs[row] = plain_cost(market.weights[i], distance, market.reach, market.fine)
                if len(market.starts):
                    costs[row] = link_cost(market, i, distance)
                row += 1
    return Offers(starts, sites, costs, market.loads, market.capacity)


@kernel
def _toll(links: Offers, prices: Floats, place: int, scratch: Floats) -> float:
    start, count = links.starts[place], links.starts[place + 1] - links.starts[place]
    for row in range(count):
        site = links.sites[start + row]
        scratch[0, row], scratch[1, row] = prices[site] - links.costs[start + row], links.loads[site]
    return filling_toll(scratch[0, :count], scratch[1, :count], links.capacity)


@kernel
def _limited_profits(links: Offers, prices: Floats) -> Floats:
    result, scratch = np.empty(len(links.starts) - 1), np.empty((2, len(prices)))
    for j in range(len(result)):
        toll = _toll(links, prices, j, scratch)
        total = toll * links.capacity
        for row in range(links.starts[j], links.starts[j + 1]):
            total += max(
                prices[links.sites[row]] - links.costs[row] - toll * links.loads[links.sites[row]], 0.0
            )
        result[j] = total
    return result


@kernel
def _limited_service(links: Offers, prices: Floats, shares: Floats) -> Floats:
    """The sites at the edge of a full switch share the room that the others leave."""
    served, scratch = np.zeros(len(prices)), np.empty((2, len(prices)))
    for j in range(len(shares)):
        if shares[j] <= 1e-6:
            continue
        toll, room, edge = _toll(links, prices, j, scratch), links.capacity, 1e-300
        for last in (False, True):
            for row in range(links.starts[j], links.starts[j + 1]):
                site = links.sites[row]
                saving, load = prices[site] - links.costs[row], links.loads[site]
                if saving > toll * load * (1 + 1e-9):
                    served[site] += shares[j] if last else 0.0
                    room -= 0.0 if last else load
                elif saving > toll * load * (1 - 1e-9):
                    served[site] += shares[j] * min(max(room / edge, 0.0), 1.0) if last else 0.0
                    edge += 0.0 if last else load
    return served


@kernel
def profits(links: Offers, prices: Floats) -> Floats:
    if links.capacity < np.inf:
        return _limited_profits(links, prices)
    result = np.empty(len(links.starts) - 1)
    sites, costs = links.sites, links.costs
    for j in range(len(result)):
        total = 0.0
        for row in range(np.uint64(links.starts[j]), np.uint64(links.starts[j + 1])):
            paid = prices[sites[row]] - costs[row]
            total += paid if paid > 0 else 0.0
        result[j] = total
    return result


@kernel
def service(links: Offers, prices: Floats, shares: Floats) -> Floats:
    """How many times each site is served when each place holds this share of a switch."""
    if links.capacity < np.inf:
        return _limited_service(links, prices, shares)
    served = np.zeros(len(prices))
    sites, costs = links.sites, links.costs
    for j in range(len(shares)):
        if shares[j] > 1e-6:
            for row in range(np.uint64(links.starts[j]), np.uint64(links.starts[j + 1])):
                served[sites[row]] += shares[j] if prices[sites[row]] > costs[row] else 0.0
    return served


@kernel
def soft_top(profit: Floats, count: int, softness: float) -> tuple[float, Floats]:
    """A smooth stand-in for count * max(profit), and its gradient: each place's share of a switch."""
    top, total = -np.inf, 0.0
    for value in profit:
        top = max(top, value)
    shares = np.empty(len(profit))
    for j in range(len(profit)):
        exponent = (profit[j] - top) / softness
        shares[j] = math.exp(exponent) if exponent > -30 else 0.0
        total += shares[j]
    for j in range(len(profit)):
        shares[j] *= count / total
    return count * (top + softness * math.log(total)), shares
